"""Ascents, density profiles and n,k tables, as people save and type them."""

import numpy as np
import pytest
from pytest import approx

import raytrace as rt
from raytrace.units import MHz, km, nm

DENSITY = "height (km),electron density (m^-3)\n100.5,1.5e10\n200,2.5e11\n300,1e12\n"
FORMS = {
    "semicolons and decimal commas": "height (km);electron density (m^-3)\n100,5;1,5e10\n200;2,5e11\n300;1e12\n;\n",
    "quoted": '"Height [km]","Ne [m-3]"\r\n"100,5","1,5E+10"\r\n"200","2,5E+11"\r\n"300","1E+12"\r\n',
    "aligned, with a title": "Run 7, 12 May\n\n  height (km)   Te (K)   Ne (cm⁻³)\n  -----\n"
    "  100.5   200   1.5D+04\n  200   900   2.5D+05\n  300   1500  1.0D+06\nEnd\n",
    "a commented header": "# by a model\n# alt_km ne_m3\n100.5 1.5e10\n# a gap\n200 2.5e11 # E layer\n300 1e12",
    "units in the cells": "height,density\n100.5 km,1.5e4 cm-3\n200000 m,2.5e11 m^-3\n300km,1e12 /m3\n",
    "units under the header": "ALTITUDE\tDENSITY\nkm\tm-3\n300\t1e12\n200\t2.5e11\n100.5\t1.5e10\n",
    "a power of ten in the unit": "z (km)|Ne (10^11 m^-3)\n100.5|0.15\n200|2.5\n300|10\n",
    "thousands marks": 'height (m),Ne (cm-3)\n"100,500.0","15,000"\n"200,000","250,000"\n"300,000","1,000,000"\n',
    "missing values": DENSITY + "150,\n160,NaN\n170,-9999\n,5e11\n180,n/a\n190,-1\n",
    "a row of totals": DENSITY + "Mean,4e11\n",
    "old line ends": DENSITY.replace("\n", "\r"),
}


def density_of(sky):
    return np.c_[sky.layers[0].heights, sky.layers[0].density]


@pytest.mark.parametrize("form", FORMS)
def test_every_ordinary_form_reads_alike(write, form):
    assert density_of(rt.Ionosphere.from_file(write("sky.txt", FORMS[form]))) == approx(
        np.array([[100.5 * km, 1.5e10], [200 * km, 2.5e11], [300 * km, 1e12]])
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_every_usual_encoding(write, encoding):
    table = write("film.csv", "Échantillon à 20 °C\nwavelength (µm),n,k\n0.5,1.5,0\n0.7,1.3,0.2\n", encoding)
    assert rt.material(table).index(wavelength=600 * nm) == approx(1.4 - 0.1j)


@pytest.mark.parametrize(
    "text, named",
    [
        (DENSITY.replace("200,", "2oo,"), "line 3"),
        (DENSITY + "400,abc\n", "line 5"),
        (DENSITY.replace("100.5", "about 100"), "line 2"),
        (DENSITY + "inf,2e11\n", "line 5"),
        (DENSITY.replace("100.5", "100,5"), "line 2.*3 cells"),
        (DENSITY.replace("(km)", "(furlongs)"), "unknown unit"),
        (DENSITY.replace(" (km)", ""), "no unit"),
        ("height (km);Ne (cm-3)\n100;1,500\n200;2,500\n", "line 2.*thousands"),
        (DENSITY + "200,3e11\n", "line 5"),
        (DENSITY.replace("2.5e11", "-2.5e11"), "line 3.*negative"),
        ("100,1e10\n200,2e11\n", "no header"),
        ("\0\1\2PK" * 9, "not a text file"),
    ],
)
def test_what_is_unclear_is_refused_by_line(write, text, named):
    with pytest.raises(rt.SceneError, match=f"sky.csv.*{named}"):
        rt.Ionosphere.from_file(write("sky.csv", text))


def test_the_density_falls_to_zero_below_the_table_and_holds_above(write):
    sky = rt.Ionosphere.from_file(write("sky.csv", "h (km), fp (MHz)\n100, 3\n110, 6\n"))
    assert sky.index(z=np.array([89, 95, 100, 500]) * km, frequency=10 * MHz) ** 2 == approx([1, 0.955, 0.91, 0.64])


LISTING = """\
99999 Nowhere Observations at 00Z 01 Jan 2020
-------------------------------------------------
   PRES   HGHT   TEMP   DWPT   RELH   DRCT   SKNT
    hPa     m      C      C      %     deg   knot
-------------------------------------------------
 1020.0    -60
 1000.0    100   20.0   10.0     53    180     10
  950.0    540   17.0                  190     12
  950.0    538   17.0    8.0     55    190     12
  900.0   1000   14.0    7.0     63    200     15
  700.0   3000    0.0                  250     30
Station information and sounding indices
              1000 hPa to 500 hPa thickness: 5677.00
"""


@pytest.mark.parametrize(
    "text", [LISTING, f"<HTML><H2>A page</H2>\n<PRE>\n{LISTING}</PRE><P>Close</HTML>"], ids=["text", "page"]
)
def test_a_listing_with_blank_cells(write, text):
    air = rt.Atmosphere.from_sounding(write("ascent.txt", text))
    assert air.station_height == 100 and air.heights.tolist() == [0, 440, 900, 2900]
    assert air.refractivity[0] == approx(
        77.6 * 1000 / 293.15 + 3.732e5 * 12.33 / 293.15**2, abs=0.1
    )  # the two-term formula
    assert not rt.radio.ducts(air)  # taken as dry, the gap would be one


def test_an_ascent_in_other_units_with_humidity(write):
    table = "RH (%);T [K];Altitude (ft);p (Pa)\n50;288,15;3280,84;90000\n100;293,15;0;100000\n"
    air = rt.Atmosphere.from_sounding(write("ascent.csv", table))
    assert air.heights == approx([0, 1000])
    assert air.refractivity[0] == approx(77.6 * 1000 / 293.15 + 3.732e5 * 23.48 / 293.15**2, abs=0.1)
