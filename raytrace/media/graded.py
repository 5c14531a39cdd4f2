"""A medium whose index is any formula or function of position."""

import dis
import math
import types
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from .._inputs import Bounds, number, shown, within
from .._kernel import Table, kernel
from ..errors import SceneError
from ..waves._physics import normal_wavenumber
from .base import Field, FieldFunction, GradedMedium, Sample, evaluate
from .formula import program

Function = Callable[[float, float], float]


@dataclass(frozen=True, eq=False, repr=False)
class Graded(GradedMedium):
    """n, or n², and optionally k, each as a number, a formula string or a function of (x, z).

    `scale` is the finest feature, where that is far smaller than the region: one length, or one each for x and z.
    """

    n: Any = None
    _: KW_ONLY
    n2: Any = None
    k: Any = None
    scale: Any = None

    def __post_init__(self) -> None:
        if (self.n is None) == (self.n2 is None):
            raise SceneError('Graded needs either n= or n2=, as a function of (x, z) or a formula like "1 + z".')
        for name, low in (("n", 0), ("n2", -np.inf), ("k", 0)):
            value = getattr(self, name)
            if isinstance(value, str):
                program(value, name == "n2") if name != "k" else program("1", False, value)
            elif value is not None and not callable(value):
                self._set(**{name: number(value, f"Graded: {name}", low)})
        if self.scale is not None:
            scale = within(self.scale, "Graded: scale", 0, above=True, infinite=True)
            if scale.shape not in ((), (2,)):
                raise SceneError("Graded: scale must be one length, or a pair (along x, along z).")
            self._set(scale=tuple(scale.tolist()) if scale.ndim else float(scale))

    @property
    def _given(self) -> Any:
        return self.n2 if self.n is None else self.n

    def _field(self, extent: Bounds, curvature: float) -> Field:
        size = np.array([extent[2] - extent[0], extent[3] - extent[1]])
        scale = np.broadcast_to(np.inf if self.scale is None else self.scale, 2)
        function: FieldFunction
        if callable(self._given) or callable(self.k):
            function = UserField(self._given, self.n is None, self.k or 0.0)
            varies = function.varies
            # The step of the differences balances their error of order four against rounding.
            parameters = np.where(varies, np.minimum(2e-3 * scale, 1e-4 * size), 0.0)
        else:
            function, numbers, varies = program(str(self._given), self.n is None, self.k and str(self.k) or None)
            parameters = np.array(numbers)
        # The widest gap between the stages of a step is about a quarter of it.
        longest = np.where(varies, np.minimum(3 * scale, size / 3), np.inf)
        return Field(function, parameters, longest_step=tuple(longest.tolist()))

    def _index(self, x: np.ndarray, z: np.ndarray, frequency: np.ndarray, curvature: float = 0.0) -> np.ndarray:
        if not (callable(self._given) or callable(self.k)):
            return super()._index(x, z, frequency)
        with np.errstate(all="ignore"):
            given, k = (
                np.asarray(np.frompyfunc(as_function(part), 2, 1)(x, z), float) for part in (self._given, self.k or 0.0)
            )
            return (normal_wavenumber(given + 0j, 1.0) if self.n is None else given) - 1j * k


def as_function(given: Any) -> Function:
    """A function that gives a float, which is NaN wherever the user's own is undefined."""
    if not callable(given):
        field, numbers, _ = program(str(given), squared=True)
        return lambda x, z: evaluate(field, numbers, 0, x, z, 0.0).n2

    def function(x: float, z: float) -> float:
        try:
            value = given(x, z)
            if isinstance(value, float):
                return float(value)
            # Python gives a complex root of a negative number; NumPy gives NaN.
            value = complex(np.asarray(value).item())
        except (ValueError, ArithmeticError):
            return math.nan
        except Exception as error:
            raise SceneError(
                f"Graded: {shown.repr(given)} failed at x = {x:g}, z = {z:g} with {type(error).__name__}: {error}. "
                "It must take (x, z) and return one real number."
            ) from error
        return math.nan if value.imag else value.real

    return function


def _reads(given: Any) -> tuple[bool, bool]:
    """Whether x and z may matter. Only an argument that a plain function never mentions does not."""
    if not callable(given):
        return program(str(given), squared=True).varies
    if not isinstance(given, types.FunctionType) or given.__code__.co_argcount < 2:
        return True, True
    mentioned = set(given.__code__.co_cellvars)
    for step in dis.get_instructions(given):
        if "FAST" in step.opname:
            mentioned.update(step.argval if isinstance(step.argval, tuple) else [step.argval])
    if {"locals", "vars"} & set(given.__code__.co_names):
        return True, True
    return given.__code__.co_varnames[0] in mentioned, given.__code__.co_varnames[1] in mentioned


@kernel
def difference(here: float, back2: float, back: float, ahead: float, ahead2: float, step: float) -> float:
    """A derivative from five values. Outside its region a function may be NaN, so one side must do."""
    slope = (8.0 * (ahead - back) - (ahead2 - back2)) / (12.0 * step)
    if not math.isfinite(slope):
        slope = (4.0 * ahead - 3.0 * here - ahead2) / (2.0 * step)
    if not math.isfinite(slope):
        slope = (3.0 * here - 4.0 * back + back2) / (2.0 * step)
    return slope if math.isfinite(slope) else 0.0


def differenced(given: Function, squared: bool, extinction: Function, wrap: Callable[[Any], Any]) -> FieldFunction:
    """The field of two functions, whose parameters are the steps in x and z. `wrap` may compile a helper."""

    @wrap
    def square(x: float, z: float) -> float:
        value, k = given(x, z), extinction(x, z)
        if squared:
            return value - k * k
        return value * value - k * k if value >= 0 else math.nan

    def field(p: Table[float], layer: int, x: float, z: float, frequency: float) -> Sample:
        here, k = square(x, z), extinction(x, z)
        slope_x = slope_z = 0.0
        h = (x + p[0]) - x
        if h:
            slope_x = difference(
                here, square(x - 2 * h, z), square(x - h, z), square(x + h, z), square(x + 2 * h, z), h
            )
        h = (z + p[1]) - z
        if h:
            slope_z = difference(
                here, square(x, z - 2 * h), square(x, z - h), square(x, z + h), square(x, z + 2 * h), h
            )
        return Sample(here, slope_x, slope_z, -2.0 * k * math.sqrt(max(here + k * k, 0.0)), here)

    return field


class UserField:
    """The field of a user's functions. It keeps them, so that the compiled engine can try to compile them."""

    def __init__(self, given: Any, squared: bool, extinction: Any) -> None:
        self.given, self.squared, self.extinction = given, squared, extinction
        self.varies = tuple(a or b for a, b in zip(_reads(given), _reads(extinction)))
        k = (lambda x, z: extinction) if isinstance(extinction, float) else as_function(extinction)
        self.field = differenced(as_function(given), squared, k, lambda helper: helper)

    def __call__(self, p: Table[float], layer: int, x: float, z: float, frequency: float) -> Sample:
        return self.field(p, layer, x, z, frequency)
