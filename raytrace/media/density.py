"""Tables of electron density."""

import dataclasses
import itertools
import math
import re
from typing import Any

import numpy as np

from .._disk import read_text
from .._table import HEIGHT, RANGE, Block, Quantity, read_table
from .._table.columns import spelled
from .._table.markers import may_be_marker, neighbours, strays
from ..errors import SceneError
from .layers import HZ2_PER_DENSITY

DENSITY = Quantity(
    "electron density",
    ["electrondensity", "electronnumberdensity", "electronconcentration", "density", "ne", "edp", "nel", "n"],
    spelled(("m3 cubicmetre cubicmeter", 1.0), ("cm3 cc", 1e6)),
    "electron density (m^-3)",
)
PLASMA_FREQUENCY = Quantity(
    "plasma frequency",
    ["plasmafrequency", "plasmafreq", "fp", "fpe", "fn", "frequency", "freq"],
    spelled(("hz", 1.0), ("khz", 1e3), ("mhz", 1e6)),
    "plasma frequency (MHz)",
)
TRUE_HEIGHT = dataclasses.replace(
    HEIGHT, headings=["trueheight", "realheight", "heighttrue", "heightreal", "htrue", "hreal", *HEIGHT.headings]
)
_VIRTUAL = ("virtual", "virt", "apparent", "group", "equivalent")
VIRTUAL_HEIGHT = Quantity(
    "virtual height",
    [
        *(kind + name for kind in _VIRTUAL for name in ("height", "hght", "hgt", "ht", "altitude", "range", "h")),
        *(name + kind for name in ("height", "hght", "alt", "h", "z") for kind in (*_VIRTUAL, "prime", "v")),
        *("hv" + trace for trace in ("f", "f1", "f2", "e", "es", "o", "x", "fo", "fx")),
        *("vheight", "vh"),
    ],
    {**HEIGHT.units, "": 1.0},
    HEIGHT.example,  # it is the first of its group, so a refusal offers this as the header to write
)

_PRIMED = re.compile(r"(?<![\w'‘’`])(h|z|height|hght|alt)['’′‘´`ʹʼ]", re.IGNORECASE)
_IRI = re.compile(r"^[ \t]*+km[ \t]++Ne/(c?m-3)[ \t]++Ne/NmF2.*", re.MULTILINE | re.IGNORECASE)
_IRI_ROW = re.compile(r"\s*(\d+\.\d)(\d{7,8})\s|\s*(\d[\d.]*)\s+(\S+)")  # a large density touches the height
_IRI_FORM = re.compile(
    r"Selected parameters are:.*\n((?:[ \t]*+(?:\d\d?[ \t]++[A-Za-z].*)?\n){2,99}+)[ \t]*+1[ \t]++2\b.*"
)


def _from_iri(text: str) -> str:
    """IRI's listing, whose two lines of header do not line up with its columns, and its web form's numbered ones."""

    def named(form: re.Match[str]) -> str:
        names = (line.split(None, 1)[1] for line in form[1].splitlines() if line.strip())
        cells = (re.sub(r",\s*(.*)", r" (\1)", name.strip()).replace("_Ne", "").replace(" ", "") for name in names)
        return "\n" * form[0].count("\n") + "  ".join(cells)

    if not _IRI.search(text):
        return _IRI_FORM.sub(named, text)
    lines, listing = [], False
    for line in text.split("\n"):
        header, row = _IRI.match(line), listing and _IRI_ROW.match(line)
        # What follows a listing may be the preamble of another, which has numbers of its own.
        listing = bool(header) or (listing and "yyyy" not in line)
        if header:
            lines.append(f"height (km);Ne ({header[1]})")
        else:
            lines.append(";".join(filter(None, row.groups())) if row else line * listing)
    return "\n".join(lines)


def _true_heights(path: Any) -> list[Block]:
    """The tables of true height. An ionogram's trace looks like one, but gives the height of a mirror."""
    text = _PRIMED.sub(r"\1v", _from_iri(read_text(path)))  # the reader takes no notice of a prime
    needed = [[VIRTUAL_HEIGHT, TRUE_HEIGHT], [DENSITY, PLASMA_FREQUENCY]]
    try:
        blocks = read_table(path, needed, [RANGE], text=text)
    except SceneError:  # a column that only looks like a range is no reason to refuse one profile
        blocks = read_table(path, needed, text=text)
    true = [block for block in blocks if HEIGHT.name in block.columns]
    only_a_title_says = (
        not any(VIRTUAL_HEIGHT.name in block.columns or DENSITY.name in block.columns for block in blocks)
        and re.search(r"virtual[\s_-]{0,99}height", text, re.IGNORECASE)
        and not re.search(r"(?<![a-z])(true|real|inver[ts])", text, re.IGNORECASE)
    )
    if not true or only_a_title_says:
        raise SceneError(
            f"{path}, line {blocks[0].lines[0]}: these are virtual heights (h′), which lie above the true ones. "
            "Invert the ionogram first, as POLAN or ARTIST does, and head that column `true height (km)`."
        )
    return true


