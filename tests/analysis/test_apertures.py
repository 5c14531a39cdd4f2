"""`aim` finds the ray through a small stop, or off a small mirror, wherever it lies between the fan's rays."""

import numpy as np
import pytest
from known import parabolic_hop
from pytest import approx

import raytrace as rt
from raytrace.units import MHz, km, mm


def xz(*points):
    return [(point.real, point.imag) for point in points]


@pytest.mark.parametrize("bearing", np.linspace(-80, 80, 9) + 1.3)
def test_a_one_inch_mirror_is_found_at_any_bearing(bearing):
    middle = np.exp(1j * np.radians(bearing))
    face = 12.5 * mm * middle * np.exp(1j * np.radians(60))
    target = middle * (1 + 0.5 * np.exp(1j * np.radians(120)))
    rays = rt.aim(rt.Scene([rt.Mirror(xz(middle - face, middle + face))]), rt.Fan((0, 0), (-90, 90), 20), *xz(target))
    assert rays.launch_angle[rays.reflections == 1] == approx([bearing])


@pytest.mark.parametrize("height", [3 * mm, 11 * mm, -27 * mm])
def test_a_pinhole_is_found(height):
    stop = rt.Scene([rt.Blocker([(0.1, side * 0.05 * mm), (0.1, side * 0.2)]) for side in (-1, 1)])
    rays = rt.aim(stop, rt.Fan((0, height), (-30, 30), 20), (0.2, -height))
    assert rays.launch_angle == approx([-np.degrees(np.arctan(10 * height))])


def test_a_small_mirror_is_found_by_way_of_another():
    floor, small = rt.Mirror([(0, 0), (3, 0)]), rt.Mirror([(2.3, 1.295), (2.3, 1.305)])
    rays = rt.aim(rt.Scene([floor, small]), rt.Fan((0, 1), (-88, -1), 7), (1.8, 1.8))
    assert rays.launch_angle[rays.reflections == 2] == approx([-45])


def test_a_small_ball_lens_is_found():
    ball = rt.Scene([rt.Region(rt.Disk((1, 0.13), mm), 1.5, partial_reflection=False)])
    rays = rt.aim(ball, rt.Fan((0, 0), (-40, 40), 5), (2, 0.26))
    assert rays.optical_path == approx([2 * np.hypot(1, 0.13) + mm])


def test_a_curved_ray_finds_a_small_mirror():
    sky, hop = rt.Ionosphere([rt.ParabolicLayer(8 * MHz, 300 * km, 100 * km)]), parabolic_hop(21, 1.25, 200e3, 100e3)
    scene = rt.Scene([rt.Mirror([(hop - km, 0), (hop + km, 0)])], ambient=sky)
    rays = rt.aim(scene, rt.Fan((0, 0), (5, 45), 9, frequency=10 * MHz), (2 * hop, 0))
    assert rays.launch_angle[rays.reflections == 1] == approx([21])
