"""A round fibre, traced end-on."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import scipy

from .._constants import C
from .._inputs import Value, listed, positive, spellchecked, value_class, whole
from .._specs import POSITIVE, SIZE, field
from ..engine import Options, Rays, Row, Store, Tracer, stored, trace_paths
from ..errors import SceneError
from ..geometry.shapes import Disk
from ..media.graded import Graded
from ..scene.objects import Region
from ..scene.scene import Scene
from ..scene.sources import Ray

SWINGS = 24  # a longer fibre's delays are scaled from this many crossings of the core, since the motion repeats


class ImpulseResponse(NamedTuple):
    """What `Fiber.impulse_response` returns.

    Attributes
    ----------
    delay
        The middle of each bin, in seconds from the launch.
    power
        The share of the power that arrives each second, in each bin.
    rms_width
        The standard deviation of the delay, in seconds.
    """

    delay: np.ndarray
    power: np.ndarray
    rms_width: float


@value_class
class Fiber(Value):
    """A round fibre along the y axis, with n² = n_core² − (n_core² − n_cladding²)(r/radius)^alpha.

    Parameters
    ----------
    n_core, n_cladding
        The index on the axis, and outside the core.
    radius
        Of the core, in metres.
    alpha
        The profile's power: 2 is parabolic, and inf is a step.

    Examples
    --------
    >>> print(round(rt.Fiber(1.5, 1.2, 25 * um).numerical_aperture(), 4))  # √(1.5² − 1.2²)
    0.9
    """

    n_core: float = field(POSITIVE)
    n_cladding: float = field(POSITIVE)
    radius: float = field(SIZE)
    alpha: float = field(POSITIVE, infinite=True, default=math.inf)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.n_core <= self.n_cladding:
            raise SceneError("Fiber: n_core must be above n_cladding, or it guides nothing.")

    @spellchecked
    def scene(self, objects: Iterable[Value], length: float, title: str = "") -> Scene:
        """The fibre seen end-on, with these sources. A ray's `tilt` is 90° less its angle to the axis.

        Parameters
        ----------
        objects
            Sources, and anything else to add. The axis is at x = z = 0.
        length
            In metres.
        title
            For the picture and the report.

        Returns
        -------
        A `Scene`, whose region is named "core", and whose rays leave at y = `length`.

        Examples
        --------
        >>> scene = rt.Fiber(1.5, 1.48, 25 * um).scene([rt.Ray((0, 0), 0, tilt=85)], 1 * mm)
        >>> print((rt.trace(scene).escaped.length / mm).round(4))  # 1/cos 5°
        [1.0038]
        """
        core: Any = self.n_core
        if self.alpha < math.inf:
            shape = f"((x^2 + z^2) / {self.radius**2!r})" + ("" if self.alpha == 2 else f"^{self.alpha / 2!r}")
            core = Graded(n2=f"{self.n_core**2!r} - {self.n_core**2 - self.n_cladding**2!r} * {shape}")
        edge = 1.25 * self.radius
        return Scene(
            [
                Region(Disk((0, 0), self.radius), core, name="core"),
                *listed(objects, "Fiber.scene: objects", "sources"),
            ],
            ambient=self.n_cladding,
            bounds=(-edge, -edge, edge, edge),
            depth=positive(length, "Fiber: length"),
            title=title,
        )

    def _tracer(self, length: float) -> Tracer:
        scene = self.scene([], length)
        assert scene.bounds
        return Tracer(scene, scene.bounds, Options(min_power=0.5))

    @property
    def _swing(self) -> float:
        """Roughly the length in which the steepest guided ray crosses the core."""
        return math.pi * self.radius * self.n_core / math.sqrt(self.n_core**2 - self.n_cladding**2)

    def numerical_aperture(self) -> float:
        """n sin θ of the steepest ray from the axis that keeps all its power in the core.

        Returns
        -------
        The sine of the acceptance angle in air, found by tracing.

        Examples
        --------
        >>> print(round(rt.Fiber(1.5, 1.2, 25 * um).numerical_aperture(), 4))  # √(1.5² − 1.2²)
        0.9
        """
        tracer, low, high = self._tracer(3 * self._swing), 0.0, 1.0
        for _ in range(11):
            sines = np.linspace(low, high, 9)
            store = Store.of(tracer.run([Ray((0, 0), 30, tilt=np.degrees(np.arccos(sines[1:-1])), power=7)]))
            out = Rays(store, store.where(lambda rows: (rows["kind"] == Row.ESCAPE) & (rows["region"] == 1)))
            guided = np.count_nonzero(out.power > 1 - 1e-9)
            low, high = sines[guided : guided + 2]
        return float(self.n_core * (low + high) / 2)

    def _delays(self, length: float, r: Any, angle: Any, sine: np.ndarray) -> np.ndarray:
        """Of rays that start at a radius, with this direction in the plane and this sine to the axis.

        It is NaN for one that leaks out. The steps' errors can do that to a ray that is only just guided.
        """
        traced = min(positive(length, "Fiber: length"), SWINGS * self._swing)
        points = trace_paths(self._tracer(traced), [Ray((r, 0), angle, tilt=np.degrees(np.arccos(sine)))]).points
        inside = stored(points, "region") == 1
        ray, y, delay = points.ray[inside], points.y[inside], points.delay[inside]
        # A smooth window averages out the part of a swing that is left over at each end.
        middle = np.clip((y[1:] + y[:-1]) / (2 * traced), 1e-3, 1 - 1e-3)
        weight = (ray[1:] == ray[:-1]) * (1.0 if traced == length else np.exp(-1 / (middle * (1 - middle))))
        leaks = np.bincount(points.ray, ~inside) > 0
        run = np.where(leaks, np.nan, np.bincount(ray[1:], weight * np.diff(y)))
        return length * np.bincount(ray[1:], weight * np.diff(delay)) / run

    @spellchecked
    def delay_spread(self, length: float) -> float:
        """The time between the first and the last guided ray, with no dispersion of the glass itself.

        Parameters
        ----------
        length
            Of the fibre, in metres.

        Returns
        -------
        Seconds.

        Examples
        --------
        >>> spread = rt.Fiber(1.5, 1.48, 25 * um).delay_spread(1 * km)
        >>> print(round(spread * 1e9, 1))  # (L n_core/c)(n_core/n_cladding − 1), in ns
        67.6
        """
        shares = np.r_[np.arange(1, 32) / 32, 1 - np.logspace(-3, -7, 5)]  # of the aperture's square
        delays = self._delays(length, 0.0, 30, self.numerical_aperture() / self.n_core * np.sqrt(shares))
        # The ray on the axis is not traced. With alpha of 1 or less, one beside it swings ever faster.
        return float(np.ptp(np.r_[positive(length, "Fiber: length") * self.n_core / C, delays[np.isfinite(delays)]]))

    @spellchecked
    def impulse_response(self, length: float, *, rays: int = 1000, bins: int = 40) -> ImpulseResponse:
        """The pulse that comes out when all guided rays, skew ones too, are lit alike by an impulse.

        Parameters
        ----------
        length
            Of the fibre, in metres.
        rays
            How many are traced.
        bins
            How many the delays are sorted into.

        Returns
        -------
        `delay` in seconds, the share of the `power` that arrives each second at each, and the `rms_width` in seconds.

        Examples
        --------
        >>> pulse = rt.Fiber(1.5, 1.48, 25 * um).impulse_response(1 * km, rays=30, bins=5)
        >>> print(round(pulse.rms_width * 1e9, -1))  # about 67.6 ns over √12
        20.0
        """
        area, direction, steepness = scipy.stats.qmc.Halton(3, seed=0).random(whole(rays, "rays", 2)).T
        r = np.sqrt(area) * (1 - 1e-9)
        room = (self.n_core**2 - self.n_cladding**2) * (1 - r**self.alpha)  # n² − n_cladding², which is also the weight
        sine = np.sqrt(steepness * room / (room + self.n_cladding**2))
        delays = self._delays(length, r * self.radius, 360 * direction, sine)
        delays, room = delays[np.isfinite(delays)], room[np.isfinite(delays)]
        first = delays.min()
        power, cuts = np.histogram(delays - first, whole(bins, "bins"), weights=room, density=True)
        width = math.sqrt(np.cov(delays - first, aweights=room))
        return ImpulseResponse(first + (cuts[1:] + cuts[:-1]) / 2, power, width)
