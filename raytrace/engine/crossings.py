"""Events within one step of a path that is not straight in (x, z). The share t of the step runs from 0 to 1."""

import math

from .._kernel import inline_kernel, kernel
from ..geometry.boundary_map import Piece
from ..geometry.earth import straight_ahead, stretch
from ..geometry.edges import level, to_frame, turned
from .ray_equation import X, Z, gain
from .state import NONE, Job, RayState
from .straight import FAR, region_beside

GRAZING_BLUR = 1e4  # the most by which a grazing angle is taken to multiply the rounding of a crossing


@inline_kernel
def place(job: Job, ray: RayState, t: float) -> tuple[float, float, float, float]:
    """x and z at a share of the step, and their derivatives by it."""
    if job.straight:
        across, up = ray.dx * job.span, ray.dz * job.span
        run, rise, cos, sin = straight_ahead(job.curvature if t else 0.0, ray.z, across * t, up * t)
        z = ray.z + rise
        return ray.x + run, z, (across * cos - up * sin) / stretch(job.curvature, z), across * sin + up * cos
    run, vx = gain(job, X, t)
    rise, vz = gain(job, Z, t)
    return ray.x + run, ray.z + rise, vx, vz


@inline_kernel
def level_at(job: Job, ray: RayState, edge: Piece, t: float) -> tuple[float, float]:
    """An edge's expression, which is positive on its left, and its derivative along the step."""
    x, z, vx, vz = place(job, ray, t)
    u, v = to_frame(edge, x, z)
    du, dv = turned(edge, vx, vz)
    value, by_u, by_v = level(edge, u, v)
    return value, by_u * du + by_v * dv


@kernel
def crossing(job: Job, ray: RayState, edge: Piece, side: int, start: float, end: float) -> float:
    """The first t at which the path crosses an edge's line or conic from this side, or FAR.

    From a bound on the second derivative it advances only as far as is sure to be free of roots, so it finds a
    dip through the edge however shallow, down to rounding. Near a root that is as quick as Newton's method.
    """
    bound = abs(edge.axis_z) * job.swerve_x + abs(edge.axis_x) * job.swerve_z
    if edge.uu:
        u, v = to_frame(edge, ray.x, ray.z)
        _, by_u, by_v = level(edge, u, v)
        tightness = 2.0 * max(abs(edge.uu), abs(edge.vv)) + abs(edge.uv)
        steepest = math.sqrt(by_u * by_u + by_v * by_v) + tightness * job.pace
        bound = steepest * (job.swerve_x + job.swerve_z) + tightness * job.pace * job.pace
    t, skin = start, job.rounding
    for attempt in range(400):
        value, slope = level_at(job, ray, edge, t)
        value, slope = side * value, side * slope
        gap = max(value + skin, 0.5 * skin)
        if slope < 0.0:
            if slope * slope > 4.0 * bound * gap and 8.0 * bound * value * value <= slope * slope * skin:
                t = max(start, t - value / slope)
                return t if t <= end else FAR
            if value <= -0.5 * skin:
                return t
        if attempt > 200:  # the path skims the edge, and the bound is far too cautious
            bound *= 0.5
        root = math.sqrt(slope * slope + 2.0 * bound * gap)
        if slope < 0.0:
            t += 2.0 * gap / (root - slope)
        else:
            t += (slope + root) / bound if bound else FAR
        if t > end:
            break
    return FAR


@kernel
def crossing_of_level(job: Job, ray: RayState, vertical: bool, position: float, side: int, end: float) -> float:
    """The same for the line x = position, or z = position; `side` is +1 if the path starts at greater values."""
    wall = job.wall[0]
    wall.origin_x = wall.origin_z = position
    wall.axis_x, wall.axis_z = (0.0, -1.0) if vertical else (1.0, 0.0)
    return crossing(job, ray, wall, side, 0.0, end)


@inline_kernel
def starting_side(job: Job, ray: RayState, index: int) -> int:
    """The side of a piece's line or conic on which the step starts."""
    piece = job.pieces[index]
    value, slope = level_at(job, ray, piece, 0.0)
    if index == ray.piece and abs(value) <= 4.0 * job.snap:
        return ray.side
    if ray.vertex in (piece.start, piece.end):
        vertex = job.vertices[ray.vertex]
        if abs(ray.x - vertex.x) + abs(ray.z - vertex.z) <= vertex.reach:
            value, slope = 0.0, -slope  # it has dealt with this piece, and is leaving it
    if abs(value) > 2.0 * job.rounding:
        return 1 if value > 0.0 else -1
    if abs(slope) <= 2.0 * job.rounding and piece.left != piece.right and ray.region in (piece.left, piece.right):
        return 1 if piece.left == ray.region else -1
    return 1 if slope < 0.0 else -1


@inline_kernel
def reaches_vertex(job: Job, ray: RayState, index: int, x: float, z: float, vx: float, vz: float, blur: float) -> bool:
    """Whether the path, at this place and velocity, has come to a vertex. If so, that is left in the job."""
    vertex = job.vertices[index]
    if (x - vertex.x) ** 2 + (z - vertex.z) ** 2 > (vertex.reach + blur) ** 2:
        return False
    back_x, back_z = ray.x - vertex.x, ray.z - vertex.z
    if job.steps > 1 or abs(x - ray.x) + abs(z - ray.z) > 1e3 * vertex.reach:
        back_x, back_z = -vx, -vz
    elif index == ray.vertex or back_x * vx + back_z * vz >= 0.0:  # the flight has only just left it
        return False
    job.hit_vertex, job.back_x, job.back_z = index, back_x, back_z
    return True


@inline_kernel
def meet_on_step(job: Job, ray: RayState, index: int, best: float) -> float:
    """The t at which the path meets a piece or one of its vertices, if that is less than `best`."""
    piece, side, t = job.pieces[index], starting_side(job, ray, index), 0.0
    for _ in range(16):  # a conic and the step's polynomial cross no more often
        t = crossing(job, ray, piece, side, t, best)
        if t > best:
            break
        x, z, vx, vz = place(job, ray, t)
        u, v = to_frame(piece, x, z)
        du, dv = turned(piece, vx, vz)
        _, by_u, by_v = level(piece, u, v)
        # At a grazing angle, rounding moves the crossing a long way along the piece.
        blur = job.rounding * (abs(du) + abs(dv)) / (abs(by_u * du + by_v * dv) + abs(du) / GRAZING_BLUR + 1e-300)
        nearer = piece.start if 2.0 * u < piece.low + piece.high else piece.end
        if reaches_vertex(job, ray, nearer, x, z, vx, vz, blur):
            return t
        if by_v > 0.0 and piece.low <= u <= piece.high and region_beside(piece, side) == ray.region:
            job.hit_piece, job.hit_side, job.hit_vertex = index, side, NONE
            return t
        side = -side
    return best
