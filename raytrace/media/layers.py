"""The layers of an ionosphere. Each gives the square of the plasma frequency against height."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .._constants import ELECTRON_CHARGE, ELECTRON_MASS, EPS0
from .._inputs import Value, number, positive, within
from ..errors import SceneError
from .profile import cubics, rising

HZ2_PER_DENSITY = ELECTRON_CHARGE**2 / (4 * math.pi**2 * EPS0 * ELECTRON_MASS)
QUASI_PARABOLIC, CHAPMAN = 1.0, 2.0


class Pieces(NamedTuple):
    """f_p² as cubics between `breaks` (see `profile.cubics`), plus a closed form over some span of heights."""

    breaks: np.ndarray
    rows: np.ndarray
    term: tuple[float, float, float, float] | None = None  # its kind, peak f_p², peak height and width
    span: tuple[float, float] = (0.0, 0.0)


class Layer(Value):
    """One layer of an `Ionosphere`."""

    def _pieces(self, curvature: float) -> Pieces:
        raise NotImplementedError

    def _top(self) -> float:
        """A height above which the layer turns no ray back."""
        return float(self._pieces(0.0).breaks[-1])

    def _check(self, *positives: str) -> None:
        for name, value in vars(self).copy().items():
            check = positive if name in positives else number
            self._set(**{name: check(value, f"{type(self).__name__}: {name}")})


@dataclass(frozen=True, eq=False, repr=False)
class LinearLayer(Layer):
    """Density that rises linearly from `base` to `top`, and stays at its peak above."""

    critical_frequency: float
    base: float
    top: float

    def __post_init__(self) -> None:
        self._check("critical_frequency")
        if self.top <= self.base:
            raise SceneError(f"LinearLayer: top ({self.top:g}) must be above base ({self.base:g}).")

    def _pieces(self, curvature: float) -> Pieces:
        breaks = np.array([self.base, self.top])
        return Pieces(breaks, cubics(breaks, np.array([0, self.critical_frequency**2]), "linear"))


@dataclass(frozen=True, eq=False, repr=False)
class _PeakedLayer(Layer):
    critical_frequency: float
    peak_height: float
    half_thickness: float

    def __post_init__(self) -> None:
        self._check("critical_frequency", "half_thickness")


class ParabolicLayer(_PeakedLayer):
    """Density that falls as a parabola, to zero at `half_thickness` either side of the peak."""

    def _pieces(self, curvature: float) -> Pieces:
        peak, height, half = self.critical_frequency**2, self.peak_height, self.half_thickness
        rows = np.zeros((3, 5))
        rows[1] = height, peak, 0, -peak / half**2, 0
        return Pieces(np.array([height - half, height + half]), rows)


class QuasiParabolicLayer(_PeakedLayer):
    """The nearly parabolic layer whose rays over a round Earth have a closed form. Parabolic on a flat one."""

    def _pieces(self, curvature: float) -> Pieces:
        height, half = self.peak_height, self.half_thickness
        base = 1 + curvature * (height - half)  # its radius over the Earth's
        if base <= curvature * half:
            raise SceneError(f"{self!r} is too thick for an Earth of this radius. Make half_thickness smaller.")
        span = height - half, (height * base + half) / (base - curvature * half)
        return Pieces(
            np.array(span), np.zeros((3, 5)), (QUASI_PARABOLIC, self.critical_frequency**2, height, half), span
        )


@dataclass(frozen=True, eq=False, repr=False)
class ChapmanLayer(Layer):
    """f_p² = f_c² exp((1 − s − exp(−s))/2), where s is the height above the peak over `scale_height`."""

    critical_frequency: float
    peak_height: float
    scale_height: float

    def __post_init__(self) -> None:
        self._check("critical_frequency", "scale_height")

    def _pieces(self, curvature: float) -> Pieces:
        # Beyond the outer two the density is under 1e-18 of the peak's; the inner two keep steps from jumping it.
        breaks = self.peak_height + self.scale_height * np.array([-4.5, 0, 4, 84])
        term = CHAPMAN, self.critical_frequency**2, self.peak_height, self.scale_height
        return Pieces(breaks, np.zeros((5, 5)), term, (breaks[0], breaks[-1]))

    def _top(self) -> float:
        return self.peak_height + 3 * self.scale_height


@dataclass(frozen=True, eq=False, repr=False)
class TabulatedLayer(Layer):
    """Electrons a cubic metre at each height, joined by PCHIP.

    Below the first row the density falls to zero over one row's spacing; above the last it holds.
    """

    heights: Any
    density: Any

    def __post_init__(self) -> None:
        heights, density = rising(self.heights, within(self.density, "TabulatedLayer: density", 0), "TabulatedLayer")
        self._set(heights=heights, density=density)

    def _pieces(self, curvature: float) -> Pieces:
        z, square = self.heights, self.density * HZ2_PER_DENSITY
        foot = 2 * z[0] - z[1]
        ramp = cubics(np.array([foot, z[0]]), np.array([0, square[0]]), "linear")
        return Pieces(np.r_[foot, z], np.r_[ramp[:2], cubics(z, square, "pchip")[1:]])

    def _top(self) -> float:
        return float(min(self.heights[-1], 1.5 * abs(self.heights[self.density.argmax()]) + np.ptp(self.heights) / 20))
