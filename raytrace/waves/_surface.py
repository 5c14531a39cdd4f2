"""TM waves that are bound to an interface."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._angles import unreflected_q2
from ._media import MediumLike
from ._physics import normal_wavenumber
from ._setup import Setting, calculation, setting


@dataclass(frozen=True)
class SurfaceWave:
    """Wavenumbers in rad/m: along the face, and normal to it in each medium."""

    kx: Any
    kz1: Any
    kz2: Any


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
    """The wave that meets `b` with no reflection. Both fields go as exp(−j kx x − j kz z), with z into `b`."""
    case = setting("zenneck", [a, b], wavelength, frequency)
    return SurfaceWave(*(case.full(np.where(np.isfinite(k), k, np.nan)) for k in _wavenumbers(case)))


@calculation
def plasmon(
    a: MediumLike, b: MediumLike, *, wavelength: ArrayLike | None = None, frequency: ArrayLike | None = None
) -> SurfaceWave:
    """The wave that decays on both sides, as exp(−j kz |z|), or NaN if there is none."""
    case = setting("plasmon", [a, b], wavelength, frequency)
    kx, kz1, kz2 = _wavenumbers(case)
    bound = (kz1.imag > 0) & (kz2.imag < 0) & np.isfinite(kx)
    return SurfaceWave(*(case.full(np.where(bound, k, np.nan)) for k in (kx, -kz1, kz2)))
