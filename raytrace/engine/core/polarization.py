"""A ray's polarization. e_TE is the part of ŷ across the ray, and e_TM = ŝ × e_TE."""

import math

from ..._kernel import Numbers, abs2, inline_kernel, kernel
from .recorder import watts
from .records import Launcher, RayState, Recorder


@inline_kernel
def coherence(a: Numbers, b: Numbers, c: Numbers, d: Numbers, s1: Numbers, s2: Numbers, s3: Numbers) -> Numbers:
    """⟨E F*⟩ for the fields that the Jones rows (a, b) and (c, d) make of light with these Stokes parameters."""
    mixed = s2 - 1j * s3
    c, d = c.conjugate(), d.conjugate()
    return 0.5 * (a * c * (1.0 + s1) + b * d * (1.0 - s1) + a * d * mixed + b * c * mixed.conjugate())


@inline_kernel
def times(entry: complex, factor: Numbers) -> complex:
    """Their product. Numba would make a real factor complex, and so do twice the work."""
    return complex(entry.real * factor, entry.imag * factor) if isinstance(factor, float) else entry * factor


@inline_kernel
def scale(ray: RayState, te: Numbers, tm: Numbers) -> None:
    """Multiply the TE and TM amplitudes."""
    ray.j00, ray.j01 = times(ray.j00, te), times(ray.j01, te)
    ray.j10, ray.j11 = times(ray.j10, tm), times(ray.j11, tm)
    ray.te *= abs2(te)
    ray.tm *= abs2(tm)


@kernel
def rotate(launcher: Launcher, ray: RayState, angle: float) -> None:
    """Express the field in a basis that is turned by this angle, from e_TE toward e_TM."""
    cos, sin = math.cos(angle), math.sin(angle)
    ray.j00, ray.j10 = cos * ray.j00 + sin * ray.j10, cos * ray.j10 - sin * ray.j00
    ray.j01, ray.j11 = cos * ray.j01 + sin * ray.j11, cos * ray.j11 - sin * ray.j01
    light = launcher.lights[launcher.light]
    ray.te = max(coherence(ray.j00, ray.j01, ray.j00, ray.j01, light.s1, light.s2, light.s3).real, 0.0)
    ray.tm = max(coherence(ray.j10, ray.j11, ray.j10, ray.j11, light.s1, light.s2, light.s3).real, 0.0)


@kernel
def face_basis(ray: RayState, nx: float, nz: float) -> float:
    """The angle from e_TE to ŝ × n̂, which is the TE direction of a face with this normal."""
    return math.atan2(-ray.dy * (ray.dx * nx + ray.dz * nz), ray.dz * nx - ray.dx * nz)


@kernel
def attenuate(recorder: Recorder, ray: RayState, exponent: float) -> float:
    """Multiply the ray's power by exp(exponent), and return the watts that it loses."""
    share = -(ray.te + ray.tm) * math.expm1(exponent)
    factor = math.exp(0.5 * exponent)
    scale(ray, factor, factor)
    ray.lost += share
    return watts(recorder, share)
