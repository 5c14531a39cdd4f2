"""Curves by formula and through points, and the arcs that are fitted to them."""

import math
import pickle

import numpy as np
import pytest
from pytest import approx

import raytrace as rt
from raytrace.geometry.edges import distance_along, normal_at
from raytrace.geometry.fitting import fit

BOX = (-9, -9, 9, 9)


def errors(edges, x, z, slope):
    """Of the place and the normal, for a graph that runs toward +x."""
    own = edges[np.searchsorted(edges.end_x, x)]
    u, aside = distance_along(own, x, z)
    nx, nz = normal_at(own, u)
    return abs(aside), abs(np.arctan2(-nx, nz) - np.arctan(slope))


@pytest.mark.parametrize(
    "z, height, slope",
    [
        ("sin(3 * t)", lambda x: np.sin(3 * x), lambda x: 3 * np.cos(3 * x)),
        (lambda t: math.sin(3 * t), lambda x: np.sin(3 * x), lambda x: 3 * np.cos(3 * x)),
        ("t^4", lambda x: x**4, lambda x: 4 * x**3),
        ("sin(t) / t", lambda x: np.sin(x) / x, lambda x: np.cos(x) / x - np.sin(x) / x**2),
        (
            "abs(t - 0.3)^3 + abs(t)",
            lambda x: abs(x - 0.3) ** 3 + abs(x),
            lambda x: 3 * (x - 0.3) * abs(x - 0.3) + np.sign(x),
        ),
        (
            "sin(32 * pi * t)^2 / 99",
            lambda x: np.sin(32 * np.pi * x) ** 2 / 99,
            lambda x: 32 * np.pi * np.sin(64 * np.pi * x) / 99,
        ),
        (
            "where(0.3 < t < 0.5, (t - 0.3) * (t - 0.5), 0)",
            lambda x: np.minimum((x - 0.3) * (x - 0.5), 0),
            lambda x: (2 * x - 0.8) * (abs(x - 0.4) < 0.1),
        ),
    ],
)
def test_the_fit_keeps_its_tolerance_between_its_checks(z, height, slope):
    x = np.random.default_rng(0).uniform(-1, 1, 50_000)
    edges = rt.Curve("t", z, (-1, 1))._edges()
    place, normal = errors(edges, x, height(x), slope(x))
    assert place.max() < 1e-9 * np.hypot(2, np.ptp(height(x))) and normal.max() < 1e-7
    assert np.array_equal(edges.end_x[:-1], edges.start_x[1:]) and np.array_equal(edges.end_z[:-1], edges.start_z[1:])


def test_the_tolerance_may_vary_along_the_curve():
    edges = fit(
        lambda t: (t + 1j * np.exp(t), 1 + 1j * np.exp(t)),
        np.array([-1.0, 1.0]),
        "it",
        lambda t: np.where(t < 0, 1e-10, 1e-7),
    )
    x = np.linspace(-0.999, 0.999, 9999)
    normal = errors(edges, x, np.exp(x), np.exp(x))[1]
    assert normal[x < 0].max() < 1e-10 < normal.max() < 1e-7


def test_a_conic_takes_few_arcs_and_a_closed_one_closes():
    assert len(rt.Curve("t", "t^2", (0, 2))._edges()) == 1
    ellipse = rt.Curve("2 * cos(t)", "sin(t)", (0, 2 * np.pi))._edges()
    assert len(ellipse) <= 16 and (ellipse.start_x[0], ellipse.start_z[0]) == (ellipse.end_x[-1], ellipse.end_z[-1])
    dome = rt.Curve("t", "sqrt(1 - t^2)", (1, -1))._edges()
    assert len(dome) < 20 and [dome.start_x[0], dome.start_z[0], dome.end_x[-1], dome.end_z[-1]] == [1, 0, -1, 0]


@pytest.mark.parametrize("z", ["t - floor(t)", lambda t: t % 1], ids=["formula", "function"])
def test_a_sawtooth_has_one_edge_for_each_slope_and_each_jump(z):
    edges = rt.Curve("t", z, (0, 2.7))._edges()
    assert np.c_[edges.end_x, edges.end_z] == approx(np.array([(1, 1), (1, 0), (2, 1), (2, 0), (2.7, 0.7)]), abs=1e-10)


@pytest.mark.parametrize("z", ["1 - abs(t) - floor(2 * (1 - abs(t))) / 2", "where(t == 0, 5, 0.5 - abs(t))"])
def test_a_value_at_one_point_leaves_no_crack(z):
    edges = rt.Curve("t", z, (-0.4, 0.4))._edges()
    assert abs(edges.axis_z) == approx(np.full(len(edges), 0.5**0.5))


def test_a_curve_is_turned_and_then_moved():
    edges = rt.Curve("t", 1, (0, 2), origin=(5, 0), angle=90)._edges()
    assert [edges.start_x[0], edges.start_z[0], edges.end_x[-1], edges.end_z[-1]] == approx([4, 0, 4, 2])


