"""Ascents as the archives keep them, with their gaps, and several to a file."""

import datetime
import itertools
import json
import tracemalloc

import numpy as np
import pytest
from pytest import approx

import raytrace as rt
from raytrace import radio
from raytrace.units import km

read = rt.Atmosphere.from_sounding
HEADER = "pressure (hPa),height (m),temperature (C),dew point (C)\n"
DUCTED = [(1005, 40, 18, 16), (960, 430, 15, 14), (950, 520, 21, 0), (850, 1470, 14, -2), (700, 3070, 3, -15)]
PLAIN = [(985, 200, 10, 5), (925, 720, 7, 2), (850, 1410, 3, -3), (700, 2960, -6, -14), (500, 5520, -22, -33)]


def csv(rows, header=HEADER):
    return header + "".join(",".join(map(str, row)) + "\n" for row in rows)


def igra(rows, day=1, hour=12, year=2020):
    text = f"#ZZM00099999 {year} 03 {day:02} {hour:02} 1115 {len(rows) + 1:4} ncdc-gts           100000  -200000\n"
    for i, (p, z, t, dew) in enumerate(rows):
        text += f"2{int(i == 0)} -9999 {p * 100:6}B{z:5}B{t * 10:5}B-8888 {(t - dew) * 10:5}   180    50 \n"
    return text + "30 -9999  -9999   900 -9999 -9999 -9999   200    70 \n"


def gsd(rows, day=1, hour=12, kind="RAOB", tenths=10, missing=99999):
    def line(*cells):
        return "".join(f"{cell:>7}" for cell in cells) + "\n"

    text = line(kind, hour, day, "MAR", 2020) + f"      1  {missing}  12345  10.00N120.00W     40   1115\n"
    text += line(2, *[missing] * 6) + line(3, "", "ZZZ", "", "", missing, "kt")
    for i, (p, z, t, dew) in enumerate(rows):
        text += line(5 if i else 9, p * tenths, z, t * 10, dew * 10, missing, missing)
        text += line(6, (p - 1) * tenths, z + 9, missing, missing, 180, 10)
    return "RAOB sounding valid at:\n" * (kind == "RAOB") + text


def fsl(rows, day=1, hour=12):
    return gsd(rows, day, hour, 254, 1, 32767)


def spc(rows, day=1, hour=12):
    levels = "".join(f" {p:.2f}, {z:9.2f}, {t:9.2f}, {dew:9.2f},  -9999.00,  -9999.00\n" for p, z, t, dew in rows)
    return (
        f"%TITLE%\n ZZZ   2003{day:02}/{hour:02}00\n\n   LEVEL   HGHT   TEMP   DWPT   WDIR   WSPD\n------\n%RAW%\n"
        f" 1020.00, -90.00, -9999.00, -9999.00, -9999.00, -9999.00\n{levels}%END%\n\nLPL: 1005 18 16\n 0 1 2 3\n"
    )


def wyoming(rows, day=1, hour=12):
    levels = "".join(f"{p:7.1f}{z:7}{t:7.1f}{dew:7.1f}\n" for p, z, t, dew in rows)
    return (
        f"<H2>12345 ZZZ Nowhere Observations at {hour:02}Z {day:02} Mar 2020</H2>\n<PRE>\n"
        f"   PRES   HGHT   TEMP   DWPT\n    hPa     m      C      C\n{levels}</PRE>\n"
    )


def ncar(rows, day=1, hour=12):
    levels = "".join(f"   0.0 {p:6.1f} {t:5.1f} {dew:5.1f} 999.0 {z:7.1f}\n" for p, z, t, dew in rows)
    return (
        "Data Type:   Sounding\nRelease Site Type/Site ID:   ZZZ\nRelease Location (lon,lat,alt): -20.0, 10.0, 40.0\n"
        f"Nominal Release Time (y,m,d,h,m,s):2020, 03, {day:02}, {hour:02}:00:00\n"
        f" Time  Press  Temp  Dewpt  RH      Alt\n  sec    mb     C     C     %       m\n{levels}"
    )


def stamped(rows, day=1, hour=12):
    launch = datetime.datetime(2020, 3, day, hour) - datetime.timedelta(minutes=55)
    return csv([(launch + datetime.timedelta(minutes=i), *row) for i, row in enumerate(rows)], "time," + HEADER)


def titled(rows, day=1, hour=12):
    return f"# launched 2020-03-{day:02} {hour:02}:00\n" + csv(rows)


