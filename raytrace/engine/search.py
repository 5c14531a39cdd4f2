"""Searching a tree of boxes for the pieces that a ray may meet."""

from .._kernel import Lanes, at_most, greater, inline_kernel, kernel, lesser, lowest_bit, prefetch
from ..geometry.tree import Node
from .state import NONE, Job, RayState
from .straight import meet_piece

FEW = 4  # so few pieces are tested more quickly than their boxes


@inline_kernel
def every_child(node: Node) -> int:
    """A bit for each lane that is in use."""
    return (1 << node.count) - 1


@inline_kernel
def passages(node: Node, ray: RayState, ux: float, uz: float) -> tuple[Lanes, Lanes]:
    """Where a line from the ray enters each box, and where it leaves. It misses those that it leaves first."""
    over_x, over_z = 1.0 / (ux or 1e-200), 1.0 / (uz or 1e-200)
    x0, x1 = (node.xmin - ray.x) * over_x, (node.xmax - ray.x) * over_x
    z0, z1 = (node.zmin - ray.z) * over_z, (node.zmax - ray.z) * over_z
    return greater(greater(lesser(x0, x1), lesser(z0, z1)), 0.0), lesser(greater(x0, x1), greater(z0, z1))


@inline_kernel
def cast(job: Job, ray: RayState, tree: int, ux: float, uz: float, best: float) -> float:
    """The distance along (ux, uz) to the first piece or vertex of a tree, which is left in the job, or `best`."""
    job.hit_piece = job.hit_vertex = NONE
    root = job.nodes[tree]
    if root.count > FEW or not root.leaf:
        return descend(job, ray, root, ux, uz, best)
    for lane in range(root.count):
        best = meet_piece(job, ray, int(root.children[lane]), ux, uz, best)
    return best


@kernel
def descend(job: Job, ray: RayState, node: Node, ux: float, uz: float, best: float) -> float:
    """The same, through only the boxes that the ray enters before `best`."""
    pending = 0
    while True:
        enter, leave = passages(node, ray, ux, uz)
        crossed, earlier = every_child(node) & at_most(enter, lesser(leave, best)), pending
        while crossed:
            lane, crossed = lowest_bit(crossed), crossed & (crossed - 1)
            child, at = int(node.children[lane]), pending
            if node.leaf:
                prefetch(job.pieces[child])
                best = meet_piece(job, ray, child, ux, uz, best)
                continue
            prefetch(job.nodes[child])
            while at > earlier and job.stack_distances[at - 1] < enter[lane]:  # the nearest child waits on top
                job.stack[at], job.stack_distances[at] = job.stack[at - 1], job.stack_distances[at - 1]
                at -= 1
            job.stack[at], job.stack_distances[at], pending = child, enter[lane], pending + 1
        while pending and job.stack_distances[pending - 1] >= best:
            pending -= 1
        if not pending:
            return best
        pending -= 1
        node = job.nodes[job.stack[pending]]


@inline_kernel
def overlaps(node: Node, xmin: float, zmin: float, xmax: float, zmax: float) -> int:
    """A bit for each child of a node, which is set if its box touches this one."""
    across = at_most(greater(node.xmin, xmin), lesser(node.xmax, xmax))
    return every_child(node) & across & at_most(greater(node.zmin, zmin), lesser(node.zmax, zmax))


@kernel
def gather(job: Job, tree: int, xmin: float, zmin: float, xmax: float, zmax: float) -> int:
    """List in `job.found` the pieces of a tree that may reach into a box, and count them."""
    job.stack[0], pending, count = tree, 1, 0
    while pending:
        pending -= 1
        node = job.nodes[job.stack[pending]]
        touched = overlaps(node, xmin, zmin, xmax, zmax)
        while touched:
            child, touched = int(node.children[lowest_bit(touched)]), touched & (touched - 1)
            if node.leaf:
                job.found[count], count = child, count + 1
            else:
                job.stack[pending], pending = child, pending + 1
    return count
