"""Lines of equal optical path."""

from typing import NamedTuple

import numpy as np

from ..engine import of_light, stored
from .ray_tree import Tree


class Wavefronts(NamedTuple):
    """Short pieces, each between two neighbouring rays of one source."""

    x: np.ndarray  # N×2
    z: np.ndarray
    share: np.ndarray  # of the launched power


def wavefronts(tree: Tree, spacing: float) -> Wavefronts:
    """Where the optical path of the rays, without their ghosts, is a multiple of `spacing`."""
    points, segment = tree.paths.points, tree.segment
    rows = np.flatnonzero((segment[1:] == segment[:-1]) & tree.bright[segment[:-1]])
    path = points.optical_path / spacing
    low, high = np.sort(np.ceil(np.c_[path[rows], path[rows + 1]]).astype(int), axis=1).T
    counts = np.minimum(high - low, 300)
    row = np.repeat(rows, counts)
    level = np.repeat(low - (np.cumsum(counts) - counts), counts) + np.arange(len(row))
    t = (level - path[row]) / (path[row + 1] - path[row])
    power = np.log(np.maximum(stored(points, "te") + stored(points, "tm"), 1e-300))
    x, z, power = (column[row] + t * (column[row + 1] - column[row]) for column in (points.x, points.z, power))
    keys = np.c_[points.ray, stored(points, "branch"), of_light(points, "source")][row]
    order = np.lexsort((*keys.T, level))
    joined = (np.diff(keys[order], axis=0) == (1, 0, 0)).all(axis=1) & (np.diff(level[order]) == 0)
    pairs = np.c_[order[:-1], order[1:]][joined]
    return Wavefronts(x[pairs], z[pairs], np.exp(power[pairs[:, 0]]))
