"""The arguments of a call, kept with its answer so that it can be drawn."""

from typing import Any, Literal, NamedTuple, Self

import numpy as np

from .._constants import C
from ..errors import SceneError
from .substance import Constants, MediumLike

Kind = Literal["depth", "wavelength", "frequency", "angle", "thickness", "index"]


class Variable(NamedTuple):
    """One real argument, in metres, Hz or degrees."""

    name: str
    kind: Kind
    values: np.ndarray


class Given(NamedTuple):
    """What `fresnel`, `stack` or `fields` was asked. The arrays are the call's own copies."""

    shape: tuple[int, ...]  # of the answer
    angle: np.ndarray
    hertz: np.ndarray
    colour: Literal["wavelength", "frequency"] | None  # whichever was given
    media: list[Constants]  # from `a` to `b`
    names: list[str | None]  # None for a bare index, and "" for a medium with no name
    thicknesses: list[np.ndarray]
    depths: np.ndarray | None = None
    tm: bool = False

    def variables(self) -> list[Variable]:
        """Every argument. Of those that change together, the earliest makes the best axis."""
        found = [] if self.depths is None else [Variable("depth", "depth", self.depths)]
        if self.colour == "frequency":
            found.append(Variable("frequency", "frequency", self.hertz))
        elif self.colour or self.thicknesses or self.depths is not None:
            found.append(Variable("wavelength", "wavelength", C / self.hertz))
        found.append(Variable("angle of incidence", "angle", self.angle))
        count = len(self.thicknesses)
        layers = ["the layer"] if count == 1 else [f"layer {place + 1}" for place in range(count)]
        found += [Variable(f"thickness of {layer}", "thickness", d) for layer, d in zip(layers, self.thicknesses)]
        for place, name, medium in zip(["the first medium", *layers, "the last medium"], self.names, self.media):
            if name is None:
                n = medium.index
                found += [Variable(f"index of {place}", "index", n.real), Variable(f"k of {place}", "index", -n.imag)]
        return found


def name_of(medium: MediumLike) -> str | None:
    if isinstance(medium, str):
        return medium
    return str(getattr(medium, "name", "")) if hasattr(medium, "_constants") else None


class Drawable:
    """An answer that knows its arguments. They are in a slot, and so out of `vars`, comparisons and pickles."""

    __slots__ = ("_given",)
    _given: Given

    def __getstate__(self) -> dict[str, Any]:
        return vars(self)

    def _from(self, given: Given) -> Self:
        object.__setattr__(self, "_given", given)
        return self


def given_to(answer: Drawable) -> Given:
    if not hasattr(answer, "_given"):
        call = type(answer).__name__.lower()
        raise SceneError(
            f"plot cannot draw a copied or unpickled answer, which has lost its arguments. Call waves.{call} again."
        )
    return answer._given
