import numpy as np
import pytest
import shapely
from pytest import approx

import raytrace as rt
from raytrace.geometry import neighbours
from raytrace.geometry.curves import curve_edges
from raytrace.geometry.edges import joined, polylines


def pairs(edges):
    return {tuple(sorted(pair)) for batch in neighbours.Neighbours(edges, 1e-12).pairs() for pair in zip(*batch)}


def test_no_crossing_of_conics_is_missed_and_most_other_pairs_are_dropped():
    random = np.random.default_rng(0)
    curves = [
        rt.Conic(random.uniform(-1, 1, 2), radius, 2, random.uniform(-4, 0), random.uniform(0, 360))
        for radius in random.choice([1, 1.5, -3, 1e9, np.inf], 150)
    ]
    edges = joined([curve_edges(curve) for curve in curves])
    lines = shapely.linestrings(polylines(edges, 200))
    crossing = {(a, b) for a, b in shapely.STRtree(lines).query(lines, predicate="intersects").T if a < b}
    found = pairs(edges)
    assert crossing <= found and len(found) < 1.5 * len(crossing)


def test_concentric_circles_are_not_searched_for_crossings():
    shells = [rt.Disk((0.3, 0.7), 1 - 1e-6 * shell)._area(None).edges for shell in range(200)]
    assert {(a // 4, b // 4) for a, b in pairs(joined(shells))} == {(shell, shell) for shell in range(200)}


def test_a_ball_of_many_shells_turns_a_ray_by_the_sum_of_its_refractions(trace):
    radii, indices, height = np.linspace(1, 0.7, 300), np.linspace(1.001, 1.3, 300), 0.5
    shells = [rt.Region(rt.Disk((0, 0), r), n, partial_reflection=False) for r, n in zip(radii, indices)]
    turn = 2 * (np.arcsin(height / (radii * np.r_[1, indices[:-1]])) - np.arcsin(height / (radii * indices))).sum()
    assert trace(rt.Scene([*shells, rt.Ray((-2, height), 0)])).escaped.angle == approx([-np.degrees(turn)])


def lattice(count):
    across = [[(0, at), (1, at)] for at in np.linspace(0.1, 0.9, count)]
    lines = shapely.multilinestrings(np.r_[across, np.flip(across, axis=2)])
    return rt.Scene([rt.Mirror(lines), rt.Ray((-1, 0), 0)])


def test_millions_of_crossings_are_refused():
    with pytest.raises(rt.SceneError, match="cross or touch more than 5,000,000 times"):
        rt.trace(lattice(2500))


def test_a_search_that_would_take_hours_is_refused(monkeypatch):
    monkeypatch.setattr(neighbours, "MAX_NEAR_PAIRS", 10_000)
    assert rt.trace(lattice(50)).ledger.escaped == approx(1)
    with pytest.raises(rt.SceneError, match="too tangled"):
        rt.trace(lattice(101))


@pytest.mark.parametrize("seed", range(4))
def test_parting_a_crowd_loses_no_pair_and_no_point(seed, monkeypatch):
    random = np.random.default_rng(seed)
    disks = [rt.Disk(random.normal(0, 3e-3, 2), r)._area(None).edges for r in np.linspace(0.2, 1, 150)]
    slanted = [
        curve_edges(np.array([(-1, -1 + at), (1, 1 + at + random.normal(0, 0.01))])) for at in np.arange(90) / 60
    ]
    edges = joined(disks + slanted[: 90 * (seed % 2)] + slanted[:3])
    lines = shapely.linestrings(polylines(edges, 400))
    index = neighbours.Neighbours(edges, 1e-12)
    assert len(index.root.leaves()) > 2
    assert {(a, b) for a, b in shapely.STRtree(lines).query(lines, predicate="crosses").T if a < b} <= pairs(edges)
    on_edges = polylines(edges, 5)[:, 1]
    assert {(edge, edge) for edge in range(len(edges))} <= {pair for b in index.around(on_edges) for pair in zip(*b)}


def test_nested_shells_are_not_too_tangled(monkeypatch):
    monkeypatch.setattr(neighbours, "MAX_NEAR_PAIRS", 100_000)
    assert len(pairs(joined([rt.Disk((0, 0), 1 + r)._area(None).edges for r in range(1000)]))) < 10_000
