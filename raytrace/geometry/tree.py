"""Trees of bounding boxes, so that a ray tests few of a scene's pieces."""

import numpy as np

from .._kernel import LANES, Int32, Lanes, Links, record, records

MOST_PENDING = 16 * LANES  # nodes that a search has yet to look at; a level adds fewer than LANES


@record
class Node:
    """The boxes of `count` children, which are pieces in a leaf, and otherwise nodes."""

    xmin: Lanes
    zmin: Lanes
    xmax: Lanes
    zmax: Lanes
    children: Links
    count: Int32
    leaf: bool


def build_trees(boxes: np.ndarray, pieces: np.ndarray, group: np.ndarray, groups: int) -> np.ndarray:
    """A tree for each group of pieces, which have these boxes. Its root is the node of the group's number.

    One level of all the trees is built at a time, from the leaves up.
    """
    count = np.bincount(group, minlength=groups)
    order = _neighbours_together(boxes[:, :2] + boxes[:, 2:], np.argsort(group, kind="stable"), count)
    boxes, numbers = np.r_[boxes[order], np.zeros((1, 4))], np.r_[pieces[order], 0]  # the last is for empty trees
    levels, growing = [records(Node, groups)], np.arange(groups)
    while len(growing):
        parents = np.maximum(-(-count // LANES), 1)
        tree, rank = _runs(parents)
        first, held = (np.cumsum(count) - count)[tree] + LANES * rank, np.minimum(count[tree] - LANES * rank, LANES)
        children = first + np.minimum(np.arange(LANES)[:, None], held - 1)  # spare lanes repeat the last child
        nodes = records(Node, len(tree), children=numbers[children].T, count=held, leaf=len(levels) == 1)
        boxes, root = boxes[children], parents[tree] == 1
        nodes["xmin"], nodes["zmin"], nodes["xmax"], nodes["zmax"] = boxes.T
        boxes = np.c_[boxes.min(axis=0)[:, :2], boxes.max(axis=0)[:, 2:]][~root]
        numbers = sum(map(len, levels)) + np.arange(len(boxes))
        levels[0][growing[parents == 1]] = nodes[root]
        levels.append(nodes[~root])
        growing, count = growing[parents > 1], parents[parents > 1]
    return np.concatenate(levels, dtype=levels[0].dtype)


def _runs(lengths: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each item in runs of these lengths: its run, and its place in that."""
    run = np.repeat(np.arange(len(lengths)), lengths)
    return run, np.arange(len(run)) - (np.cumsum(lengths) - lengths)[run]


def _neighbours_together(points: np.ndarray, order: np.ndarray, count: np.ndarray) -> np.ndarray:
    """Sort each run of `count` points along its longer side, cut it after a power of two, and so on with the parts."""
    first, (x, z) = np.cumsum(count) - count, np.ascontiguousarray(points.T)
    while (long := count > LANES).any():
        first, count = first[long], count[long]
        run, rank = _runs(count)
        place, starts = first[run] + rank, np.cumsum(count) - count
        members = order[place]
        across, up = (v - np.minimum.reduceat(v, starts)[run] for v in (x[members], z[members]))
        width, height = np.maximum.reduceat(across, starts), np.maximum.reduceat(up, starts)
        along = np.where((width >= height)[run], across, up) / (2 * np.maximum(width, height) + 1e-300)[run]
        order[place] = members[np.argsort(run + along)]
        cut = 1 << np.log2(count - 1).astype(int)
        first, count = np.c_[first, first + cut].ravel(), np.c_[cut, count - cut].ravel()
    return order
