"""The Goos-Hänchen shift of a totally reflected beam."""

import math

from ..._kernel import abs2, kernel
from ...geometry.boundary_map import Piece
from ...waves.formulas import lateral_shift, normal_wavenumber
from ..core.records import Launcher, WorldTables
from .coating import coated_amplitudes
from .outgoing import Wave


@kernel
def beam_shifts(
    world: WorldTables, launcher: Launcher, piece: Piece, side: int, q: float, near: Wave, far: Wave
) -> tuple[float, float]:
    """The Goos-Hänchen shifts along the face, for TE and TM."""
    if not piece.films:
        te, tm = (
            lateral_shift(q, near.k, near.mu, far.k, far.mu),
            lateral_shift(q, near.k, near.eps, far.k, far.eps),
        )
        return te / launcher.wavenumber, tm / launcher.wavenumber
    step = 1e-6 * min(abs2(near.k), abs2(far.k), q * q) / q
    turn_te = turn_tm = 1.0 + 0.0j
    for q2 in ((q - step) ** 2, (q + step) ** 2):
        r_te, _, r_tm, _, _ = coated_amplitudes(
            world, launcher, piece, side, q2, with_square(near, q2), with_square(far, q2), 0.0
        )
        turn_te, turn_tm = r_te * turn_te.conjugate(), r_tm * turn_tm.conjugate()
    change = 2.0 * step * launcher.wavenumber
    return math.atan2(turn_te.imag, turn_te.real) / change, math.atan2(turn_tm.imag, turn_tm.real) / change


@kernel
def with_square(wave: Wave, q2: float) -> Wave:
    """The wave for another squared tangential wavenumber."""
    k = normal_wavenumber(wave.eps * wave.mu - q2, wave.mu)
    return Wave(wave.region, wave.eps, wave.mu, wave.group_index, k, wave.nx, wave.nz)
