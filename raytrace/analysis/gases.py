"""What oxygen and water vapour would absorb in air whose humidity is not known, and which therefore absorbs nothing."""

import numpy as np

from .._inputs import Point
from ..errors import warn
from ..media.air import Atmosphere, has_humidity
from ..media.base import Medium, index_at
from ..media.gases import HIGHEST, attenuation
from ..media.weather import TOP, standard_weather

TOLERATED = 1.0  # dB
LEVELS = np.r_[0:20e3:250, 20e3 : TOP + 1 : 2e3]


def _leaves_out(medium: Medium, frequency: float) -> bool:
    return isinstance(medium, Atmosphere) and not has_humidity(medium) and frequency <= HIGHEST


def _rates(air: Atmosphere, frequency: float) -> np.ndarray:
    """In dB/m at `LEVELS`, for the standard air. If N at the ground is higher than its, so is the vapour."""
    weather = standard_weather(LEVELS + air.station_height)
    dry = weather._replace(vapour=0 * LEVELS).refractivity[0]
    surface = 1e6 * (index_at(air, np.zeros(1), np.zeros(1), np.array([frequency])).real[0] - 1)
    humidity = np.clip((surface - dry) / (weather.refractivity[0] - dry), 1, 4)
    return attenuation(weather._replace(vapour=humidity * weather.vapour), np.array([frequency]))[0]


def may_absorb(media: list[Medium], frequency: float, length: float) -> bool:
    """Whether a path of this length could lose enough to matter."""
    airs = [air for air in media if isinstance(air, Atmosphere) and _leaves_out(air, frequency)]
    return any(length * _rates(air, frequency).max() > TOLERATED for air in airs)


def absorbed(
    media: list[Medium], frequency: float, region: np.ndarray, start: np.ndarray, end: np.ndarray, length: np.ndarray
) -> np.ndarray:
    """The dB lost on stretches of path in these regions, each of which climbs evenly from `start` to `end`."""
    loss, heights = np.zeros(len(length)), np.r_[-1e9, LEVELS, 1e12]
    low, high = np.minimum(start, end), np.maximum(start, end) + 1
    for number, air in enumerate(media):
        if isinstance(air, Atmosphere) and _leaves_out(air, frequency) and (inside := region == number).any():
            rates = _rates(air, frequency)
            below = np.r_[0, np.cumsum(np.diff(heights) * np.r_[rates[0], np.sqrt(rates[1:] * rates[:-1]), 0])]
            mean = (np.interp(high, heights, below) - np.interp(low, heights, below)) / (high - low)
            loss[inside] = (mean * length)[inside]
    return loss


def question_gases(decibels: float, frequency: float, where: str) -> None:
    """Warn if so many dB are too many to leave out."""
    if decibels > TOLERATED:
        warn(
            f"At {frequency / 1e9:.4g} GHz the air's gases, oxygen and water vapour, would absorb about "
            f"{float(f'{decibels:.2g}'):g} dB {where}. This Atmosphere has no humidity and absorbs nothing, so the "
            "loss is that much too small. Use Atmosphere.standard() or an ascent, which absorb by ITU-R P.676."
        )


def question_gases_to(
    air: Medium, frequency: float, origin: Point, x: np.ndarray, z: np.ndarray, wanted: np.ndarray
) -> None:
    """The same, by the straight lines to the wanted cells of a map."""
    if _leaves_out(air, frequency):
        run, height = (np.broadcast_to(axis, wanted.shape)[wanted] for axis in (x - origin[0], z[:, None]))
        lengths = np.hypot(run, height - origin[1])
        lost = absorbed([air], frequency, np.zeros(len(run)), np.full(len(run), origin[1]), height, lengths)
        question_gases(
            lost.max(), frequency, "on this path" if wanted.size == 1 else "on the way to the map's far cells"
        )