LAYOUTS = [igra, gsd, fsl, spc, wyoming, ncar, stamped, titled]


@pytest.fixture
def opened(write):
    return lambda text, **choice: read(write("ascent.txt", text), **choice)


def same(air, other):
    return np.r_[air.station_height, air.heights, air.refractivity] == approx(
        np.r_[other.station_height, other.heights, other.refractivity]
    )


def spans(air):
    return [duct[:2] for duct in radio.ducts(air)]


def isothermal(heights, kelvin=250.0):
    """Dry air, whose pressure and N both fall with the scale height RT/g."""
    return [(1000 * np.exp(-z * 9.80665 / 287.05 / kelvin), z, kelvin - 273.15, -120) for z in heights]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_air(opened, layout):
    air = opened(layout(DUCTED))
    assert same(air, opened(csv(DUCTED))) and spans(air) == [(390, 480)]
    assert air.refractivity[0] == approx(77.6 * 1005 / 291.15 + 3.732e5 * 18.26 / 291.15**2, abs=0.1)
    assert same(air, opened(layout(DUCTED).replace("\n", "\r\n"), ascent="2020-03-01 12Z"))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_one_of_several_ascents_is_picked(opened, layout):
    text = layout(DUCTED) + layout(PLAIN, 2, 0) + layout(DUCTED[:3], 2, 12)
    with pytest.raises(rt.SceneError, match=r"3 ascents: 1: .*2020-03-01 1.*3: .*2020-03-02 1.*ascent="):
        opened(text)
    zone = datetime.timezone(datetime.timedelta(hours=2))
    for choice in (2, "2", "2020-03-02 00Z", "2020030200", datetime.datetime(2020, 3, 2, 2, tzinfo=zone)):
        assert same(opened(text, ascent=choice), opened(csv(PLAIN)))
    for choice in (0, 4, -1, 1.5, True, "", "2020-03-02 06Z", "2020-13-45 99Z", "soon"):
        with pytest.raises(rt.SceneError):
            opened(text, ascent=choice)


def test_a_day_or_a_station_picks_an_ascent_only_if_it_has_one(opened):
    text = spc(DUCTED) + spc(PLAIN).replace("ZZZ", "YYY") + spc(DUCTED[:3], 2)
    assert len(opened(text, ascent=datetime.date(2020, 3, 2)).heights) == 3
    assert opened(text, ascent="YYY 2020-03-01T12:00").station_height == 200
    with pytest.raises(rt.SceneError, match="2 match.*ZZZ.*YYY"):
        opened(text, ascent="2020-03-01")


@pytest.mark.parametrize(
    "first, second",
    [
        (DUCTED, PLAIN),
        (DUCTED[:2], PLAIN),
        (PLAIN, DUCTED[:2]),
        (DUCTED[:3], [PLAIN[0], PLAIN[4]]),
        (DUCTED, [(730, 2750, 5, 0), (715, 2900, 4, 0), (500, 5700, -15, -30)]),
        (DUCTED[::-1], PLAIN[::-1]),
    ],
)
@pytest.mark.parametrize("between", ["", HEADER])
def test_ascents_with_no_titles_are_told_apart(opened, first, second, between):
    text = csv(first) + csv(second, between)
    with pytest.raises(rt.SceneError, match="2 ascents"):
        opened(text)
    assert same(opened(text, ascent=1), opened(csv(first))) and same(opened(text, ascent=2), opened(csv(second)))


@pytest.mark.parametrize("first, second", list(itertools.permutations([igra, gsd, spc, wyoming, stamped], 2)))
def test_ascents_in_two_layouts_are_refused(opened, first, second):
    with pytest.raises(rt.SceneError):
        opened(first(DUCTED) + second(PLAIN))


def test_ascents_whose_rows_alternate(opened):
    pairs = zip(stamped(DUCTED).splitlines()[1:], stamped(PLAIN, 2).splitlines()[1:])
    text = "time," + HEADER + "".join(f"{one}\n{other}\n" for one, other in pairs)
    assert same(opened(text, ascent="2020-03-02"), opened(csv(PLAIN)))


