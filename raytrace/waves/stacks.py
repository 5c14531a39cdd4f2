"""Stacks of layers."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._constants import ETA0
from .._inputs import listed, numbers, shown, within
from ..errors import SceneError
from .coefficients import WEIGHTS, Coefficients, coefficients
from .formulas import amplitudes, layer_phases, through_layer
from .given import Drawable, Given
from .setup import Incident, Reals, Setting, calculation, given, incidence, is_tm, setting
from .slips import question_layers
from .substance import Constants, MediumLike

Layers = Iterable[tuple[MediumLike, ArrayLike]]

BLOCK = 8192  # cases worked at a time, so that the arrays stay in the processor's cache


class Layer(NamedTuple):
    medium: Constants
    k: np.ndarray
    depth: np.ndarray  # k0 times its thickness


def _prepare(
    what: str, a: MediumLike, layers: Layers, b: MediumLike, angle: ArrayLike, colour: tuple[Any, Any], *arrays: Any
) -> tuple[Setting, Incident, list[Layer], Given]:
    """The incident wave, the layers with the last medium after them, and the record of the call."""
    pairs = listed(layers, f"{what}: layers", "(medium, thickness) pairs")
    for pair in pairs:
        if not isinstance(pair, tuple | list | np.ndarray) or len(pair) != 2:
            raise SceneError(f"{what}: layers holds {shown.repr(pair)}. Give them as [(medium, thickness), …].")
    angle, thicknesses = incidence(angle), [within(d, f"{what}: a layer's thickness", 0) for _, d in pairs]
    media = [a, *(medium for medium, _ in pairs), b]
    case = setting(what, media, *colour, angle, *thicknesses, *arrays)
    question_layers(what, media[1:-1], case.media[1:-1], thicknesses, case.hertz, colour[0] is not None)
    wave = Incident.at(case.media[0], angle)
    return (
        case,
        wave,
        [Layer(m, wave.k_in(m), case.k0 * d) for m, d in zip(case.media[1:], [*thicknesses, np.zeros(())])],
        given(case, media, thicknesses, angle, colour),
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
    """A plane wave through layers, as `stack` gives it. ρ is at the first face, and τ at the last.

    Attributes
    ----------
    rho_te, rho_tm
        The reflected over the incident electric field, complex. The two are equal at normal incidence.
    tau_te, tau_tm
        The transmitted over the incident electric field, complex. It is the whole field, and not a component.
    reflectance_te, reflectance_tm
        The share of the incident power that comes back, from 0 to 1.
    transmittance_te, transmittance_tm
        The share that enters the last medium.
    absorptance_te, absorptance_tm
        The share that the layers absorb.

    Examples
    --------
    A quarter wave of index 1.5 hides a medium of 1.5².

    >>> wave = rt.waves.stack(1, [(1.5, 100 * nm)], 2.25, 0, wavelength=600 * nm)
    >>> print(round(wave.transmittance_te, 6))
    1.0
    """

    absorptance_te: Reals
    absorptance_tm: Reals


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
    layers: Layers,
    b: MediumLike,
    angle: ArrayLike,
    *,
    wavelength: ArrayLike | None = None,
    frequency: ArrayLike | None = None,
) -> Stack:
    """A plane wave from medium `a`, through layers whose echoes interfere, into medium `b`.

    The arguments broadcast, and `plot` draws the answer against whichever is an array.

    Parameters
    ----------
    a, b
        The media before and after the layers. Each is a refractive index n − jk, a catalogue's name such as
        "N-BK7", or a uniform medium.
    layers
        (medium, thickness in metres) pairs, in order from `a` to `b`. The list may be empty.
    angle
        Of incidence in `a`, in degrees from the normal, from −90 to 90.
    wavelength, frequency
        One or the other: in metres in vacuum, or in Hz. Left out it is 550 nm, unless a medium is dispersive, which
        is an error.

    Returns
    -------
    Stack
        With these fields. ρ is at the first face, and τ at the last.

        - rho_te, rho_tm: the reflected over the incident electric field, complex. The two are equal at normal
          incidence.
        - tau_te, tau_tm: the transmitted over the incident electric field, complex. It is the whole field, and not a
          component.
        - reflectance_te, reflectance_tm: the share of the incident power that comes back, from 0 to 1.
        - transmittance_te, transmittance_tm: the share that enters the last medium.
        - absorptance_te, absorptance_tm: the share that the layers absorb.

    Examples
    --------
    A quarter wave of index 1.5 hides a medium of 1.5².

    >>> wave = rt.waves.stack(1, [(1.5, 100 * nm)], 2.25, 0, wavelength=600 * nm)
    >>> print(round(wave.transmittance_te, 6))
    1.0
    """
    case, wave, films, asked = _prepare("stack", a, layers, b, angle, (wavelength, frequency))
    answer: dict[str, Any] = {
        name: np.empty(case.shape, complex if name[:4] in ("rho_", "tau_") else float)
        for name in Stack.__dataclass_fields__
    }
    for block in _blocks(case.shape):
        for name, value in _solve(_part(wave, block), [_part(film, block) for film in films]):
            answer[name][block] = value
    return Stack(**answer)._from(asked)


@dataclass(frozen=True)
class Fields(Drawable):
    """The fields in and around a stack, as `fields` gives them, for an incident wave of 1 V/m.

    Attributes
    ----------
    e
        The complex peak electric field, in V/m. Its last axis is (along the face, y, inward).
    h
        The complex peak magnetic field, in A/m, with the same axes.
    poynting
        The mean flow of power, in W/m², with the same axes.

    Examples
    --------
    A quarter of a wavelength in front of a mirror, the field is doubled.

    >>> wave = rt.waves.fields(1, [], rt.PEC, 0, -150 * nm, "TE", wavelength=600 * nm)
    >>> print(abs(wave.e).round(6))
    [0. 2. 0.]
    """

    e: NDArray[np.complex128]
    h: NDArray[np.complex128]
    poynting: NDArray[np.float64]


@calculation
def fields(
    a: MediumLike,
    layers: Layers,
    b: MediumLike,
    angle: ArrayLike,
    depths: ArrayLike,
    polarization: str,
    *,
    wavelength: ArrayLike | None = None,
    frequency: ArrayLike | None = None,
) -> Fields:
    """The fields in and around a stack, for an incident wave of 1 V/m.

    The arguments broadcast, and `plot` draws the answer against whichever is an array.

    Parameters
    ----------
    a, b
        The media before and after the layers. Each is a refractive index n − jk, a catalogue's name such as
        "N-BK7", or a uniform medium.
    layers
        (medium, thickness in metres) pairs, in order from `a` to `b`. The list may be empty.
    angle
        Of incidence in `a`, in degrees from the normal, from −90 to 90.
    depths
        In metres from the first face. A negative depth is in `a`, and one on a face is just behind it.
    polarization
        "TE" or "TM". The incident E of a TE wave, and the incident H of a TM one, is along +y at depth 0.
    wavelength, frequency
        One or the other: in metres in vacuum, or in Hz. Left out it is 550 nm, unless a medium is dispersive, which
        is an error.

    Returns
    -------
    Fields
        With these fields.

        - e: the complex peak electric field, in V/m. Its last axis is (along the face, y, inward).
        - h: the complex peak magnetic field, in A/m, with the same axes.
        - poynting: the mean flow of power, in W/m², with the same axes.

    Examples
    --------
    A quarter of a wavelength in front of a mirror, the field is doubled.

    >>> wave = rt.waves.fields(1, [], rt.PEC, 0, -150 * nm, "TE", wavelength=600 * nm)
    >>> print(abs(wave.e).round(6))
    [0. 2. 0.]
    """
    z, tm = numbers(depths, "fields: depths"), is_tm(polarization)
    case, wave, films, asked = _prepare("fields", a, layers, b, angle, (wavelength, frequency), z)
    asked = asked._replace(depths=z, tm=tm)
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
    return Fields(e, h, 0.5 * np.cross(e, h.conjugate()).real)._from(asked)
