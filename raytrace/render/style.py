"""Colours, units and text."""

import math
import unicodedata
from typing import Any

import numpy as np
from cycler import cycler

INK, FAINT, RAY, MARK = "#222222", "#777777", "#c96a00", "#6a1b9a"
TE: dict[str, Any] = {"color": "#0a5fb4", "linestyle": "-"}
TM: dict[str, Any] = {"color": "#c2184b", "linestyle": (0, (4, 1.6))}
LINES = cycler(
    color=[TE["color"], TM["color"], INK, "#1b8a4c", "#c98a00", MARK],
    linestyle=["-", "--", ":", "-.", "-", "--"],
)
RC: Any = {
    "font.size": 9.5,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.edgecolor": "#555555",
    "axes.linewidth": 0.7,
    "axes.prop_cycle": LINES,
    "axes.formatter.useoffset": False,
    "lines.linewidth": 1.5,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "xtick.labelsize": 9,
    "ytick.labelsize": 9,
}


def as_text(text: object) -> str:
    """A user's text, safe to draw: a $ is a dollar sign, and a control character a space."""
    return "".join(" " if unicodedata.category(c) in ("Cc", "Cs") else c for c in str(text)).replace("$", r"\$")


def length_unit(size: float) -> tuple[str, float]:
    """The unit in which a length reads best, and its size."""
    for name, unit in (("km", 1e3), ("m", 1.0), ("mm", 1e-3), ("µm", 1e-6)):
        if abs(size) >= 1.5 * unit or (name == "m" and abs(size) >= 0.9):
            return name, unit
    return "nm", 1e-9


def frequency_text(hertz: float) -> str:
    power = int(np.clip(math.log10(hertz) // 3, 0, 4))
    return f"{hertz / 1e3**power:.4g} {['Hz', 'kHz', 'MHz', 'GHz', 'THz'][power]}"


def spectral(wavelength: np.ndarray) -> np.ndarray:
    """RGB for visible light, dark enough to read on white."""
    at = np.array([380, 440, 485, 520, 565, 590, 620, 700]) * 1e-9
    stops = [
        (0.45, 0, 0.6),
        (0.15, 0.1, 0.9),
        (0, 0.6, 0.8),
        (0, 0.65, 0.15),
        (0.6, 0.68, 0),
        (0.95, 0.65, 0),
        (0.95, 0.3, 0),
        (0.75, 0, 0),
    ]
    return np.stack([np.interp(wavelength, at, part) for part in np.transpose(stops)], axis=-1)


def tidy(ax: Any) -> None:
    """The look of a panel."""
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(color="#e6e6e6", linewidth=0.6)
    ax.set_axisbelow(True)
