"""Choosing the grid: how high it is, how steep a wave it carries, and where its steps end."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
import scipy

from ...scene.sources import gain_of, has_pattern
from .air import Air
from .problem import Problem

FOLLOWED = math.tan(math.radians(8))  # the steepest slope that the grid tilts with; over a sharper crest that is wrong
CARRIED = math.radians(20)  # of a slope's own angle, at most
WIDEST = math.radians(70)
LEAST_ROOM = 60  # wavelengths above the antennas, or the absorber's faint echo shows between very low ones
POLE_CLEAR = 6.0  # the nepers by which a surface wave must fade across the grid
CHEAP = 2048  # heights. A smaller grid is made finer, which helps antennas that are far lower than a wavelength.
DUCT_REACH = 1500.0  # metres above the highest antenna or hill, within which a duct may return a wave
FINEST_STAIR = 0.01  # of the path's Fresnel scale, √(λx). Finer stairs change a deep shadow by about 1 dB.


class Leg(NamedTuple):
    """A straight stretch of ground, which ends at a corner or at a range that is asked for."""

    end: float
    slope: float  # with which the grid tilts
    steps: int  # of refraction
    stairs: int  # in each step, or 0 if the grid follows the ground


class Grid(NamedTuple):
    """It stands on the ground. The wave is kept in the first `kept` metres, and is absorbed above."""

    floor: float  # at the antenna
    kept: float
    top: float
    widest: float  # in radians
    cells: int
    step: float
    stair: float

    @property
    def spacing(self) -> float:
        return self.top / self.cells


class Survey(NamedTuple):
    """The air that the choice is made by."""

    heights: np.ndarray
    modified: np.ndarray
    finest: float  # change along the path


def survey_of(problem: Problem, last: float, low: float, high: float) -> Survey:
    """Up to where a duct could matter: one in reach, and no higher than a ray could go and come back in the range."""
    reach = last - problem.fan.origin[0]
    air = Air(problem, last, low, high + min(DUCT_REACH + reach / 200, reach / 10))
    return Survey(air.heights, air.survey(), air.finest)


def _aperture(problem: Problem) -> float:
    """The height over which an antenna with so narrow a beam spreads its field."""
    if not has_pattern(problem.fan):
        return 0.0
    angles = np.linspace(-45, 45, 18001)
    gain = gain_of(problem.fan, angles)
    width = problem.fan.beamwidth or max(0.005 * gain.sum() / gain.max(), 0.005)
    return 2 * problem.wavelength / math.radians(width)


def span_of(problem: Problem, last: float, heights: np.ndarray) -> tuple[float, float]:
    """The lowest and the highest of the ground, the antenna and these heights."""
    (x, z), ground = problem.fan.origin, problem.ground
    if not ground:
        return min(z, heights.min()), max(z, heights.max())
    hills = ground.at(ground.corners(x, last))
    return hills.min(), max(z, heights.max(), hills.max())


def grid_for(
    problem: Problem, survey: Survey, near: float, far: float, heights: np.ndarray, sight: float, alpha: complex | None
) -> Grid:
    """For these heights between two distances, which are seen at angles up to `sight`."""
    (x, _), ground, wavelength = problem.fan.origin, problem.ground, problem.wavelength
    (low, high), z, m = span_of(problem, x + far, heights), survey.heights, survey.modified.real
    returning = z[(m < np.maximum.accumulate(m, axis=1) - 1e-12).any(axis=0)]
    room = max(3 * math.sqrt(wavelength * far), LEAST_ROOM * wavelength) + _aperture(problem)
    kept = returning.max(initial=high).clip(high) - low + room
    bend = math.sqrt(2 * np.ptp(m[:, z <= low + kept], axis=1).max())
    if alpha and 0 <= alpha.real < abs(alpha) / 2:  # a ground is given the loss that this takes, but no more than 1%
        kept = max(kept, POLE_CLEAR / 2 / max(alpha.real, 0.01 * abs(alpha)))
    slope, floor, top = 0.0, 0.0, 2 * kept
    if ground:
        corners, floor = ground.corners(x, x + far), float(ground.at(x))
        slope = min(math.atan(abs(np.diff(ground.at(corners)) / np.diff(corners)).max()), CARRIED)
    else:  # the wave is absorbed below as well, under the lowest place to which the air may bend it and back
        below = room + max(np.diff(m[0]).max(initial=0) / np.diff(z)[np.diff(m[0]).argmax()], 0) * far**2 / 8
        kept += below
        floor, top, bend = low - below - kept, 3 * kept, math.hypot(bend, 4 * below / far)
    widest = min(math.hypot(sight, bend) + 4 * math.sqrt(wavelength / near) + slope, WIDEST)
    brewster = abs(alpha) / problem.k if alpha and 0 <= alpha.real < abs(alpha) / 2 else 0.0
    if 0.85 < brewster / math.sin(widest) < 1.7:  # in the antenna's taper, the surface wave would not cancel its pole
        widest = math.asin(min(brewster / 0.85, math.sin(WIDEST)))
    # The ground's condition is a difference, which for V must be fine enough to match the derivative.
    fineness = 4 if alpha and abs(alpha) < 30 * problem.k * math.sin(widest) or slope and alpha is not None else 2
    cells = fineness * problem.k * math.sin(widest) * top / math.pi + 16
    cells = max(cells, min(4 * cells, CHEAP)) if alpha else cells
    if alpha and 0.7 < abs(alpha) * top / cells < 1.3 * 1.1:  # the two surface waves would nearly be one
        cells = abs(alpha) * top / 0.7
    count = scipy.fft.next_fast_len(math.ceil(cells)) if cells < 1e9 else math.ceil(cells)
    step = min(kept / math.tan(widest) / 8, 400 * math.sqrt(wavelength), survey.finest / 2)
    stair = max(wavelength, top / count, FINEST_STAIR * math.sqrt(wavelength * far))
    return Grid(floor, kept, top, widest, count, step, stair)


def legs_of(problem: Problem, grid: Grid, ranges: np.ndarray) -> list[Leg]:
    """Every corner ends a step, or a thin ridge between two would vanish."""
    x, ground = problem.fan.origin[0], problem.ground
    ends = np.union1d(np.r_[x, ranges], ground.corners(x, ranges[-1]) if ground else [])
    run, climb = np.diff(ends), np.diff(ground.at(ends) if ground else 0 * ends)
    steps, is_steep = np.ceil(run / grid.step * (1 - 1e-9)), abs(climb) > FOLLOWED * run
    stairs = np.ceil(abs(climb) / grid.stair / steps) * is_steep
    return [
        Leg(*leg)
        for leg in zip(ends[1:].tolist(), (climb / run * ~is_steep).tolist(), map(int, steps), map(int, stairs))
    ]


def steps_in(legs: list[Leg]) -> int:
    return sum(leg.steps * max(leg.stairs, 1) for leg in legs)
