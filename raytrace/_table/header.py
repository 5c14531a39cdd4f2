"""A table's header: which columns it has, and how to line a row's cells up with them."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from ..errors import SceneError
from .cells import SEPARATORS, SPACES, Cell, numeral, split
from .columns import Heading, Quantity, key, recognize

COMMENT = re.compile(r'\s*"?(#(?!n/a)|%|!|//(?!/))+', re.IGNORECASE)


@dataclass
class Header:
    separator: str
    cells: list[Cell]
    headings: dict[int, Heading]  # by column

    def aligned(self, line: str, sample: Callable[[], list[Cell] | None]) -> list[str] | None:
        """One text for each column, or None if the line does not fit them.

        `sample` gives a row that has every cell, to show where aligned columns lie.
        """
        cells, count = self.split(line), len(self.cells)
        if self.separator != SPACES:
            texts = [cell.text for cell in cells]
            return None if any(texts[count:]) else texts[:count] + [""] * (count - len(texts))
        if len(cells) >= count:
            return [cell.text for cell in cells] if len(cells) == count else None
        # Some cells are blank, so the others are placed by the edge, right or left, that they share with a column.
        for guide in (self.cells, sample() or []):
            for edge in (2, 1):
                columns = {cell[edge]: column for column, cell in enumerate(guide)}
                if all(cell[edge] in columns for cell in cells):
                    placed = {columns[cell[edge]]: cell.text for cell in cells}
                    return [placed.get(column, "") for column in range(count)]
        return None

    def split(self, line: str) -> list[Cell]:
        """The cells of a row. Between spaces, a unit belongs to the number before it."""
        cells = split(re.sub(r"\s#(?!n/a).*", "", line, flags=re.IGNORECASE), self.separator)
        if self.separator != SPACES:
            return cells
        joined: list[Cell] = []
        for cell in cells:
            if joined and joined[-1].text[-1:].isdigit() and self._is_unit(cell.text):
                cell = Cell(f"{joined[-1].text} {cell.text}", joined.pop().start, cell.end)
            joined.append(cell)
        return joined

    def fits(self, row: str) -> bool:
        """Whether a row of numbers has one cell for each heading."""
        cells = [cell.text for cell in self.split(row)]
        if self.separator == SPACES:
            return len(cells) == len(self.cells)
        return self.separator in row and not any(cells[len(self.cells) :])

    def _is_unit(self, text: str) -> bool:
        if text[:1].isdigit() or text == "M" or not key(text):
            return False
        return any(heading.quantity.unit(text) is not None for heading in self.headings.values())

    def take_units(self, line: str) -> bool:
        """Use this line as the units under the headings, if that is what it is."""
        texts = self.aligned(uncommented(line), lambda: None)
        if texts is None and self.separator == SPACES:  # units are often centred under their headings
            words = split(uncommented(line), SPACES)
            texts = ["".join(w.text for w in words if w.start < c.end and c.start < w.end) for c in self.cells]
        if not texts or any((number := numeral(text)) and number.digits and not number.unit for text in texts):
            return False
        if not any(key(texts[i]) and h.quantity.unit(texts[i]) is not None for i, h in self.headings.items()):
            return False
        self.headings = {i: h._replace(unit=texts[i]) if key(texts[i]) else h for i, h in self.headings.items()}
        return True


def uncommented(line: str) -> str:
    """The line with its comment mark blanked, so that its columns stay where they are."""
    mark = COMMENT.match(line)
    return re.sub('[^"\t]', " ", mark[0]) + line[mark.end() :] if mark else line


def _phrases(line: str, quantities: Sequence[Quantity]) -> list[Cell]:
    """The headings of a line split at spaces, where one heading may be several words."""
    words: list[Cell] = []
    line = line.expandtabs()
    for word in split(line, SPACES):
        bracketed = words and (word.text[:1] in "([/" or re.search(r"[(\[][^)\]]*$", words[-1].text))
        words.append(Cell(f"{words[-1].text} {word.text}", words.pop().start, word.end) if bracketed else word)
    cells = []
    while words:
        length = 1
        for count in range(2, min(len(words), 5) + 1):
            phrase = line[words[0].start : words[count - 1].end]
            if "  " not in phrase and '"' not in phrase and recognize(phrase, quantities, labelled=False):
                length = count
        cells.append(Cell(" ".join(word.text for word in words[:length]), words[0].start, words[length - 1].end))
        words = words[length:]
    return cells


def _splittings(line: str, quantities: Sequence[Quantity], row: str) -> Iterator[tuple[str, list[Cell]]]:
    """The ways to cut a line into headings."""
    for separator in SEPARATORS[:-1]:
        if separator in line:
            cells = split(line, separator)
            yield separator, cells
            texts = [cell.text for cell in split(row, separator) if cell.text]
            if 1 < len(texts) == sum(bool(cell.text) for cell in cells) and all(map(numeral, texts)):
                return  # the rows are cut alike, so any spaces are within the headings
    if SPACES in line:
        yield SPACES, _phrases(line, quantities)
        yield SPACES, [Cell(part[0], *part.span()) for part in re.finditer(r"\S+(?: \S+)*", line.expandtabs())]


def _headed(separator: str, cells: list[Cell], quantities: Sequence[Quantity]) -> Header:
    found = {i: heading for i, cell in enumerate(cells) if (heading := recognize(cell.text, quantities))}
    return Header(separator, cells, found)


def _has(header: Header, needed: Sequence[Sequence[Quantity]]) -> bool:
    names = {heading.quantity.name for heading in header.headings.values()}
    return all(any(quantity.name in names for quantity in group) for group in needed)


def find_header(
    line: str, quantities: Sequence[Quantity], needed: Sequence[Sequence[Quantity]], row: str = ""
) -> Header | None:
    """The header in this line, if it names one quantity from each group of `needed`.

    `row` is the next row of numbers, which shows how the line should be cut.
    """
    if len(line) > 5000:
        return None
    first = None
    for separator, cells in _splittings(uncommented(line), quantities, row):
        if _has(header := _headed(separator, cells, quantities), needed):
            if not row or header.fits(row):
                return header
            first = first or header
    return first


def given_header(
    headings: Sequence[str], quantities: Sequence[Quantity], needed: Sequence[Sequence[Quantity]], row: str
) -> Header | None:
    """The header of rows like this one, whose format fixes their columns. The last columns may be left out."""
    for separator in SEPARATORS:
        cells = Header(separator, [], {}).split(row.rstrip(" \t,;"))
        if len(cells) > 1 and all(numeral(cell.text) for cell in cells):
            header = _headed(separator, [cell._replace(text=text) for cell, text in zip(cells, headings)], quantities)
            return header if _has(header, needed) else None
    return None


def choose_columns(header: Header) -> None:
    """Keep one column for each quantity: one with a known unit, and of those the most plainly named."""
    best: dict[str, tuple[tuple[bool, int], int]] = {}
    for column, heading in header.headings.items():
        name, merit = heading.quantity.name, (heading.quantity.unit(heading.unit) is None, heading.rank)
        if name in best and best[name][0] == merit:
            other = header.headings[best[name][1]]
            if other.quantity.unit(other.unit) == heading.quantity.unit(heading.unit):
                raise SceneError(f"two columns are headed {name}. Rename or delete the one that should not be used.")
        if name not in best or merit < best[name][0]:
            best[name] = merit, column
    header.headings = {column: header.headings[column] for _, column in best.values()}
