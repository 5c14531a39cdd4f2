"""The parabolic equation, beside closed forms, rays, and itself run backward."""

import numpy as np
import pytest
from known import R
from pytest import approx
from waves_known import fock, free_space, ground_eps, knife_edge, norton

import raytrace as rt
from raytrace import radio
from raytrace.engine import PROGRESS
from raytrace.units import GHz, MHz, km

SEA, LAND = rt.Material(eps=70, sigma=5), rt.Material(eps=15, sigma=0.005)
HILLS = rt.Terrain(np.arange(13) * 500, [40, 10, 0, 35, 140, 120, 30, 45, 20, 90, 60, 10, 25])


def over(medium=LAND, shape=None, **settings):
    return rt.Scene([rt.Region(shape or rt.Slab(top=0), medium)], **settings)


def antenna(z, frequency, polarization="H", x=0, **more):
    return rt.Fan((x, z), (-9, 11), 200, frequency=frequency, polarization=polarization, **more)


def loss(scene, fan, target):
    return radio.path_loss(scene, fan, target, method="wave")


@pytest.mark.parametrize(("ambient", "target"), [(1, (5 * km, 0)), (1, (300, 280)), (1.33, (km, -50))])
def test_with_no_ground_it_is_free_space(ambient, target):
    known = free_space(ambient * np.hypot(*target), GHz)
    assert loss(rt.Scene([], ambient=ambient), antenna(0, GHz), target) == approx(known, abs=0.02)


@pytest.mark.parametrize("polarization", "HV")
@pytest.mark.parametrize(("eps", "sigma"), [(70, 5), (15, 0.005), (4, 0)])
@pytest.mark.parametrize(("frequency", "mast"), [(2 * GHz, 20), (100 * MHz, 8), (3 * MHz, 30)])
def test_over_a_plane_it_is_two_rays_and_nortons_wave(frequency, mast, eps, sigma, polarization):
    x, z = np.array([3, 12]) * km, np.linspace(10, 250, 25)
    scene = over(rt.Material(eps=eps, sigma=sigma))
    found = radio.coverage(scene, antenna(mast, frequency, polarization), x, z, method="wave").loss
    known = norton(x, mast, z[:, None], frequency, ground_eps(eps, sigma, frequency), polarization)
    lobes = known < known.min(axis=0) + 15
    assert found[lobes] == approx(known[lobes], abs=0.5)


@pytest.mark.parametrize(
    ("frequency", "eps", "mast", "target"), [(8.44 * MHz, 15, 2.66, (1021, 1.1)), (3 * MHz, 4, 30, (3 * km, 10))]
)
def test_low_antennas_on_a_short_path_over_a_ground_with_no_loss(frequency, eps, mast, target):
    found = loss(over(rt.Material(eps=eps)), antenna(mast, frequency, "V"), target)
    assert found == approx(norton(target[0], mast, target[1], frequency, eps + 0j, "V"), abs=0.2)


def test_a_deep_shadow_over_a_lake_is_not_filled_by_the_grids_own_waves():
    """Near grazing, V over fresh water is as H over a conductor, but for up to d/Rδ nepers, which is 2 dB."""
    found = loss(over(rt.Material(eps=80, sigma=0.01), earth_radius=R), antenna(7, 568 * MHz, "V"), (159 * km, 181))
    assert found == approx(fock(159 * km, 7, 181, 568 * MHz, "H") - 1, abs=1)


def test_brewsters_pole_leaves_no_false_wave_over_a_ground_with_no_loss():
    found = radio.coverage(
        over(rt.Material(eps=3)), antenna(0, 2.57 * MHz, "V"), [11 * km, 22 * km], [6], method="wave"
    )
    assert found.loss[0] == approx(norton(found.ranges, 0, 6, 2.57 * MHz, 3 + 0j, "V"), abs=0.3)


@pytest.mark.parametrize("method", ["rays", "wave"])
def test_a_pattern_weights_each_path_by_its_launch(method):
    pattern = [-3, 0, 2, 5], [10, 30, 27, 5]
    x, z, scene = np.array([1500.0]), np.array([11.0, 52, 101]), over(SEA, bounds=(-1, -1, 2 * km, 500))
    fan = rt.Fan((0, 30), (-9, 11), 4000, frequency=3 * GHz, polarization="H", pattern=pattern)
    known = norton(
        x, 30, z, 3 * GHz, ground_eps(70, 5, 3 * GHz), "H", lambda a: 10 ** (np.interp(a, *pattern) / 20 - 1.5)
    )
    assert radio.coverage(scene, fan, x, z, method=method).loss[:, 0] == approx(known, abs=0.25)


