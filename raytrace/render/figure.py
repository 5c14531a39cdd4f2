"""Laying out the whole picture, and saving it."""

import io
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from .._disk import replacing
from .._inputs import listed, several, shown
from ..analysis.field_strength import Coverage
from ..analysis.images import sightings
from ..analysis.views import View
from ..engine.result import Paths, Result, untraced
from ..errors import SceneError, suggestion
from ..scene.scene import Scene
from . import charts
from .contents import Legend, draw_eyes, draw_media, draw_surfaces
from .frame import Frame
from .ghosts import draw_sightings, widened
from .light import Lines, draw_rays, sample
from .panels import PANELS, chosen
from .style import RC, as_text, tidy

PICTURE_SUFFIXES = (".png", ".svg", ".pdf")
WIDTH = 9.0  # inches


def new_figure(figure: Any = None) -> Any:
    if figure is None:
        import matplotlib.pyplot as plt

        figure = plt.figure()
    if isinstance(figure, Figure):
        figure.set_layout_engine("constrained", h_pad=0.07, w_pad=0.07)
    return figure


def frame_for(result: Result, window: Sequence[float] | None) -> Frame:
    if window is None:
        return Frame(widened(result.bounds, sightings(result)), result.scene._curvature)
    xmin, zmin, xmax, zmax = bounds = several(window, "plot: window", "(xmin, zmin, xmax, zmax)")
    if xmin >= xmax or zmin >= zmax:
        raise SceneError(f"plot: the window {bounds} is empty. Give (xmin, zmin, xmax, zmax), minima first.")
    return Frame(bounds, result.scene._curvature)


def draw_scene(ax: Any, result: Result, paths: Paths, frame: Frame) -> Lines:
    """The main picture."""
    legend: Legend = {}
    rays: Legend = {}
    seen, frequencies = sightings(result), paths.points.frequency
    frame.prepare(ax)
    lines = draw_rays(ax, paths, frame, rays, strength=0.4 if seen else 1.0)
    draw_media(ax, result.scene, frame, float(np.median(frequencies)) if len(frequencies) else 5.45e14, legend)
    draw_surfaces(ax, result.scene, frame, legend)
    draw_sightings(ax, seen, frame, rays)
    draw_eyes(ax, result.scene, frame, rays)
    entries = dict(list(legend.items())[:8]) | rays
    if entries:
        labels = [
            textwrap.shorten(label, 60, placeholder="…") if " " in label[:60] else label[:60] for label in entries
        ]
        room = 105 if frame.aspect > 1.45 else 62  # characters in a row
        columns = max(
            min(len(labels), room // (max(map(len, labels)) + 6) if sum(len(t) + 7 for t in labels) > room else 99),
            1,
        )
        labels = [" " + label if label.startswith("_") else label for label in labels]
        pad = 3.3 if frame.round else 3.7
        ax.legend(
            entries.values(),
            labels,
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            borderaxespad=pad,
            ncols=columns,
            columnspacing=1.3,
            handlelength=1.8,
            handletextpad=0.5,
        )
    return lines


def _axes(figure: Any, frame: Frame, count: int) -> tuple[Any, list[Any]]:
    """A wide picture has its panels under it, and a tall one beside it."""
    if not count or frame.aspect > 1.45:
        main = min((WIDTH - 1.3) / frame.aspect, 5.5) + 1.2
        figure.set_size_inches(WIDTH, main + 2.9 * bool(count) + 0.35)
        if not count:
            return figure.add_subplot(), []
        top, bottom = figure.subfigures(2, 1, height_ratios=[main, 2.9])
        return top.add_subplot(), list(bottom.subplots(1, count, squeeze=False)[0])
    height = max(min(4.7 / frame.aspect, 5.2) + 1.5, 2.65 * count)
    figure.set_size_inches(WIDTH + 0.6, height + 0.35)
    left, right = figure.subfigures(1, 2, width_ratios=[min(5.7, (height - 1.3) * frame.aspect + 1.8), 3.9])
    sides = list(right.subplots(count, 1, squeeze=False)[:, 0])
    if count == 1:
        sides[0].set_box_aspect(0.85)
    return left.add_subplot(), sides


def draw(
    thing: Any, ax: Any, panels: Sequence[Any] | None, window: Sequence[float] | None, figure: Any = None
) -> Figure:
    with matplotlib.rc_context(RC):
        if isinstance(thing, View | Coverage):
            ax = new_figure(figure).add_subplot() if ax is None else ax
            charts.draw_view(ax, thing) if isinstance(thing, View) else charts.draw_coverage(ax, thing)
            return ax.get_figure(root=True)
        result = untraced(thing) if isinstance(thing, Scene) else thing
        if not isinstance(result, Result):
            raise SceneError(f"plot cannot draw {shown.repr(thing)}. Give it the result of trace(), or a Scene.")
        paths, frame, title = (
            sample(result),
            frame_for(result, window),
            textwrap.fill(as_text(result.scene.title), 90),
        )
        if ax is not None:
            draw_scene(ax, result, paths, frame)
            ax.set_title(title, loc="left")
            return ax.get_figure(root=True)
        wanted = listed(
            chosen(result, paths) * bool(len(paths.ends)) if panels is None else panels,
            "plot: panels",
            "names or functions",
        )
        for panel in wanted:
            if not callable(panel) and str(panel) not in PANELS:
                raise SceneError(f"plot has no panel {shown.repr(panel)}. {suggestion(panel, PANELS)}")
        figure = new_figure(figure)
        main, sides = _axes(figure, frame, len(wanted))
        if title:
            figure.suptitle(title, x=0.012, ha="left", fontsize=12, fontweight="bold")
        draw_scene(main, result, paths, frame)
        for side, panel in zip(sides, wanted):
            tidy(side)
            panel(side) if callable(panel) else PANELS[panel](side, result, paths)
        return figure


def png_bytes(figure: Figure) -> bytes:
    """The figure as a small PNG: in 256 colours, if all of them would make it large."""
    from PIL import Image

    raw, small = io.BytesIO(), io.BytesIO()
    with matplotlib.rc_context(RC):
        figure.savefig(raw, format="png", dpi=115, pil_kwargs={"compress_level": 1})
    image = Image.open(raw).convert("RGB")
    image.save(small, "png")
    if small.tell() > 140_000:
        small = io.BytesIO()
        image.quantize(256, kmeans=1, dither=Image.Dither.NONE).save(small, "png")
    return small.getvalue()


def save_figure(figure: Figure, path: Path) -> None:
    with replacing(path) as temporary, matplotlib.rc_context(RC):
        figure.savefig(temporary, format=path.suffix.lower()[1:], dpi=150)
