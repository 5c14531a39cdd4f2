"""What a chart shows beside its data: Brewster's and the critical angle, and the layers."""

import itertools
from typing import Any

import numpy as np
from matplotlib import rcParams
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.legend import Legend
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke

from ...waves.angles import special_angles
from ...waves.given import Given
from ...waves.grid import Grid, changes
from ..style import TE, as_text
from .curves import family, is_map
from .words import axis_unit, enlargement, in_points, medium_text

MANY = 60  # the most faces that are each drawn as a line


def _guide(grid: Grid) -> dict[str, Any]:
    """The look of a line that is not data. On a map it has a rim, to be seen against any colour."""
    look = {"color": rcParams["text.color"], "linewidth": 0.8 * enlargement(), "alpha": 0.6, "marker": ""}
    rim = [withStroke(linewidth=2.2, foreground=rcParams["axes.facecolor"])]
    return look | ({"path_effects": rim, "alpha": 0.8} if is_map(grid) else {})


def _write_above(ax: Any, text: str, x: float, align: str, row: int = 0) -> None:
    offset = {"left": 1, "center": 0, "right": -1}[align], 3 + 1.35 * row * in_points("small")
    where = ("data", "axes fraction")
    ax.annotate(as_text(text), (x, 1), offset, where, "offset points", ha=align, va="bottom", fontsize="small")


def mark_angles(ax: Any, grid: Grid) -> int:
    """Mark Brewster's and the critical angle, and give the number of rows of text."""
    low, high = ax.get_xlim()
    marks = []
    for name, angle in special_angles(grid.given.media).items():
        seen = [at for at in (-angle, angle) if low <= at <= high]
        for at in seen:
            ax.axvline(at, linestyle=":", **_guide(grid))
        if seen:
            marks.append((seen[-1], f"{name} {angle:.{1 if angle < 89.9 else 4}f}°"))
    shares = sorted((at - low) / (high - low) for at, _ in marks)
    # Two short labels go back to back, where each has room. Otherwise each has a row.
    abreast = len(marks) == 2 and shares[0] > 0.33 and shares[1] < 0.7 and max(len(text) for _, text in marks) < 16
    for place, ((at, text), share) in enumerate(zip(sorted(marks), shares)):
        if abreast:
            _write_above(ax, text, at, ("right", "left")[place])
        else:
            _write_above(ax, text, at, "left" if share < 0.25 else "right" if share > 0.75 else "center", place)
    return 1 if abreast else len(marks)


def _shades(given: Given) -> dict[str, Any]:
    """A translucent colour for each medium's text: deeper as the index rises, and the text's colour for a metal."""
    media = {medium_text(given, place): medium for place, medium in enumerate(given.media)}
    indices = {text: complex(medium.index.mean()) for text, medium in media.items()}
    metals = [text for text, n in indices.items() if -n.imag > 0.7 * abs(n.real)]
    clear = sorted((text for text in media if text not in metals), key=lambda text: indices[text].real)
    lightest = 0 if clear and abs(indices[clear[0]] - 1) < 0.01 else 0.08
    alphas = np.linspace(lightest, min(0.08 * (len(clear) - 1) + 0.06, 0.34), len(clear))
    shades = {text: to_rgba(TE["color"], alpha) for text, alpha in zip(clear, alphas)}
    return shades | {t: to_rgba(rcParams["text.color"], 0.2 + 0.2 * i / len(metals)) for i, t in enumerate(metals)}


def mark_layers(ax: Any, grid: Grid, named: bool) -> int:
    """Draw the faces, shade and name the media, and give the number of rows of text."""
    given, (low, high) = grid.given, ax.get_xlim()
    # The depth of each face, for each value of the second axis. A thickness that changes with the depth has no face.
    depths = [np.zeros(()), *itertools.accumulate(given.thicknesses)]
    faces = [grid.arrange(depth) / axis_unit(grid.axes[0])[1] for depth in depths]
    if any(changes(face, 0) for face in faces):
        return 0
    ax.grid(False, axis="x")  # its lines would pass for faces
    faces = [np.atleast_1d(face[0]) for face in faces]
    for face in faces if len(faces) <= MANY else (faces[0], faces[-1]):
        if not changes(face):
            ax.axvline(face[0], linestyle="-", **_guide(grid) | ({"alpha": 0.25} if len(faces) > 8 else {}))
        elif is_map(grid):
            ax.plot(face, grid.axes[1].values / axis_unit(grid.axes[1])[1], linestyle="-", **_guide(grid))
        else:
            for at, curve in zip(face, family(grid, face[None])):
                ax.axvline(at, linewidth=0.8, **curve.look)
    # Where a face moves, a medium is shown where it is for every curve, or at the top of a map.
    faces, shades = [face[-1:] for face in faces] if is_map(grid) else faces, _shades(given)
    starts = [low, *(max(face.max(), low) for face in faces)]
    ends = [*(min(face.min(), high) for face in faces), high]
    spans = [(medium_text(given, i), start, end) for i, (start, end) in enumerate(zip(starts, ends)) if start < end]
    if not is_map(grid):
        boxes = [[(start, 0), (end, 0), (end, 1), (start, 1)] for _, start, end in spans]
        colours, upright = [shades[text] for text, _, _ in spans], ax.get_xaxis_transform()
        ax.add_collection(PolyCollection(boxes, facecolors=colours, linewidths=0, zorder=0, transform=upright), False)
    return _name_layers(ax, spans, None if is_map(grid) else shades) if named else 0


def _name_layers(ax: Any, spans: list[tuple[str, float, float]], shades: dict[str, Any] | None) -> int:
    """Each name goes over its layer if there is room for all, and otherwise in a key to the shades."""
    low, high = ax.get_xlim()
    points = 0.8 * ax.bbox.width * 72 / ax.figure.dpi  # the layout may yet take some of the width
    letter = 0.56 * in_points("small") * (high - low) / points

    def fitting(spans: list[tuple[str, float, float]]) -> list[tuple[str, float]]:
        found, taken = [], -np.inf
        for text, start, end in spans:
            middle, half = (start + end) / 2, (len(text) + 1) * letter / 2
            if middle - half >= taken:
                found.append((text, middle))
                taken = middle + half
        return found

    labels = fitting(spans)
    if len(labels) < len(spans) and shades is None:
        labels = fitting([spans[0], spans[-1]])
    if len(labels) == len(spans) or shades is None:
        for text, middle in labels:
            _write_above(ax, text, middle, "center")
        return 1
    texts = [text for text in shades if any(text == span[0] for span in spans)]
    texts = [texts[place] for place in np.unique(np.linspace(0, len(texts) - 1, 8).round().astype(int))]
    columns = int(np.clip((high - low) / ((max(map(len, texts)) + 6) * letter), 1, len(texts)))
    rim = to_rgba(rcParams["text.color"], 0.5)
    patches = [Patch(facecolor=shades[text], edgecolor=rim, linewidth=0.6) for text in texts]
    tight: dict[str, Any] = {
        "borderaxespad": 0.2,
        "borderpad": 0.1,
        "labelspacing": 0.3,
        "columnspacing": 1.2,
        "handlelength": 1.4,
    }
    key = Legend(
        ax,
        patches,
        [as_text(text) for text in texts],
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=columns,
        fontsize="small",
        frameon=False,
        **tight,
    )
    ax.add_artist(key).set_clip_on(False)
    return -(-len(texts) // columns)
