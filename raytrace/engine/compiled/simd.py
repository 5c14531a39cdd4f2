"""`Lanes` in compiled code: a vector of the processor, so that one instruction works on all the boxes of a node."""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

from ..._kernel import LANES
from ..intersection.simd import at_most, greater, lesser, lowest_bit

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)


class Vector(types.Type):
    """LANES numbers of one type."""

    def __init__(self, number: Any) -> None:
        self.number = number
        super().__init__(f"Vector({number})")


@register_model(Vector)
def _model(manager: Any, vector: Vector) -> Any:
    return models.PrimitiveModel(manager, vector, ir.VectorType(manager[vector.number].get_value_type(), LANES))


LANES_TYPE, LINKS_TYPE = Vector(types.float64), Vector(types.int32)


def _spread(builder: Any, value: Any) -> Any:
    """A vector as it is, or a number in every lane."""
    if value.type == _VECTOR:
        return value
    first = builder.insert_element(_VECTOR(None), value, cgutils.int32_t(0))
    return builder.shuffle_vector(first, first, ir.VectorType(cgutils.int32_t, LANES)(None))


def _define(function: Callable[..., Any], result: Any, build: Callable[[Any, Any, Any], Any]) -> None:
    """Give code to a function of two arguments: vectors, or a vector and a float."""
    pairs = (LANES_TYPE, LANES_TYPE), (LANES_TYPE, types.float64), (types.float64, LANES_TYPE)
    type_callable(function)(lambda context: lambda a, b: result if (a, b) in pairs else None)

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return build(builder, *(_spread(builder, value) for value in arguments))

    for pair in pairs:
        lower_builtin(function, *pair)(lower)


def _bits(builder: Any, a: Any, b: Any) -> Any:
    return builder.zext(builder.bitcast(builder.fcmp_ordered("<=", a, b), ir.IntType(LANES)), ir.IntType(64))


_define(operator.sub, LANES_TYPE, lambda builder, a, b: builder.fsub(a, b))
_define(operator.mul, LANES_TYPE, lambda builder, a, b: builder.fmul(a, b))
_define(lesser, LANES_TYPE, lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
_define(greater, LANES_TYPE, lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
_define(at_most, types.int64, _bits)


@type_callable(operator.getitem)
def _type_lane(context: Any) -> Any:
    return lambda vector, lane: vector.number if isinstance(vector, Vector) else None


@lower_builtin(operator.getitem, Vector, types.Integer)
def _lane(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.extract_element(*arguments)


@type_callable(lowest_bit)
def _type_lowest_bit(context: Any) -> Any:
    return lambda bits: types.int64


@lower_builtin(lowest_bit, types.int64)
def _lowest_bit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.cttz(*arguments, cgutils.true_bit)
