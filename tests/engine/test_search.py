"""The trees of boxes find what a look at every edge finds. The sizes straddle those at which a tree gains a level."""

import numpy as np
import pytest
import shapely
from pytest import approx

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
