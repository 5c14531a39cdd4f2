"""Flight from one event to the next: in one straight line where that is possible, and otherwise in steps."""

import math

from .._kernel import inline_kernel, kernel
from ..geometry.earth import stretch
from ..media.base import Sample
from .crossings import crossing_of_level, place
from .motion import advance, watch
from .ray_equation import PX, PZ, X, Z, layer_at, rates, sample, swerve
from .rows import count_event, fail
from .scipy_stepper import integrate
from .search import cast, overlaps, search_step
from .state import (
    AT_BOUNDS,
    AT_PIECE,
    AT_VERTEX,
    GRADED,
    INDEX_AMPLIFIES,
    INDEX_UNDEFINED,
    NONE,
    SPENT,
    UNDER_WAY,
    Job,
    RayState,
    Space,
)
from .straight import FAR, distance_to_fade, distance_to_leave, glide

CURVED_STEP_WORK = 8  # a step's cost, in hits
STEPS_AN_EVENT = 1024  # so many steps count as an event, so that even a ray that never turns must end
CAUTION = 0.95  # a rejected step wastes far more than a slightly short one
LEVEL = 1e-9  # a ray with less p_z than this runs along a break


@inline_kernel
def ending(job: Job) -> int:
    return AT_VERTEX if job.hit_vertex != NONE else AT_PIECE if job.hit_piece != NONE else AT_BOUNDS


@inline_kernel
def settle_on_bounds(job: Job, ray: RayState) -> None:
    """Take the rounding out of the place where a ray leaves."""
    ray.x = job.xmin if ray.x < job.xmin + job.rounding else job.xmax if ray.x > job.xmax - job.rounding else ray.x
    ray.z = job.zmin if ray.z < job.zmin + job.rounding else job.zmax if ray.z > job.zmax - job.rounding else ray.z


@inline_kernel
def fly_straight(job: Job, ray: RayState) -> int:
    """The whole flight through a uniform region of a flat scene."""
    leave = min(
        distance_to_leave(ray.x, ray.dx, job.xmin, job.xmax), distance_to_leave(ray.z, ray.dz, job.zmin, job.zmax)
    )
    planar, ux, uz = 1.0, ray.dx, ray.dz
    if ray.dy:
        leave = min(leave, distance_to_leave(ray.y, ray.dy, -job.depth, job.depth))
        planar = math.hypot(ux, uz)
        ux, uz = ux / planar, uz / planar
    # A surface that lies on the bounds acts first, so the search goes a little past them.
    distance = cast(job, ray, ray.region, ux, uz, leave * planar + 1e3 * job.snap)
    outcome = ending(job)
    if ray.dy:
        distance /= planar
        if abs(ray.y + ray.dy * distance) > job.depth:
            outcome = AT_BOUNDS
    if outcome == AT_BOUNDS:
        distance = leave
    if ray.decay and distance_to_fade(job, ray) < distance:
        outcome, distance = SPENT, distance_to_fade(job, ray)
    if outcome == AT_VERTEX:
        job.back_x, job.back_z = ray.x - job.vertices[job.hit_vertex].x, ray.z - job.vertices[job.hit_vertex].z
    if job.keep_points or job.aiming:
        job.straight, job.span, job.steps = True, max(distance, job.rounding), 1
        job.swerve_x = job.swerve_z = 0.0
        watch(job, ray, distance / job.span, True)
    job.absorbed += glide(job, ray, distance)
    return outcome


@kernel
def choose_layer(job: Job, ray: RayState, space: Space, above: int) -> None:
    """Set the layer of a ray that is on the break under the layer `above`."""
    job.layer, job.pinned = above if ray.pz > 0.0 else above - 1, False
    if abs(ray.pz) > LEVEL:
        return
    momentum = ray.px * stretch(job.curvature, ray.z)
    if rates(job, ray, sample(space, above, ray.x, ray.z, job.frequency), ray.z, momentum, 0.0)[PZ] > 0.0:
        job.layer = above
    elif rates(job, ray, sample(space, above - 1, ray.x, ray.z, job.frequency), ray.z, momentum, 0.0)[PZ] < 0.0:
        job.layer = above - 1
    elif not space.uniform[job.layer] or job.curvature:  # both sides push it back, as on the ridge of a duct
        job.pinned, ray.pz = True, 0.0


