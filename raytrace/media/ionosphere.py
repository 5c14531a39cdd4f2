"""A plasma with no magnetic field: n² = 1 − (f_p/f)²/(1 − jν/ω)."""

import math
import os
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from .._inputs import Bounds, listed, number, shown, within
from .._kernel import Table, inline_kernel, kernel, safe_exp
from ..errors import SceneError
from .base import Field, GradedMedium, Sample
from .density import read_density
from .layers import QUASI_PARABOLIC, Layer, TabulatedLayer
from .profile import cubic, merged

# The parameters are a header, a row for each layer, and then the cubics of the collision frequency.
# A layer's row is a cubic, the number of closed forms added to it, and four numbers for each of those.
CURVATURE, ROW_LENGTH, COLLISIONS_AT, COLLISION_ROWS, COLLISION_SPACING, HEADER = range(6)


@inline_kernel
def plasma_square(p: Table[float], layer: int, z: float) -> tuple[float, float]:
    """f_p² and its slope."""
    row, curvature = HEADER + layer * int(p[ROW_LENGTH]), p[CURVATURE]
    square, slope = cubic(p, row, z)
    for term in range(int(p[row + 5])):
        at = row + 6 + 4 * term
        kind, peak, height, width = p[at], p[at + 1], p[at + 2], p[at + 3]
        if kind == QUASI_PARABOLIC:
            inverse_radius = 1.0 / (1.0 + curvature * z)
            stretch = (1.0 + curvature * (height - width)) / width * inverse_radius
            s = (z - height) * stretch
            square += peak * (1.0 - s * s)
            slope -= 2.0 * peak * s * stretch * (1.0 + curvature * height) * inverse_radius
        else:
            s = (z - height) / width
            fall = safe_exp(-s)
            value = peak * math.exp(0.5 * (1.0 - s - fall))
            square += value
            slope += value * 0.5 * (fall - 1.0) / width
    return square, slope


@kernel
def ionosphere_field(p: Table[float], layer: int, x: float, z: float, frequency: float) -> Sample:
    square, slope = plasma_square(p, layer, z)
    inverse = 1.0 / (frequency * frequency)
    ratio, ratio_slope = square * inverse, slope * inverse
    if not p[COLLISION_ROWS]:
        return Sample(1.0 - ratio, 0.0, -ratio_slope, 0.0, 1.0)
    first = int(p[COLLISIONS_AT])
    row = int(min(max(0.0, (z - p[first]) / p[COLLISION_SPACING]), p[COLLISION_ROWS] - 1.0))
    collisions, collisions_slope = cubic(p, first + 5 * row, z)
    omega = 2.0 * math.pi * frequency
    damping = max(collisions, 0.0) / omega
    share = 1.0 / (1.0 + damping * damping)
    real_slope = share * (ratio_slope - 2.0 * ratio * share * damping * collisions_slope / omega)
    group = 1.0 - ratio * (share * damping) ** 2
    return Sample(1.0 - ratio * share, 0.0, -real_slope, -max(ratio, 0.0) * share * damping, group)


def _moved(rows: np.ndarray, origins: np.ndarray) -> np.ndarray:
    """The coefficients of the same cubics about new origins."""
    z0, c0, c1, c2, c3 = rows.T
    d = origins - z0
    return np.c_[c0 + d * (c1 + d * (c2 + d * c3)), c1 + d * (2 * c2 + 3 * d * c3), c2 + 3 * d * c3, c3]


@dataclass(frozen=True, eq=False, repr=False)
class Ionosphere(GradedMedium):
    """Layers whose densities add. `collision_frequency` is a number a second, or a function of height."""

    layers: Any
    collision_frequency: Any = 0.0

    def __post_init__(self) -> None:
        layers = (
            (self.layers,) if isinstance(self.layers, Layer) else listed(self.layers, "Ionosphere: layers", "layers")
        )
        if not layers or not all(isinstance(layer, Layer) for layer in layers):
            raise SceneError(
                f"Ionosphere: layers is {shown.repr(self.layers)}. Give one or more, such as ChapmanLayer(…)."
            )
        self._set(layers=layers)
        if not callable(self.collision_frequency):
            self._set(collision_frequency=number(self.collision_frequency, "Ionosphere: collision_frequency", 0))

    @classmethod
    def from_file(cls, path: str | os.PathLike[str], collision_frequency: Any = 0.0) -> "Ionosphere":
        """The ionosphere of a table of height against electron density or plasma frequency."""
        return cls([TabulatedLayer(*read_density(path))], collision_frequency)

    @property
    def _dispersive(self) -> bool:
        return True

    def _heights(self) -> tuple[float, float]:
        return 0.0, max(layer._top() for layer in self.layers)

    def _field(self, extent: Bounds, curvature: float) -> Field:
        parts = [layer._pieces(curvature) for layer in self.layers]
        breaks = np.unique(np.concatenate([part.breaks for part in parts]))
        floors = np.r_[-np.inf, breaks]
        rows = np.zeros((len(floors), 6 + 4 * sum(part.term is not None for part in parts)))
        rows[:, 0] = np.r_[breaks[0], breaks]
        for part in parts:
            rows[:, 1:5] += _moved(part.rows[np.searchsorted(part.breaks, floors, side="right")], rows[:, 0])
            for row in np.flatnonzero((floors >= part.span[0]) & (floors < part.span[1])):
                at = 6 + 4 * int(rows[row, 5])
                rows[row, at : at + 4] = part.term
                rows[row, 5] += 1
        collisions, spacing = self._collisions(max(extent[1], breaks[0]), extent[3])
        breaks, rows, uniform = merged(breaks, rows, ~rows[:, (1 if len(collisions) > 1 else 2) : 6].any(axis=1))
        header = [curvature, rows.shape[1], HEADER + rows.size, len(collisions), spacing]
        return Field(ionosphere_field, np.r_[header, rows.ravel(), collisions.ravel()], breaks, uniform)

    def _collisions(self, bottom: float, top: float) -> tuple[np.ndarray, float]:
        """Evenly spaced cubics and their spacing. A function is splined, so that any Python function is fast."""
        if not callable(self.collision_frequency):
            return np.array([[0, self.collision_frequency, 0, 0, 0]][: bool(self.collision_frequency)]), 1.0
        heights, spacing = np.linspace(bottom, max(top, bottom + 1), 4097, retstep=True)
        try:
            values = [self.collision_frequency(z) for z in heights.tolist()]
        except Exception as error:
            raise SceneError(
                f"Ionosphere: collision_frequency failed with {type(error).__name__}: {error}. "
                "It must take a height in metres and return collisions a second."
            ) from error
        spline = scipy.interpolate.CubicSpline(heights, within(values, "Ionosphere: collision_frequency(z)", 0).ravel())
        return np.c_[heights[:-1], spline.c[::-1].T], float(spacing)
