"""Ducts that hold too few modes for rays to describe."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._constants import C
from ..engine import Rays, Row, Store, stored
from ..errors import muted, warn
from ..media.base import index_at
from ..media.ionosphere import Ionosphere
from ..scene.scene import media_of
from .aiming import Search
from .outlines import Outlines

FEWEST_MODES = 5.0
FELT = 0.3  # radians: a duct that adds less phase than this along a ray has hardly acted on it


class ThinDuct(NamedTuple):
    """A minimum of the modified index m = n (1 + z/R), and the heights below it over which m is greater."""

    region: int
    bottom: float
    top: float
    least: float  # m at the top
    excess: float  # the mean of m over that
    modes: float


def _columns(search: Search, span: tuple[float, float]) -> Iterator[tuple[int, np.ndarray, np.ndarray]]:
    """Each graded region's heights and modified index, between its faces, along a few verticals."""
    world, frequency = search.tracer.world, search.frequencies[:1]
    for region, model in world.models.items():
        medium, (left, low, right, high) = media_of(world.scene)[region], world.extents[region]
        if isinstance(medium, Ionosphere):
            continue
        outlines = Outlines(world, [region], frequency[0])
        if high >= world.limits.near[3]:  # a duct does not end with the bounds
            high += 30 * (high - low)
        varies = np.isfinite(model.longest_step[0]) or len(model.range_breaks)
        first, last = np.clip(span, left, right)
        for x in np.linspace(first, last, 11)[1::2] if varies else [(first + last) / 2]:
            for floor, ceiling in outlines.layers(region, x, low, high):
                breaks = model.breaks[(model.breaks > floor) & (model.breaks < ceiling)]
                # The heights are close near the floor, and again among the antennas.
                rises = (ceiling - floor) * np.r_[0, np.geomspace(1e-7, 1, 300)]
                middle = np.linspace(floor, np.clip(world.limits.near[3], floor, ceiling), 600)
                z = np.unique(np.r_[floor + rises, middle, breaks])
                n = index_at(medium, np.array(x), z, frequency, search.curvature).real
                known = np.isfinite(n)
                yield region, z[known], (n * (1 + search.curvature * z))[known]


def thin_ducts(search: Search, span: tuple[float, float]) -> list[ThinDuct]:
    """Those of the scene between these ranges."""
    found, wavelength = [], C / search.frequencies[0]
    for region, z, m in _columns(search, span):
        falling = np.diff(m) < -1e-15
        for top in np.flatnonzero(falling & ~np.r_[falling[1:], False]) + 1:
            inside = slice(np.flatnonzero(m[:top] <= m[top]).max(initial=0), top + 1)
            excess, heights = np.maximum(m[inside] - m[top], 0), z[inside]
            # The count of half waves across it, by the WKB method.
            modes = 2 / wavelength * np.trapezoid(np.sqrt(excess * (m[inside] + m[top])), heights)
            if modes < FEWEST_MODES:
                mean = np.trapezoid(excess, heights) / (z[top] - heights[0])
                found.append(ThinDuct(region, heights[0], z[top], m[top], mean, modes))
    return found


def holds(duct: ThinDuct, points: Rays, wavelength: float) -> bool:
    """Whether one of the rays with these points turns in the duct, or skims it until a wave would have filled it."""
    joined = (np.diff(points.ray) == 0) & (np.diff(stored(points, "branch")) == 0) & (np.diff(points.length) > 0)
    joined &= stored(points, "region")[1:] == duct.region
    low, high = np.minimum(points.z[:-1], points.z[1:]), np.maximum(points.z[:-1], points.z[1:])
    within = joined & (low <= duct.top) & (high >= duct.bottom)
    outside = np.maximum(high - duct.top, 0) + np.maximum(duct.bottom - low, 0)
    run = np.bincount(points.ray[1:], within * np.diff(points.length) * (1 - outside / np.maximum(high - low, 1e-99)))
    rising = np.sin(np.radians(points.angle)) >= 0
    turns = np.bincount(points.ray[1:], within & rising[:-1] & ~rising[1:]) > 0
    skims = run > (duct.top - duct.bottom) ** 2 / wavelength
    return bool(((turns | skims) & (2 * np.pi / wavelength * duct.excess * run > FELT)).any())


def trial_rays(search: Search, ducts: list[ThinDuct], span: tuple[float, float]) -> Rays:
    """Points, between these ranges, along those rays of the fan that ducts are likeliest to hold."""
    (x, z), (first, last) = search.fan.origin, sorted(search.fan.angles)
    media, frequency, elevations = media_of(search.tracer.world.scene), search.frequencies[:1], [0.0]
    for duct in sorted(ducts, key=lambda duct: abs(duct.top - z))[:3]:
        n = index_at(media[duct.region], np.array([x]), np.array([z]), frequency, search.curvature).real[0]
        # Bouguer's law gives the ray that is level at the duct's top.
        edge = np.degrees(np.arccos(np.fmin(duct.least / (n * (1 + search.curvature * z) or 1), 1)))
        slopes = np.degrees(C / frequency[0] / (duct.top - duct.bottom)) * np.array([0.1, 0.4, 0.8])
        elevations += [0.7 * edge, -0.7 * edge, *(np.hypot(edge, slopes) * (1 if z < duct.bottom else -1))]
    headings = np.r_[elevations, 180 - np.array(elevations)]
    angles = first + (headings - first) % 360
    angles = np.unique(np.r_[angles[angles <= last], np.linspace(first, last, 5)])
    with muted():
        store = Store.of(search.tracer.run([search.source(angles, frequency[0])], points=True, near_only=True))
    points = Rays(store, store.where(lambda rows: rows["kind"] != Row.ARRIVAL))
    return points[(points.x >= span[0]) & (points.x <= span[1])]


def question_ducts(ducts: list[ThinDuct], ways: list[Rays], wavelength: float) -> None:
    """Warn of the deepest of these ducts that holds a ray."""
    for duct in sorted(ducts, key=lambda duct: -duct.modes):
        if any(len(points) > 1 and holds(duct, points, wavelength) for points in ways):
            warn(
                f"Rays turn in or skim the duct from z = {duct.bottom:.4g} to {duct.top:.4g} m, which holds only "
                f"{duct.modes:.2g} modes at this frequency. Rays need about {FEWEST_MODES:g}, so the loss may be wrong "
                'by tens of dB. Use method="wave", or a frequency above '
                f"{C / wavelength * FEWEST_MODES / duct.modes / 1e9:.3g} GHz."
            )
            return
