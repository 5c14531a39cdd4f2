"""The layouts in which archives keep ascents. Each finds the ascents in a file, and adapts one for the table reader."""

import functools
import io
import itertools
import re
from collections.abc import Callable, Iterator
from typing import IO, Any, NamedTuple

from .._disk import as_path, read_text
from .._inputs import shown
from ..errors import SceneError

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_MONTH = f"({'|'.join(_MONTHS)})[a-z]{{0,6}}"
_FLAGS = re.IGNORECASE | re.MULTILINE

_IGRA = re.compile(rb"#([A-Za-z]{2}\w{9}) +(\d{4}) +(\d\d?) +(\d\d?) +(\d\d?) +(\d{1,4}) +\d+\b")
_GSD = re.compile(
    rf"^ *+[\w.+-]++[ \t]++(\d\d?)[ \t]++(\d\d?)[ \t]++{_MONTH}[ \t]++(\d{{4}})[ \t]*\n"
    r"(?:.*\n){0,3}?[ \t]*+1[ \t]++\S++[ \t]++(\d+)",
    _FLAGS,
)
_GSD_LEVEL = re.compile(r"\s*([4-9])\s+(-?\d{1,7})\s+(-?\d{1,7})\s+(-?\d{1,7})\s+(-?\d{1,7})\s+-?\d")
_SPC = re.compile(r"^[ \t]*+%RAW%", _FLAGS)
_SPC_TITLE = re.compile(r"(?:(\w{1,20})[ \t]{1,20})?\b(\d\d)(\d\d)(\d\d)/(\d\d)(\d\d)\b")
_WYOMING = re.compile(
    rf"Observations (?:for Station (\w+) )?at (\d\d) ?(?:Z|UTC) (\d\d?) {_MONTH} (\d{{4}})", re.IGNORECASE
)
_NCAR = re.compile(r"^Data Type:", _FLAGS)
_NCAR_TIME = re.compile(r"Time \(y,m,d,h,m,s\): *(\d{4}), *(\d\d?), *(\d\d?), *(\d\d?):(\d\d)")
_ROW = re.compile(r"^[ \t]*+-?[\d.]++[\t ,;]++-?\d", re.MULTILINE)
_PLAIN_TABLE = re.compile(
    r"^(?=.{0,200}pres)(?=.{0,200}temp).*+\n(?:(?![ \t]*+%RAW%).*+\n){0,4}?[ \t]*+\d++[.,;:-]\d.*+\n[ \t]*+\d", _FLAGS
)


class Section(NamedTuple):
    """The part of a file that holds one ascent or, if nothing marks where they begin, all of them."""

    time: str  # "2010-06-01 12:00", or only the day, or ""
    station: str
    line: int
    table: Callable[[], str]  # its text, line for line, as the table reader takes it


def stamp(year: Any, month: Any, day: Any, hour: Any = None, minute: Any = None) -> str:
    """A time, in a form that sorts."""
    month = _MONTHS.index(month.casefold()) + 1 if str(month).casefold() in _MONTHS else month
    date = f"{int(year):04}-{int(month):02}-{int(day):02}"
    return date if hour is None else f"{date} {int(hour):02}:{int(minute or 0):02}"


def sections(path: Any) -> list[Section]:
    """The ascents that a file marks, with none of them read yet."""
    file = as_path(path)
    try:
        # A station's whole record is often over the limit for a file, so it is never held in memory.
        if file.is_file():
            with open(file, "rb") as stream:
                head = stream.read(200)
            if _IGRA.match(head) and b"\n" in head and b"\r\r" not in head:
                return _igra(path, lambda: open(file, "rb"))  # noqa: SIM115
    except OSError:
        pass  # `read_text` says why
    text = read_text(path)
    data = text.encode()
    igra = _igra(path, functools.partial(io.BytesIO, data)) if _IGRA.search(data) else []
    archives = [found for found in (igra, _spc(text), _gsd(text)) if found]
    if not archives:
        return _wyoming(text) or _ncar(text) or [Section("", "", 1, lambda: text)]
    starts = [found[0].line for found in archives]
    if table := _PLAIN_TABLE.search(text):
        starts.append(text.count("\n", 0, table.start()) + 1)
    if len(starts) > 1:
        raise SceneError(
            f"{path}, line {sorted(starts)[1]}: another ascent begins here, in another layout. Give each its own file."
        )
    return archives[0]


def _cut(text: str, places: list[int]) -> Iterator[tuple[int, str]]:
    """The text from the line of each place to that of the next, with the number of its first line."""
    starts, line, last = [], 1, 0
    for before, place in itertools.pairwise([0, *places]):
        newline = text.rfind("\n", before, place)
        starts.append(newline + 1 if newline >= 0 else before and place)
    for start, end in itertools.pairwise([*starts, len(text)]):
        line, last = line + text.count("\n", last, start), start
        yield line, text[start:end]


def _igra(path: Any, opened: Callable[[], IO[bytes]]) -> list[Section]:
    """NOAA's Integrated Global Radiosonde Archive, version 2."""
    heads, offset, line = [], 0, 1
    with opened() as stream:
        while chunk := stream.read(1 << 22) + stream.readline(1000):
            last = 0
            for head in _IGRA.finditer(chunk):
                line, last = line + chunk.count(b"\n", last, head.start()), head.start()
                station, year, month, day, hour, release = head.groups()
                clock = (int(hour), 0) if hour != b"99" else divmod(int(release), 100)
                time = stamp(year, month, day, *((clock[0], clock[1] % 99) if clock[0] < 24 else ()))
                heads.append((time, station.decode(), line, offset + last))
            line, offset = line + chunk.count(b"\n", last), offset + len(chunk)

    def table(line: int, start: int, end: int) -> str:
        if end - start > 1e7:
            raise SceneError(f"{path}, line {line}: this ascent is longer than any in IGRA. Download the file again.")
        with opened() as stream:
            stream.seek(start)
            return _igra_table(path, line, stream.read(end - start).decode("latin-1"))

    ends = [head[3] for head in heads[1:]] + [offset]
    return [Section(*head[:3], functools.partial(table, *head[2:], end)) for head, end in zip(heads, ends)]


