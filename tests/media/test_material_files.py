"""Tables of optical constants and catalogues of glasses, as their makers and users keep them."""

import contextlib
import json
import re
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import raytrace as rt
from raytrace.units import mm, nm, um

WL, INDEX = np.array([0.5, 0.6, 0.7]), np.array([1.5 + 0.1j, 1.4 + 0.2j, 1.35 + 0.25j])
NM, EV, PER_CM = WL * 1e3, 1.239841984 / WL, 1e4 / WL
N, K, E1, E2 = INDEX.real, INDEX.imag, (INDEX**2).real, (INDEX**2).imag
ALPHA = 4 * np.pi * K * PER_CM


def table(header, *columns, between=","):
    rows = zip(*(columns or (NM, N, K)))
    return header + "\n" + "".join(between.join(f"{cell:.9g}" for cell in row) + "\n" for row in rows)


def at_600(path, **options):
    return rt.material(path, **options).index(wavelength=600 * nm)


FILES = {
    "a title": table("# Refractive index from 500 nm to 600 nm\nWavelength (nm),n,k"),
    "a bare title": table("n and k from 500 nm to 700 nm\nWavelength (nm),n,k"),
    "a title under the header": table("nm n k\n# n from 500 nm up", between=" "),
    "a remark": table("nm,n,k").replace("600", "# the index n at 600 nm is doubtful\n600"),
    "tabs": table("Opt. Const. of Gen-Osc vs. nm\nnm\tn Gen-Osc\tk Gen-Osc", between="\t"),
    "a unit after a space": table("wave nm\tn\tk", between="\t"),
    "aligned labels": table("wavelength (nm)   n fit   k fit", between="   "),
    "labels first": table("nm,Si n,Si k"),
    "own wavelengths": table("wl,n,wl,k", WL, N, [0.4, 0.8, 0.9], [0, 0.4, 0]),
    "renamed wavelengths": table("wl,n,wl.1,k", WL, N, [0.4, 0.8, 0.9], [0, 0.4, 0]),
    "both wavelengths first": table("wl_n (nm),wl_k (nm),n,k", NM, [400, 800, 900], N, [0, 0.4, 0]),
    "wavelengths last": table("n,nm,k,nm", N, NM, [0, 0.4, 0], [400, 800, 900]),
    "a longer k": "nm,n,nm,k\n500,1.5,400,0\n700,1.3,500,0.1\n,,700,0.3\n",
    "two units": table("Energy (eV),Wavelength (nm),n,k", EV.round(2), NM, N, K),
    "a counter and errors": table(",nm,n,n_err,k,dk", [0, 1, 2], NM, N, K / 9, K, K / 9),
    "k rounded away": table("wavelength(nm),a(/cm),n,k", NM, ALPHA, N, 0 * K),
    "a scaled k": table("nm,n,k (10^-3)", NM, N, K * 1e3),
    "n and ε₂": table("nm,n,eps2", NM, N, E2),
    "ε₁ and k": table("nm,eps1,k", NM, E1, K),
    "all four": table("nm,e1,e2,n,k", NM, E1, E2, N, K),
    "comments": table(
        "# First column:\tWavelength (in um)\n# Second column:\trefractive index\n"
        "# Third column:\t\textinction coefficient\n#",
        *(WL, N, K),
        between=" ",
    ),
    "numbered comments": table("% col 1 = k, col 2 = energy in eV, col 3 = n", K, EV, N, between="\t"),
    "a list of columns": table("# Columns: wavelength (nm), n, k", between=" "),
    "IMD": table("; Optical constants\n;  Lambda (A)   n   k\n;------", WL * 1e4, N, K, between="  "),
    "Woollam": table("My film\nnm\nnk", between="\t"),
    "Woollam in ε": table("300 K\neV\ne1e2", EV, E1, E2, between="\t"),
    "Woollam in Å": table("\nANGSTROMS\nNK", WL * 1e4, N, K, between=" "),
    "Woollam in wavenumbers": table("film\n1/cm\nnk", PER_CM, N, K, between=" "),
    "SOPRA": "VERSION*1*\nFORMAT*1*\nPOINTS*2*\nDATA1*1*5.0e2*1.5*0.1*\nDATA1*2*6.0e2*1.4*0.2*\nEOF*\n",
    "SOPRA's steps": table("2 0.5 0.7 2", N, K, between=" "),
}
for heading in ["Extinction coeff.", "k_Si", "k fit", "n_im", "Im(n)", "n''", 'n"', "κ", "k (SiO2)", "Imaginary part"]:
    FILES[heading] = table(f"Wavelength (nm),Refractive index,{heading}")
