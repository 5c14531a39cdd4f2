"""Media that are the same everywhere."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from .._constants import EPS0, C
from .._inputs import number, numbers, positive, shown
from ..errors import SceneError
from ..waves._media import constants, passive, refractive_index
from .base import Medium


def _one(array: np.ndarray, what: str) -> complex:
    if array.ndim:
        raise SceneError(f"{what} is an array. Give one number; for an index that changes, use Profile or Graded.")
    return array.item() if array.imag else array.real.item()


@dataclass(frozen=True, eq=False, repr=False)
class Material(Medium):
    """A uniform medium, from its index n − jk or from its relative ε and μ and its conductivity in S/m."""

    n: complex | None = None
    k: float = 0.0
    _: KW_ONLY
    eps: complex | None = None
    mu: complex = 1.0
    sigma: float = 0.0

    def __post_init__(self) -> None:
        self._set(
            k=number(self.k, "Material: k (positive for loss)", 0),
            mu=_one(passive(self.mu, "Material: mu"), "Material: mu"),
            sigma=number(self.sigma, "Material: sigma", 0),
        )
        if self.n is None:
            if self.k or (self.eps is None and self.mu == 1 and not self.sigma):
                raise SceneError("Material needs n= (with k= for loss) or eps= (with mu= and sigma=).")
            self._set(eps=_one(passive(1 if self.eps is None else self.eps, "Material: eps"), "Material: eps"))
            return
        if self.eps is not None or self.mu != 1 or self.sigma:
            raise SceneError("Material has n= together with eps=, mu= or sigma=. Give n and k, or the other three.")
        n = _one(passive(self.n, "Material: n"), "Material: n")
        if n.imag and self.k:
            raise SceneError("Material has both a complex n and k=. Give the loss in only one of them.")
        refractive_index(n - 1j * self.k if self.k else n, "Material: n")
        self._set(n=n)

    @property
    def _dispersive(self) -> bool:
        return self.sigma != 0

    def _constants(self, frequency: np.ndarray) -> tuple[Any, Any]:
        if self.n is not None:
            return (self.n - 1j * self.k) ** 2, 1.0
        assert self.eps is not None
        return self.eps - 1j * self.sigma / (2 * np.pi * frequency * EPS0) if self.sigma else self.eps, self.mu


@dataclass(frozen=True, eq=False, repr=False)
class Opaque(Medium):
    """A medium that no ray enters: `PEC` or `ABSORBER`."""

    name: str

    def __repr__(self) -> str:
        return self.name

    def _constants(self, frequency: np.ndarray) -> tuple[Any, Any]:
        if self == ABSORBER:
            raise SceneError("ABSORBER has no index: it only ends rays. Use a lossy Material(n=…, k=…) here.")
        return -1e60j, 1.0  # a conductor so good that ρ is −1 to rounding


PEC = Opaque("PEC")
ABSORBER = Opaque("ABSORBER")


class Dispersive(Medium):
    """A uniform medium whose index depends on frequency."""

    @property
    def _dispersive(self) -> bool:
        return True


def microns(frequency: np.ndarray) -> np.ndarray:
    """The vacuum wavelength in µm."""
    return C / frequency * 1e6


@dataclass(frozen=True, eq=False, repr=False)
class Cauchy(Dispersive):
    """n = a + b/λ², with λ in µm."""

    a: float
    b: float

    def __post_init__(self) -> None:
        self._set(a=positive(self.a, "Cauchy: a"), b=number(self.b, "Cauchy: b"))

    def _constants(self, frequency: np.ndarray) -> tuple[Any, Any]:
        return (self.a + self.b / microns(frequency) ** 2) ** 2, 1.0


@dataclass(frozen=True, eq=False, repr=False)
class Sellmeier(Dispersive):
    """n² = 1 + Σ bᵢ λ²/(λ² − cᵢ), with λ in µm and c in µm²."""

    b: Any
    c: Any

    def __post_init__(self) -> None:
        b, c = numbers(self.b, "Sellmeier: b").ravel(), numbers(self.c, "Sellmeier: c").ravel()
        if len(b) != len(c) or not len(b):
            raise SceneError(f"Sellmeier has {len(b)} values of b and {len(c)} of c. Give one of each for a term.")
        self._set(b=tuple(b.tolist()), c=tuple(c.tolist()))

    def _constants(self, frequency: np.ndarray) -> tuple[Any, Any]:
        square = microns(frequency) ** 2
        if np.isin(square, self.c).any():
            raise SceneError(f"{self!r} is infinite at this wavelength, a resonance. Use one away from it.")
        return 1 + sum(b * square / (square - c) for b, c in zip(self.b, self.c)), 1.0


@dataclass(frozen=True, eq=False, repr=False)
class Drude(Dispersive):
    """A plasma or metal: ε = 1 − (f_p/f)²/(1 − jν/ω), with f_p in Hz and ν in collisions a second."""

    plasma_frequency: float
    collision_frequency: float = 0.0

    def __post_init__(self) -> None:
        self._set(
            plasma_frequency=number(self.plasma_frequency, "Drude: plasma_frequency", 0),
            collision_frequency=number(self.collision_frequency, "Drude: collision_frequency", 0),
        )

    def _constants(self, frequency: np.ndarray) -> tuple[Any, Any]:
        damping = self.collision_frequency / (2 * np.pi * frequency)
        return 1 - (self.plasma_frequency / frequency) ** 2 / (1 - 1j * damping), 1.0


def as_medium(value: Any, what: str) -> Medium:
    """A medium, from itself or from a number taken as a refractive index."""
    if isinstance(value, Medium):
        return value
    if isinstance(value, str) or callable(value):
        raise SceneError(
            f"{what} is {shown.repr(value)}. Give a number or a medium: material(name) for a catalogue's, "
            "or Graded(n=…) for a formula or a function."
        )
    return Material(_one(refractive_index(value, what), what))


def group_index(medium: Medium, frequency: np.ndarray) -> np.ndarray:
    """Re d(nf)/df of a uniform medium. A constant negative index has none, and |n| stands in for it."""
    here = constants(medium, frequency)
    if not medium._dispersive:
        return abs(here.index.real)
    # It is εμ that is differenced, because n has a branch point at a plasma's cut-off.
    step = 1e-5
    above, below = (constants(medium, frequency * (1 + side * step)).square for side in (1, -1))
    slowness = ((here.square + (above - below) / (4 * step)) / here.index).real
    return np.where(here.index.real < 0, abs(slowness), slowness)
