"""A plasma with no magnetic field: n² = 1 − (f_p/f)²/(1 − jν/ω)."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
import scipy

from .._fields import Converted
from .._inputs import Bounds, listed, shown, spellchecked, value_class, within
from .._kernel import Table, inline_kernel, kernel, safe_exp
from .._specs import NUMBER, RATE, Kind, Spec, field
from ..errors import SceneError, muted
from .base import GradedMedium, IndexModel, Sample, question_hertz
from .density import read_density, scale_above
from .layers import QUASI_PARABOLIC, Layer, TabulatedLayer
from .profile import cubic, merged

# The parameters are a header, a row for each layer, and then the cubics of the collision frequency.
# A layer's row is a cubic, the number of closed forms added to it, and four numbers for each of those.
CURVATURE, ROW_LENGTH, COLLISIONS_AT, COLLISION_ROWS, COLLISION_SPACING, HEADER = range(6)

Collisions = float | Callable[[float], float]  # a second, or that as a function of height

VLF = 3e3  # the bottom of the lowest band whose waves are short enough to be rays in the sky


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
def ionosphere_index(p: Table[float], layer: int, x: float, z: float, frequency: float) -> Sample:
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


@value_class
class Ionosphere(GradedMedium):
    """A plasma with no magnetic field, made of layers whose densities add: n² = 1 − (f_p/f)²/(1 − jν/ω).

    Parameters
    ----------
    layers
        One or more of `ChapmanLayer`, `ParabolicLayer`, `QuasiParabolicLayer`, `LinearLayer` and `TabulatedLayer`.
    collision_frequency
        ν, in collisions a second: a number, or a function of the height in metres. With 0 nothing is absorbed.

    Examples
    --------
    >>> sky = rt.Ionosphere([rt.ChapmanLayer(6 * MHz, 300 * km, 50 * km)])
    >>> print(round(sky.index(z=300 * km, frequency=10 * MHz).real, 4))  # √(1 − 0.6²)
    0.8
    """

    layers: Converted[Layer | Iterable[Layer], Sequence[Any]] = field(Spec(Kind.PARTS, form="layers"))
    collision_frequency: Collisions = field(NUMBER, unit=RATE, low=0, or_function=True, default=0.0)

    def __post_init__(self) -> None:
        super().__post_init__()
        layers = (
            (self.layers,) if isinstance(self.layers, Layer) else listed(self.layers, "Ionosphere: layers", "layers")
        )
        if not layers or not all(isinstance(layer, Layer) for layer in layers):
            raise SceneError(
                f"Ionosphere: layers is {shown.repr(self.layers)}. Give one or more, such as ChapmanLayer(…)."
            )
        self._set(layers=layers)

    @classmethod
    @spellchecked
    def from_file(cls, path: str | os.PathLike[str], collision_frequency: Collisions = 0.0) -> Ionosphere:
        r"""The ionosphere of a table of height against electron density or plasma frequency.

        Parameters
        ----------
        path
            A table with units in its header: a CSV file, or the text that IRI prints. Its heights must be true
            ones: an ionogram's virtual heights are refused.
        collision_frequency
            Collisions a second: a number, or a function of the height in metres.

        Returns
        -------
        An `Ionosphere` of one `TabulatedLayer`. A density that is falling at the last row goes on falling above it.

        Examples
        --------
        >>> from pathlib import Path
        >>> _ = Path("sky.csv").write_text("height (km),plasma frequency (MHz)\n100,1\n300,6\n500,2\n")
        >>> print(round(rt.Ionosphere.from_file("sky.csv").index(z=300 * km, frequency=10 * MHz).real, 4))
        0.8
        """
        heights, density = read_density(path)
        with muted():  # the file states its units
            layer = TabulatedLayer(heights, density, scale_height=scale_above(heights, density))
        return cls([layer], collision_frequency)

    @property
    def _dispersive(self) -> bool:
        return True

    def _check_frequency(self, frequency: np.ndarray) -> None:
        question_hertz(frequency, VLF, self)
        for layer in self.layers:
            layer._check_frequency(frequency)

    def _heights(self) -> tuple[float, float]:
        return 0.0, max(layer._top() for layer in self.layers)

    def _index_model(self, extent: Bounds, curvature: float) -> IndexModel:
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
        parameters = np.r_[header, rows.ravel(), collisions.ravel()]
        return IndexModel(ionosphere_index, parameters, breaks, uniform, tabulated=~uniform & (rows[:, 5] == 0))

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
