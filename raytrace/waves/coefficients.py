"""What a bare interface and a stack have in common: the shares of a wave that come back and go through."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from .._kernel import abs2
from .formulas import amplitudes, flux_ratio
from .given import Drawable
from .setup import Complexes, Incident, Reals
from .substance import Constants

WEIGHTS = {"te": "mu", "tm": "eps"}  # the constant that is each polarization's `w` in `_physics`


@dataclass(frozen=True)
class Coefficients(Drawable):
    """ρ_TM = ρ_TE at normal incidence, and τ is a ratio of whole electric fields."""

    rho_te: Complexes
    rho_tm: Complexes
    tau_te: Complexes
    tau_tm: Complexes
    reflectance_te: Reals
    reflectance_tm: Reals
    transmittance_te: Reals
    transmittance_tm: Reals


def coefficients(
    name: str, wave: Incident, last: Constants, k: Any, fields: tuple[Any, Any], scale: Any = 1.0
) -> dict[str, Any]:
    """Those of "te" or "tm", from the `fields` at the first face that go with `scale` × (w, k) in the last medium."""
    w1, w2 = (getattr(medium, WEIGHTS[name]) for medium in (wave.medium, last))
    r, t = amplitudes(wave.k, w1, *fields)
    t = t * scale
    return {
        f"rho_{name}": r if name == "te" else -r,
        f"tau_{name}": t * (last.mu if name == "te" else last.index / wave.medium.impedance),
        f"reflectance_{name}": abs2(r),
        f"transmittance_{name}": abs2(t) * flux_ratio(wave.k, w1, k, w2),
    }
