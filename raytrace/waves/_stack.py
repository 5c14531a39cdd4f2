"""Stacks of layers."""

import itertools
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._constants import ETA0
from .._inputs import listed, numbers, shown, within
from ..errors import SceneError
from ._coefficients import WEIGHTS, Coefficients, coefficients
from ._media import Constants, MediumLike
from ._physics import amplitudes, layer_phases, through_layer
from ._setup import Incident, Setting, calculation, incidence, is_tm, setting

BLOCK = 8192  # cases worked at a time, so that the arrays stay in the processor's cache


class Layer(NamedTuple):
    medium: Constants
    k: np.ndarray
    depth: np.ndarray  # k0 times its thickness


def _prepare(
    what: str, a: MediumLike, layers: Any, b: MediumLike, angle: ArrayLike, colour: tuple[Any, Any], *arrays: Any
) -> tuple[Setting, Incident, list[Layer]]:
    """The incident wave, and the layers with the last medium after them."""
    pairs = listed(layers, f"{what}: layers", "(medium, thickness) pairs")
    for pair in pairs:
        if not isinstance(pair, tuple | list | np.ndarray) or len(pair) != 2:
            raise SceneError(f"{what}: layers holds {shown.repr(pair)}. Give them as [(medium, thickness), …].")
    angle, thicknesses = incidence(angle), [within(d, f"{what}: a layer's thickness", 0) for _, d in pairs]
    case = setting(what, [a, *(medium for medium, _ in pairs), b], *colour, angle, *thicknesses, *arrays)
    wave = Incident.at(case.media[0], angle)
    return (
        case,
        wave,
        [Layer(m, wave.k_in(m), case.k0 * d) for m, d in zip(case.media[1:], [*thicknesses, np.zeros(())])],
    )


class Face(NamedTuple):
    """The tangential fields (u, v) of each polarization at a face, for fields `scale` × (w, k) behind the stack."""

    fields: list[tuple[Any, Any]]
    scale: Any
    shrink: Any  # the factor by which this face's were reduced, beyond the layer's own exp(−jδ)


def _faces(layers: list[Layer], weights: Collection[str]) -> Iterator[Face]:
    """The faces of a stack, from the last to the first. The weights are from WEIGHTS."""
    last = layers[-1]
    face = Face([(getattr(last.medium, w), last.k) for w in weights], 1.0, 1.0)
    yield face
    for count, layer in enumerate(layers[-2::-1], 1):
        passage, cosine, sine = layer_phases(layer.k, layer.depth)
        fields = [
            through_layer(u, v, layer.k, getattr(layer.medium, w), cosine, sine)
            for (u, v), w in zip(face.fields, weights)
        ]
        shrink = 1.0
        if count % 12 == 0:  # the fields grow without limit through a mirror of many layers
            shrink = 1 / (abs(fields[0][0]) + abs(fields[0][1]))
            fields, passage = [(u * shrink, v * shrink) for u, v in fields], passage * shrink
        face = Face(fields, face.scale * passage, shrink)
        yield face


@dataclass(frozen=True)
class Stack(Coefficients):
    """A plane wave through layers. ρ is at the first face and τ at the last, in the conventions of `fresnel`."""

    absorptance_te: Any
    absorptance_tm: Any


def _solve(wave: Incident, layers: list[Layer]) -> Iterator[tuple[str, np.ndarray]]:
    for face in _faces(layers, WEIGHTS.values()):  # noqa: B007  (only the first face is wanted)
        pass
    for name, at_face in zip(WEIGHTS, face.fields):
        found = coefficients(name, wave, layers[-1].medium, layers[-1].k, at_face, face.scale)
        yield from found.items()
        yield f"absorptance_{name}", 1 - found[f"reflectance_{name}"] - found[f"transmittance_{name}"]


