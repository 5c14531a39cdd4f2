"""Finding the edges that may touch each other, or a point, without a look at every pair."""

from collections.abc import Iterator

import numpy as np
import shapely

from .._constants import MAX_NEAR_PAIRS
from ..errors import SceneError
from .edges import Columns, Edges, hulls, level, to_frame

BATCH = 1 << 15  # pairs at a time, which bounds the memory


class Neighbours:
    """An index of edges. Things within 4 × `snap` of each other are never missed."""

    def __init__(self, edges: Edges, snap: float) -> None:
        self.edges, self.snap, corners = Columns(edges), snap, hulls(edges)
        self.x, self.z = np.ascontiguousarray(corners.T)
        low, high = corners.min(axis=1) - 4 * snap, corners.max(axis=1) + 4 * snap
        self.tree = shapely.STRtree(shapely.linestrings(np.stack([low, high], axis=1)))  # it reads only their boxes
        # An arc is a Bézier curve on the corners of its hull. Its weight is the one that makes its own level 0.
        (_, _, across, _, apex, _), _ = _polar_values(self.edges, self.x, self.z)
        self.apex_share = np.clip(across / np.where(across == apex, np.inf, across - apex), 0, 1)

    def pairs(self) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """The two edges of each pair that may touch, in batches."""
        for first, second in self._box_pairs(self.tree.geometries, once=True):
            for _ in range(2):  # each against the other
                near = ~self._clear_of(first, second)
                first, second = second[near], first[near]
            yield first, second

    def around(self, points: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Each point, and an edge whose box holds it, in batches."""
        return self._box_pairs(shapely.points(points), once=False)

    def _box_pairs(self, things: np.ndarray, once: bool) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        step = 512 * BATCH // (len(self.tree) + 1) + 1  # few enough, even if each meets every box
        found, held, total = [], 0, 0
        for start in range(0, len(things), step):
            pairs = self.tree.query(things[start : start + step]) + [[start], [0]]
            found.append(pairs[:, pairs[0] < pairs[1]] if once else pairs)
            held, total = held + found[-1].shape[1], total + found[-1].shape[1]
            if total > MAX_NEAR_PAIRS:
                raise SceneError(
                    f"The scene is too tangled: the boxes around its edges overlap more than {MAX_NEAR_PAIRS:,} times. "
                    "Use fewer long edges side by side, or a Graded medium in place of many thin shells."
                )
            if held >= BATCH or start + step >= len(things):
                first, second = np.concatenate(found, axis=1)
                yield from ((first[at : at + BATCH], second[at : at + BATCH]) for at in range(0, held, BATCH))
                found, held = [], 0

    def _clear_of(self, edge: np.ndarray, other: np.ndarray) -> np.ndarray:
        """Whether an edge is sure to stay on one side of the other's line or conic.

        Along the edge, the other's level is a weighted mean of five numbers: its Bernstein coefficients.
        """
        (start, rising, across, falling, apex, end), slope = _polar_values(
            self.edges[other], self.x.take(edge, axis=1), self.z.take(edge, axis=1)
        )
        values = np.array([start, rising, across + self.apex_share[edge] * (apex - across), falling, end])
        return np.maximum(values.min(axis=0), -values.max(axis=0)) > 16 * self.snap * slope


def _polar_values(edges: Columns, x: np.ndarray, z: np.ndarray) -> tuple[list[np.ndarray], np.ndarray]:
    """The bilinear form of an edge's level on pairs of a triangle's corners, and its steepest slope in the triangle."""
    u, v = to_frame(edges, x, z)
    value, by_u, by_v = level(edges, u, v)
    corners = (0, 0), (0, 1), (0, 2), (1, 2), (1, 1), (2, 2)
    forms = [
        value[i] + (by_u[i] * (u[j] - u[i]) + by_v[i] * (v[j] - v[i])) / 2 if i != j else value[i] for i, j in corners
    ]
    return forms, (abs(by_u) + abs(by_v)).max(axis=0)
