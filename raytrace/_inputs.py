"""Checks on what users pass in. Each returns the value in its plain form, or raises `SceneError`."""

import dataclasses
import functools
import inspect
import math
import reprlib
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar, dataclass_transform

import numpy as np
from numpy.typing import ArrayLike

from ._constants import C
from ._fields import given_type, with_inherited_parameters
from ._specs import Kind, Spec, field, specs
from .errors import KeywordError, SceneError, suggestion, warn

P = ParamSpec("P")
T = TypeVar("T")

Point = tuple[float, float]
Pair = tuple[float, float]
PointLike = ArrayLike  # (x, z)
Bounds = tuple[float, float, float, float]

LARGEST = 1e30  # squares and cubes of anything smaller are still finite

shown = reprlib.Repr()
shown.maxstring = shown.maxother = 60


def numbers(value: Any, what: str, *, dtype: type = float, infinite: bool = False) -> np.ndarray:
    """A new array of finite numbers."""
    try:
        given = np.asarray(value)
        if given.dtype.kind not in ("iufcO" if dtype is complex else "iufO"):
            raise TypeError
        if given.dtype.kind == "O" and any(item is None or isinstance(item, str) for item in given.flat):
            raise TypeError
        array: np.ndarray = given.astype(dtype)
    except (TypeError, ValueError, OverflowError):
        kind = "numbers" if dtype is complex else "real numbers"
        raise SceneError(f"{what} is {shown.repr(value)}. Give it as {kind}.") from None
    good = (abs(array) <= LARGEST) | (np.isinf(array) & infinite)
    if not good.all():
        raise SceneError(f"{what} holds {array[~good].flat[0]}. Give finite numbers, below {LARGEST:g} in size.")
    return array


def within(
    value: Any, what: str, low: float, high: float = np.inf, *, above: bool = False, infinite: bool = False
) -> np.ndarray:
    """An array of numbers from `low` to `high`; `above` leaves out `low` itself."""
    array = numbers(value, what, infinite=infinite)
    bad = (array < low) | (array > high) | ((array < low + 1 / LARGEST) | (array == low)) & above
    if bad.any():
        lower = f"above {low:g}" if above else f"of at least {low:g}"
        upper = "" if high == np.inf else f" and at most {high:g}"
        raise SceneError(f"{what} is {array[bad].flat[0]:g}. Give a value {lower}{upper}.")
    return array


def number(
    value: Any,
    what: str,
    low: float = -np.inf,
    high: float = np.inf,
    *,
    above: bool = False,
    infinite: bool = False,
) -> float:
    """One number from `low` to `high`."""
    array = within(value, what, low, high, above=above, infinite=infinite)
    if array.ndim:
        raise SceneError(f"{what} is {shown.repr(value)}. Give one number.")
    return float(array)


def positive(value: Any, what: str, *, infinite: bool = False) -> float:
    """One number above zero."""
    return number(value, what, 0, above=True, infinite=infinite)


def whole(value: Any, what: str, low: int = 1, high: float = np.inf) -> int:
    """A count."""
    size = number(value, what, low, min(high, 2.0**62)) if number(value, what) >= low else number(value, what, low)
    if size != int(size):
        raise SceneError(f"{what} is {size:g}. Give a whole number.")
    return int(size)


def several(value: Any, what: str, form: str, *, infinite: bool = False) -> Any:
    """A tuple of numbers laid out as `form`, such as "(x, z)"."""
    array = numbers(value, what, infinite=infinite)
    if array.shape != (form.count(",") + 1,):
        raise SceneError(f"{what} is {shown.repr(value)}. Give it as {form}.")
    return tuple(array.tolist())


def point(value: Any, what: str) -> Point:
    """An (x, z) pair."""
    return several(value, what, "(x, z)")


def text(value: Any, what: str) -> str:
    """A string."""
    if not isinstance(value, str):
        raise SceneError(f"{what} is {shown.repr(value)}. Give it as text, in quotes.")
    return value


def flag(value: Any, what: str) -> bool:
    """True or False."""
    if not isinstance(value, bool | np.bool_):
        raise SceneError(f"{what} is {shown.repr(value)}. Give true or false.")
    return bool(value)


