"""The index model of air that absorbs, or that changes along the path."""

import functools
import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._constants import EARTH_RADIUS
from .._kernel import Table, inline_kernel, kernel
from ..errors import warn
from .along import neighbours, uniform_cells
from .base import LOSS_AT, IndexModel, Sample, loss_row
from .profile import cubic, layer_index, moved

# The parameters are this header, the ranges, and a row of `profile_index` for each profile and layer. Each frequency's
# loss is a quadratic for each of those rows.
LAYERS, PROFILES, HEADER = LOSS_AT + 1, LOSS_AT + 2, LOSS_AT + 3

# No layer is thicker than these, so a quadratic follows its loss to 0.1%.
LOSS_LEVELS = np.r_[0:20e3:1e3, 20e3:40e3:2e3, 40e3:101e3:5e3]
WEAKEST = 0.5  # M units: a weaker trapping layer is noise, and is not followed from one profile to the next
HEADROOM = 1e3  # metres over a duct, in which the stretch dies away
PARTS = 10  # of a duct's thickness, by one of which it moves from one inserted profile to the next
MOST_CELLS = 400_000

Extinction = Callable[[np.ndarray, np.ndarray], np.ndarray]  # k for (frequencies, heights), a row for each frequency


class Layered(NamedTuple):
    """One profile: its rows of `profile_index`, and its loss if it has one."""

    breaks: np.ndarray
    rows: np.ndarray
    extinction: Extinction | None = None

    def on(self, breaks: np.ndarray) -> np.ndarray:
        """The same index, in finer layers."""
        rows, origins = (
            self.rows[np.searchsorted(self.breaks, np.r_[-np.inf, breaks], "right")],
            np.r_[breaks[0], breaks],
        )
        tail = rows[:, 5] * np.exp(np.minimum((rows[:, 0] - origins) * rows[:, 6], 0))
        return np.c_[origins, moved(rows[:, :5], origins), tail, rows[:, 6]]

    def at(self, z: np.ndarray) -> np.ndarray:
        layer = np.searchsorted(self.breaks, z, "right")
        floor, tail, rate = self.rows[layer][:, [0, 5, 6]].T
        return cubic(self.rows.ravel(), 7 * layer, z)[0] + tail * np.exp(np.minimum((floor - z) * rate, 0))  # type: ignore[arg-type]


@inline_kernel
def quadratic(p: Table[float], at: int, rise: float) -> float:
    return p[at] + rise * (p[at + 1] + rise * p[at + 2])


@kernel
def air_index(p: Table[float], cell: int, x: float, z: float, frequency: float) -> Sample:
    layers, profiles = int(p[LAYERS]), int(p[PROFILES])
    left, right, share, share_slope = neighbours(p, HEADER, profiles, layers, cell, x)
    first = HEADER + profiles
    n, slope = layer_index(p, first + 7 * left, z)
    along = k = 0.0
    if left != right:
        other, other_slope = layer_index(p, first + 7 * right, z)
        n, slope, along = n + share * (other - n), slope + share * (other_slope - slope), share_slope * (other - n)
    if p[LOSS_AT]:
        at, rise = loss_row(p, frequency, 3 * layers * profiles), z - p[first + 7 * left]
        if not at:
            return Sample(math.nan, math.nan, math.nan, math.nan, math.nan)
        k = quadratic(p, at + 3 * left, rise)
        k = max(k + share * (quadratic(p, at + 3 * right, rise) - k), 0.0)
    return Sample(n * n, 2.0 * n * along, 2.0 * n * slope, -2.0 * n * k, n * n)


def _trapping_layer(air: Layered) -> tuple[float, float] | None:
    """The bottom and the top of the strongest, if it is off the ground."""
    z = np.union1d(air.breaks[air.breaks > 0], 0)
    m = 1e6 * (air.at(z) - 1 + z / EARTH_RADIUS)
    bottoms, tops = np.flatnonzero(np.diff(np.diff(m) < 0, prepend=False, append=False)).reshape(-1, 2).T
    if not len(tops) or (falls := m[bottoms] - m[tops]).max() < WEAKEST or not bottoms[at := falls.argmax()]:
        return None
    return z[bottoms[at]], z[tops[at]]


class _Bridge(NamedTuple):
    """Two neighbours' heights that belong together: the ground, a duct's bottom and top, and the air well above."""

    left: np.ndarray
    right: np.ndarray

    @property
    def steps(self) -> int:
        thinnest = min(self.left[2] - self.left[1], self.right[2] - self.right[1])
        return math.ceil(PARTS * abs(self.right - self.left).max() / thinnest)

    def levels(self) -> np.ndarray:
        """Heights that resolve the duct wherever it goes, and the air above it."""
        ends = np.array([self.left[1:3], self.right[1:3]])
        count = min(math.ceil(PARTS * np.ptp(ends) / np.ptp(ends, axis=1).min()), 1000)
        return np.r_[np.linspace(ends.min(), ends.max(), count + 1), 0:20e3:250, 20e3:61e3:1e3]

    def sources(self, z: np.ndarray, share: float) -> tuple[np.ndarray, np.ndarray]:
        """Where the air at these heights, so far along, comes from in each neighbour."""
        here = self.left + share * (self.right - self.left)
        return z + np.interp(z, here, self.left - here), z + np.interp(z, here, self.right - here)


