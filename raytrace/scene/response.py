"""What a surface hands to the engines: a kernel that lists the waves that leave it."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from .._kernel import Table, inline_kernel


class Incident(NamedTuple):
    """A ray as it meets a surface."""

    x: float
    z: float
    dx: float  # its direction, which is shorter than 1 in the plane if it is tilted
    dz: float
    px: float  # k/k0
    pz: float
    nx: float  # the surface's unit normal, on the side that the ray heads to
    nz: float
    wavelength: float  # in vacuum


class Outgoing(NamedTuple):
    """One wave that leaves. Whatever power the waves do not carry off is booked as absorbed."""

    reflects: bool
    te: complex  # the factors of the two amplitudes; |te|² is a share of power
    tm: complex
    axis: float
    turn: float
    path: float
    diffracts: bool  # if so, `path` adds to the phase but not to the delay, and the ray takes this order
    order: int


@inline_kernel
def transmitted(te: complex, tm: complex, axis: float, turn: float, path: float) -> Outgoing:
    """A wave that goes on, turned counter-clockwise by `turn` radians, and with `path` more metres of optical path.

    `te` acts on the field along `axis`, in radians from e_TE toward e_TM, and `tm` on the field across it.
    """
    return Outgoing(False, complex(te), complex(tm), float(axis), float(turn), float(path), False, 0)


@inline_kernel
def reflected(te: complex, tm: complex, turn: float, path: float) -> Outgoing:
    """The mirror image of such a wave. TE and TM are those of the plane of incidence; a conductor has −1 and +1."""
    return Outgoing(True, complex(te), complex(tm), 0.0, float(turn), float(path), False, 0)


@inline_kernel
def diffracted(reflects: bool, amplitude: float, turn: float, path: float, order: int) -> Outgoing:
    """One of a grating's orders. A reflected one has a conductor's signs."""
    te = -amplitude if reflects else amplitude
    return Outgoing(reflects, complex(te), complex(amplitude), 0.0, float(turn), float(path), True, order)


# (parameters, the number of the wave, the incident ray)
SurfaceFunction = Callable[[Table[float], int, Incident], Outgoing]


class Response(NamedTuple):
    """A surface in the form that the engines take."""

    function: SurfaceFunction
    parameters: Sequence[float] = ()
    waves: int = 1  # that leave it; one of no amplitude is passed over
