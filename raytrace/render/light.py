"""Drawing rays: as lines that fade with their power or, when there are many, as a density."""

from typing import Any

import numpy as np
import scipy
from matplotlib import colormaps
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba_array
from matplotlib.lines import Line2D

from ..engine.result import Paths, Result, trace_paths
from ..engine.tracer import Tracer
from ..scene.sources import Source
from .contents import Legend
from .frame import Frame
from .style import RAY, TE, TM, frequency_text, spectral

FEWEST_RAYS, MOST_RAYS, MOST_POINTS = 50, 20_000, 1_500_000  # traced for a picture
MOST_LINES, MOST_PIECES = 700, 60_000  # beyond these the rays are drawn as a density
FAINTEST = 2e-4  # share of the launched ray


def sample(result: Result) -> Paths:
    """The paths of the scene's rays, or of an even sample of them with the same power."""
    sources = result.scene._all(Source)
    sizes = np.array(
        [source._size * np.size(source.wavelength) * np.size(source.frequency) for source in sources], float
    )

    def traced(tracer: Tracer, rays: float) -> Paths:
        share = rays / max(sizes.sum(), rays)
        return trace_paths(tracer, [s._thinned(max(int(share * s._size), min(s._size, 2))) for s in sources])

    tracer = result._tracer
    paths = traced(tracer, FEWEST_RAYS)
    if sizes.sum() <= FEWEST_RAYS:
        return paths
    if len(paths.points) > 500 * FEWEST_RAYS:  # most of so large a tree is too faint to see
        tracer = tracer.but(min_power=max(tracer.options.min_power, FAINTEST / 2))
        paths = traced(tracer, FEWEST_RAYS)
    return traced(tracer, np.clip(FEWEST_RAYS * MOST_POINTS / max(len(paths.points), 1), FEWEST_RAYS, MOST_RAYS))


class Lines:
    """The straight pieces of some paths, on the page."""

    def __init__(self, paths: Paths, frame: Frame) -> None:
        self.paths, points = paths, paths.points
        self.at = frame.points(points.x, points.z)
        self.segment = np.repeat(np.arange(len(paths.ends)), paths.ends - paths.starts + 1)
        self.share = points._row("te") + points._row("tm")
        self.rows = np.flatnonzero(self.segment[1:] == self.segment[:-1])  # each piece runs from this row to the next


def _colours(lines: Lines, legend: Legend) -> tuple[np.ndarray, np.ndarray]:
    """For each segment, its colour and whether it is dashed, as a TM ray is."""
    first = lines.paths.points[lines.paths.starts]
    frequencies, shade = np.unique(first.frequency, return_inverse=True)
    if len(frequencies) > 1:
        visible = ((first.wavelength > 360e-9) & (first.wavelength < 800e-9)).all()
        wavelengths = first.wavelength[np.unique(shade, return_index=True)[1]]
        palette = (
            spectral(wavelengths) if visible else colormaps["viridis"](np.linspace(0, 0.85, len(frequencies)))[:, :3]
        )
        for row in np.unique(
            np.linspace(len(frequencies) - 1, 0, 3 if len(frequencies) > 5 else 5).round().astype(int)
        ):
            label = f"{wavelengths[row] * 1e9:.0f} nm" if frequencies[row] > 1e13 else frequency_text(frequencies[row])
            legend[label] = Line2D([], [], color=palette[row], linestyle="-")
        colours = palette[shade]
        if visible:  # colours that have not parted yet are white light
            ends = np.c_[lines.at[lines.paths.starts], lines.at[lines.paths.ends]]
            _, same, count = np.unique(ends, axis=0, return_inverse=True, return_counts=True)
            colours[(count[same] >= len(frequencies)) & (len(frequencies) > 2)] = 0.3
        return colours, np.zeros(len(first), bool)
    te = first._row("te") / np.maximum(lines.share[lines.paths.starts], 1e-300)
    kind = np.where(te > 0.98, 1, np.where(te < 0.02, 2, 0))
    styles = [("TE and TM", {"color": RAY, "linestyle": "-"}), ("TE", TE), ("TM", TM)]
    seen = np.unique(kind[lines.share[lines.paths.starts] > 10 * FAINTEST])
    if seen.any():
        legend |= {styles[index][0]: Line2D([], [], **styles[index][1]) for index in seen}
    return to_rgba_array([style["color"] for _, style in styles])[kind, :3], kind == 2


def draw_rays(
    ax: Any, paths: Paths, frame: Frame, legend: Legend, strength: float = 1.0, width: float | None = None
) -> Lines:
    lines = Lines(paths, frame)
    if not len(lines.rows):
        return lines
    count = len(np.unique(paths.points.ray))
    if count > MOST_LINES or np.count_nonzero(lines.share[lines.rows] > FAINTEST) > MOST_PIECES:
        _draw_density(ax, lines, frame, legend)
        return lines
    colours, dashed = _colours(lines, legend)
    strength *= np.clip(7 / count**0.55, 0.25, 1)
    # A path is cut wherever it has faded by another step, so that its dashes run on and it can still fade.
    level = np.round(12 * np.clip(lines.share[lines.rows], 0, 1) ** 0.33)
    cuts = np.flatnonzero(np.r_[True, (np.diff(lines.rows) > 1) | (np.diff(level) != 0)])
    first, last = lines.rows[cuts], lines.rows[np.r_[cuts[1:], len(level)] - 1] + 1
    for style, picked in (("-", False), (TM["linestyle"], True)):
        runs = np.flatnonzero((dashed[lines.segment[first]] == picked) & (lines.share[first] > FAINTEST))
        runs = runs[np.argsort(level[cuts][runs], kind="stable")]
        collection = LineCollection(
            [lines.at[first[run] : last[run] + 1] for run in runs],
            colors=np.c_[colours[lines.segment[first[runs]]], strength * np.maximum(level[cuts][runs], 1) / 12],
            linewidths=width or np.clip(3.2 / max(count, len(runs) / 15) ** 0.33, 0.5, 1.5),
            linestyles=[style],
            zorder=3 + picked / 10,
        )
        frame.clipped(ax.add_collection(collection, autolim=False))
    if count <= 150:
        _draw_arrows(ax, lines, frame, colours, strength)
    return lines


