"""Edges: the straight lines and conic arcs of which every shape and curve is made.

An edge has a frame whose u axis runs along its chord and whose v axis points to the left. It lies on
v + uu·u² + uv·u·v + vv·v² + offset = 0, from u = low to u = high, and that expression is positive on its left.
A straight edge has all four coefficients zero. These functions take one edge or an array of them.
"""

from typing import Any

import numpy as np

from .._kernel import Numbers, inline_kernel
from ..errors import SceneError

FRAME = ("origin_x", "origin_z", "axis_x", "axis_z", "uu", "uv", "vv", "offset", "low", "high")
EDGE = np.dtype([(name, float) for name in (*FRAME, "start_x", "start_z", "end_x", "end_z")])

Edges = Any  # a record array of EDGE, whose fields are attributes


def straight_edges(start: np.ndarray, end: np.ndarray) -> Edges:
    """The edges between two arrays of points, without any of no length."""
    start, end = np.atleast_2d(start, end)
    keep = (start != end).any(axis=1)
    start, end = start[keep], end[keep]
    edges = np.zeros(len(start), EDGE).view(np.recarray)
    length = np.hypot(*(end - start).T)
    edges.origin_x, edges.origin_z = ((start + end) / 2).T
    edges.axis_x, edges.axis_z = (end - start).T / length
    edges.low, edges.high = -length / 2, length / 2
    edges.start_x, edges.start_z = start.T
    edges.end_x, edges.end_z = end.T
    return edges


def conic_edges(start: np.ndarray, control: np.ndarray, end: np.ndarray, weight: Any) -> Edges:
    """Rational quadratic Bézier arcs, each turning by 90° at most. A weight of 1 is a parabola."""
    edges = straight_edges(start, end)
    if len(edges) != len(start):
        raise SceneError("A curve is too small for its distance from the origin. Move the scene nearer to it.")
    across, rise = to_frame(edges, *np.atleast_2d(control).T)
    flat = abs(rise) < 1e-14 * edges.high
    rise = np.where(flat, 1.0, rise)
    edges.uu = ~flat * rise / (2 * edges.high**2)
    edges.uv = -2 * edges.uu * across / rise
    edges.vv = ~flat * (1 / weight**2 - 1) / (2 * rise) + edges.uu * (across / rise) ** 2
    edges.offset = ~flat * -rise / 2
    return edges


def joined(parts: list[Edges]) -> Edges:
    return np.concatenate([np.zeros(0, EDGE), *(np.asarray(part) for part in parts)]).view(np.recarray)


@inline_kernel
def turned(edge: Any, x: Numbers, z: Numbers) -> tuple[Numbers, Numbers]:
    """A direction in the edge's frame."""
    return x * edge.axis_x + z * edge.axis_z, z * edge.axis_x - x * edge.axis_z


@inline_kernel
def turned_back(edge: Any, u: Numbers, v: Numbers) -> tuple[Numbers, Numbers]:
    """A direction in the scene's frame."""
    return u * edge.axis_x - v * edge.axis_z, u * edge.axis_z + v * edge.axis_x


@inline_kernel
def to_frame(edge: Any, x: Numbers, z: Numbers) -> tuple[Numbers, Numbers]:
    return turned(edge, x - edge.origin_x, z - edge.origin_z)


@inline_kernel
def level(edge: Any, u: Numbers, v: Numbers) -> tuple[Numbers, Numbers, Numbers]:
    """The edge's expression, and its derivatives by u and v. The last is positive on the edge's own branch."""
    value = v + edge.offset + u * (edge.uu * u + edge.uv * v) + edge.vv * v * v
    return value, 2.0 * edge.uu * u + edge.uv * v, 1.0 + edge.uv * u + 2.0 * edge.vv * v


@inline_kernel
def bend(edge: Any, du: Numbers, dv: Numbers) -> Numbers:
    """Half the second derivative of the edge's expression along a direction."""
    return du * (edge.uu * du + edge.uv * dv) + edge.vv * dv * dv


@inline_kernel
def height_at(edge: Any, u: Numbers) -> Numbers:
    """The edge's v at u."""
    b, c = 1.0 + edge.uv * u, edge.offset + edge.uu * u * u
    return -2.0 * c / (b + abs(b * b - 4.0 * edge.vv * c) ** 0.5)


@inline_kernel
def point_at(edge: Any, u: Numbers) -> tuple[Numbers, Numbers]:
    x, z = turned_back(edge, u, height_at(edge, u))
    return edge.origin_x + x, edge.origin_z + z


@inline_kernel
def normal_at(edge: Any, u: Numbers) -> tuple[Numbers, Numbers]:
    """A normal that points to the left, not of unit length."""
    _, by_u, by_v = level(edge, u, height_at(edge, u))
    return turned_back(edge, by_u, by_v)


