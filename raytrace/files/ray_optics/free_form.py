"""The simulator's graphs, parametric curves and Béziers. Each is taken exactly, whatever step it was drawn with."""

import cmath
import math

from ...geometry.free_form import Curve
from ...units import mm
from .entries import Entry, pair
from .latex import CURVE_STEPS

DOME = r"0.5\cdot\sqrt{1-x^2}"


def _formula(entry: Entry, key: str, default: str, variable: str) -> str:
    return entry.formula(key, default, {variable: "t"}, CURVE_STEPS)


def graph(entry: Entry, key: str, default: str, backward: bool = False) -> Curve:
    """y = f(x), where p1 is (−1, 0) and p2 is (1, 0)."""
    first, second = entry.place("p1"), entry.place("p2")
    half, angle = cmath.polar((second - first) / 2)
    x, z = f"{half!r}*t", f"{half!r}*({_formula(entry, key, default, 'x')})"
    return Curve(x, z, (1, -1) if backward else (-1, 1), origin=pair((first + second) / 2), angle=math.degrees(angle))


def parametric(entry: Entry) -> list[Curve]:
    origin = pair(entry.place("origin") if entry.has("origin") else 0j)
    return [
        Curve(
            f"{mm!r}*({_formula(piece, 'eqnX', '0', 't')})",
            f"{-mm!r}*({_formula(piece, 'eqnY', '0', 't')})",
            (piece.number("tMin"), piece.number("tMax")),
            origin=origin,
        )
        for piece in entry.entries("pieces")
    ]


def beziers(entry: Entry, closed: bool) -> list[Curve]:
    points, curves = [] if entry.flag("notDone") else entry.entries("points"), []
    for point, following in zip(points, points[1:] + points[:1] * closed):
        start = point.place("a1")
        first, second, end = (place - start for place in (point.place("c1"), point.place("c2"), following.place("a1")))
        if first or second or end:
            x, z = (
                f"3*t*(1-t)*({a!r}*(1-t)+{b!r}*t)+{c!r}*t^3" for a, b, c in zip(pair(first), pair(second), pair(end))
            )
            curves.append(Curve(x, z, origin=pair(start)))
    return curves
