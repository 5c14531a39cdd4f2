import numpy as np
import pytest
from known import C, R, cos, ground, parabolic_hop, sin
from pytest import approx
from scipy.optimize import brentq, minimize_scalar

import raytrace as rt
from raytrace import radio
from raytrace.units import GHz, MHz, km

LAYER = rt.ParabolicLayer(8 * MHz, 300 * km, 100 * km)
SKY = rt.Ionosphere([LAYER])


def skip(ratio):
    top = np.degrees(np.arcsin(1 / ratio))
    return minimize_scalar(
        parabolic_hop, bounds=(1, top), args=(ratio, 200 * km, 100 * km), options={"xatol": 1e-9}
    ).fun


def test_skip_distance_and_muf_on_a_flat_earth():
    assert radio.skip_distance(SKY, [4 * MHz, 8.1 * MHz, 20 * MHz], earth_radius=None) == approx(
        [0, skip(8.1 / 8), skip(2.5)], abs=0.1
    )
    assert radio.muf(SKY, [0, skip(1.7)], earth_radius=None) == approx([8 * MHz, 13.6 * MHz])


def test_questions_with_no_answer():
    assert np.isnan(
        [radio.skip_distance(SKY, 90 * MHz), radio.ionogram(SKY, 9 * MHz), radio.muf(SKY, 19_000 * km)]
    ).all()
    assert len(radio.link(SKY, 20 * MHz, 100 * km)) == 0


def test_the_rays_of_a_link():
    rays = radio.link(SKY, 10 * MHz, 1500 * km, hops=2, earth_radius=None)
    assert sorted(zip(rays.hops, rays.high)) == [(1, False), (1, True), (2, False), (2, True)]
    assert rays.hops * parabolic_hop(rays.launch_angle, 1.25, 200 * km, 100 * km) == approx([1500 * km] * 4, rel=1e-4)
    assert 2 * rays.hops * rays.virtual_height == approx(C * rays.delay * sin(rays.launch_angle))


def test_absorption_and_the_lowest_usable_frequency():
    """A weak, collisional layer under the reflecting one absorbs as 1/f²."""
    below = rt.ParabolicLayer(0.2 * MHz, 80 * km, 10 * km)
    sky = rt.Ionosphere([below, LAYER], lambda z: 1e6 / (1 + np.exp((z - 130 * km) / (2 * km))))

    def loss(frequency):
        elevation = brentq(lambda e: parabolic_hop(e, frequency / 8e6, 200 * km, 100 * km) - 1000 * km, 10, 35)
        return (
            10
            * np.log10(np.e)
            * 1e6
            / C
            * 0.04e12
            / (frequency**2 + (1e6 / 2 / np.pi) ** 2)
            * 2
            * (40 * km / 3)
            / sin(elevation)
        )

    assert radio.absorption(sky, 6 * MHz, 1000 * km, earth_radius=None) == approx(loss(6 * MHz), rel=0.01)
    assert radio.luf(sky, 1000 * km, loss(5 * MHz), earth_radius=None) == approx(5 * MHz, rel=0.01)


def test_refraction_horizon_and_k_factor():
    air = rt.Atmosphere()
    flat = 30 - np.degrees(np.arccos(1.000315 * cos(30)))
    assert radio.refraction(air, [30, 90, -1], earth_radius=None) == approx([flat, 0, np.nan], nan_ok=True, abs=1e-9)
    assert radio.horizon(1.0, [0, 500]) == approx([0, R * np.arccos(R / (R + 500))])
    assert radio.k_factor(rt.Graded(n=f"1 - z / {4 * R}")) == approx(4 / 3)


def test_a_surface_duct_has_no_horizon():
    steep = rt.Atmosphere(1.0004, 1000)
    (duct,) = radio.ducts(steep)
    assert [duct.bottom, duct.top] == approx([0, 1000 * np.log(4e-7 * R)])
    assert duct.strength == approx(400 - 1e9 / R - 1e6 * duct.top / R)
    assert np.isnan(radio.horizon(steep, 10)) and radio.k_factor(steep) < 0


def free_space(distance, frequency):
    return 20 * np.log10(4 * np.pi * distance * frequency / C)


def test_free_space_loss_is_the_same_over_a_round_earth():
    fan = rt.Fan((0, 0), (1, 60), 9, frequency=GHz, polarization="LHC")
    chord = abs((R + 900 * km) * np.exp(2000j * km / R) - R)
    scene = rt.Scene([], bounds=(-km, -km, 3000 * km, 2000 * km), earth_radius=R)
    assert radio.path_loss(scene, fan, (2000 * km, 900 * km)) == approx(free_space(chord, GHz), abs=1e-4)


def test_a_ray_gains_ninety_degrees_at_a_caustic():
    """A concave mirror's echo, past its focus, against the stationary-phase integral over that mirror."""
    radius, wavelength, start, end = 10.0, 0.02, 30.0, 20.0025
    mirror = rt.Mirror(rt.Conic((0, 0), radius, 3))
    fan = rt.Fan((start, 0), (178, 182), 8, wavelength=wavelength, polarization="H")
    k = 2 * np.pi / wavelength
    strip = np.sqrt(np.pi / (0.5j * k * (1 / start + 1 / end - 2 / radius))) / np.sqrt(
        np.pi / (0.5j * k * (1 / start + 1 / end))
    )
    field = np.exp(-1j * k * (start - end)) / (start - end) - strip * np.exp(-1j * k * (start + end)) / (start + end)
    known = -20 * np.log10(wavelength / (4 * np.pi) * abs(field))
    assert radio.path_loss(rt.Scene([mirror], bounds=(-1, -9, 40, 9)), fan, (end, 0)) == approx(known, abs=1e-3)


