"""The interface event: Snel's law and the complex Fresnel amplitudes, for any ε and μ and any plane of incidence."""

import math
from typing import NamedTuple

from .._kernel import Numbers, abs2, inline_kernel, kernel
from ..geometry.boundary_map import Piece
from ..waves._media import TINY
from ..waves._physics import (
    amplitudes,
    flux,
    flux_ratio,
    lateral_shift,
    layer_phases,
    normal_wavenumber,
    square_beyond,
    through_layer,
)
from .branches import follow, mark, sprout
from .faces import leave_face, slide
from .jones import face_basis, rotate, scale
from .ray_equation import layer_at, sample
from .rows import fail, watts
from .state import CONDUCTOR, GRADED, INDEX_UNDEFINED, Job, Optics, RayState

PARTING = math.radians(0.1)  # TE and TM rays that differ by less stay one ray, and keep their relative phase


class Wave(NamedTuple):
    """The wave that leaves the face on one side."""

    region: int
    eps: Numbers
    mu: Numbers
    group: float
    k: Numbers  # the normal wavenumber, along (nx, nz)
    nx: float  # the normal, pointing into this side
    nz: float


@inline_kernel
def optics_of(job: Job, material: int) -> Optics:
    return job.optics[job.first_optics + material]


@kernel
def graded_permittivity(job: Job, region: int, x: float, z: float, nx: float, nz: float) -> complex:
    """n² at a point of a region's boundary. It may be undefined from there outward, so (nx, nz) leads inside."""
    space, inward = job.spaces[region], 0.0
    for _ in range(3):
        inner = z + nz * inward
        here = sample(space, layer_at(space, inner), x + nx * inward, inner, job.frequency)
        if math.isfinite(here.n2 + here.loss):
            return complex(here.n2 or TINY, min(here.loss, 0.0))
        inward = 16.0 * (inward + job.snap)
    fail(job, INDEX_UNDEFINED, region, x, z)
    return 1.0 + 0.0j


@inline_kernel
def constants_at(job: Job, ray: RayState, region: int, nx: float, nz: float) -> tuple[complex, complex, float]:
    """ε, μ and the group index on one side of a face."""
    if job.spaces[region].kind == GRADED:
        return graded_permittivity(job, region, ray.x, ray.z, nx, nz), 1.0 + 0.0j, 0.0
    optics = optics_of(job, job.spaces[region].material)
    return optics.eps, optics.mu, optics.group


@inline_kernel
def lossless(wave: Wave) -> bool:
    return wave.eps.imag == 0.0 and wave.mu.imag == 0.0


@kernel
def coated(
    job: Job, piece: Piece, side: int, q2: float, near: Wave, far: Wave
) -> tuple[complex, complex, complex, complex, bool]:
    """r and t for TE and for TM through a piece's coatings, met from this side, and whether they absorb."""
    u_te, v_te, u_tm, v_tm = far.mu, far.k, far.eps, far.k
    passage, absorbs = 1.0 + 0.0j, False
    for count in range(piece.films):
        film = job.films[piece.first_film + (piece.films - 1 - count if side > 0 else count)]
        layer = optics_of(job, film.material)
        k = normal_wavenumber(layer.eps * layer.mu - q2, layer.mu)
        phase, cosine, sine = layer_phases(k, job.wavenumber * film.thickness)
        u_te, v_te = through_layer(u_te, v_te, k, layer.mu, cosine, sine)
        u_tm, v_tm = through_layer(u_tm, v_tm, k, layer.eps, cosine, sine)
        shrink = 1.0 / (abs(u_te) + abs(v_te))  # the fields grow without limit through a mirror of many layers
        u_te, v_te, u_tm, v_tm = u_te * shrink, v_te * shrink, u_tm * shrink, v_tm * shrink
        passage *= phase * shrink
        absorbs = absorbs or layer.eps.imag != 0.0 or layer.mu.imag != 0.0
    r_te, t_te = amplitudes(near.k, near.mu, u_te, v_te)
    r_tm, t_tm = amplitudes(near.k, near.eps, u_tm, v_tm)
    t_te *= passage * math.sqrt(flux_ratio(near.k, near.mu, far.k, far.mu))
    t_tm *= passage * math.sqrt(flux_ratio(near.k, near.eps, far.k, far.eps))
    return r_te, t_te, r_tm, t_tm, absorbs


@kernel
def beam_shifts(job: Job, piece: Piece, side: int, q: float, near: Wave, far: Wave) -> tuple[float, float]:
    """The Goos-Hänchen shifts along the face, for TE and TM."""
    if not piece.films:
        te, tm = (
            lateral_shift(q, near.k, near.mu, far.k, far.mu),
            lateral_shift(q, near.k, near.eps, far.k, far.eps),
        )
        return te / job.wavenumber, tm / job.wavenumber
    step = 1e-6 * min(abs2(near.k), abs2(far.k), q * q) / q
    turn_te = turn_tm = 1.0 + 0.0j
    for q2 in ((q - step) ** 2, (q + step) ** 2):
        r_te, _, r_tm, _, _ = coated(job, piece, side, q2, with_square(near, q2), with_square(far, q2))
        turn_te, turn_tm = r_te * turn_te.conjugate(), r_tm * turn_tm.conjugate()
    change = 2.0 * step * job.wavenumber
    return math.atan2(turn_te.imag, turn_te.real) / change, math.atan2(turn_tm.imag, turn_tm.real) / change


