"""Special angles of incidence."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import tandg

from .._inputs import within
from .._kernel import abs2
from ._media import Constants, MediumLike
from ._physics import amplitudes
from ._setup import Incident, calculation, is_tm, setting


def _from_sine_squared(square: np.ndarray) -> np.ndarray:
    return np.degrees(np.arcsin(np.sqrt(square)))


@calculation
def critical_angle(
    a: MediumLike, b: MediumLike, *, wavelength: ArrayLike | None = None, frequency: ArrayLike | None = None
) -> Any:
    """The angle beyond which the wave in `b` is evanescent, or NaN. Loss blurs it; Re εμ is then used."""
    case = setting("critical_angle", [a, b], wavelength, frequency)
    ratio = case.media[1].square.real / case.media[0].index.real ** 2
    return case.full(np.where((ratio > 0) & (ratio < 1 - 1e-15), _from_sine_squared(ratio), np.nan))


def unreflected_q2(first: Constants, second: Constants) -> np.ndarray:
    """The squared tangential wavenumber at which a TM wave has k1/ε1 = ±k2/ε2."""
    e1, e2 = first.eps, second.eps
    magnetic = (e2 * first.mu - e1 * second.mu) / (e2 - e1)
    return e1 * e2 / (e1 + e2) * np.where(first.mu == second.mu, first.mu, magnetic)


@calculation
def brewster_angle(
    a: MediumLike,
    b: MediumLike,
    polarization: str = "TM",
    *,
    wavelength: ArrayLike | None = None,
    frequency: ArrayLike | None = None,
) -> Any:
    """The angle of no reflection or, with loss, of least reflection. NaN if reflection only rises with the angle."""
    case = setting("brewster_angle", [a, b], wavelength, frequency)
    # TE is TM with ε and μ exchanged.
    first, second = case.media if is_tm(polarization) else (Constants(m.mu, m.eps) for m in case.media)
    q2, lossless = unreflected_q2(first, second).real, first.lossless & second.lossless
    alike = (first.eps == second.eps) & (first.mu == second.mu)
    exists = (q2 >= 0) & (q2 < first.square.real) & (q2 < second.square.real) & ~alike
    angle = np.where(exists, _from_sine_squared(q2 / first.square.real), np.nan)
    return case.full(angle if lossless.all() else np.where(lossless, angle, _least_reflection(first, second)))


def _least_reflection(first: Constants, second: Constants) -> np.ndarray:
    def reflectance(angle: np.ndarray) -> np.ndarray:
        wave = Incident.at(first, angle)
        return abs2(amplitudes(wave.k, first.eps, second.eps, wave.k_in(second))[0])

    # A good conductor's dip is very close to grazing.
    grid = np.r_[np.linspace(0, 89, 179), 90 - np.geomspace(0.7, 1e-9, 60), 90]
    dimensions = np.broadcast(*first, *second).ndim
    values = reflectance(grid.reshape(-1, *[1] * dimensions))
    best = values.argmin(axis=0)
    low, high = grid[np.maximum(best - 1, 0)], grid[np.minimum(best + 1, len(grid) - 1)]
    for _ in range(48):
        middle, step = (low + high) / 2, (high - low) / 8
        falling = reflectance(middle + step) < reflectance(middle - step)
        low, high = np.where(falling, middle - step, low), np.where(falling, high, middle + step)
    return np.where(reflectance(low) < values[0] * (1 - 1e-12), (low + high) / 2, np.nan)


@calculation
def rhomb_angles(
    n: MediumLike,
    retardance: ArrayLike = 90,
    *,
    wavelength: ArrayLike | None = None,
    frequency: ArrayLike | None = None,
) -> tuple[Any, Any]:
    """The two angles, smaller first, at which two total reflections into air give this retardance in all, or NaN."""
    phase = within(retardance, "rhomb_angles: retardance", 0, 360)
    case = setting("rhomb_angles", [n], wavelength, frequency, phase)
    # With δ for each reflection, tan(δ/2) = cos θ √(sin²θ − 1/n²) / sin²θ, a quadratic in sin²θ.
    critical, leading = 1 / case.media[0].index.real ** 2, 1 + tandg(phase / 4) ** 2
    root = np.sqrt(np.where(critical < 1, (1 + critical) ** 2 - 4 * leading * critical, np.nan))
    low, high = (np.minimum((1 + critical + sign * root) / (2 * leading), 1) for sign in (-1, 1))
    return case.full(_from_sine_squared(low)), case.full(_from_sine_squared(high))
