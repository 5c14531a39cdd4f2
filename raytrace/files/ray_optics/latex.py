"""The LaTeX in which Ray Optics Simulation keeps a formula, rewritten as one of ours."""

import re

from ..._constants import MAX_FORMULA_CHARACTERS, MAX_NESTING
from ...errors import SceneError

_TOKEN = re.compile(r"\\left\||\\right\||\\(?:operatorname|mathrm)\{\w+\}|\\[a-zA-Z]+|\d+\.?\d*|\.\d+|\S")
_RECIPROCALS = {"sec": "cos", "csc": "sin", "cot": "tan", "sech": "cosh", "csch": "sinh", "coth": "tanh"}
_INVERSES = {
    **{name: f"a{name}(U)" for name in ("sin", "cos", "tan")},
    "sinh": "where(U<0,-log(hypot(U,1)-U),log(hypot(U,1)+U))",  # so that neither side cancels
    "cosh": "log(U+sqrt(U^2-1))",
    "tanh": "log((1+U)/(1-U))/2",
}
_INVERSES |= {name: _INVERSES[other].replace("U", "(1/U)") for name, other in _RECIPROCALS.items()}
# Each function as a formula of its argument U.
_FUNCTIONS = {
    **{name: f"1/{other}(U)" for name, other in _RECIPROCALS.items()},
    **{name: f"{name}(U)" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh", "sech", "exp", "ln", "log", "abs")},
    **{prefix + name: inverse for name, inverse in _INVERSES.items() for prefix in ("a", "ar", "arc")},
}
# Adding 1.5 × 2⁵² leaves a float no room for a fraction, and so rounds it to the nearest whole number.
_NEAREST = "(U+6755399441055744-6755399441055744)"
_FLOOR, _CEILING = f"({_NEAREST}-where({_NEAREST}>U,1,0))", f"({_NEAREST}+where({_NEAREST}<U,1,0))"
STEPS = {
    **dict.fromkeys(["sgn", "sign"], "where(U>0,1,where(U<0,-1,0))"),
    "floor": _FLOOR,
    "ceil": _CEILING,
    "trunc": f"where(U<0,{_CEILING},{_FLOOR})",
    "round": f"{_NEAREST}+where(U-{_NEAREST}>=0.5,1,0)",  # a half goes up
}
CURVE_STEPS = STEPS | {  # a curve's formulas have a floor of their own, whose slope is 0
    "floor": "floor(U)",
    "ceil": "-floor(-U)",
    "trunc": "where(U<0,-floor(-U),floor(U))",
    "round": "floor(U+0.5)",
}
_CLOSERS = {"(": ")", "{": "}", "[": "]", r"\left|": r"\right|"}


class _Parser:
    def __init__(self, text: str, names: dict[str, str], steps: dict[str, str] | None) -> None:
        text = re.sub(r"\\(left|right)(?=[()\[\]])|\\[ ,;!]", " ", text)
        self.tokens, self.names, self.depth = [*_TOKEN.findall(text), ""][::-1], names, 0
        self.steps = steps or {}

    def take(self, *choices: str) -> str | None:
        return self.tokens.pop() if self.tokens[-1] in choices else None

    def sum(self) -> str:
        text = self.product()
        while sign := self.take("+", "-"):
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
        if len(text) > MAX_FORMULA_CHARACTERS:
            raise SceneError(f"written out, it is longer than the limit of {MAX_FORMULA_CHARACTERS:,} characters")
        return text

    def _atom(self, token: str) -> str:
        name = re.sub(r"^\\(operatorname|mathrm)?\{?|\}$", "", token)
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
        if name in _FUNCTIONS or name in STEPS:
            return self.function(name)
        if name in ("max", "min"):
            return self.extreme(name)
        raise SceneError(f"{token[:30]} is not supported")

    def function(self, name: str) -> str:
        if name in STEPS and not self.steps:
            raise SceneError(f"{name} makes a step in the index, which needs a glass on each side of it")
        form, power = _FUNCTIONS.get(name) or self.steps[name], "^" + self.argument() if self.take("^") else ""
        if re.sub(r"[()]", "", power) == "^-1.0":
            if name not in _INVERSES:
                raise SceneError(f"{name} with the power −1 may be its inverse or its reciprocal")
            form, power = _INVERSES[name], ""
        text = "(" + form.replace("U", f"({self.atom()})") + ")"
        return f"({text}{power})" if power else text

    def extreme(self, name: str) -> str:
        """The largest or the least of a list."""
        if not (opener := self.take("(", "{", "[")):
            raise SceneError(f"{name} needs its arguments in brackets")
        text = self.sum()
        while self.take(","):
            text = f"{name}({text},{self.sum()})"
        if not self.take(_CLOSERS[opener]):
            raise SceneError(f"a {opener} is not closed")
        return f"({text})"


def formula_from(text: str, names: dict[str, str], steps: dict[str, str] | None = None) -> str:
    """`names` gives what each variable becomes. Functions such as floor are refused unless `steps` gives them."""
    if len(text) > MAX_FORMULA_CHARACTERS:
        raise SceneError(f"it is longer than the limit of {MAX_FORMULA_CHARACTERS:,} characters")
    parser = _Parser(text, {"e": "e", "pi": "pi"} | names, steps)
    formula = parser.sum()
    if parser.tokens != [""]:
        raise SceneError(f"{parser.tokens[-1]} is unexpected")
    return formula