@pytest.mark.parametrize(("frequency", "polarization", "distance"), [(GHz, "H", 90 * km), (30 * MHz, "V", 400 * km)])
def test_past_the_horizon_it_is_focks_series(frequency, polarization, distance):
    air = rt.Atmosphere(heights=[0, 8000], refractivity=[315, 315 - 8e9 / (4 * R)])
    found = loss(over(rt.PEC, ambient=air, earth_radius=R), antenna(40, frequency, polarization), (distance, 15))
    assert found == approx(fock(distance, 40, 15, frequency, polarization, 4 / 3 * R), abs=0.3)


def test_behind_a_wall_it_is_a_knife_edge():
    z, wall = np.array([22.0, 65, 120, 180]), rt.Terrain([3999, 4000, 4001], [0, 80, 0])
    found = radio.coverage(over(rt.PEC, wall), antenna(40, 200 * MHz), [8 * km], z, method="wave").loss[:, 0]
    assert found == approx(knife_edge(8 * km, 40, z, 200 * MHz, 80), abs=0.5)


@pytest.mark.parametrize("slope", [-0.1, 0.06])
def test_a_sloping_plane_is_a_level_one_turned(slope):
    ground, z, cos = (
        rt.Terrain([-km, 5 * km], np.array([-km, 5 * km]) * slope),
        np.arange(5, 80, 5.0),
        np.cos(np.arctan(slope)),
    )
    found = radio.coverage(over(LAND, ground), antenna(20, 300 * MHz), [3 * km], 3 * km * slope + z, method="wave").loss
    run = 3 * km / cos + (z - 20) * slope * cos
    known = norton(run, 20 * cos, z * cos, 300 * MHz, ground_eps(15, 0.005, 300 * MHz), "H")
    lobes = known < known.min() + 10
    assert found[lobes, 0] == approx(known[lobes], abs=0.5)


@pytest.mark.parametrize("polarization", "HV")
def test_the_way_back_over_hills_has_the_same_loss(polarization):
    mirrored = rt.Terrain(HILLS.ranges, HILLS.heights[::-1])
    there = loss(over(LAND, HILLS), antenna(70, 200 * MHz, polarization), (6 * km, 50))
    assert there > free_space(6 * km, 200 * MHz) + 15
    assert loss(over(LAND, mirrored), antenna(50, 200 * MHz, polarization), (6 * km, 70)) == approx(there, abs=1)


def test_it_is_the_same_anywhere_and_unpolarized_is_the_mean_power():
    h, v = (loss(over(SEA), antenna(3, 50 * MHz, polarization), (2 * km, 5)) for polarization in "HV")
    moved = loss(over(SEA, rt.Slab(top=700)), antenna(703, 50 * MHz, "unpolarized", x=-9 * km), (-7 * km, 705))
    assert h > v + 10 and moved == approx(-10 * np.log10((10 ** (-h / 10) + 10 ** (-v / 10)) / 2), abs=0.01)


def test_the_air_absorbs_it_as_it_does_rays():
    scene = over(SEA, ambient=rt.Atmosphere.standard(), earth_radius=R)
    fan = rt.Fan((0, 30), (-1, 1), 50, frequency=60 * GHz, polarization="H", beamwidth=0.3)
    assert loss(scene, fan, (9 * km, 30)) == approx(radio.path_loss(scene, fan, (9 * km, 30)), abs=0.2)
    assert loss(scene, fan, (9 * km, 30)) == approx(free_space(9 * km, 60 * GHz) + 9 * 14.63, abs=1)


def test_a_formula_that_changes_along_the_path_bends_it_as_profiles_do():
    profiles = [rt.Atmosphere(heights=[0, 2000], refractivity=[320, 320 - fall]) for fall in (0, 250)]
    airs = rt.Atmosphere.along([0, 60 * km], profiles), rt.Graded(n="1.00032 - 1.25e-7 * z * x / 6e4"), profiles[0]
    along, formula, still = (loss(over(ambient=air, earth_radius=R), antenna(30, GHz), (60 * km, 20)) for air in airs)
    assert along == approx(formula, abs=0.05) and still > along + 8


