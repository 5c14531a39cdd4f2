"""From the measured levels of one ascent to the radio refractivity of moist air (ITU-R P.453)."""

from typing import Any, NamedTuple

import numpy as np

from .._constants import ZERO_CELSIUS
from .._table.markers import neighbours, strays
from ..errors import SceneError, warn
from .weather import Weather, weather_below

METRES_A_KELVIN = 29.271  # R/g for dry air: the pressure's scale height, over the virtual temperature
SLIP = 500.0  # metres, that a balloon may sink in a downdraught
VAPOUR_SCALE = 2000.0  # metres in which the vapour thins by 1/e
LOWEST = -500.0  # metres, which is under the Dead Sea


class Column(NamedTuple):
    """The air over a station."""

    heights: np.ndarray  # above the sea
    refractivity: np.ndarray
    scale_height: float | None  # of the air above the last level, if it is known
    weather: Weather | None = None

    def down_to_the_sea(self) -> "Column":
        """With levels added below the station. With no weather, N goes on as the usual exponential."""
        z = np.arange(LOWEST, self.heights[0] - 1, 100)
        depths = self.heights[0] - z
        if not self.weather:
            below = self.refractivity[0] * np.exp(depths / 7350)
            return self._replace(heights=np.r_[z, self.heights], refractivity=np.r_[below, self.refractivity])
        lower = weather_below(Weather(*(column[:1] for column in self.weather)), depths)
        weather = Weather(*map(np.concatenate, zip(lower, self.weather)))
        return Column(np.r_[z, self.heights], weather.refractivity, self.scale_height, weather)


def saturation_pressure(celsius: np.ndarray, pressure: np.ndarray) -> np.ndarray:
    """Over water, in hPa."""
    enhancement = 1 + 1e-4 * (7.2 + pressure * (0.0320 + 5.9e-6 * celsius**2))
    return 6.1121 * enhancement * np.exp((18.678 - celsius / 234.5) * celsius / (celsius + 257.14))


def rises(path: Any, heights: np.ndarray, lines: np.ndarray) -> np.ndarray:
    """Which levels are above all before them."""
    fall = np.maximum.accumulate(np.r_[-np.inf, heights])[:-1] - heights
    stray = (fall[:-1] > SLIP) & (fall[1:] < 0)
    if stray.any():
        warn(
            f"{path}, line {int(lines[:-1][stray][0])}: this level is far below the one before, and is left out. "
            "Put it in its place or, if another ascent begins here, give that its own header."
        )
    return fall < 0


def _misfit(p: np.ndarray, z: np.ndarray, t: np.ndarray, other: np.ndarray) -> np.ndarray:
    """Where the rise from an `other` level is far from what the two pressures require."""
    due = METRES_A_KELVIN * ((t + t[other]) / 2 + ZERO_CELSIUS) * np.log(p[other] / p)
    return (other >= 0) & (abs(z - z[other] - due) > 50 + 0.35 * abs(due))


def blank_markers(p: np.ndarray, z: np.ndarray, t: np.ndarray, odd_p: np.ndarray, odd_z: np.ndarray) -> None:
    """999 hPa and 9999 m are real where they fit the level beside them. Blank those that do not."""
    both = np.isfinite(p + z)
    before, after = neighbours(both & ~odd_p & ~odd_z)
    unfit = (_misfit(p, z, t, before) | (before < 0)) & (_misfit(p, z, t, after) | (after < 0))
    unfit &= both & ((before >= 0) | (after >= 0))
    for values, odd in ((p, odd_p), (z, odd_z)):
        # Of two odd numbers in one row, the order of the rows tells which is real.
        out_of_order = strays(values, odd)
        values[odd & np.where(both & ~(odd_p & odd_z), unfit, out_of_order)] = np.nan


def _slips(path: Any, p: np.ndarray, z: np.ndarray, t: np.ndarray, lines: np.ndarray) -> np.ndarray:
    """Levels that break the order, and whose height and pressure disagree. One would hide the sound ones after it."""
    before, after = neighbours(np.isfinite(p + z))
    disordered = (z > z[after] + 100) | (z < z[before] - 100) | (p < p[after]) | (p > p[before])
    slips = disordered & _misfit(p, z, t, before) & _misfit(p, z, t, after)
    # Two neighbours can both look wrong only through each other: the one that is farther out is the slip.
    error = np.where(slips, abs(2 * z - z[before] - z[after]), 0)
    slips &= (error >= error[before]) & (error >= error[after])
    if slips.any():
        warn(
            f"{path}, line {int(lines[slips][0])}: the height does not fit the pressure, so the level is left out"
            f"{f', as are {slips.sum() - 1} more' * int(slips.sum() > 1)}. Correct it, or leave one of the two blank."
        )
    return slips


