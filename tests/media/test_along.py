"""Media that change along the path."""

import sys

import numpy as np
import pytest
from known import C, R, ground
from pytest import approx

import raytrace as rt
from raytrace import radio
from raytrace.units import GHz, MHz, km


def chapman(megahertz, **more):
    return rt.Ionosphere([rt.ChapmanLayer(megahertz * MHz, 300 * km, 50 * km)], **more)


def ducted(base, **more):
    z = np.array([0, base, base + 100, 5000])
    m = 330 + 0.118 * (z - [0, 0, 100, 100]) - [0, 0, 30, 30]
    return rt.Atmosphere(heights=z, refractivity=m - 1e6 * z / R, **more)


def wedge(near, far, length):
    """f_p² = (near + (far − near) x/length) z, which is a plane where either is 0."""
    skies = [rt.Ionosphere([rt.LinearLayer(np.sqrt(slope * 500 * km), 0, 500 * km)]) for slope in (near, far)]
    return rt.Ionosphere.along([0, length], skies)


def test_a_ray_in_a_saddle_of_density_has_its_closed_form_and_its_group_delay(trace):
    """With f_p²/f² = (a + bx) z, x″ = −bz/2 and z″ = −(a + bx)/2 in the group path, which part in x ± z."""
    a, b, path = 4e-6, 2e-12, 400 * km
    sky, w = wedge(a * 1e14, (a + b * 2000 * km) * 1e14, 2000 * km), np.sqrt(b / 2)
    cos, sin = np.cos(np.radians(50)), np.sin(np.radians(50))
    total = a / b * np.cos(w * path) + (cos + sin) / w * np.sin(w * path)
    difference = a / b * np.cosh(w * path) + (cos - sin) / w * np.sinh(w * path)
    x, z = (total + difference) / 2 - a / b, (total - difference) / 2
    screen = rt.Detector([(x, 0), (x, 500 * km)], name="screen")
    hit = trace(rt.Scene([screen, rt.Ray((0, 0), 50, frequency=10 * MHz)], ambient=sky)).hits("screen")
    assert (hit.z[0], C * hit.delay[0]) == approx((z, path), rel=1e-7)


def test_air_that_thickens_along_the_path_delays_and_absorbs_by_its_mean(trace):
    weather = {"heights": [0, 900], "pressure": [1000] * 2, "temperature": [20] * 2}
    dry, wet = (rt.Atmosphere(vapour=[vapour] * 2, **weather) for vapour in (0, 20))
    scene = rt.Scene(
        [rt.Ray((0, 50), 0, frequency=22 * GHz)],
        ambient=rt.Atmosphere.along([2 * km, 6 * km], [dry, wet]),
        bounds=(0, 0, 10 * km, 99),
    )
    n = 0.4 * dry.index(z=50, frequency=22 * GHz) + 0.6 * wet.index(z=50, frequency=22 * GHz)
    out = trace(scene).escaped
    assert (C * out.delay[0] - 10 * km, np.log(out.power[0])) == approx(
        (10 * km * (n.real - 1), 4e4 * np.pi * 22 * GHz / C * n.imag), rel=1e-3
    )


def test_a_duct_that_rises_carries_its_rays_with_it(trace):
    air = rt.Atmosphere.along([0, 300 * km], [ducted(600), ducted(1000)])
    fan, screen = (
        rt.Fan((0, 600), (-0.05, 0.2), 3, frequency=GHz),
        rt.Detector([(300 * km, 0), (300 * km, 9 * km)], name="far"),
    )
    z = trace(rt.Scene([fan, screen], ambient=air, earth_radius=R), rtol=1e-7).hits("far").z
    assert len(z) == 3 and z == approx(980, abs=120)


def test_a_duct_on_the_ground_is_mixed_at_a_fixed_height():
    low, high, z = rt.Atmosphere.evaporation_duct(20), ducted(600), np.array([3, 40, 650, 8000])
    mixed = rt.Atmosphere.along([0, 40 * km], [low, high]).index(x=10 * km, z=z)
    assert mixed - 1 == approx(0.75 * low.index(z=z) + 0.25 * high.index(z=z) - 1, rel=1e-9)


