"""Searching a tree of boxes for the first piece that a ray meets, on a line or on a step."""

from .._kernel import Lanes, inline_kernel, kernel
from ..geometry.tree import Node
from .crossings import GRAZING_BLUR, meet_on_step, place
from .lanes import at_most, greater, lesser, lowest_bit, prefetch
from .state import NONE, Job, RayState
from .straight import meet_piece

FEW = 4  # so few pieces are tested on a line more quickly than their boxes


@inline_kernel
def every_child(node: Node) -> int:
    """A bit for each lane that is in use."""
    return (1 << node.count) - 1


@inline_kernel
def overlaps(node: Node, xmin: float, zmin: float, xmax: float, zmax: float) -> int:
    """A bit for each child of a node, which is set if its box touches this one."""
    across = at_most(greater(node.xmin, xmin), lesser(node.xmax, xmax))
    return every_child(node) & across & at_most(greater(node.zmin, zmin), lesser(node.zmax, zmax))


@inline_kernel
def passage(low: Lanes, high: Lanes, start: float, speed: float, margin: float) -> tuple[Lanes, Lanes]:
    """When a steady motion enters each span, widened by a margin, and when it leaves."""
    inverse = 1.0 / (speed or 1e-200)
    at_low, at_high = (low - (start + margin)) * inverse, (high - (start - margin)) * inverse
    return lesser(at_low, at_high), greater(at_low, at_high)


@inline_kernel
def common(first: tuple[Lanes, Lanes], second: tuple[Lanes, Lanes], end: float) -> tuple[Lanes, Lanes]:
    """What two passages have in common between 0 and `end`. If that is nothing, it ends before it starts."""
    return greater(greater(first[0], second[0]), 0.0), lesser(lesser(first[1], second[1]), end)


@inline_kernel
def put_off(job: Job, node: int, enter: float, leave: float, floor: int, top: int) -> None:
    """Add a node to the part of the stack from `floor` to `top`, which has the nearest on top."""
    prefetch(job.nodes[node])
    while top > floor and job.stack[top - 1].enter < enter:
        above, below = job.stack[top], job.stack[top - 1]
        above.node, above.enter, above.leave = below.node, below.enter, below.leave
        top -= 1
    visit = job.stack[top]
    visit.node, visit.enter, visit.leave = node, enter, leave


@inline_kernel
def still_ahead(job: Job, pending: int, best: float) -> int:
    """The height of the stack, without the nodes on top that lie beyond `best`."""
    while pending and job.stack[pending - 1].enter > best:
        pending -= 1
    return pending


@inline_kernel
def cast(job: Job, ray: RayState, tree: int, ux: float, uz: float, best: float) -> float:
    """The distance along (ux, uz) to the first piece or vertex of a tree, which is left in the job, or `best`."""
    job.hit_piece = job.hit_vertex = NONE
    root = job.nodes[tree]
    if root.count > FEW or not root.leaf:
        return search_line(job, ray, root, ux, uz, best)
    for lane in range(root.count):
        best = meet_piece(job, ray, int(root.children[lane]), ux, uz, best)
    return best


@kernel
def search_line(job: Job, ray: RayState, node: Node, ux: float, uz: float, best: float) -> float:
    """The same, through only the boxes that the ray enters before `best`."""
    pending = 0
    while True:
        across, up = passage(node.xmin, node.xmax, ray.x, ux, 0.0), passage(node.zmin, node.zmax, ray.z, uz, 0.0)
        enter, leave = common(across, up, best)
        crossed, floor = every_child(node) & at_most(enter, leave), pending
        while crossed:
            lane, crossed = lowest_bit(crossed), crossed & (crossed - 1)
            child = int(node.children[lane])
            if node.leaf:
                prefetch(job.pieces[child])
                best = meet_piece(job, ray, child, ux, uz, best)
            else:
                put_off(job, child, enter[lane], best, floor, pending)
                pending += 1
        pending = still_ahead(job, pending, best) - 1
        if pending < 0:
            return best
        node = job.nodes[job.stack[pending].node]


@kernel
def search_step(job: Job, ray: RayState, node: Node, best: float) -> float:
    """The t of the first piece or vertex on the step under way, which is left in the job, or `best`.

    Within a node, the path stays near its tangent at the middle of its passage. Each level has a shorter passage,
    and so a far narrower margin.
    """
    start, end, pending, blur = 0.0, best, 0, GRAZING_BLUR * job.rounding
    while True:
        half = 0.5 * (end - start)
        x, z, vx, vz = place(job, ray, start + half)
        across = passage(node.xmin, node.xmax, x - half * vx, vx, 0.5 * half * half * job.swerve_x + blur)
        up = passage(node.zmin, node.zmax, z - half * vz, vz, 0.5 * half * half * job.swerve_z + blur)
        enter, leave = common(across, up, end - start)
        crossed, floor = every_child(node) & at_most(enter, leave), pending
        while crossed:
            lane, crossed = lowest_bit(crossed), crossed & (crossed - 1)
            child = int(node.children[lane])
            if node.leaf:
                prefetch(job.pieces[child])
                best = meet_on_step(job, ray, child, best)
            else:
                put_off(job, child, start + float(enter[lane]), start + float(leave[lane]), floor, pending)
                pending += 1
        pending = still_ahead(job, pending, best) - 1
        if pending < 0:
            return best
        visit = job.stack[pending]
        node, start, end = job.nodes[visit.node], visit.enter, min(visit.leave, best)


@kernel
def pieces_at(job: Job, x: float, z: float) -> int:
    """List in `job.found` the pieces whose boxes hold a point, and count them."""
    job.stack[0].node, pending, count = job.regions, 1, 0
    while pending:
        pending -= 1
        node = job.nodes[job.stack[pending].node]
        touched = overlaps(node, x, z, x, z)
        while touched:
            child, touched = int(node.children[lowest_bit(touched)]), touched & (touched - 1)
            if node.leaf:
                job.found[count], count = child, count + 1
            else:
                job.stack[pending].node, pending = child, pending + 1
    return count
