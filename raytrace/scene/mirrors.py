"""The flat mirror and the beam splitter."""

from __future__ import annotations

import math

from .._inputs import value_class
from .._kernel import Table, kernel
from .._specs import NUMBER, SHARE, field
from .response import Incident, Outgoing, Response, reflected, transmitted
from .surfaces import Surface


@kernel
def mirror_wave(p: Table[float], number: int, ray: Incident) -> Outgoing:
    return reflected(-1.0, 1.0, 0.0, 0.0)


@kernel
def splitter_waves(p: Table[float], number: int, ray: Incident) -> Outgoing:
    rho, tau = 1j * p[0], p[1]
    return transmitted(tau, tau, 0.0, 0.0, 0.0) if number else reflected(rho, -rho, 0.0, 0.0)


@value_class
class Mirror(Surface):
    """A perfect conductor, which reflects on both sides.

    Examples
    --------
    >>> mirror = rt.Mirror([(0, -1), (2, 1)])
    >>> print(rt.trace(rt.Scene([mirror, rt.Ray((0, 0), 0)])).escaped.angle.round(6))
    [90.]
    """

    def _response(self) -> Response:
        return Response(mirror_wave)


@value_class
class BeamSplitter(Surface):
    """A lossless splitter, the same at every angle and polarization: τ = √T, and ρ = j√(1 − T).

    Parameters
    ----------
    transmittance
        T, the share of the power that passes, from 0 to 1.

    Examples
    --------
    >>> splitter = rt.BeamSplitter([(0, -1), (2, 1)], 0.7)
    >>> print(np.sort(rt.trace(rt.Scene([splitter, rt.Ray((0, 0), 0)])).escaped.power).round(6))
    [0.3 0.7]
    """

    transmittance: float = field(NUMBER, unit=SHARE, low=0, high=1)

    def _response(self) -> Response:
        return Response(splitter_waves, [math.sqrt(1.0 - self.transmittance), math.sqrt(self.transmittance)], waves=2)