def test_a_second_page_a_stray_row_and_a_descent_are_no_second_ascent(opened):
    descent = [(700 + 10 * i, 3070 - 100 * i, 3, -15) for i in range(1, 29)]
    for text in (
        csv(DUCTED[:3]) + csv(DUCTED[3:]),
        csv([*DUCTED[:3], DUCTED[1], *DUCTED[3:]]),
        csv(DUCTED + descent),
    ):
        assert same(opened(text), opened(csv(DUCTED)))
    with pytest.warns(rt.TraceWarning, match="line 6: this level is far below"):
        assert same(opened(csv([*DUCTED[:4], DUCTED[2], DUCTED[4]])), opened(csv(DUCTED)))


def test_a_stations_record_is_not_held_in_memory(write, monkeypatch):
    days = [(year, day) for year in range(1950, 2020) for day in range(1, 29)]
    filler = igra(DUCTED).split("\n", 1)[1] * 60
    path = write("record.txt", "".join(igra([], day, 0, year) + filler for year, day in days) + igra(PLAIN, 9))
    monkeypatch.setattr("raytrace._disk.MAX_FILE_BYTES", 10**6)
    tracemalloc.start()
    air = read(path, ascent="2020-03-09 12Z")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert air.station_height == 200 and peak < path.stat().st_size / 2
    with pytest.raises(rt.SceneError, match="1,961 ascents.*1950-03-01.*2020-03-09.*nearest.*1984-03-28.*1985-03-01"):
        read(path, ascent="1984-07-01")


def test_a_fault_in_a_later_ascent_is_named_by_its_line_in_the_file(opened):
    text = igra(DUCTED) + igra([*PLAIN[:2], (850, 1410, 3, 30)], 2)
    with pytest.raises(rt.SceneError, match="line 11: the dew point"):
        opened(text, ascent=2)
    with pytest.raises(rt.SceneError, match="line 6:.*IGRA"):
        opened(igra(DUCTED)[:-80])


def test_an_ascent_is_picked_in_toml_and_on_the_command_line(write, cli):
    path = write("record.txt", igra(DUCTED) + igra(PLAIN, 2))
    for choice in ("2", '"2020-03-02 12Z"', "2020-03-02T12:00:00Z", "2020-03-02"):
        scene = write("scene.toml", f'ambient = {{ type = "Atmosphere", file = "record.txt", ascent = {choice} }}')
        assert rt.load(scene).ambient == read(path, ascent=2)
    assert "--ascent" in cli("radio", path, "--json")[2]
    report = json.loads(cli("radio", path, "--json", "--ascent", "2020-03-02T12")[1])
    n = read(path, ascent=2).index(z=[0, km]).real
    assert report["station_height"] == 200
    assert report["k_factor_first_km"] == approx(157 / (157 + 1e6 * (n[1] - n[0])), rel=1e-3)


@pytest.mark.parametrize("marker", ["", -9999, -8888, 999, 9999, 99999, 32767])
@pytest.mark.parametrize("column", [0, 1], ids=["pressure", "height"])
def test_a_level_is_placed_by_the_hypsometric_equation(opened, column, marker):
    rows = [list(row) for row in isothermal([0, 500, 2000, 2100, 4000, 6000])]
    whole = opened(csv(rows))
    for gap in (2, 3, 5):
        rows[gap][column] = marker
    air = opened(csv(rows))
    assert air.heights == approx(whole.heights, abs=0.1) and air.refractivity == approx(whole.refractivity, abs=0.01)


def test_vapour_lifts_a_level_that_has_no_height(opened):
    air = opened(csv([(1000, 0, 30, 24.1), (990, "", 30, 23.9)]))  # 3% of the pressure
    assert air.heights[1] == approx(287.05 / 9.80665 * 303.15 / (1 - 0.378 * 0.0301) * np.log(1000 / 990), abs=0.02)


@pytest.mark.parametrize("marker", [999, 999.9, 9999, 99999, -8888, -99.9])
def test_a_marker_is_no_temperature(opened, marker):
    for row in [(980, 255, marker, 15), (980, 255, 16.4, marker)]:
        assert spans(opened(csv([DUCTED[0], row, *DUCTED[1:]]))) == [(390, 480)]


def test_nines_are_real_where_they_fit(opened):
    air = opened(csv([(999, 99, 15, 5), (897, 999, 9, 0), (500, 5570, -21, -35), (264, 9999, -50, -60)]))
    assert air.station_height == 99 and air.heights.tolist() == [0, 900, 5471, 9900]


@pytest.mark.parametrize("marker", ["", -8888, 9999, 99999])
def test_the_station_is_the_lowest_complete_level(opened, marker):
    assert same(opened(csv([(1008, marker, 18, 16), *DUCTED])), opened(csv(DUCTED)))


