"""What oxygen and water vapour absorb, as the sum of their lines: ITU-R P.676-12, Annex 1."""

import numpy as np

from .._constants import C
from .gas_lines import OXYGEN, WATER
from .weather import Weather

HIGHEST = 1e12  # Hz. The model ends here, and nothing is absorbed above.
DECIBELS = 10 / np.log(10)  # in a neper of power


def _lines(weather: Weather) -> list[np.ndarray]:
    """Each line's centre, and its strength, width and interference at each level: equations 3, 6 and 7."""
    total, theta, wet = weather.pressure[:, None], 300 / weather.kelvin[:, None], weather.vapour[:, None]
    dry = total - wet  # the Recommendation's p
    centre, *a = np.transpose(OXYGEN)
    oxygen = np.broadcast_arrays(
        centre,
        a[0] * 1e-7 * dry * theta**3 * np.exp(a[1] * (1 - theta)),
        np.hypot(a[2] * 1e-4 * (dry * theta ** (0.8 - a[3]) + 1.1 * wet * theta), 1.5e-3),  # with Zeeman's splitting
        (a[4] + a[5] * theta) * 1e-4 * total * theta**0.8,
    )
    centre, *b = np.transpose(WATER)
    collisions = b[2] * 1e-4 * (dry * theta ** b[3] + b[4] * wet * theta ** b[5])
    water = np.broadcast_arrays(
        centre,
        b[0] * 0.1 * wet * theta**3.5 * np.exp(b[1] * (1 - theta)),
        0.535 * collisions + np.sqrt(0.217 * collisions**2 + 2.1316e-12 * centre**2 / theta),  # with Doppler's
        0.0,
    )
    return [np.hstack(pair) for pair in zip(oxygen, water)]


def _continuum(weather: Weather, gigahertz: float) -> np.ndarray:
    """Oxygen's Debye spectrum, and nitrogen's under pressure: equations 8 and 9."""
    dry, theta = weather.pressure - weather.vapour, 300 / weather.kelvin
    width = 5.6e-4 * weather.pressure * theta**0.8
    nitrogen = 1.4e-12 * dry * theta**1.5 / (1 + 1.9e-5 * gigahertz**1.5)
    return gigahertz * dry * theta**2 * (6.14e-5 * width / (width**2 + gigahertz**2) + nitrogen)


def attenuation(weather: Weather, frequencies: np.ndarray) -> np.ndarray:
    """In dB/m, with a row for each frequency and a column for each level."""
    found = np.zeros((len(frequencies), len(weather.pressure)))
    if (frequencies > HIGHEST).all():
        return found
    centre, strength, width, interference = _lines(weather)
    for row in np.flatnonzero(frequencies <= HIGHEST):
        f = frequencies[row] / 1e9
        near, far = centre - f, centre + f
        shape = (width - interference * near) / (near**2 + width**2) + (width - interference * far) / (
            far**2 + width**2
        )
        found[row] = 0.182e-3 * f * (f * (strength * shape / centre).sum(axis=1) + _continuum(weather, f))
    return np.maximum(found, 0)


def extinction(weather: Weather, frequencies: np.ndarray) -> np.ndarray:
    """The k of n − jk, laid out as `attenuation` is."""
    return attenuation(weather, frequencies) * C / (DECIBELS * 4 * np.pi * frequencies[:, None])
