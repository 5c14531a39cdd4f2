"""Free-form curves: given by formulas, or drawn through points."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike
from scipy.special import cosdg, sindg

from .._fields import Converted
from .._inputs import Pair, Point, PointLike, number, shown, value_class
from .._specs import HEADING, POINT, Kind, Spec, field
from ..errors import SceneError
from ..media.formula_arrays import function_of_t
from .curves import ExactCurve, points_of
from .edges import Edges
from .fitting import Sampler, fit

Coordinate = str | float | Callable[[Any], Any]
COORDINATE = Spec(Kind.FORMULA, "m")


class Fitted(ExactCurve):
    """A curve that is fitted with conic arcs when it is made."""

    _chain: Edges

    def _edges(self) -> Edges:
        return self._chain


def _called(function: Callable[[Any], Any], what: str) -> Callable[[np.ndarray], tuple[Any, None]]:
    """A user's function, which may take only one number at a time."""

    def one(t: float) -> float:
        try:
            return float(function(t))
        except (ValueError, ZeroDivisionError, OverflowError):  # as `math` says that it is undefined
            return np.nan
        except Exception as error:
            raise SceneError(f"{what} failed at t = {t:.6g} ({error!r}). It must give one real number.") from error

    def values(t: np.ndarray) -> tuple[Any, None]:
        try:
            found = np.asarray(function(t.flatten()))
        except Exception:
            found = np.zeros(0)
        if found.shape != (t.size,) or found.dtype.kind not in "iuf":
            found = np.array([one(each) for each in t.ravel().tolist()])
        return found.reshape(t.shape), None

    return values


def _refuse_turns(sample: Sampler, span: Pair, what: str) -> None:
    """A span in degrees takes a curve round and round over itself."""
    if abs(span[1] - span[0]) < 3 * np.pi:
        return
    t = min(span) + np.array([0.1, 0.7, 1.6, 2.3, 3.1])
    with np.errstate(all="ignore"):
        first, again = sample(np.array([t, t + 2 * np.pi]))[0]
        if abs(again - first).max() < 1e-9 * abs(first - first[0]).max():
            raise SceneError(f"{what} runs over itself, since it repeats after t = 2π. Give its span in radians.")


@value_class
class Curve(Fitted):
    """The curve (x(t), z(t)). It may have corners and jumps, and a jump is joined by a straight edge.

    Its normal is followed to 10⁻⁷ rad, and its place to 10⁻⁹ of its size. A bump that takes up less than a
    thousandth of the span may be missed: give that a curve of its own.

    Parameters
    ----------
    x, z
        In metres. Each is a formula in t, such as "0.1 * sin(t)^2", a number, or a Python function of t. Formulas
        have the functions of `Graded`, whose angles are radians, and `floor`.
    span
        The first and the last t.
    origin, angle
        The curve is turned counter-clockwise by `angle` degrees about (0, 0), which is then moved to `origin`.

    Examples
    --------
    >>> dish = rt.Mirror(rt.Curve("t", "t^2 / 2", span=(0.5, 2)))  # part of a parabola, with its focus at (0, 0.5)
    >>> screen = rt.Detector([(0, 0), (0, 1)], name="screen")
    >>> print(rt.trace(rt.Scene([dish, screen, rt.Beam((1.25, 3), -90, 1, 3)])).hits("screen").z.round(6))
    [0.5 0.5 0.5]
    """

    x: Coordinate = field(COORDINATE)
    z: Coordinate = field(COORDINATE)
    span: Converted[ArrayLike, Pair] = field(Spec(Kind.TUPLE, form="(first, last)"), default=(0.0, 1.0))
    origin: Converted[PointLike, Point] = field(POINT, default=(0.0, 0.0), kw_only=True)
    angle: float = field(HEADING, low=-3600, high=3600, default=0.0, kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        if abs(self.span[1] - self.span[0]) <= 1e-9 * max(map(abs, self.span)):
            raise SceneError(f"Curve: span is {self.span}, which is too short. Give the first t and the last.")
        along, up = self._coordinate("x"), self._coordinate("z")
        turn = complex(cosdg(self.angle), sindg(self.angle))

        def placed(x: Any, z: Any, t: np.ndarray) -> np.ndarray:
            points = np.empty(t.shape, complex)
            points.real, points.imag = x, z  # a product with j would make an infinity NaN
            return np.where(np.isinf(points), np.inf, points * turn) if self.angle else points

        def sample(t: np.ndarray) -> tuple[np.ndarray, np.ndarray | None]:
            (x, dx), (z, dz) = along(t), up(t)
            slopes = None if dx is None or dz is None else placed(dx, dz, t)
            return placed(x, z, t) + complex(*self.origin), slopes

        what = f"Curve({shown.repr(self.x)}, {shown.repr(self.z)})"
        _refuse_turns(sample, self.span, what)
        self._set(_chain=fit(sample, np.array(self.span), what))

    def _coordinate(self, name: str) -> Callable[[np.ndarray], tuple[Any, Any]]:
        given, what = getattr(self, name), f"Curve: {name}"
        if callable(given):
            return _called(given, what)
        if np.iterable(given) and not isinstance(given, str):
            raise SceneError(f'{what} is a list. Give a formula in t, such as "t^2", or use Spline(points).')
        if not isinstance(given, str):
            self._set(**{name: number(given, what)})
        return function_of_t(str(getattr(self, name)), what)


@value_class
class Spline(Fitted):
    """The smooth curve through some points: a cubic spline by chord length, whose curvature has no jumps.

    It passes through every point, so the noise of a measurement becomes ripples. Smooth such points first.

    Parameters
    ----------
    points
        Two or more (x, z), in metres, in order along it. If the last is the first again, it closes smoothly.

    Examples
    --------
    >>> hill = rt.Mirror(rt.Spline([(-1, 0), (0, 1), (1, 0)]), name="hill")
    >>> print(rt.trace(rt.Scene([hill, rt.Ray((0.5, 2), -90)])).hits("hill").z.round(6))
    [0.75]
    """

    points: Converted[ArrayLike, Any] = field(Spec(Kind.POINTS, "m", place="point"))

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(points=points_of(self.points, "Spline: points", 2))
        points = self.points[:, 0] + 1j * self.points[:, 1]
        steps = abs(np.diff(points))
        new = steps > 1e-12 * steps.sum()
        points, knots = points[np.r_[True, new]], np.r_[0, np.cumsum(steps[new])] / steps.sum()
        closed = len(points) > 3 and abs(points[0] - points[-1]) <= 1e-12 * steps.sum()
        offsets = np.r_[points[:-1], points[0] if closed else points[-1]] - points[0]
        spline = scipy.interpolate.CubicSpline(knots, offsets, bc_type="periodic" if closed else "not-a-knot")
        self._set(_chain=fit(lambda t: (spline(t) + points[0], spline(t, 1)), knots, "Spline"))
