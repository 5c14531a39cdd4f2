"""An index tabulated against height."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from .._inputs import Bounds, frozen, numbers, within
from .._kernel import Table, inline_kernel, kernel, safe_exp
from ..errors import SceneError, suggestion
from .base import Field, GradedMedium, Sample


@inline_kernel
def cubic(p: Table[float], row: int, z: float) -> tuple[float, float]:
    """The value and slope of the cubic stored at p[row] as (z0, c0, c1, c2, c3)."""
    d = z - p[row]
    c1, c2, c3 = p[row + 2], p[row + 3], p[row + 4]
    return p[row + 1] + d * (c1 + d * (c2 + d * c3)), c1 + d * (2.0 * c2 + 3.0 * d * c3)


@kernel
def profile_field(p: Table[float], layer: int, x: float, z: float, frequency: float) -> Sample:
    """In each layer n is a cubic plus an exponential: (z0, c0, c1, c2, c3, amplitude, 1/scale height)."""
    row = 7 * layer
    n, slope = cubic(p, row, z)
    amplitude, rate = p[row + 5], p[row + 6]
    if amplitude:
        tail = amplitude * safe_exp((p[row] - z) * rate)
        n, slope = n + tail, slope - rate * tail
    return Sample(n * n, 0.0, 2.0 * n * slope, 0.0, n * n)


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


def layered_field(breaks: np.ndarray, rows: np.ndarray, amplitude: float = 0.0, rate: float = 0.0) -> Field:
    """The field of these cubics in n, with an exponential added to the top one."""
    table = np.c_[rows, np.zeros((len(rows), 2))]
    table[-1, 5:] = amplitude, rate
    breaks, table, uniform = merged(breaks, table, ~table[:, 2:6].any(axis=1))
    return Field(profile_field, table.ravel(), breaks, uniform)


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


@dataclass(frozen=True, eq=False, repr=False)
class Profile(GradedMedium):
    """n at each of some heights, joined by "pchip" or "linear" interpolation, and held beyond the ends."""

    heights: Any
    n: Any
    interpolation: str = "pchip"

    def __post_init__(self) -> None:
        heights, n = rising(self.heights, within(self.n, "Profile: n", 0, above=True), "Profile")
        self._set(heights=heights, n=n)
        if not isinstance(self.interpolation, str) or self.interpolation not in ("pchip", "linear"):
            hint = suggestion(self.interpolation, ["pchip", "linear"])
            raise SceneError(f"Profile has no interpolation {self.interpolation!r}. {hint}")

    def _heights(self) -> tuple[float, float]:
        return self.heights[0], self.heights[-1]

    def _field(self, extent: Bounds, curvature: float) -> Field:
        return layered_field(self.heights, cubics(self.heights, self.n, self.interpolation))
