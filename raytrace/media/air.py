"""The lower atmosphere: exponential, measured, or heated from below."""

from __future__ import annotations

import datetime
import os
from dataclasses import KW_ONLY

import numpy as np
from numpy.typing import ArrayLike

from .._constants import ZERO_CELSIUS
from .._fields import Converted
from .._inputs import Bounds, spellchecked, value_class
from .._kernel import Numbers, Table, kernel, safe_exp
from .._specs import LENGTH, NUMBER, NUMBERS, SIZE, Kind, Spec, field
from ..errors import warn
from .base import GradedMedium, IndexModel, Sample
from .profile import cubics, layered_model, rising
from .sounding import read_sounding

VISIBLE_REFRACTIVITY = 277.45e-6 * 288.15  # (n − 1) T for dry air at 1013.25 hPa
TEMPERATURE = Spec(Kind.NUMBER, "degC", low=-ZERO_CELSIUS, above=True, hint="°C")


@value_class
class Atmosphere(GradedMedium):
    """Air whose n − 1 falls exponentially with height, or follows measured levels.

    Parameters
    ----------
    n0
        The index at the ground. The default is for radio; light has about 1.00028.
    scale_height
        The rise over which n − 1 falls by 1/e, in metres.
    heights, refractivity
        Levels in metres, and N = 10⁶(n − 1) at each, as `from_sounding` gives them. They replace `n0`: N is linear
        between them, and exponential above the last.
    station_height
        The height of z = 0 above the sea, in metres.

    Examples
    --------
    >>> print(round(1e6 * (rt.Atmosphere().index(z=7350).real - 1), 1))  # 315/e
    115.9
    """

    n0: float = field(NUMBER, low=1, high=10, hint="an index, such as 1.000315", default=1.000315)
    scale_height: float = field(SIZE, default=7350.0)
    _: KW_ONLY
    heights: Converted[ArrayLike | None, Numbers] = field(NUMBERS, unit="m", default=None)
    refractivity: Converted[ArrayLike | None, Numbers] = field(NUMBERS, unit="ppm", low=0, default=None)
    station_height: float = field(LENGTH, default=0.0)

    def __post_init__(self) -> None:
        super().__post_init__()
        if 1 <= self.scale_height <= 20 and self.n0 < 1.001:
            warn(
                f"Atmosphere: scale_height is {self.scale_height:g} m, which looks like kilometres. "
                f"Write {self.scale_height:g} * km."
            )
        if self.heights is not None or self.refractivity is not None:
            heights, values = rising(self.heights, np.asarray(self.refractivity), "Atmosphere")
            self._set(heights=heights, refractivity=values, n0=1 + 1e-6 * float(np.interp(0, heights, values)))
            if heights[-1] <= 100 and values[-1] < (0.6 if heights[-1] > 12 else 0.75) * values[0]:
                warn(
                    f"Atmosphere: the refractivity falls from {values[0]:g} to {values[-1]:g} by {heights[-1]:g} m, "
                    "so the heights look like kilometres. Multiply them by km."
                )
            elif 1 < values.max() < 1.001:
                warn(f"Atmosphere: the refractivity is {values[0]:g}, which looks like n. Give N = 10⁶ (n − 1).")

    @classmethod
    @spellchecked
    def from_sounding(
        cls, path: str | os.PathLike[str], *, ascent: int | str | datetime.date | None = None
    ) -> Atmosphere:
        r"""The radio refractivity of a radiosonde ascent, with z = 0 at its lowest complete level.

        Parameters
        ----------
        path
            A table of height, pressure, temperature, and dew point or humidity, with units in its header; a table of
            height and M or N; or the text of the University of Wyoming, IGRA 2, SPC and SHARPpy, NOAA's GSD and FSL,
            or NCAR.
        ascent
            Which to read, if the file holds several: its time in UTC, as "2010-06-01 12Z" or a `datetime`, or its
            number, from 1. Without it such a file is refused, with a list of what it holds.

        Returns
        -------
        An `Atmosphere` with `heights`, `refractivity` and `station_height` filled in. Its `scale_height`, for the air
        above the last level, follows from the last temperature.

        Examples
        --------
        >>> from pathlib import Path
        >>> header = "height (m),pressure (hPa),temperature (C),relative humidity (%)"
        >>> _ = Path("dry.csv").write_text(f"{header}\n50,1000,15,0\n1000,890,9,0\n")
        >>> air = rt.Atmosphere.from_sounding("dry.csv")
        >>> print(air.heights[-1], round(air.refractivity[0]))  # 77.6 P/T
        950.0 269
        """
        heights, refractivity, scale = read_sounding(path, ascent)
        return cls(
            scale_height=scale or cls.scale_height,
            heights=heights - heights[0],
            refractivity=refractivity,
            station_height=heights[0],
        )

    def _check_frequency(self, frequency: np.ndarray) -> None:
        if self.heights is not None and (frequency > 1e12).any():
            warn("A measured Atmosphere holds radio refractivity. Water vapour bends light far less than this.")

    def _heights(self) -> tuple[float, float]:
        return 0.0, 2 * self.scale_height

    def _index_model(self, extent: Bounds, curvature: float) -> IndexModel:
        rate = 1 / self.scale_height
        if self.heights is None:
            rows = np.array([[0, self.n0, 0, 0, 0], [0, 1, 0, 0, 0]])
            return layered_model(np.zeros(1), rows, self.n0 - 1, rate)
        rows = cubics(self.heights, 1e-6 * self.refractivity, "linear")
        last, rows[-1, 1] = rows[-1, 1], 0
        rows[:, 1] += 1
        return layered_model(self.heights, rows, last, rate)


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