@pytest.mark.filterwarnings("ignore:.*caustic:raytrace.TraceWarning")
@pytest.mark.parametrize("x", [18.0, 28.0])
def test_a_ray_loses_ninety_degrees_at_a_caustic_in_a_negative_index(x):
    """A concave mirror's echo, in a medium of n = −1, is the conjugate of that in vacuum: so the loss is the same.

    And a slab of n = −1 only unwinds each plane wave's phase, so behind it the loss is that of a shorter path.
    """
    negative, light = rt.Material(eps=-1, mu=-1), {"wavelength": 0.02, "polarization": "H"}
    mirror, box = rt.Mirror(rt.Conic((0, 0), 10, 3)), (-1, -9, 60, 9)

    def losses(objects, ambient, x):
        scene, target = rt.Scene([mirror, *objects], ambient=ambient, bounds=box), (x + 0.0025, 0.01)
        few, many = (rt.Fan((8, 0), (-4, 184), count, **light) for count in (40, 400))
        return radio.path_loss(scene, few, target), radio.coverage(scene, many, target[:1], target[1:]).loss[0, 0]

    known = losses([], 1, x - 8)[0]
    assert losses([], negative, x - 8) == approx([known] * 2, abs=0.05)
    assert losses([rt.Region([(9, -9), (13, -9), (13, 9), (9, 9)], negative)], 1, x) == approx([known] * 2, abs=0.05)


def test_shadow_and_caustics_warn_and_are_never_infinite():
    fan = rt.Fan((0, 0), (-20, 20), 9, frequency=GHz)
    with pytest.warns(rt.TraceWarning, match="shadow"):
        assert np.isnan(radio.path_loss(rt.Scene([rt.Blocker([(5, -9), (5, 9)])]), fan, (20, 0)))
    with pytest.warns(rt.TraceWarning, match="focus|caustic"):
        assert np.isfinite(radio.path_loss(rt.Scene([rt.IdealLens([(10, -9), (10, 9)], 5)]), fan, (20, 0)))


def test_a_coverage_map_is_the_two_ray_pattern():
    fan = rt.Fan((0, 10), (-20, 20), 800, frequency=GHz, polarization="V")
    x, z = np.linspace(200, 1000, 9), np.linspace(0.05, 40, 30)
    loss = radio.coverage(rt.Scene([ground(rt.PEC)], bounds=(-1, -1, 1100, 500)), fan, x, z).loss
    direct, bounced = np.hypot(x, z[:, None] - 10), np.hypot(x, z[:, None] + 10)
    field = C / GHz / (4 * np.pi) * abs(1 / direct + np.exp(-2j * np.pi * GHz * (bounced - direct) / C) / bounced)
    assert 10 ** (-loss / 20) == approx(field, abs=1e-3 * field.max())


@pytest.mark.filterwarnings("ignore:.*caustic:raytrace.TraceWarning")
def test_a_coverage_map_agrees_with_path_loss_beyond_a_caustic():
    scene = rt.Scene([ground(rt.PEC)], ambient=rt.Graded(n2="1 - z / 1e5"), bounds=(-1, -1, 30 * km, 600))
    fan = rt.Fan((0, 100), (-3, 3), 6000, frequency=100 * MHz, polarization="H")
    x, z = np.linspace(0.25, 25, 100) * km, np.array([20.0, 55.0])
    loss = radio.coverage(scene, fan, x, z).loss
    coarse = rt.Fan((0, 100), (-3, 3), 100, frequency=100 * MHz, polarization="H")
    assert loss[:, -1] == approx([radio.path_loss(scene, coarse, (x[-1], height)) for height in z], abs=0.3)


def test_a_step_fibre_gives_a_flat_pulse():
    fiber = rt.Fiber(1.5, 1.49, 50e-6)
    spread = km * 1.5 / C * (1.5 / 1.49 - 1)
    assert fiber.numerical_aperture() == approx(np.sqrt(1.5**2 - 1.49**2))
    assert fiber.delay_spread(km) == approx(spread, rel=1e-4, abs=0)
    assert fiber.impulse_response(km).rms_width == approx(spread / np.sqrt(12), rel=0.01, abs=0)


@pytest.mark.parametrize("alpha", [0.8, 1, 1.9, 1.95, 1.98, 1.993, 2, 3.5])
def test_the_spread_of_a_power_law_fibre(alpha):
    """Under 2 the profile has a cusp on the axis, whose errors let the very steepest ray leak out."""
    for core, cladding, radius in ((1.5, 1.49, 50e-6), (1.49, 1.48, 25e-6)):
        beta = np.linspace(cladding, core, 500)
        known = km / C * np.ptp((alpha * core**2 / beta + 2 * beta) / (alpha + 2))
        assert rt.Fiber(core, cladding, radius, alpha).delay_spread(km) == approx(known, rel=0.002, abs=0)
