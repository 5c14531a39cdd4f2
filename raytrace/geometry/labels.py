"""Which region lies on each side of each piece."""

from collections.abc import Sequence

import numpy as np

from .edges import Columns, normal_at, to_frame
from .noding import Network
from .shapes import Area


def insides(
    network: Network, area: Area, own: np.ndarray, others: np.ndarray, snap: float
) -> tuple[np.ndarray, np.ndarray]:
    """Pieces, and whether the area holds the left and the right of each.

    `own` are the network's entries for the area's edges, and `others` are further pieces to try.
    """
    piece, entry = np.unique(network.piece[own], return_inverse=True)
    winding = np.bincount(entry, network.direction[own], len(piece)) * area.oriented
    if len(piece):
        others = others[piece.take(np.searchsorted(piece, others), mode="clip") != others]
    inside = np.zeros((len(piece) + len(others), 2), bool)
    inside[: len(piece), 0], inside[: len(piece), 1] = winding > 0, winding < 0
    # A piece that the outline follows twice is a crack or a sliver, and only a look beside it can tell which.
    unsure, points = (winding == 0).nonzero()[0], network.middles[others]
    if len(unsure):
        edges, middles = Columns(network.pieces, piece[unsure]), network.middles[piece[unsure]]
        normal = np.array(normal_at(edges, to_frame(edges, *middles.T)[0]))
        step = (6 * snap * normal / np.hypot(*normal)).T
        points = np.concatenate([points, middles + step, middles - step])
    if len(points):
        within = area.contains(*points.T)
        inside[len(piece) :], inside[unsure] = within[: len(others), None], within[len(others) :].reshape(2, -1).T
    return np.concatenate([piece, others]), inside


def label(
    network: Network, owner: np.ndarray, areas: Sequence[Area], extents: np.ndarray, snap: float
) -> tuple[np.ndarray, np.ndarray, list[int]]:
    """The region on each side of each piece, whether the piece is on its outline, and the regions with no inside.

    The last region is laid first, so that a piece that it covers is never tried against those under it.
    """
    count = len(network.pieces)
    sides, own, is_open = np.zeros((count, 2), int), np.zeros((count, 2), bool), np.ones(count, bool)
    by_owner = np.argsort(owner[network.edge], kind="stable")
    starts = np.searchsorted(owner[network.edge][by_owner], np.arange(len(areas) + 1)).tolist()
    # The pieces in order of x and of z. Each region looks along whichever its extent holds fewer of.
    orders = np.argsort(network.middles.T, axis=1)
    along = [network.middles[orders[axis], axis] for axis in (0, 1)]
    across = [network.middles[orders[axis], 1 - axis] for axis in (0, 1)]
    first = np.array([np.searchsorted(along[axis], extents[:, axis]) for axis in (0, 1)])
    last = np.array([np.searchsorted(along[axis], extents[:, axis + 2], "right") for axis in (0, 1)])
    axes, vanished = (last - first).argmin(axis=0).tolist(), []
    for index in (index for index in reversed(range(len(areas))) if len(areas[index].edges)):
        axis = axes[index]
        span = slice(first[axis, index], last[axis, index])
        near = orders[axis, span]
        place, (low, high) = across[axis][span], extents[index, 1 - axis :: 2]
        near = near[(place >= low) & (place <= high) & is_open[near]]
        piece, inside = insides(network, areas[index], by_owner[starts[index] : starts[index + 1]], near, snap)
        outline = inside[:, 0] != inside[:, 1]
        row, side = (inside & (sides[piece] == 0)).nonzero()
        sides[piece[row], side], own[piece[row], side] = index + 1, outline[row]
        is_open[piece] = ~sides[piece].all(axis=1)
        if not outline.any():
            vanished.append(index + 1)
    return sides, own, vanished[::-1]
