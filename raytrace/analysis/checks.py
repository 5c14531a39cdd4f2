"""A traced value beside one that is known another way."""

from __future__ import annotations

from dataclasses import KW_ONLY

import numpy as np
from numpy.typing import ArrayLike

from .._fields import Converted
from .._inputs import Value, number, shown, text, value_class
from ..errors import SceneError


@value_class
class Check(Value):
    """A traced value beside one that is known another way. A scene file's `checks(result)` yields these.

    Parameters
    ----------
    name
        What is compared, for the table that `raytrace check` prints.
    traced, expected
        Real numbers. Of arrays, the worst pair is kept.
    tolerance
        The largest difference that passes, in their unit. Left out, it is a millionth of `expected`.
    unit
        Printed after them. Nothing is converted.

    Examples
    --------
    >>> rt.Check("deviation", 37.2, 37.18, tolerance=0.05, unit="°").ok
    True
    """

    name: str
    traced: Converted[ArrayLike, float]
    expected: Converted[ArrayLike, float]
    _: KW_ONLY
    tolerance: float | None = None
    unit: str = ""

    def __post_init__(self) -> None:
        what = f"Check {text(self.name, 'Check: name')!r}"
        text(self.unit, f"{what}: unit")
        try:
            traced, expected = np.asarray(self.traced, float), np.asarray(self.expected, float)
        except (TypeError, ValueError):
            raise SceneError(
                f"{what} compares {shown.repr(self.traced)} with {shown.repr(self.expected)}. Give real numbers."
            ) from None
        if not traced.size or not expected.size or (expected.size > 1 and traced.shape != expected.shape):
            traced, expected = (
                np.array(np.nan),
                np.array(expected.flat[0] if expected.size else np.nan),
            )  # rays are missing
        traced, expected = (values.ravel() for values in np.broadcast_arrays(traced, expected))
        given = None if self.tolerance is None else number(self.tolerance, f"{what}: tolerance", 0)
        allowed = np.broadcast_to(1e-6 * abs(expected) if given is None else given, traced.shape)
        with np.errstate(all="ignore"):
            worst = np.nan_to_num((abs(traced - expected) + 1e-300) / (allowed + 1e-300), nan=np.inf).argmax()
        self._set(traced=float(traced[worst]), expected=float(expected[worst]), tolerance=float(allowed[worst]))

    @property
    def ok(self) -> bool:
        """Whether the two agree within the tolerance. It is False if either is NaN."""
        return abs(self.traced - self.expected) <= (self.tolerance or 0.0)
