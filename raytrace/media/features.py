"""Finding the finest feature of an index that the user gave, so that no step passes over it.

The integrator's error estimate finds kinks, jumps and long tails by itself. What it cannot see is a bump between two
of its stages, at which all is smooth. So the index is sampled, and searched for bumps that a coarser sample would hide.
"""

import ast
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy

from .._inputs import Bounds
from .formula import ALIASES, parse

Values = Callable[[np.ndarray, np.ndarray], np.ndarray]  # of arrays of x and z

GRID, LINE = 145, 2049  # points along each side of the region, and along each of a few lines across it
ZOOMS = 3  # each looks 16 times as closely at a bump that is as narrow as the sample
HIDDEN = 30.0  # a bump is hidden if it is so many times the roughness of the coarser sample
FAINTEST = 1e-10  # of the index; a smaller bump is within the integrator's tolerance

_OPERATORS: dict[type, Any] = {
    **{ast.Add: np.add, ast.Sub: np.subtract, ast.Mult: np.multiply, ast.Div: np.divide, ast.Pow: np.power},
    **{ast.USub: np.negative, ast.UAdd: np.positive, ast.Eq: operator.eq, ast.NotEq: operator.ne},
    **{ast.Lt: operator.lt, ast.LtE: operator.le, ast.Gt: operator.gt, ast.GtE: operator.ge},
}
_FUNCTIONS: dict[str, Any] = {"min": np.minimum, "max": np.maximum, "sech": lambda a: 1 / np.cosh(a)}
_FUNCTIONS["erf"] = lambda a: scipy.special.erf(a)  # SciPy loads it only when it is called


def formula_values(text: str) -> Values:
    """A checked formula, on whole arrays at once."""

    def value(node: Any, x: np.ndarray, z: np.ndarray) -> Any:
        match node:
            case ast.Constant(value=int() | float() as number):
                return np.float64(number)
            case ast.Name():
                return {"x": x, "z": z, "pi": np.pi, "e": np.e}[node.id]
            case ast.UnaryOp():
                return _OPERATORS[type(node.op)](value(node.operand, x, z))
            case ast.BinOp():
                return _OPERATORS[type(node.op)](value(node.left, x, z), value(node.right, x, z))
            case ast.Compare():
                sides = [value(side, x, z) for side in (node.left, *node.comparators)]
                tests = (_OPERATORS[type(op)](a, b) for op, a, b in zip(node.ops, sides, sides[1:]))
                return np.all(np.broadcast_arrays(*tests), axis=0)
        name = ALIASES.get(node.func.id, node.func.id)
        return (_FUNCTIONS.get(name) or getattr(np, name))(*(value(argument, x, z) for argument in node.args))

    return lambda x, z: value(parse(text), x, z) + 0 * (x + z)


def _hidden_bump(rows: np.ndarray) -> tuple[int, int, int] | None:
    """The least stride along the rows that hides a bump, and that bump's row and column."""
    stride, length = 2, rows.shape[1]
    while stride <= length / 8:
        # Beyond its ends a row is continued by its own turned image, which is smooth enough to hide nothing.
        wide = np.pad(rows, ((0, 0), (5 * stride // 2,) * 2), "reflect", reflect_type="odd")
        every = max(stride // 8, 1) if stride > 16 else 1
        a, b, c, d, e, f = (wide[:, node * stride :][:, :length:every] for node in range(6))
        bump = abs(rows[:, ::every] - (3 * (a + f) - 25 * (b + e) + 150 * (c + d)) / 256)
        roughness = np.maximum(abs(a + e - 4 * (b + d) + 6 * c), abs(b + f - 4 * (c + e) + 6 * d))
        hidden = bump > np.maximum(HIDDEN * roughness, FAINTEST * (1 + abs(c)))
        if hidden.any():
            row, column = np.unravel_index(np.where(hidden, bump, 0).argmax(), bump.shape)
            return stride, int(row), int(column) * every
        stride *= 2
    return None


def _finest(values: Values, along: np.ndarray, across: np.ndarray, rows: np.ndarray | None = None) -> float:
    """The widest spacing along the first of the function's arguments at which these lines show every bump."""
    finest = np.inf
    for _ in range(ZOOMS + 1):
        spacing = along[1] - along[0]
        if not (found := _hidden_bump(values(*np.meshgrid(along, across)) if rows is None else rows)):
            break
        stride, row, column = found
        finest = stride * spacing / 2
        if stride > 2:
            break
        along, across, rows = along[column] + spacing * np.linspace(-8, 8, 257), across[row : row + 1], None
    return finest


def finest_feature(values: Values, extent: Bounds, varies: tuple[bool, bool]) -> np.ndarray:
    """Its length along x and along z, or inf where there is none that a step could pass over."""
    low, high = np.reshape(extent, (2, 2))
    turned: list[Values] = [values, lambda z, x: values(x, z)]
    finest = np.full(2, np.inf)
    for axis in np.flatnonzero(varies):
        shares = np.array([0.19, 0.5, 0.83] if all(varies) else [0.5])
        across = low[1 - axis] + shares * (high - low)[1 - axis]
        finest[axis] = _finest(turned[axis], np.linspace(low[axis], high[axis], LINE), across)
    if all(varies):
        x, z = np.linspace(low, high, GRID).T
        grid = values(*np.meshgrid(x, z))
        finest = np.minimum(finest, [_finest(turned[0], x, z, grid), _finest(turned[1], z, x, grid.T)])
    return finest
