"""Starting a ray: finding the region that it is in, or heads into from a boundary."""

import math

from .._constants import C
from .._kernel import inline_kernel, kernel
from ..geometry.edges import distance_along, normal_at
from ..waves._physics import normal_wavenumber
from .corners import TAU, heading, neighbour, spoke_before
from .faces import unit_normal
from .interface import constants_at
from .rows import fail, watts
from .search import cast, overlaps, pieces_at
from .state import ABSORBING, CONDUCTOR, GRADED, NO_WAVE_AT_SOURCE, NONE, Job, RayState
from .straight import FAR, region_beside


@kernel
def grazing_side(job: Job, index: int, upward: float) -> int:
    """The side of a piece that a ray along it is on: outside a curve, above a round Earth, or in the earlier region."""
    piece = job.pieces[index]
    if piece.uu:
        return 1 if piece.uu > 0.0 else -1
    if job.curvature and abs(upward) > 1e-9:
        return 1 if upward > 0.0 else -1
    return 1 if piece.left <= piece.right else -1


@kernel
def start_on_vertex(job: Job, ray: RayState, index: int) -> None:
    ray.vertex, ray.x, ray.z = index, job.vertices[index].x, job.vertices[index].z
    angle = heading(job, ray)
    behind = job.spokes[spoke_before(job, ray, angle)]
    ahead = job.spokes[neighbour(job, ray, spoke_before(job, ray, angle), 1)]
    past, short = (angle - behind.angle) % TAU, (ahead.angle - angle) % TAU
    spoke, ray.turn = (behind, -1) if past <= short else (ahead, 1)
    side = -ray.turn * spoke.outward
    if min(past, short) <= spoke.slack:
        side = grazing_side(job, spoke.piece, job.pieces[spoke.piece].axis_x)
        ray.turn = -side * spoke.outward
    ray.region = region_beside(job.pieces[spoke.piece], side)


@kernel
def start_on_boundary(job: Job, ray: RayState) -> bool:
    """If the ray starts on a boundary it has just left it. Say whether it does."""
    near, on = 4.0 * job.snap, NONE
    for entry in range(pieces_at(job, ray.x, ray.z)):
        piece = job.pieces[job.found[entry]]
        for index in (piece.start, piece.end):
            vertex = job.vertices[index]
            if (ray.x - vertex.x) ** 2 + (ray.z - vertex.z) ** 2 <= vertex.reach**2:
                start_on_vertex(job, ray, index)
                return True
        u, distance = distance_along(piece, ray.x, ray.z)
        if abs(distance) <= near and piece.low <= u <= piece.high:
            near, on = float(abs(distance)), job.found[entry]
    if on == NONE:
        return False
    piece = job.pieces[on]
    nx, nz = normal_at(piece, distance_along(piece, ray.x, ray.z)[0])
    nx, nz = unit_normal(job, ray, nx, nz)
    across = (ray.dx * nx + ray.dz * nz) / math.hypot(ray.dx, ray.dz)
    ray.piece, ray.side = on, 1 if across > 0.0 else -1
    if abs(across) <= job.spokes[piece.start_spoke].slack + (1e-9 if piece.uu else 0.0):
        ray.side = grazing_side(job, on, nz)
    ray.turn = ray.side if ray.dz * nx - ray.dx * nz > 0.0 else -ray.side
    ray.region = region_beside(piece, ray.side)
    return True


@kernel
def find_region(job: Job, ray: RayState) -> int:
    """The region of a point that is on no boundary: the label on the near side of any piece that it can see."""
    ux, uz = 0.28, -0.96
    for _ in range(64):
        cast(job, ray, job.regions, ux, uz, FAR)
        if job.hit_vertex == NONE:
            break
        ux, uz = 0.6 * ux - 0.8 * uz, 0.8 * ux + 0.6 * uz
    return 0 if job.hit_piece == NONE else region_beside(job.pieces[job.hit_piece], job.hit_side)


@inline_kernel
def starts_beside_last(job: Job, ray: RayState) -> bool:
    """Whether it is plain that no piece lies between this ray's start and that of the one before."""
    if job.launched < 2:
        return False
    last = job.launches[job.launched - 2]
    xmin, zmin, xmax, zmax = min(ray.x, last.x), min(ray.z, last.z), max(ray.x, last.x), max(ray.z, last.z)
    return not overlaps(job.nodes[job.regions], xmin, zmin, xmax, zmax)


@inline_kernel
def reset(ray: RayState) -> None:
    ray.y = ray.length = ray.optical = ray.group = ray.tau = ray.lost = 0.0
    ray.j00 = ray.j11 = 1.0 + 0.0j
    ray.j01 = ray.j10 = 0.0j
    ray.branch = ray.reflections = ray.transmissions = 0
    ray.region = ray.piece = ray.vertex = ray.spoke = ray.parent = NONE
    ray.side = ray.turn = 1


@kernel
def launch_next(job: Job) -> bool:
    """Make the next ray of the batch the current one, and say whether it gets away."""
    launch, ray = job.launches[job.launched], job.pool[job.current]
    light, job.light = job.lights[launch.light], launch.light
    job.launched += 1
    job.power, job.first_optics = light.power, light.colour * job.materials
    job.frequency, job.wavenumber = light.frequency, TAU * light.frequency / C
    job.events, job.cut_short = 0, False
    reset(ray)
    ray.x, ray.z, ray.dx, ray.dy, ray.dz = launch.x, launch.z, launch.dx, launch.dy, launch.dz
    ray.te, ray.tm = 0.5 * (1.0 + light.s1), 0.5 * (1.0 - light.s1)
    on_boundary = False
    if not starts_beside_last(job, ray):
        on_boundary = start_on_boundary(job, ray)
        job.first_region = ray.region if on_boundary else find_region(job, ray)
    ray.region = job.first_region
    kind = job.spaces[ray.region].kind
    eps, mu, group = constants_at(job, ray, ray.region, ray.dx, ray.dz)
    n = normal_wavenumber(complex(eps.real) if kind == GRADED else eps * mu, mu)
    if kind in (ABSORBING, CONDUCTOR) or abs(n.real) < 1e-14:
        if on_boundary:
            job.absorbed += watts(job, 1.0)
        elif not job.fault:
            fail(job, NO_WAVE_AT_SOURCE, ray.region, ray.x, ray.z)
        return False
    ray.px, ray.py, ray.pz = n.real * ray.dx, n.real * ray.dy, n.real * ray.dz
    ray.decay = -2.0 * job.wavenumber * n.imag
    ray.optical_rate, ray.group_rate, ray.tau_rate = n.real, group, 1.0 / n.real
    return True
