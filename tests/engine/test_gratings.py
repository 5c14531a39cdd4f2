"""Gratings: the directions, powers, phases and delays of their orders."""

import numpy as np
import pytest
from known import C, asin, cos, sin
from pytest import approx

import raytrace as rt
from raytrace.analysis.images import sightings
from raytrace.units import nm, um

FLAT, BOX = [(-1, 0), (1, 0)], (-9, -9, 9, 9)


def by_order(rays):
    return rays[np.argsort(rays.order)]


@pytest.mark.parametrize("reflecting", [False, True])
@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("n, medium", [(1.5, 1.5), (-1.5, rt.Material(eps=-2.25, mu=-1)), (1.5, rt.Graded(n="1.5"))])
def test_orders_lie_on_a_cone_in_any_medium(trace, reflecting, side, n, medium):
    grating = rt.Grating(FLAT, 1.1 * um, dict.fromkeys(range(-4, 5), 0.1), reflecting=reflecting)
    ray = rt.Ray((0, side), -side * 70, tilt=30, wavelength=500 * nm, polarization="LHC")
    result = trace(rt.Scene([grating, ray], ambient=medium, bounds=BOX))
    orders = np.arange(-4, 5)
    along = cos(70) + orders * 0.5 / 1.1 / n / cos(30)
    out, leaves = by_order(result.escaped), abs(along) < 1
    assert list(out.order) == list(orders[leaves]) and len(out.main()) == len(out)
    assert cos(out.angle) == approx(along[leaves], abs=1e-9) and out.tilt == approx([30] * len(out))
    assert set(np.sign(out.angle)) == {side if reflecting else -side}
    assert set(zip(out.reflections, out.transmissions)) == {(reflecting, not reflecting)}
    assert result.ledger.absorbed == approx(1 - 0.1 * leaves.sum())


def test_order_0_of_a_reflecting_grating_is_a_mirror(trace):
    ray = rt.Ray((0, 1), -60, tilt=25, polarization="RHC")
    ruled, plain = (
        trace(rt.Scene([s, ray], bounds=BOX)).escaped
        for s in (rt.Grating(FLAT, um, {0: 1}, reflecting=True), rt.Mirror(FLAT))
    )
    assert ruled.jones == approx(plain.jones) and ruled.optical_path == approx(plain.optical_path)


@pytest.mark.parametrize("curve", [FLAT, FLAT[::-1]])
def test_an_order_is_a_plane_wave_whose_pulse_front_is_tilted(trace, curve):
    beam = rt.Beam((0, 1), -90, 1, 5, wavelength=500 * nm)
    out = trace(rt.Scene([rt.Grating(curve, um), beam], bounds=BOX)).escaped
    assert cos(out.angle) == approx([0.5 * curve[1][0]] * 5) and list(out.transmissions) == [1] * 5
    assert np.ptp(out.optical_path - out.x * cos(out.angle) - out.z * sin(out.angle)) < 1e-12
    assert C * out.delay == approx(out.length)


def test_a_grating_on_glass_acts_before_the_face(trace):
    glass = rt.Region(rt.Slab(top=0), 1.5, partial_reflection=False)
    light = rt.Ray((0, 1), -90, wavelength=600 * nm)
    result = trace(rt.Scene([glass, rt.Grating(FLAT, um, {-1: 0.2, 1: 0.3, 2: 0.4}), light], bounds=BOX))
    assert by_order(result.escaped).angle == approx([-90 - asin(0.4), -90 + asin(0.4)])
    assert result.ledger.absorbed == approx(0.5)


def test_aim_tells_the_orders_apart():
    grating = rt.Grating([(-3, 0), (3, 0)], 2 * um, {-1: 0.2, 0: 0.3, 1: 0.4})
    rays = by_order(rt.aim(rt.Scene([grating]), rt.Fan((0, 1), (-130, -50), 9, wavelength=500 * nm), (0, -1)))
    assert cos(rays.launch_angle) == approx([0.125, 0, -0.125], abs=1e-9) and rays.power == approx([0.2, 0.3, 0.4])


def test_the_order_is_the_last_gratings_and_does_not_pass_to_the_next_ray(trace):
    second = rt.Grating([(-2, -1), (2, -1)], um, {0: 0.5, -1: 0.5}, name="second")
    result = trace(
        rt.Scene([rt.Grating(FLAT, um), second, rt.Ray([(0, 1), (5, 1)], -90, wavelength=500 * nm)], bounds=BOX)
    )
    assert list(result.hits("second").order) == [1] and sorted(result.escaped.order) == [-1, 0, 0]


@pytest.mark.parametrize(
    "arguments, named",
    [
        (([(0, 0), (1, 0), (1, 1), (0, 0)], um), "closed"),
        ((rt.Curve("cos(t)", "sin(t)", (0, 2 * np.pi)), um), "closed"),
        ((FLAT, um, [1]), "orders"),
        ((FLAT, um, {1: -0.1}), "order 1"),
        ((FLAT, um, {"1": 1}), "orders"),
        ((FLAT, um, {0: 0.6, 1: 0.6}), "add to 1.2"),
    ],
)
def test_a_bad_grating_is_refused(arguments, named):
    with pytest.raises(rt.SceneError, match=named):
        rt.Grating(*arguments)


def test_lines_a_millimetre_are_questioned():
    with pytest.warns(rt.TraceWarning, match="mm / 600"):
        rt.Grating(FLAT, 600)
    with pytest.warns(rt.TraceWarning, match="can diffract nothing"):
        rt.trace(rt.Scene([rt.Grating(FLAT, um), rt.Ray((0, 1), -90, wavelength=500)]))


def test_an_eye_sees_the_image_that_an_order_forms_in_the_plane():
    """It lies cos²β/cos²α times as far behind the grating as the source does."""
    lamp = rt.Fan((0, 1), (-100, -80), 9, wavelength=500 * nm)
    (seen,) = sightings(rt.trace(rt.Scene([rt.Grating(FLAT, um), lamp, rt.Eye((sin(30), -cos(30)))])))
    assert seen.images[0][:2] == approx((-0.75 * sin(30), 0.75 * cos(30)), abs=1e-6)
