"""The ruler and the protractor. They are handled as a scene's objects are, but are neither traced nor saved."""

import cmath
import math

from .._inputs import Point, Value, value_class
from .._specs import POINT, field


@value_class
class Ruler(Value):
    """Measures the distance between two points.

    Parameters
    ----------
    start, end
        Its two ends (x, z).
    """

    start: Point = field(POINT)
    end: Point = field(POINT)


@value_class
class Protractor(Value):
    """Measures the angle between two arms.

    Parameters
    ----------
    vertex
        Where the arms meet (x, z).
    first, second
        A point on each arm.
    """

    vertex: Point = field(POINT)
    first: Point = field(POINT)
    second: Point = field(POINT)


MEASURES: dict[str, type] = {"ruler": Ruler, "protractor": Protractor}


def chord(curvature: float, start: Point, end: Point) -> complex:
    """The straight line from one point to another, as across + j·up at the first."""
    across, up = end[0] - start[0], end[1] - start[1]
    if not curvature:
        return complex(across, up)
    turn, radius = curvature * across, 1 / curvature + end[1]
    return complex(radius * math.sin(turn), up - 2 * radius * math.sin(turn / 2) ** 2)


def opening(curvature: float, protractor: Protractor) -> float:
    """The true angle between the arms, in degrees."""
    first, second = (chord(curvature, protractor.vertex, end) for end in (protractor.first, protractor.second))
    return abs(math.degrees(cmath.phase(second * first.conjugate())))
