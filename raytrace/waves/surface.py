"""TM waves that are bound to an interface."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .angles import unreflected_q2
from .formulas import normal_wavenumber
from .setup import Complexes, Setting, calculation, setting
from .substance import MediumLike


@dataclass(frozen=True)
class SurfaceWave:
    """A wave along an interface, as `zenneck` or `plasmon` gives it.

    Attributes
    ----------
    kx
        The complex wavenumber along the face, in rad/m.
    kz1, kz2
        The complex wavenumbers normal to it, in the first medium and in the second, in rad/m.

    Examples
    --------
    kx is k0 √(ε/(ε + 1)).

    >>> wave = rt.waves.plasmon(1, rt.Material(eps=-2), wavelength=2 * np.pi)
    >>> print(round(wave.kx.real, 3))
    1.414
    """

    kx: Complexes
    kz1: Complexes
    kz2: Complexes


def _wavenumbers(case: Setting) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """With both normal wavenumbers along +z, and the second on its decaying branch."""
    first, second = case.media
    q2 = unreflected_q2(first, second)
    magnetic = (second.square - first.square) / (second.eps - first.eps)
    square = second.eps**2 / (first.eps + second.eps) * np.where(first.mu == second.mu, first.mu, magnetic)
    kz2 = normal_wavenumber(square, second.mu)
    return case.k0 * normal_wavenumber(q2, 1.0), case.k0 * kz2 * first.eps / second.eps, case.k0 * kz2


@calculation
def zenneck(
    a: MediumLike, b: MediumLike, *, wavelength: ArrayLike | None = None, frequency: ArrayLike | None = None
) -> SurfaceWave:
    """The TM wave that meets `b` from `a` with no reflection.

    Both fields go as exp(−j kx x − j kz z), with z into `b`.

    Parameters
    ----------
    a, b
        The media on the two sides. Each is a refractive index n − jk, a catalogue's name such as "N-BK7", or a
        uniform medium.
    wavelength, frequency
        One or the other: in metres in vacuum, or in Hz. Left out it is 550 nm, unless a medium is dispersive, which
        is an error.

    Returns
    -------
    SurfaceWave
        With these fields.

        - kx: the complex wavenumber along the face, in rad/m.
        - kz1, kz2: the complex wavenumbers normal to it, in the first medium and in the second, in rad/m.

    Examples
    --------
    With no loss it comes in at Brewster's angle, whose tangent is n.

    >>> wave = rt.waves.zenneck(1, 1.5)
    >>> print(round((wave.kx / wave.kz1).real, 3))
    1.5
    """
    case = setting("zenneck", [a, b], wavelength, frequency)
    return SurfaceWave(*(case.full(np.where(np.isfinite(k), k, np.nan)) for k in _wavenumbers(case)))


@calculation
def plasmon(
    a: MediumLike, b: MediumLike, *, wavelength: ArrayLike | None = None, frequency: ArrayLike | None = None
) -> SurfaceWave:
    """The TM wave that is bound to an interface, or NaN if there is none.

    Both fields go as exp(−j kx x − j kz |z|).

    Parameters
    ----------
    a, b
        The media on the two sides. Each is a refractive index n − jk, a catalogue's name such as "N-BK7", or a
        uniform medium.
    wavelength, frequency
        One or the other: in metres in vacuum, or in Hz. Left out it is 550 nm, unless a medium is dispersive, which
        is an error.

    Returns
    -------
    SurfaceWave
        With these fields.

        - kx: the complex wavenumber along the face, in rad/m.
        - kz1, kz2: the complex wavenumbers normal to it, in the first medium and in the second, in rad/m.

    Examples
    --------
    kx is k0 √(ε/(ε + 1)).

    >>> wave = rt.waves.plasmon(1, rt.Material(eps=-2), wavelength=2 * np.pi)
    >>> print(round(wave.kx.real, 3))
    1.414
    """
    case = setting("plasmon", [a, b], wavelength, frequency)
    kx, kz1, kz2 = _wavenumbers(case)
    bound = (kz1.imag > 0) & (kz2.imag < 0) & np.isfinite(kx)
    return SurfaceWave(*(case.full(np.where(bound, k, np.nan)) for k in (kx, -kz1, kz2)))
