"""Media that are the same everywhere."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import KW_ONLY
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._constants import EPS0, C
from .._fields import Converted
from .._inputs import shown, value_class
from .._specs import FREQUENCY, NUMBER, NUMBERS, POSITIVE, RATE, Kind, Spec, field
from ..errors import SceneError, warn
from ..waves.substance import constants, passive, refractive_index
from .base import Medium, question_hertz

# Mains power and submarines' radio are just above this, and are asked about in earnest.
LOWEST_FREQUENCY = 40.0


def _one(array: np.ndarray, what: str) -> complex:
    if array.ndim:
        raise SceneError(f"{what} is an array. Give one number; for an index that changes, use Profile or Graded.")
    return array.item() if array.imag else array.real.item()


@value_class
class Material(Medium):
    """A uniform medium, from its index n − jk or from its relative ε and μ and its conductivity in S/m.

    Parameters
    ----------
    n
        The refractive index. It may be complex, as n − jk. Give it alone or with `k`, or else the other three.
    k
        The extinction coefficient, positive for loss.
    eps, mu
        The relative permittivity and permeability. Loss is a negative imaginary part, and both real parts are negative
        for a negative index.
    sigma
        The conductivity, in S/m. A source must then state its frequency or wavelength.

    Examples
    --------
    >>> print(rt.Material(eps=2.25).index().real)
    1.5
    """

    n: complex | None = field(Spec(Kind.COMPLEX), default=None)
    k: float = field(NUMBER, low=0, hint="positive for loss", default=0.0)
    _: KW_ONLY
    eps: complex | None = field(Spec(Kind.COMPLEX), default=None)
    mu: complex = field(Spec(Kind.COMPLEX), default=1.0)
    sigma: float = field(NUMBER, unit="S/m", low=0, default=0.0)

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(
            mu=_one(passive(self.mu, "Material: mu"), "Material: mu"),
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

    def _check_frequency(self, frequency: np.ndarray) -> None:
        if 0 < self.sigma < 1e3:  # ground or sea; a metal's skin depth is asked for down to direct current
            question_hertz(frequency, LOWEST_FREQUENCY, self)

    def _constants(self, frequency: np.ndarray) -> tuple[Any, Any]:
        if self.n is not None:
            return (self.n - 1j * self.k) ** 2, 1.0
        assert self.eps is not None
        return self.eps - 1j * self.sigma / (2 * np.pi * frequency * EPS0) if self.sigma else self.eps, self.mu


@value_class
class Opaque(Medium):
    """A medium that no ray enters. Use one of the two that exist as a `Region`'s medium.

    `PEC` is a perfect conductor, which reflects everything. `ABSORBER` swallows everything, and has no index.

    Examples
    --------
    >>> for ground in (rt.PEC, rt.ABSORBER):
    ...     scene = rt.Scene([rt.Region(rt.Slab(top=0), ground), rt.Ray((0, 1), -45)])
    ...     print(ground, round(rt.trace(scene).ledger.absorbed, 6))
    PEC 0.0
    ABSORBER 1.0
    """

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

    def _slope(self, frequency: np.ndarray) -> np.ndarray | None:
        """dn/dλ in 1/µm where differences of the index would give it badly, and NaN elsewhere."""
        return None


def microns(frequency: np.ndarray) -> np.ndarray:
    """The vacuum wavelength in µm."""
    return C / frequency * 1e6


def lost_unit(wavelength: float) -> str:
    """The cure for a wavelength in metres that no light has, or "" if light may have it."""
    if wavelength >= 1e5:
        return "That looks like a frequency: give it as frequency=."
    if wavelength >= 0.1:
        return f"Wavelengths are in metres: write {wavelength:.6g} * {'nm' if wavelength >= 50 else 'um'}."
    if wavelength < 1e-8:
        return "Wavelengths are in metres: give the unit once, as in 633 * nm or 633e-9."
    return ""


def question_light(frequency: np.ndarray, formula: str) -> bool:
    """Warn, and say so, if a formula for light is asked for a wavelength that is not light's."""
    for wavelength in (C / frequency.min(), C / frequency.max()) if frequency.size else ():
        if (cure := lost_unit(wavelength)) or wavelength >= 3e-3:
            warn(
                f"{formula} is a formula for light, and the wavelength is {wavelength:.6g} m "
                f"({C / wavelength:.3g} Hz). {cure}{' ' * bool(cure)}For radio, use Material(eps=…)."
            )
            return True
    return False


