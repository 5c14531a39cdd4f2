import math
import types

import numpy as np
import pytest
from known import BOX, C, R, cos, ground, parabolic_hop, sin, tan
from pytest import approx
from scipy.interpolate import CubicSpline

import raytrace as rt
from raytrace.units import MHz, km

SKY = (-km, -km, 3000 * km, 500 * km)


def test_hops_from_a_parabolic_layer_obey_breit_and_tuve(trace):
    fan = rt.Fan((0, 0), (15, 40), 11, frequency=12 * MHz)
    sky = rt.Ionosphere([rt.ParabolicLayer(8 * MHz, 300 * km, 100 * km)])
    hits = trace(rt.Scene([ground(), fan], ambient=sky, bounds=SKY)).hits("ground")
    assert hits.x == approx(parabolic_hop(np.linspace(15, 40, 11), 1.5, 200 * km, 100 * km), abs=0.01)
    assert C * hits.delay == approx(hits.x / cos(hits.launch_angle), abs=0.01)


def test_a_vertical_echo_passes_through_an_index_of_zero(trace):
    sky = rt.Ionosphere([rt.LinearLayer(10 * MHz, 100 * km, 200 * km)])
    hit = trace(rt.Scene([ground(), rt.Ray((0, 0), 90, frequency=6 * MHz)], ambient=sky, bounds=SKY)).hits("ground")
    assert [hit.length[0], C * hit.delay[0], hit.optical_path[0]] == approx(np.array([272, 344, 248]) * km, rel=1e-7)


@pytest.mark.parametrize("collisions", [2e3, lambda z: 2e3], ids=["number", "function"])
def test_collisions_absorb(trace, collisions):
    sky = rt.Ionosphere([rt.LinearLayer(10 * MHz, 100 * km, 200 * km)], collisions)
    hit = trace(rt.Scene([ground(), rt.Ray((0, 0), 90, frequency=6 * MHz)], ambient=sky, bounds=SKY)).hits("ground")
    assert hit.power == approx([np.exp(-2e3 * 96 * km / C)], rel=1e-6)


def test_a_line_over_a_round_earth_is_straight(trace):
    out = trace(rt.Scene([rt.Fan((0, 0), (0, 80), 5)], bounds=(-1, -1, 2e7, 4e6), earth_radius=R)).escaped
    elevation = np.degrees(np.arccos(R * cos(out.launch_angle) / (R + 4e6)))
    assert out.angle == approx(elevation)
    assert out.x == approx(R * np.radians(elevation - out.launch_angle))


