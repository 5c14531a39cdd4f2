"""The ground under a path, from a profile of its height."""

from __future__ import annotations

import os

import numpy as np
import shapely
from numpy.typing import ArrayLike

from .._fields import Converted
from .._inputs import Bounds, spellchecked, value_class
from .._specs import NUMBERS, field
from .._table import HEIGHT, RANGE, Block, Quantity, read_table
from .._table.markers import may_be_marker, strays
from ..errors import SceneError, muted, warn
from .shapes import Area, Shape, shape_area

LOWEST_LAND = -450.0  # metres
GROUND = Quantity(
    "height",
    ["terrainheight", "groundheight", "groundelevation", "terrainelevation", "elevation", "elev", "ele"]
    + ["terrain", "ground", *HEIGHT.headings],
    HEIGHT.units,
    "height (m)",
)


@value_class
class Terrain(Shape):
    """All that is under a profile of the ground. Its points are joined straight, and its end heights hold for ever.

    Parameters
    ----------
    ranges
        Rising values of x, in metres.
    heights
        The ground's z at each, in metres. Antennas' heights are in the same z, and not above the ground.

    Examples
    --------
    >>> hill = rt.Region(rt.Terrain([0, 100, 300], [10, 50, 30]), rt.ABSORBER, name="hill")
    >>> print(rt.trace(rt.Scene([hill, rt.Ray((50, 80), -90)])).hits("hill").z.round(6))
    [30.]
    """

    ranges: Converted[ArrayLike, np.ndarray] = field(NUMBERS, unit="m", place="x")
    heights: Converted[ArrayLike, np.ndarray] = field(NUMBERS, unit="m", place="z")

    def __post_init__(self) -> None:
        super().__post_init__()
        x, z = np.asarray(self.ranges), np.asarray(self.heights)
        if x.ndim != 1 or x.shape != z.shape or len(x) < 2:
            raise SceneError(f"Terrain has {x.size} ranges and {z.size} heights. Give two or more of each, in pairs.")
        if len(back := np.flatnonzero(np.diff(x) <= 0)):
            raise SceneError(
                f"Terrain: the range {x[back[0] + 1]:g} repeats or is out of order. Sort the points by range, and give "
                "a cliff's foot and its top slightly different ones."
            )
        if len(x) > 3 and np.ptp(x) < 500 and np.median(abs(np.diff(z) / np.diff(x))) > 3:
            warn(f"Terrain: the ranges span only {np.ptp(x):g} m, so they look like kilometres. Multiply them by km.")

    @classmethod
    @spellchecked
    def from_file(cls, path: str | os.PathLike[str]) -> Terrain:
        r"""The terrain of a table of distance against height.

        Parameters
        ----------
        path
            A table with a unit for both columns in its header, such as `distance (km), elevation (m)`. A row with no
            height, or with a marker such as −32768, is bridged, with a warning.

        Returns
        -------
        A `Terrain`, whose ranges and heights are the file's, in metres.

        Examples
        --------
        >>> from pathlib import Path
        >>> _ = Path("hills.csv").write_text("distance (km),elevation (ft)\n0,100\n2.5,1000\n")
        >>> print(rt.Terrain.from_file("hills.csv"))
        Terrain(ranges=[0.0, 2500.0], heights=[30.48, 304.8])
        """
        blocks = read_table(path, [[RANGE], [GROUND]])
        x, z = (np.concatenate([block.columns[column.name] for block in blocks]) for column in (RANGE, GROUND))
        rows = Block(path, {}, np.concatenate([block.lines for block in blocks]))
        voids = np.isin(z, np.outer([-32768, -32767], list(set(GROUND.units.values()))))
        voids |= (marked := may_be_marker(z, GROUND)) & ((z < -500) | (z > 9000))
        z[voids] = np.nan
        z[strays(z, marked, 1.5)] = np.nan
        rows.refuse((z < -11e3) | (z > 9e3), "no ground is at this height. Correct it, or the unit in the header.")
        known = np.isfinite(x + z)
        if (gaps := np.isfinite(x) & ~known).any():
            warn(
                f"{path}, line {rows.lines[gaps][0]}: the height is missing, in {gaps.sum()} of {len(x)} rows. The "
                "ground is taken as straight across each gap. Fill them in, if a hill may be there."
            )
        x, z, rows = x[known], z[known], rows[known]
        if len(x) > 1 and (np.diff(x) <= 0).all():
            x, z, rows = x[::-1], z[::-1], rows[np.arange(len(x))[::-1]]
        if (sunk := z < LOWEST_LAND).any():
            warn(
                f"{path}, line {rows.lines[sunk][0]}: no dry land is so low, so these look like depths of the sea. "
                "Radio meets its surface: set them to 0."
            )
        again = (np.diff(x, prepend=np.nan) == 0) & (np.diff(z, prepend=np.nan) == 0)
        rows.refuse(
            (np.diff(x, prepend=-np.inf) <= 0) & ~again, "the distance repeats or is out of order. Sort the rows."
        )
        if (~again).sum() < 2:
            raise SceneError(f"{path}: a terrain needs two or more rows with a distance and a height. Add them.")
        with muted():  # the file states its units
            return cls(x[~again], z[~again])

    def _extent(self) -> np.ndarray:
        return np.array([-np.inf, -np.inf, np.inf, self.heights.max()])

    def _landmarks(self) -> np.ndarray:
        return np.array([self.ranges[0], self.heights.min(), self.ranges[-1], self.heights.max()])

    def _area(self, window: Bounds) -> Area:
        left, bottom, right, top = window
        x = np.r_[left, self.ranges[(self.ranges > left) & (self.ranges < right)], right]
        z = np.interp(x, self.ranges, self.heights)
        floor = bottom if bottom < z.min() else z.min() - (top - bottom)
        return shape_area(shapely.polygons(np.c_[np.r_[x, right, left], np.r_[z, floor, floor]]), window)
