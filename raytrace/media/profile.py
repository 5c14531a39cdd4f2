"""An index tabulated against height."""

from __future__ import annotations

from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from .._fields import Converted
from .._inputs import Bounds, frozen, numbers, value_class
from .._kernel import Table, inline_kernel, kernel, safe_exp
from .._specs import NUMBERS, POSITIVE, Kind, Spec, field
from ..errors import SceneError
from .base import GradedMedium, IndexModel, Sample


@inline_kernel
def cubic(p: Table[float], row: int, z: float) -> tuple[float, float]:
    """The value and slope of the cubic stored at p[row] as (z0, c0, c1, c2, c3)."""
    d = z - p[row]
    c1, c2, c3 = p[row + 2], p[row + 3], p[row + 4]
    return p[row + 1] + d * (c1 + d * (c2 + d * c3)), c1 + d * (2.0 * c2 + 3.0 * d * c3)


@inline_kernel
def layer_index(p: Table[float], row: int, z: float) -> tuple[float, float]:
    """n and its slope. It is a cubic plus an exponential: (z0, c0, c1, c2, c3, amplitude, 1/scale height)."""
    n, slope = cubic(p, row, z)
    amplitude, rate = p[row + 5], p[row + 6]
    if amplitude:
        tail = amplitude * safe_exp((p[row] - z) * rate)
        n, slope = n + tail, slope - rate * tail
    return n, slope


@kernel
def profile_index(p: Table[float], layer: int, x: float, z: float, frequency: float) -> Sample:
    n, slope = layer_index(p, 7 * layer, z)
    return Sample(n * n, 0.0, 2.0 * n * slope, 0.0, n * n)


def moved(rows: np.ndarray, origins: np.ndarray) -> np.ndarray:
    """The coefficients of the same cubics about new origins."""
    z0, c0, c1, c2, c3 = rows.T
    d = origins - z0
    return np.c_[c0 + d * (c1 + d * (c2 + d * c3)), c1 + d * (2 * c2 + 3 * d * c3), c2 + 3 * d * c3, c3]


def cubics(heights: np.ndarray, values: np.ndarray, interpolation: str) -> np.ndarray:
    """Rows of (z0, c0, c1, c2, c3): one below the table and one above, which hold its ends, and those between."""
    rows = np.zeros((len(heights) + 1, 5))
    rows[:, 0], rows[:, 1] = np.r_[heights[0], heights], np.r_[values[0], values]
    if interpolation == "linear":
        rows[1:-1, 2] = np.diff(values) / np.diff(heights)
    else:
        with np.errstate(all="ignore"):
            rows[1:-1, 1:] = scipy.interpolate.PchipInterpolator(heights, values).c[::-1].T
    return rows


def merged(breaks: np.ndarray, rows: np.ndarray, uniform: Any) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The same layers, with neighbouring uniform ones of one value made into one."""
    kept = np.r_[True, ~(uniform[1:] & uniform[:-1] & (np.diff(rows[:, 1]) == 0))]
    return breaks[kept[1:]], rows[kept], uniform[kept]


def with_tail(rows: np.ndarray, amplitude: float = 0.0, rate: float = 0.0) -> np.ndarray:
    """The rows of `layer_index` for these cubics in n, with an exponential added to the top one."""
    table = np.c_[rows, np.zeros((len(rows), 2))]
    table[-1, 5:] = amplitude, rate
    return table


def layered_model(breaks: np.ndarray, table: np.ndarray) -> IndexModel:
    breaks, table, uniform = merged(breaks, table, ~table[:, 2:6].any(axis=1))
    return IndexModel(profile_index, table.ravel(), breaks, uniform, tabulated=~uniform & (table[:, 5] == 0))


def rising(heights: Any, values: np.ndarray, what: str) -> tuple[np.ndarray, np.ndarray]:
    """A table's two columns, read-only and in rising order."""
    z = numbers(heights, f"{what}: heights")
    if z.ndim != 1 or z.shape != values.shape or len(z) < 2:
        raise SceneError(f"{what} has {z.size} heights and {values.size} values. Give two or more of each, in pairs.")
    if z[0] > z[-1]:
        z, values = z[::-1].copy(), values[::-1].copy()
    stuck = np.flatnonzero(np.diff(z) <= 1e-30)
    if len(stuck):
        raise SceneError(
            f"{what}: the height {z[stuck[0] + 1]:g} repeats or is out of order. Sort the heights, and give each "
            "once; a jump in the index is a Region's boundary."
        )
    return frozen(z), frozen(values)


@value_class
class Profile(GradedMedium):
    """An index tabulated against height, and held at its end values beyond the table.

    Parameters
    ----------
    heights
        In metres, in order.
    n
        The index at each.
    interpolation
        "pchip", which is smooth and never overshoots, or "linear".

    Examples
    --------
    >>> print(rt.Profile([0, 10], [1.5, 1.0], "linear").index(z=[5, 20]).real)
    [1.25 1.  ]
    """

    heights: Converted[ArrayLike, np.ndarray] = field(NUMBERS, unit="m")
    n: Converted[ArrayLike, np.ndarray] = field(POSITIVE, kind=Kind.NUMBERS)
    interpolation: str = field(Spec(Kind.CHOICE, choices=("pchip", "linear")), default="pchip")

    def __post_init__(self) -> None:
        super().__post_init__()
        heights, n = rising(self.heights, np.asarray(self.n), "Profile")
        self._set(heights=heights, n=n)

    def _heights(self) -> tuple[float, float]:
        return self.heights[0], self.heights[-1]

    def _index_model(self, extent: Bounds, curvature: float) -> IndexModel:
        return layered_model(self.heights, with_tail(cubics(self.heights, self.n, self.interpolation)))
