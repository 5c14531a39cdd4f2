"""Questions about the ionosphere, answered by tracing."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from .._constants import EARTH_RADIUS, C
from .._inputs import broadcast_shape, positive, shown, whole, within
from ..engine.options import Options
from ..engine.rays import Rays, Store
from ..engine.tracer import Tracer
from ..errors import SceneError
from ..geometry.shapes import Slab
from ..media.ionosphere import Ionosphere
from ..media.uniform import ABSORBER, PEC
from ..scene.objects import Region
from ..scene.scene import Scene
from ..scene.sources import Fan, Ray
from .aiming import Search, public
from .tubes import tubes

LOWEST = 0.01  # degrees. A ray nearer the horizontal comes back so nearly tangent that it may miss the ground.


def sky_tracer(
    ionosphere: Any, earth_radius: float | None, hops: int = 1, ground: Any = ABSORBER, reach: float = 0
) -> Tracer:
    """An ionosphere over the ground, in which a ray ends after so many hops."""
    if not isinstance(ionosphere, Ionosphere):
        raise SceneError(
            f"{shown.repr(ionosphere)} is not an Ionosphere. Give Ionosphere([layer, …]) or Ionosphere.from_file(path)."
        )
    top = 1.05 * max(ionosphere._heights()[1], 1.0)
    scene = Scene([Region(Slab(top=0), ground, name="ground")], ambient=ionosphere, earth_radius=earth_radius)
    far = max(math.pi * earth_radius if earth_radius else 300 * top, 1.1 * reach)
    return Tracer(
        scene,
        (-top / 100, -min(top, earth_radius or top) / 100, far, top),
        Options(min_power=0, max_events=2 * hops),
    )


def landings(tracer: Tracer, source: Ray, count: int) -> Callable[[str], np.ndarray]:
    """A column for each ray's first return to the ground, with NaN for those that never do."""
    store = Store.of(tracer.run([source]))
    hits = Rays(store, store.where(lambda rows: rows["name"] == 0))[::-1]

    def column(name: str) -> np.ndarray:
        values = np.full(count, np.nan)
        values[hits.ray] = hits[name]
        return values

    return column


def each(function: Callable[..., float], what: str, *arrays: np.ndarray) -> Any:
    """Broadcast a function of plain numbers."""
    shape = broadcast_shape(what, *arrays)
    return np.reshape([function(*map(float, case)) for case in np.broadcast(*arrays)], shape).astype(float)[()]


def _skip(tracer: Tracer, frequency: float) -> float:
    def ranges(elevations: np.ndarray) -> np.ndarray:
        found = landings(tracer, Ray((0, 0), elevations.ravel(), frequency=frequency), elevations.size)("x")
        return np.nan_to_num(found, nan=np.inf).reshape(elevations.shape)

    if np.isfinite(ranges(np.array([90.0]))[0]):
        return 0.0
    grid = np.r_[LOWEST, 0.1, 0.3, 0.6, np.arange(1.0, 90), 89.5, 89.9, 89.99, 90]
    found = ranges(grid)
    if np.isinf(found).all():
        return math.nan
    # Each layer has its own least range, and every one that could be the shortest is narrowed down.
    beside = np.r_[np.inf, found, np.inf]
    dips = np.flatnonzero((found <= beside[:-2]) & (found < beside[2:]) & (found < 1.5 * found.min()))
    low, high, rows = (
        grid[np.maximum(dips - 1, 0)],
        grid[np.minimum(dips + 1, len(grid) - 1)],
        np.arange(len(dips)),
    )
    for _ in range(8):
        elevations = np.linspace(low, high, 9, axis=1)
        found = ranges(elevations)
        best = found.argmin(axis=1)
        low, high = elevations[rows, np.maximum(best - 1, 0)], elevations[rows, np.minimum(best + 1, 8)]
    return float(found.min())


def skip_distance(ionosphere: Ionosphere, frequency: ArrayLike, *, earth_radius: float | None = EARTH_RADIUS) -> Any:
    """The shortest range of one hop: 0 below the critical frequency, and NaN if no ray returns."""
    tracer = sky_tracer(ionosphere, earth_radius)
    return each(
        lambda f: _skip(tracer, f), "skip_distance", within(frequency, "skip_distance: frequency", 0, above=True)
    )


def _muf(tracer: Tracer, distance: float) -> float:
    skips: dict[float, float] = {}

    def excess(frequency: float) -> float:
        if frequency not in skips:
            skips[frequency] = _skip(tracer, frequency)
        return min(skips[frequency] - distance, 1e6) - 1e-3 if np.isfinite(skips[frequency]) else 2e6

    low = high = 1e7
    while excess(low) > 0:
        low, high = low / 2, low
        if low < 1:
            return math.nan
    while excess(high) <= 0:
        low, high = high, 2 * high
    found = scipy.optimize.brentq(excess, low, high, rtol=1e-8)
    # If the rays stop returning before the skip distance has grown this far, no single hop is so long.
    above = min(frequency for frequency in skips if excess(frequency) > 0)
    return math.nan if np.isnan(skips[above]) and np.nanmax(list(skips.values())) < 0.999 * distance else found


