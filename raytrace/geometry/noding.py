"""Cutting edges wherever they meet, and merging the pieces that coincide."""

from typing import Any, NamedTuple

import numpy as np
import scipy

from .._constants import MAX_MEETINGS
from ..errors import SceneError
from .edges import (
    FRAME,
    Columns,
    Edges,
    above,
    bend,
    distance_along,
    implicit,
    is_thin,
    normal_at,
    point_at,
    straight_edges,
    to_frame,
    turned,
)
from .neighbours import Neighbours
from .roots import bracketed_roots


class Network(NamedTuple):
    """Pieces that meet only at their ends, and the edges that each lies on."""

    vertices: np.ndarray
    pieces: Edges
    ends: np.ndarray  # the two vertices of each piece
    middles: np.ndarray  # a point half way along each piece
    piece: np.ndarray  # these three have an entry for each edge that runs along a piece:
    edge: np.ndarray
    direction: np.ndarray  # +1 if the two run the same way, and −1 if not


def node(edges: Edges, snap: float, corners: np.ndarray | None = None) -> Network:
    """The network of these edges, whose hulls may be given. Points nearer to each other than `snap` are one point."""
    index = Neighbours(edges, snap, corners)
    columns = index.edges
    points = [np.array([edges.start_x, edges.start_z, edges.end_x, edges.end_z]).T.reshape(-1, 2)]
    touches, met = [np.zeros((2, 0), int)], 0
    for first, second in index.pairs():
        own, other = np.concatenate([first, second]), np.concatenate([second, first])
        ends = np.concatenate([2 * own, 2 * own + 1])
        touches.append(_lying_on(columns, points[0], ends, np.concatenate([other, other]), snap))
        points.append(_crossings(index, first, second, snap))
        met = _counted(met + touches[-1].shape[1] + len(points[-1]))
    vertices, label = _cluster(np.concatenate(points), snap)
    ends = label[: 2 * len(edges)].reshape(-1, 2)
    touches = [np.array([label[end], edge]) for end, edge in touches]
    # Where two edges cross, any other may pass too.
    crossings = np.flatnonzero(np.bincount(ends.ravel(), minlength=len(vertices)) == 0)
    for crossing, edge in index.around(vertices[crossings]):
        touches.append(_lying_on(columns, vertices, crossings[crossing], edge, snap))
    vertex, edge = np.concatenate(touches, axis=1)
    return _merge(edges, vertices, *_cut(columns, ends, vertices, vertex, edge, snap), snap)


def _counted(meetings: int) -> int:
    if meetings > MAX_MEETINGS:
        raise SceneError(
            f"The scene's edges cross or touch more than {MAX_MEETINGS:,} times, which is the limit. "
            "Use fewer, or let regions lie side by side instead of over each other."
        )
    return meetings


def _crossings(index: Neighbours, first: np.ndarray, second: np.ndarray, snap: float) -> np.ndarray:
    """The points at which these pairs of edges cross."""
    edges, curved = index.edges, index.edges.uu[first] != 0
    flat = ~curved & (edges.uu[second] == 0)
    points = _line_crossings(edges, first[flat], second[flat], snap) if flat.any() else np.zeros((0, 2))
    arc, other = np.where(curved, (first, second), (second, first))[:, ~flat]
    if len(arc) and (may := index.may_cross(arc, other)).any():
        return np.concatenate([points, _arc_crossings(edges[arc[may]], edges[other[may]], snap)])
    return points