@inline_kernel
def distance_along(edge: Any, x: Numbers, z: Numbers) -> tuple[Numbers, Numbers]:
    """The u of a point near the edge, and how far it is to the left of the edge or of the nearer end."""
    u, v = to_frame(edge, x, z)
    inside = np.minimum(np.maximum(u, edge.low), edge.high)
    height = height_at(edge, inside)
    _, by_u, by_v = level(edge, inside, height)
    return u, (v - height) * by_v / (by_u * by_u + by_v * by_v) ** 0.5


def curvature_at(edges: Edges, u: np.ndarray) -> np.ndarray:
    """Positive where the edge turns to the left."""
    _, by_u, by_v = level(edges, u, height_at(edges, u))
    return -2 * bend(edges, by_v, -by_u) / np.hypot(by_u, by_v) ** 3


def hulls(edges: Edges) -> np.ndarray:
    """For each edge, the three corners of a triangle that holds it: start, the meeting of the end tangents, end."""
    columns = [edges[name] for name in ("start_x", "start_z", "start_x", "start_z", "end_x", "end_z")]
    corners, curved = np.stack(columns, axis=1).reshape(-1, 3, 2), np.flatnonzero(edges["uu"])
    if len(curved):
        corners[curved, 1] = _apexes(Columns(edges[curved]))
    return corners


def _apexes(edges: Edges) -> np.ndarray:
    v0, v1 = height_at(edges, edges.low), height_at(edges, edges.high)
    s0, s1 = (-by_u / by_v for _, by_u, by_v in (level(edges, edges.low, v0), level(edges, edges.high, v1)))
    width = edges.high - edges.low
    run = np.clip((v1 - v0 - s1 * width) / np.where(s0 == s1, np.inf, s0 - s1), 0, width)
    x, z = turned_back(edges, edges.low + run, v0 + s0 * run)
    return np.c_[edges.origin_x + x, edges.origin_z + z]


def extent_of(edges: Edges) -> np.ndarray:
    """(xmin, zmin, xmax, zmax) of the edges' hulls."""
    x, z = hulls(edges).T
    return np.array([x.min(), z.min(), x.max(), z.max()])


def polylines(edges: Edges, count: int) -> np.ndarray:
    """`count` points along each edge."""
    u = np.linspace(edges.low, edges.high, count)
    points = np.stack(point_at(edges, u), axis=-1).swapaxes(0, 1)
    points[:, 0], points[:, -1] = np.c_[edges.start_x, edges.start_z], np.c_[edges.end_x, edges.end_z]
    return points


def bisect(function: Any, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """Where an elementwise function changes sign between `low` and `high`."""
    positive = function(low) > 0
    for _ in range(54 if len(low) else 0):
        middle = (low + high) / 2
        below = (function(middle) > 0) == positive
        low, high = np.where(below, middle, low), np.where(below, high, middle)
    return (low + high) / 2


class Columns:
    """An array of edges with each field as an array of its own, which is far quicker to compute with.

    A field is copied out when it is first read.
    """

    def __init__(self, edges: Edges, rows: Any = None) -> None:
        self._edges, self._rows = edges, rows

    def __getattr__(self, name: str) -> np.ndarray:
        column = getattr(self._edges, name) if isinstance(self._edges, Columns) else np.asarray(self._edges)[name]
        picked = self.__dict__[name] = np.ascontiguousarray(column) if self._rows is None else column[self._rows]
        return picked

    def __getitem__(self, rows: np.ndarray) -> "Columns":
        return Columns(self, rows)


def encloses(edges: Edges, x: np.ndarray, z: np.ndarray) -> np.ndarray:
    """Whether points are inside a closed outline, by the even-odd rule on a line from each toward +x."""
    inside = np.zeros(len(x), bool)
    for index, edge in enumerate(edges):
        one = Columns(edges[index : index + 1])
        knots = [(edge.low, edge.start_z), (edge.high, edge.end_z)]
        if normal_at(edge, edge.low)[0] * normal_at(edge, edge.high)[0] < 0:  # it has a top or a bottom
            u = bisect(lambda u, one=one: normal_at(one, u)[0], one.low, one.high)[0]
            knots.insert(1, (u, point_at(edge, u)[1]))
        for (u0, z0), (u1, z1) in zip(knots, knots[1:]):
            rows = np.flatnonzero((z0 > z) != (z1 > z))
            u = u0 + (u1 - u0) * (z[rows] - z0) / ((z1 - z0) or 1.0)
            if edge.uu:
                ends = np.full(len(rows), u0), np.full(len(rows), u1)
                low, high = ends if z0 < z1 else ends[::-1]
                u = _reaching(one, low, high, z[rows])
            inside[rows] ^= point_at(one, u)[0] > x[rows]
    return inside


def _reaching(edge: Columns, low: np.ndarray, high: np.ndarray, z: np.ndarray) -> np.ndarray:
    """The u at which an edge that rises from `low` to `high` is at these heights."""
    return bisect(lambda u: np.where(u == low, -1.0, point_at(edge, u)[1] - z), low, high)
