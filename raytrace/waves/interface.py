"""One interface."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import cosdg, sindg, tandg

from .._inputs import broadcast_shape, frequency_of, numbers, within
from .._kernel import abs2
from ..errors import SceneError
from .coefficients import WEIGHTS, Coefficients, coefficients
from .formulas import flux, lateral_shift, normal_wavenumber
from .setup import Complexes, Incident, Reals, calculation, given, incidence, setting
from .substance import MediumLike


@dataclass(frozen=True)
class Ellipse:
    """A polarization ellipse, as `ellipse` gives it. With no field at all, both angles are NaN.

    Attributes
    ----------
    rotation
        The angle of the major axis, in degrees from x toward y.
    ellipticity
        In degrees: 0 for linear, +45 for left-hand circular in the IEEE sense, and −45 for right-hand.

    Examples
    --------
    >>> print(round(rt.waves.ellipse(1, 1j).ellipticity, 1))
    45.0
    """

    rotation: Reals
    ellipticity: Reals


@calculation
def ellipse(ex: ArrayLike, ey: ArrayLike) -> Ellipse:
    """The polarization ellipse of a wave along +z.

    Parameters
    ----------
    ex, ey
        The complex amplitudes along x and y, in any one unit. Time goes as exp(+jωt).

    Returns
    -------
    Ellipse
        With these fields.

        - rotation: the angle of the major axis, in degrees from x toward y.
        - ellipticity: in degrees: 0 for linear, +45 for left-hand circular in the IEEE sense, and −45 for right-hand.

    Examples
    --------
    >>> print(round(rt.waves.ellipse(1, 1j).ellipticity, 1))
    45.0
    """
    x, y = numbers(ex, "ellipse: ex", dtype=complex), numbers(ey, "ellipse: ey", dtype=complex)
    broadcast_shape("ellipse", x, y)
    return _ellipse(x, y)


def _ellipse(x: np.ndarray, y: np.ndarray) -> Ellipse:
    size = np.maximum(abs(x), abs(y))  # with no field at all, 0/0 gives NaN
    x, y = x / size, y / size
    s1, mixed = abs2(x) - abs2(y), 2 * y * x.conjugate()
    rotation, ellipticity = np.arctan2(mixed.real + 0.0, s1), np.arctan2(mixed.imag, np.hypot(s1, mixed.real))
    return Ellipse(np.degrees(rotation) / 2, np.degrees(ellipticity) / 2)


@dataclass(frozen=True)
class Fresnel(Coefficients):
    """A plane wave at an interface, as `fresnel` gives it. Time goes as exp(+jωt).

    Attributes
    ----------
    rho_te, rho_tm
        The reflected over the incident electric field, complex. The two are equal at normal incidence.
    tau_te, tau_tm
        The transmitted over the incident electric field, complex. It is the whole field, and not a component.
    reflectance_te, reflectance_tm
        The share of the incident power that comes back, from 0 to 1.
    transmittance_te, transmittance_tm
        The share that enters the last medium.
    swr_te, swr_tm
        The standing-wave ratio in the first medium; inf where all is reflected.
    flow_angle_te, flow_angle_tm
        The direction of the refracted power, in degrees from the normal; negative for negative refraction.
    shift_te, shift_tm
        The Goos-Hänchen shift, in metres across the beam.
    phase_angle
        The direction of the refracted Re k, in degrees from the normal.
    penetration_depth
        The depth in metres at which the field is 1/e; inf where it does not decay.
    axial_ratio
        The minor over the major axis of the refracted TM field's ellipse.
    tilt
        The angle of that major axis, in degrees from the interface.

    Examples
    --------
    >>> wave = rt.waves.fresnel(1, 1.5, 0)
    >>> print(round(wave.rho_te.real, 3), round(wave.reflectance_te, 3))
    -0.2 0.04
    """

    swr_te: Reals
    swr_tm: Reals
    flow_angle_te: Reals
    flow_angle_tm: Reals
    shift_te: Reals
    shift_tm: Reals
    phase_angle: Reals
    penetration_depth: Reals
    axial_ratio: Reals
    tilt: Reals


@calculation
def fresnel(
    a: MediumLike,
    b: MediumLike,
    angle: ArrayLike,
    *,
    wavelength: ArrayLike | None = None,
    frequency: ArrayLike | None = None,
) -> Fresnel:
    """Reflection and refraction of a plane wave that meets medium `b` from medium `a`.

    The arguments broadcast, and `plot` draws the answer against whichever is an array.

    Parameters
    ----------
    a, b
        The medium that the wave comes from, and the one that it meets. Each is a refractive index n − jk, a
        catalogue's name such as "N-BK7", or a uniform medium.
    angle
        Of incidence in `a`, in degrees from the normal, from −90 to 90.
    wavelength, frequency
        One or the other: in metres in vacuum, or in Hz. Left out it is 550 nm, unless a medium is dispersive, which
        is an error.

    Returns
    -------
    Fresnel
        With these fields.

        - rho_te, rho_tm: the reflected over the incident electric field, complex. The two are equal at normal
          incidence.
        - tau_te, tau_tm: the transmitted over the incident electric field, complex. It is the whole field, and not a
          component.
        - reflectance_te, reflectance_tm: the share of the incident power that comes back, from 0 to 1.
        - transmittance_te, transmittance_tm: the share that enters the last medium.
        - swr_te, swr_tm: the standing-wave ratio in the first medium; inf where all is reflected.
        - flow_angle_te, flow_angle_tm: the direction of the refracted power, in degrees from the normal; negative for
          negative refraction.
        - shift_te, shift_tm: the Goos-Hänchen shift, in metres across the beam.
        - phase_angle: the direction of the refracted Re k, in degrees from the normal.
        - penetration_depth: the depth in metres at which the field is 1/e; inf where it does not decay.
        - axial_ratio: the minor over the major axis of the refracted TM field's ellipse.
        - tilt: the angle of that major axis, in degrees from the interface.

    Examples
    --------
    >>> wave = rt.waves.fresnel(1, 1.5, 0)
    >>> print(round(wave.rho_te.real, 3), round(wave.reflectance_te, 3))
    -0.2 0.04
    """
    angle = incidence(angle)
    case = setting("fresnel", [a, b], wavelength, frequency, angle)
    first, second = case.media
    wave = Incident.at(first, angle)
    q, k1, k2 = wave.q, wave.k, wave.k_in(second)
    sense = np.sign(first.index.real)  # in a negative index, q points against the flow
    propagates = first.lossless & second.lossless & (k2.real != 0)
    answer: dict[str, Any] = {}
    for name, weight in WEIGHTS.items():
        w1, w2 = getattr(first, weight), getattr(second, weight)
        answer |= coefficients(name, wave, second, k2, (w2, k2))
        r = answer[f"rho_{name}"]
        along = lateral_shift(q, k1, w1, k2, w2) / case.k0
        along = np.where(propagates | (q == 0) | (r == 0), 0.0, np.where(k2 == 0, np.inf, along))
        total = first.lossless & (flux(k2, w2) == 0)
        answer |= {
            f"swr_{name}": np.where(total, np.inf, (1 + abs(r)) / abs(1 - abs(r))),
            f"flow_angle_{name}": np.degrees(np.arctan2(q * w2.real, abs(flux(k2, w2)))) + 0.0,
            f"shift_{name}": along * np.maximum(cosdg(angle), 1e-17),
        }
    shape = _ellipse(np.where((k2 == 0) & (q == 0), 1, k2), sense * q + 0j)
    answer |= {
        "phase_angle": np.degrees(np.arctan2(q, k2.real + 0.0)),
        "penetration_depth": 1 / (case.k0 * abs(k2.imag)),
        "axial_ratio": abs(tandg(shape.ellipticity)),
        "tilt": shape.rotation,
    }
    asked = given(case, [a, b], [], angle, (wavelength, frequency))
    return Fresnel(**{name: case.full(value) for name, value in answer.items()})._from(asked)


@calculation
def ellipsometry(
    ratio: ArrayLike,
    angle: ArrayLike,
    a: MediumLike = 1.0,
    *,
    wavelength: ArrayLike | None = None,
    frequency: ArrayLike | None = None,
) -> Complexes:
    """The index of a bare, non-magnetic medium, from the ratio of its two reflections.

    Parameters
    ----------
    ratio
        The measured ρ_TM/ρ_TE, complex. An ellipsometer's tan Ψ exp(jΔ) is minus this ratio.
    angle
        Of incidence in `a`, in degrees from the normal, from −90 to 90.
    a
        The medium that the wave comes from: a refractive index n − jk, a catalogue's name such as "N-BK7", or a
        uniform medium.
    wavelength, frequency
        One or the other: in metres in vacuum, or in Hz. It is needed only if a medium is dispersive.

    Returns
    -------
    The complex index n − jk, or NaN at normal and grazing incidence.

    Examples
    --------
    No TM is reflected at Brewster's angle, whose tangent is n.

    >>> print(round(rt.waves.ellipsometry(0, 60).real, 3))
    1.732
    """
    measured, angle = numbers(ratio, "ellipsometry: ratio", dtype=complex), incidence(angle)
    case = setting("ellipsometry", [a], wavelength, frequency, measured, angle)
    wave = Incident.at(case.media[0], angle)
    k2 = wave.q**2 / wave.k * (1 + measured) / (1 - measured)
    square = k2 * k2 + wave.q**2
    # The principal root is kept where noise in the ratio shows as a slight gain.
    n = np.where(square.real > 0, np.sqrt(square), normal_wavenumber(square, 1.0))
    return case.full(np.where((angle % 90 == 0) | (measured == 1), np.nan, n))


@dataclass(frozen=True)
class MovingBoundary:
    """A plane wave at a moving medium, as `moving_boundary` gives it.

    Attributes
    ----------
    reflected_angle
        In degrees from the normal, in the laboratory. Past 90 the wave follows the boundary.
    reflected_frequency, transmitted_frequency
        In the laboratory, over the incident frequency.
    rho_te, rho_tm, tau_te, tau_tm
        The ratios of electric fields that `fresnel` gives, in the medium's own frame.
    transmitted_angle
        The direction of the refracted Re k, in degrees from the normal, in the laboratory. The medium drags the
        power another way.
    rest_angle
        The angle of incidence in the medium's own frame, in degrees.

    Examples
    --------
    The echo's frequency is (1 − β)/(1 + β).

    >>> print(round(rt.waves.moving_boundary(1.5, 0.6, 0).reflected_frequency, 3))
    0.25
    """

    reflected_angle: Reals
    reflected_frequency: Reals
    transmitted_frequency: Reals
    rho_te: Complexes
    rho_tm: Complexes
    transmitted_angle: Reals
    rest_angle: Reals
    tau_te: Complexes
    tau_tm: Complexes


@calculation
def moving_boundary(
    n: MediumLike,
    beta: ArrayLike,
    angle: ArrayLike,
    *,
    wavelength: ArrayLike | None = None,
    frequency: ArrayLike | None = None,
) -> MovingBoundary:
    """A plane wave in vacuum that meets a medium which moves along its normal.

    All is NaN if the wave never catches up.

    Parameters
    ----------
    n
        The medium, as it is at rest: a refractive index n − jk, a catalogue's name such as "N-BK7", or a uniform
        medium.
    beta
        Its speed over that of light, between −1 and 1. It is positive if the medium recedes.
    angle
        Of incidence in the laboratory, in degrees from the normal.
    wavelength, frequency
        One or the other: in metres in vacuum, or in Hz. It is that of the incident wave, and is needed only for a
        dispersive medium, whose index is taken at the frequency that the medium sees.

    Returns
    -------
    MovingBoundary
        With these fields.

        - reflected_angle: in degrees from the normal, in the laboratory. Past 90 the wave follows the boundary.
        - reflected_frequency, transmitted_frequency: in the laboratory, over the incident frequency.
        - rho_te, rho_tm, tau_te, tau_tm: the ratios of electric fields that `fresnel` gives, in the medium's own frame.
        - transmitted_angle: the direction of the refracted Re k, in degrees from the normal, in the laboratory. The
          medium drags the power another way.
        - rest_angle: the angle of incidence in the medium's own frame, in degrees.

    Examples
    --------
    The echo's frequency is (1 − β)/(1 + β).

    >>> print(round(rt.waves.moving_boundary(1.5, 0.6, 0).reflected_frequency, 3))
    0.25
    """
    angle, speed = incidence(angle), within(beta, "moving_boundary: beta (v/c)", -1, 1)
    if (abs(speed) == 1).any():
        raise SceneError("moving_boundary: beta is the speed of light. Give v/c between −1 and 1.")
    hertz = frequency_of(wavelength, frequency, "moving_boundary")
    broadcast_shape("moving_boundary", angle, speed, hertz)
    gamma, cos, sin = 1 / np.sqrt(1 - speed**2), cosdg(angle), sindg(angle)
    # The frequency and the normal wavenumber in the medium's frame, over the incident ones; sin θ is unchanged.
    rest, normal = gamma * (1 - speed * cos), gamma * (cos - speed)
    case = setting("moving_boundary", [1.0, n], None, None if hertz is None else hertz * rest, angle, speed)
    vacuum, medium = case.media
    rest_angle = np.degrees(np.arctan2(sin, abs(normal)))
    wave = Incident.at(vacuum, rest_angle)
    k = wave.k_in(medium)
    inside = rest * k.real
    answer = {
        "reflected_angle": np.degrees(np.arctan2(sin, gamma * (normal - speed * rest))),
        "reflected_frequency": gamma * (rest - speed * normal),
        "transmitted_angle": np.degrees(np.arctan2(sin, gamma * (inside + speed * rest) + 0.0)),
        "transmitted_frequency": gamma * (rest + speed * inside),
        "rest_angle": rest_angle,
    }
    for name, weight in WEIGHTS.items():
        found = coefficients(name, wave, medium, k, (getattr(medium, weight), k))
        answer |= {field: found[field] for field in (f"rho_{name}", f"tau_{name}")}
    return MovingBoundary(**{name: case.full(np.where(normal < 0, np.nan, value)) for name, value in answer.items()})