def test_a_closed_spline_has_no_corner_and_repeats_do_no_harm():
    turn = np.linspace(0, 2 * np.pi, 41)[[0, *range(41)]]
    ring = pickle.loads(pickle.dumps(rt.Spline(np.c_[np.cos(turn), np.sin(turn)])))
    scene = rt.Scene(
        [rt.Region(rt.Outline([ring]), rt.ABSORBER, name="rod"), rt.Ray([(2, 1e-9), (2, -1e-9), (2, 0.5)], 180)]
    )
    assert rt.trace(scene).hits("rod").incidence == approx([0, 0, 30], abs=2e-3)


@pytest.mark.parametrize(
    "arguments, named",
    [
        (("t", "1 / (t - 0.3)"), "not finite at t = 0.3"),
        (("t", "log(t)"), "not finite at t = 0"),
        (("t", math.sqrt, (-1, 1)), "not finite"),
        (("t", lambda t: [t, t]), "one real number"),
        (("t", "x"), "unknown name `x`. Use t"),
        ((1, 2), "no length"),
        (("t", "t", (1, 1)), "span"),
        (("cos(t)", "sin(t)", (0, 360)), "radians"),
        (([0, 1], [0, 1]), "Spline"),
        (("t", None), "Curve: z"),
        (("t", "sin(1 / t)"), "300,000 arcs"),
    ],
)
def test_a_bad_curve_is_refused(arguments, named):
    with pytest.raises(rt.SceneError, match=named):
        rt.Curve(*arguments)


def thin(gap, **place):
    """A hyperbola along z, 2 mm long, whose branches are this far apart."""
    return rt.Conic((0, 0), 1e-6 / gap, 2e-3, conic=-1 - 2e-6 / gap**2, **place)


@pytest.mark.parametrize("air", [1.0, rt.Graded(n="1.5 + 1e-9 * x")], ids=["straight", "curved"])
@pytest.mark.parametrize("gap", [1e-7, 1e-10, 1e-13])
def test_no_ray_passes_through_a_thin_arc(trace, air, gap):
    angles, heights = np.linspace(-85, 85, 24), np.random.default_rng(0).uniform(-9e-4, 9e-4, 24)
    starts = 1j * heights - 5 * np.exp(1j * np.radians(angles))
    rays = rt.Ray(np.c_[starts.real, starts.imag], angles)
    result = trace(rt.Scene([rt.Mirror(thin(gap), name="mirror"), rays], ambient=air, bounds=BOX))
    assert list(result.escaped.reflections) == [1] * 24
    assert result.hits("mirror").incidence == approx(abs(angles), abs=0.01)


@pytest.mark.parametrize("gap", [1e-7, 1e-10, 1e-13])
def test_an_arc_that_crosses_a_thin_one_is_cut_there(trace, gap):
    """Or else the glass beyond it would be taken for air."""
    half = rt.Region(rt.Outline([thin(gap), (1, 1e-3), (1, -1e-3)]), 1.5, partial_reflection=False)
    disk = rt.Region(rt.Disk((-2e-4, 0), 6e-4), 2.0, partial_reflection=False)
    rays = rt.Ray([(-1e-3, 0), (-1e-3, 8e-4)], 0)
    out = trace(rt.Scene([disk, half, rays, rt.Detector([(1e-3, -1), (1e-3, 1)], name="end")], bounds=BOX)).hits("end")
    assert out.optical_path == approx([0.2e-3 + 2 * 0.8e-3 + 1.5e-3, 2.5e-3], abs=1e-7)


def test_aim_finds_the_ray_off_an_inflection():
    scene = rt.Scene([rt.Mirror(rt.Curve("t", "t^3 / 9", (-0.7, 1)))])
    assert rt.aim(scene, rt.Fan((-1, 1), (-60, -35), 9), (1, 1)).launch_angle == approx([-45], abs=1e-4)


@pytest.mark.parametrize("count", [9, 41])
def test_aim_finds_every_glint_of_a_wavy_mirror(count):
    """By Fermat's principle, there is one wherever the path's length is stationary."""
    x = np.linspace(-1, 1, 400_001)
    place = x + 0.004j * np.sin(40 * np.pi * x)
    known = np.count_nonzero(np.diff(np.diff(abs(place + 0.2 - 2j) + abs(place - 0.3 - 2j)) > 0))
    scene = rt.Scene([rt.Mirror(rt.Curve("t", "0.004 * sin(40 * pi * t)", (-1, 1)))])
    assert (rt.aim(scene, rt.Fan((-0.2, 2), (-115, -55), count), (0.3, 2)).reflections == 1).sum() == known


def test_two_faces_that_run_the_same_way_are_questioned():
    front, back = ("t^2 / 10 - 0.3", "t"), ("0.3 - t^2 / 10", "t")
    rt.Outline([rt.Curve(*front, (-1, 1)), rt.Curve(*back, (1, -1))])
    with pytest.warns(rt.TraceWarning, match="bow tie"):
        rt.Outline([rt.Curve(*front, (-1, 1)), rt.Curve(*back, (-1, 1))])
