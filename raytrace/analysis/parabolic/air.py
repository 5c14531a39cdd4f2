"""The air of a problem, as its modified index less 1, which holds the Earth's curve and the air's loss."""

import functools

import numpy as np

from ...media.base import GradedMedium, index_at, index_model, surveyed
from .problem import Problem, refuse

STRONGEST = 0.02  # change of index, beyond which refraction can no longer be split from diffraction
MOST_COLUMNS = 400  # of a formula that changes along the path


class Air:
    """It is sampled in columns, when they are first needed, and is linear between them."""

    def __init__(self, problem: Problem, last: float, low: float, high: float) -> None:
        self.problem, first = problem, problem.fan.origin[0]
        self.ranges, self.finest, levels = np.array([first]), np.inf, [np.linspace(low, high, 600)]
        if isinstance(problem.air, GradedMedium):
            extent = first, low, last, high
            model = index_model(surveyed(problem.air, extent), extent, problem.curvature)
            (along, up), breaks = model.longest_step, model.breaks[(model.breaks > low) & (model.breaks < high)]
            floor = problem.ground.at(first) if problem.ground else low
            levels += [breaks, np.minimum(floor + (high - low) * np.geomspace(1e-7, 1, 250), high)]
            levels += [np.linspace(low, high, min(int(20 * (high - low) / up), 20_000))]
            if np.isfinite(along):
                self.ranges = np.linspace(first, last, int(np.clip(20 * (last - first) / along, 40, MOST_COLUMNS)))
            elif len(model.range_breaks):
                self.ranges = np.unique(np.clip(np.r_[first, model.range_breaks], first, last))
            self.finest = np.diff(self.ranges).mean() if len(self.ranges) > 1 else np.inf
        self.heights = np.unique(np.concatenate(levels))
        self._sums = functools.lru_cache(4)(self._summed)

    def column(self, number: int) -> np.ndarray:
        """Its values at `heights`."""
        problem, x, z = self.problem, self.ranges[number : number + 1], self.heights
        n = index_at(problem.air, x, z, np.array([problem.frequency]), problem.curvature) / problem.index + 0 * z
        if not (abs(n - 1) < STRONGEST).all():
            at = z[~(abs(n - 1) < STRONGEST)][0]
            refuse(
                f"an index that is undefined, or over {STRONGEST:.0%} from the antenna's, as at ({x[0]:g}, {at:g})",
                "It is for air, which it needs well above the antennas.",
            )
        return n - 1 + problem.curvature * z

    def _summed(self, number: int) -> tuple[np.ndarray, np.ndarray]:
        m = self.column(number)
        return m, np.r_[0, np.cumsum(np.diff(self.heights) * (m[1:] + m[:-1]) / 2)]

    def _integral(self, number: int, z: np.ndarray) -> np.ndarray:
        m, sums = self._sums(number)
        row = np.clip(np.searchsorted(self.heights, z) - 1, 0, len(m) - 2)
        rise, slope = z - self.heights[row], (np.diff(m) / np.diff(self.heights))[row]
        return sums[row] + rise * (m[row] + rise * slope / 2)

    def means(self, x: float, edges: np.ndarray) -> np.ndarray:
        """Between each two of these heights, so that no layer falls between the grid's points."""
        left, share = divmod(float(np.interp(x, self.ranges, np.arange(len(self.ranges)))), 1)
        total = self._integral(int(left), edges)
        if share:
            total += share * (self._integral(int(left) + 1, edges) - total)
        return np.diff(total) / np.diff(edges)

    def survey(self) -> np.ndarray:
        """A row for each of a few columns, from the first to the last."""
        return np.array(
            [self.column(n) for n in np.unique(np.linspace(0, len(self.ranges) - 1, 9).round().astype(int))]
        )
