"""Waves inside one medium."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import jve

from .._constants import EPS0, ETA0, C
from .._inputs import within
from ..errors import SceneError
from ._media import MediumLike
from ._setup import calculation, setting


@dataclass(frozen=True)
class Propagation:
    """A uniform plane wave, exp(−αz − jβz), in SI units."""

    alpha: Any
    beta: Any
    impedance: Any
    wavelength: Any
    phase_velocity: Any
    skin_depth: Any  # inf with no loss
    loss_tangent: Any


@calculation
def propagation(
    medium: MediumLike, *, wavelength: ArrayLike | None = None, frequency: ArrayLike | None = None
) -> Propagation:
    """The propagation constants of a medium."""
    case = setting("propagation", [medium], wavelength, frequency)
    (inside,) = case.media
    alpha, beta = case.k0 * abs(inside.index.imag), case.k0 * inside.index.real + 0.0
    loss_tangent = abs(inside.eps.imag) / inside.eps.real + 0.0
    values = (
        alpha,
        beta,
        ETA0 * inside.impedance,
        2 * np.pi / abs(beta),
        C * case.k0 / beta,
        1 / alpha,
        loss_tangent,
    )
    return Propagation(*map(case.full, values))


@dataclass(frozen=True)
class Wire:
    """In ohms a metre."""

    resistance: Any
    dc_resistance: Any


@calculation
def wire(
    medium: MediumLike,
    radius: ArrayLike,
    *,
    wavelength: ArrayLike | None = None,
    frequency: ArrayLike | None = None,
) -> Wire:
    """The resistance of a round wire, from the Bessel-function solution, which holds at any frequency."""
    size = within(radius, "wire: radius", 0, above=True)
    case = setting("wire", [medium], wavelength, frequency, size)
    (metal,) = case.media
    if (metal.eps.imag == 0).any():
        raise SceneError("wire: the medium does not conduct. Give a conductivity, as in Material(eps=1, sigma=5.8e7).")
    conductivity, ka = 1j * C * case.k0 * EPS0 * metal.eps, case.k0 * metal.index * size
    ratio = np.where(abs(ka) < 1e7, jve(0, ka) / jve(1, ka), 1j + 0.5 / ka)  # far into the skin effect, its limit
    area = np.pi * size**2
    return Wire(case.full((ka * ratio / (2 * area * conductivity)).real), case.full(1 / (area * conductivity.real)))
