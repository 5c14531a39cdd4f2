"""A narrow feature of a graded medium is found without `scale=`, and its far tail harms nothing."""

import math
import warnings

import numpy as np
import pytest
from known import cos
from pytest import approx

import raytrace as rt
from raytrace.media.features import finest_feature, formula_values
from raytrace.units import mm

SCREEN = rt.Detector([(1, -0.1), (1, 0.1)], name="screen")


@pytest.mark.parametrize("place, width", [(0.13, 5 * mm), (0.8, 5 * mm), (0.57, 2 * mm)])
@pytest.mark.parametrize("form", ["formula", "function"])
def test_a_plume_turns_a_ray_by_the_integral_of_its_gradient(place, width, form):
    def plume(x, z):
        return 1 - 2e-5 * math.exp(-((x - place) ** 2 + z**2) / width**2)

    air = rt.Graded(plume if form == "function" else f"1 - 2e-5 * exp(-((x - {place})^2 + z^2) / {width}^2)")
    hit = rt.trace(rt.Scene([rt.Ray((0, 0.7 * width), 0), SCREEN], ambient=air)).hits("screen")
    assert np.radians(hit.angle) == approx([2e-5 * 1.4 * np.sqrt(np.pi) * np.exp(-0.49)], rel=1e-3)


@pytest.mark.parametrize("height", [0.11, 0.5, 0.937])
def test_a_sheet_with_no_tails_turns_back_a_shallow_ray(trace, height):
    sheet = rt.Graded(f"1.4 - 0.1 * max(1 - ((z - {height}) / 0.001)^2, 0)^3")
    tank = rt.Region(rt.Box(0, 0, 9, 1), sheet, partial_reflection=False)
    assert 1.4 * cos(15) > 1.3
    assert trace(rt.Scene([tank, rt.Ray((0.01, 0.01), 15)], bounds=(0, 0, 9, 1))).paths()[0][:, 1].max() < height


def test_a_thin_absorbing_sheet_takes_its_toll(trace):
    dye = rt.Graded(1.0, k="1e-4 * exp(-((x - 0.37) / 0.001)^2)")
    result = trace(rt.Scene([rt.Ray((0, 0), 0, wavelength=1e-6), SCREEN], ambient=dye))
    assert result.ledger.detected == approx(np.exp(-4 * np.pi * 100 * 0.001 * np.sqrt(np.pi)))


@pytest.mark.parametrize(
    "formula", ["sqrt(2 - x^2 - z^2)", "2 / (1 + x^2 + z^2)", "1 + abs(z)", "1 + exp(-9 * z)", "where(0 < x < 2, 1, 2)"]
)
def test_a_medium_with_nothing_hidden_keeps_its_long_steps(formula):
    with np.errstate(all="ignore"):
        assert np.isinf(finest_feature(formula_values(formula), (-1.2, -1.1, 1.3, 1.4), (True, True))).all()


def test_every_ray_in_the_tail_of_a_gaussian_goes_straight(trace):
    water = rt.Graded("1.33 - 1e-4 * exp(-(x^2 + z^2) / 0.001^2)", scale=mm)
    cell = rt.Region(rt.Box(-25 * mm, -30 * mm, 25 * mm, 30 * mm), water, partial_reflection=False)
    out = trace(rt.Scene([cell, rt.Ray((-50 * mm, np.r_[10.8, np.linspace(7, 28, 8)] * mm), 0)])).escaped
    assert out.angle == approx(np.zeros(9), abs=1e-15)


def test_a_function_whose_tail_overflows_is_still_defined(trace):
    def sheet(x, z):
        return 1 + 0.1 / math.cosh((x - 0.2) / 0.001) ** 2

    hit = trace(rt.Scene([rt.Ray((0, 0), 0), SCREEN], ambient=rt.Graded(sheet))).hits("screen")
    assert hit.optical_path == approx([1 + 0.1 * 2 * 0.001], abs=1e-8)


@pytest.mark.parametrize("width", [10e-9, 30e-9, 100e-9, 1e-6])
def test_a_ramp_warns_if_a_wave_would_be_reflected(trace, width):
    k = 2 * np.pi / 600e-9
    epstein = (np.sinh(np.pi * k * width * 0.25) / np.sinh(np.pi * k * width * 1.25)) ** 2  # from n = 1 to 1.5
    ramp = rt.Graded(n2=f"1.625 + 0.625 * tanh(z / {width})")
    scene = rt.Scene([rt.Ray((0, -1e-5), 90, wavelength=600e-9)], ambient=ramp, bounds=(-1e-5, -2e-5, 1e-5, 2e-5))
    with warnings.catch_warnings(record=True, action="always") as caught:
        trace(scene)
    assert ["within a wavelength" in str(warning.message) for warning in caught] == [True] * int(epstein > 0.01)
