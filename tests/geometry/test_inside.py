import numpy as np
import pytest
import shapely
from pytest import approx

import raytrace as rt
from raytrace.geometry.edges import polylines
from raytrace.geometry.roots import bracketed_roots


@pytest.mark.parametrize("seed", range(20))
def test_points_inside_an_outline_of_arcs_even_on_its_chords(seed):
    """On a grid of halves, points lie on chords and level with corners. The outline may cross itself."""
    random = np.random.default_rng(seed)
    corners = random.permutation([(x, z) for x in range(-3, 4) for z in range(-3, 4)])[:5].astype(float)
    arcs = [
        rt.Arc(a, (a + b) / 2 + (b - a)[::-1] * (1, -1) * random.choice([-0.5, 0.2, 0.5, 1]), b)
        for a, b in zip(corners, corners[1:])
    ]
    area = rt.Outline(arcs)._area(None)
    ring = np.concatenate([polylines(arc._edges(), 500).reshape(-1, 2) for arc in arcs])
    x, z = np.mgrid[-8:8.1:0.5, -8:8.1:0.5].reshape(2, -1)
    clear = shapely.distance(shapely.linearrings(ring), shapely.points(x, z)) > 1e-3
    winding = np.angle(
        (np.roll(ring, -1, axis=0) @ (1, 1j) - (x + 1j * z)[clear, None]) / (ring @ (1, 1j) - (x + 1j * z)[clear, None])
    )
    assert (area.contains(x, z)[clear] == (np.round(winding.sum(axis=1) / (2 * np.pi)) % 2 == 1)).all()


@pytest.mark.parametrize("function, tries", [(np.expm1, 12), (lambda u: u**3, 200), (np.cbrt, 200), (np.sign, 200)])
def test_roots_are_found_to_rounding(function, tries):
    roots, calls = np.array([-0.999, -0.3, 0.0, 0.41, 0.9]), []
    found = bracketed_roots(lambda u: calls.append(1) or function(u - roots), np.full(5, -1.0), np.full(5, 1.0))
    assert found == approx(roots, abs=2e-15) and len(calls) <= tries
