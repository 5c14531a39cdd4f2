"""The trees of boxes find what a look at every edge finds. The sizes straddle those at which a tree gains a level."""

import functools

import numpy as np
import pytest
import shapely
from pytest import approx
from scipy.optimize import brentq

import raytrace as rt

ANGLES = np.linspace(0.3, 359, 60)


def nearest(lines, angles):
    """How far each ray from the origin goes to the first line that it meets, by Shapely."""
    ends = 9 * np.c_[np.cos(np.radians(angles)), np.sin(np.radians(angles))]
    rays = shapely.linestrings(np.stack([0 * ends, ends], axis=1))
    return shapely.distance(shapely.Point(0, 0), shapely.intersection(rays, lines))


@pytest.mark.parametrize("count", [1, 4, 5, 8, 9, 64, 65, 513, 5000])
@pytest.mark.parametrize("ambient", [1.0, rt.Graded(n="1 + 1e-14 * x")], ids=["straight", "stepped"])
def test_a_ray_stops_at_the_nearest_of_many_crossing_sticks(trace, count, ambient):
    random = np.random.default_rng(count)
    middles, halves = random.uniform(-2, 2, (count, 2)), random.normal(size=(count, 2)) / np.sqrt(count + 9)
    sticks = shapely.multilinestrings(np.stack([middles - halves, middles + halves], axis=1))
    scene = rt.Scene(
        [rt.Detector(sticks, name="sticks"), rt.Ray((0, 0), ANGLES)], ambient=ambient, bounds=(-5, -5, 5, 5)
    )
    hits, known = trace(scene).hits("sticks"), nearest(sticks, ANGLES)
    assert len(hits) and list(hits.ray) == list(np.flatnonzero(np.isfinite(known)))
    assert hits.length == approx(known[hits.ray], rel=1e-9)


def test_regions_of_very_different_sizes_each_get_their_own_tree(trace):
    counts = 700, 3, 65, 8, 9, 64
    rings = [shapely.Polygon(3**-rank * np.c_[np.cos(t), np.sin(t)]) for rank, t in enumerate(map(_turn, counts))]
    regions = [rt.Region(ring, 1.0, name=str(count)) for ring, count in zip(rings, counts)]
    result = trace(rt.Scene([*regions, rt.Ray((0, 0), ANGLES)]))
    for ring, count in zip(rings, counts):
        hits = result.hits(str(count))
        outermost = [hits.length[hits.ray == ray].max() for ray in range(len(ANGLES))]
        assert outermost == approx(nearest(ring.boundary, ANGLES), rel=1e-12)


def _turn(count):
    return 2 * np.pi * np.arange(count) / count


@pytest.mark.parametrize("count", [9, 600, 20_000])
@pytest.mark.parametrize("radius", [None, 6371e3], ids=["a parabola", "a line over a round Earth"])
def test_a_curved_flight_lands_on_the_first_hill_in_its_way(trace, count, radius):
    x, angles = np.linspace(0, 2e5, count), np.linspace(-1.2, -0.1, 40)
    hills = 100 + 60 * np.sin(x / 7e3) + 30 * np.sin(x / 2.3e3)
    things = [rt.Region([(0, -500), *zip(x, hills), (2e5, -500)], rt.ABSORBER, name="hills"), rt.Ray((0, 400), angles)]
    air = 1.0 if radius else rt.Graded(n2="1 + 3e-7 * (z - 400)")
    hits = trace(rt.Scene(things, ambient=air, earth_radius=radius, bounds=(0, 0, 2e5, 2e3))).hits("hills")

    def clearance(angle, x_along):
        if radius:
            z = (radius + 400) * np.cos(angle) / np.cos(angle + x_along / radius) - radius
        else:
            z = 400 + x_along * np.tan(angle) + 3e-7 / 4 * (x_along / np.cos(angle)) ** 2
        return z - np.interp(x_along, x, hills)

    known, fine = {}, np.union1d(x, np.linspace(0, 2e5, 20_001))
    for ray, angle in enumerate(np.radians(angles)):
        if (under := np.flatnonzero(clearance(angle, fine) < 0)).size:
            known[ray] = brentq(functools.partial(clearance, angle), fine[under[0] - 1], fine[under[0]])
    assert 20 < len(known) < 40 and dict(zip(hits.ray, hits.x)) == approx(known, abs=1e-3)


def test_each_ray_of_a_source_starts_in_its_own_region(trace):
    starts = [(-3, 0), (-2, 0), (0, 0), (0, 0), (0.5, 0), (2, 0), (-2, 0), (1, 0), (1, 0), (-1, 0), (3, 0)]
    block = rt.Region(rt.Box(-1, -1, 1, 1), 1.5, partial_reflection=False)
    out = trace(rt.Scene([block, rt.Ray(starts, 0)], bounds=(-4, -4, 4, 4))).escaped
    x = np.array(starts)[:, 0]
    assert out.optical_path == approx(4 - x + 0.5 * np.clip(1 - x, 0, 2))


@pytest.mark.parametrize("radius", [None, 3.0])
@pytest.mark.parametrize("ambient", [1.0, rt.Graded(n2="0.1 + 2 * z"), rt.Graded(n="2 / (1 + x^2 + z^2)")])
@pytest.mark.slow
def test_no_ray_leaves_a_rough_mirror_of_many_edges(ambient, radius):
    turn, rough = _turn(3000), 1 + 0.003 * np.random.default_rng(0).normal(size=3000)
    wall = rt.Mirror(shapely.LinearRing(np.c_[np.cos(turn), np.sin(turn)] * rough[:, None]))
    scene = rt.Scene(
        [wall, rt.Fan((0.1, 0), (0, 360), 73)], ambient=ambient, earth_radius=radius, bounds=(-2, -2, 2, 2)
    )
    with pytest.warns(rt.TraceWarning, match="max_events"):
        ledger = rt.trace(scene, engine="compiled", max_events=1000, keep="totals").ledger
    assert ledger.escaped == 0 and ledger.truncated == approx(1)
