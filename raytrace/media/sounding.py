"""Radiosonde ascents, and the radio refractivity of moist air (ITU-R P.453)."""

from typing import Any

import numpy as np

from .._constants import ZERO_CELSIUS
from .._table import HEIGHT, Quantity, read_table
from .._table.columns import spelled
from ..errors import SceneError

_DEGREES = spelled(
    ("c degc degreec degreesc celsius degreescelsius", 1.0),
    ("k kelvin degk", (1.0, -ZERO_CELSIUS)),
    ("f degf degreesf fahrenheit", (5 / 9, -160 / 9)),
)
PRESSURE = Quantity(
    "pressure",
    ["pressure", "airpressure", "press", "pres", "p"],
    spelled(
        ("hpa mb mbar millibar millibars", 1.0), ("pa", 0.01), ("kpa", 10.0), ("mmhg", 1.333224), ("inhg", 33.8639)
    ),
    "pressure (hPa)",
)
TEMPERATURE = Quantity(
    "temperature", ["temperature", "airtemperature", "temp", "tair", "t"], _DEGREES, "temperature (C)"
)
DEW_POINT = Quantity(
    "dew point",
    ["dewpoint", "dewpointtemperature", "dewpointtemp", "dwpt", "dewpt", "dewp", "tdew", "td", "dp"],
    _DEGREES,
    "dew point (C)",
)
HUMIDITY = Quantity(
    "relative humidity",
    ["relativehumidity", "relhumidity", "relhum", "relh", "rh", "humidity", "u"],
    spelled(("% percent pct", 0.01), ("fraction", 1.0)),
    "relative humidity (%)",
)


def saturation_pressure(celsius: np.ndarray, pressure: np.ndarray) -> np.ndarray:
    """Over water, in hPa."""
    enhancement = 1 + 1e-4 * (7.2 + pressure * (0.0320 + 5.9e-6 * celsius**2))
    return 6.1121 * enhancement * np.exp((18.678 - celsius / 234.5) * celsius / (celsius + 257.14))


def refractivity(pressure: np.ndarray, celsius: np.ndarray, vapour: np.ndarray) -> np.ndarray:
    """N = 10⁶ (n − 1), from the total and the vapour pressure in hPa."""
    kelvin = celsius + ZERO_CELSIUS
    return 77.6 * (pressure - vapour) / kelvin + 72 * vapour / kelvin + 3.75e5 * vapour / kelvin**2


def read_sounding(path: Any) -> tuple[np.ndarray, np.ndarray]:
    """The heights above the sea of an ascent's levels, from its lowest complete one, and N at each."""
    parts = []
    for block in read_table(path, [[PRESSURE], [HEIGHT], [TEMPERATURE], [DEW_POINT, HUMIDITY]]):
        blank = np.full(len(block.lines), np.nan)
        p, z, t, dew, humidity = (
            block.columns.get(quantity.name, blank) for quantity in (PRESSURE, HEIGHT, TEMPERATURE, DEW_POINT, HUMIDITY)
        )
        check = "Correct it, or the unit in the header."
        block.refuse((p < 1e-9) | (p > 1200), f"the pressure is not between 0 and 1200 hPa. {check}")
        block.refuse((t < -150) | (t > 100), f"the temperature is not between −150 and 100 °C. {check}")
        block.refuse((dew < -200) | (dew > t + 5), f"the dew point is below −200 °C or above the temperature. {check}")
        block.refuse((humidity < 0) | (humidity > 1.2), f"the relative humidity is not a percentage. {check}")
        vapour = np.where(np.isnan(dew), humidity * saturation_pressure(t, p), saturation_pressure(dew, p))
        parts.append(np.c_[z, p, t, vapour, block.lines][np.isfinite(z + p + t)])
    levels = np.concatenate(parts)
    if len(levels) and np.median(np.diff(levels[:, 0], append=levels[-1, 0] + 0.0)[: max(len(levels) - 1, 1)]) < 0:
        levels = levels[::-1]
    levels = _one_ascent(path, levels[np.cumsum(np.isfinite(levels[:, 3])) > 0])
    z, p, t, vapour, _ = levels.T
    # A gap is bridged, and the top continued, in the share of the pressure that is vapour: it makes no step.
    known = np.isfinite(vapour)
    share = np.interp(z, z[known], (vapour / p)[known])
    above = z > z[known][-1]
    share[above] *= np.exp(-(z[above] - z[known][-1]) / 2000)  # vapour thins by 1/e in about 2 km
    return z, refractivity(p, t, share * p)


def _one_ascent(path: Any, levels: np.ndarray) -> np.ndarray:
    """The levels that rise above all before them. A fall of more than a slip means rows out of order."""
    z = levels[:, 0]
    highest = np.maximum.accumulate(np.r_[-np.inf, z[:-1]])[: len(z)]
    dropped = z <= highest
    if dropped.sum() > 3 + len(z) / 4 and (highest - z > 500).any():
        line = int(levels[highest - z > 500, 4][0])
        raise SceneError(f"{path}, line {line}: the height falls back. Keep one ascent in a file, in order of height.")
    if (~dropped).sum() < 2:
        raise SceneError(
            f"{path}: an ascent needs two or more rising levels with pressure, height and temperature, the first "
            "with a dew point or humidity too. Add them."
        )
    return levels[~dropped]
