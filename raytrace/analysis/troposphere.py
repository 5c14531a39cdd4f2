"""Questions about the lower atmosphere."""

import math
from typing import Any, NamedTuple

import numpy as np
import scipy
from numpy.typing import ArrayLike

from .._constants import EARTH_RADIUS
from .._inputs import broadcast_shape, positive, within
from ..engine.options import Options
from ..engine.rays import Rays, Store
from ..engine.state import ESCAPE
from ..engine.tracer import Tracer
from ..geometry.shapes import Slab
from ..media.air import Atmosphere
from ..media.base import GradedMedium, Medium, Sample, evaluate
from ..media.uniform import ABSORBER, as_medium
from ..scene.objects import Region
from ..scene.scene import Scene
from ..scene.sources import Ray
from .sky_waves import each

FREQUENCY = 1e9  # for a medium that needs one; air does not


def _top(air: Medium) -> float:
    """Where space begins."""
    if isinstance(air, Atmosphere):
        return 30 * air.scale_height + (0 if air.heights is None else air.heights[-1])
    return max(1e5, 1.1 * ((isinstance(air, GradedMedium) and air._heights()) or (0, 0))[1])


def _out_through(air: Medium, top: float, earth_radius: float | None, rays: Ray) -> Rays:
    """Those of the rays that get up to a height."""
    scene = Scene([Region(Slab(top=0), ABSORBER)], ambient=air, earth_radius=earth_radius)
    far = math.pi * earth_radius if earth_radius else 1e3 * max(top, 1e5)
    below = min(top, earth_radius or top) / 100
    # A ray that turns more than a few times is in a duct.
    store = Store.of(Tracer(scene, (-below, -below, far, top), Options(max_events=4, min_power=0)).run([rays]))
    return Rays(store, store.where(lambda rows: (rows["kind"] == ESCAPE) & (rows["z"] == top)))


def refraction(
    atmosphere: Any, elevation: ArrayLike, height: ArrayLike = 0, *, earth_radius: float | None = EARTH_RADIUS
) -> Any:
    """The total bending out to space, in degrees, at an apparent elevation. NaN if the ray never gets there."""
    air = as_medium(atmosphere, "refraction: atmosphere")
    angle, z = within(elevation, "refraction: elevation", -90, 90), within(height, "refraction: height", 0)
    bending = np.full(broadcast_shape("refraction", angle, z), np.nan)
    if bending.size:
        out = _out_through(air, _top(air) + z.max(), earth_radius, Ray((0, z), angle, frequency=FREQUENCY))
        bending.flat[out.ray] = out.launch_angle - out.angle + (np.degrees(out.x / earth_radius) if earth_radius else 0)
    return bending[()]


def horizon(atmosphere: Any, height: ArrayLike, *, earth_radius: float | None = EARTH_RADIUS) -> Any:
    """The ground range at which the ray from this height grazes the ground. NaN if none does, as in a surface duct."""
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
        self.top = _top(air)
        self.field = air._field((-1e4, 0, 1e4, 1e4), self.curvature) if isinstance(air, GradedMedium) else None
        self.breaks = self.field.breaks if self.field else np.zeros(0)
        self.parameters = self.field.parameters.tolist() if self.field else []

    def at(self, z: float) -> tuple[float, float]:
        """n, and its slope just above this height."""
        here = Sample(1, 0, 0, 0, 1)
        if self.field:
            with np.errstate(all="ignore"):
                layer = int(np.searchsorted(self.breaks, z, side="right"))
                here = evaluate(self.field.function, self.parameters, layer, 0.0, z, FREQUENCY)
        n = math.sqrt(here.n2) if here.n2 > 0 else math.nan
        return n, here.slope_z / (2 * n)

    def modified(self, z: float) -> float:
        """M = N + 10⁶ z/R."""
        return 1e6 * (self.at(z)[0] - 1 + self.curvature * z)


def k_factor(atmosphere: Any, *, earth_radius: float | None = EARTH_RADIUS) -> float:
    """The effective radius of the Earth over its true one, at the ground. Negative in a surface duct."""
    column = _Column(atmosphere, earth_radius)
    n, slope = column.at(0.0)
    relative = column.curvature + slope / n
    return column.curvature / relative if column.curvature and relative else math.nan


class Duct(NamedTuple):
    """A layer in which M falls with height, by `strength` M units."""

    bottom: float
    top: float
    strength: float


def ducts(atmosphere: Any, *, earth_radius: float | None = EARTH_RADIUS) -> list[Duct]:
    """The trapping layers, lowest first."""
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
