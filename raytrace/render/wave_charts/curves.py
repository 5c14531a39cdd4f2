"""Choosing the charts of an answer, and the curves of each."""

import itertools
from typing import Any, NamedTuple

import numpy as np
from matplotlib import rcParams

from ...waves.given import Variable, given_to
from ...waves.grid import Grid, grid_of
from ...waves.interface import Fresnel
from ...waves.stacks import Fields, Stack
from ..style import TE, TM
from .words import FAINT, value_text

Answer = Fresnel | Stack | Fields

FEW = 6  # the most values of a second array that are drawn as curves, and not as a map
BOLD: dict[str, Any] = {"linewidth": 1.3}  # times the style's own
THIN: dict[str, Any] = {"linewidth": 0.7, "alpha": 0.8}
DOTTED: dict[str, Any] = THIN | {"marker": "o", "markersize": 3, "markevery": 0.08}
DASHES = ["-", "--", "-.", ":", (0, (6, 1.5, 1, 1.5, 1, 1.5)), (0, (8, 3))]


class Curve(NamedTuple):
    label: str
    values: np.ndarray
    look: dict[str, Any]


class Chart(NamedTuple):
    title: str
    quantity: str  # with its unit
    curves: list[Curve]


def arranged(answer: Answer) -> Grid:
    """The first axis goes across: the longer for a few curves, and the depth or the angle for a map."""
    grid = grid_of(given_to(answer))

    def claim(axis: Variable) -> tuple[bool, bool, bool, int]:
        return len(axis.values) > FEW, axis.kind == "depth", axis.kind == "angle", len(axis.values)

    return grid.transposed() if claim(grid.axes[-1]) > claim(grid.axes[0]) else grid


def is_map(grid: Grid) -> bool:
    return len(grid.axes) == 2 and len(grid.axes[1].values) > FEW


def charts_of(answer: Answer, grid: Grid) -> list[Chart]:
    if isinstance(answer, Fields):
        main, *others = _field_charts(answer, grid)
    elif len(grid.axes) == 2:
        return [
            Chart(f"Reflectance, {side or 'TE and TM alike'}", "reflectance", family(grid, values))
            for side, values in _sides(answer, grid, "reflectance").items()
        ]
    else:
        main, *others = _coefficient_charts(answer, grid)
    return [main, *(chart for chart in others if any(_moves(curve.values) for curve in chart.curves))]


def main_chart(answer: Answer, grid: Grid) -> Chart:
    if isinstance(answer, Fields):
        return _field_charts(answer, grid)[0]
    if len(grid.axes) == 1:
        return _power_chart(answer, grid, _absorbed(answer, grid, DOTTED))
    sides = _sides(answer, grid, "reflectance")
    if is_map(grid):
        mean = np.mean(list(sides.values()), axis=0)
        return Chart("Reflectance, unpolarized", "reflectance", family(grid, mean))
    curves = [curve for side, values in sides.items() for curve in family(grid, values, side)]
    return Chart("Reflectance", "reflectance", curves)


def _moves(values: np.ndarray) -> bool:
    known = values[np.isfinite(values)]
    return bool(known.size and np.ptp(known) > 1e-6 * max(abs(known).max(), 1e-3))


def _sides(answer: Fresnel | Stack, grid: Grid, field: str) -> dict[str, np.ndarray]:
    """The values for "TE" and "TM", or for "" at normal incidence, where the two are one."""
    te, tm = (grid.arrange(getattr(answer, f"{field}_{side}")) for side in ("te", "tm"))
    return {"TE": te, "TM": tm} if grid.given.angle.any() else {"": te}


def _pair(answer: Fresnel | Stack, grid: Grid, field: str, symbol: str, look: dict[str, Any]) -> list[Curve]:
    return [
        Curve(f"{symbol} {side}".strip(), values, (TM if side == "TM" else TE) | look)
        for side, values in _sides(answer, grid, field).items()
    ]