@value_class
class Cauchy(Dispersive):
    """A glass with n = a + b/λ², where λ is in µm.

    Parameters
    ----------
    a
        The index at long wavelengths.
    b
        In µm². A crown glass has about 0.004.

    Examples
    --------
    >>> print(round(rt.Cauchy(1.5, 0.004).index(wavelength=500 * nm).real, 4))
    1.516
    """

    a: float = field(POSITIVE)
    b: float = field(NUMBER)

    def _check_frequency(self, frequency: np.ndarray) -> None:
        question_light(frequency, "Cauchy")

    def _constants(self, frequency: np.ndarray) -> tuple[Any, Any]:
        return (self.a + self.b / microns(frequency) ** 2) ** 2, 1.0


@value_class
class Sellmeier(Dispersive):
    """A glass with n² = 1 + Σ bᵢ λ²/(λ² − cᵢ), where λ is in µm.

    Parameters
    ----------
    b
        The strength of each term.
    c
        The square of each term's resonant wavelength, in µm².

    Examples
    --------
    >>> print(round(rt.Sellmeier([1.2], [0.04]).index(wavelength=1 * um).real, 4))  # n² = 1 + 1.2/0.96
    1.5
    """

    b: Converted[ArrayLike, Sequence[float]] = field(NUMBERS)
    c: Converted[ArrayLike, Sequence[float]] = field(NUMBERS)

    def __post_init__(self) -> None:
        super().__post_init__()
        b, c = np.ravel(self.b), np.ravel(self.c)
        if len(b) != len(c) or not len(b):
            raise SceneError(f"Sellmeier has {len(b)} values of b and {len(c)} of c. Give one of each for a term.")
        self._set(b=tuple(b.tolist()), c=tuple(c.tolist()))

    def _check_frequency(self, frequency: np.ndarray) -> None:
        if question_light(frequency, "Sellmeier"):
            return
        wl = np.asarray(microns(frequency))
        # One term at 5 to 20 µm stands for all of a glass's lattice bands, and holds only well short of them.
        lattice = min((c**0.5 for b, c in zip(self.b, self.c) if b and 25 < c < 400), default=np.inf)
        absorbed = ((wl > 0.75 * lattice) & (wl < 100)) | (self._constants(frequency)[0] < 0)
        if absorbed.any():
            warn(
                f"Sellmeier: the wavelength {wl[absorbed].flat[0]:.6g} µm is near or past a resonance, where the "
                "material absorbs and the formula is out of its range. Use measured n and k there: see material()."
            )

    def _constants(self, frequency: np.ndarray) -> tuple[Any, Any]:
        square = microns(frequency) ** 2
        if np.isin(square, self.c).any():
            raise SceneError(f"{self!r} is infinite at this wavelength, a resonance. Use one away from it.")
        return 1 + sum(b * square / (square - c) for b, c in zip(self.b, self.c)), 1.0


@value_class
class Drude(Dispersive):
    """A plasma or metal: ε = 1 − (f_p/f)²/(1 − jν/ω).

    Parameters
    ----------
    plasma_frequency
        f_p, in hertz.
    collision_frequency
        ν, in collisions a second.

    Examples
    --------
    >>> print(round(rt.Drude(6 * MHz).index(frequency=10 * MHz).real, 4))
    0.8
    """

    plasma_frequency: float = field(FREQUENCY, above=False)
    collision_frequency: float = field(NUMBER, unit=RATE, low=0, default=0.0)

    def __post_init__(self) -> None:
        super().__post_init__()
        if 0 < self.plasma_frequency < 1e3:
            warn(
                f"Drude: plasma_frequency is {self.plasma_frequency:g} Hz, so it may have lost its unit. Write "
                f"{self.plasma_frequency:g} * MHz, or the like; 1 eV is 241.8 * THz."
            )

    def _check_frequency(self, frequency: np.ndarray) -> None:
        if self.plasma_frequency >= 1e3:
            question_hertz(frequency, LOWEST_FREQUENCY, self)

    def _constants(self, frequency: np.ndarray) -> tuple[Any, Any]:
        damping = self.collision_frequency / (2 * np.pi * frequency)
        return 1 - (self.plasma_frequency / frequency) ** 2 / (1 - 1j * damping), 1.0


def as_medium(value: Any, what: str) -> Medium:
    """A medium, from itself, from a number taken as a refractive index, or from its name."""
    if isinstance(value, Medium):
        return value
    if isinstance(value, str | os.PathLike):
        from .materials import named  # which builds on this module

        try:
            return named(value)
        except SceneError as error:
            raise SceneError(f"{what} is {shown.repr(value)}. {error}") from None
    if callable(value):
        raise SceneError(
            f"{what} is {shown.repr(value)}. Give a number, a name or a medium; a function goes in Graded(n=…)."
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
    if isinstance(medium, Dispersive) and (slope := medium._slope(frequency)) is not None:
        slowness = np.where(np.isnan(slope), slowness, here.index.real - microns(frequency) * slope)
    return np.where(here.index.real < 0, abs(slowness), slowness)
