"""The layers of an ionosphere. Each gives the square of the plasma frequency against height."""

from __future__ import annotations

import math
from dataclasses import KW_ONLY
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import ArrayLike

from .._constants import ELECTRON_CHARGE, ELECTRON_MASS, EPS0
from .._fields import Converted
from .._inputs import Value, value_class
from .._specs import FREQUENCY, LENGTH, NUMBERS, SIZE, field
from ..errors import SceneError, warn
from .profile import cubics, rising

HZ2_PER_DENSITY = ELECTRON_CHARGE**2 / (4 * math.pi**2 * EPS0 * ELECTRON_MASS)
QUASI_PARABOLIC, CHAPMAN = 1.0, 2.0

HIGHEST_CRITICAL = 1e8  # Hz. A denser plasma is a laboratory's, and may well be small.
THROUGH = 1e8  # Hz. A wave above this is meant to go through the ionosphere.
# Lengths below these, in metres, were meant as kilometres. Even sporadic E is thicker.
_LEAST = {"base": 1e3, "top": 2.5e3, "peak_height": 1e3, "half_thickness": 250, "scale_height": 250}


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

    def _check_frequency(self, frequency: np.ndarray) -> None:
        """Warn if the layer is not known well enough for these waves."""

    def _top(self) -> float:
        """A height above which the layer turns no ray back."""
        return float(self._pieces(0.0).breaks[-1])

    def _question_units(self) -> None:
        lengths = dict(vars(self))
        critical = lengths.pop("critical_frequency")
        cures = [f"critical_frequency={critical:g} * MHz"] if critical < 1e3 else []
        if critical < HIGHEST_CRITICAL:
            cures += [f"{name}={size:g} * km" for name, size in lengths.items() if 0 < size < _LEAST[name]]
        if cures:
            warn(f"{self!r} is in hertz and metres, so it may have lost a unit. Write {', '.join(cures)}.")


@value_class
class LinearLayer(Layer):
    """Density that rises linearly from `base` to `top`, and stays at its peak above.

    Parameters
    ----------
    critical_frequency
        The plasma frequency at `top`, in hertz.
    base, top
        Heights, in metres.

    Examples
    --------
    >>> sky = rt.Ionosphere([rt.LinearLayer(10 * MHz, 100 * km, 300 * km)])
    >>> print(round(sky.index(z=250 * km, frequency=10 * MHz).real, 4))  # √(1 − 3/4)
    0.5
    """

    critical_frequency: float = field(FREQUENCY)
    base: float = field(LENGTH)
    top: float = field(LENGTH)

    def __post_init__(self) -> None:
        super().__post_init__()
        self._question_units()
        if self.top <= self.base:
            raise SceneError(f"LinearLayer: top ({self.top:g}) must be above base ({self.base:g}).")

    def _pieces(self, curvature: float) -> Pieces:
        breaks = np.array([self.base, self.top])
        return Pieces(breaks, cubics(breaks, np.array([0, self.critical_frequency**2]), "linear"))


@value_class
class _PeakedLayer(Layer):
    """A layer that ends on both sides of its peak.

    Parameters
    ----------
    critical_frequency
        The plasma frequency at the peak, in hertz.
    peak_height
        In metres.
    half_thickness
        From the base to the peak, in metres.
    """

    critical_frequency: float = field(FREQUENCY)
    peak_height: float = field(LENGTH)
    half_thickness: float = field(SIZE)

    def __post_init__(self) -> None:
        super().__post_init__()
        self._question_units()
        if self.half_thickness > self.peak_height > 5e4:
            warn(f"{self!r} reaches below the ground. Its last two arguments may be swapped.")


@value_class
class ParabolicLayer(_PeakedLayer):
    """Density that falls as a parabola, to zero at `half_thickness` either side of the peak.

    Examples
    --------
    >>> sky = rt.Ionosphere([rt.ParabolicLayer(8 * MHz, 300 * km, 100 * km)])
    >>> print(round(sky.index(z=250 * km, frequency=8 * MHz).real, 4))  # √(1 − 3/4)
    0.5
    """

    def _pieces(self, curvature: float) -> Pieces:
        peak, height, half = self.critical_frequency**2, self.peak_height, self.half_thickness
        rows = np.zeros((3, 5))
        rows[1] = height, peak, 0, -peak / half**2, 0
        return Pieces(np.array([height - half, height + half]), rows)


@value_class
class QuasiParabolicLayer(_PeakedLayer):
    """The nearly parabolic layer whose rays over a round Earth have a closed form. Parabolic on a flat one.

    Examples
    --------
    >>> sky = rt.Ionosphere([rt.QuasiParabolicLayer(8 * MHz, 300 * km, 100 * km)])
    >>> print(round(sky.index(z=300 * km, frequency=10 * MHz).real, 4))  # √(1 − 0.8²)
    0.6
    """

    def _pieces(self, curvature: float) -> Pieces:
        height, half = self.peak_height, self.half_thickness
        base = 1 + curvature * (height - half)  # its radius over the Earth's
        if base <= curvature * half:
            raise SceneError(f"{self!r} is too thick for an Earth of this radius. Make half_thickness smaller.")
        span = height - half, (height * base + half) / (base - curvature * half)
        return Pieces(
            np.array(span), np.zeros((3, 5)), (QUASI_PARABOLIC, self.critical_frequency**2, height, half), span
        )


