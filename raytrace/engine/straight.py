"""Straight flight: finding the first piece on a line, and moving along it."""

import math

from .._kernel import inline_kernel, kernel
from ..geometry.boundary_map import Piece
from ..geometry.earth import straight_ahead
from ..geometry.edges import bend, level, to_frame, turned
from ..geometry.tree import Node
from .jones import scale
from .rows import watts
from .state import NONE, Job, RayState

FAR = 1e300


@inline_kernel
def region_beside(piece: Piece, side: int) -> int:
    return piece.left if side > 0 else piece.right


@inline_kernel
def offer(job: Job, ray: RayState, index: int, side: int, distance: float, best: float) -> float:
    """Take a crossing from this side if it is the nearest so far, and leads out of the ray's region."""
    if 0.0 < distance < best and (ray.region == NONE or region_beside(job.pieces[index], side) == ray.region):
        job.hit_piece, job.hit_side, job.hit_vertex = index, side, NONE
        return distance
    return best


@inline_kernel
def meet_piece(job: Job, ray: RayState, index: int, ux: float, uz: float, best: float) -> float:
    """The distance to a piece or one of its vertices along (ux, uz), if that is less than `best`.

    Two pieces that share a vertex work out its offset from the ray alike, so no ray can slip between them.
    """
    piece = job.pieces[index]
    ax, az, bx, bz = piece.start_x - ray.x, piece.start_z - ray.z, piece.end_x - ray.x, piece.end_z - ray.z
    aside_a, aside_b = az * ux - ax * uz, bz * ux - bx * uz
    if not piece.uu and (
        min(aside_a - piece.start_reach, aside_b - piece.end_reach) > 0.0
        or max(aside_a + piece.start_reach, aside_b + piece.end_reach) < 0.0
    ):
        return best
    ahead_a, ahead_b = ax * ux + az * uz, bx * ux + bz * uz
    at_a = piece.start == ray.vertex or (abs(aside_a) <= piece.start_reach and ahead_a > 0.0)
    at_b = piece.end == ray.vertex or (abs(aside_b) <= piece.end_reach and ahead_b > 0.0)
    if at_a and 0.0 < ahead_a < best:
        best, job.hit_vertex = ahead_a, piece.start
    if at_b and 0.0 < ahead_b < best:
        best, job.hit_vertex = ahead_b, piece.end
    if piece.uu:
        if at_a and at_b:
            return best
        spoke = piece.start_spoke if at_a else piece.end_spoke if at_b else NONE
        return meet_arc(job, ray, index, ux, uz, spoke, ahead_a if at_a else ahead_b, best)
    if at_a or at_b or index == ray.piece or (aside_a > 0.0) == (aside_b > 0.0):
        return best
    distance = ahead_a + (ahead_b - ahead_a) * aside_a / (aside_a - aside_b)
    return offer(job, ray, index, 1 if aside_b > 0.0 else -1, distance, best)


@kernel
def meet_arc(job: Job, ray: RayState, index: int, ux: float, uz: float, spoke: int, ahead: float, best: float) -> float:
    """The same for the inside of a conic. The ray may pass through the vertex of one `spoke`, so far `ahead`.

    A root that is known, there or where the ray stands, is divided out instead of being found again.
    """
    piece, own = job.pieces[index], index == ray.piece
    x, z, start = ray.x, ray.z, 0.0
    if spoke != NONE:
        if own and ahead:
            return best
        x, z = (piece.start_x, piece.start_z) if spoke == piece.start_spoke else (piece.end_x, piece.end_z)
        start = ahead
    u, v = to_frame(piece, x, z)
    du, dv = turned(piece, ux, uz)
    c, by_u, by_v = level(piece, u, v)
    a, b = bend(piece, du, dv), by_u * du + by_v * dv
    if own or spoke != NONE:
        if not a or (not own and abs(b) <= job.spokes[spoke].lean * math.hypot(by_u, by_v)):
            return best
        roots = -b / a, FAR
    else:
        discriminant = b * b - 4.0 * a * c
        if discriminant <= 0.0:
            return best
        half = -0.5 * (b + math.copysign(math.sqrt(discriminant), b))
        roots = c / half, (half / a if a else FAR)
    for t in roots:
        if t < FAR and piece.low <= u + t * du <= piece.high and level(piece, u + t * du, v + t * dv)[2] > 0.0:
            best = offer(job, ray, index, 1 if b + 2.0 * a * t < 0.0 else -1, start + t, best)
    return best


