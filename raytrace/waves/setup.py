"""What the calculator's functions share: their inputs made ready, and their answers tidied."""

import dataclasses
import functools
from collections.abc import Callable
from typing import Any, NamedTuple, ParamSpec, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import cosdg, sindg

from .._constants import C
from .._inputs import broadcast_shape, question_radians, shown, spellchecked, within
from ..errors import SceneError
from .formulas import normal_wavenumber, square_beyond
from .given import Given, name_of
from .substance import Constants, MediumLike, constants, frequency_or_default, resolved

# A number, or an array if any argument was one.
Reals = np.float64 | NDArray[np.float64]
Complexes = np.complex128 | NDArray[np.complex128]

P = ParamSpec("P")
T = TypeVar("T")


def calculation(function: Callable[P, T]) -> Callable[P, T]:
    """Check the keywords, keep NumPy's warnings from the user, and give a plain number if no input was an array."""

    def plain(value: Any) -> Any:
        if dataclasses.is_dataclass(value) and not isinstance(value, type):
            vars(value).update({name: plain(field) for name, field in vars(value).items()})
            return value
        return tuple(map(plain, value)) if isinstance(value, tuple) else np.asarray(value)[()]

    @functools.wraps(function)
    def wrapper(*arguments: P.args, **options: P.kwargs) -> T:
        with np.errstate(all="ignore"):
            return plain(function(*arguments, **options))

    return spellchecked(wrapper)


class Setting(NamedTuple):
    """Some media at a frequency."""

    hertz: np.ndarray
    k0: np.ndarray
    media: list[Constants]
    shape: tuple[int, ...]  # of the answer

    def full(self, value: Any) -> np.ndarray:
        return value if np.shape(value) == self.shape else np.broadcast_to(value, self.shape).copy()


def setting(
    what: str, media: list[MediumLike], wavelength: ArrayLike | None, frequency: ArrayLike | None, *arrays: Any
) -> Setting:
    media = resolved(media, what)
    hertz = frequency_or_default(wavelength, frequency, what, *media)
    found = [constants(medium, hertz) for medium in media]
    shape = broadcast_shape(what, hertz, *arrays, *(part for pair in found for part in pair))
    return Setting(hertz, 2 * np.pi * hertz / C, found, shape)


def given(
    case: Setting, media: list[MediumLike], thicknesses: list[np.ndarray], angle: np.ndarray, colour: tuple[Any, Any]
) -> Given:
    """The record of a call, whose `colour` was (wavelength, frequency)."""
    kind: Any = "wavelength" if colour[0] is not None else "frequency" if colour[1] is not None else None
    return Given(case.shape, angle, case.hertz, kind, case.media, [name_of(medium) for medium in media], thicknesses)


def incidence(angle: ArrayLike) -> np.ndarray:
    degrees = within(angle, "The angle of incidence (degrees from the normal)", -90, 90)
    question_radians(degrees, "The angle of incidence")
    return degrees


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
