"""Tables of electron density: IRI's own, virtual heights, markers, and what lies above the last row."""

import numpy as np
import pytest
from pytest import approx

import raytrace as rt
from raytrace import radio
from raytrace.units import GHz, MHz, km

IRI = """\
yyyy/mmdd(or -ddd)/hh.h):2020/ 301/12.0UT  geog Lat/Long/Alt= 10.0/  20.0/ 100.0

Peak Densities/cm-3: NmF2=1000000.0   NmF1=      0.0   NmE=  15000.0
  from 50 to 1500.0 km.
-
   H   ELECTRON DENSITY   TEMPERATURES    1E16m-2
   km  Ne/cm-3 Ne/NmF2 Tn/K  Ti/K  Te/K  TEC t/%
  50.0      -1 -1.000   270    -1    -1 20.0  70
 100.0   15000  0.015   190   190   190 20.0  70
 300.01000000  1.000   900  1000  2000 20.0  70
 500.0  200000  0.200   950  1500  2500 20.0  70
"""
WEB_FORM = """\
   Selected parameters are:
1 Height, km
2 Te, K
3 Electron_density_Ne, m-3

      1      2           3
  100.0  190.0  1.5000E+10
  300.0 2000.0  1.0000E+12
  500.0 2500.0  2.0000E+11
"""


@pytest.fixture
def opened(write):
    return lambda text: rt.Ionosphere.from_file(write("sky.txt", text))


def chapman(top, step=5):
    s = (np.arange(60, top + 1, step) - 320) / 80
    rows = zip(320 + 80 * s, 1e6 * np.exp((1 - s - np.exp(-s)) / 2))
    return "height (km),Ne (cm-3)\n" + "".join(f"{z:.1f},{density:.0f}\n" for z, density in rows)


def delay(sky):
    """The excess of a vertical path to a navigation satellite at 1.5 GHz, in metres."""
    objects = [rt.Ray((0, 0), 90, frequency=1.5 * GHz), rt.Detector([(-1, 2e7), (1, 2e7)], name="up")]
    result = rt.trace(rt.Scene(objects, ambient=sky, bounds=(-km, -1, km, 2.1e7)), engine="scipy")
    return 299_792_458 * result.hits("up").delay[0] - 2e7


@pytest.mark.parametrize("text", [IRI, f"<pre>{IRI}</pre>", WEB_FORM], ids=["listing", "page", "form"])
def test_iri_as_it_prints_itself(opened, text):
    (layer,) = opened(text).layers
    assert layer.heights == approx([100e3, 300e3, 500e3]) and layer.density == approx([1.5e10, 1e12, 2e11])


def test_two_profiles_are_not_interleaved(opened):
    with pytest.raises(rt.SceneError, match="line 20: a second profile"):
        opened(IRI + IRI.replace("00.0", "10.0"))


VIRTUAL = ["h' (km)", "h′ [km]", "H’F (km)", "h'(f) (km)", "Virtual height (km)", "h_virt_km", "height (virtual, km)"]


@pytest.mark.parametrize("heading", VIRTUAL)
@pytest.mark.parametrize("separator", [";", "   "])
def test_virtual_heights_are_refused_or_passed_over(opened, heading, separator):
    with pytest.raises(rt.SceneError, match="virtual heights"):
        opened(f"Freq (MHz);{heading}\n2;210\n6;290\n".replace(";", separator))
    for true in ("h (km)", "real height (km)"):
        sky = opened(f"Freq (MHz);{heading};{true}\n2;210;203\n6;290;234\n".replace(";", separator))
        assert sky.layers[0].heights == approx([203e3, 234e3])


def test_a_title_may_say_that_heights_are_virtual_and_quotes_do_not(opened):
    with pytest.raises(rt.SceneError, match="virtual heights"):
        opened("# Virtual heights, O trace\nfrequency (MHz),height (km)\n2,210\n6,290\n")
    assert opened("'h','fp'\nkm,MHz\n210,2\n290,6\n").layers[0].heights == approx([210e3, 290e3])


def test_a_marker_is_one_only_where_it_stands_out(opened):
    sky = opened("h (km),fp (MHz)\n100,2\n150,999.9\n9999,3\n200,4\n250,-8888\n300,6\n350,9999\n")
    assert sky.layers[0].heights == approx([100e3, 200e3, 300e3])
    assert len(opened("h (km),Ne (cm-3)\n99,999\n110,9999\n200,99999\n300,5e5\n999,1e4\n").layers[0].heights) == 5


@pytest.mark.parametrize("top", [700, 1000, 1500])
def test_a_falling_density_goes_on_falling(opened, top):
    content = np.sqrt(2 * np.pi * np.e) * 1e12 * 80e3  # of a whole Chapman layer
    assert delay(opened(chapman(top))) == approx(40.308 * content / 1.5e9**2, rel=3e-3)


@pytest.mark.parametrize("top", [320, 400])
def test_a_table_that_ends_near_its_peak_warns_only_a_wave_that_goes_through(opened, top):
    sky = opened(chapman(top, 20))
    assert radio.ionogram(sky, 5 * MHz) > 0
    with pytest.warns(rt.TraceWarning, match=f"ends at {top} km"):
        delay(sky)


def test_a_tabulated_layer_holds_unless_it_has_a_scale_height(tmp_path):
    table, z = ([100 * km, 300 * km, 500 * km], [1e10, 1e12, 1e11]), np.array([500, 613, 1100, 9000]) * km
    for scale, shares in ((None, np.ones(4)), (200 * km, np.exp((z[0] - z) / (200 * km)))):
        scene = rt.Scene([], ambient=rt.Ionosphere(rt.TabulatedLayer(*table, scale_height=scale)))
        assert 1 - scene.ambient.index(z=z, frequency=10 * MHz).real ** 2 == approx(0.0806164 * shares, rel=2e-5)
        rt.save(scene, tmp_path / "sky.toml")
        assert rt.load(tmp_path / "sky.toml") == scene


def test_a_table_of_thousands_of_rows_returns_its_echo():
    z = np.linspace(100 * km, 300 * km, 6001)
    sky = rt.Ionosphere(rt.TabulatedLayer(z, (z - z[0]) / (200 * km) * 1e14 / 80.6164))
    assert radio.ionogram(sky, 5 * MHz) == approx(200 * km, rel=1e-5)  # it turns 50 km in, which counts twice
