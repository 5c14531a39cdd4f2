"""Numbers such as 999 and 99999, which mark a missing value in some files and are real in others."""

import numpy as np

from .columns import Quantity

_NINES = (99.0, 99.9, 99.99, 999.0, 999.9, 999.99, 9999.0, 9999.9, 9999.99, 99999.0, 99999.9, 99999.99, 999999.0)
_MARKERS = np.array([*_NINES, 999999.9, 9999999.0, 8888.0, 88888.0, 32767.0, 1e20])


def may_be_marker(values: np.ndarray, quantity: Quantity) -> np.ndarray:
    """Where a column holds what would be written as a marker, of either sign, in one of its quantity's units."""
    units = {unit if isinstance(unit, tuple) else (unit, 0.0) for unit in quantity.units.values()}
    return np.isin(values, [np.r_[_MARKERS, -_MARKERS] * factor + offset for factor, offset in units])


def neighbours(sound: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each row, the nearest other `sound` row before it and after it; -1 where there is none."""
    rows = np.flatnonzero(sound)
    every, padded = np.arange(len(sound)), np.r_[-1, rows, -1]
    return padded[np.searchsorted(rows, every)], padded[np.searchsorted(rows, every, side="right") + 1]


def strays(values: np.ndarray, suspect: np.ndarray, slack: float = 1.0) -> np.ndarray:
    """Those of the suspect values that are not between their neighbours, even to within the factor `slack`."""
    before, after = neighbours(np.isfinite(values) & ~suspect)
    low, high = np.minimum(values[before], values[after]), np.maximum(values[before], values[after])
    return suspect & (before >= 0) & (after >= 0) & ((values < low / slack) | (values > high * slack))