@value_class
class ChapmanLayer(Layer):
    """f_p² = f_c² exp((1 − s − exp(−s))/2), where s is the height above the peak over `scale_height`.

    Parameters
    ----------
    critical_frequency
        f_c, the plasma frequency at the peak, in hertz.
    peak_height, scale_height
        In metres.

    Examples
    --------
    >>> sky = rt.Ionosphere([rt.ChapmanLayer(8 * MHz, 300 * km, 50 * km)])
    >>> print(round(sky.index(z=300 * km, frequency=10 * MHz).real, 4))  # √(1 − 0.8²)
    0.6
    """

    critical_frequency: float = field(FREQUENCY)
    peak_height: float = field(LENGTH)
    scale_height: float = field(SIZE)

    def __post_init__(self) -> None:
        super().__post_init__()
        self._question_units()

    def _pieces(self, curvature: float) -> Pieces:
        # Beyond the outer two the density is under 1e-18 of the peak's; the inner two keep steps from jumping it.
        breaks = self.peak_height + self.scale_height * np.array([-4.5, 0, 4, 84])
        term = CHAPMAN, self.critical_frequency**2, self.peak_height, self.scale_height
        return Pieces(breaks, np.zeros((5, 5)), term, (breaks[0], breaks[-1]))

    def _top(self) -> float:
        return self.peak_height + 3 * self.scale_height


@value_class
class TabulatedLayer(Layer):
    """Electrons a cubic metre at each height, joined by PCHIP.

    Below the first row the density falls to zero over one row's spacing; above the last it holds, unless there is a
    `scale_height`.

    Parameters
    ----------
    heights
        In metres, in order.
    density
        Electrons a cubic metre. The plasma frequency is 8.98 √density hertz.
    scale_height
        The rise over which the density falls by 1/e above the last row, in metres. With `inf` it holds. Either way
        it is taken as an estimate: a wave far above the critical frequency warns if much depends on it.

    Examples
    --------
    >>> sky = rt.Ionosphere([rt.TabulatedLayer([100 * km, 300 * km, 500 * km], [1e10, 1e12, 1e11])])
    >>> print(round(sky.index(z=300 * km, frequency=10 * MHz).real, 2))  # √(1 − 0.898²)
    0.44
    """

    heights: Converted[ArrayLike, np.ndarray] = field(NUMBERS, unit="m")
    density: Converted[ArrayLike, np.ndarray] = field(NUMBERS, unit="1/m**3", low=0)
    _: KW_ONLY
    scale_height: float | None = field(SIZE, infinite=True, default=None)

    def __post_init__(self) -> None:
        super().__post_init__()
        heights, density = rising(self.heights, np.asarray(self.density), "TabulatedLayer")
        self._set(heights=heights, density=density)
        top, peak = heights[-1], density.max()
        if 50 <= top <= 25e3 and peak * HZ2_PER_DENSITY < HIGHEST_CRITICAL**2:
            warn(f"TabulatedLayer: the heights end at {top:g} m, so they look like kilometres. Multiply them by km.")
        if 0 < peak < 1e7:
            warn(
                f"TabulatedLayer: the density peaks at {peak:g} electrons a cubic metre, so it may be in another "
                "unit. Multiply a density in cm⁻³ by 1e6."
            )

    def _pieces(self, curvature: float) -> Pieces:
        z, square = self.heights, self.density * HZ2_PER_DENSITY
        foot = 2 * z[0] - z[1]
        ramp = cubics(np.array([foot, z[0]]), np.array([0, square[0]]), "linear")
        breaks, rows = np.r_[foot, z], np.r_[ramp[:2], cubics(z, square, "pchip")[1:]]
        if self.scale_height in (None, math.inf):
            return Pieces(breaks, rows)
        # Cubics that follow the exponential to 1 part in 10⁵, until a billionth is left.
        scale = max(self.scale_height or 0, 1e-9 * abs(z[-1]))
        s = np.arange(0, 21.01, 0.25)
        above, left = z[-1] + scale * s, square[-1] * np.r_[np.exp(-s[:-1]), 0]
        tail = scipy.interpolate.CubicHermiteSpline(above, left, -left / scale).c[::-1].T
        return Pieces(np.r_[breaks, above[1:]], np.r_[rows[:-1], np.c_[above[:-1], tail], [[above[-1], 0, 0, 0, 0]]])

    def _check_frequency(self, frequency: np.ndarray) -> None:
        top, critical = self.heights[-1], math.sqrt(HZ2_PER_DENSITY * self.density.max())
        if not (self.scale_height and self.density[-1] and top > 5e4 and critical < HIGHEST_CRITICAL):
            return
        above = self.density[-1] * self.scale_height
        if (frequency > max(THROUGH, 10 * critical)).any() and 4 * above > np.trapezoid(self.density, self.heights):
            guess = "holds for ever" if math.isinf(above) else "is extrapolated, and is over a fifth of all electrons"
            warn(
                f"The table of electron density ends at {top / 1e3:g} km, and what is above it {guess}. The delay "
                "and bending of a wave that goes higher are not to be trusted. Give a table that reaches 1,000 km or "
                "more, well above the peak."
            )

    def _top(self) -> float:
        return float(min(self.heights[-1], 1.5 * abs(self.heights[self.density.argmax()]) + np.ptp(self.heights) / 20))
