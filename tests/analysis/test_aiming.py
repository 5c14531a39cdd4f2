import numpy as np
import pytest
from known import BOX, cos, ground, parabolic_hop, sin, tan
from pytest import approx
from scipy.optimize import minimize_scalar

import raytrace as rt
from raytrace.units import MHz, km, nm

SKY = rt.Scene(
    [ground()],
    ambient=rt.Ionosphere([rt.ParabolicLayer(8 * MHz, 300 * km, 100 * km)]),
    bounds=(-km, -km, 5000 * km, 500 * km),
)


def hop(elevation):
    return parabolic_hop(elevation, 1.5, 200 * km, 100 * km)


@pytest.mark.parametrize("engine", ["scipy", "compiled"])
@pytest.mark.parametrize("beyond, count", [(-10, 0), (10, 2), (600 * km, 2)])
def test_both_rays_are_found_however_near_the_skip_distance(engine, beyond, count):
    distance = minimize_scalar(hop, bounds=(20, 41), options={"xatol": 1e-9}).fun + beyond
    rays = rt.aim(SKY, rt.Fan((0, 0), (10, 80), 3, frequency=12 * MHz), (distance, 0), engine=engine)
    assert hop(rays.launch_angle) == approx([distance] * count, abs=1)
    assert rays.power == approx([1] * count)


def test_the_virtual_height_is_that_of_the_equivalent_mirror():
    seen = rt.images(SKY, rt.Fan((0, 0), (10, 35), 10, frequency=12 * MHz), (hop(25), 0))
    assert [seen.apparent_x[0], seen.apparent_z[0]] == approx([0, hop(25) * tan(25)], abs=0.1)


def test_two_mirrors_at_sixty_degrees_make_five_images():
    mirrors, source = rt.Mirror([(9, 0), (0, 0), (4.5, 9 * sin(60))]), 2 * np.exp(0.3j)
    seen = rt.images(rt.Scene([mirrors], bounds=BOX), rt.Fan((source.real, source.imag), (0, 360), 90), rt.Eye((4, 3)))
    known = np.outer(np.exp(2j * np.pi / 3 * np.arange(3)), [source, source.conjugate()]).ravel()
    assert len(seen) == 6
    assert abs((seen.apparent_x + 1j * seen.apparent_z)[:, None] - known).min(axis=0) == approx(np.zeros(6), abs=1e-8)
    assert seen.focus_x == approx(seen.apparent_x, abs=1e-5)


def test_each_colour_has_its_own_apparent_depth():
    water, fan = rt.Cauchy(1.3, 0.01), rt.Fan((0, -1), (60, 120), 9, wavelength=[400 * nm, 700 * nm])
    seen = rt.images(rt.Scene([ground(water)], bounds=BOX), fan, (0, 1))
    assert seen.apparent_z == approx(-1 / water.index(wavelength=seen.wavelength).real) and len(seen) == 2


def test_the_two_images_of_an_object_under_water():
    n, view = 1.4, 60
    root = np.sqrt(n**2 - sin(view) ** 2)
    seen = rt.images(rt.Scene([ground(n)]), rt.Fan((0, -1), (10, 170), 5), (sin(view) / root + 2 * tan(view), 2))
    assert [seen.apparent_z[0], seen.focus_z[0]] == approx(
        [-cos(view) / root, -(n**2) * cos(view) ** 3 / root**3], abs=1e-6
    )


def test_a_target_in_shadow_or_on_a_mirror_or_at_a_focus():
    fan = rt.Fan((0, 1), (-80, 80), 9)
    assert len(rt.images(rt.Scene([rt.Blocker([(1, -5), (1, 5)])], bounds=BOX), fan, (3, 0))) == 0
    assert rt.aim(rt.Scene([ground(rt.PEC)], bounds=BOX), fan, (1, 0)).angle == approx([-45])
    with pytest.warns(rt.TraceWarning, match="focus"):
        rt.aim(rt.Scene([rt.IdealLens([(2, -9), (2, 11)], 1)], bounds=BOX), fan, (4, 1))


def test_a_view_is_dimmed_and_turned_over_by_what_lies_between():
    picture = np.array([[[1, 0, 0]] * 2, [[0, 0, 1]] * 2]).repeat(20, 0).repeat(20, 1)  # red above blue

    def halves(*things):
        image = rt.view(
            rt.Scene(things, bounds=BOX), (0, 0), (-1, 1), picture, upright=(8, -1, 1), pixels=8, min_power=0.5
        ).image
        return image[0, 4] ** 2.2, image[-1, 4] ** 2.2

    assert np.array(halves()) == approx(np.array([[1, 0, 0], [0, 0, 1]]), abs=1e-3)
    assert halves(rt.Region(rt.Box(2, -5, 3, 5), 1.5))[0] == approx([0.96**2, 0, 0], abs=1e-3)
    assert halves(rt.IdealLens([(4, -3), (4, 3)], 1))[0] == approx([0, 0, 1], abs=1e-3)