def test_a_map_is_nan_only_underground_behind_and_too_steep():
    found = radio.coverage(
        over(LAND, HILLS), antenna(70, 100 * MHz), [-50, 50, 2 * km], [60, 139, 140, 200], method="wave"
    )
    assert np.isfinite(found.loss).tolist() == [[False, True, False], [False] * 3, *[[False, False, True]] * 2]


def test_it_warns_of_gases_that_it_leaves_out_and_of_a_shadow_too_deep_to_know():
    with pytest.warns(rt.TraceWarning, match=r"about 1\d dB.*Atmosphere.standard"):
        loss(over(ambient=rt.Atmosphere()), antenna(20, 60 * GHz), (km, 20))
    with pytest.warns(rt.TraceWarning, match="at least that much"):
        loss(over(earth_radius=R), antenna(20, GHz), (200 * km, 20))


SKY = rt.Ionosphere([rt.ChapmanLayer(5 * MHz, 300 * km, 50 * km)])


@pytest.mark.parametrize(
    ("scene", "fan", "target", "words"),
    [
        (over(shape=rt.Disk((500, 0), 9)), antenna(20, GHz), (km, 20), "Disk"),
        (rt.Scene([*over().objects, rt.Mirror([(5, 0), (5, 9)])]), antenna(20, GHz), (km, 20), "Mirror"),
        (rt.Scene([*over().objects, rt.Region(HILLS, LAND)]), antenna(90, GHz), (km, 20), "2 Regions"),
        (over(rt.ABSORBER), antenna(20, GHz), (km, 20), "ABSORBER"),
        (over(1.5, rt.Slab(-1, 0)), antenna(20, GHz), (km, 20), "bottom"),
        (over(ambient=SKY), antenna(20, 9 * MHz), (km, 20), "plasma"),
        (over(ambient=rt.Profile([0, 50], [1.5, 1])), antenna(20, GHz), (km, 20), "index"),
        (over(), antenna(20, GHz, "LHC"), (km, 20), "polarization"),
        (over(), antenna(20, [GHz, 2 * GHz]), (km, 20), "one frequency"),
        (over(), antenna(20, GHz), (-km, 20), "behind"),
        (over(), antenna(20, GHz), (100, 150), "45°"),
        (over(shape=HILLS), antenna(20, GHz), (km, 20), "antenna.*under the ground"),
        (over(shape=HILLS), antenna(60, GHz), (2 * km, 20), "target.*under the ground"),
        (over(), antenna(20, 300 * GHz), (300 * km, 9 * km), "so large a grid"),
    ],
)
def test_what_it_cannot_take_is_refused_by_name(scene, fan, target, words):
    with pytest.raises(rt.SceneError, match=words):
        loss(scene, fan, target)


def test_a_march_reports_its_progress_and_can_be_stopped():
    seen = []

    def report(done, total):
        seen.append(done / total)
        if done > total / 2:
            raise KeyboardInterrupt

    token = PROGRESS.set(report)
    with pytest.raises(KeyboardInterrupt):
        loss(over(), antenna(20, GHz), (20 * km, 20))
    PROGRESS.reset(token)
    assert len(seen) > 10 and seen == sorted(seen) and seen[-1] < 0.6


@pytest.mark.slow
def test_rays_are_laid_over_the_map():
    scene = rt.Scene([*over(LAND, HILLS).objects, fan := antenna(70, 100 * MHz)])
    found = radio.coverage(scene, fan, np.linspace(500, 6000, 12), np.linspace(0, 300, 7), method="wave")
    ax = rt.plot(rt.trace(scene), coverage=found, panels=[]).axes[0]
    (mesh,) = [artist for artist in ax.collections if artist.zorder < 1]
    assert mesh.get_array()[-1].tolist() == found.loss[-1].tolist() and ax.get_xlim()[1] == approx(6)
    with pytest.raises(rt.SceneError, match="radio.coverage"):
        rt.plot(scene, coverage=found.loss)