for heading, scale in [("alpha (1/cm)", 1), ("α [m⁻¹]", 100), ("Absorption coefficient (10^4 cm-1)", 1e-4)]:
    FILES[heading] = table(f"nm,n,{heading}", NM, N, ALPHA * scale)
for heading in [
    "e1,e2",
    "ε₁,ε₂",
    "eps',eps''",
    "Re(eps),Im(eps)",
    "eps_r,eps_i",
    "epsilon real,epsilon imag",
    "<e1>,<e2>",
]:
    FILES[heading] = table(f"nm,{heading}", NM, E1, E2)
for heading, column in [
    *[("photon energy (eV)", EV), ("eV", EV), ("E_meV", EV * 1e3), ("hν/eV", EV), ("λ/nm", NM), ("λ (Å)", WL * 1e4)],
    *[("Wavenumber (cm⁻¹)", PER_CM), ("1/cm", PER_CM), ("cm-1", PER_CM), ("wavenumber (1/um)", 1 / WL)],
    *[("frequency (THz)", 299.792458 / WL), ("Frequency (cm^-1)", PER_CM), ("wavenumber_cm-1", PER_CM)],
]:
    FILES[heading] = table(f"{heading},n,k", column, N, K)


@pytest.mark.parametrize("form", FILES)
def test_every_layout_reads_alike(write, form):
    assert at_600(write("film.txt", FILES[form])) == approx(1.4 - 0.2j)


def test_a_metal_s_permittivity(write):
    assert at_600(write("m.csv", "nm,e1,e2\n600,-15.99,0.8\n")) == approx(0.1 - 4j)


@pytest.mark.parametrize(
    "text, word",
    [
        (table("nm,n,loss"), "'loss'"),
        (table("nm,n,"), "column 3"),
        (table("nm,n,log k"), "log k"),
        (table("nm,n,k,k fit", NM, N, 0 * K, K), "k fit"),
        (table("nm,e1,tan delta", NM, E1, K), "tan delta"),
        (table("nm,n,k", NM, N, [-0.08, 0.1, 0.1]), "k is"),
    ],
)
def test_what_may_be_the_loss_is_not_dropped_in_silence(write, text, word):
    with pytest.warns(rt.TraceWarning, match=word):
        rt.material(write("film.csv", text))


@pytest.mark.parametrize("heading", ["Temperature (K)", "T (K)", "dn/dT", "uncertainty", "group index", "n fit"])
def test_other_columns_are_passed_over(write, heading):
    assert at_600(write("film.csv", table(f"nm,n,{heading}"))) == approx(1.4)


@pytest.mark.parametrize("k", [[-0.001, -0.002, -0.003], [-0.08, -0.002, 0.001], [0, -0.002, 0]])
def test_a_negative_k_is_the_other_convention(write, k):
    with pytest.warns(rt.TraceWarning, match="k is negative"):
        assert at_600(write("dye.csv", table("nm,n,k", NM, N, k))) == approx(1.4 - 0.002j)


@pytest.mark.parametrize("k", [[0.1, -1e-4, 1e-4], [0, -1e-5, 0]])
def test_a_dip_of_k_below_zero_is_noise(write, k):
    assert at_600(write("film.csv", table("nm,n,k", NM, N, k))) == approx(1.4)