def _without_markers(block: Block) -> tuple[np.ndarray, np.ndarray]:
    """A table's heights and densities. A number such as 9999 is real unless it stands out from its neighbours."""
    quantity = DENSITY if DENSITY.name in block.columns else PLASMA_FREQUENCY
    z, given = block.columns[HEIGHT.name], block.columns[quantity.name]
    for values, suspect, slack in ((z, may_be_marker(z, HEIGHT), 1.0), (given, may_be_marker(given, quantity), 1.5)):
        before, after = neighbours(np.isfinite(values) & ~suspect)
        beside = np.maximum(before, after)
        leaps = ((before < 0) != (after < 0)) & (values > 10 * values[beside]) & (values[beside] > 0)
        values[strays(values, suspect, slack) | (suspect & (leaps | (values < 0)))] = np.nan
    given[np.isin(given, (-1, -1e6))] = np.nan  # IRI prints −1 where it has no value
    block.refuse(given < 0, "the density is negative. Correct it, or leave the cell blank if it is missing.")
    density = given if quantity is DENSITY else given**2 / HZ2_PER_DENSITY
    block.refuse(density > 1e29, "the density is impossibly high. Correct it, or the unit in the header.")
    return z, density


def scale_above(heights: np.ndarray, density: np.ndarray) -> float | None:
    """The rise over which the density is falling by 1/e at the top of a table; inf if it is not falling."""
    last = density[-1]
    if not last:
        return None
    # The slope is taken over a fall of a fifth or, short of that, from the peak, so that rounding does not count.
    row = np.flatnonzero(density >= min(1.2 * last, density.max()))
    row = row[row < len(density) - 1]
    if not len(row) or density[row[-1]] <= last * (1 + 1e-9) or last > 1.2 * density[row[-1] :].min():
        return math.inf
    fall = math.log(density[row[-1]]) - math.log(last)
    return float(max(min((heights[-1] - heights[row[-1]]) / fall, max(heights[-1], np.ptp(heights))), 1e-20))


def read_density(path: Any) -> list[tuple[float, np.ndarray, np.ndarray]]:
    """Each range of a file, or 0 if it has one profile, with rising heights and the electrons a cubic metre at each."""
    blocks = _true_heights(path)
    x = np.concatenate([block.columns.get(RANGE.name, np.full(len(block.lines), np.nan)) for block in blocks])
    ranges = np.unique(x[np.isfinite(x)])
    if not 2 <= len(ranges) <= len(x) / 2:  # a radar's table has a slant range, which is another for each height
        return [(0.0, *_profile(path, blocks))]
    Block(path, {}, np.concatenate([block.lines for block in blocks])).refuse(
        np.isnan(x), "the range is missing. Add it."
    )
    parts = [[block[block.columns[RANGE.name] == at] for block in blocks] for at in ranges]
    return [(at, *_profile(path, [b for b in part if len(b.lines)], at)) for at, part in zip(ranges, parts)]


def _profile(path: Any, blocks: list[Block], at: float | None = None) -> tuple[np.ndarray, np.ndarray]:
    """Rows with a missing value are left out."""
    parts = [np.c_[*_without_markers(block), block.lines] for block in blocks]
    parts = [part[np.isfinite(part).all(axis=1)] for part in parts]
    for one, other in itertools.pairwise(part for part in parts if len(part)):
        overlap = min(one[:, 0].max(), other[:, 0].max()) > max(one[:, 0].min(), other[:, 0].min())
        if overlap and not np.array_equal(one[:, :2], other[:, :2]):
            raise SceneError(f"{path}, line {int(other[0, 2])}: a second profile begins here. Keep one in a file.")
    rows = np.concatenate(parts)
    heights, density, lines = rows[np.argsort(rows[:, 0], kind="stable")].T
    repeated = np.diff(heights, prepend=-np.inf) == 0
    Block(path, {}, lines.astype(int)).refuse(
        repeated & (np.diff(density, prepend=0) != 0),
        "this height came before, with another density. Keep one"
        + (", or head a column `range (km)` if the density changes along the path." if at is None else "."),
    )
    if (~repeated).sum() < 2:
        where = "" if at is None else f", range {at:g} m"
        raise SceneError(f"{path}{where}: a profile needs two or more rows with a height and a density. Add them.")
    return heights[~repeated], density[~repeated]
