"""Optical constants from a data sheet or a table."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._inputs import frozen, numbers, several, text, whole, within
from ..errors import SceneError
from .uniform import Dispersive, microns


def _square(formula: int, coefficients: tuple[float, ...], wl: np.ndarray) -> np.ndarray:
    """n² by one of the nine formulas of refractiveindex.info, with the wavelength in µm."""
    c = np.r_[0.0, coefficients, np.zeros(10)]  # so that c[i] is Cᵢ
    wl2 = wl * wl

    def series(first: int, term: Any) -> Any:
        return sum(c[i] * term(c[i + 1]) for i in range(first, len(c) - 1, 2) if c[i])

    match formula:
        case 1:
            return 1 + c[1] + series(2, lambda pole: wl2 / (wl2 - pole**2))
        case 2:
            return 1 + c[1] + series(2, lambda pole: wl2 / (wl2 - pole))
        case 3:
            return c[1] + series(2, lambda power: wl**power)
        case 4:
            poles = sum(c[i] * wl ** c[i + 1] / (wl2 - c[i + 2] ** c[i + 3]) for i in (2, 6) if c[i])
            return c[1] + poles + series(10, lambda power: wl**power)
        case 5:
            return (c[1] + series(2, lambda power: wl**power)) ** 2
        case 6:
            return (1 + c[1] + series(2, lambda pole: 1 / (pole - 1 / wl2))) ** 2
        case 7:
            pole = 1 / (wl2 - 0.028)
            return (c[1] + c[2] * pole + c[3] * pole**2 + c[4] * wl2 + c[5] * wl2**2 + c[6] * wl2**3) ** 2
        case 8:
            ratio = c[1] + c[2] * wl2 / (wl2 - c[3]) + c[4] * wl2
            return (1 + 2 * ratio) / (1 - ratio)
    return c[1] + c[2] / (wl2 - c[3]) + c[4] * (wl - c[5]) / ((wl - c[5]) ** 2 + c[6])


def _interpolated(table: np.ndarray, wl: np.ndarray) -> np.ndarray:
    """Linear, and continued past the ends, where the group index looks."""
    x, y = table.T
    if len(x) == 1:
        return y[0] + 0 * wl
    row = np.clip(np.searchsorted(x, wl) - 1, 0, len(x) - 2)
    return np.maximum(y[row] + (y[row + 1] - y[row]) * (wl - x[row]) / (x[row + 1] - x[row]), 0)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MeasuredMaterial(Dispersive):
    """What `material` returns. Wavelengths here are in µm, as data sheets print them.

    n is a table of (wavelength, n) rows, or a refractiveindex.info `formula` with its `coefficients` and the
    `span` over which it holds. k is a table, or 0. Tables are joined by straight lines, and never extrapolated.
    """

    source: str = ""
    formula: int | None = None
    coefficients: Any = ()
    span: tuple[float, float] | None = None
    n: Any = None
    k: Any = None

    def __post_init__(self) -> None:
        what = text(self.source, "MeasuredMaterial: source") or "MeasuredMaterial"
        if (self.formula is None) == (self.n is None):
            raise SceneError(f"{what} needs either a table of n or a formula for it; k alone is not enough.")
        self._set(coefficients=tuple(numbers(self.coefficients, f"{what}: coefficients").ravel().tolist()))
        if self.formula is not None:
            self._set(formula=whole(self.formula, f"{what}: formula"))
            if self.formula > 9 or not self.coefficients:
                raise SceneError(f"{what}: give a formula from 1 to 9, and its coefficients.")
        if self.span is not None:
            self._set(span=several(self.span, f"{what}: wavelength range", "(shortest, longest)"))
        self._set(**{name: _tidy(getattr(self, name), name, what) for name in "nk" if getattr(self, name) is not None})
        if self._range[0] > self._range[1]:
            raise SceneError(f"{what}: its n and k have no wavelength in common. Give both over one range.")

    def __repr__(self) -> str:
        return f"material({self.source!r})" if self.source else super().__repr__()

    @property
    def _range(self) -> tuple[float, float]:
        spans = [self.span or (0, np.inf), *(table[[0, -1], 0] for table in (self.n, self.k) if table is not None)]
        return max(span[0] for span in spans), min(span[1] for span in spans)

    def _check_frequency(self, frequency: np.ndarray) -> None:
        (low, high), wl = self._range, np.asarray(microns(frequency))
        outside = (wl < low * (1 - 1e-9)) | (wl > high * (1 + 1e-9))
        if outside.any():
            raise SceneError(
                f"{self!r} has no data at {wl[outside].flat[0]:.6g} µm: its range is {low:g} to {high:g} µm. Use a "
                "wavelength in that range, or another data set (see `raytrace materials`)."
            )

    def _constants(self, frequency: np.ndarray) -> tuple[Any, Any]:
        wl = np.asarray(microns(frequency))
        with np.errstate(all="ignore"):
            n = np.sqrt(_square(self.formula, self.coefficients, wl)) if self.formula else _interpolated(self.n, wl)
        if not np.isfinite(n).all():
            raise SceneError(f"The formula of {self!r} gives no real index at this wavelength. Check its coefficients.")
        return (n - 1j * (0 if self.k is None else _interpolated(self.k, wl))) ** 2, 1.0


def _tidy(rows: Any, name: str, what: str) -> np.ndarray:
    """A table in rising order, with the values at a repeated wavelength averaged."""
    table = numbers(rows, f"{what}: {name}")
    if table.ndim != 2 or table.shape[1] != 2 or not len(table):
        raise SceneError(f"{what}: {name} must be one or more rows of (wavelength in µm, {name}).")
    wavelengths, row = np.unique(within(table[:, 0], f"{what}: a wavelength", 0, above=True), return_inverse=True)
    values = table[:, 1]
    if name == "k" and values.min() < 0:
        # Measured k dips below 0 by noise. If it is mostly below, the file has the other sign convention.
        if values.min() < -max(0.1, 0.1 * values.max()) or (values.max() <= 0 and values.min() < -0.01):
            raise SceneError(f"{what}: k is {values.min():g}, which would amplify. Give k= positive for loss.")
        values = np.maximum(values, 0)
    return frozen(np.c_[wavelengths, np.bincount(row, within(values, f"{what}: {name}", 0)) / np.bincount(row)])
