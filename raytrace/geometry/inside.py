"""Whether points are inside an outline of lines and arcs."""

import numpy as np

from .edges import Columns, Edges, boxes_of, height_at, hulls, to_frame

BATCH = 1 << 18  # pairs of an edge and a point at a time, which bounds the memory


def encloses(edges: Edges, x: np.ndarray, z: np.ndarray) -> np.ndarray:
    """By the even-odd rule on the polygon of the chords, and then on the bulge between each arc and its chord."""
    order, boxes = np.argsort(z), boxes_of(hulls(edges))
    first, last = np.searchsorted(z[order], boxes[:, 1]), np.searchsorted(z[order], boxes[:, 3], "right")
    ends, crossings = np.cumsum(last - first), np.zeros(len(x), int)
    for start in range(0, ends[-1] if len(ends) else 0, BATCH):
        pair = np.arange(start, min(start + BATCH, ends[-1]))
        edge = np.searchsorted(ends, pair, "right")
        point = order[last[edge] - (ends[edge] - pair)]
        crossings += np.bincount(point[_is_odd(Columns(edges, edge), x[point], z[point])], minlength=len(x))
    return crossings % 2 == 1


def _is_odd(edges: Columns, x: np.ndarray, z: np.ndarray) -> np.ndarray:
    """Whether a line from each point toward +x crosses its edge once.

    Both tests take one view of which side of the chord a point is on, so a point on the chord is counted rightly.
    """
    u, v = to_frame(edges, x, z)
    start_above, end_above = edges.start_z > z, edges.end_z > z
    level = start_above != end_above
    on_left = np.where(level, v > 0, end_above != (edges.axis_x > 0))
    alongside = (edges.uu != 0) & (edges.low < u) & (u < edges.high)
    height = height_at(edges, u * alongside)
    in_bulge = alongside & (on_left == (height > 0)) & (abs(v) < abs(height))
    return (level & (on_left == end_above)) != in_bulge
