"""Drawing what eyes see: the rays that reach them, the images, and the lines of sight."""

from typing import Any

import numpy as np
from matplotlib.lines import Line2D

from .._inputs import Bounds
from ..analysis.images import Sighting, sight_line
from ..analysis.tubes import way_to
from ..engine.rays import Rays
from ..engine.result import Paths
from .contents import Legend
from .frame import Frame
from .light import draw_rays
from .style import INK, MARK, length_unit

STAR: dict[str, Any] = {"marker": "*", "markersize": 13, "linestyle": "none", "zorder": 7}


def visible(sighting: Sighting) -> Rays:
    """The images that are bright enough to draw."""
    images = sighting.images
    return images[images.power >= 0.02 * images.power.max(initial=0)][:6]


def widened(window: Bounds, sightings: list[Sighting]) -> Bounds:
    """The window, grown to hold the images that are not far outside it."""
    low, high = np.array(window[:2]), np.array(window[2:])
    size = high - low
    for images in map(visible, sightings):
        for at in np.c_[images.apparent_x, images.apparent_z]:
            if (
                (at > window[:2] - size).all()
                and (at < window[2:] + size).all()
                and ((at < window[:2]) | (at > window[2:])).any()
            ):
                low, high = np.minimum(low, at - size / 12), np.maximum(high, at + size / 12)
    return *low.tolist(), *high.tolist()


def draw_sightings(ax: Any, sightings: list[Sighting], frame: Frame, legend: Legend) -> None:
    unit, size = length_unit(frame.window[3] - frame.window[1])
    taken = [frame.shares(frame.points(*place)) for s in sightings for place in (s.fan.origin, s.eye.position)]
    labels = []
    for sighting in sightings:
        (legend["object"],) = ax.plot(*frame.points(*sighting.fan.origin), color=INK, **STAR)
        for image in visible(sighting):
            way = way_to(sighting.search, image)
            draw_rays(ax, Paths(way, np.array([len(way) - 1])), frame, {}, width=1.6)
            sight = frame.points(*sight_line(sighting.search, image))
            if np.hypot(*(frame.shares(sight[-1]) - frame.shares(frame.points(*sighting.fan.origin)))) < 0.006:
                continue  # the object is seen where it is
            (legend["line of sight"],) = ax.plot(*sight.T, color=MARK, linestyle=(0, (4, 3)), linewidth=0.9, zorder=5)
            ax.plot(*sight[-1], color=MARK, markerfacecolor="#ffffffb0", **STAR)
            legend["image"] = Line2D([], [], color=MARK, markerfacecolor="white", **STAR)
            taken.append(frame.shares(sight[-1]))
            labels.append((sight[-1], f"z = {image.apparent_z[0] / size:.3g} {unit}".replace("-", "−")))
    written: list[np.ndarray] = []
    for at, text in labels[:12]:
        here = frame.shares(at)
        spots = [(side, up) for up in (0, -1, 1, -2, 2) for side in (-1, 1)]
        for side, up in spots:
            middle = here + (0.085 * side, 0.03 * up)
            crowded = any((abs(middle - other) < (0.125, 0.028)).all() for other in written)
            crowded |= any((abs(middle - other) < (0.07, 0.022)).all() for other in taken)
            if not crowded and 0.06 < middle[0] < 0.94 and 0.015 < middle[1] < 1 / frame.aspect - 0.015:
                written.append(middle)
                box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.75, "pad": 1}
                align = "left" if side > 0 else "right"
                ax.annotate(
                    text,
                    at,
                    (10 * side, 13 * up),
                    textcoords="offset points",
                    ha=align,
                    va="center",
                    color=MARK,
                    fontsize=9,
                    bbox=box,
                    zorder=8,
                )
                break
