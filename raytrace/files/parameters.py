"""A Python scene's parameters: values as people type them, and what each seems to measure."""

import ast
import math
import re
from typing import Any

from .. import units
from .._inputs import shown
from ..errors import SceneError, warn
from .quantities import UnclearUnit, is_everyday, quantity
from .scene_file import SceneFile

_HERTZ, _SMALL = ["kHz", "MHz", "GHz", "THz"], ["nm", "um", "mm", "cm"]
_LENGTH_WORDS = {
    *("wavelength", "wl", "lam", "width", "thickness", "radius", "diameter", "gap", "aperture"),
    *("length", "height", "depth", "distance", "range", "altitude", "spacing"),
}
_ANGLE_WORDS = {"angle", "tilt", "incidence", "apex"}


def measured(option: str, text: str, base: str, bare: float | None = 1.0) -> float:
    try:
        return quantity(text, base, bare)
    except SceneError as error:
        raise type(error)(f"{option} {shown.repr(text)} {error}.") from None


def parameter(name: str, text: str, default: Any) -> Any:
    """A parameter's value, of the same kind as its default. A unit is converted to SI, or to degrees."""
    if isinstance(default, str):
        return text
    if isinstance(default, bool):
        if text.lower() not in ("true", "false", "yes", "no", "on", "off", "1", "0"):
            raise SceneError(f"{name}={text}: give true or false.")
        return text.lower() in ("true", "yes", "on", "1")
    if not isinstance(default, int | float):
        try:
            return ast.literal_eval(text)
        except (ValueError, SyntaxError, RecursionError, MemoryError, TypeError):
            if not re.match(r"[-+.\d]", text):
                return text
    value = _in_any_unit(name, text)
    return int(value) if isinstance(default, int) and value.is_integer() else value


def _in_any_unit(name: str, text: str) -> float:
    """A parameter does not say what it measures, so its unit must: rad/s may be wanted as it is, or in Hz."""
    if text.lower().endswith("hz"):
        return measured(f"{name} =", text, "Hz")
    errors = []
    # Angles come before lengths, so that "mil", which is either, is refused.
    for base in sorted(("degree", "m", "degC", "W", "s"), key=lambda base: not is_everyday(text, base)):
        try:
            return measured(f"{name} =", text, base)
        except UnclearUnit:
            raise
        except SceneError as error:
            errors.append(error)
    if "does not convert" not in str(errors[0]):
        raise errors[0]
    raise SceneError(
        f"{name} = {shown.repr(text)} has a unit that is not of length, angle, temperature, power or time, and is not "
        "Hz or a multiple of it. Use one of those, or write the number that the scene expects, with no unit."
    )


def stated_unit(file: SceneFile, name: str) -> str | None:
    """The third item of a parameter's range, if it has one."""
    given = ranges.get(name) if isinstance(ranges := file.names.get("ranges"), dict) else None
    return given[2] if isinstance(given, tuple | list) and len(given) == 3 and isinstance(given[2], str) else None


def measure_of(file: SceneFile, name: str) -> str:
    """What a parameter measures, as "Hz", "m" or "degree", if its range, its spelling or its name shows that."""
    default = file.parameters.get(name)
    if isinstance(default, bool) or not isinstance(default, int | float):
        return ""
    if (stated := stated_unit(file, name)) is not None:
        return {"m": "m", "Hz": "Hz", "°": "degree"}.get(stated, "")
    spelt = re.search(rf"\b{re.escape(name)}\b *(?::[^=,\n]*)?= *[-+\d._e]+ *\* *(?:\w+\.)*(\w+)", file.text)
    unit, words = spelt[1] if spelt else "", name.lower().split("_")
    if unit in _HERTZ or ({*words} & {"frequency", "freq", "f"} and "collision" not in words and abs(default) >= 1e3):
        return "Hz"
    if unit in (*_SMALL, "km"):
        return "m"
    return "degree" if words[-1] in _ANGLE_WORDS else "m" if {*words} & _LENGTH_WORDS else ""


def _likely_units(file: SceneFile, name: str) -> list[str]:
    """The units that a parameter may be thought of in."""
    measure = measure_of(file, name)
    size = abs(file.parameters[name]) if measure else 0
    if measure == "Hz":
        return _HERTZ if size >= 1e3 else []
    return [] if measure != "m" else _SMALL if 0 < size < 0.1 else ["km"] if size >= 1e3 else []


def _question_measure(file: SceneFile, name: str, text: str) -> None:
    """Warn of a unit that measures something else than the parameter seems to."""
    if (measure := measure_of(file, name)) and re.fullmatch(r"[-+\d.e ]*\d *[a-df-zA-DF-Zµ°][a-zA-Z]*", text.strip()):
        value = _in_any_unit(name, text)
        try:
            quantity(text, measure)
        except SceneError:
            kind = {"Hz": "a frequency", "m": "a length", "degree": "an angle"}[measure]
            warn(f"{name}={text.strip()} is not {kind}, and is taken as {value:g} {measure}. Is {name} {kind}?")


def question_unit(file: SceneFile, name: str, text: str) -> None:
    """Warn of a plain number that is far from the parameter's default, and would be near it with a unit.

    `text` is one value, or A,B,C, or FIRST:LAST:COUNT. A number with an exponent is taken as meant.
    """
    names = _likely_units(file, name)
    for part in text.split(":")[:2] if ":" in text else text.split(","):
        _question_measure(file, name, part)
        if not names or not re.fullmatch(r"\s*[-+]?(\d+\.?\d*|\.\d+)\s*", part):
            continue
        size, default = abs(float(part)), file.parameters[name]
        if not 0.05 <= size < 1e5 or 1 / 99 < size / abs(default) < 99:
            continue
        miss, unit = min((abs(math.log10(size * getattr(units, unit) / abs(default))), unit) for unit in names)
        if miss <= 1.5:
            base, given = "Hz" if unit in _HERTZ else "m", part.strip()
            warn(
                f"{name}={given} has no unit, so it is {given} {base}, and the default is {default:g} {base}. "
                f"Write {given}{unit}, or {given}{base} if that is meant."
            )
            return