def listed(value: Any, what: str, form: str) -> tuple[Any, ...]:
    """The items of a list or any other iterable, which should be `form`."""
    if isinstance(value, str | bytes | dict) or not np.iterable(value):
        raise SceneError(f"{what} is {shown.repr(value)}. Give a list of {form}.")
    return tuple(value)


def frequency_of(wavelength: ArrayLike | None, frequency: ArrayLike | None, what: str) -> np.ndarray | None:
    """The frequency in Hz, from whichever of the two is given; None if neither is."""
    if wavelength is not None and frequency is not None:
        raise SceneError(f"{what} has both a wavelength and a frequency. Give only one of them.")
    if wavelength is not None:
        return np.asarray(C / within(wavelength, f"{what}: wavelength", 0, above=True))
    return None if frequency is None else within(frequency, f"{what}: frequency", 0, above=True)


def question_radians(value: ArrayLike, what: str) -> None:
    """Warn of a checked angle that is a round number of degrees only if it is read as radians, as π/4 is.

    An array is judged by its two ends.
    """
    array = np.asarray(value)
    ends = [float(array.item(0)), float(array.item(-1))] if array.size else []
    if any(abs(end) > 2 * math.pi + 1e-12 for end in ends):
        return
    for end in ends:
        degrees = round(math.degrees(end), 1)
        if degrees and abs(math.degrees(end) - degrees) <= 1e-12:
            warn(
                f"{what} is {end:.6g}, which looks like {degrees:g}° in radians. Angles are in degrees here: "
                f"give {degrees:g}, or use np.degrees()."
            )
            return


def question_earth_radius(radius: float, what: str) -> None:
    """Warn of the Earth's radius, or four thirds of it, in kilometres or miles, or with its unit twice."""
    if 6300 <= radius <= 6400 or 8400 <= radius <= 8600:
        warn(f"{what} is {radius:g} m, which looks like kilometres. Write {radius:g} * km, or use EARTH_RADIUS.")
    elif 3950 <= radius <= 3970 or 6.3e9 <= radius <= 6.4e9:
        warn(f"{what} is {radius:g} m, which looks like the Earth's in another unit. Use EARTH_RADIUS, in metres.")


def broadcast_shape(what: str, *arrays: Any) -> tuple[int, ...]:
    """The shape to which arrays broadcast."""
    shapes = [np.shape(array) for array in arrays]
    try:
        return np.broadcast_shapes(*shapes)
    except ValueError:
        raise SceneError(
            f"{what}: arrays of shapes {', '.join(str(shape) for shape in shapes if shape)} do not broadcast. "
            "Make them the same length, or give each its own axis with [:, None]."
        ) from None


def frozen(array: np.ndarray) -> Any:
    """A number for one value, and otherwise the array, made read-only."""
    array.flags.writeable = False
    return array if array.ndim else array.item()


def choice(value: Any, what: str, choices: tuple[str, ...]) -> str:
    """One of some words, in any case."""
    if not isinstance(value, str) or value.strip().lower() not in choices:
        raise SceneError(f"{what} is {shown.repr(value)}. {suggestion(value, choices)}")
    return value.strip().lower()


def _limited(value: Any, what: str, spec: Spec) -> np.ndarray:
    return within(value, what, spec.low, spec.high, above=spec.above, infinite=spec.infinite)


def _tuple(value: Any, what: str, spec: Spec) -> Any:
    found = several(value, what, spec.form, infinite=spec.infinite)
    if min(found) <= spec.low or max(found) > spec.high:
        _limited(found, what, spec)
    return found


_CHECKS: dict[Kind, Callable[[Any, str, Spec], Any]] = {
    Kind.NUMBER: lambda value, what, s: number(value, what, s.low, s.high, above=s.above, infinite=s.infinite),
    Kind.NUMBERS: lambda value, what, spec: frozen(_limited(value, what, spec)),
    Kind.TUPLE: _tuple,
    Kind.COUNT: lambda value, what, spec: whole(value, what, int(spec.low), spec.high),
    Kind.FLAG: lambda value, what, spec: flag(value, what),
    Kind.TEXT: lambda value, what, spec: text(value, what),
    Kind.CHOICE: lambda value, what, spec: choice(value, what, spec.choices),
}