def muf(ionosphere: Ionosphere, distance: ArrayLike, *, earth_radius: float | None = EARTH_RADIUS) -> Any:
    """The highest frequency that reaches this ground range in one hop, or NaN if none does."""
    ranges = within(distance, "muf: distance", 0)
    tracer = sky_tracer(ionosphere, earth_radius, reach=ranges.max(initial=0))
    return each(lambda d: _muf(tracer, d), "muf", ranges)


def ionogram(ionosphere: Ionosphere, frequencies: ArrayLike, *, earth_radius: float | None = EARTH_RADIUS) -> Any:
    """The virtual height of a vertical echo at each frequency, or NaN where the wave gets through."""
    hertz = within(frequencies, "ionogram: frequencies", 0, above=True)
    if not hertz.size:
        return hertz
    delay = landings(sky_tracer(ionosphere, earth_radius), Ray((0, 0), 90, frequency=hertz.ravel()), hertz.size)(
        "delay"
    )
    return (C * delay / 2).reshape(hertz.shape)[()]


def _link(tracer: Tracer, frequency: float, distance: float, polarization: Any = "unpolarized") -> tuple[Search, Rays]:
    search = Search(
        tracer,
        Fan((0, 0), (LOWEST, 90), 90, frequency=frequency, polarization=polarization),
        (distance, 0.0),
        quiet=True,
    )
    rays = search.solve()
    return search, rays._with(absorption=-10 * np.log10(rays.power) + 0.0)


def link(
    ionosphere: Ionosphere,
    frequency: float,
    distance: float,
    *,
    hops: int = 3,
    ground: Any = PEC,
    polarization: Any = "unpolarized",
    earth_radius: float | None = EARTH_RADIUS,
) -> Rays:
    """The sky waves between two stations on the ground, of up to so many hops, in order of arrival.

    Beside the usual columns, `hops` counts them, `high` marks a high ray (one that lands farther as it is raised),
    `virtual_height` is that of a mirror that would give the same hop, and `absorption` is the dB lost to
    collisions and to the ground.
    """
    distance = positive(distance, "link: distance")
    tracer = sky_tracer(ionosphere, earth_radius, whole(hops, "link: hops"), ground, distance)
    search, rays = _link(tracer, positive(frequency, "link: frequency"), distance, polarization)
    rays = rays[np.argsort(rays.delay)]
    count, elevation = rays.reflections + 1, np.radians(rays.launch_angle)
    half = distance / count / 2
    height = half * np.tan(elevation)
    if earth_radius:
        height = earth_radius * (np.cos(elevation) / np.cos(elevation + half / earth_radius) - 1)
    return public(rays)._with(hops=count, high=tubes(search, rays).width > 0, virtual_height=height)


def _absorption(tracer: Tracer, frequency: float, distance: float) -> float:
    return min(_link(tracer, frequency, distance)[1].absorption, default=math.nan)


def absorption(
    ionosphere: Ionosphere, frequency: ArrayLike, distance: ArrayLike, *, earth_radius: float | None = EARTH_RADIUS
) -> Any:
    """The dB lost to collisions by the strongest one-hop ray over this ground range, or NaN if there is none."""
    hertz, ranges = (
        within(frequency, "absorption: frequency", 0, above=True),
        within(distance, "absorption: distance", 0),
    )
    tracer = sky_tracer(ionosphere, earth_radius, reach=ranges.max(initial=0))
    return each(lambda f, d: _absorption(tracer, f, d), "absorption", hertz, ranges)


def luf(
    ionosphere: Ionosphere, distance: ArrayLike, loss: ArrayLike, *, earth_radius: float | None = EARTH_RADIUS
) -> Any:
    """The lowest usable frequency: the bottom of the highest band whose `absorption` is within `loss` dB, or NaN."""
    ranges, allowed = within(distance, "luf: distance", 0), within(loss, "luf: loss (dB)", 0, above=True)
    tracer = sky_tracer(ionosphere, earth_radius, reach=ranges.max(initial=0))
    if not ionosphere.collision_frequency:
        raise SceneError(
            "This ionosphere absorbs nothing, so it has no lowest frequency. Give it a collision_frequency."
        )

    def lowest(distance: float, loss: float) -> float:
        def excess(frequency: float) -> float:
            return float(np.nan_to_num(_absorption(tracer, frequency, distance), nan=1e3)) - loss

        usable, top = None, _muf(tracer, distance)
        for frequency in 0.999 * top * 0.85 ** np.arange(40 if np.isfinite(top) else 0):
            if excess(frequency) <= 0:
                usable = frequency
            elif usable:
                return scipy.optimize.brentq(excess, frequency, usable, rtol=1e-6)
        return math.nan

    return each(lowest, "luf", ranges, allowed)