@kernel
def with_square(wave: Wave, q2: float) -> Wave:
    """The wave for another squared tangential wavenumber."""
    k = normal_wavenumber(wave.eps * wave.mu - q2, wave.mu)
    return Wave(wave.region, wave.eps, wave.mu, wave.group, k, wave.nx, wave.nz)


@inline_kernel
def aim_along(job: Job, ray: RayState, wave: Wave, w: complex, qx: float, qz: float) -> None:
    """Point a ray along the flow of a wave's power, Re(k/w), where w is μ for TE and ε for TM."""
    normal = flux(wave.k, w)
    fx, fy, fz = w.real * qx + normal * wave.nx, w.real * ray.py, w.real * qz + normal * wave.nz
    inverse = 1.0 / math.sqrt(fx * fx + fy * fy + fz * fz)
    ray.dx, ray.dy, ray.dz = fx * inverse, fy * inverse, fz * inverse
    ray.px, ray.pz = qx + wave.k.real * wave.nx, qz + wave.k.real * wave.nz
    ray.decay = -2.0 * job.wavenumber * wave.k.imag * normal * inverse
    ray.optical_rate = ray.px * ray.dx + ray.py * ray.dy + ray.pz * ray.dz
    ray.group_rate, ray.tau_rate = wave.group, w.real * inverse


@inline_kernel
def send(
    job: Job, ray: RayState, wave: Wave, qx: float, qz: float, te: complex, tm: complex, shift: float, last: bool
) -> None:
    """Start a branch along a wave, with the ray's amplitudes multiplied by `te` and `tm`. `last` uses the ray up."""
    power = abs2(te) * ray.te + abs2(tm) * ray.tm
    if power <= job.min_power:
        job.truncated += watts(job, power)
        return
    reflected = wave.region == ray.region
    child = ray if last else sprout(job, ray)
    scale(child, te, tm)
    if reflected:
        child.reflections += 1
        child.side = job.hit_side
    else:
        child.transmissions += 1
        child.region, child.side, child.lost = wave.region, -job.hit_side, 0.0
    as_tm = te == 0.0 and tm != 0.0 and (shift != 0.0 or not lossless(wave))
    mark(child, job.pieces[job.hit_piece].face, reflected + 2 * as_tm)
    aim_along(job, child, wave, wave.eps if as_tm and job.spaces[wave.region].kind != GRADED else wave.mu, qx, qz)
    if child.py:
        sign = -1.0 if reflected else 1.0
        rotate(job, child, -face_basis(child, sign * wave.nx, sign * wave.nz))
    leave_face(job, child, wave.nx, wave.nz)
    if shift:
        slide(job, child, qx, qz, shift)
    follow(job, child, last)


@kernel
def send_complex(
    job: Job, ray: RayState, wave: Wave, qx: float, qz: float, te: complex, tm: complex, shift: float
) -> None:
    """`send`, compiled once for all its uses with complex numbers."""
    send(job, ray, wave, qx, qz, te, tm, shift, False)


@kernel
def send_parted(job: Job, ray: RayState, wave: Wave, qx: float, qz: float, te: complex, tm: complex) -> None:
    """The same for any medium. In one that absorbs, TE and TM power may flow in different directions."""
    if lossless(wave):
        send_complex(job, ray, wave, qx, qz, te, tm, 0.0)
        return
    q = math.sqrt(qx * qx + ray.py * ray.py + qz * qz)
    if job.spaces[wave.region].kind == GRADED:  # its paths follow Re n²
        square = wave.eps.real - q * q
        if square > 0.0:
            path = Wave(wave.region, complex(wave.eps.real), wave.mu, 0.0, complex(math.sqrt(square)), wave.nx, wave.nz)
            send_complex(job, ray, path, qx, qz, te, tm, 0.0)
        else:
            job.absorbed += watts(job, abs2(te) * ray.te + abs2(tm) * ray.tm)
        return
    flow_te, flow_tm = (
        math.atan2(q * wave.mu.real, flux(wave.k, wave.mu)),
        math.atan2(q * wave.eps.real, flux(wave.k, wave.eps)),
    )
    if abs(flow_te - flow_tm) > PARTING:
        send_complex(job, ray, wave, qx, qz, te, 0.0j, 0.0)
        te = 0.0j
    send_complex(job, ray, wave, qx, qz, te, tm, 0.0)


@kernel
def field_phases(near: Wave, far: Wave) -> tuple[complex, complex]:
    """The phases that turn the t of `amplitudes` into ratios of the electric field."""
    impedance = near.mu / normal_wavenumber(near.eps * near.mu, near.mu)
    tm = normal_wavenumber(far.eps * far.mu, far.mu) / impedance
    return far.mu / abs(far.mu), tm / abs(tm)