def _draw_arrows(ax: Any, lines: Lines, frame: Frame, colours: np.ndarray, strength: float) -> None:
    """One on each segment that is bright and long enough, unless another is near."""
    page, rows = frame.shares(lines.at), lines.rows
    steps = np.hypot(*(page[rows + 1] - page[rows]).T) * (lines.share[rows] > 0.02)
    run, lengths = np.r_[0, np.cumsum(steps)], np.bincount(lines.segment[rows], steps, len(colours))
    long = np.flatnonzero(lengths > 0.06)
    middles = (np.cumsum(lengths) - lengths + np.minimum(0.55 * lengths, 0.4))[long]
    piece = np.searchsorted(run, middles) - 1
    row, t = rows[piece], ((middles - run[piece]) / steps[piece])[:, None]
    where = page[row] + t * (page[row + 1] - page[row])
    taken: list[int] = []
    for arrow in np.argsort(-lines.share[row].round(3), kind="stable")[:2000]:
        if len(taken) < 60 and (not taken or np.hypot(*(where[taken] - where[arrow]).T).min() > 0.022):
            taken.append(arrow)
    if taken:
        row, step = row[taken], (page[row + 1] - page[row])[taken]
        at, direction = (
            lines.at[row] + t[taken] * (lines.at[row + 1] - lines.at[row]),
            step / np.hypot(*step.T)[:, None],
        )
        colour = np.c_[colours[lines.segment[row]], np.minimum(1.3 * strength * lines.share[row] ** 0.33, 1)]
        head = {"headwidth": 6.5, "headlength": 9, "headaxislength": 7.5, "minshaft": 1, "width": 0.0105}
        frame.clipped(
            ax.quiver(*at.T, *direction.T, color=colour, units="inches", scale=10.6, pivot="mid", zorder=3.5, **head)
        )


def _draw_density(ax: Any, lines: Lines, frame: Frame, legend: Legend) -> None:
    """Each piece leaves its power times its length on the pixels that it crosses."""
    columns = int(900 * min(frame.aspect, 1))
    shape = max(int(columns / frame.aspect), 1), columns
    page, rows = frame.shares(lines.at) * columns, lines.rows
    start, step = page[rows], page[rows + 1] - page[rows]
    length, power = np.hypot(*step.T), lines.paths.points.power
    weight = length * (power[rows] + power[rows + 1]) / 2
    # Brighter pieces get more of the samples.
    wanted = np.minimum(length, 4 * columns) * np.sqrt(np.clip(lines.share[rows], 0, 1))
    counts = np.ceil(wanted * min(1.5, 1.2e7 / max(wanted.sum(), 1))).astype(int) * (lines.share[rows] > FAINTEST / 10)
    colours: Any = _colours(lines, legend)[0] if np.ptp(lines.paths.points.frequency) else None
    image, chance = np.zeros((4, shape[0] * shape[1])), np.random.default_rng(0)
    for part in np.array_split(np.arange(len(rows)), counts.sum() // 1_000_000 + 1):
        piece = np.repeat(part, counts[part])
        order = np.arange(len(piece)) - np.repeat(np.cumsum(counts[part]) - counts[part], counts[part])
        t = (order + np.repeat(chance.random(len(part)), counts[part])) / counts[piece]
        x, y = (np.floor(start[piece, axis] + t * step[piece, axis]).astype(int) for axis in (0, 1))
        inside = (x >= 0) & (x < shape[1]) & (y >= 0) & (y < shape[0])
        pixel, piece = (y * shape[1] + x)[inside], piece[inside]
        each = weight[piece] / counts[piece]
        image[3] += np.bincount(pixel, each, image.shape[1])
        for channel in range(3 * (colours is not None)):
            image[channel] += np.bincount(pixel, each * colours[lines.segment[rows[piece]], channel], image.shape[1])
    image = scipy.ndimage.gaussian_filter(image.reshape(4, *shape), (0, 0.7, 0.7))
    density = image[3]
    if not density.any():
        return
    # Mid-tone lies between the typical pixel and the typical watt, so that both a caustic and a faint bow show.
    lit = density[density > 0]
    ratio = (density / np.quantile(lit, 0.5, weights=np.sqrt(lit), method="inverted_cdf")) ** 0.6
    rgba = np.dstack([*(image[:3] / np.maximum(density, 1e-300)), ratio / (ratio + 1.1)])
    if colours is None:
        rgba[..., :3] = colormaps["YlOrBr"](0.5 + 0.5 * rgba[..., 3])[..., :3]
        legend["rays, darker where the power is denser"] = Line2D(
            [], [], color=RAY, linewidth=7, alpha=0.6, linestyle="-"
        )
    (left, bottom), (right, top) = frame.outline.min(axis=0), frame.outline.max(axis=0)
    frame.clipped(
        ax.imshow(
            np.clip(rgba, 0, 1),
            origin="lower",
            extent=(left, right, bottom, top),
            aspect=ax.get_aspect(),
            zorder=3,
        )
    )
