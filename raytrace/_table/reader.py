"""Finding the tables in a file, and turning their rows into arrays."""

import functools
import html
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._disk import read_text
from .._inputs import shown
from ..errors import SceneError
from .cells import SPACES, Cell, Numeral, decimal_marks, numeral, value
from .columns import Heading, Quantity, Reciprocal, Unit
from .header import COMMENT, Header, choose_columns, find_header, given_header

_SUMMARY = re.compile(r'[\s",;]*(totals?|sum|mean|average|max(imum)?|min(imum)?)\b', re.IGNORECASE)
NUMBERS = re.compile(r"""(?:[\s"',;|]*[-+−]?[.,]?\d[\d.]*+(?:[ed][-+]?\d+)?+(?=[\s"',;|]|$)){2}""", re.IGNORECASE)
_STARTS_A_ROW = re.compile(r'[\s"]*[-+]?\.?\d(?!/[a-z])')
_RULE = re.compile(r"[\s\-=_+|:;,\"*]*")


class NoTable(SceneError):
    """The file has no header with the columns that were asked for."""


@dataclass
class Block:
    """The rows under one header: each quantity in its base unit, NaN where missing, and the rows' line numbers."""

    path: Any
    columns: dict[str, np.ndarray]
    lines: np.ndarray
    header: Header | None = None
    every: dict[int, np.ndarray] = field(default_factory=dict)  # by place; a column that is not chosen is as written

    def refuse(self, bad: np.ndarray, problem: str) -> None:
        """Raise for the first row that is `bad`."""
        if bad.any():
            raise SceneError(f"{self.path}, line {self.lines[bad][0]}: {problem}")

    def __getitem__(self, rows: np.ndarray) -> "Block":
        return Block(self.path, {name: column[rows] for name, column in self.columns.items()}, self.lines[rows])


def _page_text(page: str) -> str:
    """The text of a web page, on the same lines, with the cells of its tables set apart by tabs."""
    page = re.sub(r"</t[dh]>[ \t]*", "\t", page, flags=re.IGNORECASE)
    return html.unescape(re.sub(r"<[^<>]*>", lambda tag: "\n" * tag[0].count("\n"), page))


def read_table(
    path: Any,
    needed: Sequence[Sequence[Quantity]],
    optional: Sequence[Quantity] = (),
    *,
    text: str | None = None,
    first_line: int = 1,
    headings: Sequence[str] = (),
    choose: Callable[[Header], None] | None = None,
) -> list[Block]:
    """Every table in a file whose header names one quantity from each group of `needed`.

    A format may give the file's `text` as it has adapted it, or the part of that which begins at `first_line`, and the
    `headings` of rows that have no header. If it would `choose` among a header's headings, blocks have `every` column.
    """
    text = read_text(path) if text is None else text
    if re.search(r"<(html|pre|table)\b", text, re.IGNORECASE):
        text = _page_text(text)
    quantities = [quantity for group in [*needed, optional] for quantity in group]
    lines = [(number, line) for number, line in enumerate(text.split("\n"), first_line) if not _RULE.fullmatch(line)]
    if headings:
        first = next((i for i, (_, line) in enumerate(lines) if NUMBERS.match(line)), len(lines))
        header = given_header(headings, quantities, needed, lines[first][1]) if lines[first:] else None
        lines = [(lines[first][0], ""), *lines[first:]] if header else []
        headers = [(0, header)] if header else []
    else:
        headers = _headers([line for _, line in lines], quantities, needed)
    blocks = []
    for (start, header), end in zip(headers, [i for i, _ in headers[1:]] + [len(lines)]):
        block = _read_block(path, header, lines[start][0], lines[start + 1 : end], choose)
        if len(block.lines):
            blocks.append(block)
    if not blocks:
        example = ", ".join(group[0].example for group in needed)
        found = (
            f", line {lines[headers[-1][0]][0]}: no rows of numbers follow this header"
            if headers
            else ": no header was found"
        )
        raise (SceneError if headers else NoTable)(
            f"{path}{found}. The table needs a line like `{example}`, and rows of numbers under it."
        )
    return blocks


def _headers(
    lines: list[str], quantities: Sequence[Quantity], needed: Sequence[Sequence[Quantity]]
) -> list[tuple[int, Header]]:
    """The headers and their places, without the titles and remarks that happen to name the same things."""
    above: list[list[int]] = [[]]  # each run of worded lines
    for i, line in enumerate(lines):
        # A row begins with a number far more often than a header does, so rows are passed over quickly.
        if not _STARTS_A_ROW.match(line) or (i < 200 and not above[1:] and re.search("[a-z]{3}", line)):
            above[-1].append(i)
        elif above[-1]:
            above.append([])
    headers: list[tuple[int, Header]] = []
    for run in filter(None, above):
        row = lines[run[-1] + 1] if run[-1] + 1 < len(lines) else ""
        found = [(i, header) for i in run if (header := find_header(lines[i], quantities, needed, row))]
        for i, header in found:
            if not (headers and row and COMMENT.match(lines[i]) and _is_remark(header, headers[-1][1], row)):
                headers.append((i, header))
    return headers


