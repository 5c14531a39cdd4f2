"""Splitting a line into cells, and reading the number in a cell."""

import csv
import math
import re
from collections.abc import Iterable
from typing import NamedTuple

from .columns import plain

SPACES = " "  # as a separator, any run of white space
SEPARATORS = ("\t", ";", ",", "|", SPACES)

_WORD = re.compile(r'"[^"]*"|\S+')
_NUMBER = re.compile(
    r"([-+]?(?:\d{1,3}(?:[ '’]\d{3})+(?!\d)|\d|[.,]\d)[\d.,]*)"
    r"(?:\s?[ed]([-+]?\d+)|\s?[x×*·]\s?10\^([-+]?\d+))?\s*([^\d\s.,:+-].*)?"
)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_MISSING = re.compile(r"|[-–—*/?.]+|[-+]?nan|#?n/?a|#n/a!|null|none|missing|m")
_MARKERS = {-999.0, -999.9, -999.99, -9999.0, -9999.9, -9999.99, -99999.0, -32768.0}


class Cell(NamedTuple):
    """A cell's text and, in aligned columns, the characters that it covers."""

    text: str
    start: int = 0
    end: int = 0


def _unquoted(text: str, quote: str) -> str:
    """A mark at the end alone is a prime, as in n'' or ε"."""
    return text.strip(quote) if text.startswith(quote) else text


def split(line: str, separator: str) -> list[Cell]:
    """The cells of a line, without their quotes and the space around them."""
    if separator == SPACES:
        return [Cell(_unquoted(word[0], '"'), *word.span()) for word in _WORD.finditer(line.expandtabs())]
    texts = line.split(separator)
    if '"' in line and len(line) < csv.field_size_limit():
        texts = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [Cell(_unquoted(text.strip(), "'").strip()) for text in texts]


class Numeral(NamedTuple):
    """A number as it is written, before it is known which mark is the decimal one."""

    digits: str  # "" for a missing value
    exponent: str
    unit: str


MISSING = Numeral("", "", "")


def numeral(text: str) -> Numeral | None:
    """The number in a cell, or None if it holds something else."""
    text = (text.lower() if text.isascii() else plain(text).replace("–", "-")).strip()
    if text.startswith('="'):  # how spreadsheets keep a number as text
        text = text[1:].strip('"')
    found = _NUMBER.fullmatch(text) if len(text) < 100 else None
    if not found:
        return MISSING if _MISSING.fullmatch(text) else None
    digits = found[1] if found[1].isdigit() else re.sub("[ '’]", "", found[1])
    return Numeral(digits, found[2] or found[3] or "", found[4] or "")


def _own_mark(number: Numeral) -> str | None:
    """The decimal mark that a number shows by itself: "" if it needs none, None if it could be either."""
    digits = number.digits
    dots, commas = digits.count("."), digits.count(",")
    if dots and commas:
        return "." if digits.rfind(".") > digits.rfind(",") else ","
    if dots > 1 or commas > 1:
        return "," if dots else "."
    if not number.exponent and _GROUPED.fullmatch(digits):
        return None
    return "." if dots else "," if commas else ""


def decimal_marks(numbers: Iterable[Numeral]) -> set[str]:
    """The decimal marks that these numbers prove to be in use."""
    return {mark for mark in map(_own_mark, numbers) if mark}


def value(number: Numeral, marks: set[str], markers: bool = True) -> float:
    """A number's value, or NaN if it is missing. Raises ValueError with the reason if it is unclear."""
    digits = number.digits
    if not digits:
        return math.nan
    mark = _own_mark(number)
    if mark is None:
        if len(marks) > 1 or (not marks and "," in digits):
            raise ValueError("could have a decimal mark or a thousands mark. Write it with a decimal point only")
        mark = next(iter(marks), ".")
    whole, _, fraction = digits.partition(mark or ".")
    if not re.fullmatch(r"[-+]?(\d*|\d{1,3}([.,]\d{3})+)", whole) or (fraction and not fraction.isdigit()):
        raise ValueError("is not a number. Correct it")
    result = float(f"{whole.replace(',', '').replace('.', '')}.{fraction}e{number.exponent or 0}")
    if not abs(result) < 1e30:
        raise ValueError("is too large. Correct it, or leave the cell blank if it is missing")
    return math.nan if markers and result in _MARKERS else result
