"""What the catalogue's names stand for."""

import re
import warnings

import numpy as np
import pytest
import refractiveindex
from pytest import approx

import raytrace as rt
from raytrace.media.catalogue import entries
from raytrace.media.measured import MeasuredMaterial
from raytrace.units import GHz, nm, um


def group_index(medium, wavelength):
    scene = rt.Scene(
        [rt.Ray((0, 0), 0, wavelength=wavelength), rt.Detector([(um, -um), (um, um)], name="end")], ambient=medium
    )
    return rt.trace(scene, engine="scipy").hits("end").delay[0] * 299_792_458 / um


def test_a_wide_sample_agrees_with_the_package_s_own_reader():
    compared = 0
    for name in [*list(entries())[::9], "main/MgO/Synowicki", "main/ZrO2/Synowicki", "specs/CDGM-optical/H-KF6"]:
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
            theirs = refractiveindex.RefractiveIndexMaterial(*name.split("/", 2))
        try:
            ours = rt.material(name)
        except rt.SceneError as error:
            assert "k alone" in str(error)
            continue
        wl = np.geomspace(*ours._range, 7)[1:-1]
        k = 0 if ours.k is None else np.maximum(theirs.get_extinction_coefficient(wl, unit="um"), 0)
        assert ours.index(wavelength=wl * um) == approx(theirs.get_refractive_index(wl, unit="um") - 1j * k), name
        compared += 1
    assert compared > 350


@pytest.mark.parametrize("name", ["SF6", "sf6", "F1", "BK10", "BAF2", "co", "carbon", "bismuth germanate"])
def test_a_name_of_two_substances_is_refused_with_both(name):
    with pytest.raises(rt.SceneError, match="ambiguous") as caught:
        rt.material(name)
    assert len({rt.material(choice) for choice in re.findall("`(.*?)`", str(caught.value))}) > 1


@pytest.mark.parametrize(
    "name, n_d",
    [("SCHOTT-optical/SF6", 1.80518), ("F2", 1.62004), ("BaF2", 1.4744), ("caf2", 1.4338), ("J-LASFH9A", 1.90265)],
)
def test_a_name_gives_what_an_optician_means(name, n_d):
    assert rt.material(name).index(wavelength=587.56 * nm).real == approx(n_d, abs=3e-4)


def test_words_and_formulas():
    assert rt.material("H2O") == rt.material("water") == rt.material(rt.material("water").source)
    assert "/Sn/" in rt.material("Tin").source and "/TiN/" in rt.material("TiN").source
    with pytest.raises(rt.SceneError, match="`air`"):
        rt.material("gas")


def test_rows_of_negative_n_at_the_end_of_a_sheet_are_out_of_range():
    assert rt.material("IHU340").index(wavelength=2 * um).real == approx(1.49413)
    with pytest.raises(rt.SceneError, match="range"):
        rt.material("IHU340").index(wavelength=201 * nm)


@pytest.mark.parametrize("wavelength, expected", [(405, 1.380), (560, 1.354), (660, 1.347)])
def test_the_group_index_of_water(wavelength, expected):
    """Daimon and Masumura's. Hale's table has three decimals, and its next row often has the same n."""
    assert group_index("water", wavelength * nm) == approx(expected, abs=1e-3)
    assert group_index("H2O/Hale", wavelength * nm) == approx(expected, rel=0.011)


def test_the_group_index_of_a_rounded_table():
    wl = np.arange(0.4, 0.9, 0.01)
    table = MeasuredMaterial(n=np.c_[wl, (1.5 + 0.004 / wl**2).round(3)])
    for at in (0.5, 0.633, 0.8):
        assert group_index(table, at * um) == approx(1.5 + 3 * 0.004 / at**2, rel=3e-3)


@pytest.mark.parametrize("name, low, high", [("water", 0.4, 1.9), ("Ge", 1.8, 11), ("GaAs", 0.8, 12), ("Si", 1, 12)])
def test_joined_sets_have_no_step(name, low, high):
    wl = np.geomspace(low, high, 20_000)
    n = rt.material(name).index(wavelength=wl * um).real
    slope = -np.diff(np.log(n)) / np.diff(np.log(wl))
    assert slope.min() > 0 and slope.max() < (0.05 if name == "water" else 0.5)


@pytest.mark.parametrize(
    "name, wavelength, n",
    [
        *[("water", 0.2, 1.424), ("water", 0.5893, 1.333), ("water", 3, 1.371 - 0.272j), ("water", 200, 2.13 - 0.504j)],
        *[("silicon", 1.55, 3.476), ("silicon", 10.6, 3.418), ("germanium", 10.6, 4.003), ("GaAs", 1.55, 3.370)],
    ],
)
def test_everyday_names_reach_the_infrared(name, wavelength, n):
    assert rt.material(name).index(wavelength=wavelength * um) == approx(n, abs=3e-3)


@pytest.mark.parametrize("name", ["silicon", "Ge", "GaAs"])
def test_semiconductors_reach_the_ultraviolet(name):
    assert rt.material(name).index(wavelength=206.6 * nm).imag < -2


def test_joined_data_are_saved_whole(tmp_path):
    scene = rt.Scene([rt.Ray((0, 0), 0, wavelength=3 * um)], ambient="Ge")
    rt.save(scene, tmp_path / "a.toml")
    assert rt.load(tmp_path / "a.toml") == scene


@pytest.mark.parametrize("colour", [{"wavelength": 10.6 * um}, {"wavelength": 50 * um}, {"frequency": 10 * GHz}])
def test_a_glass_s_formula_warns_out_of_its_range(colour):
    with pytest.warns(rt.TraceWarning, match="wavelength"):
        rt.Sellmeier([1.04, 0.23, 1.01], [0.006, 0.02, 103.56]).index(**colour)


@pytest.mark.parametrize(
    "name, other",
    [
        ("W", "W/Weaver"),
        ("tungsten", "W/Weaver"),
        ("Mo", "Mo/Kirillova"),
        ("Pt", "Pt/Rakic-LD"),
        ("Pb", "Pb/Mathewson-298K"),
    ],
)
def test_a_metal_reflects_as_other_measurements_say(name, other):
    ours, theirs = (rt.waves.fresnel(1, metal, 0, wavelength=600e-9).reflectance_te for metal in (name, other))
    assert ours == approx(theirs, abs=0.04)
    assert rt.material(name).index(wavelength=20e-9).real > 0