@inline_kernel
def begin_steps(job: Job, ray: RayState, space: Space) -> None:
    job.layer, job.pinned, job.coasted, job.mismatch = 0, False, 0, FAR
    job.step = FAR
    if space.kind == GRADED:
        job.layer = layer_at(space, ray.z + job.rounding)
        if job.layer and ray.z - space.breaks[job.layer - 1] <= job.rounding:
            choose_layer(job, ray, space, job.layer)


@inline_kernel
def time_to_cover(room: float, speed: float, push: float) -> float:
    """When a steadily accelerated motion has gone `room` in the positive direction, or FAR."""
    square = speed * speed + 2.0 * push * max(room, 0.0)
    if speed > 0.0:
        return 2.0 * max(room, 0.0) / (speed + math.sqrt(square)) if square >= 0.0 else FAR
    return (math.sqrt(square) - speed) / push if push > 0.0 else FAR


@inline_kernel
def time_to_leave(place: float, speed: float, push: float, low: float, high: float) -> float:
    return min(time_to_cover(high - place, speed, push), time_to_cover(place - low, -speed, -push))


@kernel
def check_medium(job: Job, ray: RayState, space: Space, here: Sample) -> None:
    """p² must equal n². If it suddenly does not, the index has jumped, or a step has passed over something."""
    mismatch = ray.px * ray.px + ray.py * ray.py + ray.pz * ray.pz - here.n2
    if job.mismatch != FAR and abs(mismatch - job.mismatch) > space.jump * max(1.0, here.n2) and not job.coasted:
        job.jumps, job.jump_x, job.jump_z = job.jumps + 1, ray.x, ray.z
    job.mismatch = mismatch
    if here.loss > 0.0:
        fail(job, INDEX_AMPLIFIES, ray.region, ray.x, ray.z)


@inline_kernel
def plan_curve(job: Job, ray: RayState, space: Space, low: float, high: float) -> bool:
    """Integrate a step through a graded layer. Say False if the ray is to go straight instead."""
    here = sample(space, job.layer, ray.x, ray.z, job.frequency)
    check_medium(job, ray, space, here)
    start = rates(job, ray, here, ray.z, ray.px * stretch(job.curvature, ray.z), ray.pz)
    if space.uniform[job.layer] and not job.pinned:
        job.span = FAR
    else:
        least = 1e-9 * min(space.width, space.height) + 16.0 * job.snap
        # A step that ends just beyond the layer crosses it at one go, and probes little outside it.
        leave = min(
            time_to_leave(ray.x, start[X], start[PX], job.xmin, job.xmax),
            time_to_leave(ray.z, start[Z], start[PZ], low, high),
        )
        if job.step == FAR:  # a first step that turns the ray by a fifth of a radian is seldom rejected
            bending = math.sqrt(start[PX] * start[PX] + start[PZ] * start[PZ])
            job.step = 0.25 * max(space.width, space.height)
            if bending * job.step > job.first_turn:
                job.step = job.first_turn / bending
        step = min(job.step, 1.1 * leave + least)
        if space.longest_x < FAR:
            step = min(step, time_to_leave(0.0, start[X], start[PX], -space.longest_x, space.longest_x))
        if space.longest_z < FAR:
            step = min(step, time_to_leave(0.0, start[Z], start[PZ], -space.longest_z, space.longest_z))
        while True:
            job.work += CURVED_STEP_WORK
            job.span, proposed = integrate(job, ray, space, start, step)
            if job.span:
                job.step = max(proposed, job.step) if job.span == step < job.step else CAUTION * proposed
                job.step, job.coasted = min(job.step, 1e6 * max(space.width, space.height)), 0
                return True
            step = job.step = 0.25 * step
            if step < least or not math.isfinite(here.n2):
                break
        # The medium is undefined just ahead. That is no fault if the region ends there too.
        job.coasted += 1
        job.span, job.step = 8.0 * least, 8.0 * least
        if job.coasted > 4:
            fail(job, INDEX_UNDEFINED, ray.region, ray.x, ray.z)
    n = math.sqrt(ray.px * ray.px + ray.py * ray.py + ray.pz * ray.pz) or 1.0
    ray.optical_rate, ray.tau_rate, ray.group_rate, ray.decay = n, 1.0 / n, n, 0.0
    if not job.coasted:
        ray.group_rate, ray.decay = here.group / n, -job.wavenumber * here.loss / n
    return False


