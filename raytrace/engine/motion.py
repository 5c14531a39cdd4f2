"""Moving a ray along the step under way, and storing what is asked for on the way."""

import math

from .._kernel import kernel
from ..geometry.earth import stretch
from .branches import SPARE, copy_ray
from .crossings import place
from .jones import rotate
from .ray_equation import GROUP, LENGTH, LOSS, OPTICAL, PX, PZ, TWIST, X, Z, gain
from .rows import write
from .state import BEHIND, NEAR, POINT, Job, RayState
from .straight import attenuate, glide

MOST_POINTS = 32  # stored for one step
APPROACH_PROBES = 8


@kernel
def advance(job: Job, ray: RayState, t: float) -> float:
    """Move the ray by the share t of the step, and return the watts that it loses."""
    if job.straight:
        return glide(job, ray, t * job.span)
    run, dx, dz = gain(job, X, t)[0], ray.dx, ray.dz
    momentum = ray.px * stretch(job.curvature, ray.z) + gain(job, PX, t)[0]
    ray.x += run
    ray.y += ray.py * t * job.span
    ray.z += gain(job, Z, t)[0]
    ray.px = momentum / stretch(job.curvature, ray.z)
    ray.pz += gain(job, PZ, t)[0]
    ray.length += gain(job, LENGTH, t)[0]
    ray.optical += gain(job, OPTICAL, t)[0]
    ray.group += gain(job, GROUP, t)[0]
    ray.tau += t * job.span
    n = math.sqrt(ray.px * ray.px + ray.py * ray.py + ray.pz * ray.pz)
    if ray.px or ray.pz:
        ray.dx, ray.dy, ray.dz = ray.px / n, ray.py / n, ray.pz / n
    if ray.py:
        swing = math.atan2(ray.dz * dx - ray.dx * dz, ray.dx * dx + ray.dz * dz) - job.curvature * run
        rotate(job, ray, math.copysign(1.0, ray.py) * (gain(job, TWIST, t)[0] - swing))
    loss = gain(job, LOSS, t)[0] if job.curve[LOSS] else 0.0
    return attenuate(job, ray, loss) if loss < 0.0 else 0.0


@kernel
def write_at(job: Job, ray: RayState, t: float, kind: int) -> None:
    spare = job.pool[SPARE]
    copy_ray(spare, ray)
    advance(job, spare, t)
    write(job, spare, kind)


@kernel
def closing(job: Job, ray: RayState, t: float) -> bool:
    x, z, vx, vz = place(job, ray, t)
    return (job.target_x - x) * vx + (job.target_z - z) * vz > 0.0


@kernel
def watch(job: Job, ray: RayState, end: float, last: bool) -> None:
    """Store the points of the step up to `end`, or its nearest approaches to the target."""
    if job.keep_points:
        space = job.spaces[ray.region]
        bow = max(job.swerve_x / space.width, (job.swerve_z + job.curvature * job.pace**2) / space.height)
        count = end * math.sqrt(1e3 * bow) + (0.0 if job.straight else 3.0)
        if job.straight:
            count += 4.0 * ray.decay * end * job.span
        count = int(min(count, MOST_POINTS - 1)) + 1
        for point in range(count):
            write_at(job, ray, end * point / count, POINT)
    if not job.aiming:
        return
    if job.steps <= 1:
        job.approaching = closing(job, ray, 0.0)
        if not job.approaching:
            write(job, ray, BEHIND)
    for probe in range(APPROACH_PROBES):
        low, high = end * probe / APPROACH_PROBES, end * (probe + 1) / APPROACH_PROBES
        was, job.approaching = job.approaching, closing(job, ray, high)
        if was and not job.approaching:
            for _ in range(50):
                middle = 0.5 * (low + high)
                low, high = (middle, high) if closing(job, ray, middle) else (low, middle)
            write_at(job, ray, high, NEAR)
    if last and job.approaching:
        write_at(job, ray, end, NEAR)
