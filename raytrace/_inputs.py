"""Checks on what users pass in. Each returns the value in its plain form, or raises `SceneError`."""

import dataclasses
import reprlib
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._constants import C
from .errors import SceneError

Point = tuple[float, float]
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


def whole(value: Any, what: str, low: int = 1) -> int:
    """A count."""
    size = number(value, what, low, 2.0**62)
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


class Value:
    """The base of the public frozen dataclasses: they compare by content, and print as they are typed."""

    def _set(self, **values: Any) -> None:
        for name, value in values.items():
            object.__setattr__(self, name, value)

    def _arguments(self) -> dict[str, Any]:
        """The arguments that make this object again, without those that are at their defaults."""
        fields = sorted((f for f in dataclasses.fields(self) if f.init), key=lambda f: f.kw_only is True)  # type: ignore[arg-type]
        values = ((field, getattr(self, field.name)) for field in fields)
        return {f.name: value for f, value in values if not _same(value, f.default)}

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{k}={_typed(v)}' for k, v in self._arguments().items())})"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Value) or type(self) is not type(other):
            return NotImplemented
        return _same(tuple(self._arguments().items()), tuple(other._arguments().items()))

    def __hash__(self) -> int:
        return hash((type(self), *(v for v in self._arguments().values() if isinstance(v, float | complex | str))))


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
