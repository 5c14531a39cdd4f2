"""Coatings delay a pulse, and stay when ghosts are off. Beams shift in real glass."""

import numpy as np
import pytest
import tmm
from known import C, asin, cos, downward, reflectance, sin, tan
from pytest import approx

import raytrace as rt
from raytrace.units import mm, nm, um


def leaving(trace, medium, coating, incidence, **light):
    """The extra group path of the reflected and of the refracted ray."""
    face = rt.Region(rt.Slab(top=0), medium, coating=coating)
    out = trace(rt.Scene([face, downward(incidence, mm, **light)])).escaped
    index = np.where(out.z < 0, medium, 1)
    return (C * out.delay - mm - index * np.hypot(out.x, out.z))[np.argsort(-out.z)]


@pytest.mark.parametrize("incidence", [0, 50])
def test_a_layer_of_the_substrate_delays_a_front_as_that_much_substrate(trace, incidence):
    back, through = leaving(trace, 1.5, [(1.5, 10 * um)], incidence, wavelength=800 * nm)
    assert [back, through] == approx([0, 10 * um * 1.5 * cos(asin(sin(incidence) / 1.5))], abs=1e-13)


@pytest.mark.parametrize("polarization", ["s", "p"])
@pytest.mark.parametrize("film", [rt.Cauchy(2.2, 0.06), rt.Drude(2.2e15, 1e14)], ids=["dielectric", "metal"])
def test_a_mirror_delays_by_the_slope_of_its_phase(trace, polarization, film):
    layers = [(film, 85 * nm), (1.45, 138 * nm)] * (1 if isinstance(film, rt.Drude) else 6)

    def amplitudes(wavelength):
        n = [m if isinstance(m, float) else np.conj(m.index(wavelength=wavelength)) for m, _ in layers]
        thick = [np.inf, *(d for _, d in layers), np.inf]
        answer = tmm.coh_tmm(polarization, [1, *n, 1.5], thick, np.radians(30), wavelength)
        return np.array([answer["r"], answer["t"]])

    known = (
        np.angle(amplitudes(800 * nm / (1 + 1e-5)) / amplitudes(800 * nm / (1 - 1e-5))) / 2e-5 * 800 * nm / np.pi / 2
    )
    assert leaving(trace, 1.5, layers, 30, wavelength=800 * nm, polarization=polarization) == approx(known, rel=1e-5)


def test_a_coating_stays_on_glass_without_ghosts(trace):
    glass = rt.Region(rt.Slab(top=0), 1.5, coating=[(2.4, 550 * nm / 4 / 2.4)], partial_reflection=False)
    out = trace(rt.Scene([glass, downward(0)])).escaped
    assert out.power[out.z > 0] == approx([((1.5 - 2.4**2) / (1.5 + 2.4**2)) ** 2])


def test_a_metal_behind_glass_without_ghosts_is_still_a_mirror(trace):
    glass, tungsten = rt.Region(rt.Slab(bottom=0), 1.5, partial_reflection=False), rt.Material(3.5, 2.7)
    out = trace(rt.Scene([glass, rt.Region(rt.Slab(top=0), tungsten), downward(0)])).escaped
    assert out.power[out.z > 0] == approx(reflectance(1.5, 3.5 - 2.7j, 0)[:1])


@pytest.mark.parametrize("inside, outside", [(1e-8, 0), (0, 1e-8), (1e-6, 1e-6)])
def test_a_trace_of_loss_leaves_the_beam_shift_as_it_is(trace, inside, outside):
    glass = rt.Region(rt.Slab(bottom=0), rt.Material(1.8, inside))
    light = downward(60, 10 * um, wavelength=633 * nm, polarization="TE")
    out = trace(rt.Scene([glass, light], ambient=rt.Material(1.33, outside)), beam_shift=True).escaped.main()
    artmann = 633 * nm / np.pi * tan(60) / np.sqrt((1.8 * sin(60)) ** 2 - 1.33**2)
    assert out.x - out.z * tan(60) == approx([artmann], rel=1e-4)
