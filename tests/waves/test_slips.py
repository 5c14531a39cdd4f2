"""Likely slips get one warning, and sound input gets none. The suite makes any other warning an error."""

import numpy as np
import pytest
from pytest import approx

import raytrace as rt
from raytrace import waves
from raytrace.units import GHz, cm, mm, nm, um


@pytest.mark.parametrize("call, rest", [(waves.stack, ()), (waves.fields, (0, "TE"))])
@pytest.mark.parametrize(
    "layers, wavelength, words",
    [
        ([(1.38, 100)], 550 * nm, r"layer 1 is 100 m thick.*100\*nm"),
        ([(2.3, 60 * nm), (1.38, 0.1)], None, "layer 2 is 0.1 m thick"),
        ([(1.38, np.linspace(0, 300, 301))], 550 * nm, "300 m thick"),
        ([(1.38, 100)], np.linspace(400, 800, 401) * nm, "100 m thick"),
        ([(100 * nm, 1.38)], 550 * nm, r"index of 1e-07.*\(medium, thickness\)"),
        ([(1.38, 100 * nm)], 633, r"633 m.*633\*nm"),
        ([(0.2 - 3.4j, 50 * nm)], 0.633, "0.633 m"),
        ([(1.38, 100 * nm)], np.linspace(400, 800, 5), "400 m"),
    ],
)
def test_a_slip_is_questioned_once_at_the_callers_line(call, rest, layers, wavelength, words):
    with pytest.warns(rt.TraceWarning, match=words) as caught:
        call(1, layers, 1.5, 0, *rest, wavelength=wavelength)
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    "layers, colour",
    [
        ([(1.5, 10 * mm)], {"wavelength": 633 * nm}),
        ([(1.5, 5 * cm)], {"wavelength": np.linspace(633, 633.01, 200) * nm}),
        ([(1.5, 5 * cm + np.linspace(0, 1, 50) * um)], {"wavelength": 633 * nm}),
        ([(2.5, 0.2)], {"frequency": GHz}),
        ([(1.8, 1 * mm)], {"wavelength": 300}),
        ([(1.5, 100 * nm)], {"frequency": GHz}),
        ([(1.5, 0)], {"wavelength": 3}),
        ([(rt.Material(n=0.001), 100 * nm)], {}),
        ([(np.linspace(0.001, 2, 9), 100 * nm)], {}),
        ([(1.5, [])], {"wavelength": 3}),
    ],
)
def test_sound_layers_are_not_questioned(layers, colour):
    wave = waves.stack(1, layers, 1, 0, **colour)
    assert wave.absorptance_te == approx(np.zeros_like(wave.absorptance_te), abs=1e-9)


def test_a_resistive_film_matters_to_a_long_wave():
    """A sheet of 377/2 ohms a square absorbs half."""
    sheet = rt.Material(eps=1, sigma=2 / (376.730313 * 10 * nm))
    assert waves.stack(1, [(sheet, 10 * nm)], 1, 0, wavelength=3).absorptance_te == approx(0.5)


@pytest.mark.parametrize(
    "call",
    [
        lambda angle: waves.fresnel(1, 1.5, angle),
        lambda angle: waves.stack(1, [], 1.5, angle),
        lambda angle: waves.fields(1, [], 1.5, angle, 0, "TE"),
        lambda angle: waves.ellipsometry(0.5, angle),
        lambda angle: waves.moving_boundary(1.5, 0, angle),
    ],
)
def test_an_angle_in_radians_is_questioned_once(call):
    for angle, words in ((np.pi / 4, "45°"), (np.linspace(0, np.pi / 2), "90°")):
        with pytest.warns(rt.TraceWarning, match=f"{words} in radians") as caught:
            call(angle)
        assert len(caught) == 1
    call(0.5)


@pytest.mark.parametrize("name", waves.__all__)
def test_a_misspelt_keyword_gets_the_right_one(name):
    wrong, right = ("exx", "ex") if name == "ellipse" else ("wavelenght", "wavelength")
    with pytest.raises(TypeError, match=f"{name}.*Did you mean `{right}`"):
        getattr(waves, name)(**{wrong: 1})
