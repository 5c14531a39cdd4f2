"""A Python scene's parameters as sliders, switches and fields, in units that can be read."""

import math
import re
from typing import Any

from .. import units
from ..errors import SceneError
from ..files.parameters import measure_of, parameter, stated_unit
from ..files.quantities import NUMBER_AND_UNIT
from ..files.scene_file import SceneFile
from ..render.style import frequency_text, length_unit
from .tables import tidy
from .view import round_step


def _ends(file: SceneFile, name: str) -> tuple[float, float]:
    value, given = file.parameters[name], file.names.get("ranges")
    ends = given.get(name) if isinstance(given, dict) else None
    try:
        ends = ends if ends is None or stated_unit(file, name) is None else ends[:2]
        low, high = sorted(map(float, ends or ((value / 2, value * 1.5) if value else (-1, 1))))
    except (TypeError, ValueError):
        low = high = math.nan
    if not (math.isfinite(low + high) and low < high):
        raise SceneError(
            f"{file.path.name}: the range of `{name}` is not two different numbers. Give (lowest, highest)."
        )
    return low, high


def _unit(file: SceneFile, name: str) -> tuple[str, float]:
    measure, size = measure_of(file, name), max(map(abs, _ends(file, name)))
    if measure == "Hz":
        unit = frequency_text(size / 1.5).split()[1]
        return unit, getattr(units, unit, 1.0)
    return length_unit(size) if measure == "m" else (stated_unit(file, name) or "°" * (measure == "degree"), 1.0)


def _is_number(file: SceneFile, name: str) -> bool:
    default = file.parameters[name]
    return isinstance(default, int | float) and not isinstance(default, bool) and math.isfinite(default)


def sliders(file: SceneFile, values: dict[str, Any]) -> list[dict[str, Any]]:
    found = []
    for name, value in values.items():
        control: dict[str, Any] = {"name": name, "label": name.replace("_", " ")}
        if _is_number(file, name):
            (low, high), (unit, size) = _ends(file, name), _unit(file, name)
            step = 1 if isinstance(file.parameters[name], int) else round_step((high - low) / size / 300, down=True)
            low, high = (min(low, value), max(high, value)) if math.isfinite(value) else (low, high)
            ends = {
                "low": tidy(math.floor(low / size / step + 1e-9) * step),
                "high": tidy(math.ceil(high / size / step - 1e-9) * step),
                "step": step,
            }
            found.append(control | ends | {"widget": "slider", "value": f"{value / size:.8g}", "unit": unit})
        elif isinstance(value, bool | str):
            is_flag = isinstance(value, bool)
            found.append(
                control | {"widget": "flag" if is_flag else "text", "value": str(value).lower() if is_flag else value}
            )
    return found


def value_of(file: SceneFile, name: str, text: str) -> Any:
    """What was typed or slid to. A bare number is in the unit that is shown beside it."""
    default = file.parameters.get(name)
    if not isinstance(default, int | float | str):
        raise SceneError("The scene has no such slider.")
    if isinstance(default, str) and text != default and (set(text) & set("/\\~\0") or ".." in text):
        raise SceneError(f"{name}: a path cannot be given here. Give it with --set {name}=… on the command line.")
    if _is_number(file, name) and NUMBER_AND_UNIT.fullmatch(text) and text.strip()[-1] in "0123456789.":
        value = parameter(name, text, 0.0) * _unit(file, name)[1]
        return int(value) if isinstance(default, int) and value.is_integer() else value
    if _is_number(file, name) and not measure_of(file, name) and (unit := stated_unit(file, name)):
        text = text.strip().removesuffix(unit)
        if not re.fullmatch(r"[-+\d.e ]+", text):  # another unit would be converted to SI, and not to this one
            raise SceneError(f"{name}: give a number of {unit}.")
    return parameter(name, text, default)
