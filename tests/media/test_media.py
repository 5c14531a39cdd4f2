import numpy as np
import pytest
from pytest import approx

import raytrace as rt
from raytrace.media.formula import program
from raytrace.units import GHz, MHz, km, um


def test_indices_broadcast():
    assert rt.Cauchy(1.5, 0.01).index(wavelength=[0.5 * um, um], z=[[0], [1], [2]]) == approx(
        np.tile([1.54, 1.51], (3, 1))
    )
    assert rt.Graded(n=lambda x, z: 1 + x * z, k=0.1).index(x=[1, 2], z=3) == approx([4 - 0.1j, 7 - 0.1j])
    assert rt.Material(eps=-4, mu=-1).index() == -2
    assert rt.Profile([2, 1, 0], [1.3, 1.2, 1.0], "linear").index(z=[-1, 0.5, 9]) == approx([1, 1.1, 1.3])


def test_the_named_media():
    assert rt.Atmosphere().index(z=7350) == approx(1 + 315e-6 / np.e, abs=1e-12)
    assert rt.Mirage(60, 15, 0.1).index(z=[0, 50]) - 1 == approx([277.45e-6 * 288.15 / 333.15, 277.45e-6])
    assert rt.GradedFiber(1.5, 1.4, 2, 3).index(z=[0, -1, 5]) ** 2 == approx([2.25, 2.25 - 0.29 / 8, 1.96])
    assert rt.Water(20).index(frequency=1e3).real ** 2 == approx(80.1, abs=0.1)  # the static permittivity
    sea = rt.Water(15, 35).index(frequency=1e3) ** 2
    assert -sea.imag * 1e3 / 18e9 == approx(4.2914, abs=1e-3)  # the conductivity that defines this salinity


def test_the_densities_of_layers_add():
    layers = [
        rt.ChapmanLayer(3 * MHz, 110 * km, 10 * km),
        rt.ParabolicLayer(6 * MHz, 200 * km, 100 * km),
        rt.LinearLayer(4 * MHz, 0, 240 * km),
    ]
    square = 9 * np.exp(-np.exp(-1) / 2) + 36 * (1 - 0.64) + 8
    sky = rt.Ionosphere(layers, lambda z: 2 * np.pi * MHz * np.exp(1 - z / (120 * km)))
    assert sky.index(z=120 * km, frequency=10 * MHz) ** 2 == approx(1 - square / 100 / (1 - 0.1j))


FUNCTIONS = ["sqrt", "exp", "log", "log10", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "abs"]


@pytest.mark.parametrize(
    "text",
    [f"{name}(0.3 * x - z^2 / 7)" for name in FUNCTIONS]
    + [
        "x^z",
        "-x^-3 / z",
        "hypot(x, z) * arctan2(z, x)",
        "minimum(x, z) - maximum(x, z * z)",
        "where(0 < z < x, x * z, log(-1)) * pi",
    ],
)
def test_a_formula_has_the_value_and_gradient_that_numpy_gives(text):
    names = vars(np) | {"abs": abs, "where": lambda test, a, b: a, "log": lambda v: np.log(abs(v))}

    def known(x, z):
        return eval(text.replace("^", "**"), names | {"x": x, "z": z})

    function, numbers, _ = program(text, squared=True)
    here, h = function(numbers, 0, 1.3, 0.7, 0.0), 1e-6
    slopes = (
        (known(1.3 + h, 0.7) - known(1.3 - h, 0.7)) / (2 * h),
        (known(1.3, 0.7 + h) - known(1.3, 0.7 - h)) / (2 * h),
    )
    assert here[:3] == approx((known(1.3, 0.7), *slopes), abs=1e-7)


@pytest.mark.parametrize(
    "text, named",
    [
        ("x[0]", "allowed"),
        ("x.real", "cannot be read"),
        ("open(0)", "unknown function"),
        ("1 + y", "`y`"),
        ("sin(x, z)", "argument"),
        ("2x", "cannot be read"),
    ]
    + [("sin(" * 51 + "x" + ")" * 51, "50"), ("-" * 9000 + "x", "50"), ("1" + "+x" * 5000, "10,000")],
    ids=lambda text: text[:12],
)
def test_a_bad_formula_is_refused(text, named):
    with pytest.raises(rt.SceneError, match=named):
        rt.Graded(n=text)


def test_a_long_flat_formula_is_not_nested_and_a_tower_does_not_hang():
    assert rt.Graded(n="1" + " + x" * 500).index(x=2) == 1001
    assert np.isnan(rt.Graded(n="9^9^9^9").index())


def test_a_measured_atmosphere_warns_of_light():
    air = rt.Atmosphere(heights=[0, 100], refractivity=[300, 290])
    assert air.index(z=[50, 7450], frequency=GHz).real - 1 == approx([295e-6, 290e-6 / np.e])
    with pytest.warns(rt.TraceWarning, match="radio"):
        air.index(wavelength=um)
