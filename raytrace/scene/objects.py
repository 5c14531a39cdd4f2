"""What a scene holds besides its sources: regions, surfaces and eyes."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._inputs import Point, Value, flag, listed, number, point, several, shown, text, within
from ..errors import SceneError
from ..geometry.curves import as_curve, curve_edges
from ..geometry.edges import to_frame
from ..geometry.shapes import as_shape
from ..media.base import GradedMedium, Medium
from ..media.uniform import ABSORBER, Opaque, as_medium


class Named(Value):
    """An object whose arrivals `Result.hits` gives, if it has a name."""

    name: str | None

    @property
    def _label(self) -> str:
        """The object, as an error names it."""
        if self.name is None:
            return type(self).__name__
        return f"{type(self).__name__} {text(self.name, f'{type(self).__name__}: name')!r}"


@dataclass(frozen=True, eq=False, repr=False)
class Region(Named):
    """A shape filled with a medium. `coating` is [(medium, thickness), …] from the outside in.

    With `partial_reflection=False` its faces pass all the power, short of total reflection.
    """

    shape: Any
    medium: Any
    name: str | None = field(default=None, kw_only=True)
    coating: Any = field(default=(), kw_only=True)
    partial_reflection: bool = field(default=True, kw_only=True)

    def __post_init__(self) -> None:
        what = self._label
        self._set(
            shape=as_shape(self.shape, f"{what}: shape"),
            medium=as_medium(self.medium, f"{what}: medium"),
            coating=tuple(_film(layer, what) for layer in listed(self.coating, f"{what}: coating", "layers")),
            partial_reflection=flag(self.partial_reflection, f"{what}: partial_reflection"),
        )
        if self.coating and self.medium == ABSORBER:
            raise SceneError(f"{what}: ABSORBER has no index, so it cannot be coated. Use a lossy Material.")


def _film(layer: Any, what: str) -> tuple[Medium, float]:
    if not isinstance(layer, tuple | list | np.ndarray) or len(layer) != 2:
        raise SceneError(f"{what}: the coating holds {shown.repr(layer)}. Give it as [(medium, thickness), …].")
    medium = as_medium(layer[0], f"{what}: a coating's medium")
    if isinstance(medium, GradedMedium | Opaque):
        raise SceneError(f"{what}: {shown.repr(medium)} cannot be a coating. Use a uniform medium with an index.")
    return medium, number(layer[1], f"{what}: a coating's thickness", 0)


@dataclass(frozen=True, eq=False, repr=False)
class Surface(Named):
    """A thin element laid along a curve.

    With `band=(shortest, longest)` it exists only for those vacuum wavelengths or, if the longest is given
    first, only for all others.
    """

    curve: Any
    name: str | None = field(default=None, kw_only=True)
    band: tuple[float, float] | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        self._set(curve=as_curve(self.curve, f"{self._label}: curve"))
        if self.band is not None:
            band = within(self.band, f"{self._label}: band", 0, infinite=True)
            self._set(band=several(band, f"{self._label}: band", "(shortest, longest)", infinite=True))

    def _check(self, name: str, *limits: float, **options: bool) -> None:
        self._set(**{name: number(getattr(self, name), f"{self._label}: {name}", *limits, **options)})


class Mirror(Surface):
    """A perfect conductor, which reflects on both sides."""


class Blocker(Surface):
    """A perfect absorber."""


@dataclass(frozen=True, eq=False, repr=False)
class Detector(Surface):
    """Records the rays that arrive, and absorbs them unless it is transparent."""

    transparent: bool = field(default=False, kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.name is None:
            raise SceneError('A Detector needs a name, to ask for its hits by. Give name="screen" or the like.')
        self._set(transparent=flag(self.transparent, f"{self._label}: transparent"))


@dataclass(frozen=True, eq=False, repr=False)
class Polarizer(Surface):
    """Passes the field along `axis`: degrees from e_TE toward e_TM of a ray that crosses toward +x (or +z)."""

    axis: float

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check("axis")


@dataclass(frozen=True, eq=False, repr=False)
class Retarder(Surface):
    """Delays the field across its fast `axis` by `retardance` degrees. The axis is measured as a polarizer's."""

    retardance: float
    axis: float

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check("retardance")
        self._check("axis")


@dataclass(frozen=True, eq=False, repr=False)
class BeamSplitter(Surface):
    """Passes this share of the power, with τ = √T, and reflects the rest, with ρ = j√(1 − T)."""

    transmittance: float

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check("transmittance", 0, 1)


@dataclass(frozen=True, eq=False, repr=False)
class Focusing(Surface):
    """A straight element that obeys tan θ′ = tan θ − h/f, where h is measured from its middle."""

    focal_length: float

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check("focal_length", infinite=True)
        if abs(self.focal_length) < 1e-30:
            raise SceneError(f"{self._label}: focal_length is 0. Give a length; inf is a flat element.")
        edges = curve_edges(self.curve)
        aside = to_frame(edges[0], edges.end_x, edges.end_z)[1]
        if edges.uu.any() or abs(aside).max() > 1e-9 * edges.high.sum():
            raise SceneError(f"{self._label} must be straight. Give its two ends.")


class IdealLens(Focusing):
    """A thin lens with no aberration and no loss. A positive focal length converges."""


class IdealMirror(Focusing):
    """A flat mirror that focuses like an ideal lens, on both sides."""


@dataclass(frozen=True, eq=False, repr=False)
class Eye(Value):
    """A viewpoint. The picture and the report show where each point source appears from here."""

    position: Point

    def __post_init__(self) -> None:
        self._set(position=point(self.position, "Eye: position"))
