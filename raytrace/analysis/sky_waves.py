"""Questions about the ionosphere, answered by tracing."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from .._constants import EARTH_RADIUS, C
from .._inputs import broadcast_shape, positive, shown, spellchecked, whole, within
from .._kernel import Numbers
from ..engine import STEPS_AN_EVENT, Options, Rays, Store, Tracer, with_columns
from ..errors import SceneError, muted, warn
from ..geometry.shapes import Slab
from ..media.base import MediumLike, heights_of, ranges_of
from ..media.ionosphere import VLF, Ionosphere
from ..media.layers import THROUGH
from ..media.uniform import ABSORBER, PEC
from ..scene.objects import Region
from ..scene.scene import Scene
from ..scene.sources import Fan, Polarization, Ray
from .aiming import Search, public
from .tubes import tubes

LOWEST = 0.01  # degrees. A ray nearer the horizontal comes back so nearly tangent that it may miss the ground.
BACKWARD = 135.0  # degrees. Under a tilted layer, a ray that leaves backward may come down ahead.


def allowing_for_levels(tracer: Tracer, top: float, flights: int = 1) -> Tracer:
    """The tracer, with events to spare for the steps that take a ray up and down through every level of a table."""
    levels = sum(int((model.breaks < top).sum()) for model in tracer.world.models.values())
    return tracer.with_options(
        max_events=tracer.options.max_events + flights * (int(2.2 * levels + 200) // STEPS_AN_EVENT)
    )


def sky_tracer(
    ionosphere: Any, earth_radius: float | None, hops: int = 1, ground: Any = ABSORBER, reach: float = 0
) -> Tracer:
    """An ionosphere over the ground, in which a ray can make so many hops, and ends soon after."""
    if not isinstance(ionosphere, Ionosphere):
        raise SceneError(
            f"{shown.repr(ionosphere)} is not an Ionosphere. Give Ionosphere([layer, …]) or Ionosphere.from_file(path)."
        )
    top = 1.05 * max(*heights_of(ionosphere) or (), 1.0)
    scene = Scene([Region(Slab(top=0), ground, name="ground")], ambient=ionosphere, earth_radius=earth_radius)
    far = max(math.pi * earth_radius if earth_radius else 300 * top, 1.1 * reach)
    # A tilted layer may send a ray back past the start, or turn it several times before it lands.
    behind, flights = (far, hops + 3) if ranges_of(ionosphere) else (top / 100, hops)
    bounds = -behind, -min(top, earth_radius or top) / 100, far, top
    return allowing_for_levels(Tracer(scene, bounds, Options(min_power=0, max_events=2 * flights)), top, flights)


def _is_tilted(tracer: Tracer) -> bool:
    return ranges_of(tracer.world.scene.ambient) is not None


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


def _question_distance(distance: ArrayLike, what: str, hops: int = 1) -> None:
    """A hop is at most some 4,000 km long, and nobody uses a sky wave over as many metres."""
    farthest = np.max(distance, initial=0)
    if 0 < farthest < (5e3 if hops == 1 else 1e4):
        warn(f"{what}: distance is {farthest:g} m, which looks like kilometres. Write {farthest:g} * km.")


def _searching(frequency: float) -> contextlib.AbstractContextManager[object]:
    """A search may try a frequency so low or so high that it would be questioned if the user had given it."""
    return contextlib.nullcontext() if VLF <= frequency <= THROUGH else muted()


def _skip(tracer: Tracer, frequency: float) -> float:
    def signed(elevations: np.ndarray) -> np.ndarray:
        found = landings(tracer, Ray((0, 0), elevations.ravel(), frequency=frequency), elevations.size)("x")
        return found.reshape(elevations.shape)

    def ahead(found: np.ndarray) -> np.ndarray:
        return np.where(found >= 0, found, np.inf)

    if abs(signed(np.array([90.0]))[0]) < 1e-3:
        return 0.0
    grid = np.r_[LOWEST, 0.1, 0.3, 0.6, np.arange(1.0, 90), 89.5, 89.9, 89.99, 90]
    grid = np.r_[grid, 91:BACKWARD] if _is_tilted(tracer) else grid
    found = ahead(landed := signed(grid))
    if np.isinf(found).all():
        return math.nan
    # Each layer has its own least range, and every one that could be the shortest is narrowed down.
    beside = np.r_[np.inf, found, np.inf]
    may_be_least = (found < 1.5 * found.min()) | np.r_[landed[1:] < 0, False]  # those next may land ever nearer
    dips = np.flatnonzero((found <= beside[:-2]) & (found < beside[2:]) & may_be_least)
    low, high, rows = (
        grid[np.maximum(dips - 1, 0)],
        grid[np.minimum(dips + 1, len(grid) - 1)],
        np.arange(len(dips)),
    )
    for _ in range(8):
        elevations = np.linspace(low, high, 9, axis=1)
        found = ahead(signed(elevations))
        best = found.argmin(axis=1)
        low, high = elevations[rows, np.maximum(best - 1, 0)], elevations[rows, np.minimum(best + 1, 8)]
    least = float(found.min())
    return 0.0 if _is_tilted(tracer) and least < 10 else least


@spellchecked
def skip_distance(
    ionosphere: Ionosphere, frequency: ArrayLike, *, earth_radius: float | None = EARTH_RADIUS
) -> Numbers:
    """The shortest ground range of one hop.

    Parameters
    ----------
    ionosphere
        An `Ionosphere`.
    frequency
        In hertz: one, or an array.
    earth_radius
        In metres; None is a flat Earth.

    Returns
    -------
    Metres: 0 below the critical frequency, and NaN if no ray returns.

    Examples
    --------
    >>> sharp = rt.Ionosphere([rt.LinearLayer(5 * MHz, 100 * km, 100.001 * km)])
    >>> print(round(rt.radio.skip_distance(sharp, 10 * MHz, earth_radius=None) / km))  # 2h tan 60°
    346
    """
    tracer = sky_tracer(ionosphere, earth_radius)
    return each(
        lambda f: _skip(tracer, f), "skip_distance", within(frequency, "skip_distance: frequency", 0, above=True)
    )


def _muf(tracer: Tracer, distance: float) -> float:
    found, highest = _skipping_to(tracer, distance)
    if not (_is_tilted(tracer) and distance and np.isfinite(highest)):
        return found

    def reaches(frequency: float) -> bool:
        with _searching(frequency):
            return bool((_link(tracer, frequency, distance)[1].reflections == 0).any())

    # Where the layers change along the path, a ray may land short of a place and none at it.
    if np.isfinite(found) and reaches(0.999 * found):
        return found
    low = next((f for f in highest * 0.97 ** np.arange(1, 100) if reaches(f)), math.nan)
    high = low / 0.97
    while high > low * (1 + 1e-4):
        low, high = (middle, high) if reaches(middle := (low + high) / 2) else (low, middle)
    return low


def _skipping_to(tracer: Tracer, distance: float) -> tuple[float, float]:
    """The frequency whose skip distance this is, and the highest whose skip distance is no longer."""
    skips: dict[float, float] = {}

    def excess(frequency: float) -> float:
        if frequency not in skips:
            with _searching(frequency):
                skips[frequency] = _skip(tracer, frequency)
        return min(skips[frequency] - distance, 1e6) - 1e-3 if np.isfinite(skips[frequency]) else 2e6

    low = high = 1e7
    while excess(low) > 0:
        low, high = low / 2, low
        if low < 1:
            return math.nan, math.nan
    while excess(high) <= 0:
        low, high = high, 2 * high
    found = scipy.optimize.brentq(excess, low, high, rtol=1e-8)
    # If the rays stop returning before the skip distance has grown this far, no single hop is so long.
    above = min(frequency for frequency in skips if excess(frequency) > 0)
    is_short = np.isnan(skips[above]) and np.nanmax(list(skips.values())) < 0.999 * distance
    return math.nan if is_short else found, found


@spellchecked
def muf(ionosphere: Ionosphere, distance: ArrayLike, *, earth_radius: float | None = EARTH_RADIUS) -> Numbers:
    """The maximum usable frequency: the highest that reaches a ground range in one hop.

    Parameters
    ----------
    ionosphere
        An `Ionosphere`.
    distance
        Along the ground, in metres: one, or an array.
    earth_radius
        In metres; None is a flat Earth.

    Returns
    -------
    Hertz, or NaN if no single hop is so long.

    Examples
    --------
    >>> sharp = rt.Ionosphere([rt.LinearLayer(5 * MHz, 100 * km, 100.001 * km)])
    >>> print(round(rt.radio.muf(sharp, 200 * km, earth_radius=None) / MHz, 2))  # f_c sec 45°
    7.07
    """
    ranges = within(distance, "muf: distance", 0)
    _question_distance(ranges, "muf")
    tracer = sky_tracer(ionosphere, earth_radius, reach=ranges.max(initial=0))
    return each(lambda d: _muf(tracer, d), "muf", ranges)


@spellchecked
def ionogram(ionosphere: Ionosphere, frequencies: ArrayLike, *, earth_radius: float | None = EARTH_RADIUS) -> Numbers:
    """The virtual height of a vertical echo: half of its delay, times the speed of light.

    Parameters
    ----------
    ionosphere
        An `Ionosphere`.
    frequencies
        In hertz: one, or an array.
    earth_radius
        In metres; None is a flat Earth.

    Returns
    -------
    Metres, or NaN where the wave gets through.

    Examples
    --------
    >>> sky = rt.Ionosphere([rt.LinearLayer(10 * MHz, 100 * km, 300 * km)])
    >>> print((rt.radio.ionogram(sky, [5 * MHz, 11 * MHz]) / km).round())  # it turns 50 km in, which counts twice
    [200.  nan]
    """
    hertz = within(frequencies, "ionogram: frequencies", 0, above=True)
    if not hertz.size:
        return hertz
    delay = landings(sky_tracer(ionosphere, earth_radius), Ray((0, 0), 90, frequency=hertz.ravel()), hertz.size)(
        "delay"
    )
    return (C * delay / 2).reshape(hertz.shape)[()]


def _link(tracer: Tracer, frequency: float, distance: float, polarization: Any = "unpolarized") -> tuple[Search, Rays]:
    steepest = BACKWARD if _is_tilted(tracer) else 90
    search = Search(
        tracer,
        Fan((0, 0), (LOWEST, steepest), int(steepest), frequency=frequency, polarization=polarization),
        (distance, 0.0),
        quiet=True,
    )
    rays = search.solve()
    return search, with_columns(rays, absorption=-10 * np.log10(rays.power) + 0.0)


@spellchecked
def link(
    ionosphere: Ionosphere,
    frequency: float,
    distance: float,
    *,
    hops: int = 3,
    ground: MediumLike = PEC,
    polarization: Polarization = "unpolarized",
    earth_radius: float | None = EARTH_RADIUS,
) -> Rays:
    """The sky waves between two stations on the ground.

    Parameters
    ----------
    ionosphere
        An `Ionosphere`.
    frequency
        In hertz.
    distance
        Along the ground, in metres.
    hops
        The most that a wave may make.
    ground
        The medium that reflects it between hops, such as `Water(salinity=35)`.
    polarization
        As a source takes it, such as "H" or "V".
    earth_radius
        In metres; None is a flat Earth.

    Returns
    -------
    `Rays` in order of arrival, and empty if there are none. Beside the usual columns, `hops` counts them, `high` marks
    a high ray (one that lands farther as it is raised), `virtual_height` is that of a mirror that would give the same
    hop, in metres, and `absorption` is the dB lost to collisions and to the ground.

    Examples
    --------
    >>> sharp = rt.Ionosphere([rt.LinearLayer(5 * MHz, 100 * km, 100.001 * km)])
    >>> rays = rt.radio.link(sharp, 4 * MHz, 200 * km, hops=2, earth_radius=None)
    >>> print(rays.hops, rays.launch_angle.round(1))  # arctan 1 and arctan 2
    [1 2] [45.  63.4]
    """
    distance = positive(distance, "link: distance")
    hops = whole(hops, "link: hops")
    _question_distance(distance, "link", hops)
    tracer = sky_tracer(ionosphere, earth_radius, hops, ground, distance)
    search, rays = _link(tracer, positive(frequency, "link: frequency"), distance, polarization)
    rays = rays[rays.reflections < hops]
    rays = rays[np.argsort(rays.delay)]
    count, elevation = rays.reflections + 1, np.radians(rays.launch_angle - rays.angle) / 2  # the mean of both ends'
    half = distance / count / 2
    height = half * np.tan(elevation)
    if earth_radius:
        height = earth_radius * (np.cos(elevation) / np.cos(elevation + half / earth_radius) - 1)
    return with_columns(public(rays), hops=count, high=tubes(search, rays).width > 0, virtual_height=height)


def _absorption(tracer: Tracer, frequency: float, distance: float) -> float:
    return min(_link(tracer, frequency, distance)[1].absorption, default=math.nan)


@spellchecked
def absorption(
    ionosphere: Ionosphere, frequency: ArrayLike, distance: ArrayLike, *, earth_radius: float | None = EARTH_RADIUS
) -> Numbers:
    """The loss to collisions of the strongest one-hop ray between two stations.

    Parameters
    ----------
    ionosphere
        An `Ionosphere`, with a `collision_frequency`.
    frequency
        In hertz.
    distance
        Along the ground, in metres. It broadcasts with `frequency`.
    earth_radius
        In metres; None is a flat Earth.

    Returns
    -------
    Decibels, or NaN if no ray joins them.

    Examples
    --------
    >>> sky = rt.Ionosphere([rt.LinearLayer(10 * MHz, 100 * km, 300 * km)], collision_frequency=1e4)
    >>> loss = rt.radio.absorption(sky, 5 * MHz, 300 * km, earth_radius=None)
    >>> print(round(loss, 1))  # 8.686 (4/3) ν L cos³ 45°/c, where f_p reaches f at L = 50 km above the base
    6.8
    """
    hertz, ranges = (
        within(frequency, "absorption: frequency", 0, above=True),
        within(distance, "absorption: distance", 0),
    )
    _question_distance(ranges, "absorption")
    tracer = sky_tracer(ionosphere, earth_radius, reach=ranges.max(initial=0))
    return each(lambda f, d: _absorption(tracer, f, d), "absorption", hertz, ranges)


@spellchecked
def luf(
    ionosphere: Ionosphere, distance: ArrayLike, loss: ArrayLike, *, earth_radius: float | None = EARTH_RADIUS
) -> Numbers:
    """The lowest usable frequency: the bottom of the highest band whose `absorption` is within a limit.

    Parameters
    ----------
    ionosphere
        An `Ionosphere`, with a `collision_frequency`.
    distance
        Along the ground, in metres.
    loss
        The most that may be absorbed, in dB. It broadcasts with `distance`.
    earth_radius
        In metres; None is a flat Earth.

    Returns
    -------
    Hertz, or NaN if there is no such band or it has no bottom.

    Examples
    --------
    >>> layers = [rt.ParabolicLayer(0.3 * MHz, 80 * km, 10 * km), rt.LinearLayer(5 * MHz, 100 * km, 100.001 * km)]
    >>> sky = rt.Ionosphere(layers, collision_frequency=1e6)  # the lower layer takes about 49 dB (MHz/f)² at 45°
    >>> print(round(rt.radio.luf(sky, 200 * km, 2, earth_radius=None) / MHz, 1))
    5.0
    """
    ranges, allowed = within(distance, "luf: distance", 0), within(loss, "luf: loss (dB)", 0, above=True)
    _question_distance(ranges, "luf")
    tracer = sky_tracer(ionosphere, earth_radius, reach=ranges.max(initial=0))
    if not ionosphere.collision_frequency:
        raise SceneError(
            "This ionosphere absorbs nothing, so it has no lowest frequency. Give it a collision_frequency."
        )

    def lowest(distance: float, loss: float) -> float:
        def excess(frequency: float) -> float:
            with _searching(frequency):
                return float(np.nan_to_num(_absorption(tracer, frequency, distance), nan=1e3)) - loss

        usable, top = None, _muf(tracer, distance)
        for frequency in 0.999 * top * 0.85 ** np.arange(40 if np.isfinite(top) else 0):
            if excess(frequency) <= 0:
                usable = frequency
            elif usable:
                return scipy.optimize.brentq(excess, frequency, usable, rtol=1e-6)
        return math.nan

    return each(lowest, "luf", ranges, allowed)
