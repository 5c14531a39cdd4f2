"""What happens at a piece: its surfaces act, latest first, and then the interface under them."""

import cmath
import math

from .._constants import C
from .._kernel import inline_kernel, kernel
from .branches import carry_on, follow, mark, sprout
from .faces import land, leave_face, mirrored
from .interface import cross_interface
from .jones import face_basis, rotate, scale
from .rows import count_event, end_segment, give_up, note_arrival, watts
from .state import (
    ABSORBING,
    DETECT,
    END,
    FOCUS,
    FOCUS_BACK,
    MIRROR,
    PASS,
    POLARIZE,
    RETARD,
    SPLIT,
    STOP,
    Element,
    Job,
    RayState,
)
from .straight import region_beside

# A ray can gain power in a lossy region that is too thin for rays, which is warned of. In a corner of one it could
# go on gaining without limit, so it is given up at this many times its launched power.
RUNAWAY = 4.0


@kernel
def reflect(job: Job, ray: RayState, nx: float, nz: float, rho: complex, last: bool) -> None:
    """Start the branch that a thin element reflects with this ρ. `last` uses the ray up."""
    child = ray if last else sprout(job, ray)
    if child.py:
        rotate(job, child, face_basis(child, nx, nz))
    scale(child, rho, -rho)
    child.dx, child.dz = mirrored(child.dx, child.dz, nx, nz)
    child.px, child.pz = mirrored(child.px, child.pz, nx, nz)
    if child.py:
        rotate(job, child, -face_basis(child, nx, nz))
    child.reflections += 1
    child.side = job.hit_side
    mark(child, job.pieces[job.hit_piece].face, 4)
    leave_face(job, child, -nx, -nz)
    follow(job, child, last)


@kernel
def focus(ray: RayState, element: Element, nx: float, nz: float) -> None:
    """tan θ′ = tan θ − h/f. The optical path is changed so that a parallel beam reaches the focus in phase."""
    height = (ray.z - element.middle_z) * nx - (ray.x - element.middle_x) * nz
    before = math.atan2(ray.dz * nx - ray.dx * nz, ray.dx * nx + ray.dz * nz)
    change = math.atan(math.tan(before) - height * element.value) - before
    cos, sin = math.cos(change), math.sin(change)
    ray.dx, ray.dz = ray.dx * cos - ray.dz * sin, ray.dx * sin + ray.dz * cos
    ray.px, ray.pz = ray.px * cos - ray.pz * sin, ray.px * sin + ray.pz * cos
    slope = height * element.value
    saved = math.hypot(ray.px, ray.pz) * height * slope / (1.0 + math.sqrt(1.0 + slope * slope))
    ray.optical -= saved
    ray.group -= saved


@kernel
def act(job: Job, ray: RayState, element: Element, nx: float, nz: float) -> bool:
    """Apply a surface to the ray, and say whether the ray goes on."""
    action, wavelength = element.action, C / job.frequency
    low, high = min(element.band_from, element.band_to), max(element.band_from, element.band_to)
    if (low * (1.0 - 1e-12) <= wavelength <= high * (1.0 + 1e-12)) != (element.band_from <= element.band_to):
        return True
    note_arrival(job, ray, element.name)
    if action == PASS:
        return True
    job.nameless = False
    if action == STOP:
        job.absorbed += watts(job, ray.te + ray.tm)
    elif action == DETECT:
        job.detected += watts(job, ray.te + ray.tm)
    elif action in (POLARIZE, RETARD):
        forward = nx > 0.0 if abs(nx) > 1e-12 else nz > 0.0
        axis = element.axis if forward else -element.axis
        rotate(job, ray, axis)
        if action == POLARIZE:
            job.absorbed += watts(job, ray.tm)
        scale(ray, 1.0 + 0.0j, 0.0j if action == POLARIZE else cmath.exp(-1j * element.value))
        rotate(job, ray, -axis)
    elif action in (FOCUS, FOCUS_BACK):
        focus(ray, element, nx, nz)
    if action in (MIRROR, FOCUS_BACK, SPLIT):
        rho = 1j * math.sqrt(1.0 - element.value) if action == SPLIT else -1.0 + 0.0j
        reflect(job, ray, nx, nz, rho, action != SPLIT)
    if action == SPLIT:
        scale(ray, math.sqrt(element.value), math.sqrt(element.value))
        ray.transmissions += 1
    if action in (STOP, DETECT, MIRROR, FOCUS_BACK):
        return False
    mark(ray, job.pieces[job.hit_piece].face, 5)
    return True


@inline_kernel
def meet(job: Job, ray: RayState) -> None:
    """Deal with a ray that has reached `job.hit_piece`. It, and any branches of it, go on from there."""
    piece = job.pieces[job.hit_piece]
    job.hits += 1
    nx, nz = land(job, ray, piece)
    end_segment(job, ray, END)
    if region_beside(piece, job.hit_side) != ray.region:
        job.strays += 1
        give_up(job, ray)
        return
    if not count_event(job) or ray.te + ray.tm > RUNAWAY:
        give_up(job, ray)
        return
    for index in range(piece.first_surface, piece.first_surface + piece.surfaces):
        if not act(job, ray, job.elements[job.surfaces[index]], nx, nz):
            return
        if ray.te + ray.tm <= job.min_power:
            give_up(job, ray)
            return
    beyond = region_beside(piece, -job.hit_side)
    near, far = job.spaces[ray.region], job.spaces[beyond]
    if beyond != ray.region:
        note_arrival(job, ray, near.name)
        note_arrival(job, ray, far.name)
    if far.kind == ABSORBING:
        job.absorbed += watts(job, ray.te + ray.tm)
    elif near.material != far.material or piece.films:
        cross_interface(job, ray, piece, beyond, nx, nz)
    else:  # one medium on both sides is no interface
        ray.region, ray.side = beyond, -job.hit_side
        leave_face(job, ray, nx, nz)
        carry_on(job, ray)
