"""Formulas of x and z: checked against a list of what is allowed, and differentiated exactly.

The user's text is only parsed. What runs is source written here from the templates below, in which every
number is a parameter, so that formulas of one form share one compiled function.
"""

import ast
import functools
import math
import re
from collections.abc import Callable
from typing import Any, NamedTuple

from .._constants import MAX_FORMULA_CHARACTERS, MAX_NESTING
from .._inputs import shown
from ..errors import SceneError, suggestion
from .base import IndexFunction, Sample

# The value, then its derivative by each argument. {a} and {b} are the arguments and {v} is the value.
# Exponentials stop growing where their squares would overflow, so that 1 / cosh(a)^2 goes quietly to 0.
FUNCTIONS: dict[str, tuple[str, ...]] = {
    "sqrt": ("math.sqrt({a})", "(0.5 / {v} if {v} else 0.0)"),
    "exp": ("math.exp(min({a}, 340.0))", "{v}"),
    "log": ("math.log({a})", "1.0 / {a}"),
    "log10": ("math.log10({a})", "1.0 / ({a} * math.log(10.0))"),
    "sin": ("math.sin({a})", "math.cos({a})"),
    "cos": ("math.cos({a})", "-math.sin({a})"),
    "tan": ("math.tan({a})", "1.0 + {v} * {v}"),
    "asin": ("math.asin({a})", "1.0 / math.sqrt(1.0 - {a} * {a})"),
    "acos": ("math.acos({a})", "-1.0 / math.sqrt(1.0 - {a} * {a})"),
    "atan": ("math.atan({a})", "1.0 / (1.0 + {a} * {a})"),
    "sinh": ("math.sinh({a})", "math.cosh({a})"),
    "cosh": ("math.cosh(min(abs({a}), 340.0))", "{v} * math.tanh({a})"),
    "tanh": ("math.tanh({a})", "1.0 - {v} * {v}"),
    "sech": ("1.0 / math.cosh(min(abs({a}), 340.0))", "-{v} * math.tanh({a})"),
    "erf": ("math.erf({a})", "2.0 / math.sqrt(math.pi) * math.exp(-{a} * {a})"),
    "abs": ("abs({a})", "1.0 * ({a} > 0) - 1.0 * ({a} < 0)"),
    "hypot": ("math.hypot({a}, {b})", "({a} / {v} if {v} else 0.0)", "({b} / {v} if {v} else 0.0)"),
    "atan2": ("math.atan2({a}, {b})", "{b} / ({a} * {a} + {b} * {b})", "-{a} / ({a} * {a} + {b} * {b})"),
    "min": ("min({a}, {b})", "1.0 * ({a} <= {b})", "1.0 * ({a} > {b})"),
    "max": ("max({a}, {b})", "1.0 * ({a} >= {b})", "1.0 * ({a} < {b})"),
}
ALIASES = {"ln": "log", "minimum": "min", "maximum": "max"} | {
    "arc" + name: "a" + name for name in ("sin", "cos", "tan", "tan2")
}
_OPERATORS: dict[type, tuple[str, ...]] = {
    ast.Add: ("{a} + {b}", "1.0", "1.0"),
    ast.Sub: ("{a} - {b}", "1.0", "-1.0"),
    ast.Mult: ("{a} * {b}", "{b}", "{a}"),
    ast.Div: ("{a} / {b}", "1.0 / {b}", "-{v} / {b}"),
    ast.Pow: ("math.pow({a}, {b})", "({b} * {v} / {a} if {a} else 1.0 * ({b} == 1.0))", "{v} * math.log({a})"),
    ast.USub: ("-{a}", "-1.0"),
    ast.UAdd: ("{a}", "1.0"),
}
_SQUARE = ("{a} * {a}", "2.0 * {a}")
_COMPARISONS = {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!="}
_NUMBERS = {"pi": math.pi, "e": math.e}


class Term(NamedTuple):
    """The names of a value and its two derivatives in the written source. A derivative of zero is ""."""

    value: str
    by_x: str = ""
    by_z: str = ""


class Writer:
    """Writes the statements that give a formula's value and gradient."""

    variables = {"x": Term("x", "1.0", ""), "z": Term("z", "", "1.0")}
    functions = FUNCTIONS
    example = "1.5 - 0.1 * sqrt(x^2 + z^2)"

    def __init__(self) -> None:
        self.lines: list[str] = []
        self.numbers: list[float] = []
        self.radicands: dict[Term, Term] = {}
        self.indent = "    "

    def name(self, expression: str) -> str:
        name = f"t{len(self.lines)}"
        self.lines.append(f"{self.indent}{name} = {expression}")
        return name

    def number(self, value: float) -> Term:
        self.numbers.append(value)
        return Term(f"p[{len(self.numbers) - 1}]")

    def apply(self, rule: tuple[str, ...], *arguments: Term) -> Term:
        names = dict(zip("ab", (argument.value for argument in arguments)))
        names["v"] = self.name(rule[0].format(**names))
        varying = [(self.name(slope.format(**names)), a) for slope, a in zip(rule[1:], arguments) if any(a[1:])]
        sums = (" + ".join(f"{slope} * {a[axis]}" for slope, a in varying if a[axis]) for axis in (1, 2))
        term = Term(names["v"], *(total and self.name(total) for total in sums))
        if rule is FUNCTIONS["sqrt"]:
            self.radicands[term] = arguments[0]
        return term

    def term(self, node: ast.AST, depth: int = 0) -> Term:
        if depth > MAX_NESTING:
            raise SceneError(f"it is nested more than {MAX_NESTING} deep, which is the limit. Flatten it.")
        match node:
            case ast.Constant(value=int() | float() as value) if not isinstance(value, bool):
                if not abs(value) < 1e300:
                    raise SceneError("a number in it is too large. Keep them below 1e300.")
                return self.number(float(value))
            case ast.Name(id=name) if name in self.variables:
                return self.variables[name]
            case ast.Name(id=name) if name in _NUMBERS:
                return self.number(_NUMBERS[name])
            case ast.Name(id=name):
                raise SceneError(
                    f"it has the unknown name `{name}`. Use {', '.join(self.variables)}, pi, e and numbers."
                )
            case ast.UnaryOp(op=op, operand=operand) if type(op) in _OPERATORS:
                return self.apply(_OPERATORS[type(op)], self.term(operand, depth + 1))
            case ast.BinOp():
                return self.chain(node, depth)
            case ast.Call(func=ast.Name(id="where"), args=[test, yes, no], keywords=[]):
                return self.choice(test, yes, no, depth + 1)
            case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]) if name != "where":
                rule = self.functions.get(ALIASES.get(name, name))
                if rule is None:
                    raise SceneError(f"it has the unknown function `{name}`. {suggestion(name, self.functions)}")
                if len(arguments) != len(rule) - 1:
                    raise SceneError(f"{name} takes {len(rule) - 1} argument(s), and has {len(arguments)}.")
                return self.apply(rule, *(self.term(argument, depth + 1) for argument in arguments))
        names = ", ".join(self.variables)
        raise SceneError(
            f"only numbers, {names}, + - * / ^, functions such as sqrt, and where(test, a, b) are allowed."
        )

    def chain(self, node: ast.expr, depth: int) -> Term:
        """A run such as a + b − c, which the parser nests but the reader does not."""
        links = []
        while isinstance(node, ast.BinOp):
            links.append(node)
            node = node.left
        total = self.term(node, depth + 1)
        for link in reversed(links):
            if type(link.op) not in _OPERATORS:
                raise SceneError("only the operators + - * / and ^ are allowed.")
            if isinstance(link.op, ast.Pow) and isinstance(link.right, ast.Constant) and link.right.value == 2:
                total = self.apply(_SQUARE, total)
            else:
                total = self.apply(_OPERATORS[type(link.op)], total, self.term(link.right, depth + 1))
        return total

    def comparison(self, test: ast.expr, depth: int) -> tuple[list[str], list[str]]:
        """Its sides, and the signs between them."""
        if not isinstance(test, ast.Compare) or any(type(op) not in _COMPARISONS for op in test.ops):
            raise SceneError(f"where() needs a comparison first, as in where({[*self.variables][-1]} < 1, a, b).")
        sides = [self.term(side, depth).value for side in [test.left, *test.comparators]]
        return sides, [_COMPARISONS[type(op)] for op in test.ops]

    def choice(self, test: ast.expr, yes: ast.expr, no: ast.expr, depth: int) -> Term:
        """Only the chosen branch is evaluated, so the other may be undefined there."""
        (first, *rest), signs = self.comparison(test, depth)
        condition = first + "".join(f" {sign} {side}" for sign, side in zip(signs, rest))
        names = [f"{part}{len(self.lines)}" for part in ("w", "wx", "wz")]
        outer, branches = self.indent, []
        for head, node in ((f"if {condition}:", yes), ("else:", no)):
            self.lines.append(outer + head)
            self.indent = outer + " "
            branches.append(self.term(node, depth))
            self.lines += [f"{self.indent}{name} = {part or '0.0'}" for name, part in zip(names, branches[-1])]
        self.indent = outer
        # A test on x or z makes the result depend on it, even if neither branch does.
        tested = {name.id for name in ast.walk(test) if isinstance(name, ast.Name)}
        varies = [True, *(axis in tested or any(b[i] for b in branches) for i, axis in ((1, "x"), (2, "z")))]
        return Term(*(name if used else "" for name, used in zip(names, varies)))

    def formula(self, text: str, what: str) -> Term:
        try:
            return self.term(parse(text, self.example))
        except SceneError as error:
            raise SceneError(f"{what} = {shown.repr(text)}: {error}") from None


