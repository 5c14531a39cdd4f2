"""The lower atmosphere: exponential, measured, or heated from below."""

import os
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from .._constants import ZERO_CELSIUS
from .._inputs import Bounds, number, positive, within
from .._kernel import Table, kernel, safe_exp
from ..errors import warn
from .base import Field, GradedMedium, Sample
from .profile import cubics, layered_field, rising
from .sounding import read_sounding

VISIBLE_REFRACTIVITY = 277.45e-6 * 288.15  # (n − 1) T for dry air at 1013.25 hPa


@dataclass(frozen=True, eq=False, repr=False)
class Atmosphere(GradedMedium):
    """Air whose n − 1 falls exponentially from `n0` at the ground.

    With `heights` and `refractivity` (N units), as `from_sounding` gives them, N is instead linear between
    those levels and exponential above the last. `station_height` is the height of z = 0 above the sea.
    """

    n0: float = 1.000315
    scale_height: float = 7350.0
    _: KW_ONLY
    heights: Any = None
    refractivity: Any = None
    station_height: float = 0.0

    def __post_init__(self) -> None:
        self._set(
            n0=number(self.n0, "Atmosphere: n0 (an index, such as 1.000315)", 1, 10),
            scale_height=positive(self.scale_height, "Atmosphere: scale_height"),
            station_height=number(self.station_height, "Atmosphere: station_height"),
        )
        if self.heights is not None or self.refractivity is not None:
            heights, values = rising(
                self.heights, within(self.refractivity, "Atmosphere: refractivity", 0), "Atmosphere"
            )
            self._set(heights=heights, refractivity=values, n0=1 + 1e-6 * float(np.interp(0, heights, values)))

    @classmethod
    def from_sounding(cls, path: str | os.PathLike[str]) -> "Atmosphere":
        """The radio refractivity of a radiosonde ascent, with z = 0 at its lowest complete level."""
        heights, refractivity = read_sounding(path)
        return cls(heights=heights - heights[0], refractivity=refractivity, station_height=heights[0])

    def _check_frequency(self, frequency: np.ndarray) -> None:
        if self.heights is not None and (frequency > 1e12).any():
            warn("A measured Atmosphere holds radio refractivity. Water vapour bends light far less than this.")

    def _heights(self) -> tuple[float, float]:
        return 0.0, 2 * self.scale_height

    def _field(self, extent: Bounds, curvature: float) -> Field:
        rate = 1 / self.scale_height
        if self.heights is None:
            rows = np.array([[0, self.n0, 0, 0, 0], [0, 1, 0, 0, 0]])
            return layered_field(np.zeros(1), rows, self.n0 - 1, rate)
        rows = cubics(self.heights, 1e-6 * self.refractivity, "linear")
        last, rows[-1, 1] = rows[-1, 1], 0
        rows[:, 1] += 1
        return layered_field(self.heights, rows, last, rate)


@kernel
def mirage_field(p: Table[float], layer: int, x: float, z: float, frequency: float) -> Sample:
    """The layers are the ground, the heated air, and the air too high to feel the ground."""
    ground, air, thickness = p[0], p[1], p[2]
    kelvin, lapse = (ground if layer == 0 else air), 0.0
    if layer == 1:
        excess = (ground - air) * safe_exp(-z / thickness)
        kelvin, lapse = air + excess, -excess / thickness
    n = 1.0 + VISIBLE_REFRACTIVITY / kelvin
    return Sample(n * n, 0.0, -2.0 * n * (n - 1.0) * lapse / kelvin, 0.0, n * n)


@dataclass(frozen=True, eq=False, repr=False)
class Mirage(GradedMedium):
    """Air, for visible light, whose temperature (°C) relaxes from the ground's by 1/e in each `thickness`."""

    ground_temperature: float
    air_temperature: float
    thickness: float

    def __post_init__(self) -> None:
        for name in ("ground_temperature", "air_temperature"):
            self._set(**{name: number(getattr(self, name), f"Mirage: {name} (°C)", -ZERO_CELSIUS, above=True)})
        self._set(thickness=positive(self.thickness, "Mirage: thickness"))

    def _heights(self) -> tuple[float, float]:
        return 0.0, 5 * self.thickness

    def _field(self, extent: Bounds, curvature: float) -> Field:
        parameters = [self.ground_temperature + ZERO_CELSIUS, self.air_temperature + ZERO_CELSIUS, self.thickness]
        return Field(mirage_field, np.array(parameters), np.array([0, 32 * self.thickness]), [True, False, True])
