"""Special angles of incidence."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import tandg

from .._inputs import within
from .._kernel import abs2
from .formulas import amplitudes
from .setup import Incident, Reals, calculation, is_tm, setting
from .substance import Constants, MediumLike


def _from_sine_squared(square: np.ndarray) -> np.ndarray:
    return np.degrees(np.arcsin(np.sqrt(square)))


@calculation
def critical_angle(
    a: MediumLike, b: MediumLike, *, wavelength: ArrayLike | None = None, frequency: ArrayLike | None = None
) -> Reals:
    """The angle of incidence past which a wave in `a` is totally reflected by `b`.

    Parameters
    ----------
    a, b
        The medium that the wave comes from, and the one that it meets. Each is a refractive index n − jk, a
        catalogue's name such as "N-BK7", or a uniform medium.
    wavelength, frequency
        One or the other: in metres in vacuum, or in Hz. It is needed only if a medium is dispersive.

    Returns
    -------
    Degrees from the normal, or NaN if there is none. Loss blurs the angle, and Re εμ is then used.

    Examples
    --------
    >>> print(round(rt.waves.critical_angle(2, 1), 1))
    30.0
    """
    case = setting("critical_angle", [a, b], wavelength, frequency)
    return case.full(_critical(*case.media))


def _critical(first: Constants, second: Constants) -> np.ndarray:
    ratio = second.square.real / first.index.real**2
    return np.where((ratio > 0) & (ratio < 1 - 1e-15), _from_sine_squared(ratio), np.nan)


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
) -> Reals:
    """The angle of incidence of no reflection or, with loss, of least reflection.

    Parameters
    ----------
    a, b
        The medium that the wave comes from, and the one that it meets. Each is a refractive index n − jk, a
        catalogue's name such as "N-BK7", or a uniform medium.
    polarization
        "TM", or "TE", which has such an angle only if the media differ in μ.
    wavelength, frequency
        One or the other: in metres in vacuum, or in Hz. It is needed only if a medium is dispersive.

    Returns
    -------
    Degrees from the normal, or NaN if the reflection only rises with the angle.

    Examples
    --------
    >>> print(round(rt.waves.brewster_angle(1, np.sqrt(3)), 1))
    60.0
    """
    case = setting("brewster_angle", [a, b], wavelength, frequency)
    return case.full(_brewster(case.media[0], case.media[1], is_tm(polarization)))


def _brewster(first: Constants, second: Constants, tm: bool) -> np.ndarray:
    if not tm:  # TE is TM with ε and μ exchanged
        first, second = Constants(first.mu, first.eps), Constants(second.mu, second.eps)
    q2, lossless = unreflected_q2(first, second).real, first.lossless & second.lossless
    alike = (first.eps == second.eps) & (first.mu == second.mu)
    exists = (q2 >= 0) & (q2 < first.square.real) & (q2 < second.square.real) & ~alike
    angle = np.where(exists, _from_sine_squared(q2 / first.square.real), np.nan)
    return angle if lossless.all() else np.where(lossless, angle, _least_reflection(first, second))


def special_angles(media: list[Constants]) -> dict[str, float]:
    """Those that exist, by name, if the outer media are each of one index. Layers leave only the critical angle."""
    ends = media[0], media[-1]
    if not all(np.allclose(part, part.flat[0], rtol=1e-9, atol=0) for medium in ends for part in medium):
        return {}
    first, last = (Constants(*(np.asarray(part.flat[0]) for part in medium)) for medium in ends)
    with np.errstate(all="ignore"):
        found = {"critical": _critical(first, last)}
        if len(media) == 2:
            name = "Brewster" if abs(np.sin(np.angle(last.square / first.square))) < 1e-3 else "pseudo-Brewster"
            found |= {name: _brewster(first, last, True), f"TE {name}": _brewster(first, last, False)}
    return {name: float(angle) for name, angle in found.items() if np.isfinite(angle)}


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
) -> tuple[Reals, Reals]:
    """The angles of incidence at which a Fresnel rhomb in air gives a retardance.

    Parameters
    ----------
    n
        The rhomb's medium: a refractive index n − jk, a catalogue's name such as "N-BK7", or a uniform medium.
    retardance
        Between TE and TM, in degrees, from the two total reflections together.
    wavelength, frequency
        One or the other: in metres in vacuum, or in Hz. It is needed only if a medium is dispersive.

    Returns
    -------
    The two angles in degrees from the normal, smaller first, or two NaNs if the index is too low.

    Examples
    --------
    Fresnel's own rhomb was cut for 48°37′ or 54°37′.

    >>> print(np.round(rt.waves.rhomb_angles(1.51), 1))
    [48.6 54.6]
    """
    phase = within(retardance, "rhomb_angles: retardance", 0, 360)
    case = setting("rhomb_angles", [n], wavelength, frequency, phase)
    # With δ for each reflection, tan(δ/2) = cos θ √(sin²θ − 1/n²) / sin²θ, a quadratic in sin²θ.
    critical, leading = 1 / case.media[0].index.real ** 2, 1 + tandg(phase / 4) ** 2
    root = np.sqrt(np.where(critical < 1, (1 + critical) ** 2 - 4 * leading * critical, np.nan))
    low, high = (np.minimum((1 + critical + sign * root) / (2 * leading), 1) for sign in (-1, 1))
    return case.full(_from_sine_squared(low)), case.full(_from_sine_squared(high))
