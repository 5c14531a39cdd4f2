"""The rows of a table are crossed by quadrature, which must give what the steps give."""

import dataclasses

import numpy as np
import pytest
from known import C, cos, ground, sin
from pytest import approx

import raytrace as rt
from raytrace._inputs import value_class
from raytrace.engine.propagation import stepping
from raytrace.engine.results.rays import stored
from raytrace.media.base import GradedMedium
from raytrace.units import MHz, km

Z = np.arange(80, 401, 4) * km
DENSITY = 8e11 * np.exp(-(((Z - 300 * km) / (70 * km)) ** 2)) + 1e11 * np.exp(-(((Z - 110 * km) / (12 * km)) ** 2))
SKY = rt.Ionosphere([rt.TabulatedLayer(Z, DENSITY)])
LOSSY = rt.Ionosphere(SKY.layers, lambda z: 2e5 * np.exp((80 * km - z) / (9 * km)))
LEVELS = np.linspace(0, 3 * km, 61)
AIR = rt.Atmosphere(heights=LEVELS, refractivity=330 - 0.04 * LEVELS - 25 * np.tanh((LEVELS - 600) / 80))
BOX = (-km, -km, 2500 * km, 450 * km)


@value_class
class Stepped(GradedMedium):
    """The same medium, which does not say that it is a table."""

    medium: GradedMedium

    def _index_model(self, extent, curvature):
        return dataclasses.replace(self.medium._index_model(extent, curvature), tabulated=False)


def both(trace, objects, medium, **scene):
    ours = trace(rt.Scene(objects, ambient=medium, **scene))
    return ours, rt.trace(rt.Scene(objects, ambient=Stepped(medium), **scene), engine=ours.engine, rtol=1e-13)


@pytest.mark.parametrize(
    "medium, angles, tilt, radius",
    [
        (SKY, (6, 90), 0, rt.EARTH_RADIUS),
        (LOSSY, (10, 80), 0, rt.EARTH_RADIUS),
        (LOSSY, (10, 80), 35, None),
        (AIR, (-0.4, 2), 0, rt.EARTH_RADIUS),
        (rt.Profile([0, 50 * km, 90 * km, 300 * km, 400 * km], [1, 1.5, 0.9, 1.4, 0.3]), (15, 89), 20, None),
    ],
    ids=["sky", "lossy", "tilted", "duct", "thick rows"],
)
def test_every_column_agrees_with_fine_steps(trace, medium, angles, tilt, radius):
    fan = rt.Fan((0, 560), angles, 9, frequency=7.5 * MHz, tilt=tilt, polarization=30)
    box = (-km, -km, 300 * km, 4 * km) if medium is AIR else BOX
    ours, fine = (r.segments for r in both(trace, [ground(), fan], medium, bounds=box, earth_radius=radius))
    for name in ("x", "y", "z", "length", "optical_path"):
        assert ours[name] == approx(fine[name], abs=0.01), name
    assert C * ours.delay == approx(C * fine.delay, abs=0.01)
    assert stored(ours, "tau") == approx(stored(fine, "tau"), abs=0.01)  # which spreads a ray tube out of the plane
    assert ours.jones == approx(fine.jones, abs=1e-7) and ours.angle == approx(fine.angle, abs=1e-6)


def test_most_rows_take_no_step(monkeypatch):
    steps, integrate = [], stepping.integrate
    monkeypatch.setattr(stepping, "integrate", lambda *given: steps.append(1) or integrate(*given))
    rt.trace(rt.Scene([rt.Ray((0, 0), 60, frequency=30 * MHz)], ambient=SKY, bounds=BOX), engine="scipy")
    assert len(steps) < len(Z) / 10


def test_a_linear_table_gives_the_closed_form(trace):
    """With n² = 1 − z/H the ray is a parabola, whose range is 2H sin 2θ."""
    z = np.linspace(0, 200 * km, 101)
    sky = rt.Ionosphere([rt.TabulatedLayer(z, z / (200 * km) * (10 * MHz) ** 2 / 80.616386)])
    angles = np.array([20, 45, 70, 85])
    hits = trace(rt.Scene([ground(), rt.Ray((0, 0), angles, frequency=10 * MHz)], ambient=sky)).hits("ground")
    assert hits.x == approx(400 * km * sin(2 * angles), rel=1e-8)
    assert C * hits.delay == approx(hits.x / cos(angles), rel=1e-9)


