"""Putting words where they cover no other words, and few lines."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.patheffects import withStroke

from .projection import Projection
from .style import paper

AROUND = np.radians([180, 0, 90, 270, 135, 45, 225, 315])


class Lettering:
    """Places are complex numbers, in points from the picture's lower left corner."""

    def __init__(self, ax: Any, frame: Projection) -> None:
        self.ax, self.frame = ax, frame
        room = ax.get_position(original=True).size * ax.figure.bbox.size * 72 / ax.figure.dpi
        self.width = min(room[0], room[1] * frame.aspect)
        self.size = FontProperties(size="medium").get_size_in_points()
        self.boxes: list[tuple[complex, complex]] = []  # middles and half diagonals
        self.lines = np.zeros(0, complex)  # points along them

    def on_page(self, at: np.ndarray) -> Any:
        """From the axes' coordinates."""
        return self.width * (self.frame.shares(at) @ (1, 1j))

    def on_axes(self, places: Any) -> np.ndarray:
        return self.frame.from_shares(np.stack([np.real(places), np.imag(places)], axis=-1) / self.width)

    def holds(self, places: Any) -> Any:
        right, up = np.real(places), np.imag(places)
        return (right >= 0) & (right <= self.width) & (up >= 0) & (up <= self.width / self.frame.aspect)

    def avoid_lines(self, starts: np.ndarray, ends: np.ndarray) -> None:
        """Lines between points of the axes, of which a sample will do."""
        starts, ends = (self.on_page(at[:: len(at) // 400 + 1]) for at in (starts, ends))
        length = np.maximum(abs(ends - starts), 1e-9)
        along = np.arange(0, 1.5 * self.width, 3.0)[:, None]
        self.lines = np.r_[self.lines, (starts + along * (ends - starts) / length)[along <= length]]

    def avoid(self, at: np.ndarray, half: complex = 7 + 7j) -> None:
        """A symbol at a point of the axes."""
        self.boxes.append((self.on_page(at), half))

    def half(self, text: str) -> complex:
        lines = text.split("\n")
        return self.size * complex(0.29 * max(map(len, lines)) + 0.15, 0.6 * len(lines))

    def around(self, text: str, gaps: Iterable[float] = (8, 18, 32, 50), ways: Any = AROUND) -> list[complex]:
        """Offsets at which the text clears a point by each gap, in each direction."""
        half, ways = self.half(text), np.exp(1j * np.asarray(ways))
        clear = np.minimum(half.real / (abs(ways.real) + 1e-9), half.imag / (abs(ways.imag) + 1e-9))
        return [offset for gap in gaps for offset in ways * (gap + clear)]

    def write(self, text: str, at: np.ndarray, offsets: list[complex], colour: Any, lead: float = 15) -> None:
        """At the best of some offsets from a point of the axes; the earlier is the better, if both are clear.

        A line leads to the point from farther than `lead`.
        """
        half, place = self.half(text), self.on_page(at)
        lines = self.lines[abs(self.lines - place) < max(map(abs, offsets)) + abs(half)]

        def within(gap: Any, half: complex) -> Any:
            return (abs(np.real(gap)) < half.real) & (abs(np.imag(gap)) < half.imag)

        def cost(rank: int) -> float:
            middle = place + offsets[rank]
            covered = sum(within(middle - other, half + size) for other, size in self.boxes)
            leader = place + offsets[rank] * np.linspace(0.2, 0.8, 7)
            crossed = sum(within(leader - other, size).any() for other, size in self.boxes if abs(other - place) > 1)
            outside = not (self.holds(middle - half) and self.holds(middle + half))
            return (
                1e3 * covered
                + 500 * outside
                + 100 * crossed
                + np.count_nonzero(within(lines - middle, half)) ** 0.7
                + 0.15 * rank
            )

        offset = offsets[min(range(len(offsets)), key=cost)]
        self.boxes.append((place + offset, half))
        gap = np.hypot(max(abs(offset.real) - half.real, 0), max(abs(offset.imag) - half.imag, 0))
        line = {"arrowstyle": "-", "color": colour, "linewidth": 0.6, "shrinkA": 0, "shrinkB": 4}
        self.ax.annotate(
            text,
            at,
            (offset.real, offset.imag),
            textcoords="offset points",
            arrowprops=line if gap > lead else None,
            **self.look(colour),
        ).set_in_layout(False)

    def look(self, colour: Any) -> dict[str, Any]:
        halo = withStroke(linewidth=3.5, foreground=(*paper(), 0.9))
        return {"ha": "center", "va": "center", "color": colour, "zorder": 8, "path_effects": [halo]}