@inline_kernel
def plan_line(job: Job, ray: RayState, low: float, high: float) -> None:
    """Make a straight step of at most `job.span`. Over a round Earth it is curved in (x, z)."""
    radius = stretch(job.curvature, ray.z)
    leave = min(
        distance_to_leave(ray.x, ray.dx / radius, job.xmin, job.xmax),
        time_to_leave(ray.z, ray.dz, job.curvature * ray.dx * ray.dx / radius, low, high),
        distance_to_leave(ray.y, ray.dy, -job.depth, job.depth),
    )
    job.span = min(job.span, 1.1 * leave + 1e3 * job.snap, distance_to_fade(job, ray))
    job.swerve_x = job.swerve_z = 0.0
    if job.curvature:
        job.span = min(job.span, 0.3 * radius / job.curvature)
        lowest = radius - job.curvature * job.span * max(-ray.dz, 0.0)
        job.swerve_z = job.curvature * job.span * job.span / lowest
        job.swerve_x = job.swerve_z / lowest


@kernel
def take_step(job: Job, ray: RayState) -> int:
    """One step of a flight through a graded region, or over a round Earth."""
    space = job.spaces[ray.region]
    if not job.steps:
        begin_steps(job, ray, space)
    job.steps += 1
    floor, ceiling = -FAR, FAR
    if space.kind == GRADED and not job.pinned:
        floor = space.breaks[job.layer - 1] if job.layer else -FAR
        ceiling = space.breaks[job.layer] if job.layer + 1 < space.layers else FAR
    low, high = max(floor, job.zmin), min(ceiling, job.zmax)
    job.span = FAR
    job.straight = space.kind != GRADED or not plan_curve(job, ray, space, low, high)
    if job.fault:
        return SPENT
    if job.straight:
        plan_line(job, ray, low, high)
        x, z = place(job, ray, 1.0)[:2]
    else:
        job.swerve_x, job.swerve_z = swerve(job, X), swerve(job, Z)
        x, z = ray.x + job.curve[X], ray.z + job.curve[Z]
    job.pace = abs(x - ray.x) + abs(z - ray.z) + 0.5 * (job.swerve_x + job.swerve_z)
    xmin, xmax = min(x, ray.x) - 0.125 * job.swerve_x, max(x, ray.x) + 0.125 * job.swerve_x
    zmin, zmax = min(z, ray.z) - 0.125 * job.swerve_z, max(z, ray.z) + 0.125 * job.swerve_z

    # The walls of the layer and of the bounds. `climb` is ±1 if the step ends on a break.
    end, outcome, climb = 1.0, UNDER_WAY, 0
    if ray.dy:
        t = distance_to_leave(ray.y, (ray.dy if job.straight else ray.py) * job.span, -job.depth, job.depth)
        if t <= end:
            end, outcome = t, AT_BOUNDS
    for vertical, position, side, passed in (
        (False, high, -1, zmax > high),
        (False, low, 1, zmin < low),
        (True, job.xmax, -1, xmax > job.xmax),
        (True, job.xmin, 1, xmin < job.xmin),
    ):
        t = crossing_of_level(job, ray, vertical, position, side, end) if passed else FAR
        if t <= end:
            end, climb = t, 0 if vertical or position in (job.zmin, job.zmax) else -side
            outcome = UNDER_WAY if climb else AT_BOUNDS
    # A piece that lies on a wall acts first, so the search goes a little past it.
    slack = 0.0 if end == 1.0 else min(1e-6, 1e3 * job.snap / (job.pace + job.snap))
    job.hit_piece = job.hit_vertex = NONE
    if overlaps(job.nodes[ray.region], xmin, zmin, xmax, zmax):
        t = search_step(job, ray, job.nodes[ray.region], end + slack)
        if ending(job) != AT_BOUNDS:
            end, outcome, climb = t, ending(job), 0

    if job.keep_points or job.aiming:
        watch(job, ray, end, outcome != UNDER_WAY)
    px, pz = ray.px, ray.pz
    job.absorbed += advance(job, ray, end)
    if climb:
        ray.z = ceiling if climb > 0 else floor
        above = job.layer + (climb > 0)
        job.layer += climb
        if abs(ray.pz) <= LEVEL:
            choose_layer(job, ray, space, above)
    elif outcome != UNDER_WAY and not job.straight:
        check_medium(job, ray, space, sample(space, job.layer, ray.x, ray.z, job.frequency))
    turned = not job.straight and (px * ray.px < 0.0 or pz * ray.pz < 0.0)
    if outcome == UNDER_WAY and (turned or job.steps % STEPS_AN_EVENT == 0) and not count_event(job):
        return SPENT
    return outcome
