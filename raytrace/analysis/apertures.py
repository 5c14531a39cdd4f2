"""Rays through every gap and onto every face that lies between two neighbouring rays of a fan.

A small mirror, or the hole in a stop, can lie wholly between two rays, and then no ray shows that it is there. But
it has two ends. So wherever two ends lie between neighbouring rays of one branch, another ray is sent between them.
"""

from collections.abc import Callable

import numpy as np

from ..engine import Paths, World, stored

MOST_ENDS, MOST_ADDED, MOST_SEGMENTS, ROUNDS = 400, 1500, 4000, 6
FAINT, DEEP = 1e-3, 12  # a branch with less of the launched power, or more faces behind it, is not looked along
NARROWEST = 1e-6  # degrees
CURVED_PIECES = 24


def face_ends(world: World) -> np.ndarray:
    """The ends of each face, and a third point of one that has several pieces, as x + jz."""
    pieces, (xmin, zmin, xmax, zmax) = world.map.pieces, world.limits.near
    pieces = pieces[np.argsort(pieces["face"], kind="stable")]
    first = np.unique(pieces["face"], return_index=True)[1]
    last = np.r_[first[1:], len(pieces)][: len(first)] - 1
    picked = pieces[np.unique(np.r_[first, (first + last) // 2, last])]
    groups = []
    for part in (picked[picked["surfaces"] > 0], picked[picked["surfaces"] == 0]):
        at = np.unique(np.r_[part["start_x"] + 1j * part["start_z"], part["end_x"] + 1j * part["end_z"]])
        at = at[(at.real >= xmin) & (at.real <= xmax) & (at.imag >= zmin) & (at.imag <= zmax)]
        groups.append(at[:: 2 * len(at) // MOST_ENDS + 1])
    return np.unique(np.concatenate(groups))


def _offsets(lines: np.ndarray, ends: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each path and end: how far to the path's left it is, and how far from the path; inf if it is behind."""
    aside, apart = np.zeros((len(lines), len(ends))), np.full((len(lines), len(ends)), np.inf)
    for number, (start, step) in enumerate(zip(lines.T[:-1, :, None], np.diff(lines).T[:, :, None])):
        length = abs(step)
        offset = (ends - start) * step.conjugate() / np.maximum(length, 1e-300)
        distance = abs(offset - offset.real.clip(0, length))
        nearer = (distance < apart) & (length > 0) & ((offset.real > 0) | (number > 0))
        aside, apart = np.where(nearer, offset.imag, aside), np.where(nearer, distance, apart)
    return aside, apart


def _between(paths: Paths, angles: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """The launch angles that should part the ends which no ray has parted yet."""
    first, last = paths.points[paths.starts], paths.points[paths.ends]
    share, branch = stored(first, "te") + stored(first, "tm"), stored(last, "branch")
    rows = np.flatnonzero((share > FAINT) & (first.reflections + first.transmissions <= DEEP))
    rows = rows[np.argsort(-share[rows], kind="stable")[:MOST_SEGMENTS]]
    rows = rows[np.lexsort((first.ray[rows], branch[rows]))]
    spans = (paths.ends - paths.starts)[rows]
    shares = np.linspace(0, 1, min(spans.max(initial=1), CURVED_PIECES) + 1)
    lines = (paths.points.x + 1j * paths.points.z)[paths.starts[rows, None] + (spans[:, None] * shares).astype(int)]
    (aside, apart), ray = _offsets(lines, ends), first.ray[rows]
    pairs = np.flatnonzero((np.diff(branch[rows]) == 0) & (np.diff(ray) == 1))
    width = abs(lines[pairs] - lines[pairs + 1]).max(axis=1, initial=0)[:, None]
    a, b = aside[pairs], aside[pairs + 1]
    inside = (a * b <= 0) & (a != b) & (np.minimum(apart[pairs], apart[pairs + 1]) <= 2 * width)
    pair, end = np.nonzero(inside & np.isfinite(apart[pairs] + apart[pairs + 1]))
    low, high = angles[ray[pairs[pair]]], angles[ray[pairs[pair]] + 1]
    toward = low + (high - low) * a[pair, end] / (a[pair, end] - b[pair, end])
    order = np.lexsort((toward, pair))
    toward, pair = toward[order], pair[order]
    return ((toward[1:] + toward[:-1]) / 2)[(np.diff(pair) == 0) & (np.diff(toward) > NARROWEST)]


def through_apertures(world: World, angles: np.ndarray, trace: Callable[[np.ndarray], Paths]) -> np.ndarray:
    """These rising launch angles, and more, so that some ray meets each face and passes each gap."""
    ends, most = face_ends(world), len(angles) + MOST_ADDED
    for _ in range(ROUNDS * (len(ends) > 1)):
        more = np.setdiff1d(_between(trace(angles), angles, ends), angles)
        if not len(more) or len(angles) >= most:
            break
        angles = np.union1d(angles, more[:: len(more) // (most - len(angles)) + 1])
    return angles