def _is_remark(comment: Header, before: Header, row: str) -> bool:
    """Whether a comment is prose, under which the rows of the header before it go on."""
    prose = comment.separator == SPACES and any((n := numeral(cell.text)) and n.digits for cell in comment.cells)
    return before.fits(row) and (prose or not comment.fits(row))


def _read_block(
    path: Any,
    header: Header,
    header_line: int,
    lines: list[tuple[int, str]],
    choose: Callable[[Header], None] | None = None,
) -> Block:
    if lines and header.take_units(lines[0][1]):
        lines = lines[1:]
    lines = [(number, line) for number, line in lines if not COMMENT.match(line)]
    if not any(_looks_like_a_row(header, line, []) or _STARTS_A_ROW.match(line) for _, line in lines):
        return Block(path, {}, np.zeros(0, int))  # it was a title
    try:
        (choose or choose_columns)(header)
    except SceneError as error:
        raise SceneError(f"{path}, line {header_line}: {error}") from None
    spare: list[list[str]] = []
    rows, others = _rows(path, header, lines, spare if choose else None)
    marks = decimal_marks([cell for _, cells in rows for cell in cells] + others)
    block = Block(path, {}, np.array([number for number, _ in rows], int), header)
    for place, (position, heading) in enumerate(header.headings.items()):
        column = []
        for number, cells in rows:
            try:
                column.append(_converted(cells[place], heading, marks))
            except ValueError as error:
                raise SceneError(
                    f"{path}, line {number}: the {heading.quantity.name} {cells[place].digits} {error}."
                ) from None
        block.columns[heading.quantity.name] = block.every[position] = np.array(column)
    for position, texts in enumerate(zip(*spare)):
        if position not in block.every:
            block.every[position] = np.array([_if_a_number(text, marks) for text in texts])
    return block


def _if_a_number(text: str, marks: set[str]) -> float:
    number = numeral(text)
    try:
        return value(number, marks or {"."}) if number else np.nan
    except ValueError:
        return np.nan


def _rows(
    path: Any, header: Header, lines: list[tuple[int, str]], spare: list[list[str]] | None = None
) -> tuple[list[tuple[int, list[Numeral]]], list[Numeral]]:
    """The wanted cells of each row, and some of the other numbers, which help to tell the decimal mark.

    All the cells of each row are added to `spare`, if it is given.
    """

    @functools.cache
    def full_row() -> list[Cell] | None:
        return next((cells for _, line in lines if len(cells := header.split(line)) == len(header.cells)), None)

    rows: list[tuple[int, list[Numeral]]] = []
    others: list[Numeral] = []
    note: tuple[int, str] | None = None  # the first line of text after the rows
    for number, line in lines:
        texts = header.aligned(line, full_row)
        cells = [numeral(texts[column]) for column in header.headings] if texts else [None]
        read = [cell for cell in cells if cell]
        if len(read) == len(cells):
            if not any(cell.digits for cell in read):
                continue
            if note:
                raise SceneError(
                    f"{path}, line {note[0]}: {shown.repr(note[1])} is amid the rows but is not one. "
                    "Correct it, or start it with # to make it a comment."
                )
            rows.append((number, read))
            if texts and spare is not None:
                spare.append(texts)
            if texts and len(rows) < 200:
                others += [cell for cell in map(numeral, texts) if cell and not cell.unit]
        elif not note and _looks_like_a_row(header, line, read):
            count = len(header.split(line))
            problem = f"it has {count} cells, and the header has {len(header.cells)}. "
            problem += "Mark a missing value as NaN, and quote a decimal comma"
            if texts:
                column, heading = list(header.headings.items())[cells.index(None)]
                problem = f"the {heading.quantity.name} {shown.repr(texts[column])} is not a number. Correct it"
            raise SceneError(f"{path}, line {number}: {problem}.")
        elif rows and not note:
            note = number, line
    return rows, others


def _looks_like_a_row(header: Header, line: str, read: list[Numeral]) -> bool:
    numbers = [bool((cell := numeral(text)) and cell.digits) for text, _, _ in header.split(line) if text]
    if not numbers or _SUMMARY.match(line):
        return False
    # Between spaces, a line of prose can have a number under a heading by chance.
    return 2 * sum(numbers) > len(numbers) or (
        any(cell.digits for cell in read) and (numbers[0] or header.separator != SPACES or ":" not in line)
    )


@functools.lru_cache(maxsize=64)
def _unit(heading: Heading, written: str) -> Unit:
    unit = heading.quantity.unit(written or heading.unit)
    if unit is None:
        problem = (
            f"has the unknown unit {shown.repr(written or heading.unit)}" if written or heading.unit else "has no unit"
        )
        raise ValueError(f"{problem}. Head its column like `{heading.quantity.example}`")
    return unit


def _converted(cell: Numeral, heading: Heading, marks: set[str]) -> float:
    if not cell.digits:
        return np.nan
    unit, number = _unit(heading, cell.unit), value(cell, marks)
    if isinstance(unit, Reciprocal):
        return unit / number if number else np.nan  # a row at zero frequency has no wavelength
    return number * unit[0] + unit[1] if isinstance(unit, tuple) else number * unit
