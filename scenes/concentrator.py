"""A compound parabolic concentrator takes all the light within its acceptance angle, and none beyond.

It forms no image, and concentrates by 1/sin θ, which is the most that any trough can.
"""

import numpy as np

import raytrace as rt
from raytrace.units import cm

HALF = 5 * cm  # of the cell's width
ranges = {"incidence": (0, 40), "acceptance": (15, 40)}


def trough(acceptance: float) -> list:
    """Each wall is a parabola with its focus at the cell's far edge, and its axis along the steepest ray."""
    tilt = np.radians(acceptance)
    r = f"{2 * HALF * (1 + np.sin(tilt))} / (1 - cos(t))"
    x, z, span = f"{r} * sin(t - {tilt}) - {HALF}", f"{r} * cos(t - {tilt})", (2 * tilt, np.pi / 2 + tilt)
    walls = [rt.Mirror(rt.Curve(f"{side} * ({x})", z, span)) for side in (1, -1)]
    return [*walls, rt.Detector([(-HALF, 0), (HALF, 0)], name="cell")]


def sunlight(incidence: float, acceptance: float, count: int) -> rt.Beam:
    """It just fills the mouth."""
    mouth, slant = HALF / np.sin(np.radians(acceptance)), np.radians(incidence)
    top, back = (mouth + HALF) / np.tan(np.radians(acceptance)), mouth * np.sin(slant) + HALF
    width = 2 * mouth * np.cos(slant) * (1 - 1 / count)
    return rt.Beam((-back * np.sin(slant), top + back * np.cos(slant)), incidence - 90, width, count)


def collected(incidence: float, acceptance: float) -> float:
    return rt.trace(rt.Scene([*trough(acceptance), sunlight(incidence, acceptance, 20)])).ledger.detected


def scene(incidence: float = 22.0, acceptance: float = 25.0) -> rt.Scene:
    return rt.Scene(
        [*trough(acceptance), sunlight(incidence, acceptance, 12)], title="A compound parabolic concentrator"
    )


def checks(result, incidence, acceptance):
    if abs(incidence - acceptance) > 1e-3:
        yield rt.Check("share collected", result.ledger.detected, float(incidence < acceptance))
    yield rt.Check("0.01° inside the acceptance angle", collected(acceptance - 0.01, acceptance), 1)
    yield rt.Check("0.01° outside it", collected(acceptance + 0.01, acceptance), 0)


def picture(result, acceptance):
    def against_incidence(ax):
        angles = np.union1d(np.linspace(0, 45, 7) + 0.1, [acceptance - 0.01, acceptance + 0.01])
        ax.plot(angles, [100 * collected(angle, acceptance) for angle in angles], marker="o", markersize=3)
        ax.set(xlabel="angle from the axis (°)", ylabel="% of the light at the mouth", title="Collected")

    return rt.plot(result, panels=[against_incidence], marks=[])