def checked(value: Any, spec: Spec, what: str) -> Any:
    """A value in its plain form, if it meets a spec."""
    if spec.or_function and callable(value):
        return value
    value = _CHECKS[spec.kind](value, what, spec)
    if spec.unit == "degree":
        question_radians(value, f"{what} (one of them)" if spec.kind is Kind.TUPLE else what)
    return value


def spellchecked(function: Callable[P, T]) -> Callable[P, T]:
    """Make a function or a method answer an unknown keyword with the nearest of its own."""
    parameters = inspect.signature(function).parameters.values()
    if any(p.kind is p.VAR_KEYWORD for p in parameters):
        return function
    names = [p.name for p in parameters if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)]
    known, loose = frozenset(names), any(p.kind is p.VAR_POSITIONAL for p in parameters)
    placed = [p.name for p in parameters if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]

    @functools.wraps(function)
    def call(*args: P.args, **keywords: P.kwargs) -> T:
        if not known.issuperset(keywords) or (len(args) > len(placed) and not loose):
            what = type(args[0]).__name__ if function.__name__ == "__init__" else function.__name__
            if (wrong := next((word for word in keywords if word not in known), None)) is None:
                raise KeywordError(
                    f"{what}() takes only ({', '.join(name for name in placed if name not in ('self', 'cls'))}) by "
                    f"position. Give the others by name: {', '.join(name for name in names if name not in placed)}."
                )
            hint = suggestion(wrong, [name for name in names if name not in ("self", "cls")])
            raise KeywordError(f"{what}() has no keyword `{wrong}`. {hint}")
        return function(*args, **keywords)

    return call


@dataclass_transform(eq_default=False, frozen_default=True, field_specifiers=(dataclasses.field, field))
def value_class(cls: type[T]) -> type[T]:
    """Make a subclass of `Value` a frozen dataclass whose keywords are spellchecked, and whose `help` is whole."""
    made: Any = dataclasses.dataclass(frozen=True, eq=False, repr=False)(cls)
    made.__init__.__annotations__ = {name: given_type(kind) for name, kind in made.__init__.__annotations__.items()}
    made.__init__ = spellchecked(made.__init__)
    made.__doc__ = with_inherited_parameters(made)
    return cls


class Value:
    """The base of the public frozen dataclasses: they compare by content, and print as they are typed."""

    def __post_init__(self) -> None:
        """Check each field whose spec says all about it. A subclass adds what depends on several."""
        label = self._label
        for name, spec in specs(self.__class__).items():
            value = getattr(self, name)
            if (value is not None or getattr(type(self), name, 0) is not None) and spec.kind in _CHECKS:
                hint = f" ({spec.hint})" if spec.hint else ""
                object.__setattr__(self, name, checked(value, spec, f"{label}: {name}{hint}"))

    @property
    def _label(self) -> str:
        """The object, as an error names it."""
        return type(self).__name__

    def _set(self, **values: Any) -> None:
        for name, value in values.items():
            object.__setattr__(self, name, value)

    def _arguments(self) -> dict[str, Any]:
        """The arguments that make this object again, without those that are at their defaults."""
        values = ((name, getattr(self, name), default) for name, default in _defaults(self.__class__))  # type: ignore[arg-type]
        return {name: value for name, value, default in values if not _same(value, default)}

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{k}={_typed(v)}' for k, v in self._arguments().items())})"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Value) or type(self) is not type(other):
            return NotImplemented
        return _same(tuple(self._arguments().items()), tuple(other._arguments().items()))

    def __hash__(self) -> int:
        return hash((type(self), *(v for v in self._arguments().values() if isinstance(v, float | complex | str))))


@functools.cache
def _defaults(cls: type) -> list[tuple[str, Any]]:
    """Each argument of a class and its default, in the order of its signature."""
    ordered = sorted((part for part in dataclasses.fields(cls) if part.init), key=lambda part: part.kw_only is True)
    return [(part.name, part.default) for part in ordered]


def _same(a: Any, b: Any) -> bool:
    if isinstance(a, np.ndarray) or isinstance(b, np.ndarray):
        return type(a) is type(b) and np.array_equal(a, b)
    if isinstance(a, tuple) and isinstance(b, tuple):
        return len(a) == len(b) and all(map(_same, a, b))
    return a is b or bool(a == b)


def _typed(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return repr(value.tolist()) if value.size <= 64 else f"<{' × '.join(map(str, value.shape))} numbers>"
    return repr(value)
