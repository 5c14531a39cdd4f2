"""The LaTeX in which Ray Optics Simulation keeps a formula, rewritten as one of ours."""

import re

from ..._constants import MAX_FORMULA_CHARACTERS, MAX_NESTING
from ...errors import SceneError

_TOKEN = re.compile(r"\\left\||\\right\||\\operatorname\{\w+\}|\\[a-zA-Z]+|\d+\.?\d*|\.\d+|\S")
_FUNCTIONS = {
    "sin",
    "cos",
    "tan",
    "sinh",
    "cosh",
    "tanh",
    "sech",
    "arcsin",
    "arccos",
    "arctan",
    "exp",
    "ln",
    "log",
    "abs",
    "max",
    "min",
}
_RECIPROCALS = {"sec": "cos", "csc": "sin", "cot": "tan", "coth": "tanh"}
_CLOSERS = {"(": ")", "{": "}", "[": "]", r"\left|": r"\right|"}


class _Parser:
    def __init__(self, text: str, names: dict[str, str]) -> None:
        text = re.sub(r"\\(left|right)(?=[()\[\]])|\\[ ,;!]", " ", text)
        self.tokens, self.names, self.depth = [*_TOKEN.findall(text), ""][::-1], names, 0

    def take(self, *choices: str) -> str | None:
        return self.tokens.pop() if self.tokens[-1] in choices else None

    def sum(self) -> str:
        text = self.product()
        while sign := self.take("+", "-", ","):
            text += sign + self.product()
        return text

    def product(self) -> str:
        text = self.power()
        while self.tokens[-1] not in ("", "+", "-", ",", *_CLOSERS.values()):
            text += ("/" if self.take(r"\cdot", r"\times", "*", "/") == "/" else "*") + self.power()
        return text

    def power(self) -> str:
        signs = ""
        while sign := self.take("+", "-"):
            signs += sign
        text = self.atom()
        return signs + (f"{text}^{self.argument()}" if self.take("^") else text)

    def argument(self) -> str:
        """Without braces, an argument is one character."""
        if self.tokens[-1][:1].isdigit() and len(self.tokens[-1]) > 1:
            self.tokens[-1:] = self.tokens[-1][1:], self.tokens[-1][0]
        return self.atom()

    def atom(self) -> str:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise SceneError(f"it is nested deeper than the limit of {MAX_NESTING}")
        if not self.tokens[-1]:
            raise SceneError("it ends too soon")
        text = self._atom(self.tokens.pop())
        self.depth -= 1
        return text

    def _atom(self, token: str) -> str:
        name = re.sub(r"^\\(operatorname)?\{?|\}$", "", token)
        if token in _CLOSERS:
            inside = self.sum()
            if not self.take(_CLOSERS[token]):
                raise SceneError(f"a {token} is not closed")
            return f"{'abs' * ('|' in token)}({inside})"
        if re.fullmatch(r"[0-9]+\.?[0-9]*|\.[0-9]+", token):
            return repr(float(token))
        if name in self.names:
            return self.names[name]
        if token == r"\frac":
            return f"({self.argument()}/{self.argument()})"
        if token == r"\sqrt":
            root = self.atom() if self.tokens[-1] == "[" else None
            return f"({self.argument()}^(1/{root}))" if root else f"sqrt({self.argument()})"
        if name in _FUNCTIONS or name in _RECIPROCALS:
            power = "^" + self.argument() if self.take("^") else ""
            inside = self.atom()
            inside = inside if inside.startswith("(") else f"({inside})"
            return f"(1/{_RECIPROCALS[name]}{inside}{power})" if name in _RECIPROCALS else f"({name}{inside}{power})"
        raise SceneError(f"{token[:30]} is not supported")


def formula_from(text: str, names: dict[str, str]) -> str:
    """`names` gives what each variable becomes."""
    if len(text) > MAX_FORMULA_CHARACTERS:
        raise SceneError(f"it is longer than the limit of {MAX_FORMULA_CHARACTERS:,} characters")
    parser = _Parser(text, {"e": "e", "pi": "pi"} | names)
    formula = parser.sum()
    if parser.tokens != [""]:
        raise SceneError(f"{parser.tokens[-1]} is unexpected")
    return formula
