"""The part that several shapes have in common."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from .._fields import Converted
from .._inputs import Bounds, listed, value_class
from .._specs import Kind, Spec, field
from ..errors import SceneError
from .boundary_map import Tolerance
from .edges import extent_of, joined
from .labels import insides
from .noding import node
from .shapes import Area, Shape, ShapeLike, as_shape, shape_area, shape_extent, shape_landmarks


@value_class
class Overlap(Shape):
    """What is inside every one of `shapes`, with their arcs still exact.

    Parameters
    ----------
    shapes
        Two or more shapes of any kind.

    Examples
    --------
    >>> lens = rt.Region(rt.Overlap([rt.Disk((-4, 0), 5), rt.Disk((4, 0), 5)]), 1.5, name="lens")
    >>> print(rt.trace(rt.Scene([lens, rt.Ray((-3, 0), 0)])).hits("lens").x[:2].round(6))
    [-1.  1.]
    """

    shapes: Converted[Iterable[ShapeLike], Sequence[Any]] = field(Spec(Kind.PARTS, "m", form="shapes"))

    def __post_init__(self) -> None:
        super().__post_init__()
        shapes = listed(self.shapes, "Overlap: shapes", "shapes")
        if len(shapes) < 2:
            raise SceneError("Overlap needs a list of two or more shapes.")
        self._set(shapes=tuple(as_shape(shape, "Overlap: a shape") for shape in shapes))

    def _extent(self) -> np.ndarray:
        extents = np.array([shape_extent(shape) for shape in self.shapes])
        return np.r_[extents[:, :2].max(axis=0), extents[:, 2:].min(axis=0)]

    def _landmarks(self) -> np.ndarray:
        own, parts = self._extent(), np.array([shape_landmarks(shape) for shape in self.shapes])
        parts = np.clip(np.where(np.isfinite(parts), parts, np.nan).reshape(-1, 2), own[:2], own[2:])
        found = np.r_[np.fmin.reduce(parts), np.fmax.reduce(parts)]
        return np.where(np.isnan(found), own, found)

    def _area(self, window: Bounds) -> Area:
        areas = [shape_area(shape, window) for shape in self.shapes]
        edges = joined([area.edges for area in areas])
        if len(edges):
            extent = extent_of(edges)
            snap = Tolerance.of(max(extent[2:] - extent[:2]), abs(extent).max()).snap
            network = node(edges, snap)
            owner = np.repeat(np.arange(len(areas)), [len(area.edges) for area in areas])[network.edge]
            common = np.ones((len(network.pieces), 2), bool)
            for index, area in enumerate(areas):
                piece, inside = insides(network, area, np.flatnonzero(owner == index), np.arange(len(common)), snap)
                common[piece] &= inside
            edges = network.pieces[common[:, 0] != common[:, 1]]
        return Area(edges, lambda x, z: np.all([area.contains(x, z) for area in areas], axis=0), False)
