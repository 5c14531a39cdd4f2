"""Fitting any curve with a chain of tangent conic arcs.

Each arc has the curve's points and tangents at its ends, and passes through its middle. A stretch that no arc fits is
cut up, and tried again. One that never fits holds a corner or a jump, so the curve is cut there and fitted afresh.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .._runs import places_in_runs
from ..errors import SceneError
from .edges import Columns, Edges, conic_edges, height_at, implicit, joined, straight_edges
from .neighbours import GOLDEN

NORMAL_ERROR = 1e-7  # radians
PLACE_ERROR = 1e-9  # of the curve's size
MOST_ARCS = 300_000
FINEST, SHORTEST = 1e-12, 1e-8  # of its size: how well a corner is placed, and the least arc beside one
ROUNDING = 2.0**-48  # of a coordinate
BATCH = 2048  # stretches at a time, which bounds the memory

# Where each stretch is checked. These are Chebyshev's points, which no wave keeps step with.
_NODES = (1 - np.cos(np.linspace(0, np.pi, 9)))[:, None] / 2
_BASIS = np.polynomial.chebyshev.chebvander(2 * _NODES[:, 0] - 1, 8)
_DERIVATIVE = _BASIS[:, :-1] @ np.polynomial.chebyshev.chebder(np.linalg.inv(_BASIS))
# Where the whole curve is checked besides, so that a narrow bump between those is seen.
_WITNESSES = (np.arange(1024) + 0.25 + 0.5 * (np.arange(1024) * GOLDEN % 1)) / 1024

# For an array of t: the points x + jz, and their derivatives by t if those are known.
Sampler = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray | None]]
Tolerance = Callable[[np.ndarray], np.ndarray]  # for an array of t, the radians by which the normal may err


class _Arcs(NamedTuple):
    """Stretches from t = low to high, and the arc for each. A straight one has a weight of 0."""

    low: np.ndarray
    high: np.ndarray
    start: np.ndarray
    control: np.ndarray
    end: np.ndarray
    weight: np.ndarray

    def __call__(self, rows: Any) -> "_Arcs":
        return _Arcs(*(column[rows] for column in self))


def _together(parts: list[_Arcs]) -> _Arcs:
    arcs = _Arcs(*map(np.concatenate, zip(*parts)))
    return arcs(np.argsort(arcs.low))


def _pairs(points: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(points).view(float).reshape(-1, 2)


class _Fitter:
    def __init__(self, sample: Sampler, span: tuple[float, float], tolerance: Tolerance | None, what: str) -> None:
        self.way = 1.0 if span[0] < span[1] else -1.0  # a falling t is negated here
        span = self.way * span[0], self.way * span[1]
        self.given, self.span, self.tolerance, self.what = sample, span, tolerance, what
        self.step = 4 * np.spacing(max(map(abs, span)))  # the least that t is moved by
        self.times = span[0] + (span[1] - span[0]) * _WITNESSES
        self.witnesses = self.points_at(self.times)[0]
        self.size = float(np.hypot(np.ptp(self.witnesses.real), np.ptp(self.witnesses.imag)))
        self.noise = ROUNDING * float(abs(self.witnesses).max())
        if self.size <= 1e3 * self.noise:
            raise SceneError(f"{what} has no length, or too little for its distance from the origin. Make it longer.")
        self.ends = self.sample(np.array(span))[0]
        self.refuse_at(np.array(span), np.isinf(self.ends))

    def sample(self, t: np.ndarray) -> tuple[np.ndarray, np.ndarray | None]:
        points, slopes = self.given(self.way * t)
        return points, slopes if slopes is None or self.way > 0 else -slopes

    def refuse_at(self, t: np.ndarray, bad: np.ndarray) -> None:
        if bad.any():
            place = self.way * t[bad][0]
            raise SceneError(f"{self.what} is not finite at t = {place:.6g}. Correct it, or shorten its span.")

    def points_at(self, t: np.ndarray) -> tuple[np.ndarray, np.ndarray | None]:
        points, slopes = self.sample(t)
        if not (abs(points) < 1e30).all():  # it may be undefined at one point alone, as sin(t)/t is
            t = t + np.isnan(points) * np.where(2 * t < sum(self.span), self.step, -self.step)
            points, slopes = self.sample(t)
            self.refuse_at(t, ~(abs(points) < 1e30))
        return points, slopes

    def tried(self, low: np.ndarray, high: np.ndarray) -> tuple[_Arcs, np.ndarray, np.ndarray]:
        """Each stretch's arc, its worst error over the one allowed (NaN if it has no arc), and its size."""
        t = low + (high - low) * _NODES
        t[0], t[-1] = low + self.step, high - self.step  # so each side of a corner has its own tangent
        points, slopes = self.points_at(t)
        for row, own, exact, limit in zip((0, -1), (low, high), self.ends, self.span):
            points[row, (own == limit) & (abs(points[row] - exact) < 1e-6 * self.size)] = exact
        self.refuse_at(t, abs(points - self.witnesses[0]) > 1e4 * self.size)  # it has closed in on a pole
        offsets, noise = points - points[0], self.noise
        if slopes is None:
            slopes, noise = _DERIVATIVE @ offsets, 8 * noise
        length = abs(offsets[-1])
        half, back = length / 2, offsets[-1].conj() / length
        local, heading = offsets * back - half, slopes * back
        u, v, slope = local.real, local.imag, np.where(heading.real > 0, heading.imag / heading.real, np.nan)
        # The error between the checks may be larger than at them, so they are held to two thirds of what is allowed.
        angle = (self.tolerance(self.way * t) if self.tolerance else NORMAL_ERROR) / 1.5 + noise / length
        place = PLACE_ERROR * self.size / 1.5 + self.noise
        straight = (np.maximum(abs(slope) / angle, abs(v) / place)).max(axis=0) <= 1

        # The control point is where the end tangents meet. The middle's barycentric coordinates give the weight.
        first, last = slope[0], slope[-1]
        across = half * (first + last) / (last - first)
        rise = first * (across + half)
        share = v[4] / rise
        weight = share / np.sqrt((1 - share) ** 2 - ((u[4] - share * across) / half) ** 2)
        sound = (abs(across) < 0.9 * half) & (first * last >= -1) & (weight > 0.3) & (weight < 3)
        sound &= abs(rise) > 1e-13 * half + self.noise / 4
        control = np.where(sound, across + 1j * rise, 1j)
        end = _pairs(np.where(sound, half, 1.0) + 0j)
        shape = Columns(conic_edges(-end, _pairs(control), end, weight))
        height = height_at(shape, u)
        _, by_u, by_v = implicit(shape, u, height)
        turned = abs((by_u + slope * by_v) / (by_v - slope * by_u))
        error = np.where(sound, np.maximum(turned / angle, abs(v - height) / place).max(axis=0), np.nan)
        error[straight] = 0.0

        seen = np.maximum(np.searchsorted(low, self.times) - 1, 0)
        which = np.flatnonzero((error[seen] <= 1) & (low[seen] < self.times) & (self.times < high[seen]))
        seen = seen[which]
        there = (self.witnesses[which] - points[0, seen]) * back[seen] - half[seen]
        height = np.where(straight[seen], 0.0, height_at(shape[seen], there.real))
        error[seen[~((abs(there.imag - height) <= 2 * place) & (abs(there.real) <= half[seen] + place))]] = np.nan
        control = points[0] + (control + half) * back.conj()
        arcs = _Arcs(low, high, points[0], control, points[-1], np.where(straight, 0.0, weight))
        return arcs, error, abs(offsets).max(axis=0)

    def cover(self, low: np.ndarray, high: np.ndarray, least: float) -> tuple[_Arcs, _Arcs]:
        """The arcs over these stretches, and the bits below this share of the curve's size that none fits."""
        fitted, left, count = list[_Arcs](), list[_Arcs](), 0
        while len(low):
            if count + len(low) > MOST_ARCS:
                raise SceneError(
                    f"{self.what} needs more than {MOST_ARCS:,} arcs, which is the limit. Make it smoother or shorter, "
                    "or give it as a list of points."
                )
            spans = (slice(at, at + BATCH) for at in range(0, len(low), BATCH))
            found, errors, sizes = zip(*(self.tried(low[span], high[span]) for span in spans))
            arcs = found[0] if len(found) == 1 else _Arcs(*map(np.concatenate, zip(*found)))
            error, small = np.concatenate(errors), np.concatenate(sizes) <= least * self.size + 64 * self.noise
            good = (error <= 1) & ~small
            going = ~good & ~small & (high - low > 32 * self.step)
            fitted.append(arcs(good))
            left.append(arcs(~good & ~going))
            count += len(low) - int(going.sum())
            # The normal's error goes as the fourth power of an arc's length.
            parts = np.clip(np.ceil(1.1 * np.nan_to_num(error[going], nan=150.0) ** 0.25), 2, 8).astype(int)
            part = places_in_runs(parts)
            low, high, parts = (np.repeat(column, parts) for column in (low[going], high[going], parts))
            low, high = (
                low + (high - low) * (part / parts),
                np.where(part + 1 == parts, high, low + (high - low) * ((part + 1) / parts)),
            )
        return _together(fitted), _together(left)

    def chain(self, arcs: _Arcs) -> Edges:
        """The arcs in order, with a straight edge across each jump."""
        start, end = arcs.start.copy(), arcs.end.copy()
        near = 16 * FINEST * self.size + 256 * self.noise
        meets = abs(start[1:] - end[:-1]) <= near
        start[1:][meets] = end[:-1][meets]
        if abs(start[0] - end[-1]) <= near:
            end[-1] = start[0]
        bent, flat, jump = np.flatnonzero(arcs.weight), np.flatnonzero(arcs.weight == 0), np.flatnonzero(~meets)
        curved = conic_edges(_pairs(start[bent]), _pairs(arcs.control[bent]), _pairs(end[bent]), arcs.weight[bent])
        first, last = np.r_[start[flat], end[jump]], np.r_[end[flat], start[jump + 1]]
        order = np.r_[bent, np.r_[flat, jump + 0.5][first != last]]
        return joined([curved, straight_edges(_pairs(first), _pairs(last))])[np.argsort(order)]


def fit(sample: Sampler, knots: np.ndarray, what: str, tolerance: Tolerance | None = None) -> Edges:
    """The edges of a curve from the first of these values of t to the last. An arc ends at each."""
    with np.errstate(all="ignore"):
        fitter = _Fitter(sample, (knots[0], knots[-1]), tolerance, what)
        knots = fitter.way * knots
        arcs, left = fitter.cover(knots[:-1], knots[1:], FINEST)
        if len(left.low) and len(arcs.low):  # the search for those has left many tiny arcs beside them
            tiny = abs(arcs.end - arcs.start) < SHORTEST * fitter.size
            opens = np.r_[True, (arcs.low[1:] != arcs.high[:-1]) | np.isin(arcs.low[1:], knots)]
            run = np.cumsum(opens) - 1
            long = np.bincount(run, ~tiny) > 0  # a run of nothing but tiny arcs is rounding
            low, high = arcs.low[opens][long], arcs.high[np.r_[opens[1:], True]][long]
            arcs = fitter.cover(low, high, SHORTEST)[0] if long.any() else arcs(slice(0))
        if not len(arcs.low):
            raise SceneError(f"{what} is nowhere smooth. Give it as a list of points.")
        return fitter.chain(arcs)