@inline_kernel
def bare(k1: Numbers, w1: Numbers, k2: Numbers, w2: Numbers) -> tuple[Numbers, Numbers]:
    """r and t of a bare face, with t scaled so that its square is a share of power."""
    r, t = amplitudes(k1, w1, w2, k2)
    return r, t * math.sqrt(flux_ratio(k1, w1, k2, w2))


@inline_kernel
def is_clear(eps: complex, mu: complex) -> bool:
    return eps.imag == 0.0 and mu.imag == 0.0 and mu.real > 0.0


@inline_kernel
def cross_interface(job: Job, ray: RayState, piece: Piece, beyond: int, nx: float, nz: float) -> None:
    """Split a ray that meets the region `beyond`, into which the normal points."""
    eps1, mu1, group1 = constants_at(job, ray, ray.region, -nx, -nz)
    eps2, mu2, group2 = constants_at(job, ray, beyond, nx, nz)
    normal = ray.px * nx + ray.pz * nz or TINY
    qx, qz = ray.px - normal * nx, ray.pz - normal * nz
    if ray.py:
        rotate(job, ray, face_basis(ray, nx, nz))
    square = square_beyond(normal, eps1.real * mu1.real, eps2.real * mu2.real).real
    usual = not (piece.films or job.spaces[beyond].all_through or job.spaces[ray.region].all_through)
    if usual and square > 0.0 and is_clear(eps1, mu1) and is_clear(eps2, mu2):
        # Most events are refractions between clear media, for which the same formulas run on real numbers.
        k2 = math.sqrt(square)
        r_te, t_te = bare(normal, mu1.real, k2, mu2.real)
        r_tm, t_tm = bare(normal, eps1.real, k2, eps2.real)
        send(
            job,
            ray,
            Wave(ray.region, eps1.real, mu1.real, group1, normal, -nx, -nz),
            qx,
            qz,
            r_te,
            r_tm,
            0.0,
            False,
        )
        send(job, ray, Wave(beyond, eps2.real, mu2.real, group2, k2, nx, nz), qx, qz, t_te, t_tm, 0.0, True)
        return
    k1 = complex(normal)
    if eps1.imag or mu1.imag:
        graded = job.spaces[ray.region].kind == GRADED
        k1 = normal_wavenumber(
            complex(normal * normal, eps1.imag) if graded else eps1 * mu1 - (qx * qx + ray.py * ray.py + qz * qz),
            mu1,
        )
    far = Wave(beyond, eps2, mu2, group2, normal_wavenumber(square_beyond(k1, eps1 * mu1, eps2 * mu2), mu2), nx, nz)
    split(job, ray, piece, Wave(ray.region, eps1, mu1, group1, k1, -nx, -nz), far, qx, qz)


@kernel
def split(job: Job, ray: RayState, piece: Piece, near: Wave, far: Wave, qx: float, qz: float) -> None:
    """The event in complex numbers: total reflection, loss, negative index and coatings."""
    q2 = qx * qx + ray.py * ray.py + qz * qz
    if piece.films:
        r_te, t_te, r_tm, t_tm, absorbs = coated(job, piece, job.hit_side, q2, near, far)
    else:
        r_te, t_te = bare(near.k, near.mu, far.k, far.mu)
        r_tm, t_tm = bare(near.k, near.eps, far.k, far.eps)
        absorbs = False
    if job.spaces[far.region].kind == CONDUCTOR:
        t_te = t_tm = 0.0j
    if t_te or t_tm:
        phase_te, phase_tm = field_phases(near, far)
        t_te, t_tm = t_te * phase_te, t_tm * phase_tm
        if (job.spaces[far.region].all_through or job.spaces[near.region].all_through) and q2 < (far.eps * far.mu).real:
            r_te, r_tm, t_te, t_tm, absorbs = 0.0j, 0.0j, 1.0 + 0.0j, 1.0 + 0.0j, False
    if absorbs or not lossless(near):
        # In a lossy medium the incident and reflected waves interfere, so this can be negative.
        missing = ray.te * (1.0 - abs2(r_te) - abs2(t_te)) + ray.tm * (1.0 - abs2(r_tm) - abs2(t_tm))
        job.absorbed += watts(job, missing)
        ray.lost += missing
        if ray.lost < -1e-6:
            job.thin_region = ray.region + 1

    if job.beam_shift and q2 > 0.0 and far.k.real == 0.0 and far.k.imag != 0.0 and lossless(near) and lossless(far):
        shift_te, shift_tm = beam_shifts(job, piece, job.hit_side, math.sqrt(q2), near, far)
        send_complex(job, ray, near, qx, qz, r_te, 0.0j, shift_te)
        send_complex(job, ray, near, qx, qz, 0.0j, r_tm, shift_tm)
    else:
        send_parted(job, ray, near, qx, qz, r_te, r_tm)
    if t_te or t_tm:
        send_parted(job, ray, far, qx, qz, t_te, t_tm)
