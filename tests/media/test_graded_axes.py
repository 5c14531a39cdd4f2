"""`Graded(origin=, angle=)`: a medium that is moved and turned with its region carries the same rays along."""

import math

import numpy as np
import pytest
from pytest import approx

import raytrace as rt
from raytrace.media.formula import Axes, program


def placed(point, origin, angle):
    at = complex(*origin) + complex(*point) * np.exp(1j * np.radians(angle))
    return at.real, at.imag


@pytest.mark.parametrize("n2", ["2.25 * (1 - 0.09 * z^2)", lambda x, z: 2.25 * (1 - 0.09 * z**2)])
@pytest.mark.parametrize(("origin", "angle"), [((7, -3), 0), ((7, -3), 37), ((0, 0), 90), ((1, 2), -180)])
def test_a_ray_in_a_turned_parabolic_rod_is_a_cosine(trace, n2, origin, angle):
    rod = [placed(corner, origin, angle) for corner in [(-1, -1), (9, -1), (9, 1), (-1, 1)]]
    screen = [placed(end, origin, angle) for end in [(8, -1), (8, 1)]]
    things = [rt.Region(rod, rt.Graded(n2=n2, origin=origin, angle=angle)), rt.Detector(screen, name="end")]
    hit = trace(rt.Scene([*things, rt.Ray(placed((0, 0.5), origin, angle), angle)])).hits("end")
    height = 0.5 * math.cos(0.3 * 8 / math.sqrt(1 - 0.09 * 0.25))
    assert (hit.x[0], hit.z[0]) == approx(placed((8, height), origin, angle), abs=1e-7)


@pytest.mark.parametrize("n", ["1 + x + 10 * z", lambda x, z: 1 + x + 10 * z])
def test_the_index_is_read_in_the_medium_s_own_axes(n):
    assert rt.Graded(n, origin=(5, 5), angle=90).index(x=4, z=7) == approx(1 + 2 + 10 * 1)


def test_a_thin_sheet_is_found_where_it_was_moved_to(trace):
    sheet = rt.Graded("1 + 0.5 * exp(-(z / 0.01)^2)", origin=(3, 0), angle=90)
    scene = rt.Scene(
        [rt.Region(rt.Box(1, -1, 4, 1), sheet), rt.Detector([(5, -1), (5, 1)], name="end"), rt.Ray((0, 0), 0)]
    )
    assert trace(scene).hits("end").optical_path[0] == approx(5 + 0.5 * 0.01 * math.sqrt(math.pi), abs=1e-8)


def test_moving_a_formula_compiles_nothing_new():
    first, second = (program("1 + x * z", False, None, axes) for axes in (Axes(1, 0), Axes(-2, 3, 0.6, -0.8)))
    assert first.function is second.function