def _bridge(left: Layered, right: Layered) -> _Bridge | None:
    one, other = _trapping_layer(left), _trapping_layer(right)
    if not (one and other) or one == other:
        return None
    ceiling = max(one[1], other[1]) + HEADROOM
    return _Bridge(np.array([0, *one, ceiling]), np.array([0, *other, ceiling]))


class _Station(NamedTuple):
    """A profile of the model: a given one, or one inserted a `share` of the way along a bridge from it to the next."""

    range: float
    given: int
    bridge: _Bridge | None = None
    share: float = 0.0

    def mixed(self, z: np.ndarray, values: Callable[[int, np.ndarray], np.ndarray]) -> np.ndarray:
        assert self.bridge
        left, right = (values(self.given + side, at) for side, at in enumerate(self.bridge.sources(z, self.share)))
        return left + self.share * (right - left)

    def rows(self, airs: Sequence[Layered], breaks: np.ndarray) -> np.ndarray:
        if not self.bridge:
            return airs[self.given].on(breaks)
        n, rows = self.mixed(breaks, lambda given, z: airs[given].at(z)), np.zeros((len(breaks) + 1, 7))
        rows[:, 0], rows[:, 1], rows[1:-1, 2] = np.r_[breaks[0], breaks], np.r_[n[0], n], np.diff(n) / np.diff(breaks)
        rows[-1, [1, 5, 6]] = 1, n[-1] - 1, airs[self.given].rows[-1, 6]
        return rows


def _stations(ranges: np.ndarray, bridges: list[_Bridge | None], layers: int) -> list[_Station]:
    """Mixed at fixed heights, a duct that rises would be two weak ones. So profiles are inserted that carry it."""
    wanted = sum(bridge.steps for bridge in bridges if bridge)
    allowed = min(max(MOST_CELLS / layers, 8 * len(bridges)) / max(wanted, 1), 1)
    if allowed < 0.4:
        warn(
            "Atmosphere.along: a thin duct moves so far, through so many levels, that it is blurred between the "
            "profiles. Give profiles that are closer together, or that have fewer levels."
        )
    found = []
    for given, bridge in enumerate(bridges):
        found.append(_Station(ranges[given], given))
        for share in np.linspace(0, 1, math.ceil(allowed * bridge.steps) + 1)[1:-1] if bridge else ():
            found.append(_Station(ranges[given] + share * (ranges[given + 1] - ranges[given]), given, bridge, share))
    return [*found, _Station(ranges[-1], len(bridges))]


def _loss(airs: Sequence[Layered], stations: list[_Station], breaks: np.ndarray, frequencies: np.ndarray) -> np.ndarray:
    """Quadratics through each layer's ends and middle. Below the first break k holds, and above the last it is 0."""
    z, thick = np.interp(np.arange(2 * len(breaks) - 1) / 2, np.arange(len(breaks)), breaks), np.diff(breaks)
    given = [air.extinction(frequencies, z) if air.extinction else np.zeros((len(frequencies), len(z))) for air in airs]
    table = np.zeros((len(frequencies), len(stations), len(breaks) + 1, 3))
    for number, station in enumerate(stations):
        k = given[station.given]
        if station.bridge:
            k = station.mixed(z, lambda air, at: np.array([np.interp(at, z, row) for row in given[air]]))
        low, middle, high = k[:, :-1:2], k[:, 1::2], k[:, 2::2]
        bow = 2 * (low - 2 * middle + high)
        table[:, number, 1:-1] = np.stack([low, (high - low - bow) / thick, bow / thick**2], axis=-1)
        table[:, number, 0, 0] = k[:, 0]
    return table.reshape(len(frequencies), -1)


def air_model(airs: Sequence[Layered], ranges: np.ndarray | None = None) -> IndexModel:
    """Of profiles at these ranges, or of one with none."""
    bridges, absorbs = list(map(_bridge, airs, airs[1:])), any(air.extinction for air in airs)
    breaks = np.unique(np.concatenate([air.breaks for air in airs]))
    extra = np.unique(np.concatenate([LOSS_LEVELS[: absorbs * 99], *(bridge.levels() for bridge in bridges if bridge)]))
    gap = abs(extra[:, None] - breaks[np.clip(np.searchsorted(breaks, extra)[:, None] - (1, 0), 0, len(breaks) - 1)])
    breaks = np.union1d(breaks, extra[(gap.min(axis=1) > 1e-3) & (np.diff(extra, prepend=-np.inf) > 1e-3)])
    stations = _stations(np.zeros(1) if ranges is None else ranges, bridges, len(breaks))
    rows, x = np.array([station.rows(airs, breaks) for station in stations]), [station.range for station in stations]
    level: Any = ~rows[..., 2:6].any(axis=-1) & (not absorbs)
    return IndexModel(
        air_index,
        np.r_[0, len(breaks) + 1, len(stations), x, rows.ravel()],
        breaks,
        level[0] if ranges is None else uniform_cells(level, rows[..., 1]),
        range_breaks=np.array([] if ranges is None else x),
        tabulated=ranges is None and ~level[0] & (rows[0, :, 5] == 0),
        loss=functools.partial(_loss, airs, stations, breaks) if absorbs else None,
    )