def _blocks(shape: tuple[int, ...]) -> Iterator[tuple[slice, ...]]:
    """Slices that cut an array into parts of about BLOCK entries."""
    cuts, room = [], BLOCK
    for size in shape[::-1]:
        step = max(min(size, room), 1)
        cuts.append([slice(start, start + step) for start in range(0, max(size, 1), step)])
        room //= step
    return itertools.product(*cuts[::-1])


def _part(value: Any, block: tuple[slice, ...]) -> Any:
    """The part of an array, or of nested tuples of them, that broadcasts to a block."""
    if isinstance(value, tuple):
        return type(value)(*(_part(item, block) for item in value))
    if not value.ndim:
        return value
    return value[tuple(slice(None) if n == 1 else cut for n, cut in zip(value.shape, block[-value.ndim :]))]


@calculation
def stack(
    a: MediumLike,
    layers: Any,
    b: MediumLike,
    angle: ArrayLike,
    *,
    wavelength: ArrayLike | None = None,
    frequency: ArrayLike | None = None,
) -> Stack:
    """A wave from medium `a` through [(medium, thickness), …] into medium `b`."""
    case, wave, films = _prepare("stack", a, layers, b, angle, (wavelength, frequency))
    answer = {
        name: np.empty(case.shape, complex if name[:4] in ("rho_", "tau_") else float)
        for name in Stack.__dataclass_fields__
    }
    for block in _blocks(case.shape):
        for name, value in _solve(_part(wave, block), [_part(film, block) for film in films]):
            answer[name][block] = value
    return Stack(**answer)


@dataclass(frozen=True)
class Fields:
    """Complex E (V/m) and H (A/m), and the mean power density (W/m²). The last axis is along the face, y, inward."""

    e: Any
    h: Any
    poynting: Any


@calculation
def fields(
    a: MediumLike,
    layers: Any,
    b: MediumLike,
    angle: ArrayLike,
    depths: ArrayLike,
    polarization: str,
    *,
    wavelength: ArrayLike | None = None,
    frequency: ArrayLike | None = None,
) -> Fields:
    """The fields in and around a stack, for 1 V/m incident. A negative depth is in `a`.

    The incident E of a TE wave, and the incident H of a TM one, is along +y at depth 0.
    """
    z, tm = numbers(depths, "fields: depths"), is_tm(polarization)
    case, wave, films = _prepare("fields", a, layers, b, angle, (wavelength, frequency), z)
    weight, z = WEIGHTS["tm" if tm else "te"], z * case.k0
    faces = list(_faces(films, [weight]))[::-1]
    w = getattr(wave.medium, weight)
    r, t = amplitudes(wave.k, w, *faces[0].fields[0])
    inward = np.exp(-1j * wave.k * np.minimum(z, 0))
    u, v = inward + r / inward, wave.k / w * (inward - r / inward)
    front: Any = 0.0
    for index, film in enumerate(films):
        own, last = getattr(film.medium, weight), index == len(films) - 1
        inside = np.clip(z - front, 0, np.inf if last else film.depth)
        here = faces[index].fields[0]
        if not last:  # from the back of the layer, which keeps every exponential small
            t = t * faces[index].shrink
            here = through_layer(
                *faces[index + 1].fields[0], film.k, own, *layer_phases(film.k, film.depth - inside)[1:]
            )
        factor = t * np.exp(-1j * film.k * inside)
        u, v, w = (
            np.where(z >= front, new, old) for new, old in ((factor * here[0], u), (factor * here[1], v), (own, w))
        )
        t, front = t * np.exp(-1j * film.k * film.depth), front + film.depth
    zero = np.zeros(case.shape)
    across = np.stack(np.broadcast_arrays(zero, u, zero), axis=-1)
    within_plane = np.stack(np.broadcast_arrays(-v, zero, wave.q * u / w), axis=-1)
    if tm:
        impedance = np.asarray(wave.medium.impedance)[..., None]
        e, h = -within_plane / impedance, across / (ETA0 * impedance)
    else:
        e, h = across, within_plane / ETA0
    return Fields(e, h, 0.5 * np.cross(e, h.conjugate()).real)
