"""The interactive window."""

import textwrap
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.widgets import CheckButtons, Slider, TextBox

from ..analysis.samples import FAINTEST
from ..engine import Result
from ..errors import SceneError
from .main_picture import Choices, Picture
from .panels import describe_polarization
from .style import TE, as_text, ink, styled, tint, type_scale

ROW = 0.038  # of the window's height, for each control
HINT = "Click a ray for its power and polarization."


class Explorer:
    """`trace` gives the result for some parameters, and `ranges` the ends of any slider."""

    def __init__(
        self,
        figure: Figure,
        trace: Callable[[dict[str, Any]], Result],
        values: dict[str, Any],
        ranges: dict[str, Any],
    ) -> None:
        self.figure, self.trace, self.values = figure, trace, dict(values)
        names = [
            name
            for name, value in values.items()
            if isinstance(value, int | float | str) and value == value and value not in (np.inf, -np.inf)
        ]
        status = 0.025 + ROW * len(names)
        floor = status + 0.085 * max(type_scale(), 1)
        below, above = 0.14 * max(type_scale(), 1) ** 0.7, 0.06 * max(type_scale(), 1) ** 0.7  # for legend and title
        self.box = 0.08, floor + below, 0.8, 1 - above - below - floor
        self.ax: Any = None
        self.status = figure.text(0.08, status, HINT, color=ink(), va="bottom")
        self.controls = {name: self._control(name, row, ranges.get(name)) for row, name in enumerate(names[::-1])}
        # A drag sends many values. The timer retraces once for all that came while the last trace was running.
        self.timer = figure.canvas.new_timer(interval=15)
        self.timer.single_shot = True
        self.timer.add_callback(self.retrace)
        figure.canvas.mpl_connect("button_press_event", self.on_click)
        self._show(trace(self.values))

    def _control(self, name: str, row: int, ends: Any) -> Any:
        value, ax = self.values[name], self.figure.add_axes((0.2, 0.015 + ROW * row, 0.62, 0.8 * ROW))
        if isinstance(value, bool):
            ax.set_frame_on(False)
            box = CheckButtons(ax, [name], [value], frame_props={"edgecolor": ink()}, check_props={"facecolor": ink()})
            box.on_clicked(lambda _: self.change(name, box.get_status()[0]))
            return box
        if isinstance(value, str):
            field = TextBox(ax, name, value, color=tint(ink(), 0.06), hovercolor=tint(ink(), 0.12))
            field.cursor.set_color(ink())
            field.on_submit(lambda text: self.change(name, text))
            return field
        low, high = ends or (sorted((value / 2, value * 1.5)) if value else (-1, 1))
        if isinstance(value, int):
            low, high = int(np.ceil(low)), int(np.ceil(high))
        slider = Slider(
            ax,
            name,
            min(low, value),
            max(high, value),
            valinit=value,
            valstep=1 if isinstance(value, int) else None,
            valfmt="%.5g",
            color=TE["color"],
            track_color=tint(ink(), 0.2),
        )
        slider.on_changed(lambda new: self.change(name, type(value)(new)))
        return slider

    def change(self, name: str, value: Any) -> None:
        self.values[name] = value
        self.timer.start()

    def retrace(self) -> None:
        """A setting that makes no scene leaves the last picture up, and says why."""
        try:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                self._show(self.trace(self.values))
            self._tell(str(caught[0].message) if caught else HINT)
        except SceneError as error:
            self._tell(str(error).split("\n")[0], "#b00020" if sum(ink()) < 1.5 else "#ff7b86")

    def _show(self, result: Result) -> None:
        picture = Picture(result, Choices())
        if self.ax:
            self.ax.remove()
        with styled():
            self.ax = self.figure.add_axes(self.box)
            self.lines = picture.draw(self.ax)
            self.figure.suptitle(as_text(result.scene.title), x=0.08, ha="left", fontweight="bold")
        (self.marker,) = self.ax.plot([], [], "o", color=ink(), markerfacecolor="none", markersize=9, zorder=9)

    def _tell(self, message: str, colour: str = "") -> None:
        room = int(130 / type_scale())
        self.status.set(text=textwrap.fill(as_text(message), room, max_lines=2 + (room < 130)), color=colour or ink())
        self.figure.canvas.draw_idle()

    def on_click(self, event: Any) -> None:
        rows = self.lines.rows[self.lines.share[self.lines.rows] > FAINTEST]
        if event.inaxes is not self.ax or not len(rows):
            return
        pixels = self.ax.transData.transform(self.lines.at)
        start, step = pixels[rows], pixels[rows + 1] - pixels[rows]
        offset = (event.x, event.y) - start
        t = np.clip((offset * step).sum(axis=1) / np.maximum((step * step).sum(axis=1), 1e-12), 0, 1)
        distance = np.hypot(*(offset - t[:, None] * step).T)
        best = np.argmin(distance - 2 * self.lines.share[rows])  # of two that overlap, the brighter
        if distance[best] > 12:
            self.marker.set_data([], [])
            self._tell(HINT)
            return
        ray = self.lines.paths.points[int(rows[best] + round(t[best]))]
        self.marker.set_data(*self.ax.transData.inverted().transform(start[best] + t[best] * step[best])[:, None])
        self._tell(
            f"Ray {ray.ray[0]}: power {ray.power[0]:.4g} (TE {ray.power_te[0]:.4g}, TM {ray.power_tm[0]:.4g}), "
            f"{describe_polarization(ray.stokes[0])}, heading {ray.angle[0]:.2f}°, after {ray.reflections[0]} "
            f"reflection(s) and {ray.transmissions[0]} refraction(s)."
        )
