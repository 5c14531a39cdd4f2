"""The power-law profile of a graded-index fibre."""

from __future__ import annotations

import math

import numpy as np

from .._inputs import Bounds, value_class
from .._kernel import Table, kernel
from .._specs import POSITIVE, SIZE, field
from .base import GradedMedium, IndexModel, Sample


@kernel
def fiber_index(p: Table[float], layer: int, x: float, z: float, frequency: float) -> Sample:
    """The first layer and the last, whose number is a parameter, are cladding."""
    core, cladding, radius, alpha, last = p[0], p[1], p[2], p[3], p[4]
    if layer == 0 or layer == last:
        return Sample(cladding, 0.0, 0.0, 0.0, cladding)
    fall = (core - cladding) * ((z / radius) ** 2 if alpha == 2.0 else math.pow(abs(z) / radius, alpha))
    return Sample(core - fall, 0.0, -alpha * fall / z if z else 0.0, 0.0, core - fall)


@value_class
class GradedFiber(GradedMedium):
    """n² = n_core² − (n_core² − n_cladding²) |z/radius|^alpha, seen from the side with its axis on z = 0.

    Parameters
    ----------
    n_core, n_cladding
        The index on the axis, and outside the core.
    radius
        Of the core, in metres.
    alpha
        The profile's power: 2 is parabolic. For a step, or a round fibre seen end-on, use `Fiber`.

    Examples
    --------
    >>> print(rt.GradedFiber(1.49, 1.48, 25 * um).index(z=[0, 25 * um]).real)
    [1.49 1.48]
    """

    n_core: float = field(POSITIVE)
    n_cladding: float = field(POSITIVE)
    radius: float = field(SIZE)
    alpha: float = field(POSITIVE, high=1000, hint="for a step, use Fiber, or a Region of one index", default=2.0)

    def _heights(self) -> tuple[float, float]:
        return -self.radius, self.radius

    def _index_model(self, extent: Bounds, curvature: float) -> IndexModel:
        breaks = self.radius * np.array([-1, 0, 1] if self.alpha % 2 else [-1, 1])  # only even powers are smooth at 0
        parameters = np.array([self.n_core**2, self.n_cladding**2, self.radius, self.alpha, len(breaks)])
        return IndexModel(fiber_index, parameters, breaks, [True, *[False] * (len(breaks) - 1), True])
