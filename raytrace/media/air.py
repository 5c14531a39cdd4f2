"""The lower atmosphere: exponential or measured, and the same or changing along the path."""

from __future__ import annotations

import dataclasses
import datetime
import functools
import os
from collections.abc import Iterable
from dataclasses import KW_ONLY
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._constants import EARTH_RADIUS, ZERO_CELSIUS
from .._fields import Converted
from .._inputs import Bounds, choice, listed, number, spellchecked, value_class
from .._kernel import Numbers
from .._specs import LENGTH, NUMBER, NUMBERS, SIZE, Kind, Spec, field
from ..errors import SceneError, warn
from .air_model import Layered, air_model
from .along import PROFILES, RANGES, checked_path
from .base import GradedMedium, IndexModel
from .gases import HIGHEST, extinction
from .profile import cubics, layered_model, rising, with_tail
from .sounding import read_sounding
from .weather import Weather, standard_weather, weather_at

TEMPERATURE = Spec(Kind.NUMBER, "degC", low=-ZERO_CELSIUS, above=True, hint="°C")
PRESSURES = Spec(Kind.NUMBERS, "hPa", low=0, high=2000, hint="hPa")
WEATHER = ("pressure", "temperature", "vapour")
STANDARD_LEVELS = np.r_[0:2e3:100, 2e3:20e3:250, 20e3:101e3:1e3]
ROUGHNESS = 1.5e-4  # of the sea, in metres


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
        Levels in metres, and N = 10⁶(n − 1) at each, as `from_sounding` gives them. They replace `n0`, and above
        the last N is exponential.
    interpolation
        Of N between the levels: "linear", or "pchip", which is smooth.
    pressure, temperature, vapour
        At the same levels: the total in hPa, °C, and the vapour's part in hPa. With them the air absorbs radio waves,
        by ITU-R P.676, and `refractivity` may be left out.
    ranges, profiles
        In place of all the others, as `along` takes them.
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
    interpolation: str = field(Spec(Kind.CHOICE, choices=("linear", "pchip")), default="linear")
    pressure: Converted[ArrayLike | None, Numbers] = field(PRESSURES, above=True, default=None)
    temperature: Converted[ArrayLike | None, Numbers] = field(
        TEMPERATURE, kind=Kind.NUMBERS, low=-200, high=150, default=None
    )
    vapour: Converted[ArrayLike | None, Numbers] = field(PRESSURES, default=None)
    ranges: Converted[ArrayLike | None, Numbers] = field(RANGES, default=None)
    profiles: Converted[list[Atmosphere] | None, Any] = field(PROFILES, default=None)

    def __post_init__(self) -> None:
        super().__post_init__()
        if 1 <= self.scale_height <= 20 and self.n0 < 1.001:
            warn(
                f"Atmosphere: scale_height is {self.scale_height:g} m, which looks like kilometres. "
                f"Write {self.scale_height:g} * km."
            )
        if self.ranges is not None or self.profiles is not None:
            if others := [name for name in self._arguments() if name not in ("ranges", "profiles")]:
                raise SceneError(f"Atmosphere has both profiles and {others[0]}. Give {others[0]} to each profile.")
            self._set(**dict(zip(("ranges", "profiles"), checked_path(self.ranges, self.profiles, Atmosphere))))
            if (apart := np.ptp([air.station_height for air in self.profiles])) > 50:
                warn(
                    f'Atmosphere.along: the profiles\' z = 0 lie {apart:g} m apart. Read each ascent with datum="sea".'
                )
        if any(getattr(self, name) is not None for name in WEATHER):
            self._check_weather()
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

    def _check_weather(self) -> None:
        if missing := [name for name in ("heights", *WEATHER) if getattr(self, name) is None]:
            raise SceneError(
                f"Atmosphere: air that absorbs needs {' and '.join(missing)} too. Give one for each level."
            )
        given = Weather(*(np.asarray(getattr(self, name)) for name in WEATHER))
        columns = {name: rising(self.heights, part, f"Atmosphere: {name}")[1] for name, part in zip(WEATHER, given)}
        if (given.vapour > given.pressure).any():
            raise SceneError("Atmosphere: vapour is above the total pressure. Give both in hPa.")
        refractivity = given.refractivity if self.refractivity is None else np.asarray(self.refractivity)
        heights, refractivity = rising(self.heights, refractivity, "Atmosphere")
        self._set(heights=heights, refractivity=refractivity, **columns)

    @classmethod
    def standard(cls) -> Atmosphere:
        """The ITU's mean air for radio (P.835-6), from the sea to 100 km. It absorbs.

        Returns
        -------
        An `Atmosphere` with 1013.25 hPa, 15 °C and 7.5 g/m³ of vapour at z = 0.

        Examples
        --------
        >>> print(round(1e6 * (rt.Atmosphere.standard().index(z=0).real - 1), 1))
        317.7
        """
        weather = dict(zip(WEATHER, standard_weather(STANDARD_LEVELS)))
        return cls(heights=STANDARD_LEVELS, interpolation="pchip", **weather)  # type: ignore[arg-type]

    @classmethod
    @spellchecked
    def evaporation_duct(cls, height: float) -> Atmosphere:
        """The neutral air over the sea, in which M = 330 + 0.125 (z − height ln(1 + z/0.15 mm)), up to 1 km.

        Parameters
        ----------
        height
            Of the duct's top, where M is least, in metres. The world's mean is 13, and it is seldom over 40.

        Returns
        -------
        An `Atmosphere`, which absorbs nothing. Such a duct is too thin for rays, so use `method="wave"`.

        Examples
        --------
        >>> print(round(rt.radio.ducts(rt.Atmosphere.evaporation_duct(14))[0].top))
        14
        """
        top, z = number(height, "evaporation_duct: height (m)", 0, 100), np.r_[0, np.geomspace(2e-5, 1e3, 140)]
        modified = 330 + 0.125 * (z - top * np.log1p(z / ROUGHNESS))
        return cls(heights=z, refractivity=modified - 1e6 * z / EARTH_RADIUS, interpolation="pchip")

    @classmethod
    @spellchecked
    def along(cls, ranges: ArrayLike, profiles: Iterable[Atmosphere]) -> Atmosphere:
        """Air that changes along the path: linearly from one profile to the next, and not at all beyond the ends.

        Where the strongest ducts of two neighbours are both off the ground, one is carried into the other, so a duct
        that rises stays one duct.

        Parameters
        ----------
        ranges
            Rising values of x, in metres.
        profiles
            An `Atmosphere` for each. They share one z, so read ascents from different heights with `datum="sea"`.

        Returns
        -------
        An `Atmosphere`. `radio.ducts` and `radio.k_factor` describe it at x = 0.

        Examples
        --------
        >>> air = rt.Atmosphere.along([0, 100 * km], [rt.Atmosphere(1.0003), rt.Atmosphere(1.0004)])
        >>> print(round(1e6 * (air.index(x=25 * km).real - 1)))
        325
        """
        return cls(ranges=ranges, profiles=[*listed(profiles, "Atmosphere.along: profiles", "Atmospheres")])

    @classmethod
    @spellchecked
    def from_sounding(
        cls, path: str | os.PathLike[str], *, ascent: int | str | datetime.date | None = None, datum: str = "station"
    ) -> Atmosphere:
        r"""The air of a radiosonde ascent, for radio. It absorbs, unless the file has only M or N.

        Parameters
        ----------
        path
            A table of height, pressure, temperature, and dew point or humidity, with units in its header; a table of
            height and M or N; or the text of the University of Wyoming, IGRA 2, SPC and SHARPpy, NOAA's GSD and FSL,
            or NCAR.
        ascent
            Which to read, if the file holds several: its time in UTC, as "2010-06-01 12Z" or a `datetime`, or its
            number, from 1. Without it such a file is refused, with a list of what it holds.
        datum
            Where z is 0: at the "station", which is the lowest complete level, or at the "sea", as for a `Terrain`.
            Below the station the air then warms by 6.5 K/km, and keeps its share of vapour.

        Returns
        -------
        An `Atmosphere` with its levels and `station_height` filled in. Its `scale_height`, for the air above the last
        level, follows from the last temperature.

        Examples
        --------
        >>> from pathlib import Path
        >>> header = "height (m),pressure (hPa),temperature (C),relative humidity (%)"
        >>> _ = Path("dry.csv").write_text(f"{header}\n50,1000,15,0\n1000,890,9,0\n")
        >>> air = rt.Atmosphere.from_sounding("dry.csv")
        >>> print(air.heights[-1], round(air.refractivity[0]))  # 77.6 P/T
        950.0 269
        """
        is_sea = choice(datum, "from_sounding: datum", ("station", "sea")) == "sea"
        levels = read_sounding(path, ascent)
        levels, zero = (levels.down_to_the_sea(), 0.0) if is_sea else (levels, levels.heights[0])
        return cls(
            scale_height=levels.scale_height or cls.scale_height,
            heights=levels.heights - zero,
            refractivity=levels.refractivity,
            station_height=zero,
            **dict(zip(WEATHER, levels.weather or ())),  # type: ignore[arg-type]
        )

    def _check_frequency(self, frequency: np.ndarray) -> None:
        if any(air.heights is not None for air in self.profiles or [self]) and (frequency > HIGHEST).any():
            warn("A measured Atmosphere holds radio refractivity. Water vapour bends light far less than this.")

    def _heights(self) -> tuple[float, float]:
        return 0.0, 2 * max(air.scale_height for air in self.profiles or [self])

    def _ranges(self) -> tuple[float, float] | None:
        return None if self.ranges is None else (self.ranges[0], self.ranges[-1])

    def _extinction(self, frequencies: np.ndarray, z: np.ndarray) -> np.ndarray:
        levels = Weather(self.pressure, self.temperature, self.vapour)
        return extinction(weather_at(self.heights, levels, z, self.station_height), frequencies)

    def _layered(self) -> Layered:
        rate = 1 / self.scale_height
        if self.heights is None:
            return Layered(
                np.zeros(1), with_tail(np.array([[0, self.n0, 0, 0, 0], [0, 1, 0, 0, 0]]), self.n0 - 1, rate)
            )
        rows = cubics(self.heights, 1e-6 * self.refractivity, self.interpolation)
        last, rows[-1, 1] = rows[-1, 1], 0
        rows[:, 1] += 1
        return Layered(self.heights, with_tail(rows, last, rate), None if self.pressure is None else self._extinction)

    @functools.cached_property
    def _model(self) -> IndexModel:
        if self.profiles is None and self.pressure is None:
            return layered_model(*self._layered()[:2])
        model = air_model([air._layered() for air in self.profiles or [self]], self.ranges)
        if not (loss := model.loss):
            return model
        last = functools.lru_cache(1)(lambda key: loss(np.frombuffer(key)))  # a search asks again and again
        return dataclasses.replace(model, loss=lambda frequencies: last(frequencies.tobytes()))

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_model"}

    def _index_model(self, extent: Bounds, curvature: float) -> IndexModel:
        return self._model


def has_humidity(air: Atmosphere) -> bool:
    """Whether enough is known of all of it to say what it absorbs."""
    return all(profile.pressure is not None for profile in air.profiles or [air])
