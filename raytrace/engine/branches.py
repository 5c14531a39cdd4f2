"""The branches of a ray's tree that wait to be followed, brightest first."""

from .._kernel import inline_kernel, members
from .rows import give_up
from .state import Job, RayState

SPARE = 0  # a place in the pool for a passing copy of a ray


def copy_ray(target: RayState, source: RayState) -> None:
    for name in members(RayState):
        setattr(target, name, getattr(source, name))


@inline_kernel
def brightness(job: Job, place: int) -> float:
    ray = job.pool[place]
    return ray.te + ray.tm


@inline_kernel
def sprout(job: Job, ray: RayState) -> RayState:
    """A copy of the ray, to be changed and then passed to `enqueue`."""
    child = job.pool[job.order[job.waiting]]
    copy_ray(child, ray)
    return child


@inline_kernel
def enqueue(job: Job, child: RayState) -> None:
    power = child.te + child.tm
    if power <= job.min_power:
        give_up(job, child)
        return
    at, place = job.waiting, job.order[job.waiting]
    while at and brightness(job, job.order[(at - 1) >> 1]) < power:
        job.order[at] = job.order[(at - 1) >> 1]
        at = (at - 1) >> 1
    job.order[at] = place
    job.waiting += 1


@inline_kernel
def carry_on(job: Job, ray: RayState) -> None:
    """The current ray itself is the last branch of an event, which saves a copy. It waits only for a brighter one."""
    if ray.te + ray.tm > (brightness(job, job.order[0]) if job.waiting else job.min_power):
        job.flying, job.steps = True, 0
    else:
        job.current, job.order[job.waiting] = job.order[job.waiting], job.current
        enqueue(job, ray)


@inline_kernel
def follow(job: Job, child: RayState, last: bool) -> None:
    """Go on with a branch, which is the current ray if it is the `last`, and otherwise came from `sprout`."""
    if last:
        carry_on(job, child)
    else:
        enqueue(job, child)


@inline_kernel
def take_brightest(job: Job) -> None:
    """Make the top of the heap the current ray, and free the place of the last one."""
    job.waiting -= 1
    top, moved = job.order[0], job.order[job.waiting]
    at, power = 0, brightness(job, moved)
    while 2 * at + 1 < job.waiting:
        child = 2 * at + 1
        if child + 1 < job.waiting and brightness(job, job.order[child + 1]) > brightness(job, job.order[child]):
            child += 1
        if brightness(job, job.order[child]) <= power:
            break
        job.order[at] = job.order[child]
        at = child
    job.order[at] = moved
    job.order[job.waiting] = job.current
    job.current = top


@inline_kernel
def mark(ray: RayState, face: int, outcome: int) -> None:
    """Add an event to the hash that tells the branches of a tree apart."""
    ray.branch = (ray.branch * 1_000_003 + 8 * face + outcome + 1) & (2**42 - 1)