@pytest.mark.parametrize(
    "text, word",
    [
        (table("wavelength,n,k"), "no unit.*unit="),
        (table(""), "no header.*unit="),
        (table("nm,n,alpha"), "absorption coefficient.*no unit"),
        (table("nm,n,alpha (dB/km)"), "unknown unit"),
        (table("nm,n,k x 10^4"), "unknown unit"),
        (table("nm,n_o,n_e", NM, N, N), "'n_o' and 'n_e'"),
        (table("nm,n,x2,k", NM, N, NM + 50, K), "'x2' may hold wavelengths"),
        (table("nm,nm,n,k", NM, NM + 50, N, K), "side by side"),
        (table("nm,n", NM, N) + table("# and the loss", NM, K), "start again"),
        (table("2 0.5 0.7 3", N, K, between=" "), "promises 4 rows"),
        (FILES["SOPRA"].replace("FORMAT*1", "FORMAT*2"), "line 2"),
    ],
)
def test_what_is_unclear_is_refused(write, text, word):
    with pytest.raises(rt.SceneError, match=word):
        rt.material(write("film.csv", text))


def test_the_unit_may_be_given(write):
    for header in ("wavelength,n,k", "wl,n,k", "# my film", "x,n,k", "nm,n,k"):
        assert at_600(write("film.csv", table(header)), unit="nm") == approx(1.4 - 0.2j)
    assert at_600(f"{write('film.dat', table('', EV, N, K, between=' '))}:eV") == approx(1.4 - 0.2j)
    for header, word in (("nm,n,k", "are in nm"), ("foo,e1,e2", "no header"), ("foo,k,n", "no header")):
        with pytest.raises(rt.SceneError, match=word):
            rt.material(write("film.csv", table(header)), unit="um")
    with pytest.raises(rt.SceneError, match="Leave it out"):
        rt.material("N-BK7", unit="nm")


CATALOGUE = """\
CC Two glasses
NM CROWN 2 517642 1.5168 64.17 0 1
GC a comment
CD 1.03961212 0.00600069867 0.231792344 0.0200179144 1.01046945 103.560653 0 0 0 0
LD 0.3 2.5
IT 0.3 0 10
IT 0.35 10
IT 0.4 0.9 10
IT 0.6 0.8 25
NM FLINT 1 0 1 0 0 1
CD 2.56E+000 0 0 0 0 0
LD 0.3 2.5
IT 0.4 1 25
"""


@pytest.mark.parametrize(
    "number, coefficients, square",
    [
        (1, "1 1 4 16 64 256", 9),
        (2, "1 2 1 3 1 0", 8),
        (3, "1 3.972 15.776784 0.25 0.0625 0.015625", 36),
        (4, "1 3 1 1.75 1.5", 7),
        (5, "1 2 11.3137085", 9),
        (6, "1 2 1 3 1 0 1 2", 10),
        (7, "3 2 2 0.25", 3),
        (8, "3 2 2 0.25", 6),
        (9, "3 1 2 1 3", 9),
        (10, "1 1 4 16 64 256 1024 4096", 11),
        (11, "1 2 1 3 1 0 1 2 1 3", 14),
        (12, "1 1 4 16 64 256 1 1", 89),
        (13, "1 1 1 4 16 64 256 1024 4096", 27),
    ],
)
def test_zemax_s_formulas_at_two_microns(write, number, coefficients, square):
    path = write("own.agf", f"NM A {number} 0 1 0\nCD {coefficients}\nLD 1.9 3\n", "utf-16")
    assert rt.material(path).index(wavelength=2 * um) ** 2 == approx(square)


def test_a_glass_passes_its_internal_transmittance(write):
    crown = rt.material(write("own.agf", CATALOGUE), glass="crown")
    k = -crown.index(wavelength=600 * nm).imag
    assert np.exp(-4 * np.pi * k * 25 * mm / (600 * nm)) == approx(0.8)
    with pytest.warns(rt.TraceWarning, match="only from 0.4 to 0.6"):
        assert crown.index(wavelength=1060 * nm).real == approx(1.50669, abs=1e-5)


def test_a_glass_is_picked_in_python_toml_and_the_command_line(write, cli):
    path = write("own.agf", CATALOGUE)
    with pytest.raises(rt.SceneError, match="2 glasses.*glass="):
        rt.material(path)
    with pytest.raises(rt.SceneError, match="`FLINT`"):
        rt.material(path, glass="FLNT")
    assert rt.load(write("a.toml", 'ambient = "own.agf:FLINT"')).ambient.index(wavelength=2 * um) == approx(1.6)
    _, out, _ = cli("fresnel", 1, "own.agf:FLINT", "--angle", 0, "--wavelength", "1um", "--json")
    assert json.loads(out)["reflectance_te"] == approx((0.6 / 2.6) ** 2)
    assert "own.agf:CROWN" in cli("materials", "own.agf")[1]


