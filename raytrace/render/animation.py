"""A sweep as a GIF."""

import functools
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from .._disk import replacing
from ..engine import Result, union
from .figure import draw
from .main_picture import Choices, Picture
from .style import as_text

SECONDS = 4.0  # for the whole sweep, if that leaves each frame from 0.06 to 0.7 s


def _frames(cases: Sequence[tuple[str, Result]]) -> Iterator[Image.Image]:
    window = functools.reduce(union, (Picture(result, Choices()).frame.window for _, result in cases))
    place: Any = None
    for caption, result in cases:
        figure = draw(result, None, [], Choices(window), Figure(dpi=90))
        canvas, ax = FigureCanvasAgg(figure), figure.axes[0]
        ax.set_title(as_text(caption), loc="left")
        if place is not None:  # a legend of another length must not move the picture
            figure.set_layout_engine("none")
            ax.set_position(place)
        canvas.draw()
        place = ax.get_position(original=True)
        yield (
            Image.frombytes("RGBA", canvas.get_width_height(), bytes(canvas.buffer_rgba())).convert("RGB").quantize(255)
        )


def write_animation(path: Path, cases: Sequence[tuple[str, Result]]) -> None:
    """A frame for each result, under its caption, all in one window."""
    frames, pause = _frames(cases), min(max(SECONDS / len(cases), 0.06), 0.7)
    with replacing(path) as temporary:
        next(frames).save(temporary, "gif", save_all=True, append_images=frames, duration=round(1e3 * pause), loop=0)