@inline_kernel
def entry_distance(node: Node, ray: RayState, over_x: float, over_z: float) -> float:
    """Where a ray enters a box, or FAR if it misses."""
    x0, x1 = (node.xmin - ray.x) * over_x, (node.xmax - ray.x) * over_x
    z0, z1 = (node.zmin - ray.z) * over_z, (node.zmax - ray.z) * over_z
    enter = max(min(x0, x1), min(z0, z1), 0.0)
    return enter if enter <= min(max(x0, x1), max(z0, z1)) else FAR


@inline_kernel
def cast(job: Job, ray: RayState, start: int, ux: float, uz: float, best: float) -> float:
    """The distance along (ux, uz) to the first piece or vertex of a tree, which is left in the job, or `best`.

    The search spreads upward from the node `start`. The leaf that the ray stands in saves a descent.
    """
    job.hit_piece = job.hit_vertex = NONE
    node, pending = job.nodes[start], 0
    searched = node  # all that is under this one has been, or is being
    over_x = over_z = 1e200
    if node.count < 0 or node.parent != NONE:
        over_x, over_z = 1.0 / (ux or 1e-200), 1.0 / (uz or 1e-200)
    while True:
        if node.count < 0:
            near, far = node.first, node.first + 1
            to_near = entry_distance(job.nodes[near], ray, over_x, over_z)
            to_far = entry_distance(job.nodes[far], ray, over_x, over_z)
            if to_far < to_near:
                near, far, to_near, to_far = far, near, to_far, to_near
            job.stack[pending] = far
            pending += to_far < best
            if to_near < best:
                node = job.nodes[near]
                continue
        else:
            for entry in range(node.first, node.first + node.count):
                best = meet_piece(job, ray, job.entries[entry], ux, uz, best)
        while True:
            if pending:
                pending -= 1
                node = job.nodes[job.stack[pending]]
            elif searched.parent == NONE:
                return best
            else:
                node, searched = job.nodes[searched.sibling], job.nodes[searched.parent]
            if entry_distance(node, ray, over_x, over_z) < best:
                break


@kernel
def gather(job: Job, tree: int, xmin: float, zmin: float, xmax: float, zmax: float) -> int:
    """List in `job.found` the pieces of a tree that may reach into a box, and count them."""
    job.stack[0], pending, count = tree, 1, 0
    while pending:
        pending -= 1
        node = job.nodes[job.stack[pending]]
        if node.xmin > xmax or node.xmax < xmin or node.zmin > zmax or node.zmax < zmin:
            continue
        if node.count < 0:
            job.stack[pending], job.stack[pending + 1] = node.first, node.first + 1
            pending += 2
        for entry in range(node.first, node.first + node.count):
            piece = job.pieces[job.entries[entry]]
            if piece.xmin <= xmax and piece.xmax >= xmin and piece.zmin <= zmax and piece.zmax >= zmin:
                job.found[count] = job.entries[entry]
                count += 1
    return count


@inline_kernel
def distance_to_leave(place: float, speed: float, low: float, high: float) -> float:
    """How far a steady motion goes before it leaves a span."""
    return max(((high if speed > 0.0 else low) - place) / speed, 0.0) if speed else FAR


@inline_kernel
def distance_to_fade(job: Job, ray: RayState) -> float:
    """Past this, what is left of a ray in a lossy medium is a millionth of what is worth following."""
    return math.log(1e6 * (ray.te + ray.tm) / job.min_power) / ray.decay if ray.decay > 0.0 else FAR


@kernel
def attenuate(job: Job, ray: RayState, exponent: float) -> float:
    """Multiply the ray's power by exp(exponent), and return the watts that it loses."""
    share = -(ray.te + ray.tm) * math.expm1(exponent)
    factor = math.exp(0.5 * exponent)
    scale(ray, factor, factor)
    ray.lost += share
    return watts(job, share)


@inline_kernel
def glide(job: Job, ray: RayState, distance: float) -> float:
    """Move the ray along a straight line, and return the watts that it loses."""
    run, rise, cos, sin = straight_ahead(job.curvature, ray.z, ray.dx * distance, ray.dz * distance)
    ray.x += run
    ray.y += ray.dy * distance
    ray.z += rise
    if sin:
        ray.dx, ray.dz = ray.dx * cos - ray.dz * sin, ray.dx * sin + ray.dz * cos
        ray.px, ray.pz = ray.px * cos - ray.pz * sin, ray.px * sin + ray.pz * cos
    ray.length += distance
    ray.optical += ray.optical_rate * distance
    ray.group += ray.group_rate * distance
    ray.tau += ray.tau_rate * distance
    return attenuate(job, ray, -ray.decay * distance) if ray.decay else 0.0