def test_a_glass_that_belies_its_own_index_warns(write):
    with pytest.warns(rt.TraceWarning, match="n_d"):
        rt.material(write("own.agf", CATALOGUE.replace("1.5168", "1.6168")), glass="CROWN")


WORDS = [
    "0",
    "-1",
    "1e308",
    "1e-320",
    "1e999",
    "nan",
    "9" * 400,
    "1,5",
    "1.2.3",
    "7",
    "1e20",
    "1e-20",
    "",
    "k",
    "n",
    "eV",
]
WORDS += [*"[],;=\"'#.()^-:|*/\n\t "]


@pytest.mark.parametrize("suffix, samples", [("txt", list(FILES.values())), ("agf:CROWN", [CATALOGUE])])
@settings(max_examples=400)
@given(data=st.data())
def test_a_damaged_file(suffix, samples, data):
    tokens = re.findall(r"-?[\d.]+(?:e-?\d+)?|\w+|.", data.draw(st.sampled_from(samples)), re.DOTALL)
    for _ in range(data.draw(st.integers(1, 3))):
        word = data.draw(st.sampled_from([*WORDS, *tokens]) | st.text(max_size=3))
        tokens[data.draw(st.integers(0, len(tokens) - 1))] = word
    with tempfile.TemporaryDirectory() as folder, contextlib.suppress(rt.SceneError), warnings.catch_warnings():
        warnings.simplefilter("ignore", rt.TraceWarning)
        Path(folder, f"a.{suffix[:3]}").write_bytes("".join(tokens).encode())
        assert np.isfinite(at_600(f"{folder}/a.{suffix}"))


@pytest.mark.parametrize(
    "text",
    [
        "# ordinary\nnm,n\n500,1.666\n600,1.658\n# extraordinary\nnm,n\n500,1.490\n600,1.486\n",
        "T (K),nm,n\n300,500,2.2\n300,600,2.0\n600,500,2.5\n600,600,2.3\n",
        "nm,n\n500,1.55\n500,1.56\n600,1.54\n600,1.55\n700,1.53\n700,1.54\n",
        "nm,n\n500,1.55\n600,1.54\n700,1.53\nnm,n\n450,1.6\n550,1.59\n650,1.58\n",
    ],
)
def test_two_sets_of_n_are_not_averaged_in_silence(write, text):
    with pytest.warns(rt.TraceWarning, match="more than one set"):
        at_600(write("two.csv", text))


@pytest.mark.parametrize("heading", ["-eps1", "−ε1", "-Re(eps)"])
def test_a_negated_permittivity_is_a_metal(write, heading):
    assert at_600(write("metal.csv", f"nm,{heading},eps2\n500,9,1\n600,10,1\n")) == approx(np.sqrt(-10 - 1j))


@pytest.mark.parametrize("header", ["n,k_x1000", "n,k_e3", "n,k_per_cm", "n,k_cm", "n_squared,k", "n_minus_1,k"])
def test_a_heading_that_changes_the_numbers_is_no_label(write, header):
    with pytest.raises(rt.SceneError):
        at_600(write("scaled.csv", table(f"nm,{header}")))


@pytest.mark.parametrize("heading", ["n.1", "Unnamed: 2"])
def test_a_column_that_pandas_has_named_may_be_the_loss(write, heading):
    with pytest.warns(rt.TraceWarning, match="not read"):
        at_600(write("frame.csv", table(f"nm,n,{heading}")))


def test_rows_under_a_title_that_names_the_permittivity_are_not_taken_for_n_and_k(write):
    with pytest.raises(rt.SceneError, match="header"):
        at_600(write("si.txt", "# Dielectric function (eps1 and eps2) of Si\n500 18.5 0.6\n600 15.6 0.2\n"), unit="nm")