def _igra_table(path: Any, first_line: int, text: str) -> str:
    rows = ["pressure (Pa),height (m),temperature (1e-1 C),humidity (1e-1 %),dew point depression (1e-1 C)"]
    surface = float("inf")
    for number, line in enumerate(text.split("\n")[1:], first_line + 1):
        cells = re.findall(r"-?\d{1,7}", line[:200])  # a flag may take the place of the space between two
        if not line.strip("\x1a \t\r") or line.startswith("#"):
            rows.append("")
            continue
        if len(cells) != 9:
            raise SceneError(
                f"{path}, line {number}: {shown.repr(line.strip())} is not the nine numbers of a level in IGRA 2. "
                "Use the station's file of soundings, whose name ends in -data.txt, as it was downloaded."
            )
        pressure = int(cells[2])
        surface = pressure if cells[0][1:] == "1" and pressure > 0 else surface
        # Levels with no pressure are of wind, and come after the others.
        rows.append(
            ",".join("" if cell in ("-8888", "-9999") else cell for cell in cells[2:7]) * (0 < pressure <= surface)
        )
    return "\n".join(rows)


def _gsd(text: str) -> list[Section]:
    """NOAA's GSD text, and FSL, its older form."""
    heads = list(_GSD.finditer(text))
    return [
        Section(stamp(head[4], head[3], head[2], head[1]), head[5], line, functools.partial(_gsd_table, part))
        for head, (line, part) in zip(heads, _cut(text, [head.start() for head in heads]))
    ]


def _gsd_table(text: str) -> str:
    lines = text.split("\n")
    levels = {i: [*map(int, found.groups())] for i, line in enumerate(lines) if i and (found := _GSD_LEVEL.match(line))}
    pressures = [(kind, pressure) for kind, pressure, *_ in levels.values() if pressure not in (32767, 99999)]
    tenths = any(pressure > 1200 for _, pressure in pressures)  # the original FSL has whole millibars
    surface = next((pressure for kind, pressure in pressures if kind == 9), 99999)
    rows = [""] * len(lines)
    rows[0] = f"pressure ({'1e-1 ' * tenths}hPa),height (m),temperature (1e-1 C),dew point (1e-1 C)"
    for i in range(min(levels, default=1), max(levels, default=0) + 1):
        if i not in levels:
            rows[i] = lines[i]  # for the reader to refuse
        elif not surface < levels[i][1] < 32767:
            cells = enumerate(levels[i][1:])
            rows[i] = ",".join(
                "" if v == 99999 or (v == 32767 and (c != 1 or not tenths)) else str(v) for c, v in cells
            )
    return "\n".join(rows)


def _spc(text: str) -> list[Section]:
    """The Storm Prediction Center's text, which SHARPpy reads and writes."""
    marks, found = [mark.start() for mark in _SPC.finditer(text)], []
    for before, mark, (line, part) in zip([0, *marks], marks, _cut(text, marks)):
        time = station = ""
        if title := _SPC_TITLE.search(text[before:mark].upper().rpartition("%TITLE%")[2]):
            year = int(title[2]) + (1900 if int(title[2]) >= 50 else 2000)
            time, station = stamp(year, *title.groups()[2:]), title[1] or ""
        found.append(Section(time, station, line, functools.partial(_spc_table, part)))
    return found


def _spc_table(text: str) -> str:
    lines = re.split("%END%|%TITLE%", text, maxsplit=1, flags=re.IGNORECASE)[0].split("\n")[1:]
    rows = (",".join((line.split(",") if "," in line else line.split())[:4]) for line in lines)
    return "\n".join(["pressure (hPa),height (m),temperature (C),dew point (C)", *rows])


def _titled(text: str, places: list[int], name: Callable[[str], tuple[str, str]]) -> list[Section]:
    """Ordinary tables, each under a title from which `name` gives a time and a station."""
    if not places:
        return []
    # A page's tags may open in one part and close in another.
    page = "<pre>" * bool(re.search(r"<(html|pre|table)\b", text, re.IGNORECASE))
    parts = [(line, part) for line, part in _cut(text, [0, *places]) if _ROW.search(part)]
    if len(parts) < 2:
        return [Section(*name(parts[0][1] if parts else text), 1, lambda: text)]
    return [Section(*name(part), line, functools.partial(str, page + part)) for line, part in parts]


def _wyoming(text: str) -> list[Section]:
    """The University of Wyoming's text and pages."""

    def name(part: str) -> tuple[str, str]:
        if not (title := _WYOMING.search(part)):
            return "", ""
        before = part[: title.start()].rpartition("\n")[2].rpartition(">")[2]
        return stamp(title[5], title[4], title[3], title[2]), title[1] or before.strip("# \t")[:40]

    return _titled(text, [title.start() for title in _WYOMING.finditer(text)], name)


def _ncar(text: str) -> list[Section]:
    """NCAR's CLASS and ESC text. The nominal time, if there is one, follows that of the launch."""

    def name(part: str) -> tuple[str, str]:
        times, site = _NCAR_TIME.findall(part), re.search(r"Site ID: *(.{0,40})", part)
        return stamp(*times[-1]) if times else "", site[1].strip() if site else ""

    return _titled(text, [title.start() for title in _NCAR.finditer(text)], name)
