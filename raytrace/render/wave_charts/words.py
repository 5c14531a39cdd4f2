"""A chart's units, captions and size of type."""

import numpy as np
from matplotlib.font_manager import FontProperties

from ...waves.given import Given, Variable
from ...waves.grid import Grid, changes
from ..style import frequency_text, length_unit, type_scale

FAINT = 1e-4  # a share that is not worth a curve or a mention


def _unit(kind: str, size: float) -> tuple[str, float]:
    if kind == "frequency":
        name = frequency_text(size).split()[-1]
        return name, 1e3 ** ["Hz", "kHz", "MHz", "GHz", "THz"].index(name)
    return ("°", 1.0) if kind == "angle" else ("", 1.0) if kind == "index" else length_unit(size)


def is_logarithmic(axis: Variable) -> bool:
    values = axis.values
    if axis.kind in ("angle", "depth") or len(values) < 3 or values[0] <= 0:
        return False
    return bool(values[-1] > 30 * values[0] and np.median(values) < 0.25 * values[-1])


def axis_unit(axis: Variable) -> tuple[str, float]:
    return _unit(axis.kind, float(np.median(axis.values) if is_logarithmic(axis) else abs(axis.values).max()))


def value_text(variable: Variable, value: float, digits: int = 4) -> str:
    name, size = _unit(variable.kind, abs(value) or abs(variable.values).max())
    return f"{value / size:.{digits}g}{' ' * (name not in '°')}{name}".replace("-", "−")


def medium_text(given: Given, place: int) -> str:
    name, index = given.names[place], given.media[place].index
    n = complex(index.flat[0])
    if abs(n) > 1e20:
        return name or "PEC"
    if changes(index.real) or changes(index.imag):
        low, high = f"{index.real.min():.3g}", f"{index.real.max():.3g}"
        symbol = "Re n" if (-index.imag > FAINT * abs(index)).any() else "n"
        return name or (f"{symbol} ≈ {low}" if low == high else f"{symbol} = {low} to {high}").replace("-", "−")
    loss = f" − {-n.imag:.3g}j" * (-n.imag > FAINT * abs(n))
    text = f"n = {n.real + 0.0:.4g}".replace("-", "−") + loss
    if (mu := complex(given.media[place].mu.flat[0])) != 1:
        text += f", μ = {mu if mu.imag else mu.real:.3g}".replace("-", "−")
    return f"{name} ({text})" if name else text


def caption(grid: Grid) -> str:
    """The media, and the arguments that are not on an axis."""
    given = grid.given
    media = [medium_text(given, place) for place in range(len(given.media))]
    for place, thickness in enumerate(given.thicknesses, 1):
        if not changes(thickness):
            media[place] = f"{value_text(Variable('', 'thickness', thickness), thickness.flat[0])} of {media[place]}"
    if len(media) > 4:
        media[1:-1] = [f"{len(media) - 2} layers"]
    parts = [" → ".join(media)] + ([] if given.depths is None else [f"1 V/m of {'TM' if given.tm else 'TE'}"])
    wording = {"angle": "{} from the normal", "wavelength": "λ = {}", "frequency": "{}", "depth": "at a depth of {}"}
    for variable in given.variables():
        if variable.kind not in wording or any(variable.name == axis.name for axis in grid.axes):
            continue
        ends = grid.arrange(variable.values).flat[[0, -1] if changes(variable.values) else [0]]
        text = " to ".join(value_text(variable, value) for value in ends)
        parts.append("normal incidence" if text == "0°" else wording[variable.kind].format(text))
    return ",  ".join(part.replace(" = ", "\xa0=\xa0") for part in parts)


def enlargement() -> float:
    return max(type_scale(), 1)


def in_points(size: str | float) -> float:
    return FontProperties(size=size).get_size_in_points()
