"""Marching the field from the antenna, over the ground and through the air."""

import functools
import math
from collections.abc import Callable, Iterator

import numpy as np

from ...scene.sources import gain_of
from .air import Air
from .grid import Grid, Leg
from .problem import Problem
from .transforms import Spectrum, transform_for

SPONGE = 200.0  # nepers across the grid's height, for its widest wave, where the absorption is strongest


class March:
    """`u` is on a grid that stands on the ground, and that tilts with it where the slope is gentle."""

    def __init__(self, problem: Problem, grid: Grid, alpha: complex | None, last: float) -> None:
        self.problem, self.grid, self.transform = problem, grid, transform_for(grid, alpha)
        self.x, self.floor, self.sine = problem.fan.origin[0], grid.floor, 0.0
        hills = problem.ground.at(problem.ground.corners(self.x, last)) if problem.ground else np.array([grid.floor])
        self.air = Air(problem, last, hills.min() - grid.spacing, hills.max() + grid.top + grid.spacing)
        self.z = grid.spacing * np.arange(grid.cells + 1)
        self.edges = np.clip(np.r_[self.z - grid.spacing / 2, grid.top], 0, None)
        self.fading = SPONGE * math.sin(grid.widest) / grid.top
        depth = np.maximum(self.z - (grid.top - grid.kept), 0 if problem.ground else grid.kept - self.z)
        self.sponge = self.fading * (np.maximum(depth, 0) / grid.kept) ** 4
        self.owed = 0.0  # metres whose refraction is still to be applied
        self._screen, self._spreading = (
            functools.lru_cache(3)(self._new_screen),
            functools.lru_cache(2)(self._new_spreading),
        )
        self.u = self.transform.backward(self.transform.launched(problem.fan.origin[1] - self.floor, self._weight))

    def _weight(self, p: np.ndarray) -> np.ndarray:
        """The antenna's spectrum, for which |u| is √(k/2πx) in free space. It is tapered past the widest angle."""
        k, widest = self.problem.k, self.problem.k * math.sin(self.grid.widest)
        angle = np.arcsin(np.clip(p / k, -0.99, 0.99))
        beyond = np.clip((abs(p) - widest) / min(widest / 2, 0.99 * k - widest), 0, 1)
        taper = 1 - beyond + np.sin(2 * np.pi * beyond) / (2 * np.pi)
        return taper * np.sqrt(gain_of(self.problem.fan, np.degrees(angle)) / np.cos(angle))

    def _new_screen(self, length: float, x: float, floor: float) -> np.ndarray:
        return np.exp(length * (-1j * self.problem.k * self.air.means(x, floor + self.edges) - self.sponge))

    def _refract(self, length: float) -> None:
        """Apply this much, and all that is owed."""
        self.u *= self._screen(float(f"{self.owed + length:.9g}"), min(self.x, self.air.ranges[-1]), self.floor)
        self.owed = 0.0

    def _new_spreading(self, run: float, slope: float) -> Spectrum:
        k, q, secant = self.problem.k, self.transform.q[: self.grid.cells + 1], math.hypot(1, slope)
        # √(k² − q²) − k, in a form that keeps its digits, by the root that does not grow.
        square = np.r_[q**2, self.transform.surface_square] * secant**2 + 0j
        lag = -square / (k + np.sqrt(k * k - square))
        factors = np.exp(run * secant * (-1j * lag.real - abs(lag.imag)))
        # A wave that the grid can hardly hold, or that would leap the sponge in one step, is damped by its angle.
        held = max(1.5 * k * math.sin(self.grid.widest) * self.grid.spacing / np.pi, 0.5)  # of the grid's limit
        excess = np.clip(
            np.maximum(4 * (abs(q) * self.grid.spacing / np.pi - held), 20 * abs(q) * secant / k - 19), 0, 1
        )
        waves = factors[:-1] * np.exp(-run * self.fading * excess**4)
        return Spectrum(np.r_[waves, waves[-2:0:-1]], factors[-1])

    def _diffract(self, run: float, slope: float) -> None:
        (waves, surface), factors = self.transform.forward(self.u), self._spreading(float(f"{run:.9g}"), slope)
        waves *= factors.waves
        self.u = self.transform.backward(Spectrum(waves, surface * factors.surface))
        self.x, self.floor = self.x + run, self.floor + run * slope

    def _climb(self) -> None:
        """Set the grid on the next stair, which cuts off the field under it or leaves none there."""
        assert self.problem.ground
        if rise := round((self.problem.ground.at(self.x) - self.floor) / self.grid.spacing):
            self.u = np.roll(self.u, -rise)
            self.u[slice(-rise, None) if rise > 0 else slice(-rise)] = 0
            self.floor += rise * self.grid.spacing

    def cross(self, leg: Leg, stepped: Callable[[], None]) -> None:
        if (sine := leg.slope / math.hypot(1, leg.slope)) != self.sine:
            self.u *= np.exp(1j * self.problem.k * (sine - self.sine) * self.z)
            self.sine = sine
        run, parts = (leg.end - self.x) / leg.steps, max(leg.stairs, 1)
        for _ in range(leg.steps):
            self._refract(run / 2)
            for _ in range(parts):
                self._diffract(run / parts, leg.slope)
                if leg.stairs:
                    self._climb()
                stepped()
            self.owed = run / 2
        self.x = leg.end

    def power(self, heights: np.ndarray) -> np.ndarray:
        """Here, over that of free space."""
        self._refract(0.0)
        field = self.transform.field(self.transform.forward(self.u), np.maximum(heights - self.floor, 0))
        return abs(field) ** 2 * self.problem.wavelength * (self.x - self.problem.fan.origin[0])


def powers(
    march: March, legs: list[Leg], ranges: np.ndarray, heights: np.ndarray, stepped: Callable[[], None]
) -> Iterator[np.ndarray]:
    """At each of the ranges."""
    wanted = set(ranges.tolist())
    for leg in legs:
        march.cross(leg, stepped)
        if leg.end in wanted:
            yield march.power(heights)