def _filled(known: np.ndarray, along: np.ndarray, slope: np.ndarray) -> np.ndarray:
    """`known` with its gaps filled, by integrating its slope along another column and tying that to its values."""
    rows = np.flatnonzero(np.isfinite(along))
    rows = rows[np.argsort(along[rows], kind="stable")]
    x, y, rate = along[rows], known[rows], slope[rows]
    integral, tied = np.r_[0, np.cumsum(np.diff(x) * (rate[1:] + rate[:-1]) / 2)], np.isfinite(y)
    filled = known.copy()
    filled[rows] = np.where(tied, y, integral + np.interp(integral, integral[tied], (y - integral)[tied]))
    return filled


def _scale_above(p: float, z: float, t: float, n: float) -> float:
    """The scale height that gives the air above a level its true zenith delay.

    The dry part is Saastamoinen's, which is the scale height RT/g of the last temperature.
    """
    dry = 77.6 * p / (t + ZERO_CELSIUS)
    return (2276.8 * p * (1 + 2.8e-7 * z) + max(n - dry, 0) * VAPOUR_SCALE) / n


def _question(path: Any, p: np.ndarray, z: np.ndarray, t: np.ndarray, n: np.ndarray, humidity: np.ndarray) -> None:
    """Warn of an ascent that no air on Earth would give, though each of its numbers is possible."""
    due = METRES_A_KELVIN * float(((t[1:] + t[:-1]) / 2 + ZERO_CELSIUS) @ -np.diff(np.log(p)))
    if t.max() > 58 or n.max() > 520:
        warn(f"{path}: the air reaches {t.max():g} °C, and N reaches {n.max():.0f}. Are its temperatures in °F?")
    elif due > 100 and not 0.5 < (z[-1] - z[0]) / due < 2:
        warn(
            f"{path}: the heights rise by {z[-1] - z[0]:.0f} m, and the pressures require {due:.0f} m. "
            "Check the units of both in the header."
        )
    elif 0 < np.nanmax(np.r_[humidity, 0]) <= 0.0105 and p[0] > 500:
        warn(f"{path}: the relative humidity is never above 1%. If 1 means saturated, head it `RH (fraction)`.")


def column(path: Any, levels: np.ndarray) -> Column:
    """From rows of pressure, height, temperature, dew point, relative humidity and line number, from the ground up."""
    levels = levels[~_slips(path, *levels.T[[0, 1, 2, 5]])]
    complete = np.isfinite(levels[:, :3]).all(axis=1) & np.isfinite(levels[:, 3:5]).any(axis=1)
    p, z, t, dew, humidity, lines = levels[np.cumsum(complete) > 0].T

    def shares(p: np.ndarray) -> np.ndarray:
        return np.where(np.isnan(dew), humidity * saturation_pressure(t, p), saturation_pressure(dew, p)) / p

    if np.isnan(p + z).any():  # the hypsometric equation: dz = −(R/g) T_v d ln p
        share = shares(p)
        known = np.flatnonzero(np.isfinite(share))
        share = np.interp(np.arange(len(p)), known, np.minimum(share[known], 1))
        scale = METRES_A_KELVIN * (t + ZERO_CELSIUS) / (1 - 0.378 * share)
        p, z = np.where(np.isnan(p), np.exp(-_filled(-np.log(p), z, 1 / scale)), p), _filled(z, -np.log(p), scale)
    kept = rises(path, z, lines)
    if kept.sum() < 2:
        raise SceneError(
            f"{path}: an ascent needs two or more rising levels with pressure, height and temperature, the first "
            "with a dew point or humidity too. Add them."
        )
    share, p, z, t = shares(p)[kept], p[kept], z[kept], t[kept]
    # A gap is bridged, and the top continued, in the share of the pressure that is vapour: it makes no step.
    known = np.isfinite(share)
    share = np.interp(z, z[known], share[known]) * np.exp(-np.maximum(z - z[known][-1], 0) / VAPOUR_SCALE)
    weather = Weather(p, t, np.minimum(share, 1) * p)
    n = weather.refractivity
    _question(path, p, z, t, n, humidity)
    return Column(z, n, _scale_above(p[-1], z[-1], t[-1], n[-1]), weather)