def parse(text: str, example: str = Writer.example) -> ast.expr:
    """The tree of a formula, not yet checked."""
    if len(text) > MAX_FORMULA_CHARACTERS:
        raise SceneError(f"it is longer than the limit of {MAX_FORMULA_CHARACTERS:,} characters. Shorten it.")
    plain = " ".join(text.replace("^", "**").replace("−", "-").replace("π", "pi").split())
    try:
        if re.search(r"""['"\\]|[\d.][a-df-z]""", plain.replace("atan2", "").replace("log10", ""), re.IGNORECASE):
            raise SyntaxError("a quote, or a letter straight after a number or a dot")  # some make the parser warn
        return ast.parse(plain, mode="eval").body
    except (RecursionError, MemoryError):
        raise SceneError(f"it is nested too deeply; the limit is {MAX_NESTING}. Flatten it.") from None
    except (SyntaxError, ValueError) as error:
        cause = getattr(error, "msg", error)
        raise SceneError(f"it cannot be read ({cause}). Write it like {example}.") from None


class Program(NamedTuple):
    """An index function, its parameters, and whether it depends on x and on z."""

    function: IndexFunction
    numbers: list[float]
    varies: tuple[bool, bool]


class Axes(NamedTuple):
    """A medium's own axes: where their origin is in the scene, and the direction of their x."""

    x: float = 0.0
    z: float = 0.0
    cos: float = 1.0
    sin: float = 0.0

    def spread(self, varies: tuple[bool, bool]) -> tuple[bool, bool]:
        """Along which of the scene's axes a thing changes, if it changes along these of its own."""
        return (any(varies),) * 2 if self.sin else varies


