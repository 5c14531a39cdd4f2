"""Open curves: polylines, circular arcs and conics."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from scipy.special import cosdg, sindg

from .._constants import MAX_EDGES
from .._inputs import Bounds, Point, Value, frozen, number, numbers, point, positive, shown
from ..errors import SceneError
from .edges import Edges, conic_edges, joined, straight_edges


class Curve(Value):
    """A curve that is exact, and not a list of points."""

    def _edges(self) -> Edges:
        raise NotImplementedError


@dataclass(frozen=True, eq=False, repr=False)
class Arc(Curve):
    """The circular arc from `start` through `via` to `end`. It is straight if the three are in line."""

    start: Point
    via: Point
    end: Point

    def __post_init__(self) -> None:
        self._set(**{name: point(getattr(self, name), f"Arc: {name}") for name in ("start", "via", "end")})
        if len({self.start, self.via, self.end}) < 3:
            raise SceneError(f"{self!r} repeats a point. Give three different ones; for a circle, use a Disk.")
        if math.pi - abs(self._half_turn) < 1e-9:
            raise SceneError(f"{self!r}: `via` is in line with the ends but not between them. Move it.")

    @property
    def _half_turn(self) -> float:
        """Half of the angle through which the arc turns, positive to the left."""
        start, via, end = (complex(*p) for p in (self.start, self.via, self.end))
        return float(np.angle((end - via) / (via - start)))

    def _edges(self) -> Edges:
        half = self._half_turn
        if abs(half) < 1e-14:
            return straight_edges(np.array(self.start), np.array(self.end))
        # Points are found from the chord, not the centre, which is far away for a nearly flat arc.
        count = math.ceil(abs(half) / (math.pi / 4) - 1e-9) or 1
        start, chord = complex(*self.start), complex(*self.end) - complex(*self.start)
        turn = np.linspace(0, half, count + 1)
        knots = start + chord * np.sin(turn) / math.sin(half) * np.exp(1j * (turn - half))
        knots[-1] = complex(*self.end)
        controls = knots[:-1] + np.diff(knots) * (1 - 1j * math.tan(half / count)) / 2
        pairs = (np.c_[p.real, p.imag] for p in (knots[:-1], controls, knots[1:]))
        return conic_edges(*pairs, math.cos(half / count))  # type: ignore[call-arg]


@dataclass(frozen=True, eq=False, repr=False)
class Conic(Curve):
    """An exact conic, `width` across, whose axis leaves its `vertex` in the direction `angle`.

    At a distance h from the axis it lies h²/(R + √(R² − (1 + conic) h²)) along it, where R is the `radius` of
    curvature at the vertex. `conic` is 0 for a circle, −1 for a parabola, and below −1 for a hyperbola.
    """

    vertex: Point
    radius: float
    width: float
    conic: float = 0.0
    angle: float = 0.0

    def __post_init__(self) -> None:
        self._set(
            vertex=point(self.vertex, "Conic: vertex"),
            radius=number(self.radius, "Conic: radius", infinite=True),
            width=positive(self.width, "Conic: width"),
            conic=number(self.conic, "Conic: conic"),
            angle=number(self.angle, "Conic: angle", -3600, 3600),
        )
        if abs(self.radius) < 1e-30 or (1 + self.conic) * (self.width / 2 / self.radius) ** 2 > 1 + 1e-12:
            raise SceneError(
                f"A surface of radius {self.radius:g} cannot be {self.width:g} across. Make it narrower, or the "
                "radius larger; a flat one has radius=inf."
            )

    def _place(self, along: Any, across: Any) -> np.ndarray:
        cos, sin = cosdg(self.angle), sindg(self.angle)
        return np.c_[self.vertex[0] + along * cos - across * sin, self.vertex[1] + along * sin + across * cos]

    def _sag(self, h: Any) -> tuple[Any, Any]:
        """How far along the axis the surface lies, and the root in that formula."""
        c = 1 / self.radius
        root = np.sqrt(np.maximum(1 - (1 + self.conic) * (c * h) ** 2, 0))
        return c * h * h / (1 + root), root

    def _edges(self) -> Edges:
        half, c = self.width / 2, 1 / self.radius
        sag, root = self._sag(half)
        ends = self._place(np.array([sag, 0, sag]), np.array([-half, 0, half]))
        if abs(sag) < 1e-14 * half:
            return straight_edges(ends[0], ends[2])
        # The tangent at each end meets the vertex's at h/(1 + root) from the axis.
        controls = self._place(0.0, np.array([-half, half]) / (1 + root))
        weight = math.sqrt((1 + root) / 2) if c else 1.0
        return conic_edges(ends[:2], controls, ends[1:], weight)


def points_of(value: Any, what: str, least: int) -> np.ndarray:
    """A read-only array of at least so many (x, z) points."""
    if hasattr(value, "__len__") and np.iterable(value):
        check_edge_count(len(value) - 1, what)  # type: ignore[arg-type]
    points = numbers(value, what)
    if points.ndim != 2 or points.shape[1] != 2:
        raise SceneError(f"{what} is {shown.repr(value)}. Give a list of (x, z) points.")
    distinct = np.count_nonzero((points != np.roll(points, 1, axis=0)).any(axis=1))
    if distinct < least:
        raise SceneError(f"{what} has too few different points. Give at least {least}.")
    return frozen(points)


def check_edge_count(count: int, what: str) -> None:
    if count >= MAX_EDGES:
        raise SceneError(f"{what} has {count:,} edges, and the limit is a million. Simplify it, or use exact arcs.")


def as_curve(value: Any, what: str) -> Any:
    """A checked curve: an exact one, a Shapely line, or an array of points."""
    if isinstance(value, Curve):
        return value
    if isinstance(value, shapely.Geometry):
        if shapely.get_dimensions(value) != 1 or value.geom_type == "GeometryCollection" or not value.length:
            raise SceneError(
                f"{what} is a {value.geom_type}, not a line of some length. For a shape, give its .boundary."
            )
        points_of(shapely.get_coordinates(value), what, 2)
        return value
    if isinstance(value, Value):
        raise SceneError(f"{what} is {shown.repr(value)}. Give points, an Arc or a Conic.")
    return points_of(value, what, 2)


def line_edges(lines: Any) -> Edges:
    """The edges of Shapely lines or rings."""
    points, line = shapely.get_coordinates(lines, return_index=True)
    same = line[1:] == line[:-1]
    return straight_edges(points[:-1][same], points[1:][same])


def curve_edges(curve: Any, window: Bounds | None = None) -> Edges:
    """The edges of a checked curve. Straight ones are cut off at the window."""
    if isinstance(curve, Curve):
        return curve._edges()
    line = shapely.linestrings(curve) if isinstance(curve, np.ndarray) else curve
    if window is not None and not within_window(line, window):
        line = shapely.clip_by_rect(line, *window)
    return joined([line_edges(shapely.get_parts(line))])


def within_window(geometry: Any, window: Bounds) -> bool:
    xmin, zmin, xmax, zmax = geometry.bounds
    return xmin >= window[0] and zmin >= window[1] and xmax <= window[2] and zmax <= window[3]
