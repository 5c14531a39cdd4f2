"""Closed shapes."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import shapely

from .._inputs import Bounds, Point, Value, listed, number, point, positive, several, shown
from ..errors import SceneError
from .curves import Conic, Curve, line_edges, points_of, within_window
from .edges import Edges, conic_edges, encloses, extent_of, joined, polylines, straight_edges


class Area(NamedTuple):
    """A shape as the boundary map takes it."""

    edges: Edges
    contains: Callable[[np.ndarray, np.ndarray], np.ndarray]
    oriented: bool  # whether the inside is known to be on the left of every edge


class Shape(Value):
    """A shape that is exact, and not a list of points."""

    def _area(self, window: Bounds) -> Area:
        """The shape, which may be cut off at the window."""
        raise NotImplementedError

    def _extent(self) -> np.ndarray:
        """(xmin, zmin, xmax, zmax), with infinities where it has no end."""
        return extent_of(self._area((-math.inf, -math.inf, math.inf, math.inf)).edges)


def _rectangle(extent: np.ndarray, window: Bounds) -> Area:
    (x0, z0), (x1, z1) = np.maximum(extent[:2], window[:2]), np.minimum(extent[2:], window[2:])
    corners = np.array([(x0, z0), (x1, z0), (x1, z1), (x0, z1)])[: 4 * bool(x0 < x1 and z0 < z1)]
    edges = straight_edges(corners, np.roll(corners, -1, axis=0))
    return Area(edges, lambda x, z: (x0 < x) & (x < x1) & (z0 < z) & (z < z1), True)


@dataclass(frozen=True, eq=False, repr=False)
class Box(Shape):
    """A rectangle with its sides along the axes."""

    xmin: float
    zmin: float
    xmax: float
    zmax: float

    def __post_init__(self) -> None:
        self._set(**{name: number(value, f"Box: {name}", infinite=True) for name, value in vars(self).items()})
        if self.xmin >= self.xmax or self.zmin >= self.zmax:
            raise SceneError(f"{self!r} is empty. Give (xmin, zmin, xmax, zmax), each minimum below its maximum.")

    def _extent(self) -> np.ndarray:
        return np.array([self.xmin, self.zmin, self.xmax, self.zmax])

    def _area(self, window: Bounds) -> Area:
        return _rectangle(self._extent(), window)


@dataclass(frozen=True, eq=False, repr=False)
class Slab(Shape):
    """Everything between two heights. Leave one out for a half space."""

    bottom: float = -math.inf
    top: float = math.inf

    def __post_init__(self) -> None:
        self._set(**{name: number(value, f"Slab: {name}", infinite=True) for name, value in vars(self).items()})
        if self.bottom >= self.top:
            raise SceneError(f"{self!r} is empty. Its bottom must be below its top.")

    def _extent(self) -> np.ndarray:
        return np.array([-math.inf, self.bottom, math.inf, self.top])

    def _area(self, window: Bounds) -> Area:
        return _rectangle(self._extent(), window)


@dataclass(frozen=True, eq=False, repr=False)
class Disk(Shape):
    """An exact circle and its inside."""

    center: Point
    radius: float

    def __post_init__(self) -> None:
        self._set(center=point(self.center, "Disk: center"), radius=positive(self.radius, "Disk: radius"))
        if self.radius < 1e-13 * max(map(abs, self.center)):
            raise SceneError(f"{self!r} is too small for its distance from the origin. Move the scene nearer to it.")

    def _extent(self) -> np.ndarray:
        return np.tile(self.center, 2) + self.radius * np.array([-1, -1, 1, 1])

    def _area(self, window: Bounds) -> Area:
        axes = np.array([(1, 0), (0, 1), (-1, 0), (0, -1), (1, 0)])
        start, control, end = (self.center + self.radius * p for p in (axes[:-1], axes[:-1] + axes[1:], axes[1:]))
        edges = conic_edges(start, control, end, math.sqrt(0.5))
        return Area(edges, lambda x, z: np.hypot(x - self.center[0], z - self.center[1]) < self.radius, True)


def _loop(parts: list[Edges | np.ndarray]) -> Area:
    """The area inside curves and points, each joined to the next by a straight edge."""
    chains = [polylines(part, 2).reshape(-1, 2) if part.dtype.names else part[None] for part in parts]
    links = straight_edges(np.array([c[-1] for c in chains]), np.array([c[0] for c in chains[1:] + chains[:1]]))
    edges = joined([links, *(part for part in parts if part.dtype.names)])
    return Area(edges, lambda x, z: encloses(edges, x, z), False)


@dataclass(frozen=True, eq=False, repr=False)
class Outline(Shape):
    """The area inside points, `Arc`s and `Conic`s, each joined to the next by a straight edge (even-odd rule)."""

    parts: Any

    def __post_init__(self) -> None:
        parts = listed(self.parts, "Outline: parts", "points, Arcs and Conics")
        self._set(parts=tuple(p if isinstance(p, Curve) else point(p, "Outline: a point") for p in parts))
        if not any(isinstance(part, Curve) for part in self.parts):
            points_of(self.parts, "Outline", 3)

    def _area(self, window: Bounds) -> Area:
        return _loop([part._edges() if isinstance(part, Curve) else np.array(part) for part in self.parts])


@dataclass(frozen=True, eq=False, repr=False)
class Lens(Shape):
    """A lens, `thickness` thick on its axis, which runs through `center` in the direction `angle`.

    `radii` are those of its first and second faces, positive where the centre of curvature lies ahead: a
    biconvex lens has (+, −), and a flat face has inf. `conics` are the faces' conic constants.
    """

    center: Point
    radii: tuple[float, float]
    thickness: float
    diameter: float
    conics: tuple[float, float] = (0.0, 0.0)
    angle: float = 0.0

    def __post_init__(self) -> None:
        self._set(
            center=point(self.center, "Lens: center"),
            radii=several(self.radii, "Lens: radii", "(first, second)", infinite=True),
            thickness=positive(self.thickness, "Lens: thickness"),
            diameter=positive(self.diameter, "Lens: diameter"),
            conics=several(self.conics, "Lens: conics", "(first, second)"),
            angle=number(self.angle, "Lens: angle", -3000, 3000),
        )
        front, back = (face._sag(np.linspace(0, self.diameter / 2, 65))[0] for face in self._faces())
        if (front - back).max() > self.thickness * (1 + 1e-12):
            raise SceneError(
                f"Lens: its faces cross. Make it at least {(front - back).max():.6g} thick, or its diameter smaller."
            )

    def _faces(self) -> list[Conic]:
        axis = Conic(self.center, math.inf, 1.0, angle=self.angle)
        vertices = axis._place(np.array([-0.5, 0.5]) * self.thickness, 0.0)
        return [Conic(v, r, self.diameter, k, self.angle) for v, r, k in zip(vertices, self.radii, self.conics)]

    def _area(self, window: Bounds) -> Area:
        front, back = self._faces()
        returning = Conic(back.vertex, -back.radius, back.width, back.conic, back.angle + 180)
        return _loop([front._edges(), returning._edges()])


def as_shape(value: Any, what: str) -> Any:
    """A checked shape: an exact one, a Shapely polygon, or an array of points."""
    if isinstance(value, Shape):
        return value
    if isinstance(value, shapely.Geometry):
        if value.geom_type not in ("Polygon", "MultiPolygon") or value.is_empty:
            raise SceneError(f"{what} is a {value.geom_type} with no area of its own. Give a polygon.")
        points_of(shapely.get_coordinates(value), what, 3)
        polygon = value
    elif isinstance(value, Value):
        raise SceneError(f"{what} is {shown.repr(value)}. Give a closed shape; Outline([…]) closes a curve.")
    else:
        value = points_of(value, what, 3)
        polygon = shapely.polygons(value)
    if not shapely.is_valid(polygon):
        raise SceneError(
            f"{what} crosses itself or has no area ({shapely.is_valid_reason(polygon)}). "
            "List its corners in order around it, or split it in two."
        )
    return value


def shape_extent(shape: Any) -> np.ndarray:
    if isinstance(shape, np.ndarray):
        return np.r_[shape.min(axis=0), shape.max(axis=0)]
    return shape._extent() if isinstance(shape, Shape) else np.array(shape.bounds)


def shape_area(shape: Any, window: Bounds) -> Area:
    """The area of a checked shape. Straight-sided ones are cut off at the window."""
    if isinstance(shape, Shape):
        return shape._area(window)
    polygon = shapely.polygons(shape) if isinstance(shape, np.ndarray) else shape
    if not within_window(polygon, window):
        parts = shapely.get_parts(shapely.intersection(polygon, shapely.box(*window)))
        polygon = shapely.multipolygons(
            parts[(shapely.get_dimensions(parts) == 2) & ~shapely.is_empty(parts)].tolist() or [shapely.Polygon()]
        )
    polygon = shapely.orient_polygons(polygon)
    edges = line_edges(shapely.get_rings(shapely.get_parts(polygon)))
    return Area(edges, lambda x, z: shapely.contains_xy(polygon, x, z), True)
