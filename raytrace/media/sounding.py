"""Reading a radiosonde ascent, or a profile of refractivity."""

import dataclasses
import math
import re
from typing import Any, NamedTuple

import numpy as np

from .._constants import EARTH_RADIUS, ZERO_CELSIUS
from .._table import HEIGHT, Block, NoTable, Quantity, read_table
from .._table.columns import spelled
from .._table.markers import may_be_marker, strays
from ..errors import SceneError, warn
from .archives import Section, sections
from .ascents import Choice, by_header, by_height, by_time, pick, time_in
from .levels import Column, blank_markers, column, rises

_DEGREES = spelled(
    ("c degc degreec degreesc celsius degreescelsius", 1.0),
    ("k kelvin degk", (1.0, -ZERO_CELSIUS)),
    ("f degf degreesf fahrenheit", (5 / 9, -160 / 9)),
)
PRESSURE = Quantity(
    "pressure",
    ["pressure", "airpressure", "press", "pres", "p"],
    spelled(
        ("hpa mb mbar millibar millibars", 1.0), ("pa", 0.01), ("kpa", 10.0), ("mmhg", 1.333224), ("inhg", 33.8639)
    ),
    "pressure (hPa)",
)
TEMPERATURE = Quantity(
    "temperature", ["temperature", "airtemperature", "temp", "tair", "t"], _DEGREES, "temperature (C)"
)
DEW_POINT = Quantity(
    "dew point",
    ["dewpoint", "dewpointtemperature", "dewpointtemp", "dwpt", "dewpt", "dewp", "tdew", "td", "dp"],
    _DEGREES,
    "dew point (C)",
)
HUMIDITY = Quantity(
    "relative humidity",
    ["relativehumidity", "relhumidity", "relhum", "relh", "rh", "humidity", "u"],
    spelled(("% percent pct", 0.01), ("fraction", 1.0)),
    "relative humidity (%)",
)
DEPRESSION = Quantity(
    "dew point depression",
    ["dewpointdepression", "dewpointdep", "depression", "dpdp", "dpd"],
    {name: unit[0] if isinstance(unit, tuple) else unit for name, unit in _DEGREES.items()},
    "dew point depression (C)",
)
REFRACTIVITY = Quantity(
    "refractivity",
    ["refractivityn", "radiorefractivity", "refractivity", "n"],
    # With a unit of density, N counts electrons, and is read as blank.
    spelled(("n nunit nunits unit units ppm", 1.0), ("m3 cm3 cc cubicmetre cubicmeter", math.nan)) | {"": 1.0},
    "N (N-units)",
)
MODIFIED = Quantity(
    "modified refractivity",
    ["modifiedrefractivitym", "modifiedrefractivity", "modrefractivity", "refractivitym", "m"],
    spelled(("m munit munits unit units ppm", 1.0)) | {"": 1.0},
    "M (M-units)",
)
_OTHER_MOISTURE = re.compile(r"mixing|mixr|specific.?hum|vapou?r", re.IGNORECASE)
_ASCENT = (PRESSURE, HEIGHT, TEMPERATURE, DEW_POINT, HUMIDITY, DEPRESSION)
_PROFILE = (HEIGHT, REFRACTIVITY, MODIFIED)
_POSSIBLE = {  # outside these, a number that looks like a marker is one
    PRESSURE: (1e-9, 1200),
    HEIGHT: (-500, 99_000),
    TEMPERATURE: (-98, 70),
    DEW_POINT: (-98, 70),
    HUMIDITY: (0, 1.2),
    DEPRESSION: (-5, 90),
    REFRACTIVITY: (0, 600),
    MODIFIED: (0, 20_000),
}


class _Rows(NamedTuple):
    """One ascent among the rows of a table."""

    time: str
    station: str
    line: int
    table: Block
    rows: np.ndarray


