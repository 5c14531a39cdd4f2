"""Sources of rays."""

import copy
import math
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from scipy.special import cosdg, sindg

from .._inputs import (
    Point,
    Value,
    broadcast_shape,
    frequency_of,
    frozen,
    number,
    numbers,
    point,
    several,
    shown,
    whole,
    within,
)
from ..errors import SceneError

_STOKES = {
    "unpolarized": (0.0, 0.0, 0.0),
    "unpolarised": (0.0, 0.0, 0.0),
    **dict.fromkeys(["te", "s", "h"], (1.0, 0.0, 0.0)),
    **dict.fromkeys(["tm", "p", "v"], (-1.0, 0.0, 0.0)),
    "lhc": (0.0, 0.0, 1.0),
    "rhc": (0.0, 0.0, -1.0),
}


def stokes_of(polarization: Any, what: str) -> tuple[float, float, float]:
    """(S1, S2, S3) over S0, from a name, an angle from e_TE, or the pair (E_TE, E_TM)."""
    if isinstance(polarization, str):
        if polarization.strip().lower() in _STOKES:
            return _STOKES[polarization.strip().lower()]
    else:
        given = numbers(polarization, f"{what}: polarization", dtype=complex)
        if not given.ndim and not given.imag:
            return float(cosdg(2 * given.real)), float(sindg(2 * given.real)), 0.0
        if given.shape == (2,) and abs(given).max() > 1e-300:
            te, tm = given / abs(given).max() / np.linalg.norm(given / abs(given).max())
            mixed = 2 * tm * te.conjugate()
            return abs(te) ** 2 - abs(tm) ** 2, mixed.real, mixed.imag
    raise SceneError(
        f'{what}: polarization is {shown.repr(polarization)}. Give "unpolarized", "TE", "TM", "LHC", "RHC", an '
        "angle from TE, or a pair of amplitudes (TE, TM)."
    )


@dataclass(frozen=True, eq=False, repr=False)
class Source(Value):
    """What every source takes. A list of wavelengths or frequencies gives a ray for each; the rays share `power`."""

    _: KW_ONLY
    wavelength: Any = None
    frequency: Any = None
    power: float = 1.0
    tilt: Any = 0.0
    polarization: Any = "unpolarized"

    def __post_init__(self) -> None:
        what = type(self).__name__
        if type(self) is Source:
            raise SceneError("Source is only what the sources have in common. Use a Ray, a Fan or a Beam.")
        colours = frequency_of(self.wavelength, self.frequency, what)
        if colours is not None:
            name = "frequency" if self.wavelength is None else "wavelength"
            if colours.ndim > 1 or not colours.size:
                raise SceneError(f"{what}: {name} must be one number, or a list of one or more.")
            self._set(**{name: frozen(numbers(getattr(self, name), what))})
        self._set(
            power=number(self.power, f"{what}: power", 0), tilt=frozen(within(self.tilt, f"{what}: tilt", -90, 90))
        )
        if np.ndim(self.tilt) and not isinstance(self, Ray):
            raise SceneError(f"{what}: tilt must be one number. For many tilts, use Ray with arrays.")
        stokes_of(self.polarization, what)
        if not isinstance(self.polarization, str):
            given = np.asarray(self.polarization, complex)
            self._set(polarization=tuple(given.tolist()) if given.ndim else float(given.real))

    @property
    def _size(self) -> int:
        """The number of rays of each colour."""
        raise NotImplementedError

    def _rays(self, index: np.ndarray) -> tuple[Any, Any, Any, Any]:
        """The x, z, angle and tilt of these rays."""
        raise NotImplementedError

    def _extremes(self) -> np.ndarray:
        """Rays whose starting points span those of all."""
        return np.array([0, self._size - 1])

    def _like(self, origin: Any, angle: Any, **changes: Any) -> "Ray":
        """Other rays of the same light."""
        light = {name: getattr(self, name) for name in ("wavelength", "frequency", "power", "tilt", "polarization")}
        return Ray(origin, angle, **light | changes)

    def _thinned(self, most: int) -> "Source":
        """The same source with at most this many rays of each colour."""
        thinned = copy.copy(self)
        thinned._set(count=min(self._size, most))
        return thinned


