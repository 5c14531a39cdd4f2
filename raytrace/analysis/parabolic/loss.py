"""Path loss by the wave: which cells it can reach, the marches that reach them, and what they cost."""

import math
from typing import Any, NamedTuple

import numpy as np

from ..._inputs import Point
from ...engine import PROGRESS
from ...errors import SceneError, warn
from ..gases import question_gases_to
from .grid import Grid, Leg, Survey, grid_for, legs_of, span_of, steps_in, survey_of
from .march import March, powers
from .problem import Problem, problem_of, refuse

STEEPEST, STEEPEST_ECHO = 45.0, 60.0  # degrees, of the line of sight and of the wave off the ground
NEAREST = 5  # wavelengths
MOST_CELLS, MOST_WORK = 2**22, 1e10  # heights, and heights × steps
DEEPEST = 120.0  # dB below free space, near which the grid's own errors are as strong as the field


class Plan(NamedTuple):
    """One march, and the columns of the map that it fills."""

    columns: np.ndarray
    rows: np.ndarray
    alpha: complex | None
    grid: Grid
    legs: list[Leg]

    @property
    def work(self) -> float:
        return float(self.grid.cells) * steps_in(self.legs)


def _angles(problem: Problem, x: np.ndarray, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each cell, the degrees of the direct wave, and of the steeper of that and the one off the ground."""
    (x0, z0), ground = problem.fan.origin, problem.ground
    rise = abs(z[:, None] - z0)
    echo = z0 - ground.at(x0) + z[:, None] - ground.at(x) if ground else rise
    return np.degrees(np.arctan2(rise, x - x0)), np.degrees(np.arctan2(np.maximum(rise, echo), x - x0))


def _is_buried(problem: Problem, x: np.ndarray, z: np.ndarray) -> np.ndarray:
    return z[:, None] + 1e-9 * abs(z[:, None]) < (problem.ground.at(x) if problem.ground else x - np.inf)


def _plans(
    problem: Problem, survey: Survey, x: np.ndarray, z: np.ndarray, sight: np.ndarray, alpha: complex | None
) -> list[Plan]:
    """`sight` is NaN in the cells that are not wanted. Near ones are steep and far ones are many steps away, so it is
    often far cheaper to march to each from the antenna, on a grid of its own.
    """
    distance = x - problem.fan.origin[0]

    def whole(columns: np.ndarray) -> Plan:
        rows, (near, far) = np.flatnonzero(np.isfinite(sight[:, columns]).any(axis=1)), distance[columns[[0, -1]]]
        grid = grid_for(problem, survey, near, far, z[rows], math.radians(np.nanmax(sight[:, columns])), alpha)
        return Plan(columns, rows, alpha, grid, legs_of(problem, grid, x[columns]))

    def cheapest(columns: np.ndarray) -> list[Plan]:
        one, is_far = whole(columns), distance[columns] > distance[columns[-1]] / 3
        parts = [] if is_far.all() else [*cheapest(columns[~is_far]), whole(columns[is_far])]
        is_better = sum(part.work for part in parts) < 0.7 * one.work or one.grid.cells > MOST_CELLS
        return parts if parts and is_better else [one]

    return cheapest(np.flatnonzero(np.isfinite(sight).any(axis=0)))


def _loss(problem: Problem, x: np.ndarray, z: np.ndarray, sight: np.ndarray) -> np.ndarray:
    wanted, ground = np.isfinite(sight), problem.ground
    if not wanted.any():
        return np.full(sight.shape, np.nan)
    last = x[wanted.any(axis=0)][-1]
    survey, plans = survey_of(problem, last, *span_of(problem, last, z[wanted.any(axis=1)])), []
    for polarization in problem.polarizations if ground else "H":
        delta = ground.impedance(polarization) if ground else None
        plans.append(_plans(problem, survey, x, z, sight, None if delta is None else -1j * problem.k * delta))
    every = [plan for own in plans for plan in own]
    cells, work = max(plan.grid.cells for plan in every), max(sum(plan.work for plan in own) for own in plans)
    if cells > MOST_CELLS or work > MOST_WORK:
        refuse(
            f"so large a grid: {cells:.2g} heights and {work / cells:.2g} steps, where the limits are {MOST_CELLS:.2g} "
            f"heights and {MOST_WORK:.0e} heights × steps",
            'Use a lower frequency, a shorter range or lower heights, or method="rays".',
        )
    report, total, done = PROGRESS.get(), int(sum(plan.work for plan in every)), 0
    power = np.zeros(sight.shape)
    for plan in every:

        def stepped(cells: int = plan.grid.cells) -> None:
            nonlocal done
            done += cells
            if report:
                report(done, total)

        march = March(problem, plan.grid, plan.alpha, x[plan.columns[-1]])
        for column, found in zip(plan.columns, powers(march, plan.legs, x[plan.columns], z[plan.rows], stepped)):
            power[plan.rows, column] += found / len(plans)
    distance = np.where(wanted, x - problem.fan.origin[0], np.nan)
    below = -10 * np.log10(np.where(power > 0, power, np.nan))
    _question(problem, survey, x, z, distance, below)
    return below + 20 * np.log10(4 * np.pi * distance / problem.wavelength)


def _question(
    problem: Problem, survey: Survey, x: np.ndarray, z: np.ndarray, distance: np.ndarray, below: np.ndarray
) -> None:
    question_gases_to(problem.air, problem.frequency, problem.fan.origin, x, z, np.isfinite(distance))
    # Loss that the air takes from every wave alike takes the grid's errors down with it.
    shared = 20 / math.log(10) * problem.k * abs(survey.modified.imag).min() * distance
    if (deep := below - shared > DEEPEST).sum() > 0.01 * np.isfinite(distance).sum():  # a few are only nulls
        where = "The target is" if deep.size == 1 else f"{deep.sum():,} of the map's cells are"
        warn(
            f"{where} over {DEEPEST:g} dB below free space, where the wave method's own errors are as strong as the "
            "field. The true loss is at least that much. In real air, scatter from turbulence would be stronger still."
        )


def _refuse_options(options: dict[str, Any]) -> None:
    if options:
        refuse(f"{', '.join(options)}=", "It traces no rays, and chooses its own grid. Leave that out.")


def wave_coverage(scene: Any, fan: Any, x: np.ndarray, z: np.ndarray, options: dict[str, Any]) -> np.ndarray:
    """In dB, with a row for each height. It is NaN under the ground, and where the wave cannot go."""
    _refuse_options(options)
    problem = problem_of(scene, fan)
    direct, steepest = _angles(problem, x, z)
    is_ahead = x - fan.origin[0] >= NEAREST * problem.wavelength
    if not is_ahead.any():
        refuse("a map that is behind the antenna", "It marches toward +x, so give ranges beyond the Fan's.")
    wanted = is_ahead & (direct <= STEEPEST) & (steepest <= STEEPEST_ECHO) & ~_is_buried(problem, x, z)
    return _loss(problem, x, z, np.where(wanted, steepest, np.nan))


def wave_loss(scene: Any, fan: Any, target: Point, options: dict[str, Any]) -> float:
    _refuse_options(options)
    problem, (x, z) = problem_of(scene, fan), np.array(target)[:, None]
    direct, steepest = _angles(problem, x, z)
    if x - fan.origin[0] < NEAREST * problem.wavelength:
        refuse(
            f"a target that is behind the antenna, or within {NEAREST} wavelengths of it",
            "It marches toward +x. Swap the two ends, which gives the same loss, or move the target.",
        )
    if problem.ground and _is_buried(problem, x, z):
        raise SceneError(
            f"The target at z = {z[0]:g} m is under the ground, which is at {problem.ground.at(x[0]):g} m there. "
            "Add the ground's height to that of the mast."
        )
    if direct > STEEPEST or steepest > STEEPEST_ECHO:
        refuse(
            f"a target that is {direct.item():.0f}° from level, with the wave off the ground at {steepest.item():.0f}°",
            f'The limits are {STEEPEST:g}° and {STEEPEST_ECHO:g}°. Use method="rays", which is right at such angles.',
        )
    if math.isnan(loss := _loss(problem, x, z, steepest).item()):
        warn(f"There is no field at {target}: H has none on a conductor. The loss is NaN. Raise the antennas.")
    return loss
