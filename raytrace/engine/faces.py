"""A ray on a face: landing on it, leaving it, and sliding along it."""

import math

from .._kernel import inline_kernel, kernel
from ..geometry.boundary_map import Piece
from ..geometry.earth import stretch
from ..geometry.edges import level, normal_at, point_at, to_frame, turned_back
from .rows import end_segment, write
from .state import END, NONE, POINT, Job, RayState

LEAST_COSINE = 1e-9  # a ray meets a face at least this steeply, so that rounding cannot put it on the wrong side


@inline_kernel
def mirrored(x: float, z: float, nx: float, nz: float) -> tuple[float, float]:
    twice = 2.0 * (x * nx + z * nz)
    return x - twice * nx, z - twice * nz


@inline_kernel
def unit_normal(job: Job, ray: RayState, nx: float, nz: float) -> tuple[float, float]:
    """A normal in (x, z), as a unit vector along the local horizontal and vertical."""
    nx /= stretch(job.curvature, ray.z)
    inverse = 1.0 / math.sqrt(nx * nx + nz * nz)
    return nx * inverse, nz * inverse


@inline_kernel
def steepen(ray: RayState, nx: float, nz: float) -> None:
    """Make sure that the ray heads along this normal, if only just."""
    lacking = LEAST_COSINE * (abs(ray.dx) + abs(ray.dz)) - (ray.dx * nx + ray.dz * nz)
    if lacking > 0.0:
        ray.dx, ray.dz = ray.dx + lacking * nx, ray.dz + lacking * nz
        lacking *= ray.px * ray.dx + ray.py * ray.dy + ray.pz * ray.dz
        ray.px, ray.pz = ray.px + lacking * nx, ray.pz + lacking * nz


@inline_kernel
def land(job: Job, ray: RayState, piece: Piece) -> tuple[float, float]:
    """Put the ray exactly on a piece that it has reached, and return the normal that points ahead of it."""
    u, v = to_frame(piece, ray.x, ray.z)
    if ray.spoke != NONE:
        nx, nz = normal_at(piece, piece.low if ray.spoke == piece.start_spoke else piece.high)
    else:  # on a straight piece the processor need not wait for the ray's place to know the normal
        value, by_u, by_v = level(piece, u, v) if piece.uu else (v, 0.0, 1.0)
        nx, nz = turned_back(piece, by_u, by_v)
        if piece.uu:
            value /= nx * nx + nz * nz
        ray.x -= value * nx
        ray.z -= value * nz
    if piece.uu or job.curvature:
        nx, nz = unit_normal(job, ray, nx, nz)
    nx, nz = -job.hit_side * nx, -job.hit_side * nz
    steepen(ray, nx, nz)
    return nx, nz


@inline_kernel
def leave_face(job: Job, ray: RayState, nx: float, nz: float) -> None:
    """Note that the ray leaves `job.hit_piece` toward this normal."""
    ray.piece = job.hit_piece
    ray.turn = 1 if ray.dz * nx - ray.dx * nz > 0.0 else -1


@kernel
def slide(job: Job, ray: RayState, qx: float, qz: float, distance: float) -> None:
    """Move a ray along its face in the direction of the tangential wave vector, as far as that face goes on."""
    q = math.sqrt(qx * qx + ray.py * ray.py + qz * qz)
    piece = job.pieces[ray.piece]
    u = to_frame(piece, ray.x, ray.z)[0]
    nx, nz = normal_at(piece, u)
    nx, nz = unit_normal(job, ray, nx, nz)
    along = left = distance * (qx * nz - qz * nx) / q  # toward the piece's end
    if job.keep_points:
        write(job, ray, POINT)
    for _ in range(64):
        run_x, run_z = normal_at(piece, u)
        rate = (run_z * piece.axis_x - run_x * piece.axis_z) / math.hypot(run_x, run_z)  # of u, along the face
        margin = 0.25 * min(8.0 * max(piece.start_reach, piece.end_reach), piece.high - piece.low)
        moved = min(max(u + left * rate, piece.low + margin), piece.high - margin) - u
        u, left = u + moved, left - moved / rate
        onward = next_on_face(job, piece, left) if abs(left) > job.snap else NONE
        if onward == NONE:
            break
        ray.piece, piece = onward, job.pieces[onward]
        u = piece.low if left > 0.0 else piece.high
    ray.x, ray.z = point_at(piece, u)
    ray.vertex = ray.spoke = NONE
    # On a curved face the ray keeps its angle to the normal.
    mx, mz = normal_at(piece, u)
    mx, mz = unit_normal(job, ray, mx, mz)
    cos, sin = nx * mx + nz * mz, nx * mz - nz * mx
    ray.dx, ray.dz = ray.dx * cos - ray.dz * sin, ray.dx * sin + ray.dz * cos
    ray.px, ray.pz = ray.px * cos - ray.pz * sin, ray.px * sin + ray.pz * cos
    if along:
        distance *= 1.0 - left / along
    ray.y += distance * ray.py / q
    ray.length += abs(distance)
    ray.optical += distance * q
    ray.group += distance * q
    end_segment(job, ray, END)


@inline_kernel
def next_on_face(job: Job, piece: Piece, toward: float) -> int:
    """The piece that smoothly continues this one, between the same regions, past its end or (if negative) its start."""
    vertex = job.vertices[piece.end if toward > 0.0 else piece.start]
    last = job.spokes[piece.end_spoke if toward > 0.0 else piece.start_spoke]
    for index in range(vertex.first_spoke, vertex.first_spoke + vertex.spokes):
        spoke = job.spokes[index]
        other = job.pieces[spoke.piece]
        smooth = abs(abs(spoke.angle - last.angle) - math.pi) <= 2.0 * (
            spoke.lean + last.lean + spoke.slack + last.slack
        )
        if smooth and spoke.outward != last.outward and other.left == piece.left and other.right == piece.right:
            return spoke.piece
    return NONE
