"""Storing a ray's state, and booking its power."""

from .._kernel import inline_kernel, kernel
from .state import ALSO, KEEP_ALL, KEEP_HITS, NONE, Job, RayState


@inline_kernel
def watts(job: Job, share: float) -> float:
    """A share of the launched ray's power."""
    return share * job.launches[job.launched - 1].power


@kernel
def write(job: Job, ray: RayState, kind: int) -> None:
    row = job.rows[job.row_count]
    job.row_count += 1
    row.x, row.y, row.z, row.dx, row.dy, row.dz = ray.x, ray.y, ray.z, ray.dx, ray.dy, ray.dz
    row.length, row.optical, row.group, row.tau = ray.length, ray.optical, ray.group, ray.tau
    row.te, row.tm, row.j00, row.j01, row.j10, row.j11 = ray.te, ray.tm, ray.j00, ray.j01, ray.j10, ray.j11
    row.branch, row.ray, row.parent, row.name, row.region = ray.branch, job.launched - 1, ray.parent, NONE, ray.region
    row.reflections, row.transmissions, row.kind = ray.reflections, ray.transmissions, kind


@inline_kernel
def end_segment(job: Job, ray: RayState, kind: int) -> None:
    job.nameless = job.keep == KEEP_ALL
    if job.nameless:
        write(job, ray, kind)
        ray.parent = job.row_base + job.row_count - 1


@inline_kernel
def note_arrival(job: Job, ray: RayState, name: int) -> None:
    """Record that the ray has come to an object, if that has a name."""
    if name == NONE:
        return
    job.totals[2 * name] += watts(job, ray.te)
    job.totals[2 * name + 1] += watts(job, ray.tm)
    if job.keep >= KEEP_HITS:
        if not job.nameless:
            write(job, ray, ALSO)
        job.rows[job.row_count - 1].name = name
        job.nameless = False


@inline_kernel
def give_up(job: Job, ray: RayState) -> None:
    job.truncated += watts(job, ray.te + ray.tm)


@kernel
def fail(job: Job, fault: int, region: int, x: float, z: float) -> None:
    job.fault, job.fault_region, job.fault_x, job.fault_z = fault, region, x, z


@inline_kernel
def count_event(job: Job) -> bool:
    """Count a hit or a turning point, and say whether the tree's budget allows it."""
    job.events += 1
    if job.events > job.max_events and not job.cut_short:
        job.cut_short = True
        job.over_budget += 1
    return not job.cut_short
