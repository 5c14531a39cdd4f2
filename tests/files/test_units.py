"""Units that are easily taken for others. The expected values follow from each unit's definition."""

import math

import pytest
from pytest import approx

import raytrace as rt
from raytrace.files.parameters import parameter

DRUDE = 'ambient = {{ type = "Drude", plasma_frequency = "{}", collision_frequency = "{}" }}'


@pytest.fixture
def load(write):
    return lambda text: rt.load(write("scene.toml", text))


@pytest.mark.parametrize(
    "text, hertz",
    [
        ("1.37e16 rad/s", 1.37e16 / math.tau),
        ("3 Trad s^-1", 3e12 / math.tau),
        ("2e15 cycle/s", 2e15),
        ("6e10 rpm", 1e9),
        ("7.2e11 deg/s", 2e9),
        ("2e15 1/s", 2e15),
        ("2 PHz", 2e15),
    ],
)
def test_a_frequency_is_in_cycles_a_second(load, text, hertz):
    assert load(DRUDE.format(text, "0 Hz")).ambient.plasma_frequency == approx(hertz)


@pytest.mark.parametrize("text", ["1e14 rad/s", "1e14 1/s", "0.1 /fs", "100 THz", "1e14"])
def test_a_collision_frequency_has_no_factor_of_two_pi(load, text):
    assert load(DRUDE.format("2 PHz", text)).ambient.collision_frequency == approx(1e14)


@pytest.mark.parametrize("text, share", [("25 %", 0.25), ("-10 dB", 0.1), ("500 ppm", 5e-4)])
def test_a_share_of_power_may_be_a_percentage_or_in_decibels(load, text, share):
    scene = load(f'[[beam_splitter]]\ncurve = [[0, 0], [1, 1]]\ntransmittance = "{text}"')
    assert scene.objects[0].transmittance == approx(share)


@pytest.mark.parametrize("text", ["3.5 %", "35 g/kg", "35 ‰", "35000 ppm"])
def test_salinity_is_in_parts_a_thousand(load, text):
    assert load(f'ambient = {{ type = "Water", salinity = "{text}" }}').ambient.salinity == approx(35)


def test_refractivity_is_in_parts_a_million(load):
    air = load('ambient = { type = "Atmosphere", heights = [0, 1000], refractivity = ["315 ppm", 275] }').ambient
    assert air.n0 == approx(1.000315, abs=1e-12)


def test_a_mil_of_length_is_a_thousandth_of_an_inch_and_0_dbm_is_a_milliwatt(load):
    ray = load('[[ray]]\norigin = ["5 mil", "1000 mils"]\nangle = "0.25 pi"\npower = "20 dBm"').objects[0]
    assert (*ray.origin, ray.angle, ray.power) == approx((127e-6, 0.0254, 45, 0.1))


@pytest.mark.parametrize(
    "text",
    [
        *(f'[[ray]]\norigin = [0, 0]\nangle = "5 {unit}"' for unit in ("%", "dB", "mm/m", "mil", "sr", "count")),
        *(f'[[ray]]\norigin = [0, 0]\nangle = 0\npower = "5 {unit}"' for unit in ("W/sr", "dB", "%")),
        *(f'ambient = {{ type = "Material", n = "3 {unit}" }}' for unit in ("dB", "Np", "rad", "turn", "bit")),
        'ambient = { type = "Water", salinity = "3 dB" }',
        DRUDE.format("2e15 sr/s", "0 Hz"),
        DRUDE.format("2 PHz", "1e13 cycle/s"),
        DRUDE.format("2 PHz", "1e13 rpm"),
    ],
)
def test_a_unit_of_another_kind_is_refused(load, text):
    with pytest.raises(rt.SceneError, match="has the unit"):
        load(text)


@pytest.mark.parametrize(
    "text, value",
    [("5mrad", math.degrees(5e-3)), ("0.25turn", 90), ("5thou", 127e-6), ("30dBm", 1), ("300K", 26.85), ("2ns", 2e-9)],
)
def test_a_setting_is_converted_to_si_or_degrees(text, value):
    assert parameter("a", text, 1.0) == approx(value)


@pytest.mark.parametrize("text", ["50%", "3dB", "1Np", "35 g/kg", "5ppm", "5mil", "2sr", "1e9 rad/s", "60rpm"])
def test_a_setting_whose_unit_has_two_readings_is_refused(text):
    with pytest.raises(rt.SceneError, match="unit"):
        parameter("a", text, 1.0)


def test_a_range_is_read_as_a_setting_is(cli):
    status, _, errors = cli("sweep", "prism", "--vary", "n=110%:150%:3", "--json")
    assert status == 2 and "ratio" in errors
    assert "Write 4mm" in cli("sweep", "prism", "--vary", "width=4:6:2", "--json")[2]


def test_a_pint_that_cannot_be_imported_is_named(python, write):
    write("pint.py", "raise TypeError('cannot inherit frozen dataclass')")
    assert "Pint, which cannot be loaded" in python("-m", "raytrace", "run", "prism", "--set", "width=1in").stderr


@pytest.mark.parametrize(
    "setting, questioned", [("wavelength=500THz", True), ("wavelength=5deg", True), ("wavelength=500nm", False)]
)
def test_a_setting_in_a_unit_of_another_kind_is_questioned(cli, setting, questioned):
    assert ("is not a length" in cli("run", "antireflection_coating", "--set", setting, "--json")[2]) == questioned
