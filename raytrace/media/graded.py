"""A medium whose index is any formula or function of position."""

from __future__ import annotations

import contextlib
import dis
import math
import types
from collections.abc import Callable
from dataclasses import KW_ONLY, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._fields import Converted
from .._inputs import Bounds, Point, PointLike, number, shown, value_class
from .._kernel import Table, kernel
from .._specs import HEADING, POINT, SIZE, Kind, Spec, field, specs
from ..errors import SceneError
from ..waves.formulas import normal_wavenumber
from .base import GradedMedium, IndexFunction, IndexModel, Sample, evaluate
from .features import Values, finest_feature, formula_values
from .formula import Axes, program

Function = Callable[[float, float], float]
IndexLike = float | str | Function


@value_class
class Graded(GradedMedium):
    """A medium whose index is any function of place.

    Each of `n`, `n2` and `k` is a number, a formula in x and z such as "1.5 - 0.1 * z^2", or a Python function of
    (x, z). Both are in metres. Only a formula can be saved as TOML.

    Parameters
    ----------
    n
        The refractive index.
    n2
        Its square, in place of `n`. It may be negative, as in a plasma.
    k
        The extinction coefficient, positive for loss.
    scale
        The finest feature in metres: one length, or one each for x and z. Left out, it is found by sampling the
        region, which can miss a spot under 1/100 of its size, or a sheet under 1/500.
    origin
        The point of the scene at which the function's x and z are both 0. With it a lens is moved, formula and all.
    angle
        The direction of the function's x axis, in degrees anticlockwise from the scene's.

    Examples
    --------
    >>> luneburg = rt.Graded(n2="2 - x^2 - z^2")
    >>> print(np.round(luneburg.index(x=[0, 1]).real, 3))
    [1.414 1.   ]
    >>> print(np.round(rt.Graded(n2="2 - x^2 - z^2", origin=(5, 0)).index(x=[5, 6]).real, 3))
    [1.414 1.   ]
    """

    n: IndexLike | None = field(Spec(Kind.FORMULA), low=0, default=None)
    _: KW_ONLY
    n2: IndexLike | None = field(Spec(Kind.FORMULA), default=None)
    k: IndexLike | None = field(Spec(Kind.FORMULA), low=0, default=None)
    scale: ArrayLike | None = field(SIZE, kind=Kind.NUMBERS, infinite=True, default=None)
    origin: Converted[PointLike, Point] = field(POINT, default=(0.0, 0.0))
    angle: float = field(HEADING, low=-3600, high=3600, default=0.0)

    def __post_init__(self) -> None:
        super().__post_init__()
        if (self.n is None) == (self.n2 is None):
            raise SceneError('Graded needs either n= or n2=, as a function of (x, z) or a formula like "1 + z".')
        for name in ("n", "n2", "k"):
            value = getattr(self, name)
            if isinstance(value, str):
                program(value, name == "n2") if name != "k" else program("1", False, value)
            elif value is not None and not callable(value):
                self._set(**{name: number(value, f"Graded: {name}", specs(Graded)[name].low)})
        if self.scale is not None:
            scale = np.asarray(self.scale)
            if scale.shape not in ((), (2,)):
                raise SceneError("Graded: scale must be one length, or a pair (along x, along z).")
            self._set(scale=tuple(scale.tolist()) if scale.ndim else float(scale))

    @property
    def _given(self) -> Any:
        return self.n2 if self.n is None else self.n

    @property
    def _axes(self) -> Axes:
        cos, sin = math.cos(math.radians(self.angle)), math.sin(math.radians(self.angle))
        if self.angle % 90 == 0:
            cos, sin = float(round(cos)), float(round(sin))
        return Axes(*self.origin, cos, sin)

    def _placed(self, values: Values) -> Values:
        """A function of the medium's own coordinates, as one of the scene's."""
        axes = self._axes
        return lambda x, z: values(*in_axes(*axes, x, z))

    def _surveyed(self, extent: Bounds) -> Graded:
        if self.scale is not None:
            return self
        with np.errstate(all="ignore"):
            parts = [part for part in (self._given, self.k) if isinstance(part, str) or callable(part)]
            found = [
                finest_feature(self._placed(_on_arrays(part)), extent, self._axes.spread(_reads(part)))
                for part in parts
            ]
        return replace(self, scale=np.min(found, axis=0)) if np.isfinite(found).any() else self

    def _index_model(self, extent: Bounds, curvature: float) -> IndexModel:
        size = np.array([extent[2] - extent[0], extent[3] - extent[1]])
        scale = np.broadcast_to(np.inf if self.scale is None else self.scale, 2)
        axes = self._axes
        if axes.sin:  # a feature may then lie along either axis
            scale = np.full(2, scale.min())
        function: IndexFunction
        if callable(self._given) or callable(self.k):
            function = UserIndex(self._given, self.n is None, self.k or 0.0)
            varies, room = axes.spread(function.varies), size.min() if axes.sin else size
            # The step of the differences balances their error of order four against rounding.
            parameters = np.r_[np.where(function.varies, np.minimum(2e-3 * scale, 1e-4 * room), 0.0), axes]
        else:
            function, numbers, varies = program(str(self._given), self.n is None, self.k and str(self.k) or None, axes)
            parameters = np.array(numbers)
        # The widest gap between the stages of a step is about a quarter of it.
        longest = np.where(varies, np.minimum(3 * scale, size / 3), np.inf)
        return IndexModel(function, parameters, longest_step=tuple(longest.tolist()))

    def _index(self, x: np.ndarray, z: np.ndarray, frequency: np.ndarray, curvature: float = 0.0) -> np.ndarray:
        if not (callable(self._given) or callable(self.k)):
            return super()._index(x, z, frequency)
        x, z = in_axes(*self._axes, x, z)
        with np.errstate(all="ignore"):
            given, k = (
                np.asarray(np.frompyfunc(as_function(part), 2, 1)(x, z), float) for part in (self._given, self.k or 0.0)
            )
            return (normal_wavenumber(given + 0j, 1.0) if self.n is None else given) - 1j * k