def read_sounding(path: Any, choice: Choice = None) -> Column:
    """One ascent of a file, from its lowest complete level."""
    marked = sections(path)
    if len(marked) > 1:
        first, *others = _ascents(path, pick(path, marked, choice))
        if others:
            raise SceneError(
                f"{path}, line {others[0].line}: the height falls back. Sort this ascent's rows by height, or give "
                "the next one its title."
            )
    else:
        first = pick(path, _ascents(path, marked[0]), choice)
    levels = first.table[first.rows]
    return _measured(levels) if PRESSURE.name in levels.columns else _given(levels)


def _weather(path: Any, text: str, line: int) -> list[Block]:
    """The tables of pressure, temperature and humidity. U is a humidity or a wind, and dp a dew point or a step."""
    refusal = None
    for doubtful in ((), ("u",), ("dp",), ("u", "dp")):
        moisture = [
            dataclasses.replace(quantity, headings=[name for name in quantity.headings if name not in doubtful])
            for quantity in (DEPRESSION, DEW_POINT, HUMIDITY)
        ]
        try:
            return read_table(path, [[PRESSURE], [HEIGHT], [TEMPERATURE], moisture], text=text, first_line=line)
        except SceneError as error:
            refusal = refusal or error
            if isinstance(refusal, NoTable) or not ("unit" in str(refusal) or "two columns" in str(refusal)):
                break
    assert refusal
    raise refusal


def _table(path: Any, text: str, line: int) -> Block:
    """All the levels in a text, with the markers that cannot be values blanked, and each one's header numbered."""
    try:
        blocks, quantities = _weather(path, text, line), list(_ASCENT)
    except NoTable as error:
        moisture = "A mixing ratio or a vapour pressure is not read. " * bool(_OTHER_MOISTURE.search(text[:5000]))
        missing = NoTable(
            f"{error} {moisture}Or give refractivity, under a line like `height (m), {MODIFIED.example}`."
        )
        try:
            blocks = read_table(path, [[HEIGHT], [MODIFIED, REFRACTIVITY]], text=text, first_line=line)
        except NoTable:
            raise missing from None
        quantities = list(_PROFILE)
        # Air is measured from near the ground, and an ionosphere's N is far larger.
        for block in blocks:
            n, z = block.columns.get(REFRACTIVITY.name, 0), block.columns[HEIGHT.name]
            if MODIFIED.name not in block.columns and not np.any((n <= 600) & (z < 40e3)):
                raise missing from None
    columns = {"header": np.repeat(np.arange(len(blocks)), [len(block.lines) for block in blocks])}
    for quantity in quantities:
        values = np.concatenate([b.columns.get(quantity.name, np.full(len(b.lines), np.nan)) for b in blocks])
        low, high = _POSSIBLE[quantity]
        columns[quantity.name] = np.where(
            may_be_marker(values, quantity) & ((values < low) | (values > high)), np.nan, values
        )
    return Block(path, columns, np.concatenate([block.lines for block in blocks]))


def _altitudes(table: Block) -> np.ndarray:
    """A rough height for every row, by which to order them. It is from the pressure, which is missing least."""
    z, p = table.columns[HEIGHT.name], table.columns.get(PRESSURE.name, np.full(len(table.lines), np.nan))
    rows = np.arange(len(z))
    z = np.where(strays(z, may_be_marker(z, HEIGHT)), np.nan, z)
    up = 7400 * np.log(1013 / np.where((p > 0) & ~strays(p, may_be_marker(p, PRESSURE)), np.maximum(p, 1e-9), np.nan))
    slips = np.zeros(len(z), bool)  # pressures that are out of order where the heights are not
    slips[1:-1] = (np.diff(z)[:-1] * np.diff(z)[1:] > 0) & (np.diff(up)[:-1] * np.diff(up)[1:] < 0)
    up[slips] = np.nan
    both = np.isfinite(up + z)
    up = np.where(np.isnan(up), z + (np.interp(rows, rows[both], (up - z)[both]) if both.any() else 0), up)
    known = np.isfinite(up)
    return np.interp(rows, rows[known], up[known]) if known.any() else np.zeros(len(z))


