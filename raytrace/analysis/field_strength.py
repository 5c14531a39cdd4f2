"""Path loss: every ray's spreading, amplitudes and phase, summed."""

import dataclasses
import math
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike

from .._constants import C
from .._inputs import numbers
from ..engine.jones import coherence
from ..engine.rays import Rays, Store
from ..engine.state import ESCAPE
from ..engine.tracer import Tracer
from ..errors import SceneError, warn
from ..scene.objects import Detector
from ..scene.sources import Fan, stokes_of
from .aiming import Search
from .tubes import caustics, local_index, tubes


def _checked(search: Search) -> float:
    """The wavelength."""
    if len(search.frequencies) > 1 or search.fan.tilt:
        raise SceneError("Path loss is for one frequency, in the plane. Give the Fan one frequency, and no tilt.")
    return C / search.frequencies[0]


def _received(search: Search, rays: Rays) -> np.ndarray:
    """The amplitude that a like antenna takes from each ray. Unpolarized, there is one for TE and for TM."""
    s1, s2, s3 = stokes_of(search.fan.polarization, "Fan")
    states = [(s1, s2, s3)] if s1 or s2 or s3 else [(1.0, 0.0, 0.0), (-1.0, 0.0, 0.0)]
    j = rays.jones
    # e_TM points down for a ray toward −x, while a vertical antenna's field points up on both sides.
    sides = np.where((abs(rays.launch_angle) > 90) != (abs(rays.angle) > 90), -1, 1)
    return np.array(
        [
            (coherence(j[:, 0, 0], j[:, 0, 1], 1 + 0j, 0j, *s) + coherence(j[:, 1, 0], j[:, 1, 1], 0j, 1 + 0j, *s))
            * (1 if s[0] == 1 else sides)
            for s in states
        ]
    )


def _breadth(search: Search, rays: Rays) -> np.ndarray:
    """How far rays part out of the plane, for each radian between them at the source. A round Earth is a sphere."""
    first = search.approaches([search.source(rays.launch_angle[:1], search.frequencies[0])])[:1]
    x, z = search.fan.origin
    flat = local_index(search, first, np.array([x]), np.array([z]), first._row("region")) * rays._row("tau")
    cos, curvature = np.cos(np.radians(rays.launch_angle)), search.curvature
    if not curvature:
        return flat
    sphere = (1 / curvature + rays.z) * np.sin(curvature * (rays.x - x)) / cos
    return np.where(abs(cos) > 1e-5, sphere, flat)


def _field(wavelength: float, width: Any, breadth: Any, passed: Any, optical_path: Any) -> np.ndarray:
    """Over 4π, the field of a ray tube that has passed so many caustics in the plane."""
    phase = np.pi / 2 * (passed + (breadth < 0)) - 2 * np.pi * optical_path / wavelength
    return wavelength / (4 * np.pi) * np.exp(1j * phase) / np.sqrt(np.maximum(abs(width * breadth), wavelength**2))


def _decibels(fields: np.ndarray) -> np.ndarray:
    power = (abs(fields) ** 2).mean(axis=0)
    return -10 * np.log10(np.where(power > 0, power, np.nan))


def path_loss(scene: Any, fan: Fan, target: Any, **options: Any) -> float:
    """The loss in dB between isotropic antennas of the fan's polarization, with all rays summed in phase.

    In a shadow it is NaN. There and at a caustic ray theory fails, and it warns. The options are those of `trace`.
    """
    search = Search.prepared(scene, fan, target, {"min_power": 1e-12} | options)
    wavelength, rays = _checked(search), search.solve()
    tube = tubes(search, rays)
    rays, width, turn, step = (column[np.isfinite(tube.step)] for column in (rays, *tube))
    if not len(rays):
        warn(f"No ray reaches {search.target}: it is in shadow, where ray theory gives no field. The loss is NaN.")
        return math.nan
    passed = np.array([caustics(search, ray, step[row]) for row, ray in enumerate(rays)])
    # At a fold two rays merge, and within a quarter wave of each other they no longer add as rays.
    branch, gap = rays._row("branch"), abs(rays.optical_path[:, None] - rays.optical_path)
    merging = (branch[:, None] == branch) & (abs(passed[:, None] - passed) == 1) & (gap < wavelength / 4)
    focused = (abs(width) < 2 * wavelength * abs(turn)) | (abs(width) < 1e-4 * rays.length)
    if merging.any() or focused.any():
        warn(f"{search.target} is at a caustic or too near the source, where ray theory overstates the field.")
    fields = _field(wavelength, width, _breadth(search, rays), passed, rays.optical_path) * _received(search, rays)
    loss = float(_decibels((fields / local_index(search, rays, rays.x, rays.z, rays._row("region"))).sum(axis=1)))
    if math.isnan(loss):
        warn(f"The rays at {search.target} cancel, or have the other polarization. The loss is NaN.")
    return loss


class Coverage(NamedTuple):
    """Path loss in dB, with a row for each height and a column for each range. It is NaN in shadow."""

    ranges: np.ndarray
    heights: np.ndarray
    loss: np.ndarray


