"""Fresh and salt water at radio frequencies."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._constants import ZERO_CELSIUS
from .._inputs import value_class
from .._specs import NUMBER, Kind, Spec, field
from ..errors import SceneError, warn
from .base import question_hertz
from .uniform import LOWEST_FREQUENCY, Dispersive


@value_class
class Water(Dispersive):
    """Fresh or salt water at radio frequencies, up to 1 THz. For light, use `material("water")`.

    Parameters
    ----------
    temperature
        In °C. The models hold from −4 to 40.
    salinity
        In g/kg. The open sea has 35.
    model
        "itu" is the double relaxation of ITU-R P.527-4; "debye" is a single one, for pure water.

    Examples
    --------
    >>> print(round((rt.Water(20).index(frequency=100 * MHz) ** 2).real))  # the static permittivity
    80
    """

    temperature: float = field(NUMBER, unit="degC", hint="°C", low=-40, high=100, default=20.0)
    salinity: float = field(NUMBER, unit="g/kg", hint="g/kg", low=0, high=50, default=0.0)
    model: str = field(Spec(Kind.CHOICE, choices=("itu", "debye")), default="itu")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.model == "debye" and self.salinity:
            raise SceneError('Water: the "debye" model is for pure water. Use model="itu" with a salinity.')
        if self.model == "debye" and self.temperature > 70:
            raise SceneError('Water: the "debye" fit has gain above about 70 °C. Use model="itu".')
        if not -4 <= self.temperature <= 40 or self.salinity > 40:
            warn(f"{self!r} is outside the range of its model: −4 to 40 °C, and up to 40 g/kg.")

    def _check_frequency(self, frequency: np.ndarray) -> None:
        question_hertz(frequency, LOWEST_FREQUENCY, self)
        if (frequency > 1.0001e12).any():
            warn(f'{self!r} is a radio model, whose range ends at 1 THz. For light, use material("water").')

    def _constants(self, frequency: np.ndarray) -> tuple[Any, Any]:
        if self.model == "debye":
            return _debye(frequency, self.temperature), 1.0
        return _itu(frequency / 1e9, self.temperature, self.salinity), 1.0


def _debye(f: np.ndarray, t: float) -> np.ndarray:
    static = 88.045 - 0.4147 * t + 6.295e-4 * t**2 + 1.075e-5 * t**3
    period = 1.1109e-10 - 3.824e-12 * t + 6.938e-14 * t**2 - 5.096e-16 * t**3
    return 4.9 + (static - 4.9) / (1 + 1j * f * period)


def _itu(f: np.ndarray, t: float, s: float) -> np.ndarray:
    """With f in GHz."""
    theta = 300 / (t + ZERO_CELSIUS) - 1
    static = 77.66 + 103.3 * theta
    middle = 0.0671 * static
    high = 3.52 - 7.52 * theta
    f1 = 20.20 - 146.4 * theta + 316 * theta**2
    f2 = 39.8 * f1
    static *= np.exp(-3.56417e-3 * s + 4.74868e-6 * s**2 + 1.15574e-5 * t * s)
    middle *= np.exp(-6.28908e-3 * s + 1.76032e-4 * s**2 - 9.22144e-5 * t * s)
    high *= 1 + s * (-2.04265e-3 + 1.57883e-4 * t)
    f1 *= 1 + s * (2.39357e-3 - 3.13530e-5 * t + 2.52477e-7 * t**2)
    f2 *= max(1 + s * (-1.99723e-2 + 1.81176e-4 * t), 1e-3)  # the fit turns negative in cold brine
    relaxation = (static - middle) / (1 + 1j * f / f1) + (middle - high) / (1 + 1j * f / f2)
    return high + relaxation - 18j * _conductivity(t, s) / f


def _conductivity(t: float, s: float) -> float:
    """In S/m."""
    at_35 = 2.903602 + 8.607e-2 * t + 4.738817e-4 * t**2 - 2.991e-6 * t**3 + 4.3047e-9 * t**4
    ratio = s * (37.5109 + 5.45216 * s + 1.4409e-2 * s**2) / (1004.75 + 182.283 * s + s**2)
    a0 = (6.9431 + 3.2841 * s - 9.9486e-2 * s**2) / (84.850 + 69.024 * s + s**2)
    a1 = 49.843 - 0.2276 * s + 0.198e-2 * s**2
    return at_35 * ratio * (1 + a0 * (t - 15) / (a1 + t))
