"""Compiling the kernels of media and surfaces. The main kernel calls them by address, and so is compiled only once."""

import ctypes
import functools
import math
import re
import warnings
from typing import Any

import numba
import numpy as np
from numba.core.ccallback import CFunc
from numba.extending import overload

from ..._inputs import Bounds, shown
from ..._kernel import KERNELS
from ...errors import SceneError, warn
from ...media.base import IndexFunction
from ...media.formula import program
from ...media.graded import Function, UserIndex, as_function, differenced
from .bindings import INDEX_FUNCTION
from .linking import LOCK, OPTIONS, compiling, register_kernels
from .snapshot import Snapshot

_PLAIN = numba.float64(numba.float64, numba.float64)
_jit = functools.partial(numba.njit, error_model="numpy")


@functools.lru_cache(maxsize=256)
def compile_function(function: Any, signature: Any) -> Any:
    """A kernel, or a formula's index function. Only our own are kept on disk: the cache knows when those change."""
    code = CFunc(function, (signature.args, signature.return_type), {}, dict(OPTIONS))
    is_ours = function in KERNELS and str(function.__module__).split(".")[0] == __name__.split(".")[0]
    with compiling(code, function if is_ours else None):
        code.compile()
    return code


class CompiledModel:
    """An index function's machine code. A function that Numba cannot compile is called back in Python."""

    def __init__(self, function: IndexFunction, extent: Bounds) -> None:
        self.errors: list[SceneError] = []
        self.in_python = False
        _seen.add(_identity(function))
        if not isinstance(function, UserIndex):
            self.code = compile_function(function, INDEX_FUNCTION)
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
            snapshot = Snapshot(given, _jit)
            compiled = _compiled.get(snapshot.key) or _guarded(snapshot.copy)
            _compiled[snapshot.key] = compiled
            if _agree(compiled, python, extent):
                return compiled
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


def _identity(function: IndexFunction) -> Any:
    return Snapshot((function.given, function.extinction)).key if isinstance(function, UserIndex) else function


def is_compiled(function: IndexFunction) -> bool:
    return _identity(function) in _seen


@functools.lru_cache(maxsize=64)
def _differenced(given: Any, squared: bool, extinction: Any) -> Any:
    return numba.cfunc(INDEX_FUNCTION, error_model="numpy")(differenced(given, squared, extinction, _jit))


@functools.lru_cache(maxsize=64)
def _formula(text: str) -> Any:
    function, values, _ = program(text, squared=True)
    index, parameters = _jit(function), np.array(values)
    return _jit(lambda x, z: index(parameters, 0, x, z, 0.0).n2)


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


def _agree(compiled: Function, python: Function, extent: Bounds) -> bool:
    """A last guard against an operation that Numba does differently."""
    points = np.random.default_rng(0).uniform(extent[:2], extent[2:], (16, 2)).tolist()
    ours, theirs = np.array([(compiled(*point), python(*point)) for point in points]).T
    defined = np.isfinite(theirs)
    return bool(np.allclose(ours[defined], theirs[defined], rtol=1e-12, atol=0))
