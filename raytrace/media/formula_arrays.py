"""Formulas of t, worked out for whole arrays with their exact derivatives. The rules are those of `formula`."""

import ast
import re
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import numpy as np
import scipy

from .formula import FUNCTIONS, Term, Writer

_NAMES = "sqrt exp log log10 sin cos tan sinh cosh tanh hypot pi floor asin acos atan atan2 pow"
_MATH = SimpleNamespace(**{name: getattr(np, name) for name in _NAMES.split()}, erf=lambda a: scipy.special.erf(a))


class _ArrayWriter(Writer):
    variables = {"t": Term("t", "1.0")}
    functions = FUNCTIONS | {"floor": ("math.floor({a})", "0.0")}
    example = "0.1 * sin(2 * pi * t)"

    def name(self, expression: str) -> str:
        return super().name(re.sub(r"^\((.*) if (.*) else (.*)\)$", r"where(\2, \1, \3)", expression))

    def choice(self, test: ast.expr, yes: ast.expr, no: ast.expr, depth: int) -> Term:
        sides, signs = self.comparison(test, depth)
        holds = self.name(" & ".join(f"({a} {sign} {b})" for a, sign, b in zip(sides, signs, sides[1:])))
        parts = zip(self.term(yes, depth)[:2], self.term(no, depth)[:2])
        return Term(*(self.name(f"where({holds}, {a or 0.0}, {b or 0.0})") for a, b in parts))


def function_of_t(text: str, what: str) -> Callable[[np.ndarray], tuple[Any, Any]]:
    """A function that gives the formula's values and derivatives, which are NaN where it is undefined."""
    writer = _ArrayWriter()
    term = writer.formula(text, what)
    source = "\n".join(["def formula(p, t):", *writer.lines, f"    return {term.value}, {term.by_x or 0.0}"])
    names: dict[str, Any] = {"math": _MATH, "min": np.minimum, "max": np.maximum, "where": np.where}
    exec(compile(source, "<formula>", "exec"), names)
    numbers = np.array(writer.numbers)
    return lambda t: names["formula"](numbers, t)