def _line_crossings(edges: Columns, first: np.ndarray, second: np.ndarray, snap: float) -> np.ndarray:
    """Where these pairs of lines cross clearly. An end that only touches is a vertex already."""

    def sides(line: Columns, other: Columns) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        start, end = to_frame(line, other.start_x, other.start_z)[1], to_frame(line, other.end_x, other.end_z)[1]
        return start, end, (np.minimum(start, end) < -snap) & (np.maximum(start, end) > snap)

    a, b = edges[first], edges[second]
    start, end, straddles = sides(a, b)
    cross = straddles & sides(b, a)[2]
    if not cross.any():
        return np.zeros((0, 2))
    a, b, share = a[cross], b[cross], start[cross] / (start - end)[cross]
    x, z = b.start_x + share * (b.end_x - b.start_x), b.start_z + share * (b.end_z - b.start_z)
    return np.column_stack([np.where(a.axis_x == 0, a.start_x, x), np.where(a.axis_z == 0, a.start_z, z)])


def _arc_crossings(arcs: Columns, others: Columns, snap: float) -> np.ndarray:
    """Where each arc crosses or touches the other edge: the roots and extremes of that one's implicit function."""

    def along(rows: np.ndarray) -> Any:
        arc, other = arcs[rows], others[rows]
        thin = is_thin(other)

        def gap_and_slope(u: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            place = to_frame(other, *point_at(arc, u))
            value, by_u, by_v = implicit(other, *place)
            if thin.any():
                value, by_u, by_v = (np.where(thin, *pair) for pair in zip(above(other, *place), (value, by_u, by_v)))
            normal_x, normal_z = normal_at(arc, u)
            du, dv = turned(other, normal_z, -normal_x)
            return value / np.maximum(np.hypot(by_u, by_v), 1e-100), by_u * du + by_v * dv

        return gap_and_slope

    pairs = np.arange(len(arcs.low))
    samples = np.linspace(arcs.low, arcs.high, 33)
    gaps, slopes = along(pairs)(samples)
    pairs = pairs[(abs(gaps) > snap).any(axis=0)]  # the rest lie on one conic
    at, row = np.nonzero(np.diff(slopes[:, pairs] > 0, axis=0))
    row, function = pairs[row], along(pairs[row])
    extremes = bracketed_roots(lambda u: function(u)[1], samples[at, row], samples[at + 1, row])
    touching = abs(function(extremes)[0]) <= snap
    # Between neighbouring knots the implicit function is monotonic, so it has one root at most.
    knot_row, knot = np.concatenate([pairs, row, pairs]), np.concatenate([arcs.low[pairs], extremes, arcs.high[pairs]])
    order = np.lexsort((knot, knot_row))
    knot_row, knot = knot_row[order], knot[order]
    gap = along(knot_row)(knot)[0]
    sign = np.sign(gap) * (abs(gap) > snap)
    left = np.flatnonzero((knot_row[1:] == knot_row[:-1]) & (sign[1:] * sign[:-1] < 0))
    function = along(knot_row[left])
    roots = bracketed_roots(lambda u: function(u)[0], knot[left], knot[left + 1])
    row = np.concatenate([knot_row[left], row[touching]])
    if not len(row):
        return np.zeros((0, 2))
    x, z = point_at(arcs[row], np.concatenate([roots, extremes[touching]]))
    return np.column_stack([x, z])[_on(others[row], x, z, 2 * snap)[1]]


def _on(edges: Edges, x: np.ndarray, z: np.ndarray, reach: float) -> tuple[np.ndarray, np.ndarray]:
    """Each point's u on its edge, and whether it lies on the edge between the ends."""
    u, distance = distance_along(edges, x, z)
    return u, (abs(distance) <= reach) & (edges.low < u) & (u < edges.high)


def _lying_on(edges: Columns, points: np.ndarray, point: np.ndarray, edge: np.ndarray, snap: float) -> np.ndarray:
    """Those of these pairs whose point lies on the edge, as two rows."""
    return np.array([point, edge])[:, _on(edges[edge], points[point, 0], points[point, 1], 3 * snap)[1]]


def _cluster(points: np.ndarray, snap: float) -> tuple[np.ndarray, np.ndarray]:
    """The first point of each group of near ones, and every point's group."""
    _, first, same = np.unique(points[:, 0] + 1j * points[:, 1], return_index=True, return_inverse=True)
    label, distinct = same, points[first]
    # Near points are near in any one direction. Most scenes have none, and need no search.
    along = distinct[:, 0] * np.cos(1) + distinct[:, 1] * np.sin(1)
    order = np.argsort(along)
    if len(close := np.flatnonzero(np.diff(along[order]) <= 3 * snap)):
        suspects = order[np.union1d(close, close + 1)]
        pairs = suspects[scipy.spatial.KDTree(distinct[suspects]).query_pairs(2 * snap, output_type="ndarray")]
        graph = scipy.sparse.coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(len(first), len(first)))
        label = scipy.sparse.csgraph.connected_components(graph, directed=False)[1][same]
    return points[np.unique(label, return_index=True)[1]], label


