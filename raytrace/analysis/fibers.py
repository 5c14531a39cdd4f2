"""A round fibre, traced end-on."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import scipy

from .._inputs import Value, listed, positive, whole
from ..engine.options import Options
from ..engine.rays import Rays, Store
from ..engine.result import trace_paths
from ..engine.state import ESCAPE
from ..engine.tracer import Tracer
from ..errors import SceneError
from ..geometry.shapes import Disk
from ..media.graded import Graded
from ..scene.objects import Region
from ..scene.scene import Scene
from ..scene.sources import Ray

SWINGS = 24  # a longer fibre's delays are scaled from this many crossings of the core, since the motion repeats


class ImpulseResponse(NamedTuple):
    """The share of the power that arrives each second, in bins whose middles are `delay`; and its rms width."""

    delay: np.ndarray
    power: np.ndarray
    rms_width: float


@dataclass(frozen=True, eq=False, repr=False)
class Fiber(Value):
    """A fibre along the y axis, with n² = n_core² − (n_core² − n_cladding²)(r/radius)^alpha. inf is a step."""

    n_core: float
    n_cladding: float
    radius: float
    alpha: float = math.inf

    def __post_init__(self) -> None:
        self._set(**{k: positive(v, f"Fiber: {k}", infinite=k == "alpha") for k, v in vars(self).items()})
        if self.n_core <= self.n_cladding:
            raise SceneError("Fiber: n_core must be above n_cladding, or it guides nothing.")

    def scene(self, objects: Any, length: float, title: str = "") -> Scene:
        """The fibre seen end-on, with these sources. A ray's `tilt` is 90° less its angle to the axis."""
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
        """n sin θ of the steepest ray from the axis that keeps all its power in the core."""
        tracer, low, high = self._tracer(3 * self._swing), 0.0, 1.0
        for _ in range(11):
            sines = np.linspace(low, high, 9)
            store = Store.of(tracer.run([Ray((0, 0), 30, tilt=np.degrees(np.arccos(sines[1:-1])), power=7)]))
            out = Rays(store, store.where(lambda rows: (rows["kind"] == ESCAPE) & (rows["region"] == 1)))
            guided = np.count_nonzero(out.power > 1 - 1e-9)
            low, high = sines[guided : guided + 2]
        return float(self.n_core * (low + high) / 2)

    def _delays(self, length: float, r: Any, angle: Any, sine: np.ndarray) -> np.ndarray:
        """Of rays that start at a radius, with this direction in the plane and this sine to the axis."""
        traced = min(positive(length, "Fiber: length"), SWINGS * self._swing)
        points = trace_paths(self._tracer(traced), [Ray((r, 0), angle, tilt=np.degrees(np.arccos(sine)))]).points
        inside = points._row("region") == 1
        ray, y, delay = points.ray[inside], points.y[inside], points.delay[inside]
        # A smooth window averages out the part of a swing that is left over at each end.
        middle = np.clip((y[1:] + y[:-1]) / (2 * traced), 1e-3, 1 - 1e-3)
        weight = (ray[1:] == ray[:-1]) * (1.0 if traced == length else np.exp(-1 / (middle * (1 - middle))))
        return length * np.bincount(ray[1:], weight * np.diff(delay)) / np.bincount(ray[1:], weight * np.diff(y))

    def delay_spread(self, length: float) -> float:
        """The time between the first and the last guided ray, with no dispersion of the glass itself."""
        sines = self.numerical_aperture() / self.n_core * np.sqrt(np.linspace(1e-8, 1 - 1e-7, 33))
        return float(np.ptp(self._delays(length, 0.0, 30, sines)))

    def impulse_response(self, length: float, *, rays: int = 1000, bins: int = 40) -> ImpulseResponse:
        """The pulse that comes out when all guided rays, skew ones too, are lit alike by an impulse."""
        area, direction, steepness = scipy.stats.qmc.Halton(3, seed=0).random(whole(rays, "rays", 2)).T
        r = np.sqrt(area) * (1 - 1e-9)
        room = (self.n_core**2 - self.n_cladding**2) * (1 - r**self.alpha)  # n² − n_cladding², which is also the weight
        sine = np.sqrt(steepness * room / (room + self.n_cladding**2))
        delays = self._delays(length, r * self.radius, 360 * direction, sine)
        first = delays.min()
        power, cuts = np.histogram(delays - first, whole(bins, "bins"), weights=room, density=True)
        width = math.sqrt(np.cov(delays - first, aweights=room))
        return ImpulseResponse(first + (cuts[1:] + cuts[:-1]) / 2, power, width)
