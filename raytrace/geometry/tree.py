"""Trees of bounding boxes, so that a ray tests few of a scene's pieces."""

import numpy as np

from .._kernel import Int32, record, records

LEAF_SIZE = 4
MAX_DEPTH = 64


@record
class Node:
    """A box that holds `count` entries from `first` on or, if `count` is −1, the nodes `first` and `first` + 1."""

    xmin: float
    zmin: float
    xmax: float
    zmax: float
    first: Int32
    count: Int32
    parent: Int32  # −1 for a root
    sibling: Int32


def build_trees(boxes: np.ndarray, group: np.ndarray, groups: int) -> tuple[np.ndarray, np.ndarray]:
    """A tree for each group of boxes, whose root is the node of the group's number, and the entries' order.

    Each node is halved at the median of its longer side. One level of all the trees is built at a time.
    """
    order = np.argsort(group, kind="stable")
    count = np.bincount(group, minlength=groups)
    first = np.cumsum(count) - count
    centres = boxes[:, :2] + boxes[:, 2:]
    levels: list[np.ndarray] = []
    made = 0
    while len(first):
        nodes = records(Node, len(first), first=first, count=count)
        made += len(nodes)
        levels.append(nodes)
        split = count > LEAF_SIZE
        nodes["first"][split], nodes["count"][split] = made + 2 * np.arange(split.sum()), -1
        first, count = first[split], count[split]
        if len(first):
            starts = np.cumsum(count) - count
            node = np.repeat(np.arange(len(first)), count)
            place = np.arange(len(node)) + (first - starts)[node]
            points = centres[order[place]]
            low = np.minimum.reduceat(points, starts)
            size = np.maximum.reduceat(points, starts) - low
            axis, rows = size.argmax(axis=1), np.arange(len(first))
            along = (points[np.arange(len(node)), axis[node]] - low[rows, axis][node]) / (
                2 * size[rows, axis] + 1e-300
            )[node]
            order[place] = order[place[np.argsort(node + along)]]
        half = count // 2
        first, count = np.c_[first, first + half].ravel(), np.c_[half, count - half].ravel()
    nodes = np.concatenate(levels)
    parents = np.flatnonzero(nodes["count"] < 0)
    child, nodes["parent"] = nodes["first"][parents], -1
    nodes["parent"][child] = nodes["parent"][child + 1] = parents
    nodes["sibling"][child], nodes["sibling"][child + 1] = child + 1, child
    _fit(nodes, boxes[order], [len(level) for level in levels])
    return nodes, order


def leaves_of(nodes: np.ndarray, order: np.ndarray) -> np.ndarray:
    """The leaf that holds each of the boxes that `build_trees` was given."""
    leaves, found = _leaves(nodes), np.empty(len(order), int)
    found[order] = np.repeat(leaves, nodes["count"][leaves])
    return found


def _leaves(nodes: np.ndarray) -> np.ndarray:
    leaves = np.flatnonzero(nodes["count"] > 0)
    return leaves[np.argsort(nodes["first"][leaves])]


def _fit(nodes: np.ndarray, boxes: np.ndarray, sizes: list[int]) -> None:
    """Give each node the box of what it holds, from the leaves up."""
    signs = np.array([1, 1, -1, -1])  # with these, a union is a minimum
    fitted = np.full((len(nodes), 4), 1e300)
    leaves = _leaves(nodes)
    if len(leaves):
        fitted[leaves] = np.minimum.reduceat(boxes * signs, nodes["first"][leaves])
    for end, size in zip(np.cumsum(sizes)[::-1], sizes[::-1]):
        parents = end - size + np.flatnonzero(nodes["count"][end - size : end] < 0)
        child = nodes["first"][parents]
        fitted[parents] = np.minimum(fitted[child], fitted[child + 1])
    nodes["xmin"], nodes["zmin"], nodes["xmax"], nodes["zmax"] = (fitted * signs).T
