"""One interface."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import cosdg, sindg, tandg

from .._inputs import broadcast_shape, numbers, within
from .._kernel import abs2
from ..errors import SceneError
from ._coefficients import WEIGHTS, Coefficients, coefficients
from ._media import MediumLike
from ._physics import flux, lateral_shift, normal_wavenumber
from ._setup import Incident, calculation, incidence, setting


@dataclass(frozen=True)
class Ellipse:
    """The angle of the major axis from x toward y, and the ellipticity angle, which is positive for left-hand."""

    rotation: Any
    ellipticity: Any


@calculation
def ellipse(ex: ArrayLike, ey: ArrayLike) -> Ellipse:
    """The polarization ellipse of a wave along +z with these complex amplitudes."""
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
    """A plane wave at an interface. ρ_TM = ρ_TE at normal incidence, and τ is a ratio of whole electric fields."""

    swr_te: Any  # inf where all is reflected
    swr_tm: Any
    flow_angle_te: Any  # of the refracted power, from the normal; negative for negative refraction
    flow_angle_tm: Any
    shift_te: Any  # Goos-Hänchen, in metres across the beam
    shift_tm: Any
    phase_angle: Any  # of the refracted Re k
    penetration_depth: Any  # at which the field is 1/e; inf where it does not decay
    axial_ratio: Any  # of the refracted TM field's ellipse: minor over major
    tilt: Any  # of its major axis, from the interface


@calculation
def fresnel(
    a: MediumLike,
    b: MediumLike,
    angle: ArrayLike,
    *,
    wavelength: ArrayLike | None = None,
    frequency: ArrayLike | None = None,
) -> Fresnel:
    """Reflection and refraction of a wave that meets medium `b` from medium `a`."""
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
    return Fresnel(**{name: case.full(value) for name, value in answer.items()})


@calculation
def ellipsometry(
    ratio: ArrayLike,
    angle: ArrayLike,
    a: MediumLike = 1.0,
    *,
    wavelength: ArrayLike | None = None,
    frequency: ArrayLike | None = None,
) -> Any:
    """The index n − jk of a bare, non-magnetic medium, from the ρ_TM/ρ_TE measured on it from medium `a`.

    An ellipsometer's tan Ψ exp(jΔ) is minus this ratio. At normal and grazing incidence the answer is NaN.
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
    """Frequencies are ratios to the incident one. The coefficients are those in the medium's own frame."""

    reflected_angle: Any
    reflected_frequency: Any
    transmitted_frequency: Any
    rho_te: Any
    rho_tm: Any


@calculation
def moving_boundary(n: MediumLike, beta: ArrayLike, angle: ArrayLike) -> MovingBoundary:
    """A wave in vacuum that meets a medium which recedes at `beta` = v/c. All is NaN if it never catches up."""
    angle, speed = incidence(angle), within(beta, "moving_boundary: beta (v/c)", -1, 1)
    if (abs(speed) == 1).any():
        raise SceneError("moving_boundary: beta is the speed of light. Give v/c between −1 and 1.")
    if getattr(n, "_dispersive", False):
        raise SceneError("moving_boundary needs a constant index. Give medium.index(frequency=…).")
    case = setting("moving_boundary", [n], None, None, angle, speed)
    gamma, cos, sin = 1 / np.sqrt(1 - speed**2), cosdg(angle), sindg(angle)
    # The frequency and the normal wavenumber in the medium's frame, over the incident ones; sin θ is unchanged.
    rest, normal = gamma * (1 - speed * cos), gamma * (cos - speed)
    there = fresnel(1.0, n, np.degrees(np.arctan2(sin, abs(normal))))
    inside = normal_wavenumber(case.media[0].square * rest**2 - sin**2, case.media[0].mu).real
    values = (
        np.degrees(np.arctan2(sin, gamma * (normal - speed * rest))),
        gamma * (rest - speed * normal),
        gamma * (rest + speed * inside),
        there.rho_te,
        there.rho_tm,
    )
    return MovingBoundary(*(case.full(np.where(normal < 0, np.nan, value)) for value in values))
