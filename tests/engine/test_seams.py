"""A new surface, or a medium with cells in range, needs no change to the engine."""

import math

import numpy as np
import pytest
from known import BOX, cos, fresnel, sin
from pytest import approx

import raytrace as rt
from raytrace._inputs import value_class
from raytrace._kernel import kernel
from raytrace.engine.results.rays import stored
from raytrace.engine.runtime.world import World
from raytrace.media.base import GradedMedium, IndexModel, Sample
from raytrace.scene.response import Response, reflected, transmitted
from raytrace.scene.surfaces import Surface

ORDERS, STEP = 10, 0.04


@kernel
def comb_waves(p, number, ray):
    """Orders −10 to 10 on each side, which share 84% of the power."""
    sine = ray.dz * ray.nx - ray.dx * ray.nz
    onward = sine + (number // 2 - ORDERS) * p[0]
    turn, size = (math.asin(onward) - math.asin(sine), math.sqrt(0.02)) if abs(onward) < 1.0 else (0.0, 0.0)
    return transmitted(size, size, 0.0, turn, 0.0) if number % 2 else reflected(-size, size, turn, 0.0)


@value_class
class Comb(Surface):
    def _response(self):
        return Response(comb_waves, [STEP], waves=2 * (2 * ORDERS + 1))


@pytest.mark.parametrize("start", [(0, 0), (1 - cos(10), -sin(10))], ids=["on its face", "at a vertex"])
def test_each_of_many_waves_goes_on_to_what_lies_under_the_surface(trace, start):
    line = [(1, -3), (1, 0), (1, 3)]
    under = [rt.Region(rt.Box(1, -99, 99, 99), 1.5), rt.Detector(line, name="under", transparent=True)]
    result = trace(rt.Scene([*under, Comb(line), rt.Ray(start, 10, polarization="TE")], bounds=BOX), min_power=3e-3)
    sines = sin(10) + STEP * np.arange(-ORDERS, ORDERS + 1)
    through, back = (
        rays[np.argsort(sin(rays.angle))]
        for rays in (result.escaped[side * result.escaped.x > side] for side in (1, -1))
    )
    assert sin(back.angle) == approx(sines) and back.power == approx(0.02)
    assert 1.5 * sin(through.angle) == approx(sines)
    assert through.power == approx([0.02 * (1 - abs(fresnel(1, 1.5, a)[0]) ** 2) for a in np.degrees(np.arcsin(sines))])
    assert (result.power("under").total, result.ledger.absorbed) == approx((0.42, 0.16))
    assert len(set(stored(result.segments, "branch"))) == len(result.segments)


def test_a_tree_of_such_events_outgrows_the_pool_safely(trace):
    combs = [Comb([(x, -1), (x, 1)]) for x in (1, 1.1, 1.2)]
    out = trace(rt.Scene([*combs[:2], rt.Ray((0, 0), 0)], bounds=BOX), min_power=1e-4).escaped
    assert out.power[out.x > 1].sum() == approx(0.42**2)
    rt.plot(rt.Scene([combs[2], rt.Ray((0, 0), 0)]))


def test_the_scipy_engine_notices_an_event_with_more_waves_than_it_has_room_for(monkeypatch):
    monkeypatch.setattr(World, "most_on_a_piece", (1, 2))
    with pytest.raises(IndexError):
        rt.trace(rt.Scene([Comb([(1, -1), (1, 1)]), rt.Ray((0, 0), 0)]), engine="scipy")


@kernel
def chequer_index(p, cell, x, z, frequency):
    """n² = 2 + a ramp in x that is only in the middle column + a ramp in z that is only in the upper layer."""
    column, layer, width = cell // 2, cell % 2, p[0]
    across = 0.0 if column == 0 else 0.5 if column == 2 else 0.5 * (x - 1.0) / width
    n2 = 2.0 + across + 0.2 * z * layer
    return Sample(n2, 0.5 / width if column == 1 else 0.0, 0.2 * layer, 0.0, n2)


@value_class
class Chequer(GradedMedium):
    width: float

    def _index_model(self, extent, curvature):
        uniform, walls = [True, False, False, False, True, False], np.array([1, 1 + self.width])
        return IndexModel(chequer_index, np.array([self.width]), np.zeros(1), uniform, range_breaks=walls)


@pytest.mark.parametrize("width", [1e-4, 0.5])
@pytest.mark.parametrize("x, angle", [(0, 30), (1, 30), (3, 150), (2, 110)])
def test_no_column_is_stepped_over(trace, width, x, angle):
    medium = Chequer(width)
    out = trace(rt.Scene([rt.Ray((x, -0.5), angle)], ambient=medium, bounds=BOX)).escaped
    start, end = medium.index(x=x, z=-0.5).real, medium.index(x=out.x, z=out.z).real
    # The two motions are separate. The steep ray turns back in the ramp.
    px2 = (start * cos(angle)) ** 2 + (0.5 if x <= 1 else -0.5 if angle == 150 else 0)
    assert end * cos(out.angle) == approx([math.sqrt(px2) * (-1 if angle == 150 else 1)], abs=1e-7)
    assert end * sin(out.angle) == approx(np.sqrt((start * sin(angle)) ** 2 + 0.2 * out.z), abs=1e-7)


@pytest.mark.parametrize(
    "x, angle, n2", [(1 + 2e-4, -10, 2.5), (1 + 1e-4, -10, 2.5), (1, -170, 2), (1 - 1e-4, -170, 2)]
)
def test_a_flight_begins_in_the_column_that_it_heads_into(trace, x, angle, n2):
    out = trace(rt.Scene([rt.Ray((x, -0.5), angle)], ambient=Chequer(1e-4), bounds=BOX)).escaped
    assert out.angle == approx([angle]) and out.optical_path / out.length == approx([math.sqrt(n2)])
