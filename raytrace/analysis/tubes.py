"""The thin tube around an aimed ray: how it spreads, and how often it has passed a caustic."""

from typing import Any, NamedTuple

import numpy as np
import scipy

from ..engine.rays import Rays
from ..engine.state import ALSO
from ..geometry.earth import to_plane
from .aiming import Search


class Tubes(NamedTuple):
    """For each ray, the changes at the target for each radian of launch angle, and a neighbour that shows them."""

    width: np.ndarray  # to the left of the ray
    turn: np.ndarray
    step: np.ndarray  # to the neighbour, in degrees


def _matching(near: Rays, number: int, ray: Rays) -> Rays:
    """The approach of launched ray `number` that goes with this one: none, or the most alike."""
    same = near[(near.ray == number) & (near._row("branch") == ray._row("branch")[0])]
    return same[np.argsort(same.distance + abs(same.length - ray.length[0]))[:1]]


def tubes(search: Search, rays: Rays) -> Tubes:
    """By differences. Of a ladder of steps it takes the longest over which the tube is still linear."""
    first, last = search.fan.angles
    ladder = min(1e-3, 1e-3 * abs(last - first) or 1.0) * np.array([1, 1e-2, 1e-4, 1e-6])
    steps = np.c_[-ladder, ladder].ravel()
    near = search.approaches([search.source(ray.launch_angle[0] + steps, ray.frequency[0]) for ray in rays])
    found = np.full((len(rays), 3), np.nan)
    for row, ray in enumerate(rays):
        slopes = np.full((len(steps), 3), np.nan)
        for index, step in enumerate(steps):
            if len(other := _matching(near, row * len(steps) + index, ray)):
                turn = np.radians((other.angle - ray.angle + 180) % 360 - 180) - search.curvature * (other.x - ray.x)
                slopes[index] = *(np.r_[ray.miss - other.miss, turn] / np.radians(step)), step
        below, above = slopes[::2], slopes[1::2]
        linear = abs(above[:, 0] - below[:, 0]) <= 0.02 * abs(above[:, 0] + below[:, 0]) + 1e-3 * ray.length[0]
        if linear.any():
            found[row] = *(below + above)[linear][0, :2] / 2, ladder[linear][0]
        elif np.isfinite(slopes).any():  # the ray is at the edge of its branch
            found[row] = slopes[np.isfinite(slopes[:, 0])][0]
    return Tubes(*found.T)


def _history(end: Rays) -> Rays:
    """The stored points on the way from the source to a row."""
    store, chain = end._store, [end._index]
    while (parent := store.parents(chain[-1]))[0] >= 0:
        chain.append(parent)
    links = np.concatenate(chain)
    every = Rays(store, store.where(lambda rows: rows["kind"] != ALSO))
    every = every[(every.ray == end.ray[0]) & (every._index <= end._index[0])]
    on_way = np.isin(store.parents(every._index), store.parents(links)) & np.isin(
        every._row("branch"), store.row("branch", links)
    )
    every = every[on_way & (every.length <= end.length[0])]
    return every[np.argsort(every.length, kind="stable")]


def way_to(search: Search, ray: Rays) -> Rays:
    """Points along an aimed ray, from the source to the target."""
    return _history(
        _matching(search.approaches([search.source(ray.launch_angle, ray.frequency[0])], points=True), 0, ray)
    )


def caustics(search: Search, ray: Rays, step: float) -> int:
    """How many times a neighbouring ray has crossed this one on the way to the target."""
    near = search.approaches([search.source(ray.launch_angle[0] + np.array([0, step]), ray.frequency[0])], points=True)
    own, other = (_history(_matching(near, number, ray)) for number in (0, 1))

    def flight(points: Rays, branch: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        points = points[points._row("branch") == branch]
        points = points[np.diff(points.length, prepend=-np.inf) > 1e-12 * ray.length[0]]
        x, z = to_plane(search.curvature, points.x, points.z)
        direction = np.exp(1j * (np.radians(points.angle) - search.curvature * points.x)) * np.cos(
            np.radians(points.tilt)
        )
        return points.length, x + 1j * z, direction

    count: Any = 0
    for branch in np.unique(own._row("branch")):
        (length, place, direction), beside = flight(own, branch), flight(other, branch)
        if len(beside[0]) > 1:
            offset = ((scipy.interpolate.CubicHermiteSpline(*beside)(length) - place) * direction.conjugate()).imag
            count += np.count_nonzero(np.diff(offset[abs(offset) > 1e-6 * abs(offset).max()] > 0))
    return int(count)


def local_index(search: Search, rays: Rays, x: np.ndarray, z: np.ndarray, region: np.ndarray) -> np.ndarray:
    """Re n at points of these rays."""
    media = search.tracer.world.scene._media()
    return np.array(
        [
            media[r]._index(*map(np.asarray, place), search.curvature).real
            for r, *place in zip(region, x, z, rays.frequency)
        ]
    )
