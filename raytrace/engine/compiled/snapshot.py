"""A user's function, with everything that it reads from outside as it is now.

Numba freezes those values into the code. So the compiler is given only a copy, and `key` describes all that is in the
copy: code with the same key is the same code. A value that could change unseen is left out of the copy. Numba then
cannot compile the function, and it is called in Python.
"""

import contextlib
import ctypes
import enum
import hashlib
import types
from collections.abc import Callable, Hashable, Iterator
from typing import Any, cast

import numpy as np

# Numba has code of its own for the functions of these, and knows them by their modules.
_LIBRARIES = {"builtins", "cmath", "math", "numba", "numpy", "operator", "random", "scipy"}
_PLAIN = bool, int, float, complex, str, bytes, range, slice, types.NoneType, types.EllipsisType
_FIXED = type, enum.Enum, np.dtype, ctypes._CFuncPtr  # type: ignore[attr-defined]


class _Same:
    """Equal only for the very same object. It holds the object, so that no other can take its id."""

    def __init__(self, value: Any) -> None:
        self.value = value

    def __hash__(self) -> int:
        return id(self.value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.value is self.value


def _in_library(module: object) -> bool:
    return str(module).partition(".")[0] in _LIBRARIES


def _words(code: types.CodeType) -> Iterator[str]:
    """Every name by which some code might look a value up, even with `getattr`."""
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _words(constant)
        elif isinstance(constant, str) and constant.isidentifier():
            yield constant


class Snapshot:
    """`copy` stands for the value. `wrap` is applied to each plain function in it, and may compile it."""

    def __init__(self, value: Any, wrap: Callable[[Any], Any] = lambda function: function) -> None:
        self._wrap, self._parts, self._words = wrap, list[Any](), set[str]()
        self._copies: dict[_Same, tuple[int, Any]] = {}
        self._modules: list[tuple[types.ModuleType, types.ModuleType, set[str]]] = []
        self.copy = self._copied(value)
        # A module can be handed from one function to another, so any function's words may name its attributes.
        while any(self._words - tried for _, _, tried in self._modules):
            for number, (module, stand_in, tried) in enumerate(self._modules):
                for name in sorted(self._words - tried):
                    tried.add(name)
                    self._attribute(number, module, stand_in, name)
        self.key: Hashable = tuple(self._parts)

    def _attribute(self, number: int, module: types.ModuleType, stand_in: types.ModuleType, name: str) -> None:
        try:
            value = vars(module)[name] if stand_in is module else getattr(module, name)
        except Exception:
            return
        self._parts.append((number, name))
        copy = self._copied(value)
        if stand_in is not module:
            vars(stand_in)[name] = copy

    def _copied(self, value: Any) -> Any:
        if _Same(value) in self._copies:
            number, copy = self._copies[_Same(value)]
            self._parts.append(("again", number))
            return copy
        if isinstance(value, types.FunctionType) and not _in_library(value.__globals__.get("__name__")):
            return self._function(value)
        if isinstance(value, types.ModuleType):
            stand_in = value if _in_library(value.__name__) else types.ModuleType(value.__name__)
            self._parts.append(("module", value.__name__))
            self._modules.append((value, stand_in, set()))
            return self._remembered(value, stand_in)
        if isinstance(value, tuple):
            self._parts.append((type(value), len(value)))
            items = [self._copied(item) for item in value]
            return tuple.__new__(type(value), items) if hasattr(value, "_fields") else tuple(items)
        if isinstance(value, np.ndarray | np.generic) and not value.dtype.hasobject:
            self._parts.append((type(value), value.dtype, value.shape, hashlib.sha256(value.tobytes()).digest()))
            return value.copy()  # Numba reads a large array where it lies
        if type(value) in _PLAIN:
            self._parts.append((type(value), repr(value)))  # to ==, −0.0 is 0.0 and NaN is not NaN
            self._words.update([value] if isinstance(value, str) else ())
            return value
        if isinstance(value, _FIXED) or (callable(value) and hasattr(value, "__name__") and not _is_bound(value)):
            # A function that the user has given to Numba changes only when it is compiled again.
            compiled = vars(value).get("overloads", {}) if type(value).__module__.startswith("numba.") else {}
            self._parts.append((_Same(value), *map(_Same, compiled.values())))
            return value
        self._parts.append(("left out", type(value)))
        return type(type(value).__name__, (), {"__module__": type(value).__module__})()

    def _remembered(self, value: Any, copy: Any) -> Any:
        self._copies[_Same(value)] = self._copies.get(_Same(value), (len(self._copies),))[0], copy
        return copy

    def _function(self, function: types.FunctionType) -> Any:
        code = function.__code__
        self._parts.append(code)
        self._words.update(_words(code))
        self._remembered(function, object())  # one that calls itself is left to Python, which bounds its depth
        known, names = cast(Any, function).__builtins__ | function.__globals__, {"__name__": function.__module__}
        for name in sorted(set(_words(code)) & known.keys()):
            self._parts.append(name)
            names[name] = self._copied(known[name])
        cells = tuple(types.CellType() for _ in code.co_freevars)
        for name, cell, enclosed in zip(code.co_freevars, cells, function.__closure__ or ()):
            self._parts.append(name)
            with contextlib.suppress(ValueError):  # it is not set yet
                cell.cell_contents = self._copied(enclosed.cell_contents)
        copy = types.FunctionType(code, names, function.__name__, self._copied(function.__defaults__), cells)
        copy.__kwdefaults__ = dict(self._copied(tuple((function.__kwdefaults__ or {}).items()))) or None
        return self._remembered(function, self._wrap(copy))


def _is_bound(value: Any) -> bool:
    """Whether it is a method of some object, such as `table.item`."""
    return not isinstance(getattr(value, "__self__", None), types.ModuleType | types.NoneType)
