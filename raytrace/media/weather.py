"""The state of the air against height: the ITU's standard air, and an ascent carried on past its ends."""

from typing import NamedTuple

import numpy as np

from .._constants import ZERO_CELSIUS

TOP = 100e3  # of the standard air, in metres
LAPSE = 6.5e-3  # K/m, in the troposphere
HYDROSTATIC = 34.1632e-3  # g/R for dry air, in K/m

# ITU-R P.835-6, Annex 1. For each layer: its base's geopotential height in m, and K, K/m and hPa there.
_LAYERS = np.array(
    [
        (0, 288.15, -LAPSE, 1013.25),
        (11e3, 216.65, 0, 226.3226),
        (20e3, 216.65, 1e-3, 54.7498),
        (32e3, 228.65, 2.8e-3, 8.680422),
        (47e3, 270.65, 0, 1.109106),
        (51e3, 270.65, -2.8e-3, 0.6694167),
        (71e3, 214.65, -2e-3, 0.03956649),
    ]
)
_LN_PRESSURE = np.polynomial.Polynomial([95.571899, -4.011801, 6.424731e-2, -4.78966e-4, 1.340543e-6])  # of km, over 86


class Weather(NamedTuple):
    pressure: np.ndarray  # the total, in hPa
    celsius: np.ndarray
    vapour: np.ndarray  # its part of the pressure

    @property
    def kelvin(self) -> np.ndarray:
        return self.celsius + ZERO_CELSIUS

    @property
    def refractivity(self) -> np.ndarray:
        """N = 10⁶ (n − 1) for radio, by ITU-R P.453."""
        kelvin = self.kelvin
        return (77.6 * (self.pressure - self.vapour) + 72 * self.vapour + 3.75e5 * self.vapour / kelvin) / kelvin


def _risen(pressure: np.ndarray, kelvin: np.ndarray, slope: np.ndarray, rise: np.ndarray) -> np.ndarray:
    """The hydrostatic pressure after a rise, through air whose temperature has this slope."""
    warming = slope * rise / kelvin
    cooler = np.divide(np.log1p(warming), warming, out=np.ones_like(warming), where=warming != 0)
    return pressure * np.exp(-HYDROSTATIC * rise / kelvin * cooler)


def standard_weather(height: np.ndarray) -> Weather:
    """At heights above the sea. It is held above `TOP`."""
    z = np.minimum(height, TOP)
    geopotential = z / (1 + z / 6356766)
    base, first, slope, pressure = _LAYERS[np.searchsorted(_LAYERS[1:, 0], geopotential)].T
    kelvin, pressure = first + slope * (geopotential - base), _risen(pressure, first, slope, geopotential - base)
    high = z > 86e3
    kelvin[high] = 263.1905 - 76.3232 * np.sqrt(1 - (np.maximum(z[high] - 91e3, 0) / 19942.9) ** 2)
    pressure[high] = np.exp(_LN_PRESSURE(z[high] / 1e3))
    grams = 7.5 * np.exp(-z / 2e3)  # of vapour in a cubic metre
    return Weather(pressure, kelvin - ZERO_CELSIUS, np.maximum(grams * kelvin / 216.7, 2e-6 * pressure))


def weather_below(lowest: Weather, depths: np.ndarray) -> Weather:
    """Under a level, the air warms as the standard air does, is hydrostatic, and keeps its share of vapour."""
    pressure = _risen(lowest.pressure, lowest.kelvin, np.array(-LAPSE), -depths)
    return Weather(pressure, lowest.celsius + LAPSE * depths, pressure * lowest.vapour / lowest.pressure)


def weather_at(heights: np.ndarray, levels: Weather, z: np.ndarray, station: float) -> Weather:
    """Between measured levels, and above the last as the standard air, scaled to meet it."""
    standard, met = (standard_weather(station + np.maximum(at, heights[-1])) for at in (z, heights[-1:]))
    pressure = np.exp(np.interp(z, heights, np.log(levels.pressure)))
    vapour = np.interp(z, heights, levels.vapour / levels.pressure) * pressure
    return Weather(
        pressure * standard.pressure / met.pressure,
        np.interp(z, heights, levels.kelvin) * standard.kelvin / met.kelvin - ZERO_CELSIUS,
        vapour * standard.vapour / met.vapour,
    )
