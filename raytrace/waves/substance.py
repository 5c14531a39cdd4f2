"""What the calculator needs to know of a medium, so that it need not import any."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from .._constants import DEFAULT_WAVELENGTH, C
from .._inputs import frequency_of, numbers, shown
from ..errors import SceneError
from .formulas import normal_wavenumber

TINY = 1e-30  # stands for an ε or μ of exactly zero, at which the TM or TE formulas are 0/0


class Substance(Protocol):
    """Anything that has a permittivity and a permeability."""

    @property
    def _dispersive(self) -> bool: ...

    def _constants(self, frequency: np.ndarray) -> tuple[Any, Any]: ...

    def _check_frequency(self, frequency: np.ndarray) -> None: ...


MediumLike = Substance | ArrayLike  # which takes in a catalogue's name

# From a name, and what to call it in an error, to its medium. The catalogue is in a higher layer, so the package sets
# this as it is imported.
look_up: Callable[[str, str], Substance] | None = None


def resolved(media: Sequence[MediumLike], what: str) -> list[MediumLike]:
    """The same media, with each name looked up, once."""
    if look_up is None:
        return list(media)
    names = dict.fromkeys(medium for medium in media if isinstance(medium, str))
    found = {name: look_up(name, f"{what}: a medium") for name in names}
    return [found[medium] if isinstance(medium, str) else medium for medium in media]


class Constants(NamedTuple):
    """Relative ε and μ, as complex arrays."""

    eps: np.ndarray
    mu: np.ndarray

    @property
    def square(self) -> np.ndarray:
        return self.eps * self.mu

    @property
    def index(self) -> np.ndarray:  # type: ignore[override]
        return normal_wavenumber(self.square, self.mu)

    @property
    def impedance(self) -> np.ndarray:
        """Over that of vacuum."""
        return self.mu / self.index

    @property
    def lossless(self) -> np.ndarray:
        return (self.eps.imag == 0) & (self.mu.imag == 0)


def passive(value: Any, what: str) -> np.ndarray:
    """A complex index, ε or μ, refused if it has gain."""
    array = numbers(value, what, dtype=complex)
    if (array.imag > 0).any():
        raise SceneError(
            f"{what} is {array[array.imag > 0].flat[0]:g}, which would amplify. Time goes as exp(+jωt) here, so "
            "loss is a negative imaginary part: n − jk, or ε′ − jε″. Change its sign, or use Material(n=…, k=…) "
            "with k= positive."
        )
    return array


def refractive_index(value: Any, what: str) -> np.ndarray:
    """An index n − jk of a medium that is not magnetic."""
    n = passive(value, what)
    if ((n.real < 0) | (abs(n) < 1e-15)).any():
        raise SceneError(
            f"{what} is {shown.repr(value)}. Give an index above 0. A negative index needs both a negative ε and "
            "a negative μ: Material(eps=-1, mu=-1)."
        )
    return n


def frequency_or_default(
    wavelength: ArrayLike | None, frequency: ArrayLike | None, what: str, *media: Any
) -> np.ndarray:
    """The frequency in Hz. Left out it is that of 550 nm, unless one of the media depends on it."""
    given = frequency_of(wavelength, frequency, what)
    if given is not None:
        for medium in media:
            if hasattr(medium, "_check_frequency"):
                medium._check_frequency(given)
        return given
    for medium in media:
        if getattr(medium, "_dispersive", False):
            raise SceneError(
                f"{what} has no wavelength or frequency, and the index of {shown.repr(medium)} depends on it. "
                "Give wavelength= or frequency=."
            )
    return np.asarray(C / DEFAULT_WAVELENGTH)


def constants(medium: MediumLike, frequency: np.ndarray) -> Constants:
    """ε and μ of a medium, or of a number or array taken as a refractive index."""
    if hasattr(medium, "_constants"):
        pair = medium._constants(frequency)
    else:
        pair = refractive_index(medium, "The refractive index") ** 2, 1.0
    return Constants(*(np.where(value == 0, TINY, value).astype(complex) for value in pair))
