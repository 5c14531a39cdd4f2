"""The power-law profile of a graded-index fibre."""

import math
from dataclasses import dataclass

import numpy as np

from .._inputs import Bounds, number, positive
from .._kernel import Table, kernel
from .base import Field, GradedMedium, Sample


@kernel
def fiber_field(p: Table[float], layer: int, x: float, z: float, frequency: float) -> Sample:
    """The first layer and the last, whose number is a parameter, are cladding."""
    core, cladding, radius, alpha, last = p[0], p[1], p[2], p[3], p[4]
    if layer == 0 or layer == last:
        return Sample(cladding, 0.0, 0.0, 0.0, cladding)
    fall = (core - cladding) * ((z / radius) ** 2 if alpha == 2.0 else math.pow(abs(z) / radius, alpha))
    return Sample(core - fall, 0.0, -alpha * fall / z if z else 0.0, 0.0, core - fall)


@dataclass(frozen=True, eq=False, repr=False)
class GradedFiber(GradedMedium):
    """n² = n_core² − (n_core² − n_cladding²) |z/radius|^alpha, seen from the side with its axis on z = 0."""

    n_core: float
    n_cladding: float
    radius: float
    alpha: float = 2.0

    def __post_init__(self) -> None:
        for name in ("n_core", "n_cladding", "radius"):
            self._set(**{name: positive(getattr(self, name), f"GradedFiber: {name}")})
        what = "GradedFiber: alpha (for a step, use Fiber, or a Region of one index)"
        self._set(alpha=number(self.alpha, what, 0, 1000, above=True))

    def _heights(self) -> tuple[float, float]:
        return -self.radius, self.radius

    def _field(self, extent: Bounds, curvature: float) -> Field:
        breaks = self.radius * np.array([-1, 0, 1] if self.alpha % 2 else [-1, 1])  # only even powers are smooth at 0
        parameters = np.array([self.n_core**2, self.n_cladding**2, self.radius, self.alpha, len(breaks)])
        return Field(fiber_field, parameters, breaks, [True, *[False] * (len(breaks) - 1), True])