def family(grid: Grid, values: np.ndarray, side: str = "") -> list[Curve]:
    """A curve for each value of the second axis. If a `side` is named the dashes tell that, and not the value."""
    if is_map(grid):
        return [Curve("", values, {})]
    axis = grid.axes[1]
    digits = next((n for n in range(4, 15) if len({f"{v:.{n}g}" for v in axis.values}) == len(axis.values)), 4)
    cycle = rcParams["axes.prop_cycle"].by_key().get("color", [rcParams["text.color"]])
    colours = itertools.cycle(sorted(cycle, key=lambda colour: colour in (TE["color"], TM["color"])))
    return [
        Curve(
            f"{value_text(axis, value, digits)} {side}".strip(),
            values[:, place],
            {"color": next(colours), "linestyle": (TM if side == "TM" else TE)["linestyle"] if side else dashes},
        )
        for place, (value, dashes) in enumerate(zip(axis.values, DASHES))
    ]


def _absorbed(answer: Fresnel | Stack, grid: Grid, look: dict[str, Any]) -> list[Curve]:
    curves = _pair(answer, grid, "absorptance", "A", look) if isinstance(answer, Stack) else []
    return curves if any(abs(curve.values).max() > FAINT for curve in curves) else []


def _power_chart(answer: Fresnel | Stack, grid: Grid, absorbed: list[Curve]) -> Chart:
    back, through = _pair(answer, grid, "reflectance", "R", BOLD), _pair(answer, grid, "transmittance", "T", THIN)
    # Beside a T that is close to 1, a coating's R would be a flat line.
    dwarfs = min(curve.values.min() for curve in through) > 0.85
    shown = not dwarfs and max(curve.values.max() for curve in through) > FAINT
    return Chart("Power", "share of the incident power", back + (through if shown else []) + absorbed)


def _coefficient_charts(answer: Fresnel | Stack, grid: Grid) -> list[Chart]:
    amplitudes = _pair(answer, grid, "rho", "ρ", BOLD) + _pair(answer, grid, "tau", "τ", THIN)
    amplitudes = [curve for curve in amplitudes if abs(curve.values).max() > 1e-9]
    sizes = [Curve(f"|{label[0]}|{label[1:]}", abs(values), look) for label, values, look in amplitudes]
    phases = [curve._replace(values=_phase(curve.values)) for curve in amplitudes]
    absorbed = _absorbed(answer, grid, BOLD)
    moving = any(_moves(curve.values) for curve in absorbed)
    return [
        _power_chart(answer, grid, [] if moving else _absorbed(answer, grid, DOTTED)),
        Chart("Absorptance", "share of the incident power", absorbed),
        Chart("Magnitude", "field over the incident field", sizes),
        Chart("Phase", "phase (°)", phases),
    ]


def _phase(amplitude: np.ndarray) -> np.ndarray:
    """In degrees, with a negative number at +180 however it was rounded. Nothing has no phase."""
    degrees = np.angle(amplitude, deg=True).round(9)
    return np.where(abs(amplitude) < 1e-12, np.nan, np.where(degrees < -179.99, degrees + 360, degrees))


def _field_charts(answer: Fields, grid: Grid) -> list[Chart]:
    e, h, flow = (
        np.array([grid.arrange(vector[..., part]) for part in range(3)])
        for vector in (answer.e, 1e3 * answer.h, 1e3 * answer.poynting)
    )
    size = np.linalg.norm(e, axis=0)
    if len(grid.axes) == 2:
        return [Chart("Electric field", "|E| (V/m)", family(grid, size))]
    style = (TM if grid.given.tm else TE) | {"linestyle": "-"}
    bold, first, second = style | BOLD, style | THIN | {"linestyle": "--"}, style | THIN | {"linestyle": "-."}
    oblique = bool(grid.given.angle.any())
    electric = [Curve("|E|", size, bold)]
    if grid.given.tm and oblique:
        electric += [Curve("|E| along the face", abs(e[0]), first), Curve("|E| normal to it", abs(e[2]), second)]
    elif grid.axes[0].kind == "depth":
        along = e[0 if grid.given.tm else 1]
        electric.append(Curve("E as it peaks", (along * np.exp(-1j * np.angle(along[size.argmax()]))).real, first))
    power = [Curve("inward", flow[2].round(12), bold)] + [Curve("along the face", flow[0], first)] * oblique
    return [
        Chart("Electric field", "E (V/m)", electric),
        Chart("Magnetic field", "|H| (mA/m)", [Curve("|H|", np.linalg.norm(h, axis=0), bold)]),
        Chart("Mean flow of power", "S (mW/m²)", power),
    ]
