"""Storing a ray's state, and booking its power."""

from .._kernel import inline_kernel, kernel
from .state import ALSO, ESCAPE, KEEP_ESCAPES, KEEP_HITS, KEEP_TREE, NONE, Job, RayState


@inline_kernel
def watts(job: Job, share: float) -> float:
    """A share of the launched ray's power."""
    return share * job.power


@kernel
def write(job: Job, ray: RayState, kind: int) -> None:
    rows, at = job.rows[0], job.row_count
    job.row_count += 1
    rows.x[at], rows.z[at], rows.dx[at], rows.dz[at] = ray.x, ray.z, ray.dx, ray.dz
    rows.length[at], rows.optical[at], rows.group[at] = ray.length, ray.optical, ray.group
    rows.te[at], rows.tm[at], rows.j00[at], rows.j11[at] = ray.te, ray.tm, ray.j00, ray.j11
    rows.ray[at], rows.name[at], rows.kind[at], rows.region[at] = job.launched - 1, NONE, kind, ray.region
    rows.reflections[at], rows.transmissions[at] = ray.reflections, ray.transmissions
    if ray.dy or ray.j01 or ray.j10:
        rows.y[at], rows.dy[at], rows.j01[at], rows.j10[at] = ray.y, ray.dy, ray.j01, ray.j10
    if job.keep == KEEP_TREE:
        rows.tau[at], rows.branch[at], rows.parent[at] = ray.tau, ray.branch, ray.parent


@inline_kernel
def end_segment(job: Job, ray: RayState, kind: int) -> None:
    job.nameless = job.keep >= (KEEP_ESCAPES if kind == ESCAPE else KEEP_TREE)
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
        job.rows[0].name[job.row_count - 1] = name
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