def test_a_ray_turns_inside_a_row_whose_ends_it_could_pass(trace):
    """Two tables add up to a peak between the rows of both."""
    z = np.array([90, 100, 140, 150]) * km
    layers = [rt.TabulatedLayer(z, [0, 0, 1, 1] * np.array(1e10)), rt.ParabolicLayer(6 * MHz, 120 * km, 20 * km)]
    ray = rt.Ray((0, 0), 80, frequency=5.9 * MHz)
    ours, fine = both(trace, [ground(), ray], rt.Ionosphere(layers), bounds=BOX)
    assert len(ours.hits("ground")) == 1 and ours.hits("ground").x == approx(fine.hits("ground").x, abs=0.01)


def test_things_inside_rows_are_met(trace):
    tall = rt.Detector([(300 * km, 0), (300 * km, 400 * km)], name="tall", transparent=True)
    flat = rt.Detector([(0, 201 * km), (2000 * km, 201 * km)], name="flat", transparent=True)
    fan = rt.Fan((0, 0), (20, 70), 11, frequency=12 * MHz, tilt=5)
    ours, fine = both(trace, [ground(), tall, flat, fan], SKY, bounds=(-km, -km, 700 * km, 350.5 * km), depth=55 * km)
    for rays, others in [(ours.escaped, fine.escaped), *((ours.hits(n), fine.hits(n)) for n in ("tall", "flat"))]:
        assert len(rays) > 4 and np.c_[rays.x, rays.y, rays.z] == approx(np.c_[others.x, others.y, others.z], abs=0.01)


def test_paths_and_aim_follow_the_traced_ray(trace):
    scene = rt.Scene([ground(), rt.Ray((0, 0), 25, frequency=12 * MHz)], ambient=LOSSY, earth_radius=rt.EARTH_RADIUS)
    result = trace(scene)
    (path,) = result.paths(("x", "z", "angle", "length", "power"))
    x, z, angle, length, power = path.T
    assert (x[-1], length[-1]) == (result.hits("ground").x[0], result.hits("ground").length[0])
    assert (np.diff(length) > 0).all() and (np.diff(power) <= 0).all() and len(x) > 2 * len(Z)
    n = np.sqrt((LOSSY.index(z=z, frequency=12 * MHz) ** 2).real)
    assert n * (1 + z / rt.EARTH_RADIUS) * cos(angle) == approx(cos(25), abs=1e-8)  # Bouguer's law
    for point in (len(x) // 4 + 1, 3 * len(x) // 4 + 2):
        found = rt.aim(scene, rt.Fan((0, 0), (24, 26.3), 5, frequency=12 * MHz), path[point, :2], engine=result.engine)
        assert found.launch_angle == approx([25], abs=1e-6) and found.length == approx([length[point]], abs=0.01)


def test_a_steep_ray_is_aimed_at_a_point_on_its_way_down(trace):
    scene = rt.Scene([ground(), rt.Ray((0, 0), 85, frequency=7 * MHz)], ambient=SKY)
    level = rt.Detector([(-99 * km, 160.37 * km), (999 * km, 160.37 * km)], name="inside a row", transparent=True)
    result = trace(rt.Scene([*scene.objects, level], ambient=SKY))
    down = result.hits("inside a row")[1:]
    (x,), (z,), (length,) = down.x, down.z, down.length
    found = rt.aim(scene, rt.Fan((0, 0), (84.9, 85.13), 3, frequency=7 * MHz), (x, z), engine=result.engine)
    assert found.launch_angle == approx([85], abs=1e-6) and found.length == approx([length], abs=0.01)


def test_a_row_that_is_thinner_than_a_wavelength_is_questioned(trace):
    step = rt.Profile([0, 1, 2, 3, 3 + 1e-8, 4, 5, 6], [1.0, 1.01, 1.02, 1.03, 1.2, 1.21, 1.22, 1.23], "linear")
    with pytest.warns(rt.TraceWarning, match="within a wavelength"):
        trace(rt.Scene([rt.Ray((0, -1), 80, wavelength=600e-9)], ambient=step))
