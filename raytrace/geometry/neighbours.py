"""Finding the edges that may touch each other, or a point, without a look at every pair.

Boxes tell most edges apart. Those of nested shells, or of long lines side by side, all overlap. Such a crowd is first
parted along one of its own edges, again and again, so that the cost stays near linear.
"""

import functools
import itertools
from collections.abc import Iterable, Iterator

import numpy as np
import shapely

from .._constants import MAX_NEAR_PAIRS
from ..errors import SceneError
from .edges import Columns, Edges, boxes_of, hulls, implicit, to_frame

BATCH = 1 << 15  # pairs at a time, which bounds the memory
FEW = 96  # so few boxes are compared all at once, with no tree
CROWDED = 48  # boxes that each box overlaps, on average
GOLDEN = 0.6180339887498949  # steps of it spread a sample evenly, in step with no pattern


class _Group:
    """Some edges, and an index of their boxes."""

    def __init__(self, members: np.ndarray, boxes: np.ndarray) -> None:
        self.members, self.boxes = members, boxes[members]
        self.parts: tuple[int, float, _Group, _Group] | None = None  # an edge, a value of its function, below, above

    @functools.cached_property
    def tree(self) -> shapely.STRtree:
        return shapely.STRtree(_diagonals(self.boxes))

    def touching(self, boxes: np.ndarray, own: slice | None = None) -> np.ndarray:
        """Two rows: the place of a box, and that of a member's box that it touches. They may be the `own` ones."""
        if len(self.members) > FEW and len(self.members) * len(boxes) > 50 * FEW**2:
            return self.tree.query(_diagonals(boxes) if own is None else self.tree.geometries[own])
        (xmin, zmin, xmax, zmax), ours = boxes.T[:, :, None], self.boxes.T
        return np.array(((xmin <= ours[2]) & (zmin <= ours[3]) & (xmax >= ours[0]) & (zmax >= ours[1])).nonzero())

    @functools.cached_property
    def crowding(self) -> float:
        """How many others a box overlaps on average, from a sample."""
        count = len(self.members)
        sample = (np.arange(FEW if count < 20_000 else FEW // 3) * GOLDEN % 1 * count).astype(int)
        return self.touching(self.boxes[sample]).shape[1] / len(sample) - 1

    def leaves(self) -> list["_Group"]:
        return self.parts[2].leaves() + self.parts[3].leaves() if self.parts else [self]


def _diagonals(boxes: np.ndarray) -> np.ndarray:
    """A tree reads only their boxes."""
    return shapely.linestrings(boxes.reshape(-1, 2, 2))


class Neighbours:
    """An index of edges. Things within 4 × `snap` of each other are never missed, and may be given twice."""

    def __init__(self, edges: Edges, snap: float, corners: np.ndarray | None = None) -> None:
        """`corners` are their hulls, if those are known."""
        self.edges, self.snap, corners = Columns(edges), snap, hulls(edges) if corners is None else corners
        self.x, self.z = np.ascontiguousarray(corners.T)
        self.boxes = boxes_of(corners) + 4 * snap * np.array([-1, -1, 1, 1])
        self.apex_share = np.zeros(len(corners))
        if self.edges.uu.any():
            # An arc is a Bézier curve on the corners of its hull. Its weight makes its implicit function 0 along it.
            (_, _, across, _, apex, _), _ = _polar_values(self.edges, self.x, self.z)
            self.apex_share = np.clip(across / np.where(across == apex, np.inf, across - apex), 0, 1)
        self.root = self._parted(_Group(np.arange(len(corners)), self.boxes), 4.0 * len(corners))
        large = (group for group in self.root.leaves() if len(group.members) > FEW)
        if sum(len(group.members) * group.crowding / 2 for group in large) > MAX_NEAR_PAIRS:
            raise SceneError(
                f"The scene is too tangled: the boxes around its edges overlap more than {MAX_NEAR_PAIRS:,} times. "
                "Use fewer long edges side by side, or a Graded medium in place of many thin shells."
            )

    def _parted(self, group: _Group, allowed: float) -> _Group:
        """The group, parted if it is crowded. An edge on a cut is in both parts, which may hold `allowed` in all."""
        members, count = group.members, len(group.members)
        if count <= FEW or group.crowding < CROWDED:
            return group
        for share in (0.5, 0.19, 0.81, 0.05, 0.95):
            pivot = members[int(share * count)]
            values, margin = self._coefficients(members, np.array([pivot]))
            low, high = values.min(axis=0) - margin, values.max(axis=0) + margin
            # Between two edges, and not on one.
            level = np.partition(high, count // 2)[count // 2] + margin.max()
            below, above = members[low <= level], members[high >= level]
            both = len(below) + len(above)
            if max(len(below), len(above)) <= 0.8 * count and both <= min(1.3 * count, allowed):
                first, second = (
                    self._parted(_Group(part, self.boxes), allowed * len(part) / both) for part in (below, above)
                )
                group.parts = pivot, level, first, second
                break
        return group

    def pairs(self) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """The two edges of each pair that may touch, in batches."""
        for first, second in _batches(pairs for group in self.root.leaves() for pairs in _box_pairs(group)):
            for _ in range(2 * (len(first) > FEW)):  # each against the other
                values, margin = self._coefficients(first, second)
                near = np.maximum(values.min(axis=0), -values.max(axis=0)) <= margin
                first, second = second[near], first[near]
            yield first, second

    def may_cross(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """False for pairs that lie on one conic, or that meet at most where one of them ends."""
        others = np.concatenate([second, first])
        values, margin = self._coefficients(np.concatenate([first, second]), others)
        # Between a thin conic's branches the function dips by only 1/4vv, which must not be taken for rounding.
        values, noise = (
            values * np.where(values[2] < 0, -1, 1),
            self.snap / (4 + 100 * self.snap * abs(self.edges.vv[others])),
        )
        apart = (values.min(axis=0) >= -noise) & ((values[2] > margin) | (values.max(axis=0) <= noise))
        return ~apart.reshape(2, -1).any(axis=0)

    def around(self, points: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Each point, and an edge whose box holds it and that it may lie on, in batches."""
        return _batches(self._around(self.root, points, np.arange(len(points))))

    def _around(self, group: _Group, points: np.ndarray, which: np.ndarray) -> Iterator[np.ndarray]:
        if group.parts:
            pivot, level, below, above = group.parts
            edge = self.edges[np.array([pivot])]
            lower = implicit(edge, *to_frame(edge, *points[which].T))[0] <= level
            yield from self._around(below, points, which[lower])
            yield from self._around(above, points, which[~lower])
            return
        for span in _spans(len(which), len(group.members)):
            point, member = group.touching(np.tile(points[which[span]], 2))
            yield np.array([which[span][point], group.members[member]])

    def _coefficients(self, edge: np.ndarray, other: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Along an edge, the other's implicit function is a weighted mean of five numbers: its Bernstein coefficients.

        These are they, and the most by which that function can change within 16 × `snap` of the edge.
        """
        (start, rising, across, falling, apex, end), slope = _polar_values(
            self.edges[other], self.x.take(edge, axis=1), self.z.take(edge, axis=1)
        )
        values = np.array([start, rising, across + self.apex_share[edge] * (apex - across), falling, end])
        return values, 16 * self.snap * slope


def _spans(count: int, boxes: int) -> Iterator[slice]:
    """Few enough things at a time, even if each meets every box."""
    step = 512 * BATCH // (boxes + 1) + 1
    return (slice(start, start + step) for start in range(0, count, step))


def _box_pairs(group: _Group) -> Iterator[np.ndarray]:
    for span in _spans(len(group.members), len(group.members)):
        pairs = group.touching(group.boxes[span], span)
        pairs[0] += span.start
        yield group.members[pairs[:, pairs[0] < pairs[1]]]


def _batches(found: Iterable[np.ndarray]) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    held: list[np.ndarray] = []
    count = 0
    for pairs in itertools.chain(found, [None]):
        if pairs is not None:
            held.append(pairs)
            count += pairs.shape[1]
        if count >= BATCH or (pairs is None and count):
            first, second = np.concatenate(held, axis=1)
            yield from ((first[at : at + BATCH], second[at : at + BATCH]) for at in range(0, count, BATCH))
            held, count = [], 0


def _polar_values(edges: Columns, x: np.ndarray, z: np.ndarray) -> tuple[list[np.ndarray], np.ndarray]:
    """The bilinear form of an edge's implicit function on pairs of a triangle's corners, and its top slope there."""
    u, v = to_frame(edges, x, z)
    value, by_u, by_v = implicit(edges, u, v)
    corners = (0, 0), (0, 1), (0, 2), (1, 2), (1, 1), (2, 2)
    forms = [
        value[i] + (by_u[i] * (u[j] - u[i]) + by_v[i] * (v[j] - v[i])) / 2 if i != j else value[i] for i, j in corners
    ]
    return forms, (abs(by_u) + abs(by_v)).max(axis=0)
