"""Teaching Numba the shared kernels and records.

A table is a bare pointer, and kernels are compiled without Numba's memory manager. They then count no
references and allocate nothing, and a whole job is passed as one address.
"""

import cmath
import contextlib
import functools
import math
import operator
import threading
import typing
from collections.abc import Callable, Iterator
from typing import Any

import numba
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_jitable, register_model

from ... import _kernel
from ..._kernel import Table, dtype_of, members
from ...media.base import FieldFunction, Sample
from .. import branches, loop, ray_equation  # noqa: F401  (importing the loop marks every kernel)
from ..state import Job
from . import cache

OPTIONS = {"_nrt": False, "error_model": "numpy"}
SAMPLE = types.NamedUniTuple(types.float64, len(Sample._fields), Sample)
FIELD = SAMPLE(types.CPointer(types.float64), types.int64, types.float64, types.float64, types.float64)

LOCK = threading.RLock()


class RecordTable(types.Type):
    """A pointer to the first of some records."""

    def __init__(self, record: Any) -> None:
        self.record = record
        super().__init__(f"Table({record.name})")


class Struct(types.Record):
    """One of our records. Unlike a NumPy one it may hold pointers."""

    def __init__(self, kind: type) -> None:
        self.layout: Any = dtype_of(kind)
        offsets = self.layout.fields
        fields = [(name, {"type": numba_type(hint), "offset": offsets[name][1]}) for name, hint in members(kind).items()]
        super().__init__(fields, self.layout.itemsize, aligned=True)
        self.name = f"raytrace.{kind.__name__}"  # the default spells out every field, in every symbol

    @property
    def dtype(self) -> Any:
        return self.layout

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        return self.name, ()


register_model(RecordTable)(models.OpaqueModel)
register_model(Struct)(models.RecordModel)


@functools.cache
def numba_type(kind: Any) -> Any:
    """The Numba type of a record, or of one of its members."""
    if typing.get_origin(kind) is Table:
        entry = numba_type(typing.get_args(kind)[0])
        return RecordTable(entry) if isinstance(entry, types.Record) else types.CPointer(entry)
    plain = {float: types.float64, complex: types.complex128, int: types.int64, bool: types.boolean}
    plain |= {_kernel.Int32: types.int32, FieldFunction: types.uint64}  # type: ignore[dict-item]
    if kind in plain:
        return plain[kind]
    return Struct(kind)


@intrinsic
def _entry(context: Any, table: Any, index: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = builder.bitcast(arguments[0], context.get_value_type(table.record))
        return builder.gep(first, [arguments[1]], inbounds=True)

    return table.record(table, types.int64), build


@overload(operator.getitem, strict=False, jit_options=OPTIONS | {"forceinline": True})
def _getitem(table: Any, index: Any) -> Any:
    return (lambda table, index: _entry(table, index)) if isinstance(table, RecordTable) else None


@intrinsic
def job_at(context: Any, address: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.inttoptr(arguments[0], context.get_value_type(signature.return_type))

    return numba_type(Job)(address), build


@intrinsic
def _copy(context: Any, target: Any, source: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        cgutils.raw_memcpy(builder, *arguments, context.get_constant(types.intp, target.size), 1, align=8)

    return types.none(target, source), build


@intrinsic
def _call_field(context: Any, address: Any, parameters: Any, layer: Any, x: Any, z: Any, frequency: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        form = ir.FunctionType(context.get_value_type(SAMPLE), [context.get_value_type(kind) for kind in FIELD.args])
        return builder.call(builder.inttoptr(arguments[0], form.as_pointer()), arguments[1:])

    return SAMPLE(address, *FIELD.args), build


def replace(function: Callable[..., Any], **options: Any) -> Callable[[Callable[..., Any]], Any]:
    """Give a function another body in compiled code."""

    def register(body: Callable[..., Any]) -> Any:
        overload(function, jit_options=OPTIONS | options, strict=False)(lambda *arguments: body)
        return body

    return register


@replace(branches.copy_ray, forceinline=True)
def _copy_ray(target: Any, source: Any) -> None:
    _copy(target, source)


@replace(ray_equation.sample, forceinline=True)
def _sample(space: Any, layer: int, x: float, z: float, frequency: float) -> Any:
    return _call_field(space.function, space.parameters, layer, x, z, frequency)


@replace(_kernel.complex_sqrt, forceinline=True)
def _complex_sqrt(value: complex) -> complex:
    if value.imag:
        return cmath.sqrt(value)
    root = math.sqrt(abs(value.real))
    return complex(root, 0.0) if value.real >= 0.0 else complex(0.0, root)


@replace(_kernel.complex_exp, forceinline=True)
def _complex_exp(value: complex) -> complex:
    return cmath.exp(value)


_registered: set[Callable[..., Any]] = set()


def register_kernels() -> None:
    for function, inline in _kernel.KERNELS.items():
        if function not in _registered:
            register_jitable(forceinline=inline, **OPTIONS)(function)
            _registered.add(function)


@contextlib.contextmanager
def caching() -> Iterator[bool]:
    """Point Numba at our cache while a function is compiled. It gives False if nothing can be kept."""
    with LOCK:
        register_kernels()
        before, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(cache.folder())
        try:
            yield cache.writable()
        finally:
            numba.config.CACHE_DIR = before


def cached(compile_with: Callable[[bool], Any]) -> Any:
    """Compile through the cache, or without it if its files are damaged or cannot be written."""
    with caching() as usable:
        try:
            return compile_with(usable)
        except numba.core.errors.NumbaError:
            raise
        except Exception:
            for stale in cache.folder().glob("*/*.nb[ic]"):
                with contextlib.suppress(OSError):
                    stale.unlink()
            return compile_with(False)