def _cut(
    edges: Columns, ends: np.ndarray, vertices: np.ndarray, vertex: np.ndarray, edge: np.ndarray, snap: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Every stretch of an edge between two vertices: its edge, its vertices, and their u.

    `vertex` and `edge` are the pairs that may touch.
    """
    other = (vertex != ends[edge, 0]) & (vertex != ends[edge, 1])
    if not other.any():
        whole = np.flatnonzero(ends[:, 0] != ends[:, 1])
        return whole, ends[whole], np.array([edges.low, edges.high]).T[whole]
    edge, vertex = np.divmod(np.unique(edge[other] * len(vertices) + vertex[other]), len(vertices))
    u, on = _on(edges[edge], vertices[vertex, 0], vertices[vertex, 1], 3 * snap)
    every = np.arange(len(ends))
    edge, vertex, u = (
        np.concatenate([every, edge[on], every]),
        np.concatenate([ends[:, 0], vertex[on], ends[:, 1]]),
        np.concatenate([edges.low, u[on], edges.high]),
    )
    order = np.lexsort((u, edge))
    edge, vertex, u = edge[order], vertex[order], u[order]
    at = np.flatnonzero((edge[1:] == edge[:-1]) & (vertex[1:] != vertex[:-1]))
    return edge[at], np.column_stack([vertex[at], vertex[at + 1]]), np.column_stack([u[at], u[at + 1]])


def _merge(
    edges: Edges, vertices: np.ndarray, edge: np.ndarray, ends: np.ndarray, span: np.ndarray, snap: float
) -> Network:
    """Stretches are one piece if they have the same ends and the same bulge."""
    pieces = straight_edges(vertices[ends[:, 0]], vertices[ends[:, 1]])
    arcs, bulge = edges.uu[edge].nonzero()[0], np.zeros(len(pieces))
    if len(arcs):
        arc, chord = Columns(edges, edge[arcs]), Columns(pieces, arcs)
        value, by_u, by_v = implicit(arc, *to_frame(arc, chord.origin_x, chord.origin_z))
        du, dv = turned(arc, -chord.axis_z, chord.axis_x)
        slope = by_u * du + by_v * dv
        bulge[arcs] = -2 * value / np.maximum(slope + np.sqrt(abs(slope**2 - 4 * bend(arc, du, dv) * value)), 1e-100)
    middles = np.array([pieces.origin_x - bulge * pieces.axis_z, pieces.origin_z + bulge * pieces.axis_x]).T
    if len(arcs):  # they keep the frames of their edges
        for name in FRAME[:-2]:
            getattr(pieces, name)[arcs] = getattr(arc, name)
        pieces.low[arcs], pieces.high[arcs] = span[arcs].T

    direction = np.where(ends[:, 0] < ends[:, 1], 1, -1)
    pair = ends.min(axis=1) * len(vertices) + ends.max(axis=1)
    order = np.lexsort((bulge * direction, pair))
    new = np.r_[True, (np.diff(pair[order]) != 0) | (np.diff((bulge * direction)[order]) > 4 * snap)][: len(order)]
    kept, piece = order[new], np.cumsum(new) - 1
    relative = direction[order] * direction[kept][piece]
    return Network(vertices, pieces[kept], ends[kept], middles[kept], piece, edge[order], relative)
