"""An antenna's pattern: its gain against direction, in dB from its peak."""

import math
from typing import Any

import numpy as np

from .._inputs import frozen, numbers, question_radians, shown
from ..errors import SceneError, warn

FAINTEST = -300.0  # dB. A beam's tails stop here, so that no ray has no power at all.


def checked_pattern(pattern: Any) -> np.ndarray:
    """Two rows: rising directions, and the dB at each."""
    try:
        angles, gains = (numbers(row, "Fan: pattern") for row in pattern)
    except (TypeError, ValueError) as error:
        if isinstance(error, SceneError):
            raise
        angles = gains = np.zeros(0)
    if angles.ndim != 1 or angles.shape != gains.shape or len(angles) < 2:
        raise SceneError(
            f"Fan: pattern is {shown.repr(pattern)}. Give (angles, dB): two lists of the same length, two or more."
        )
    if (np.diff(angles) < 0).all():
        angles, gains = angles[::-1], gains[::-1]
    if (np.diff(angles) <= 0).any() or np.ptp(angles) > 360:
        raise SceneError("Fan: the pattern's angles repeat, are out of order or span over 360°. Sort them, each once.")
    question_radians(angles, "Fan: the pattern's angle")
    if gains.min() >= 0 and gains.max() == 1:
        warn("Fan: the pattern runs from 0 to 1, so it looks like a share and not dB. Give 10 log10 of the power.")
    elif gains.min() == 0 and (gains[[0, -1]].all() or (np.ptp(angles) > 340 and gains.any())):
        warn("Fan: the pattern rises from 0 dB, so it looks like attenuation, as in an MSI file. Give minus those dB.")
    return frozen(np.array([angles, gains]))


def _about(angles: Any, middle: float) -> np.ndarray:
    """The same directions, within a half turn of this one."""
    offset = np.asarray(angles, float) - middle
    return np.where(abs(offset) <= 180, offset, (offset + 180) % 360 - 180)


def beam_gain(angles: Any, middle: float, beamwidth: float) -> np.ndarray:
    """A Gaussian beam, which is 3.01 dB down at half its width from the middle."""
    return np.maximum(-10 * math.log10(2) * (2 * _about(angles, middle) / beamwidth) ** 2, FAINTEST)


def pattern_gain(angles: Any, pattern: np.ndarray) -> np.ndarray:
    middle = (pattern[0, 0] + pattern[0, -1]) / 2
    return np.maximum(np.interp(_about(angles, middle), pattern[0] - middle, pattern[1] - pattern[1].max()), FAINTEST)
