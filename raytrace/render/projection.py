"""From a scene's (x, z) to the page: units, stretching, and the curve of the Earth."""

from typing import Any

import numpy as np
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Affine2D, Transform

from .._inputs import Bounds
from ..geometry.earth import from_plane, to_plane
from .style import faint, ink, length_text, length_unit, type_scale

WIDEST, TALLEST, STRETCHED = (
    6.0,
    0.25,
    2.5,
)  # widths over heights: the limits of a true picture, and a stretched one's


class _Bend(Transform):
    """From range and height to the plane that touches the ground at the range `middle`, or back."""

    input_dims = output_dims = 2

    def __init__(self, curvature: float, middle: float, back: bool = False) -> None:
        super().__init__()
        self.curvature, self.middle, self.back = curvature, middle, back

    def transform_non_affine(self, values: Any) -> np.ndarray:
        x, z = np.asarray(values, float).T
        if self.back:
            return np.stack(from_plane(self.curvature, x, z), axis=-1) + (self.middle, 0)
        return np.stack(to_plane(self.curvature, x - self.middle, z), axis=-1)

    def inverted(self) -> "_Bend":
        return _Bend(self.curvature, self.middle, not self.back)


class Projection:
    """What part of a scene is shown, and how."""

    def __init__(self, window: Bounds, curvature: float) -> None:
        self.window = xmin, zmin, xmax, zmax = window
        width, height = xmax - xmin, zmax - zmin
        self.middle, self.round = (xmin + xmax) / 2, bool(curvature)
        # The Earth's bulge would crowd a thin layer out of the picture, so it is then drawn flatter.
        self.curvature = min(curvature, max(4 * height / width**2, curvature * (height > 0.02 * width)))
        self.notes = ["Earth's curve drawn flatter"] * (self.curvature < curvature)
        self.x_unit = self.z_unit = length_unit(max(width, height))
        self.outline = self.points(*self._rim().T)
        across, up = np.ptp(self.outline, axis=0)
        self.stretch = (
            1.0 if TALLEST <= across / up <= WIDEST else float(f"{across / up / (STRETCHED if across > up else 1):.2g}")
        )
        self.aspect = across / up / self.stretch
        if self.stretch != 1:
            what, factor = ("heights", self.stretch) if self.stretch > 1 else ("widths", 1 / self.stretch)
            self.notes.insert(0, f"{what} stretched {factor:,.{int(factor < 10)}f} times")
            self.x_unit, self.z_unit = length_unit(width), length_unit(height)
            self.outline = self.points(*self._rim().T)
        self.clip: Any = None

    def _rim(self) -> np.ndarray:
        xmin, zmin, xmax, zmax = self.window
        x = np.linspace(xmin, xmax, 181 if self.round else 2)
        return np.r_[np.c_[x, np.full_like(x, zmin)], np.c_[x[::-1], np.full_like(x, zmax)], [(xmin, zmin)]]

    def points(self, x: Any, z: Any) -> np.ndarray:
        """The axes' coordinates of points."""
        across, up = to_plane(self.curvature, np.asarray(x) - self.middle * self.round, z)
        return np.stack(np.broadcast_arrays(across / self.x_unit[1], up / self.z_unit[1]), axis=-1)

    def shares(self, points: np.ndarray) -> np.ndarray:
        """Axes' coordinates as distances from the lower left corner, in widths of the picture."""
        return (points - self.outline.min(axis=0)) / np.ptp(self.outline, axis=0) * (1, 1 / self.aspect)

    def from_shares(self, shares: np.ndarray) -> np.ndarray:
        return self.outline.min(axis=0) + shares * (1, self.aspect) * np.ptp(self.outline, axis=0)

    @property
    def transform(self) -> Transform:
        """From (x, z) in metres to the axes' coordinates."""
        scale = Affine2D().scale(1 / self.x_unit[1], 1 / self.z_unit[1])
        return _Bend(self.curvature, self.middle) + scale if self.round else scale

    def place_text(self, x: float, z: float, upright: bool | None = None) -> str:
        """A point's coordinates. If light runs `upright` (or not) to a point on an axis, one is enough."""
        width, height = self.window[2] - self.window[0], self.window[3] - self.window[1]
        sizes = (max(width, height),) * 2 if self.stretch == 1 else (width, height)
        across, up = f"x = {length_text(x, sizes[0])}", f"z = {length_text(z, sizes[1])}"
        if upright is not None and (across if upright else up).split()[2] == "0":
            return up if upright else across
        return f"{across}, {up}"

    @property
    def spacing(self) -> float:
        """Lines are cut this finely, so that they follow the ground."""
        return (self.window[2] - self.window[0]) / 150 if self.round else np.inf

    def prepare(self, ax: Any) -> None:
        (left, bottom), (right, top) = self.outline.min(axis=0), self.outline.max(axis=0)
        ax.set(xlim=(left, right), ylim=(bottom, top), aspect=self.stretch * self.z_unit[1] / self.x_unit[1])
        ax.set_autoscale_on(False)
        ax.scene_frame = self
        if self.notes:
            ax.set_title("; ".join(self.notes), loc="right", fontsize="small", color=faint(), style="italic")
        if not self.round:
            ax.set(xlabel=f"x ({self.x_unit[0]})", ylabel=f"z ({self.z_unit[0]})")
            return
        ax.set(xticks=[], yticks=[], frame_on=False)
        self.clip = ax.add_patch(
            PathPatch(Path(self.outline), fill=False, edgecolor=faint(), linewidth=0.7, zorder=6, clip_on=False)
        )
        xmin, zmin, xmax, zmax = self.window
        marks: dict[str, Any] = {
            "textcoords": "offset points",
            "color": ink(),
            "annotation_clip": False,
        }
        tick = {"arrowstyle": "-", "color": faint(), "linewidth": 0.7, "shrinkA": 0, "shrinkB": 0}
        for x in _ticks(xmin, xmax, self.x_unit[1], max(round(8 / type_scale()), 3)):
            ax.annotate(
                f"{x:g}",
                self.points(x * self.x_unit[1], zmin),
                (0, -6),
                ha="center",
                va="top",
                arrowprops=tick | {"relpos": (0.5, 1)},
                **marks,
            )
        for z in _ticks(zmin, zmax, self.z_unit[1], 4):
            ax.annotate(
                f"{z:g}",
                self.points(xmin, z * self.z_unit[1]),
                (-6, 0),
                ha="right",
                va="center",
                arrowprops=tick | {"relpos": (1, 0.5)},
                **marks,
            )
        ax.annotate(
            f"range ({self.x_unit[0]})",
            self.points(self.middle, zmin),
            (0, -8 - 15 * type_scale()),
            ha="center",
            va="top",
            **marks,
        )
        ax.annotate(
            f"height ({self.z_unit[0]})",
            self.points(xmin, (zmin + zmax) / 2),
            (-10 - 32 * type_scale(), 0),
            ha="right",
            va="center",
            rotation=90,
            **marks,
        )

    def clipped(self, artist: Any) -> Any:
        if self.clip:
            artist.set_clip_path(self.clip)
        return artist


def _ticks(low: float, high: float, unit: float, count: int) -> list[float]:
    ticks = MaxNLocator(count, steps=[1, 2, 5, 10]).tick_values(low / unit, high / unit)
    return [tick + 0.0 for tick in ticks if low <= tick * unit <= high]
