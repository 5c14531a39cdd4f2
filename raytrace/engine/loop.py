"""The main loop, which both engines run."""

from .._kernel import inline_kernel, kernel
from .branches import take_brightest
from .corners import enter_vertex, sweep_on
from .elements import meet
from .flight import fly_straight, settle_on_bounds, take_step
from .launch import launch_next
from .rows import count_event, end_segment, give_up, watts
from .state import AT_BOUNDS, AT_PIECE, AT_VERTEX, END, ESCAPE, GRADED, NONE, SPENT, UNDER_WAY, Job, RayState


@inline_kernel
def fly(job: Job, ray: RayState) -> int:
    """Take the ray toward its next event."""
    if ray.spoke != NONE and sweep_on(job, ray):
        return AT_PIECE
    stepped = job.curvature != 0.0 or job.spaces[ray.region].kind == GRADED
    outcome = take_step(job, ray) if stepped else fly_straight(job, ray)
    if ray.te + ray.tm <= job.min_power:
        return SPENT
    if outcome == AT_PIECE:
        ray.vertex = NONE
    elif outcome == AT_VERTEX:
        job.steps = 0
        if enter_vertex(job, ray):
            return AT_PIECE
        return SPENT if stepped and not count_event(job) else UNDER_WAY
    return outcome


@kernel
def run(job: Job) -> None:
    """Trace until the batch is done, the allowance of work is spent, or a buffer is nearly full."""
    while job.work < job.allowance and job.row_count < job.row_room and job.waiting < job.pool_room and not job.fault:
        job.work += 1
        if not job.flying:
            if job.waiting:
                take_brightest(job)
            elif job.launched == job.count:
                return
            elif not launch_next(job):
                continue
            job.steps = 0
        ray = job.pool[job.current]
        outcome = fly(job, ray)
        job.flying = outcome == UNDER_WAY
        if outcome == AT_PIECE:
            meet(job, ray)
        elif outcome == AT_BOUNDS:
            settle_on_bounds(job, ray)
            end_segment(job, ray, ESCAPE)
            job.escaped += watts(job, ray.te + ray.tm)
        elif outcome == SPENT:
            end_segment(job, ray, END)
            give_up(job, ray)
