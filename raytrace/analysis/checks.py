"""A traced value beside one that is known another way."""

from dataclasses import KW_ONLY, dataclass

import numpy as np

from .._inputs import Value, number, shown, text
from ..errors import SceneError


@dataclass(frozen=True, eq=False, repr=False)
class Check(Value):
    """What a scene's `checks(result)` gives. It passes if the two are within `tolerance`, which is in their unit.

    Left out, the tolerance is a millionth of the expected value. Of two arrays, the worst pair is kept.
    """

    name: str
    traced: float
    expected: float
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
        return abs(self.traced - self.expected) <= (self.tolerance or 0.0)