def coverage(scene: Any, fan: Fan, ranges: ArrayLike, heights: ArrayLike, **options: Any) -> Coverage:
    """`path_loss` over a grid, from one trace of the fan. Its `count` sets the accuracy: use some thousands."""
    x, z = numbers(ranges, "coverage: ranges"), numbers(heights, "coverage: heights")
    if any(axis.ndim != 1 or not axis.size or (np.diff(axis) <= 0).any() for axis in (x, z)):
        raise SceneError("coverage: ranges and heights must each be a rising list of numbers.")
    search = Search.prepared(scene, fan, (x[-1], z[-1]), {"min_power": 1e-9} | options)
    wavelength, (_, bottom, _, top) = _checked(search), search.tracer.world.bounds
    if fan.count < 2 or fan.angles[0] == fan.angles[1]:
        raise SceneError(
            "coverage fills in between neighbouring rays. Give the Fan a span, and a count of 1,000 or more."
        )
    columns = Detector(shapely.multilinestrings([[(at, bottom), (at, top)] for at in x]), name="\0", transparent=True)
    gridded = dataclasses.replace(scene, objects=[*scene.objects, columns])
    tracer = Tracer(gridded, search.tracer.world.bounds, search.tracer.options)
    outputs = tracer.run([fan], tree=True)
    tracer.warn(outputs)
    store = Store.of(outputs)
    rays = Rays(store, store.where(lambda rows: rows["kind"] <= ESCAPE))
    on_grid = np.flatnonzero(rays._row("name") == len(tracer.world.names) - 1)
    column = np.searchsorted((x[1:] + x[:-1]) / 2, rays.x)

    # A tube lies between the crossings of one column by neighbouring rays on the same branch.
    branch = rays._row("branch")
    order = on_grid[np.lexsort((rays.ray[on_grid], rays.angle[on_grid] ** 2 > 8100, branch[on_grid], column[on_grid]))]
    a, b = order[:-1], order[1:]
    pair = (column[a] == column[b]) & (branch[a] == branch[b]) & (rays.ray[b] == rays.ray[a] + 1)
    a, b = a[pair], b[pair]
    cos, sin = np.cos(np.radians(rays.angle)), np.sin(np.radians(rays.angle))
    rise = rays.z[b] - rays.z[a]
    width = rise * (cos[a] + cos[b]) / 2 / np.radians(np.diff(fan.angles)[0] / (fan.count - 1))
    passed = _passed(rays, a, width)

    # Where the next ray has met the ground instead, a tube is widened to it, which leaves no gap along the ground.
    def widens(edge: np.ndarray, others: np.ndarray, outermost: int) -> np.ndarray:
        return ~np.isin(edge, others) & (rays.ray[edge] != outermost)

    sides = rays.z[a] - rise * widens(a, b, 0), rays.z[b] + rise * widens(b, a, fan.count - 1)
    first, last = np.searchsorted(z, np.minimum(*sides)), np.searchsorted(z, np.maximum(*sides))
    tube = np.repeat(np.arange(len(a)), last - first)
    row = first[tube] + np.arange(len(tube)) - np.repeat(np.cumsum(last - first) - (last - first), last - first)
    a, b, rise = a[tube], b[tube], rise[tube]
    t = (z[row] - rays.z[a]) / rise
    # The optical path is a cubic between the two rays, with the slope p_z at each.
    n, region = np.ones(len(row)), rays._row("region")[a]
    for number, medium in enumerate(scene._media()):
        if (inside := region == number).any():
            cells, cell = np.unique(column[a][inside] * len(z) + row[inside], return_inverse=True)
            n[inside] = np.broadcast_to(
                medium._index(x[cells // len(z)], z[cells % len(z)], search.frequencies, search.curvature),
                cells.shape,
            ).real[cell]
    gain = rays.optical_path[b] - rays.optical_path[a]
    bow = (1 - t) * (n * sin[a] * rise - gain) - t * (n * sin[b] * rise - gain)
    optical_path = rays.optical_path[a] + t * gain + t * (1 - t) * bow
    total = np.zeros((2, len(z), len(x)), complex)
    if len(tube):
        received = (1 - t) * _received(search, rays[a]) + t * _received(search, rays[b])
        breadth = (1 - t) * _breadth(search, rays[a]) + t * _breadth(search, rays[b])
        fields = received * _field(wavelength, width[tube], breadth, passed[tube], optical_path) / n
        total = total[: len(fields)]
        for plane, field in zip(total, fields):
            np.add.at(plane, (row, column[a]), field)
    if passed.any():
        warn("The map crosses a caustic, along which ray theory overstates the field.")
    return Coverage(x, z, _decibels(total))


def _passed(rays: Rays, rows: np.ndarray, width: np.ndarray) -> np.ndarray:
    """How many times each tube has turned inside out, from the sign of its width along its ancestors."""
    parents = rays._store.parents(rays._index)
    # One more entry stands for the source, whose parent is itself.
    parent = np.r_[np.where(parents < 0, len(rays), np.searchsorted(rays._index, parents)), len(rays)]
    sense = np.r_[np.zeros(len(rays)), 1]
    sense[rows] = np.where(width < 0, -1, 1) * (-1) ** rays.reflections[rows]
    while (unknown := sense[parent] == 0).any():
        parent[unknown] = parent[parent[unknown]]
    count = (sense * sense[parent] < 0).astype(int)
    while (parent < len(rays)).any():
        count, parent = count + count[parent], parent[parent]
    return count[rows]