@pytest.mark.parametrize("slip", [(960, 4300, 15, 14), (96, 430, 15, 14)])
def test_a_mistyped_level_does_not_hide_those_above(opened, slip):
    with pytest.warns(rt.TraceWarning, match="line 3: the height does not fit"):
        assert opened(csv([DUCTED[0], slip, *DUCTED[2:]])).heights.tolist() == [0, 480, 1430, 3030]


@pytest.mark.parametrize("burst", [3000, 10_000, 25_000])
def test_the_air_above_a_burst_has_the_scale_height_of_its_temperature(opened, burst):
    assert opened(csv(isothermal([0, burst], 220))).scale_height == approx(287.05 * 220 / 9.80665, rel=0.01)


@pytest.mark.parametrize("heading", ["U (m/s)", "u_kt", "U", "dp (hPa)"])
def test_a_column_that_only_looks_like_moisture(opened, heading):
    header = HEADER.replace("dew point (C)", f"RH (%),{heading}\n")
    rows = [(1000, 0, 20, 100, -5), (900, 900, 15, 50, 12)]
    assert opened(csv(rows, header)).refractivity[0] == approx(77.6 * 1000 / 293.15 + 3.732e5 * 23.48 / 293.15**2, 1e-3)
    header = HEADER.replace("\n", f",{heading}\n")
    assert spans(opened(csv([(*row, -5) for row in DUCTED], header))) == [(390, 480)]


@pytest.mark.parametrize(
    "header, value",
    [
        ("height (m),M\n", lambda z, m: m),
        ("z_m,modified refractivity (M-units)\n", lambda z, m: m),
        ("Altitude [m],N\n", lambda z, m: m - z / 6.371),
        ("height,refractivity\nm,N units\n", lambda z, m: m - z / 6.371),
        ("height (m),n\n", lambda z, m: 1 + 1e-6 * (m - z / 6.371)),
    ],
)
@pytest.mark.parametrize("separator", [",", "   "])
def test_a_profile_of_m_or_n(opened, header, value, separator):
    rows = [(z, value(z, m)) for z, m in [(0, 339), (250, 368.5), (300, 319), (1000, 401.6)]]
    text = csv([*rows[:3], (600, 999), rows[3]], header.replace("N units", "N-units")).replace(",", separator)
    assert radio.ducts(opened(text)) == [approx((250, 300, 49.5))]


@pytest.mark.parametrize("heading", ["N (m^-3)", "N (10^11 m^-3)"])
def test_a_column_n_of_electrons_is_not_air(write, heading):
    path = write(
        "sky.csv", f"height (km),{heading}\n" + ("100,1\n300,9\n" if "11" in heading else "100,1e11\n300,9e11\n")
    )
    with pytest.raises(rt.SceneError, match="no header"):
        read(path)


def test_ten_thousand_levels_are_as_right_as_fifty():
    z, smooth = np.linspace(0, 30 * km, 10_000), rt.Atmosphere()
    fine = rt.Atmosphere(heights=z, refractivity=315 * np.exp(-z / 7350))
    assert radio.refraction(fine, 1) == approx(radio.refraction(smooth, 1), rel=1e-5)
    assert radio.horizon(fine, 12 * km) == approx(radio.horizon(smooth, 12 * km), rel=1e-5)


def test_the_k_factor_over_a_kilometre_passes_over_a_thin_layer():
    air = rt.Atmosphere(heights=[0, 10, 1000], refractivity=[315, 312, 275.75])
    assert radio.k_factor(air) < 0 and radio.k_factor(air, over=km) == approx(4 / 3, rel=1e-3)


@pytest.mark.parametrize(
    "text, word",
    [
        (csv([(p, z, 1.8 * t + 32, 1.8 * dew + 32) for p, z, t, dew in DUCTED]), "°F"),
        (csv([(p, round(z / 0.3048), t, dew) for p, z, t, dew in PLAIN]), "pressures require"),
        (csv([(p, z, t, 0.7) for p, z, t, _ in PLAIN], HEADER.replace("dew point (C)", "RH (%)")), "fraction"),
        ("height (m),refractivity\n0,330\n500,389\n1000,448\n", "If it is M"),
    ],
)
def test_air_that_the_earth_does_not_have_is_questioned(write, text, word):
    with pytest.warns(rt.TraceWarning, match=word):
        read(write("slip.csv", text))
