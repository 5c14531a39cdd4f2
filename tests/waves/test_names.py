"""A catalogue's name stands for its medium. Schott gives 1.5168 for N-BK7 at the d line."""

import numpy as np
import pytest
from known import C, asin, fresnel
from pytest import approx

import raytrace as rt
from raytrace import waves
from raytrace.units import nm

N, D_LINE = 1.5168, {"wavelength": 587.56 * nm}


def test_a_name_is_a_medium_on_either_side():
    assert waves.fresnel(1, "N-BK7", 30, **D_LINE).rho_te == approx(fresnel(1, N, 30)[0], abs=1e-5)
    assert waves.critical_angle("N-BK7", 1, **D_LINE) == approx(asin(1 / N), abs=1e-3)
    assert waves.brewster_angle(1, "N-BK7", **D_LINE) == approx(np.degrees(np.arctan(N)), abs=1e-3)
    assert waves.propagation("N-BK7", **D_LINE).phase_velocity == approx(C / N, rel=1e-5)


def test_a_name_is_a_medium_in_a_layer():
    quarter = [("N-BK7", 587.56 * nm / (4 * N))]
    rho = (1 - N**2) / (1 + N**2)
    assert waves.stack(1, quarter, 1, 0, **D_LINE).rho_te == approx(rho, abs=1e-5)
    assert waves.fields(1, quarter, 1, 0, 0, "TE", **D_LINE).e[1] == approx(1 + rho, abs=1e-5)


def test_a_name_needs_a_wavelength_and_a_right_spelling():
    with pytest.raises(rt.SceneError, match="wavelength="):
        waves.fresnel(1, "N-BK7", 30)
    with pytest.raises(rt.SceneError, match="N-BK7"):
        waves.fresnel(1, "N-BK77", 30, **D_LINE)