def index_map(medium: Graded, x: np.ndarray, z: np.ndarray) -> np.ndarray:
    """The real index over a grid, quickly, for shading. It is NaN where it is undefined."""
    if not (isinstance(medium._given, str) or callable(medium._given)):
        return medium._index(x[:1, :1], z[:1, :1], np.ones((1, 1))).real + 0 * x
    with np.errstate(all="ignore"):
        given = medium._placed(_on_arrays(medium._given))(x, z)
        return np.sqrt(np.maximum(given, 0)) if medium.n is None else given


@kernel
def in_axes(origin_x: float, origin_z: float, cos: float, sin: float, x: Any, z: Any) -> tuple[Any, Any]:
    """A point of the scene, in a medium's own axes."""
    return cos * (x - origin_x) + sin * (z - origin_z), cos * (z - origin_z) - sin * (x - origin_x)


def as_function(given: Any) -> Function:
    """A function that gives a float, which is NaN wherever the user's own is undefined."""
    if not callable(given):
        index, numbers, _ = program(str(given), squared=True)
        return lambda x, z: evaluate(index, numbers, 0, x, z, 0.0).n2

    def function(x: float, z: float) -> float:
        try:
            try:
                value = given(x, z)
            except OverflowError:
                with np.errstate(all="ignore"):
                    value = _saturating(given)(np.float64(x), np.float64(z))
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


def _saturating(given: Any) -> Any:
    """The same function with exponentials that overflow to inf, as compiled ones do. Then 1 / cosh(800) is 0."""
    if not isinstance(given, types.FunctionType):
        return given
    swaps = {math.exp: np.exp, math.cosh: np.cosh, math.sinh: np.sinh, math.expm1: np.expm1, math.pow: np.power}
    stand_in = types.SimpleNamespace(**vars(math) | {old.__name__: new for old, new in swaps.items()})

    def swapped(value: Any) -> Any:
        return stand_in if value is math else next((new for old, new in swaps.items() if value is old), value)

    names = {name: swapped(value) for name, value in given.__globals__.items()}
    cells = tuple(types.CellType(swapped(cell.cell_contents)) for cell in given.__closure__ or ())
    copy = types.FunctionType(given.__code__, names, None, given.__defaults__, cells)
    copy.__kwdefaults__ = given.__kwdefaults__
    return copy


def _on_arrays(given: Any) -> Values:
    """All at once if the function can do that, and otherwise point by point. It may fail outside its region."""
    function = as_function(given)

    def one(x: float, z: float) -> float:
        try:
            return function(x, z)
        except SceneError:
            return math.nan

    def values(x: np.ndarray, z: np.ndarray) -> np.ndarray:
        with contextlib.suppress(Exception):
            found = np.asarray((given if callable(given) else formula_values(given))(x.copy(), z.copy()), float)
            probes = [x.size // 3, x.size // 2]
            singly = [one(float(x.flat[at]), float(z.flat[at])) for at in probes]
            if found.shape == x.shape and np.allclose(found.flat[probes], singly, rtol=1e-12, equal_nan=True):
                return found
        return np.asarray(np.frompyfunc(one, 2, 1)(x, z), float)

    return values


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


def differenced(given: Function, squared: bool, extinction: Function, wrap: Callable[[Any], Any]) -> IndexFunction:
    """The index function of two functions. `wrap` may compile a helper.

    Its parameters are the steps in x and z, and then the medium's `Axes`.
    """

    @wrap
    def square(x: float, z: float) -> float:
        value, k = given(x, z), extinction(x, z)
        if squared:
            return value - k * k
        return value * value - k * k if value >= 0 else math.nan

    def index(p: Table[float], layer: int, x: float, z: float, frequency: float) -> Sample:
        cos, sin = p[4], p[5]
        x, z = in_axes(p[2], p[3], cos, sin, x, z)
        here, k = square(x, z), extinction(x, z)
        dn2_dx = dn2_dz = 0.0
        h = (x + p[0]) - x
        if h:
            dn2_dx = difference(here, square(x - 2 * h, z), square(x - h, z), square(x + h, z), square(x + 2 * h, z), h)
        h = (z + p[1]) - z
        if h:
            dn2_dz = difference(here, square(x, z - 2 * h), square(x, z - h), square(x, z + h), square(x, z + 2 * h), h)
        dn2_dx, dn2_dz = cos * dn2_dx - sin * dn2_dz, sin * dn2_dx + cos * dn2_dz
        return Sample(here, dn2_dx, dn2_dz, -2.0 * k * math.sqrt(max(here + k * k, 0.0)), here)

    return index


class UserIndex:
    """The index function of a user's functions. It keeps them, so that the compiled engine can try to compile them."""

    def __init__(self, given: Any, squared: bool, extinction: Any) -> None:
        self.given, self.squared, self.extinction = given, squared, extinction
        (x, z), (lossy_x, lossy_z) = _reads(given), _reads(extinction)
        self.varies = (x or lossy_x, z or lossy_z)
        k = (lambda x, z: extinction) if isinstance(extinction, float) else as_function(extinction)
        self.index = differenced(as_function(given), squared, k, lambda helper: helper)

    def __call__(self, p: Table[float], layer: int, x: float, z: float, frequency: float) -> Sample:
        return self.index(p, layer, x, z, frequency)
