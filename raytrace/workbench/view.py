"""Between a scene's (x, z) and the page's pixels, whose y runs down."""

from __future__ import annotations

import functools
import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from .._inputs import Bounds, Point
from ..geometry.earth import from_plane, to_plane
from ..render.projection import Projection

MARGIN = 0.3  # of the canvas, which is drawn all round it so that a pan has something to show


class Camera(NamedTuple):
    """The page's own part of the view: the point of the plane at its middle, pixels a metre, and its size."""

    u: float = 0.0
    v: float = 0.0
    scale: float = 1.0
    width: float = 900.0
    height: float = 600.0


@dataclass(frozen=True)
class View:
    """The plane is the scene bent about `middle` by `curvature`, with its heights stretched."""

    camera: Camera = Camera()
    curvature: float = 0.0
    middle: float = 0.0
    stretch: float = 1.0

    def pixels(self, x: Any, z: Any) -> np.ndarray:
        u, v, scale, width, height = self.camera
        across, up = to_plane(self.curvature, np.asarray(x) - self.middle, z)
        columns = width / 2 + scale * (across - u), height / 2 - scale * (up * self.stretch - v)
        return np.stack(np.broadcast_arrays(*columns), axis=-1)

    def places(self, pixels: Any) -> np.ndarray:
        (u, v, scale, width, height), at = self.camera, np.asarray(pixels, float)
        x, z = u + (at[..., 0] - width / 2) / scale, (v - (at[..., 1] - height / 2) / scale) / self.stretch
        if self.curvature:
            x, z = from_plane(self.curvature, x, z)
        return np.stack([x + self.middle, z], axis=-1)

    def place(self, pixel: Any) -> Point:
        x, z = self.places(pixel).tolist()
        return x, z

    @property
    def pixel(self) -> np.ndarray:
        """A pixel's size in metres, along x and along z."""
        return np.array([1, 1 / self.stretch]) / self.camera.scale

    def box(self, margin: float = MARGIN) -> Bounds:
        """The canvas and a margin, in pixels."""
        width, height = self.camera.width, self.camera.height
        return -margin * width, -margin * height, (1 + margin) * width, (1 + margin) * height

    def bounds_of(self, box: Bounds) -> Bounds:
        grid = np.stack(np.meshgrid(np.linspace(box[0], box[2], 9), np.linspace(box[1], box[3], 9)), axis=-1)
        points = self.places(grid).reshape(-1, 2)
        (xmin, zmin), (xmax, zmax) = points.min(axis=0).tolist(), points.max(axis=0).tolist()
        return xmin, zmin, xmax, zmax

    @functools.cached_property
    def seen(self) -> Bounds:
        return self.bounds_of(self.box(0))

    @functools.cached_property
    def window(self) -> Bounds:
        """What is drawn."""
        return self.bounds_of(self.box())

    @property
    def spacing(self) -> float:
        """How finely a line must be cut to follow the ground."""
        return (self.window[2] - self.window[0]) / 150

    def rounded(self, amounts: Any, unit: float = 1.0) -> Point:
        """A point or a shift, to the round number of this unit that is next finer than a pixel."""
        steps = [round_step(size / unit, down=True) * unit for size in self.pixel]
        x, z = (round(amount / step) * step for amount, step in zip(amounts, steps))
        return x, z

    def grid_steps(self, unit: float = 1.0) -> Point:
        x, z = (round_step(55 * size / unit) * unit for size in self.pixel)
        return x, z

    def through(self, camera: Camera) -> View:
        return self if camera == self.camera else replace(self, camera=camera)


def round_step(least: float, down: bool = False) -> float:
    """1, 2 or 5 times a power of ten: the first at or above a size, or else the last at or below it."""
    power = 10.0 ** math.floor(math.log10(least))
    steps = [factor * power for factor in (0.5, 1, 2, 5, 10)]
    return max(s for s in steps if s <= least) if down else min(s for s in steps if s >= least)


def fitted(window: Bounds, curvature: float, camera: Camera, stretch: float | None = None) -> View:
    """The view that shows a window as a picture would, on a canvas of this camera's size."""
    if stretch and curvature:  # the sky and the Earth's bulge would otherwise dwarf the ground
        width = window[2] - window[0]
        height = min(window[3] - window[1], width * camera.height / camera.width / stretch)
        bottom = max(window[1], -height / 8) if window[1] <= 0 else window[1]
        window, curvature = (window[0], bottom, window[2], bottom + height), min(curvature, 1 / (width * stretch))
    frame = Projection(window, curvature)
    view = View(
        Camera(0, 0, 1, 0, 0), frame.curvature, frame.middle if frame.curvature else 0.0, stretch or frame.stretch
    )
    x, z = np.meshgrid(np.linspace(window[0], window[2], 33), window[1::2])
    points = view.pixels(x, z).reshape(-1, 2) * (1, -1)
    (u, v), sides = (points.min(axis=0) + points.max(axis=0)) / 2, np.ptp(points, axis=0)
    scale = 0.9 * min(camera.width / sides[0], camera.height / sides[1])
    return view.through(Camera(float(u), float(v), float(scale), camera.width, camera.height))


def clipped(start: np.ndarray, end: np.ndarray, box: Bounds) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Which straight pieces cross a box, and the parts of those that are inside it."""
    step = end - start
    safe = np.where(step == 0, 1e-30, step)
    first, second = (box[:2] - start) / safe, (box[2:] - start) / safe
    low, high = np.minimum(first, second), np.maximum(first, second)
    enter, leave = np.maximum(np.maximum(low[:, 0], low[:, 1]), 0), np.minimum(np.minimum(high[:, 0], high[:, 1]), 1)
    kept = np.flatnonzero(enter < leave)
    return kept, start[kept] + enter[kept, None] * step[kept], start[kept] + leave[kept, None] * step[kept]
