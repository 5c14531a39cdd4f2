"""A ray on a face: landing on it, leaving it, and sliding along it."""

import math

from ..._kernel import inline_kernel, kernel
from ...geometry.boundary_map import Piece
from ...geometry.edges import normal_at, point_at, to_frame, turned_back
from ..core.frame import is_flat, turn_ray, unit_normal
from ..core.kinds import NONE, Row
from ..core.recorder import end_segment, write
from ..core.records import Hit, RayState, Recorder, Settings, WorldTables
from ..intersection.line import level
from ..propagation.ray_equation import nudge

LEAST_COSINE = 1e-9  # a ray meets a face at least this steeply, so that rounding cannot put it on the wrong side


@inline_kernel
def mirrored(x: float, z: float, nx: float, nz: float) -> tuple[float, float]:
    twice = 2.0 * (x * nx + z * nz)
    return x - twice * nx, z - twice * nz


@inline_kernel
def steepen(ray: RayState, nx: float, nz: float) -> None:
    """Make sure that the ray heads along this normal, if only just."""
    lacking = LEAST_COSINE * (abs(ray.dx) + abs(ray.dz)) - (ray.dx * nx + ray.dz * nz)
    if lacking > 0.0:
        nudge(ray, nx, nz, lacking)


@inline_kernel
def land(world: WorldTables, hit: Hit, ray: RayState, piece: Piece) -> tuple[float, float]:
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
    if piece.uu or not is_flat(world):
        nx, nz = unit_normal(world, ray, nx, nz)
    nx, nz = -hit.side * nx, -hit.side * nz
    steepen(ray, nx, nz)
    return nx, nz


@inline_kernel
def leave_face(hit: Hit, ray: RayState, nx: float, nz: float) -> None:
    """Note that the ray leaves `hit.piece` toward this normal."""
    ray.piece = hit.piece
    ray.turn = 1 if ray.dz * nx - ray.dx * nz > 0.0 else -1


@kernel
def slide(
    world: WorldTables, settings: Settings, recorder: Recorder, ray: RayState, qx: float, qz: float, distance: float
) -> None:
    """Move a ray along its face in the direction of the tangential wave vector, as far as that face goes on."""
    q = math.sqrt(qx * qx + ray.py * ray.py + qz * qz)
    piece = world.pieces[ray.piece]
    u = to_frame(piece, ray.x, ray.z)[0]
    nx, nz = normal_at(piece, u)
    nx, nz = unit_normal(world, ray, nx, nz)
    along = left = distance * (qx * nz - qz * nx) / q  # toward the piece's end
    if settings.keep_points:
        write(recorder, ray, Row.POINT)
    for _ in range(64):
        run_x, run_z = normal_at(piece, u)
        rate = (run_z * piece.axis_x - run_x * piece.axis_z) / math.hypot(run_x, run_z)  # of u, along the face
        margin = 0.25 * min(8.0 * max(piece.start_reach, piece.end_reach), piece.high - piece.low)
        moved = min(max(u + left * rate, piece.low + margin), piece.high - margin) - u
        u, left = u + moved, left - moved / rate
        onward = next_on_face(world, piece, left) if abs(left) > world.snap else NONE
        if onward == NONE:
            break
        ray.piece, piece = onward, world.pieces[onward]
        u = piece.low if left > 0.0 else piece.high
    ray.x, ray.z = point_at(piece, u)
    ray.vertex = ray.spoke = NONE
    # On a curved face the ray keeps its angle to the normal.
    mx, mz = normal_at(piece, u)
    mx, mz = unit_normal(world, ray, mx, mz)
    cos, sin = nx * mx + nz * mz, nx * mz - nz * mx
    turn_ray(ray, cos, sin)
    if along:
        distance *= 1.0 - left / along
    ray.y += distance * ray.py / q
    ray.length += abs(distance)
    ray.optical_path += distance * q
    ray.group_path += distance * q
    end_segment(recorder, ray, Row.SEGMENT_END)


@inline_kernel
def next_on_face(world: WorldTables, piece: Piece, toward: float) -> int:
    """The piece that smoothly continues this one, between the same regions, past its end or (if negative) its start."""
    vertex = world.vertices[piece.end if toward > 0.0 else piece.start]
    last = world.spokes[piece.end_spoke if toward > 0.0 else piece.start_spoke]
    for index in range(vertex.first_spoke, vertex.first_spoke + vertex.spokes):
        spoke = world.spokes[index]
        other = world.pieces[spoke.piece]
        smooth = abs(abs(spoke.angle - last.angle) - math.pi) <= 2.0 * (
            spoke.lean + last.lean + spoke.slack + last.slack
        )
        if smooth and spoke.outward != last.outward and other.left == piece.left and other.right == piece.right:
            return spoke.piece
    return NONE