@dataclass(frozen=True, eq=False, repr=False)
class Ray(Source):
    """One ray or, since `origin`, `angle` and `tilt` broadcast, any bundle. Origins are N×2, or (xs, zs)."""

    origin: Any
    angle: Any

    def __post_init__(self) -> None:
        super().__post_init__()
        origin = self.origin
        if isinstance(origin, tuple) and len(origin) == 2 and not any(isinstance(part, tuple) for part in origin):
            x, z = (numbers(part, "Ray: origin") for part in origin)
            broadcast_shape("Ray: origin", x, z)
            origin = np.stack(np.broadcast_arrays(x, z), axis=-1)
        origin = numbers(origin, "Ray: origin")
        if origin.shape[-1:] != (2,):
            raise SceneError(f"Ray: origin is {shown.repr(self.origin)}. Give (x, z), or a list of such points.")
        self._set(
            origin=tuple(origin.tolist()) if origin.ndim == 1 else frozen(origin),
            angle=frozen(numbers(self.angle, "Ray: angle")),
        )
        if not self._size:
            raise SceneError("Ray has an empty array, and so no rays. Give at least one origin and angle.")

    @property
    def _parts(self) -> list[Any]:
        origin = np.asarray(self.origin)
        return [origin[..., 0], origin[..., 1], self.angle, self.tilt]

    @property
    def _size(self) -> int:
        return math.prod(broadcast_shape("Ray: origin, angle and tilt", *self._parts))

    def _rays(self, index: np.ndarray) -> tuple[Any, Any, Any, Any]:
        parts = self._parts
        shape = broadcast_shape("Ray", *parts)
        x, z, angle, tilt = (np.broadcast_to(p, shape).flat[index] if np.ndim(p) else p for p in parts)
        return x, z, angle, tilt

    def _extremes(self) -> np.ndarray:
        return np.arange(self._size if np.ndim(self.origin) > 1 else 1)

    def _thinned(self, most: int) -> Source:
        if self._size <= most:
            return self
        x, z, angle, tilt = np.broadcast_arrays(
            *self._rays(_spread(np.arange(most), most, 0, self._size - 1).astype(int))
        )
        return self._like(np.c_[x, z], angle, tilt=tilt)


def _spread(index: np.ndarray, count: int, first: float, last: float) -> np.ndarray:
    """Evenly spaced values with both ends included; one alone is the middle."""
    if count == 1:
        return np.full(len(index), (first + last) / 2)
    return np.where(index == count - 1, last, first + (last - first) * index / (count - 1))


@dataclass(frozen=True, eq=False, repr=False)
class Fan(Source):
    """`count` rays from one point, evenly spaced over `angles`, which is (first, last)."""

    origin: Point
    angles: tuple[float, float]
    count: int

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(
            origin=point(self.origin, "Fan: origin"),
            angles=several(self.angles, "Fan: angles", "(first, last)"),
            count=whole(self.count, "Fan: count"),
        )

    @property
    def _size(self) -> int:
        return self.count

    def _rays(self, index: np.ndarray) -> tuple[Any, Any, Any, Any]:
        return *self.origin, _spread(index, self.count, *self.angles), self.tilt


@dataclass(frozen=True, eq=False, repr=False)
class Beam(Source):
    """`count` parallel rays, evenly spaced across `width`, from the right of the beam to its left."""

    center: Point
    angle: float
    width: float
    count: int

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(
            center=point(self.center, "Beam: center"),
            angle=number(self.angle, "Beam: angle"),
            width=number(self.width, "Beam: width", 0),
            count=whole(self.count, "Beam: count"),
        )

    @property
    def _size(self) -> int:
        return self.count

    def _rays(self, index: np.ndarray) -> tuple[Any, Any, Any, Any]:
        left = _spread(index, self.count, -self.width / 2, self.width / 2)
        x, z = self.center[0] - left * sindg(self.angle), self.center[1] + left * cosdg(self.angle)
        return x, z, self.angle, self.tilt
