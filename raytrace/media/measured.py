"""Optical constants from a data sheet or a table."""

from __future__ import annotations

from dataclasses import KW_ONLY
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._fields import Converted
from .._inputs import frozen, numbers, text, value_class, within
from .._kernel import Numbers
from .._specs import COUNT, NUMBERS, TEXT, Kind, Spec, field
from ..errors import SceneError, warn
from .rounding import fitted_slope
from .uniform import Dispersive, lost_unit, microns, question_light

Coefficients = tuple[float, ...]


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


@value_class
class MeasuredMaterial(Dispersive):
    """What `material` returns. Wavelengths here are in µm, as data sheets print them.

    Tables are joined by straight lines, and never extrapolated.

    Parameters
    ----------
    source
        The data set's full name, or the file's.
    formula, coefficients
        One of refractiveindex.info's formulas for n, from 1 to 9, and its coefficients.
    span
        The shortest and longest wavelengths at which the formula holds.
    n
        Rows of (wavelength, n), in place of a formula.
    k
        Rows of (wavelength, k), or None for no loss.
    k_span
        The shortest and longest wavelengths at which k was measured, if its rows go further. Outside it, use warns.

    Examples
    --------
    >>> rt.material("gold").source
    'main/Au/Johnson'
    """

    _: KW_ONLY
    source: str = field(TEXT, default="")
    formula: int | None = field(COUNT, high=9, default=None)
    coefficients: Converted[ArrayLike, Coefficients] = field(NUMBERS, default=())
    span: tuple[float, float] | None = field(Spec(Kind.TUPLE, form="(shortest, longest)"), default=None)
    n: Converted[ArrayLike | None, Numbers] = field(Spec(Kind.TABLE), default=None)
    k: Converted[ArrayLike | None, Numbers] = field(Spec(Kind.TABLE), default=None)
    k_span: tuple[float, float] | None = field(Spec(Kind.TUPLE, form="(shortest, longest)"), default=None)

    def __post_init__(self) -> None:
        super().__post_init__()
        what = self._label
        if (self.formula is None) == (self.n is None):
            raise SceneError(f"{what} needs either a table of n or a formula for it; k alone is not enough.")
        self._set(coefficients=tuple(np.ravel(self.coefficients).tolist()))
        if self.formula is not None and not self.coefficients:
            raise SceneError(f"{what}: give a formula from 1 to 9, and its coefficients.")
        self._set(**{name: _tidy(getattr(self, name), name, what) for name in "nk" if getattr(self, name) is not None})
        if self._range[0] > self._range[1] and self.k is not None and not self.k[:, 1].any():
            self._set(k=None)  # a maker's blank rows
        if self._range[0] > self._range[1]:
            raise SceneError(f"{what}: its n and k have no wavelength in common. Give both over one range.")

    @property
    def _label(self) -> str:
        return text(self.source, "MeasuredMaterial: source") or "MeasuredMaterial"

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
            asked = wl[outside].flat[0]
            cures = ["Use a wavelength in that range, or another data set (see `raytrace materials`)."]
            if "H2O/" in self.source and asked > 299:
                cures.insert(0, "For liquid water at radio frequencies, use Water().")
            if slip := lost_unit(asked * 1e-6):
                cures.append(f"If it is light, its unit is wrong. {slip}")
            raise SceneError(
                f"{self!r} has no data at {asked:.6g} µm: its range is {low:g} to {high:g} µm. {' '.join(cures)}"
            )
        if self.formula and self.span is None:
            question_light(frequency, "MeasuredMaterial")
        if self.k_span and ((wl < self.k_span[0] * (1 - 1e-9)) | (wl > self.k_span[1] * (1 + 1e-9))).any():
            warn(
                f"The absorption of {self!r} is known only from {self.k_span[0]:g} to {self.k_span[1]:g} µm, so k is "
                "held at its last value, and the loss may be too low. If it matters, use Material(n=…, k=…)."
            )

    def _slope(self, frequency: np.ndarray) -> np.ndarray | None:
        return None if self.n is None else fitted_slope(self.n, np.asarray(microns(frequency)))

    def _constants(self, frequency: np.ndarray) -> tuple[Any, Any]:
        wl = np.asarray(microns(frequency))
        with np.errstate(all="ignore"):
            n = np.sqrt(_square(self.formula, self.coefficients, wl)) if self.formula else _interpolated(self.n, wl)
        if not np.isfinite(n).all():
            raise SceneError(f"The formula of {self!r} gives no real index at this wavelength. Check its coefficients.")
        return (n - 1j * (0 if self.k is None else _interpolated(self.k, wl))) ** 2, 1.0


def _mostly_negative(loss: np.ndarray) -> bool:
    """Whether the values below 0 are the measurement, and not noise about it."""
    below = -loss[loss < -1e-14]
    stray = len(below) < min(3, len(loss) / 2) and below.max(initial=0) <= 1e-3
    return not stray and bool(below.sum() > 3 * loss[loss > 0].sum())


def as_loss(values: np.ndarray, name: str, source: str) -> np.ndarray:
    """A file's k or ε₂, positive for loss whichever sign the file gives it."""
    if not _mostly_negative(values):
        return values
    warn(
        f"{source}: {name} is negative, down to {values.min():g}. It is taken as loss with the other sign convention, "
        "since no medium here amplifies. Change its sign in the file to confirm that, or set it to 0 if it is noise."
    )
    return -values


def _tidy(rows: Any, name: str, what: str) -> np.ndarray:
    """A table in rising order, with the values at a repeated wavelength averaged."""
    table = numbers(rows, f"{what}: {name}")
    if table.ndim != 2 or table.shape[1] != 2 or not len(table):
        raise SceneError(f"{what}: {name} must be one or more rows of (wavelength in µm, {name}).")
    wavelengths, row = np.unique(within(table[:, 0], f"{what}: a wavelength", 0, above=True), return_inverse=True)
    values = table[:, 1]
    if name == "k" and values.min() < 0:
        if _mostly_negative(values) or values.min() < -max(0.1, 0.1 * values.max()):
            raise SceneError(f"{what}: k is {values.min():g}, which would amplify. Give k= positive for loss.")
        if values.min() < -max(0.01, 0.1 * values.max()):
            warn(f"{what}: k is as low as {values.min():g}, which is much for noise. It is taken as 0: check its sign.")
        values = np.maximum(values, 0)
    return frozen(np.c_[wavelengths, np.bincount(row, within(values, f"{what}: {name}", 0)) / np.bincount(row)])
