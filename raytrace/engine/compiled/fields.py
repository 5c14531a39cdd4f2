"""Compiling a graded medium's field. The main kernel calls it by its address, and so is compiled only once."""

import ctypes
import functools
import math
import numbers
import re
import types
import warnings
from typing import Any

import numba
import numpy as np
from numba.extending import overload

from ..._inputs import Bounds, shown
from ..._kernel import KERNELS
from ...errors import SceneError, warn
from ...media.base import FieldFunction
from ...media.formula import program
from ...media.graded import Function, UserField, as_function, differenced
from .bindings import FIELD
from .linking import LOCK, OPTIONS, cached, register_kernels

_PLAIN = numba.float64(numba.float64, numba.float64)
_jit = functools.partial(numba.njit, error_model="numpy")


@functools.lru_cache(maxsize=256)
def compile_field(function: FieldFunction) -> Any:
    """One of our own field functions, or a formula's."""

    def compile_with(cache: bool) -> Any:
        return numba.cfunc(FIELD, cache=cache and function in KERNELS, **OPTIONS)(function)

    return cached(compile_with)


class CompiledField:
    """A field's machine code. A function that Numba cannot compile is called back in Python."""

    def __init__(self, function: FieldFunction, extent: Bounds) -> None:
        self.errors: list[SceneError] = []
        self.in_python = False
        _seen.add(_identity(function))
        if not isinstance(function, UserField):
            self.code = compile_field(function)
            return
        with LOCK, warnings.catch_warnings(action="ignore", category=numba.NumbaWarning), np.errstate(all="ignore"):
            register_kernels()
            self.parts = [self._plain(part, extent) for part in (function.given, function.extinction)]
            build = _differenced.__wrapped__ if self.in_python else _differenced
            self.code = build(self.parts[0], function.squared, self.parts[1])
        if self.in_python:
            warn(
                f"Numba cannot compile {self.reason}. It is called in Python, which is many times slower and uses "
                "one core. Write it with only math and NumPy functions, or as a formula string."
            )

    def _plain(self, given: Any, extent: Bounds) -> Any:
        """A function of (x, z) that compiled code can call."""
        if not callable(given):
            return _formula(str(given))
        python = as_function(given)
        try:
            key = _fingerprint(given)
            if key not in _compiled or not _agree(_compiled[key], python, extent):
                _compiled[key] = _guarded(_jitted(given))
            if _agree(_compiled[key], python, extent):
                return _compiled[key]
            cause = "compiled, it gives other values"
        except SceneError:
            raise
        except Exception as error:
            lines = [line for line in re.sub(r"\x1b\[\d*m", "", str(error)).splitlines() if line.strip()]
            cause = next((line for line in lines if not line.startswith("Failed in")), type(error).__name__)[:150]
        self.in_python, self.reason = True, f"{shown.repr(given)} ({cause})"

        @ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_double, ctypes.c_double)
        def callback(x: float, z: float) -> float:
            try:
                return python(x, z)
            except SceneError as error:
                self.errors[:] = [error]
                return math.nan

        return callback


_compiled: dict[Any, Any] = {}
_seen: set[Any] = set()


def _identity(function: FieldFunction) -> Any:
    if not isinstance(function, UserField):
        return function
    try:
        return _fingerprint((function.given, function.extinction))
    except (RecursionError, ValueError):  # it calls itself, or reads a variable that is not set yet
        return id(function)


def is_compiled(function: FieldFunction) -> bool:
    return _identity(function) in _seen


@functools.lru_cache(maxsize=64)
def _differenced(given: Any, squared: bool, extinction: Any) -> Any:
    return numba.cfunc(FIELD, error_model="numpy")(differenced(given, squared, extinction, _jit))


@functools.lru_cache(maxsize=64)
def _formula(text: str) -> Any:
    function, values, _ = program(text, squared=True)
    field, parameters = _jit(function), np.array(values)
    return _jit(lambda x, z: field(parameters, 0, x, z, 0.0).n2)


def _scalar(value: Any) -> Any:
    """The number in what a function returns, which for np.where is an array."""


@overload(_scalar, strict=False)
def _scalar_in(value: Any) -> Any:
    return (lambda value: value.item()) if isinstance(value, numba.types.Array) else (lambda value: value)


def _guarded(function: Any) -> Any:
    @_jit(_PLAIN)
    def guarded(x: float, z: float) -> float:
        try:
            return float(_scalar(function(x, z)))
        except Exception:
            return math.nan

    return guarded


def _outside_values(function: types.FunctionType) -> tuple[dict[str, Any], list[Any]]:
    """The globals and the enclosed variables that a function reads."""
    names, codes = set[str](), [function.__code__]
    while codes:
        code = codes.pop()
        names.update(code.co_names)
        codes += [constant for constant in code.co_consts if isinstance(constant, types.CodeType)]
    found = {name: function.__globals__[name] for name in sorted(names) if name in function.__globals__}
    return found, [cell.cell_contents for cell in function.__closure__ or ()]


def _is_users(value: Any) -> bool:
    return isinstance(value, types.FunctionType) and not (value.__module__ or "").startswith(("numpy", "scipy"))


def _jitted(value: Any) -> Any:
    """A plain function compiled together with the plain functions that it calls."""
    if not _is_users(value):
        return value
    found, enclosed = _outside_values(value)
    names = value.__globals__ | {name: _jitted(item) for name, item in found.items()}
    cells = tuple(types.CellType(_jitted(item)) for item in enclosed)
    return _jit(types.FunctionType(value.__code__, names, value.__name__, value.__defaults__, cells))


def _fingerprint(value: Any) -> Any:
    """Numba freezes what a function reads from outside, so compiled code is reused only if all that is the same."""
    if _is_users(value):
        found, enclosed = _outside_values(value)
        return value.__code__, _fingerprint((*found.values(), *enclosed, value.__defaults__))
    if isinstance(value, np.ndarray):
        return value.dtype, value.shape, value.tobytes()
    if isinstance(value, tuple):
        return tuple(map(_fingerprint, value))
    return type(value), value if isinstance(value, numbers.Number | str | types.ModuleType) else id(value)


def _agree(compiled: Function, python: Function, extent: Bounds) -> bool:
    """A last guard against a changed module attribute, or an operation that Numba does differently."""
    points = np.random.default_rng(0).uniform(extent[:2], extent[2:], (16, 2)).tolist()
    ours, theirs = np.array([(compiled(*point), python(*point)) for point in points]).T
    defined = np.isfinite(theirs)
    return bool(np.allclose(ours[defined], theirs[defined], rtol=1e-12, atol=0))
