"""Recognizing a column, and its unit, from its heading."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

Unit = float | tuple[float, float]  # a factor, or a factor and then an offset


class Reciprocal(float):
    """A unit that is divided by the number, as eV is to give a wavelength."""


_POWER = re.compile(r"(?<![\w.])[x×*]?\s*(?:10\s*(?:\^|\*\*)\s*\{?|1e)([-+]?\d{1,2})\}?")
_RAISED = re.compile("(?<=10)(?=[⁻⁰¹²³⁴-⁹])")


def plain(text: str) -> str:
    """Text in lower case, with look-alike characters replaced by their ASCII forms."""
    text = unicodedata.normalize("NFKC", _RAISED.sub("^", text).replace("º", "°")).lower()
    return text.replace("−", "-").replace("μ", "u").replace("λ", "lambda").replace("å", "angstrom").replace("κ", "k")


def key(text: str) -> str:
    """Only the letters, digits and per cent signs."""
    return re.sub(r"[^\w%]|_", "", plain(text))


@dataclass(frozen=True, eq=False)
class Quantity:
    """A column that a format reads. Its headings and units are written as `key` gives them."""

    name: str
    headings: Sequence[str]  # the most telling first
    units: Mapping[str, Unit]  # "" is among them if it needs no unit
    example: str
    implied: tuple[tuple[str, str], ...] = ()  # headings that by custom mean one unit

    def unit(self, text: str) -> Unit | None:
        """The unit that this text names, such as "[km]" or "10^11 per m3"."""
        power = _POWER.search(plain(text))
        word = key(_POWER.sub("", plain(text), count=1))
        unit = self.units.get(word, self.units.get(re.sub("^(in)?(electrons|el|e|1)?(per)?", "", word) or "?"))
        if power and unit is not None:
            if isinstance(unit, Reciprocal):
                return Reciprocal(unit / 10.0 ** int(power[1]))
            return None if isinstance(unit, tuple) else unit * 10.0 ** int(power[1])
        return unit

    def named(self, text: str, labelled: bool = True) -> "Heading | None":
        """The heading that this plain text is, if it names the quantity.

        A subclass may allow a label after the name, as in "k fit", unless `labelled` is false.
        """
        whole = key(text)
        for rank, heading in enumerate(self.headings):
            if not whole.startswith(heading):
                continue
            start = re.match(r"[\W_]*?".join(["", *heading]), text)
            rest = text[start.end() :].strip() if start else whole[len(heading) :]
            if not key(rest):
                return Heading(self, rank, dict(self.implied).get(heading, ""))
            # A unit in brackets that is unknown is refused later by name; anything else is another column.
            if self.unit(rest) is not None or (heading and re.fullmatch(r"[(\[][^(\[]*[)\]]", rest)):
                return Heading(self, rank, rest)
        return None


class Heading(NamedTuple):
    """A heading that was recognized."""

    quantity: Quantity
    rank: int  # its place among the quantity's headings
    unit: str  # as written, or ""


def recognize(cell: str, quantities: Sequence[Quantity], labelled: bool = True) -> Heading | None:
    """The quantity that a heading such as "Height (km)" or "height_km" names."""
    if len(cell) > 100:
        return None
    text = plain(cell).strip()
    return next(filter(None, (quantity.named(text, labelled) for quantity in quantities)), None)


def spelled(*names: tuple[str, Unit]) -> dict[str, Unit]:
    """Units from pairs of their spellings, separated by spaces, and their size."""
    return {word: unit for words, unit in names for word in words.split()}


HEIGHT = Quantity(
    "height",
    [
        *("height", "hght", "geopotentialheight", "altitude", "geometricheight", "heightagl", "heightasl"),
        *("heightmsl", "trueheight", "alt", "hgt", "gph", "h", "z"),
    ],
    spelled(
        ("m meter meters metre metres gpm masl magl mmsl mamsl", 1.0),
        ("km kilometer kilometers kilometre kilometres", 1e3),
        ("ft feet ftasl ftmsl ftamsl", 0.3048),
    ),
    "height (km)",
)
RANGE = Quantity(
    "range",
    ["groundrange", "grounddistance", "cumulativedistance", "totaldistance", "pathdistance", "chainage"]
    + ["distance", "range", "dist", "x", "d"],
    spelled(
        ("m meter meters metre metres", 1.0),
        ("km kilometer kilometers kilometre kilometres", 1e3),
        ("ft feet", 0.3048),
        ("mi mile miles", 1609.344),
        ("nmi nauticalmile nauticalmiles", 1852.0),
    ),
    "distance (km)",
)
