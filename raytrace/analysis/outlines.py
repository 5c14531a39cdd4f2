"""The boundaries that a wave in some regions can meet, as short straight lines."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from .._constants import C
from ..engine import Role, World
from ..geometry.edges import polylines

CHORDS = 64  # for each arc


class Outlines:
    """`lines` are pairs of points, each on the row `piece` of `pieces`. Those that are `covered` bear a surface."""

    def __init__(self, world: World, regions: ArrayLike, frequency: float) -> None:
        pieces, elements = world.map.pieces, world.elements
        first, last, wavelength = elements["band_from"], elements["band_to"], C / frequency
        between = (np.minimum(first, last) <= wavelength) & (wavelength <= np.maximum(first, last))
        acts = (elements["role"] != Role.WATCHES) & (between == (first <= last))
        count = np.r_[0, np.cumsum(acts[world.map.surfaces])]
        covered = count[pieces["first_surface"] + pieces["surfaces"]] > count[pieces["first_surface"]]
        near = np.isin(pieces["left"], regions) | np.isin(pieces["right"], regions)
        kept = near & (covered | (pieces["left"] != pieces["right"]))
        self.pieces, self.covered = pieces[kept].view(np.recarray), covered[kept]
        lines, piece = [], []
        for rows, chords in ((np.flatnonzero(self.pieces.uu == 0), 1), (np.flatnonzero(self.pieces.uu), CHORDS)):
            points = polylines(self.pieces[rows], chords + 1)
            lines.append(np.stack([points[:, :-1], points[:, 1:]], axis=2).reshape(-1, 2, 2))
            piece.append(np.repeat(rows, chords))
        self.lines, self.piece = np.concatenate(lines), np.concatenate(piece)

    def layers(self, region: int, x: float, low: float, high: float) -> Iterator[tuple[float, float]]:
        """The spans of height between `low` and `high` that a region fills at this x."""
        (x0, z0), (x1, z1) = self.lines.transpose(1, 2, 0)
        cut = np.flatnonzero((x0 <= x) != (x1 <= x))
        z = z0[cut] + (z1 - z0)[cut] * (x - x0[cut]) / (x1 - x0)[cut]
        order, pieces = np.argsort(z), self.pieces[self.piece[cut]]
        above, below = np.where((x1 > x0)[cut], [pieces.left, pieces.right], [pieces.right, pieces.left])[:, order]
        edges = np.clip(np.r_[low, z[order], high], low, high)
        for filling, floor, ceiling in zip(np.r_[below[:1], above] if len(cut) else [region], edges, edges[1:]):
            if filling == region and ceiling > floor:
                yield floor, ceiling
