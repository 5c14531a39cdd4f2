"""Waves inside one medium."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import jve

from .._constants import EPS0, ETA0, C
from .._inputs import within
from ..errors import SceneError
from .setup import Complexes, Reals, calculation, setting
from .substance import MediumLike


@dataclass(frozen=True)
class Propagation:
    """A uniform plane wave, exp(−αz − jβz), as `propagation` gives it.

    Attributes
    ----------
    alpha
        The attenuation of the field, in nepers a metre.
    beta
        The phase constant, in rad/m.
    impedance
        E/H, complex, in ohms.
    wavelength
        In the medium, in metres.
    phase_velocity
        In m/s.
    skin_depth
        1/alpha, in metres; inf with no loss.
    loss_tangent
        ε″/ε′, with the conductivity counted in ε″.

    Examples
    --------
    >>> wave = rt.waves.propagation(2, wavelength=1.0)
    >>> print(round(wave.wavelength, 3), round(wave.impedance.real, 1))
    0.5 188.4
    """

    alpha: Reals
    beta: Reals
    impedance: Complexes
    wavelength: Reals
    phase_velocity: Reals
    skin_depth: Reals
    loss_tangent: Reals


@calculation
def propagation(
    medium: MediumLike, *, wavelength: ArrayLike | None = None, frequency: ArrayLike | None = None
) -> Propagation:
    """The constants of a uniform plane wave, exp(−αz − jβz), in a medium.

    Parameters
    ----------
    medium
        A refractive index n − jk, a catalogue's name such as "N-BK7", or a uniform medium.
    wavelength, frequency
        One or the other: in metres in vacuum, or in Hz. Left out it is 550 nm, unless a medium is dispersive, which
        is an error.

    Returns
    -------
    Propagation
        With these fields.

        - alpha: the attenuation of the field, in nepers a metre.
        - beta: the phase constant, in rad/m.
        - impedance: E/H, complex, in ohms.
        - wavelength: in the medium, in metres.
        - phase_velocity: in m/s.
        - skin_depth: 1/alpha, in metres; inf with no loss.
        - loss_tangent: ε″/ε′, with the conductivity counted in ε″.

    Examples
    --------
    >>> wave = rt.waves.propagation(2, wavelength=1.0)
    >>> print(round(wave.wavelength, 3), round(wave.impedance.real, 1))
    0.5 188.4
    """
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
    """The resistance of a round wire, as `wire` gives it.

    Attributes
    ----------
    resistance
        At this frequency, in ohms a metre.
    dc_resistance
        With the current spread evenly, in ohms a metre.

    Examples
    --------
    A metre of copper 1 mm in radius has 1/(σπa²) ohms.

    >>> copper = rt.Material(eps=1, sigma=5.8e7)
    >>> print(round(rt.waves.wire(copper, 1 * mm, frequency=50).dc_resistance, 5))
    0.00549
    """

    resistance: Reals
    dc_resistance: Reals


@calculation
def wire(
    medium: MediumLike,
    radius: ArrayLike,
    *,
    wavelength: ArrayLike | None = None,
    frequency: ArrayLike | None = None,
) -> Wire:
    """The resistance of a round wire, from the Bessel-function solution, which holds at any frequency.

    Parameters
    ----------
    medium
        A conductor, such as Material(eps=1, sigma=5.8e7), or a catalogue's name.
    radius
        In metres.
    wavelength, frequency
        One or the other: in metres in vacuum, or in Hz. Left out it is 550 nm, unless a medium is dispersive, which
        is an error.

    Returns
    -------
    Wire
        With these fields.

        - resistance: at this frequency, in ohms a metre.
        - dc_resistance: with the current spread evenly, in ohms a metre.

    Examples
    --------
    A metre of copper 1 mm in radius has 1/(σπa²) ohms.

    >>> copper = rt.Material(eps=1, sigma=5.8e7)
    >>> print(round(rt.waves.wire(copper, 1 * mm, frequency=50).dc_resistance, 5))
    0.00549
    """
    size = within(radius, "wire: radius", 0, above=True)
    case = setting("wire", [medium], wavelength, frequency, size)
    (metal,) = case.media
    if (metal.eps.imag == 0).any():
        raise SceneError("wire: the medium does not conduct. Give a conductivity, as in Material(eps=1, sigma=5.8e7).")
    conductivity, ka = 1j * C * case.k0 * EPS0 * metal.eps, case.k0 * metal.index * size
    ratio = np.where(abs(ka) < 1e7, jve(0, ka) / jve(1, ka), 1j + 0.5 / ka)  # far into the skin effect, its limit
    area = np.pi * size**2
    return Wire(case.full((ka * ratio / (2 * area * conductivity)).real), case.full(1 / (area * conductivity.real)))