def _ascents(path: Any, section: Section) -> list[_Rows]:
    text = section.table()
    table, lines = _table(path, text, section.line), text.split("\n")
    # A title's time is in the lines between a table and the one before it.
    places = np.split(table.lines - section.line, np.flatnonzero(np.diff(table.columns["header"])) + 1)
    after = [0] + [place[-1] + 1 for place in places]
    titles = [time_in("\n".join(lines[start : place[0]][-20:])) for start, place in zip(after, places)]
    if TEMPERATURE.name in table.columns:
        p, z, t = (table.columns[quantity.name] for quantity in _ASCENT[:3])
        table = table[np.isfinite(t) & (np.isfinite(p) | np.isfinite(z))]
    if not len(table.lines):
        return [_Rows(section.time, section.station, section.line, table, np.zeros(0, int))]
    headers, times = table.columns["header"], [time_in(lines[line - section.line]) for line in table.lines.tolist()]
    runs = []
    for part in by_header(headers, titles, _altitudes(table)):
        for launch in by_time([times[row] for row in part]):
            runs += [part[launch][run] for run in by_height(_altitudes(table[part[launch]]))]
    found = [
        _Rows(times[run.min()] or titles[headers[run.min()]], "", int(table.lines[run.min()]), table, run)
        for run in runs
    ]
    return [found[0]._replace(time=section.time or found[0].time, station=section.station), *found[1:]]


def _measured(levels: Block) -> Column:
    p, z, t, dew, humidity, depression = (levels.columns[quantity.name] for quantity in _ASCENT)
    dew = np.where(np.isnan(dew), t - depression, dew)
    check = "Correct it, or the unit in the header."
    levels.refuse((p < 1e-9) | (p > 1200), f"the pressure is not between 0 and 1200 hPa. {check}")
    levels.refuse((z < -2e3) | (z > 1e6), f"the height is not between −2 and 1,000 km. {check}")
    levels.refuse((t < -150) | (t > 100), f"the temperature is not between −150 and 100 °C. {check}")
    levels.refuse((dew < -200) | (dew > t + 5), f"the dew point is below −200 °C or above the temperature. {check}")
    levels.refuse((humidity < 0) | (humidity > 1.2), f"the relative humidity is not a percentage. {check}")
    blank_markers(p, z, t, may_be_marker(p, PRESSURE), may_be_marker(z, HEIGHT))
    return column(levels.path, np.c_[p, z, t, dew, humidity, levels.lines][np.isfinite(p) | np.isfinite(z)])


def _given(levels: Block) -> Column:
    """From N, or else from M = N + 10⁶ z/R, with z as the file gives it."""
    z, n, m = (levels.columns[quantity.name] for quantity in _PROFILE)
    z = np.where(strays(z, may_be_marker(z, HEIGHT)), np.nan, z)
    if np.any((n > 1) & (n < 1.001)) and not np.any((n < 1) | (n >= 1.001)):  # a column headed n is the index itself
        n = 1e6 * (n - 1)
    if np.isfinite(m).sum() > np.isfinite(n).sum():
        n, suspect = m - 1e6 * z / EARTH_RADIUS, may_be_marker(m, MODIFIED)
    else:
        suspect = may_be_marker(n, REFRACTIVITY)
    n = np.where(strays(n, suspect, 1.2) | (suspect & (n > 600)), np.nan, n)
    levels.refuse(
        (n < 0) | (n > 1000), "the refractivity N is not between 0 and 1,000. Correct it, or the unit of height."
    )
    z, n, lines = np.c_[z, n, levels.lines][np.isfinite(z + n)].T
    kept = rises(levels.path, z, lines)
    if kept.sum() < 2:
        raise SceneError(f"{levels.path}: a profile needs two or more rising levels with M or N. Add them.")
    rise, gain = np.ptp(z[kept]), n[kept][-1] - n[kept][0]
    if rise >= 200 and 0.06 < gain / rise < 0.17:
        warn(f"{levels.path}: N rises by {gain:.0f} in {rise:.0f} m, as M does in real air. If it is M, head it so.")
    return Column(z[kept], n[kept], None)
