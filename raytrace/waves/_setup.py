"""What the calculator's functions share: their inputs made ready, and their answers tidied."""

import dataclasses
import functools
from collections.abc import Callable
from typing import Any, NamedTuple, ParamSpec, TypeVar

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import cosdg, sindg

from .._constants import C
from .._inputs import broadcast_shape, shown, within
from ..errors import SceneError
from ._media import Constants, MediumLike, colour, constants
from ._physics import normal_wavenumber, square_beyond

P = ParamSpec("P")
T = TypeVar("T")


def calculation(function: Callable[P, T]) -> Callable[P, T]:
    """Keep NumPy's warnings from the user, and give a plain number wherever no input was an array."""

    def plain(value: Any) -> Any:
        if dataclasses.is_dataclass(value) and not isinstance(value, type):
            return type(value)(**{name: plain(field) for name, field in vars(value).items()})
        return tuple(map(plain, value)) if isinstance(value, tuple) else np.asarray(value)[()]

    @functools.wraps(function)
    def wrapper(*arguments: P.args, **options: P.kwargs) -> T:
        with np.errstate(all="ignore"):
            return plain(function(*arguments, **options))

    return wrapper


class Setting(NamedTuple):
    """Some media at a frequency."""

    k0: np.ndarray
    media: list[Constants]
    shape: tuple[int, ...]  # of the answer

    def full(self, value: Any) -> np.ndarray:
        return value if np.shape(value) == self.shape else np.broadcast_to(value, self.shape).copy()


def setting(
    what: str, media: list[MediumLike], wavelength: ArrayLike | None, frequency: ArrayLike | None, *arrays: Any
) -> Setting:
    hertz = colour(wavelength, frequency, what, *media)
    found = [constants(medium, hertz) for medium in media]
    shape = broadcast_shape(what, hertz, *arrays, *(part for pair in found for part in pair))
    return Setting(2 * np.pi * hertz / C, found, shape)


def incidence(angle: ArrayLike) -> np.ndarray:
    return within(angle, "The angle of incidence (degrees from the normal)", -90, 90)


class Incident(NamedTuple):
    """The tangential and normal wavenumbers, over k0, of a wave in the first medium."""

    medium: Constants
    q: np.ndarray
    k: np.ndarray

    @classmethod
    def at(cls, medium: Constants, angle: np.ndarray) -> "Incident":
        n = medium.index
        if (n.real == 0).any():
            raise SceneError("No wave can travel in the first medium, whose εμ is negative. Swap the two media.")
        # The cosine is kept just above 0, so that grazing incidence gives the limit and not 0/0.
        q, cos = n.real * sindg(angle), np.maximum(cosdg(angle), 1e-17)
        return cls(medium, q, np.where(medium.lossless, n * cos, normal_wavenumber(medium.square - q * q, medium.mu)))

    def k_in(self, other: Constants) -> np.ndarray:
        """The normal wavenumber in another medium."""
        return normal_wavenumber(square_beyond(self.k, self.medium.square, other.square), other.mu)


def is_tm(polarization: Any) -> bool:
    name = polarization.strip().lower() if isinstance(polarization, str) else None
    if name not in ("te", "s", "h", "tm", "p", "v"):
        raise SceneError(f'polarization is {shown.repr(polarization)}. Give "TE" or "TM".')
    return name in ("tm", "p", "v")
