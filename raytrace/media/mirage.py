"""Air that is heated or cooled from below."""

from __future__ import annotations

import numpy as np

from .._constants import ZERO_CELSIUS
from .._inputs import Bounds, value_class
from .._kernel import Table, kernel, safe_exp
from .._specs import SIZE, field
from ..errors import warn
from .air import TEMPERATURE
from .base import GradedMedium, IndexModel, Sample

VISIBLE_REFRACTIVITY = 277.45e-6 * 288.15  # (n − 1) T for dry air at 1013.25 hPa


@kernel
def mirage_index(p: Table[float], layer: int, x: float, z: float, frequency: float) -> Sample:
    """The layers are the ground, the heated air, and the air too high to feel the ground."""
    ground, air, thickness = p[0], p[1], p[2]
    kelvin, lapse = (ground if layer == 0 else air), 0.0
    if layer == 1:
        excess = (ground - air) * safe_exp(-z / thickness)
        kelvin, lapse = air + excess, -excess / thickness
    n = 1.0 + VISIBLE_REFRACTIVITY / kelvin
    return Sample(n * n, 0.0, -2.0 * n * (n - 1.0) * lapse / kelvin, 0.0, n * n)


@value_class
class Mirage(GradedMedium):
    """Air, for visible light, over hot or cold ground at z = 0.

    Parameters
    ----------
    ground_temperature, air_temperature
        At the ground and far above it, in °C.
    thickness
        The rise over which the difference falls by 1/e, in metres.

    Examples
    --------
    >>> air = rt.Mirage(60, 15, 0.1)
    >>> print(np.round(1e6 * (air.index(z=[0, 10]).real - 1)))  # n − 1 goes as 1/T
    [240. 277.]
    """

    ground_temperature: float = field(TEMPERATURE)
    air_temperature: float = field(TEMPERATURE)
    thickness: float = field(SIZE)

    def __post_init__(self) -> None:
        super().__post_init__()
        if 200 <= self.air_temperature <= 350:
            warn(
                f"Mirage: air_temperature is {self.air_temperature:g} °C, which looks like kelvin. "
                "Temperatures are in °C: subtract 273.15."
            )

    def _heights(self) -> tuple[float, float]:
        return 0.0, 5 * self.thickness

    def _index_model(self, extent: Bounds, curvature: float) -> IndexModel:
        parameters = [self.ground_temperature + ZERO_CELSIUS, self.air_temperature + ZERO_CELSIUS, self.thickness]
        return IndexModel(mirage_index, np.array(parameters), np.array([0, 32 * self.thickness]), [True, False, True])
