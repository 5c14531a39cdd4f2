"""The thin tube around an aimed ray: how it spreads, and how often it has passed a caustic."""

from typing import Any, NamedTuple

import numpy as np
import scipy

from ..engine import Rays, Row, row_numbers, store_of, stored
from ..geometry.earth import to_plane
from ..media.base import GradedMedium, index_at
from ..media.uniform import Opaque
from ..scene.scene import media_of
from .aiming import Search


class Tubes(NamedTuple):
    """For each ray, the changes at the target for each radian of launch angle, and a neighbour that shows them."""

    width: np.ndarray  # to the left of the ray
    turn: np.ndarray
    step: np.ndarray  # to the neighbour, in degrees


def _matching(near: Rays, number: int, ray: Rays) -> Rays:
    """The approach of launched ray `number` that goes with this one: none, or the most alike."""
    same = near[(near.ray == number) & (stored(near, "branch") == stored(ray, "branch")[0])]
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
    store, chain = store_of(end), [row_numbers(end)]
    while (parent := store.parents(chain[-1]))[0] >= 0:
        chain.append(parent)
    links = np.concatenate(chain)
    every = Rays(store, store.where(lambda rows: rows["kind"] != Row.ARRIVAL))
    every = every[(every.ray == end.ray[0]) & (row_numbers(every) <= row_numbers(end)[0])]
    on_way = np.isin(store.parents(row_numbers(every)), store.parents(links)) & np.isin(
        stored(every, "branch"), store.row("branch", links)
    )
    every = every[on_way & (every.length <= end.length[0])]
    return every[np.argsort(every.length, kind="stable")]


def way_to(search: Search, ray: Rays) -> Rays:
    """Points along an aimed ray, from the source to the target."""
    return _history(
        _matching(search.approaches([search.source(ray.launch_angle, ray.frequency[0])], points=True), 0, ray)
    )


def ways_beside(search: Search, ray: Rays, step: float) -> tuple[Rays, Rays]:
    """Points along an aimed ray, and along the neighbour that is launched `step` degrees from it."""
    near = search.approaches([search.source(ray.launch_angle[0] + np.array([0, step]), ray.frequency[0])], points=True)
    own, other = (_history(_matching(near, number, ray)) for number in (0, 1))
    return own, other


def handedness(search: Search) -> np.ndarray:
    """For each region, −1 if its index is negative, and otherwise +1."""
    zero, frequency = np.zeros(1), search.frequencies[:1]
    return np.array(
        [
            1
            if isinstance(medium, GradedMedium | Opaque) or (index_at(medium, zero, zero, frequency).real >= 0).all()
            else -1
            for medium in media_of(search.tracer.world.scene)
        ]
    )


def caustics(search: Search, own: Rays, other: Rays) -> int:
    """The quarter turns of phase that a ray gains where its neighbour crosses it: +1, or −1 in a negative index."""
    signs = handedness(search)

    def flight(points: Rays, branch: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        points = points[stored(points, "branch") == branch]
        points = points[np.diff(points.length, prepend=-np.inf) > 1e-12 * own.length[-1]]
        x, z = to_plane(search.curvature, points.x, points.z)
        direction = np.exp(1j * (np.radians(points.angle) - search.curvature * points.x)) * np.cos(
            np.radians(points.tilt)
        )
        return points.length, x + 1j * z, direction

    count: Any = 0
    for branch in np.unique(stored(own, "branch")):
        (length, place, direction), beside = flight(own, branch), flight(other, branch)
        if len(beside[0]) > 1:
            offset = ((scipy.interpolate.CubicHermiteSpline(*beside)(length) - place) * direction.conjugate()).imag
            crossings = np.count_nonzero(np.diff(offset[abs(offset) > 1e-6 * abs(offset).max()] > 0))
            count += crossings * signs[stored(own, "region")[stored(own, "branch") == branch][-1]]
    return int(count)


def local_index(search: Search, rays: Rays, x: np.ndarray, z: np.ndarray, region: np.ndarray) -> np.ndarray:
    """Re n at points of these rays."""
    media = media_of(search.tracer.world.scene)
    places = zip(region, map(np.asarray, x), map(np.asarray, z), map(np.asarray, rays.frequency))
    return np.array([index_at(media[r], at_x, at_z, hertz, search.curvature).real for r, at_x, at_z, hertz in places])