SCENE_AXES = Axes()


def program(text: str, squared: bool, extinction: str | None = None, axes: Axes = SCENE_AXES) -> Program:
    """The index function whose n (or n², if `squared`) and k are these formulas, in these axes."""
    writer = Writer()
    if axes != SCENE_AXES:
        x, z, cos, sin = (writer.number(number).value for number in axes)
        writer.lines.append(f"    x, z = x - {x}, z - {z}")
        writer.lines.append(f"    x, z = {cos} * x + {sin} * z, {cos} * z - {sin} * x")
    given = writer.formula(text, "Graded: n2" if squared else "Graded: n")
    # The square of a root is what was under it, and the compiler then drops the root.
    square, loss = given if squared else writer.radicands.get(given) or writer.apply(_SQUARE, given), "0.0"
    signed = writer.radicands.get(given, given)
    if extinction is not None:
        k = writer.formula(extinction, "Graded: k")
        n = f"math.sqrt(max({given.value}, 0.0))" if squared else given.value
        loss = f"-2.0 * {n} * {k.value}"
        square = writer.apply(_OPERATORS[ast.Sub], square, writer.apply(_SQUARE, k))
    if not squared:
        writer.lines.append(f"    if {signed.value} < 0: return Sample(math.nan, 0.0, 0.0, 0.0, 0.0)")
    by_x, by_z = square.by_x or "0.0", square.by_z or "0.0"
    if axes != SCENE_AXES:
        by_x, by_z = f"{cos} * {by_x} - {sin} * {by_z}", f"{sin} * {by_x} + {cos} * {by_z}"
    parts = ", ".join([square.value, by_x, by_z, loss, square.value])
    source = "\n".join(["def formula_index(p, layer, x, z, frequency):", *writer.lines, f"    return Sample({parts})"])
    return Program(_define(source), writer.numbers, axes.spread((bool(square.by_x), bool(square.by_z))))


@functools.lru_cache(maxsize=256)
def _define(source: str) -> Callable[..., Sample]:
    names: dict[str, Any] = {"math": math, "Sample": Sample, "__name__": __name__}
    try:
        exec(compile(source, "<formula>", "exec"), names)
    except (RecursionError, SyntaxError):
        raise SceneError(f"A formula is nested too deeply; the limit is {MAX_NESTING}. Flatten it.") from None
    return names["formula_index"]
