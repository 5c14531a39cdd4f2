"""A map of path loss, laid under a scene's rays."""

from typing import Any

import numpy as np
import shapely

from .._inputs import Bounds
from ..analysis.field_strength import Coverage
from ..scene.objects import Region
from ..scene.scene import Scene, objects_of
from ..scene.sources import Source, extremes_of, starts_of
from .charts import loss_scale
from .contents import draw_bar, polygon_in
from .projection import Projection


def window_of(coverage: Coverage, scene: Scene) -> Bounds:
    """The map, with the antenna and a strip of ground."""
    x, z = coverage.ranges, coverage.heights
    for source in objects_of(scene, Source):
        x, z = (np.append(known, more) for known, more in zip((x, z), starts_of(source, extremes_of(source))))
    width, height = np.ptp(x) or 1.0, np.ptp(z) or 1.0
    return float(x.min() - 0.01 * width), float(z.min() - 0.05 * height), float(x.max()), float(z.max())


def _edges(middles: np.ndarray) -> np.ndarray:
    padded = np.pad(middles, 1, "reflect", reflect_type="odd")
    return (padded[1:] + padded[:-1]) / 2


def draw_underlay(ax: Any, frame: Projection, coverage: Coverage, scene: Scene) -> None:
    loss, (x, z) = coverage.loss.copy(), np.meshgrid(coverage.ranges, coverage.heights)
    buried = np.zeros(loss.shape, bool)
    for region in objects_of(scene, Region):
        buried |= shapely.contains_xy(polygon_in(region.shape, frame.window), x, z)
    for row in range(len(loss) - 2, -1, -1):  # the ground covers these cells, but for a ragged edge that would be white
        loss[row] = np.where(buried[row] & np.isnan(loss[row]), loss[row + 1], loss[row])
    corners = frame.points(*np.meshgrid(_edges(coverage.ranges), _edges(coverage.heights)))
    mesh = ax.pcolormesh(corners[..., 0], corners[..., 1], loss, zorder=0.5, **loss_scale(coverage.loss))
    draw_bar(ax, frame, frame.clipped(mesh), "path loss (dB)", extend="both")
