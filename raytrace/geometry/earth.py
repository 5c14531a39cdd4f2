"""The round Earth's frame, in which x is range along the ground and z is height.

Shapes keep their outlines in (x, z), so an edge of constant z follows the ground. A direction is given by its
parts along the local horizontal and vertical. `curvature` is 1/R, and 0 for a flat Earth.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from .._kernel import inline_kernel


@inline_kernel
def stretch(curvature: float, z: float) -> float:
    """True horizontal distance for each metre of range."""
    return 1.0 + curvature * z


@inline_kernel
def straight_ahead(curvature: float, z: float, across: float, up: float) -> tuple[float, float, float, float]:
    """The gain in range and in height from a straight move, and the cosine and sine of the vertical's turn."""
    if curvature == 0.0:
        return across, up, 1.0, 0.0
    start = stretch(curvature, z)
    side, along = curvature * across, start + curvature * up
    end = math.sqrt(side * side + along * along)
    rise = (2.0 * start * up + curvature * (across * across + up * up)) / (start + end)
    turn = math.atan(side / along) if along > 0.0 else math.atan2(side, along)  # the first is far quicker
    return turn / curvature, rise, along / end, side / end


def to_plane(curvature: float, x: ArrayLike, z: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """Cartesian coordinates, with their origin on the ground at x = 0."""
    x, z = np.asarray(x, float), np.asarray(z, float)
    if not curvature:
        return x, z
    turn = curvature * x
    return (1 / curvature + z) * np.sin(turn), z * np.cos(turn) - 2 * np.sin(turn / 2) ** 2 / curvature


def from_plane(curvature: float, across: np.ndarray, up: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Range and height on a round Earth, from those coordinates."""
    return np.arctan2(across, up + 1 / curvature) / curvature, np.hypot(across, up + 1 / curvature) - 1 / curvature
