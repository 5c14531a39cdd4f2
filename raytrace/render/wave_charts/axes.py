"""Drawing one chart on its axes, as curves or as a map."""

from typing import Any

import numpy as np
from matplotlib import rcParams
from matplotlib.ticker import MultipleLocator

from ...waves.given import Variable
from ...waves.grid import Grid
from ..style import tidy
from .curves import Chart, is_map
from .guides import mark_angles, mark_layers
from .words import axis_unit, enlargement, in_points, is_logarithmic


def draw_chart(ax: Any, grid: Grid, chart: Chart, fellows: list[Chart], named: bool) -> None:
    """One chart. Maps share a colour scale with their `fellows`, and the layers are named only if `named`."""
    tidy(ax)
    x = _prepare_axis(ax, "x", grid.axes[0])
    if is_map(grid):
        y, top = _prepare_axis(ax, "y", grid.axes[1]), max(other.curves[0].values.max() for other in fellows)
        ax.pcolormesh(x, y, chart.curves[0].values.T, vmin=0, vmax=top or 1, shading="nearest", rasterized=True)
        ax.grid(False)
    else:
        _draw_curves(ax, x, chart, fellows if len(grid.axes) == 2 else [chart])
    rows = 0
    if grid.axes[0].kind == "angle":
        rows = mark_angles(ax, grid)
    elif grid.axes[0].kind == "depth":
        rows = mark_layers(ax, grid, named)
    ax.set_title(chart.title, pad=rcParams["axes.titlepad"] + 1.35 * rows * in_points("small"))


def _prepare_axis(ax: Any, which: str, axis: Variable) -> np.ndarray:
    """Label it and set its limits, and give its values in its unit."""
    name, size = axis_unit(axis)
    values = axis.values / size
    if is_logarithmic(axis):
        ax.set(**{f"{which}scale": "log"})
    ax.set(**{f"{which}label": axis.name + f" ({name})" * bool(name), f"{which}lim": (values[0], values[-1])})
    if axis.kind == "angle" and np.ptp(values) >= 60:
        getattr(ax, f"{which}axis").set_major_locator(MultipleLocator(15 if np.ptp(values) <= 90 else 30))
    elif not is_logarithmic(axis):
        ax.locator_params(axis=which, nbins=4 if np.ptp(values) < 1e-3 * abs(values).max() else 6)
    return values


def _draw_curves(ax: Any, x: np.ndarray, chart: Chart, fellows: list[Chart]) -> None:
    is_phase = chart.title == "Phase"
    for label, values, look in chart.curves:
        jumps = np.flatnonzero(abs(np.diff(values)) > (170 if is_phase else np.inf)) + 1
        points = {"marker": "o", "markersize": 3.5} if len(x) < 15 else {}
        look = look | {"linewidth": look.get("linewidth", 1) * rcParams["lines.linewidth"] * enlargement()}
        ax.plot(np.insert(x, jumps, np.nan), np.insert(values, jumps, np.nan), label=label, **(look | points))
    ax.set_ylabel(chart.quantity)
    if is_phase:
        ax.set(ylim=(-195, 195), yticks=range(-180, 181, 90))
        return
    everything = np.concatenate([curve.values for other in fellows for curve in other.curves])
    low, high = min(everything.min(), 0), max(everything.max(), 0)
    high = high if high - low > 1e-20 else 1
    ax.set_ylim(low - 0.03 * (high - low), high + 0.04 * (high - low))