def test_a_ray_can_go_more_than_once_round_the_earth(trace):
    shell = rt.Scene(
        [ground(rt.PEC), rt.Mirror([(-1, 1), (200, 1)]), rt.Ray((0, 0), 30)],
        bounds=(-1, -1, 200, 2),
        earth_radius=10,
    )
    hits = trace(shell).hits("ground")
    hop = 20 * (np.arccos(10 * cos(30) / 11) - np.radians(30))
    assert hits.x == approx(hop * np.arange(1, 200 // hop + 1))


def test_a_thin_layer_is_not_stepped_over(trace):
    sheet = rt.Graded(n2="1 - 0.5 / cosh((z - 5) / 0.01)^2", scale=0.01)
    hit = trace(rt.Scene([ground(), rt.Ray((0, 0), 30)], ambient=sheet, bounds=(-1, -1, 30, 9))).hits("ground")
    assert hit.x == approx([2 * (5 + 0.005 * np.log(0.25 / (0.5 - 0.25))) / tan(30)], rel=1e-7)


def test_a_ray_that_dips_through_a_surface_between_two_steps_hits_it(trace):
    air = rt.Graded(n2="1 + 0.02 * z")
    for depth, hits in ((1e-8, 1), (-1e-8, 0)):
        ray = rt.Ray((0, 1), -np.degrees(np.arcsin(np.sqrt(0.02 * (1 + depth) / 1.02))))
        assert len(trace(rt.Scene([ground(), ray], ambient=air, bounds=(-1, -1, 90, 9))).hits("ground")) == hits


def test_a_curved_ray_clips_a_disk_between_two_steps(trace):
    for gap, hits in ((-1e-7, 1), (1e-7, 0)):
        apex = 2 * sin(60) / 0.1 / 2, 0.25 / 0.1
        ball = rt.Region(rt.Disk((apex[0], apex[1] + 0.5 + gap), 0.5), rt.ABSORBER, name="ball")
        scene = rt.Scene([ball, rt.Ray((0, 0), 30)], ambient=rt.Graded(n2="1 - 0.1 * z"), bounds=(-1, -1, 30, 9))
        assert len(trace(scene).hits("ball")) == hits


def test_a_level_ray_stays_on_the_ridge_of_a_duct(trace):
    ridge = rt.Profile([-1, 0, 1], [1, 1.1, 1], "linear")
    out = trace(rt.Scene([rt.Ray((0, 0), 0)], ambient=ridge, bounds=BOX)).escaped
    assert [out.x[0], out.z[0], out.optical_path[0]] == approx([10, 0, 11])


def test_a_function_may_be_undefined_just_outside_its_region(trace):
    def n(x, z):
        return math.sqrt(2 - x * x - z * z) + 0 * math.sqrt(1 - x * x - z * z)

    hits = trace(
        rt.Scene([rt.Region(rt.Disk((0, 0), 1), rt.Graded(n=n), name="lens"), rt.Beam((-2, 0), 0, 1.2, 2)])
    ).hits("lens")
    assert hits[hits.transmissions == 1].x == approx([1, 1], abs=1e-6)
    assert hits[hits.transmissions == 1].z == approx([0, 0], abs=1e-6)


def test_k_absorbs_along_a_graded_path(trace):
    for medium in (rt.Graded(n=1.5, k="1e-8 * x"), rt.Graded(n="1.5", k=lambda x, z: 1e-8 * x)):
        result = trace(rt.Scene([rt.Ray((0, 0), 0, wavelength=2 * np.pi * 1e-6)], ambient=medium, bounds=BOX))
        assert result.ledger.escaped == approx(np.exp(-1))


def test_a_jump_in_a_formula_is_warned_of(trace):
    with pytest.warns(rt.TraceWarning, match="jumps"):
        trace(rt.Scene([rt.Ray((0, -1), 45)], ambient=rt.Graded(n="where(z < 0, 1, 1.5)"), bounds=BOX))


@pytest.mark.parametrize("medium", [rt.Graded(n="1 + sqrt(3 - x)"), rt.Graded(n=lambda x, z: 1 + 0 * np.log(3 - x))])
def test_an_undefined_index_is_reported_with_its_place(trace, medium):
    with pytest.raises(rt.SceneError, match="near x = 3,"):
        trace(rt.Scene([rt.Ray((0, 0), 0)], ambient=medium, bounds=BOX))


def landing(medium):
    return (
        rt.trace(rt.Scene([ground(), rt.Ray((0, 0), 45)], ambient=medium, bounds=(-1, -1, 99, 9)), engine="compiled")
        .hits("ground")
        .x
    )


@pytest.mark.slow
def test_a_function_that_numba_cannot_compile_works_with_a_warning():
    spline = CubicSpline([-10, 0, 10, 20], [2, 1, 0, -1])
    with pytest.warns(rt.TraceWarning, match="slower"):
        assert landing(rt.Graded(n2=lambda x, z: spline(z))) == approx([20])


def test_a_compiled_function_follows_changes_in_what_it_reads():
    settings = types.ModuleType("settings")

    def helper(z):
        return z / (depth * settings.factor)

    medium = rt.Graded(n2=lambda x, z: 1 - helper(z))
    for depth, settings.factor in ((10, 1), (5, 1), (5, 3)):  # noqa: B020
        assert landing(medium) == approx([2 * depth * settings.factor])


def test_polarization_is_carried_through_a_ray_that_runs_along_y(trace):
    """A meridional ray of a rod stays in its plane, though its direction in (x, z) reverses."""
    rod = rt.Graded(n2="2.25 - 0.25 * (x^2 + z^2)")
    out = trace(
        rt.Scene([rt.Ray((0, 0), 40, tilt=70, polarization="TM")], ambient=rod, bounds=(-2, -2, 2, 2), depth=7)
    ).escaped
    assert out.angle == approx([-140])
    assert out.jones[0] == approx(-np.eye(2), abs=1e-7)
