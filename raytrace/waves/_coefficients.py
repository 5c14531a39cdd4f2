"""What a bare interface and a stack have in common: the shares of a wave that come back and go through."""

from dataclasses import dataclass
from typing import Any

from .._kernel import abs2
from ._media import Constants
from ._physics import amplitudes, flux_ratio
from ._setup import Incident

WEIGHTS = {"te": "mu", "tm": "eps"}  # the constant that is each polarization's `w` in `_physics`


@dataclass(frozen=True)
class Coefficients:
    """ρ_TM = ρ_TE at normal incidence, and τ is a ratio of whole electric fields."""

    rho_te: Any
    rho_tm: Any
    tau_te: Any
    tau_tm: Any
    reflectance_te: Any
    reflectance_tm: Any
    transmittance_te: Any
    transmittance_tm: Any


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
