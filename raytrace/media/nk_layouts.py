"""Files of optical constants with no ordinary header. Each is adapted, line for line, to the table reader."""

import re
from typing import NamedTuple

import numpy as np

from .._table.reader import NUMBERS
from ..errors import SceneError, warn

_FLAGS = re.MULTILINE | re.IGNORECASE
_ORDINALS = ["first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth"]
_COLUMN = re.compile(
    rf"\b(?:({'|'.join(_ORDINALS)}|[1-9](?:st|nd|rd|th)) +col(?:umn|\.)?|col(?:umn|\.)? ?#?([1-9]))"
    r"(?: {0,9}[:=)–-]|[ \t]{1,9}(?:is )?)",
    _FLAGS,
)
_WOOLLAM = re.compile(
    r"^[ \t]*(ev|nm|angstroms?|microns?|um|µm|1/cm|cm-1)[ \t]*\n[ \t]*(nk|e1e2)[ \t]*$",
    _FLAGS,
)
_SOPRA_UNITS = {"1": "eV", "2": "um", "3": "cm-1", "4": "nm"}


class Layout(NamedTuple):
    text: str
    headings: tuple[str, ...] = ()  # if the text has none


def adapted(text: str, path: str) -> Layout:
    """The file as a table, whatever its layout."""
    if re.search(r"^ *DATA1\*", text, _FLAGS):
        return _starred(text, path)
    if found := _WOOLLAM.search(text[:5000]):
        blanked = "\n" * text.count("\n", 0, found.end()) + text[found.end() :]
        return Layout(
            blanked, (f"wavelength ({found[1]})", *(("n", "k") if found[2].lower() == "nk" else ("e1", "e2")))
        )
    if even := _evenly_spaced(text, path):
        return even
    if not re.search(r"^[ \t]*[^;\s].*;", text, re.MULTILINE):  # as IMD marks its comments
        text = re.sub(r"^( *);", r"\1#", text, flags=re.MULTILINE)
    # "# Columns: wavelength, n, k" is a header.
    label = r"^([#%! \t]*+)((?:data )?(?:columns?(?: are)?|cols|format|fields) ?[:=])"
    text = re.sub(label, lambda found: found[1] + " " * len(found[2]), text, flags=_FLAGS)
    return Layout(text, _named_in_comments(preamble(text)))


def preamble(text: str) -> list[str]:
    """The lines above the first row of numbers."""
    lines = text.split("\n", 1000)[:1000]
    return lines[: next((i for i, line in enumerate(lines) if NUMBERS.match(line)), 0)]


def _named_in_comments(lines: list[str]) -> tuple[str, ...]:
    """The headings that lines like "# Second column: refractive index" give."""
    names = {}
    for line in lines:
        marks = list(_COLUMN.finditer(line[:500]))
        for mark, end in zip(marks, [mark.start() for mark in marks[1:]] + [500]):
            word = (mark[1] or mark[2]).lower()
            place = _ORDINALS.index(word) + 1 if word in _ORDINALS else int(word[0])
            names[place] = line[mark.end() : end].strip(" \t,;.:=")
    return tuple(names.get(place, f"column {place}") for place in range(1, 10)) if len(names) > 1 else ()


def _starred(text: str, path: str) -> Layout:
    """SOPRA's .MAT, in TFCalc's layout: rows of DATA1*number*nm*n*k*."""
    lines = []
    width = 4 if re.search(r"^ *EOF", text, _FLAGS) else 5  # with no EOF, only the last star shows that a row is whole
    for number, line in enumerate(text.split("\n"), 1):
        kind, *cells = (cell.strip() for cell in line.upper().split("*"))
        if kind == "FORMAT" and cells[:1] != ["1"]:
            raise SceneError(f"{path}, line {number}: only FORMAT*1*, a table, is read. Save the material as a table.")
        if kind == "DATA1" and (len(cells) < width or any(cells[4:]) or not all(cells[:4])):
            raise SceneError(f"{path}, line {number}: a row should be DATA1*number*wavelength*n*k*. Correct it.")
        lines.append("\t".join(cells[1:4]) if kind == "DATA1" else "")
    if re.search(r"^ *DATA2\*", text, _FLAGS):
        warn(
            f"{path}: its DATA2 rows are not read. If they are a transmittance, give that loss as k in the DATA1 rows."
        )
    return Layout("\n".join(lines), ("wavelength (nm)", "n", "k"))


def _evenly_spaced(text: str, path: str) -> Layout | None:
    """SOPRA's own .nk: a unit's code, the two ends and the number of steps, and then rows of n and k alone."""
    first = re.match(r"\s*+([1-4])[ \t,]+(\d*\.?\d+|\d+\.)[ \t,]+(\d*\.?\d+|\d+\.)[ \t,]+(\d{1,9}) *\n(.*)", text[:500])
    if not first or len(first[5].replace(",", " ").split()) != 2:
        return None
    lines = ("\n" * text.count("\n", 0, first.start(5)) + text[first.start(5) :]).replace(",", " ").split("\n")
    rows = [i for i, line in enumerate(lines) if NUMBERS.match(line)]
    if len(rows) != int(first[4]) + 1:
        raise SceneError(
            f"{path}: its first line promises {int(first[4]) + 1} rows, and it has {len(rows)}. Correct it."
        )
    for row, place in zip(rows, np.linspace(float(first[2]), float(first[3]), len(rows))):
        lines[row] = f"{place:.12e} {lines[row]}"
    return Layout("\n".join(lines), (f"wavelength ({_SOPRA_UNITS[first[1]]})", "n", "k"))
