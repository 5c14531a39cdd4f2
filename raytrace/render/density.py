"""Many rays as an image. Each piece leaves its power times its length on the pixels that it crosses."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy
from matplotlib import colormaps
from matplotlib.lines import Line2D

from .._runs import places_in_runs
from ..analysis.samples import FAINTEST
from .projection import Projection
from .style import ink

if TYPE_CHECKING:
    from .light import Lines

PIXELS, MOST_SAMPLES = 900, 6e6  # along the longer side; along all the pieces together
AT_ONCE = 40_000  # pieces or samples, which bounds the memory


def _in_pixels(lines: "Lines", frame: Projection, columns: int) -> Iterator[tuple[np.ndarray, ...]]:
    """Some pieces at a time: their rows, starts, steps and lengths, and the samples that each deserves."""
    visible = lines.rows[lines.share[lines.rows] > FAINTEST / 10]
    for rows in np.array_split(visible, len(visible) // AT_ONCE + 1):
        start, step = (columns * part for part in lines.clipped(rows, frame))
        length = np.hypot(*step.T)
        yield rows, start, step, length, length * np.sqrt(np.minimum(lines.share[rows], 1))


def _exposed(lines: "Lines", frame: Projection, colours: np.ndarray | None) -> np.ndarray:
    """The density and then, if there are colours, the density times each of red, green and blue."""
    columns = int(PIXELS * min(frame.aspect, 1))
    shape = max(int(columns / frame.aspect), 1), columns
    image = np.zeros((1 if colours is None else 4, shape[0] * shape[1]), np.float32)
    rate = min(1.5, MOST_SAMPLES / max(sum(wanted.sum() for *_, wanted in _in_pixels(lines, frame, columns)), 1))
    chance, brightest = np.random.default_rng(0), lines.tree.first.power.max() or 1.0
    for rows, start, step, length, wanted in _in_pixels(lines, frame, columns):
        counts = np.ceil(rate * wanted).astype(int)
        power = (lines.paths.points[rows].power + lines.paths.points[rows + 1].power) / (2 * brightest)
        weight = (length * power / np.maximum(counts, 1)).astype(np.float32)
        for part in np.array_split(np.arange(len(rows)), counts.sum() // AT_ONCE + 1):
            piece = np.repeat(part, counts[part])
            order = places_in_runs(counts[part])
            t = (order + np.repeat(chance.random(len(part)), counts[part])) / counts[piece]
            x, y = (np.floor(start[piece, axis] + t * step[piece, axis]).astype(int) for axis in (0, 1))
            inside = (x >= 0) & (x < shape[1]) & (y >= 0) & (y < shape[0])
            pixel, piece = (y * shape[1] + x)[inside], piece[inside]
            np.add.at(image[0], pixel, weight[piece])
            if colours is not None:
                for plane, channel in zip(image[1:], colours[lines.segment[rows[piece]]].T):
                    np.add.at(plane, pixel, weight[piece] * channel.astype(np.float32))
    planes = image.reshape(-1, *shape)
    return scipy.ndimage.gaussian_filter(planes, (0, 0.7, 0.7), output=planes)


def _opacity(density: np.ndarray) -> np.ndarray:
    """Mid-tone lies between the typical pixel and the typical watt, so that both a caustic and a faint bow show."""
    lit = np.sort(density[density > 0])
    weights = np.cumsum(np.sqrt(lit), dtype=float)
    ratio = (density / lit[np.searchsorted(weights, weights[-1] / 2)]) ** 0.6
    return ratio / (ratio + 1.1)


def draw_density(
    ax: Any, lines: "Lines", frame: Projection, colours: np.ndarray | None, legend: dict[str, Any]
) -> None:
    density, *channels = _exposed(lines, frame, colours)
    if not density.any():
        return
    rgba = np.empty((*density.shape, 4), np.uint8)
    rgba[..., 3] = np.round(255 * _opacity(density))
    for place, channel in enumerate(channels):
        rgba[..., place] = np.round(255 * np.clip(channel / np.where(density > 0, density, 1), 0, 1))
    if colours is None:  # denser is darker on light paper, and lighter on dark
        shades = colormaps["YlOrBr"](np.linspace(0.5, float(sum(ink()) < 1.5), 256), bytes=True)[:, :3]
        rgba[..., :3] = shades[rgba[..., 3]]
        look: dict[str, Any] = {"linewidth": 7, "alpha": 0.6, "linestyle": "-", "solid_capstyle": "butt"}
        legend["rays, stronger where the power is denser"] = Line2D([], [], color=shades[128] / 255, **look)
    (left, bottom), (right, top) = frame.outline.min(axis=0), frame.outline.max(axis=0)
    frame.clipped(ax.imshow(rgba, origin="lower", extent=(left, right, bottom, top), aspect=ax.get_aspect(), zorder=3))
