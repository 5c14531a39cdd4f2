"""Air that absorbs, and ascents measured from the sea."""

import pickle

import numpy as np
import pytest
from known import C, R
from pytest import approx

import raytrace as rt
from raytrace import radio
from raytrace.units import GHz, km

AIR = rt.Atmosphere.standard()
HEADER = "height (m),pressure (hPa),temperature (C),dew point (C)\n"


def per_km(air, frequency, **place):
    return -1e4 * np.log10(np.e) * 4 * np.pi * np.asarray(frequency) / C * air.index(frequency=frequency, **place).imag


def test_oxygen_takes_what_other_programs_of_p676_give():
    """For dry air of 1013.25 hPa at 15 °C, with 7.5 g/m³ of vapour besides, ITU-Rpy has 14.78 dB/km."""
    vapour = 7.5 * 288.15 / 216.7
    air = rt.Atmosphere(heights=[0, 200], pressure=[1013.25 + vapour] * 2, temperature=[15] * 2, vapour=[vapour] * 2)
    assert per_km(air, 60 * GHz, z=50) == approx(14.78, rel=1e-3)


def test_the_standard_air_is_hydrostatic_and_has_its_known_pressures():
    known = np.interp([0, 11 * km, 20 * km, 50 * km], AIR.heights, AIR.pressure)
    assert known == approx([1013.25, 227.0, 55.29, 0.7978], rel=1e-3)  # the U.S. Standard Atmosphere of 1976


def test_each_colour_is_absorbed_by_its_own_rate_and_the_ledger_has_it(trace):
    colours, rates = np.array([60, 10, 22.235]) * GHz, np.array([14.656, 0.01399, 0.19334])
    result = trace(rt.Scene([rt.Ray((0, 0.1), 0, frequency=colours, power=3)], ambient=AIR, bounds=(-1, -9, km, 9)))
    assert -10 * np.log10(result.escaped.power) == approx(rates, rel=2e-3)
    assert result.ledger.absorbed == approx(3 - (10 ** (-rates / 10)).sum(), rel=2e-3)
    assert result.segments.power == approx(result.escaped.power)


def test_gas_loss_broadcasts_follows_the_cosecant_and_survives_a_huge_loss():
    loss = radio.gas_loss(AIR, np.array([[557], [30], [557]]) * GHz, [90, 30, -1], earth_radius=None)
    z = np.linspace(0, 100 * km, 4001)
    assert loss[:2, 0] == approx([np.trapezoid(per_km(AIR, f * GHz, z=z), z / km) for f in (557, 30)], rel=1e-3)
    assert loss[0, 0] > 1e4 and loss[:, 1] == approx(2 * loss[:, 0], rel=1e-3) and np.isnan(loss[:, 2]).all()


def test_a_short_ascent_goes_on_as_the_standard_air(write):
    rows = (0, 1013.25, 15, 6.8), (1000, 898.8, 8.5, -0.5), (2000, 795.0, 2, -7.4), (3000, 701.2, -4.5, -14.0)
    air = rt.Atmosphere.from_sounding(write("short.csv", HEADER + "".join(f"{z},{p},{t},{d}\n" for z, p, t, d in rows)))
    assert radio.gas_loss(air, [22.235 * GHz, 60 * GHz], 90) == approx([0.5225, 154.0], rel=0.04)


def test_from_the_sea_an_ascent_has_air_under_its_station(write):
    path = write("high.csv", HEADER + "2000,795.0,2,-40\n4000,616.6,-11,-50\n")
    station, sea = (rt.Atmosphere.from_sounding(path, datum=datum) for datum in ("station", "sea"))
    assert per_km(sea, 60 * GHz, z=[2500, 9000]) == approx(per_km(station, 60 * GHz, z=[500, 7000]), rel=2e-3)
    assert np.interp(0, sea.heights, sea.pressure) == approx(1013.25, rel=1e-3) and sea.heights[0] == -500
    scene = rt.load(write("a.toml", 'ambient = { type = "Atmosphere", file = "high.csv", datum = "sea" }'))
    assert scene.ambient == sea


@pytest.mark.parametrize(
    ("ask", "words"),
    [
        (lambda: radio.gas_loss(rt.Atmosphere(), GHz, 90), "Atmosphere.standard"),
        (lambda: radio.gas_loss(AIR, 2e12, 90), "frequency"),
        (lambda: rt.Atmosphere(heights=[0, 1], pressure=[1000, 999]), "temperature and vapour"),
        (lambda: rt.Atmosphere.evaporation_duct(-1), "height"),
        (lambda: rt.Atmosphere.from_sounding("any.txt", datum="geoid"), "sea"),
    ],
)
def test_bad_input_is_refused(ask, words):
    with pytest.raises(rt.SceneError, match=words):
        ask()


def test_it_is_saved_and_pickled_whole(tmp_path):
    assert per_km(AIR, 60 * GHz) > 14 and pickle.loads(pickle.dumps(AIR)) == AIR
    rt.save(rt.Scene([], ambient=AIR), tmp_path / "a.toml")
    assert rt.load(tmp_path / "a.toml").ambient == AIR


def test_the_evaporation_duct_follows_its_formula():
    z = np.geomspace(1e-3, 900, 200)
    m = 1e6 * (rt.Atmosphere.evaporation_duct(20).index(z=z).real - 1 + z / R)
    assert m == approx(330 + 0.125 * (z - 20 * np.log(1 + z / 1.5e-4)), abs=2e-3)
