"""The slope of a table of n that is printed with too few decimals to show it from row to row."""

import numpy as np

STEPS = 10  # a change of this many in the last decimal gives a slope to 10%
REACH = 1.35  # no row further than this ratio of wavelengths is looked at


def _last_decimal(values: np.ndarray) -> float:
    """What the values were rounded to, or 0 if that is too fine to matter."""
    for decimals in range(2, 7):
        if (abs(values - values.round(decimals)) < 1e-12).all():
            return 10.0**-decimals
    return 0.0


def fitted_slope(table: np.ndarray, wl: np.ndarray) -> np.ndarray:
    """dn/dλ from a parabola through the rows nearby. It is NaN where the two nearest rows give it well enough."""
    x, n = table.T
    wavelengths = wl.ravel()
    slope = np.full(wavelengths.shape, np.nan)
    rows = np.clip(np.searchsorted(x, wavelengths) - 1, 0, max(len(x) - 2, 0))
    for row in np.unique(rows) if len(x) > 3 else ():
        enough = STEPS * _last_decimal(n[max(row - 2, 0) : row + 4])
        if abs(n[row + 1] - n[row]) >= enough:
            continue
        first = row - _run(x[row::-1], n[row::-1], enough)
        last = row + 1 + _run(x[row + 1 :], n[row + 1 :], enough)
        if last - first >= 3:
            parabola = np.polynomial.Polynomial.fit(x[first : last + 1], n[first : last + 1], 2, full=True)[0]
            slope[rows == row] = parabola.deriv()(wavelengths[rows == row])
    return slope.reshape(wl.shape)


def _run(x: np.ndarray, n: np.ndarray, enough: float) -> int:
    """How many rows after the first stay near it, both in wavelength and in n."""
    near = (abs(n - n[0]) <= enough * (1 + 1e-6)) & (abs(np.log(x / x[0])) < np.log(REACH))
    return int(np.argmin(np.r_[near, False])) - 1
