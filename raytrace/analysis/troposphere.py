"""Questions about the lower atmosphere."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
import scipy
from numpy.typing import ArrayLike

from .._constants import EARTH_RADIUS
from .._inputs import broadcast_shape, number, positive, question_earth_radius, question_radians, spellchecked, within
from .._kernel import Numbers
from ..engine import Options, Rays, Row, Store, Tracer
from ..errors import muted
from ..geometry.shapes import Slab
from ..media.air import Atmosphere
from ..media.base import GradedMedium, Medium, MediumLike, Sample, evaluate, heights_of, index_model
from ..media.uniform import ABSORBER, as_medium
from ..scene.objects import Region
from ..scene.scene import Scene
from ..scene.sources import Ray
from .sky_waves import allowing_for_levels, each

FREQUENCY = 1e9  # for a medium that needs one; air does not


def _top(air: Medium) -> float:
    """Where space begins."""
    if isinstance(air, Atmosphere):
        return 30 * air.scale_height + (0 if air.heights is None else air.heights[-1])
    return max(1e5, 1.1 * ((isinstance(air, GradedMedium) and heights_of(air)) or (0, 0))[1])


def _out_through(air: Medium, top: float, earth_radius: float | None, rays: Ray) -> Rays:
    """Those of the rays that get up to a height."""
    scene = Scene([Region(Slab(top=0), ABSORBER)], ambient=air, earth_radius=earth_radius)
    far = math.pi * earth_radius if earth_radius else 1e3 * max(top, 1e5)
    below = min(top, earth_radius or top) / 100
    # A ray that turns more than a few times is in a duct.
    tracer = Tracer(scene, (-below, -below, far, top), Options(max_events=4, min_power=0))
    store = Store.of(allowing_for_levels(tracer, top).run([rays]))
    return Rays(store, store.where(lambda rows: (rows["kind"] == Row.ESCAPE) & (rows["z"] == top)))


@spellchecked
def refraction(
    atmosphere: MediumLike, elevation: ArrayLike, height: ArrayLike = 0, *, earth_radius: float | None = EARTH_RADIUS
) -> Numbers:
    """The total bending of a ray between an observer and space.

    Parameters
    ----------
    atmosphere
        An `Atmosphere`, a `Profile`, or any other medium.
    elevation
        The apparent one, in degrees above the horizontal.
    height
        The observer's, in metres. It broadcasts with `elevation`.
    earth_radius
        In metres; None is a flat Earth.

    Returns
    -------
    Degrees by which a star is raised, or NaN if the ray never gets out.

    Examples
    --------
    >>> print(round(rt.radio.refraction(rt.Atmosphere(), 45), 3))  # (n0 − 1) cot 45°, in degrees
    0.018
    """
    air = as_medium(atmosphere, "refraction: atmosphere")
    angle, z = within(elevation, "refraction: elevation", -90, 90), within(height, "refraction: height", 0)
    bending = np.full(broadcast_shape("refraction", angle, z), np.nan)
    question_radians(angle, "refraction: elevation")
    if bending.size:
        with muted():
            rays = Ray((0, z), angle, frequency=FREQUENCY)
        out = _out_through(air, _top(air) + z.max(), earth_radius, rays)
        bending.flat[out.ray] = out.launch_angle - out.angle + (np.degrees(out.x / earth_radius) if earth_radius else 0)
    return bending[()]


@spellchecked
def horizon(atmosphere: MediumLike, height: ArrayLike, *, earth_radius: float | None = EARTH_RADIUS) -> Numbers:
    """The ground range at which the ray from a height grazes the ground.

    Parameters
    ----------
    atmosphere
        An `Atmosphere`, a `Profile`, or any other medium.
    height
        In metres: one, or an array.
    earth_radius
        In metres; None is a flat Earth.

    Returns
    -------
    Metres, or NaN if no ray does, as in a surface duct.

    Examples
    --------
    >>> print(round(rt.radio.horizon(rt.Atmosphere(), 100) / km))  # √(2kRh), with k = 1.38
    42
    """
    air = as_medium(atmosphere, "horizon: atmosphere")

    def reach(z: float) -> float:
        out = _out_through(air, z, earth_radius, Ray((0, 0), 0, frequency=FREQUENCY)).x if z else [0.0]
        return out[0] if len(out) else math.nan

    return each(reach, "horizon", within(height, "horizon: height", 0))


class _Column:
    """A medium along the vertical at x = 0."""

    def __init__(self, atmosphere: Any, earth_radius: float | None) -> None:
        air = as_medium(atmosphere, "The atmosphere")
        self.curvature = 0.0 if earth_radius is None else 1 / positive(earth_radius, "earth_radius (None is flat)")
        if self.curvature:
            question_earth_radius(1 / self.curvature, "earth_radius")
        self.top = _top(air)
        self.model = index_model(air, (-1e4, 0, 1e4, 1e4), self.curvature) if isinstance(air, GradedMedium) else None
        self.breaks = self.model.breaks if self.model else np.zeros(0)
        self.parameters = self.model.parameters.tolist() if self.model else []

    def at(self, z: float) -> tuple[float, float]:
        """n, and its slope just above this height."""
        here = Sample(1, 0, 0, 0, 1)
        if self.model:
            with np.errstate(all="ignore"):
                layer = int(np.searchsorted(self.breaks, z, side="right"))
                here = evaluate(self.model.function, self.parameters, layer, 0.0, z, FREQUENCY)
        n = math.sqrt(here.n2) if here.n2 > 0 else math.nan
        return n, here.dn2_dz / (2 * n)

    def modified(self, z: float) -> float:
        """M = N + 10⁶ z/R."""
        return 1e6 * (self.at(z)[0] - 1 + self.curvature * z)


@spellchecked
def k_factor(atmosphere: MediumLike, *, over: float = 0, earth_radius: float | None = EARTH_RADIUS) -> float:
    """The effective radius of the Earth over its true one, at the ground or over the lowest air.

    Parameters
    ----------
    atmosphere
        An `Atmosphere`, a `Profile`, or any other medium.
    over
        The height, in metres, up to which the gradient is averaged. With 0 it is that at the ground, which in an
        ascent is that of the lowest layer, however thin. Links are usually planned with 1 km.
    earth_radius
        In metres; None is a flat Earth.

    Returns
    -------
    1/(1 + R n′/n), which is negative in a surface duct, and NaN on a flat Earth.

    Examples
    --------
    >>> print(round(rt.radio.k_factor(rt.Atmosphere()), 2))  # 1/(1 − 6371 × 0.000315/7.35)
    1.38
    """
    column = _Column(atmosphere, earth_radius)
    n, slope = column.at(0.0)
    if (depth := number(over, "k_factor: over", 0)) > 1e-3:  # over less, the difference would be rounding
        slope = (column.at(depth)[0] - n) / depth
    relative = column.curvature + slope / n
    return column.curvature / relative if column.curvature and relative else math.nan


class Duct(NamedTuple):
    """A layer in which the modified refractivity, M = N + 10⁶ z/R, falls with height.

    Attributes
    ----------
    bottom, top
        In metres.
    strength
        The fall, in M units.
    """

    bottom: float
    top: float
    strength: float


@spellchecked
def ducts(atmosphere: MediumLike, *, earth_radius: float | None = EARTH_RADIUS) -> list[Duct]:
    """The trapping layers: those in which the modified refractivity, M = N + 10⁶ z/R, falls with height.

    Parameters
    ----------
    atmosphere
        An `Atmosphere`, a `Profile`, or any other medium.
    earth_radius
        In metres; None is a flat Earth.

    Returns
    -------
    A list, lowest first. Each has a `bottom` and a `top` in metres, and a `strength`, the fall in M units.

    Examples
    --------
    >>> air = rt.Atmosphere(heights=[0, 300, 400, 1000], refractivity=[330, 320, 280, 260])
    >>> (duct,) = rt.radio.ducts(air)
    >>> print(duct.bottom, duct.top, round(duct.strength, 1))  # 40 − 15.7
    300.0 400.0 24.3
    """
    column = _Column(atmosphere, earth_radius)

    def slope(z: float) -> float:
        return column.at(z)[1] + column.curvature

    breaks = column.breaks[(column.breaks > 0) & (column.breaks < column.top)]
    inside = np.linspace(np.r_[0, breaks][:-1], np.nextafter(breaks, 0), 6).ravel()
    smooth = np.r_[np.geomspace(0.01, column.top, 2000), np.arange(0, 5000, 2.0)]
    heights = np.unique(np.r_[inside, breaks, smooth[smooth <= column.top]])
    falling = np.array([slope(z) < 0 for z in heights.tolist()])
    edges = [0.0] * bool(falling[0])
    for below in np.flatnonzero(np.diff(falling)):
        low, high = heights[below : below + 2].tolist()
        edges.append(
            scipy.optimize.brentq(slope, low, high) if high - low > 1e-9 and slope(low) * slope(high) < 0 else high
        )
    edges += [column.top] * bool(falling[-1])
    return [Duct(low, high, column.modified(low) - column.modified(high)) for low, high in zip(edges[::2], edges[1::2])]
