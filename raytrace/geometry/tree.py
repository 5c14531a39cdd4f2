"""Trees of bounding boxes, so that a ray tests few of a scene's pieces."""

import collections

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
    boxes, numbers = (
        np.concatenate([boxes[order], np.zeros((1, 4))]),
        np.r_[pieces[order], 0],
    )  # the last is for empty trees
    levels, growing = [records(Node, groups)], np.arange(groups)
    while len(growing):
        parents = np.maximum(-(-count // LANES), 1)
        tree = np.repeat(np.arange(len(parents)), parents)
        rank = np.arange(len(tree)) - (np.cumsum(parents) - parents)[tree]
        first, held = (np.cumsum(count) - count)[tree] + LANES * rank, np.minimum(count[tree] - LANES * rank, LANES)
        children = first + np.minimum(np.arange(LANES)[:, None], held - 1)  # spare lanes repeat the last child
        nodes = records(Node, len(tree), children=numbers[children].T, count=held, leaf=len(levels) == 1)
        boxes, root = boxes[children], parents[tree] == 1
        nodes["xmin"], nodes["zmin"], nodes["xmax"], nodes["zmax"] = boxes.T
        boxes = np.column_stack([boxes.min(axis=0)[:, :2], boxes.max(axis=0)[:, 2:]])[~root]
        numbers = sum(map(len, levels)) + np.arange(len(boxes))
        levels[0][growing[parents == 1]] = nodes[root]
        levels.append(nodes[~root])
        growing, count = growing[parents > 1], parents[parents > 1]
    return np.concatenate(levels, dtype=levels[0].dtype)


def _neighbours_together(points: np.ndarray, order: np.ndarray, count: np.ndarray) -> np.ndarray:
    """Part each run of `count` points across its longer side, with a power of two in front, and so on with the parts.

    The runs of one length are parted all at once.
    """
    first, (x, z) = np.cumsum(count) - count, np.ascontiguousarray(points.T)
    runs = collections.defaultdict(list, {length: [first[count == length]] for length in np.unique(count).tolist()})
    while (length := max(runs)) > LANES:
        first, cut = np.concatenate(runs.pop(length)), 2 ** ((length - 1).bit_length() - 1)
        places = first[:, None] + np.arange(length)
        members = order[places]
        across, up = x[members], z[members]
        along = np.where(np.ptp(across, axis=1, keepdims=True) >= np.ptp(up, axis=1, keepdims=True), across, up)
        order[places] = np.take_along_axis(members, np.argpartition(along, cut, axis=1), axis=1)
        runs[cut].append(first)
        runs[length - cut].append(first + cut)
    return order
