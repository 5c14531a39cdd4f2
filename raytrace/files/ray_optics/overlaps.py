"""Which shapes lie over each other somewhere, found from the two sides of every piece of their outlines."""

import functools
import operator
from typing import Any

import numpy as np
import shapely

from ..._inputs import Bounds
from ...errors import SceneError
from ...geometry.boundary_map import Tolerance, window_around
from ...geometry.edges import extent_of, joined
from ...geometry.labels import insides
from ...geometry.noding import node
from ...geometry.overlap import Overlap
from ...geometry.shapes import Area, shape_area

HALF_PLANE = 1e3  # metres: the size of the polygon that stands for one
MOST_OVERLAPS = 2000

Group = tuple[int, ...]  # the numbers of all the shapes that hold some place


def is_half_plane(shape: Any) -> bool:
    return isinstance(shape, np.ndarray)


def _groups(shapes: dict[int, Any], bounds: Bounds) -> set[Group]:
    """Those in and around the bounds."""
    window = window_around(bounds)
    areas = {number: area for number, shape in shapes.items() if len((area := shape_area(shape, window)).edges)}
    boxes = shapely.box(*np.reshape([extent_of(area.edges) for area in areas.values()], (-1, 4)).T)
    neighbours = np.bincount(shapely.STRtree(boxes).query(boxes)[0], minlength=len(areas)) - 1
    # With the largest first, a shape that is inside others finds them all in one group, and not in one for each.
    order = np.argsort(-shapely.area(boxes))
    numbers = np.array(list(areas), int)[order[neighbours[order] > 0]]
    crowded = {number: areas[number] for number in numbers.tolist()}
    alone: set[Group] = {(number,) for number in areas if number not in crowded}
    snap = Tolerance.of(max(bounds[2] - bounds[0], bounds[3] - bounds[1]), max(map(abs, window))).snap
    return alone | _beside_pieces(crowded, snap) if crowded else alone


def _beside_pieces(areas: dict[int, Area], snap: float) -> set[Group]:
    network = node(joined([area.edges for area in areas.values()]), snap)
    by_edge = np.argsort(network.edge, kind="stable")
    starts = np.searchsorted(network.edge[by_edge], np.cumsum([0, *(len(area.edges) for area in areas.values())]))
    middles = shapely.STRtree(shapely.points(network.middles))
    # Every side of a piece starts in the empty group, and each shape that holds it moves it on to a larger one.
    group, groups = np.zeros((len(network.pieces), 2), int), list[Group]([()])
    for (number, area), first, last in zip(areas.items(), starts, starts[1:]):
        near = middles.query(shapely.box(*extent_of(area.edges)))
        piece, inside = insides(network, area, by_edge[first:last], near, snap)
        held = piece[np.nonzero(inside)[0]], np.nonzero(inside)[1]
        before, which = np.unique(group[held], return_inverse=True)
        _check_count(len(before), len(areas))
        group[held] = len(groups) + which
        groups += [(*groups[index], number) for index in before]
    return {tuple(sorted(groups[index])) for index in np.unique(group) if index}


def _check_count(groups: int, shapes: int) -> None:
    if groups > shapes + MOST_OVERLAPS:
        raise SceneError(f"its glasses overlap in more ways than the limit of {MOST_OVERLAPS:,}. Separate some.")


def _fewest(group: Group, covers: list[int]) -> list[int]:
    """A few of a group's shapes whose common part is that of them all. `covers` marks each shape's groups, as bits."""
    target = functools.reduce(operator.and_, (covers[number] for number in group))
    chosen, common = list[int](), functools.reduce(operator.or_, (covers[number] for number in group))
    while common != target or not chosen:
        chosen.append(min(((common & covers[number]).bit_count(), number) for number in group)[1])
        common &= covers[chosen[-1]]
    return sorted(chosen)


def layers(shapes: list[Any], bounds: Bounds) -> list[tuple[Group, Any]]:
    """Each group and its shapes' common part, in an order that leaves every place to its own group, which is the last.

    The bounds hold all the shapes but the half planes.
    """
    found = _groups(dict(enumerate(shapes)), bounds)
    if len(planes := {number: shape for number, shape in enumerate(shapes) if is_half_plane(shape)}) > 1:
        # Their edges may cross far outside the bounds, which a user is free to widen.
        x, z, reach = bounds[0], bounds[1], HALF_PLANE / 10
        found |= _groups(planes, (x - reach, z - reach, x + reach, z + reach))
    _check_count(len(found), len(shapes))
    groups, covers = sorted(found, key=lambda group: (len(group), group)), [0] * len(shapes)
    for bit, group in enumerate(groups):
        for number in group:
            covers[number] |= 1 << bit
    parts = ([shapes[number] for number in _fewest(group, covers)] for group in groups)
    return [(group, Overlap(part) if part[1:] else part[0]) for group, part in zip(groups, parts)]