def test_equal_profiles_answer_as_one_does():
    air, sky = rt.Atmosphere.standard(), chapman(7, collision_frequency=1e3)
    airs, skies = (type(one).along([-50 * km, 30 * km, 900 * km], [one] * 3) for one in (air, sky))
    for ask in (radio.k_factor, lambda a: radio.horizon(a, 50), lambda a: radio.gas_loss(a, 30 * GHz, 2)):
        assert ask(airs) == approx(ask(air), rel=1e-6)
    for column in ("delay", "virtual_height", "absorption", "hops"):
        found, known = (radio.link(one, 9 * MHz, 1500 * km, hops=2)[column] for one in (skies, sky))
        assert found == approx(known, rel=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("ends", [(5, 9), (9, 5)])
def test_skip_and_muf_agree_with_where_rays_land(ends):
    sky = rt.Ionosphere.along([-200 * km, 1200 * km], [chapman(f) for f in ends])

    def nearest(frequency):
        fan = rt.Fan((0, 0), (1, 130), 2000, frequency=frequency)
        x = rt.trace(rt.Scene([ground(rt.ABSORBER), fan], ambient=sky, earth_radius=R)).hits("ground").x
        return x[x >= 0].min()

    highest = radio.muf(sky, 900 * km)
    assert nearest(highest) == approx(900 * km, rel=2e-3) == radio.skip_distance(sky, highest)
    assert radio.skip_distance(sky, 4 * MHz) == 0 and nearest(4 * MHz) < km


@pytest.mark.slow
def test_the_muf_is_found_where_the_layer_fades_before_the_skip_has_grown():
    sky = rt.Ionosphere.along([500 * km, 700 * km], [chapman(12), chapman(3)])
    highest = radio.muf(sky, 2500 * km)
    assert [bool(len(radio.link(sky, share * highest, 2500 * km, hops=1))) for share in (0.998, 1.01, 1.1)] == [
        True,
        False,
        False,
    ]


def test_a_table_with_a_column_of_range_changes_along_the_path(write, tmp_path):
    rows = [
        f"{z},{x},{scale * share}\n" for z, share in ((100, 1), (300, 8), (500, 2)) for x, scale in ((800, 3), (0, 1))
    ]
    sky = rt.Ionosphere.from_file(write("a.csv", "height (km),range (km),Ne (10^11 m^-3)\n" + "".join(rows)))
    assert 1 - sky.index(x=200 * km, z=300 * km, frequency=20 * MHz).real ** 2 == approx(
        80.616 * 12e11 / 4e14, rel=1e-4
    )
    rt.save(rt.Scene([], ambient=sky), tmp_path / "a.toml")
    assert rt.load(tmp_path / "a.toml").ambient == sky and sky.distance == 800 * km
    with pytest.raises(rt.SceneError, match=r"range \(km\)"):
        rt.Ionosphere.from_file(write("b.csv", "height (km),range,Ne (m^-3)\n" + "".join(rows)))
    slant = "height (km),range (km),Ne (m^-3)\n100,110,1e11\n200,220,5e11\n300,330,2e11\n400,440,1e11\n"
    assert rt.Ionosphere.from_file(write("c.csv", slant)).profiles is None


@pytest.mark.parametrize(
    ("ask", "words"),
    [
        (lambda: rt.Ionosphere.along([1e6, 0], [chapman(5)] * 2), "out of order"),
        (lambda: rt.Atmosphere.along([0, 1e5, 2e5], [ducted(500)] * 2), "3 ranges and 2 profiles"),
        (lambda: rt.Atmosphere.along([0, 1e5], [ducted(500), chapman(5)]), "Give an Atmosphere"),
        (lambda: rt.Ionosphere.along([0, 1e6], [chapman(5), chapman(5, collision_frequency=9)]), "collision"),
        (lambda: rt.Ionosphere.between((100, 40), (0, 0), "2024-01-15 13:00", f107=99), "latitude"),
        (lambda: rt.Ionosphere.between((9, 9), (9, 9), "2024-01-15 13:00", f107=99), "the same"),
        (lambda: rt.Ionosphere.between((9, 9), (0, 0), "1850-01-15 13:00", f107=99), "1900"),
        (lambda: rt.Ionosphere.between((9, 9), (0, 0), "2024-01-15", f107=99), "hour"),
        (lambda: rt.Ionosphere.between((9, 9), (0, 0), "2024-01-15 13:00", f107=9), "f107"),
    ],
)
def test_bad_input_is_refused(ask, words):
    with pytest.raises(rt.SceneError, match=words):
        ask()


def test_without_pyiri_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "PyIRI", None)
    with pytest.raises(rt.SceneError, match="pip install PyIRI"):
        rt.Ionosphere.between((9, 9), (0, 0), "2024-01-15 13:00", f107=99)


def test_the_sky_over_a_place_does_not_depend_on_the_rest_of_the_path():
    """PyIRI alone would give a path that is all dark an F1 layer."""
    pytest.importorskip("PyIRI")
    heights = np.arange(100, 400) * km
    times = "2024-01-15 13:00", "2024-01-15T14:00+01:00"
    dark, lit = (
        rt.Ionosphere.between((41, -105), end, time, f107=150) for end, time in zip([(41, 250), (0, 0)], times)
    )
    assert dark.index(z=heights, frequency=2e7) == approx(lit.index(z=heights, frequency=2e7))
    assert dark.distance == approx(2 * R * np.arcsin(np.cos(np.radians(41)) * np.sin(np.radians(2.5))))


@pytest.mark.slow
def test_a_short_path_has_the_same_muf_both_ways():
    """Under the morning's tilted layer, one way's ray leaves backward."""
    pytest.importorskip("PyIRI")
    ends = (40, -104.9), (40, -105)
    there, back = (rt.Ionosphere.between(*ends[::way], "2024-01-15 14:00", f107=150) for way in (1, -1))
    assert rt.radio.muf(there, there.distance) == approx(rt.radio.muf(back, back.distance), rel=2e-3)
    assert len(set(rt.radio.link(back, 3.6e6, back.distance).launch_angle.round(2))) == 3
    with pytest.warns(rt.TraceWarning, match="not known far beyond"):
        rt.radio.link(back, 3.6e6, 900 * km, hops=1)


def test_a_mirror_defocuses_nothing_and_a_high_ray_spreads():
    sharp = rt.Ionosphere([rt.LinearLayer(5e6, 100 * km, 100.001 * km)])
    assert rt.radio.link(sharp, 4e6, 200 * km, earth_radius=None).defocusing == approx([0] * 3, abs=0.01)
    low, high = rt.radio.link(rt.Ionosphere([rt.ParabolicLayer(8e6, 300 * km, 100 * km)]), 1e7, 1200 * km, hops=1)
    assert high.defocusing > 20 > 3 > low.defocusing


def test_ascents_with_different_zeros_are_questioned():
    with pytest.warns(rt.TraceWarning, match="800 m apart"):
        rt.Atmosphere.along([0, 90 * km], [rt.Atmosphere(), rt.Atmosphere(station_height=800)])
