"""The headings of tables of optical constants, and which of their columns to read."""

import math
import re
from dataclasses import dataclass

from .._constants import C
from .._inputs import shown
from .._table.columns import Heading, Quantity, Reciprocal, Unit, key, plain, spelled
from .._table.header import Header
from ..errors import SceneError

EV_MICRONS = 1.2398419843320026  # hc/e
LABELLED = 100  # the rank of a heading with a label, such as "k fit", which gives way to a bare one

_LENGTHS = spelled(
    ("um micron microns micrometer micrometers micrometre micrometres mum", 1.0),
    ("nm nanometer nanometers nanometre nanometres", 1e-3),
    ("angstrom angstroms angstromngstrom angstromngstroms ang a", 1e-4),
    ("mm", 1e3),
    ("cm", 1e4),
    ("m", 1e6),
)
_INVERSES = spelled(
    ("ev electronvolt electronvolts", Reciprocal(EV_MICRONS)),
    ("mev", Reciprocal(EV_MICRONS * 1e3)),
    ("kev", Reciprocal(EV_MICRONS / 1e3)),
    ("thz", Reciprocal(C / 1e6)),
    ("ghz", Reciprocal(C / 1e3)),
    ("hz", Reciprocal(C * 1e6)),
    ("rads", Reciprocal(math.tau * C * 1e6)),
)
_PER_LENGTH = re.compile(r"(?:1?\s*/|\bper|\binv(?:erse)?\.?)\s*([a-z]+)\W*$|([a-z]+)[\s^*{(]*[-–]\s*1\W*$")
_BRACKETS = re.compile(r"[(\[]([^(\[]*)[)\]]")
# What follows a name and changes its numbers, so that it is no mere label.
_SCALE = re.compile(
    r"(?<![a-z\d.])(10+(?![\da-z])|10\^|1e)|[/%*×^=]|(?<![a-z])(ppm|db|log\d*|ln|[cmu]?m-1)\b|^\W*-\s*1\b"
    r"|(?<![a-z\d])(x ?10+|per|squared?|sq|minus|times|percent)(?![a-z\d])|^[\W_]*(e-?\d+|[cmun]?m)\W*$"
)
# Columns that are neither n nor the loss.
HARMLESS = re.compile(
    r"(?<![a-z])(err(or)?s?|std(ev|dev)?|sd|uncert\w*|unc|tol\w*|group|gvd|dispersion|abbe|temp(erature)?|thickness|time|"
    r"date|row|id|no\.|number|point|sample (no|id)|unnamed: 0|pressure|angle|mse|residual)(?![a-z])|±|\+/-|°|"
    r"^(d|δ|σ|u|delta|sigma)[ _(]?[nk]\b|^[nk][ _]sigma|^dn/|^n_?g$|^t[ _(\[]+(k|c|degc)\W*$|^(#|i|no|index|sample)$"
)


def _per_length(text: str) -> tuple[str, bool]:
    """A unit with "cm" for its "1/cm" or "cm⁻¹", and whether it had one."""
    found = _PER_LENGTH.search(plain(text))
    return (f"{plain(text)[: found.start()]} {found[1] or found[2]}", True) if found else (text, False)


@dataclass(frozen=True, eq=False)
class Axis(Quantity):
    """The wavelength in µm, or an energy, frequency or wavenumber that gives it."""

    def unit(self, text: str) -> Unit | None:
        text = re.sub(r"^\W*in\s", "", text)
        slashed = re.fullmatch(r"\s*/\s*(\w+)", text)  # λ/nm is in nm
        length, inverse = (text, False) if slashed else _per_length(text)
        size = super().unit(length)
        if not inverse:
            return size
        per = super().unit(length.split()[-1])
        # A power of ten multiplies the wavenumber, and not the length.
        return Reciprocal(per * per / size) if type(per) is float and isinstance(size, float) else None

    def named(self, text: str, labelled: bool = True) -> Heading | None:
        if self.unit(text) is not None and len(key(text)) > 1 and not text[:1].isdigit() or text in ("1/cm", "m", "a"):
            return Heading(self, len(self.headings), text)
        found = super().named(text)
        if found is None and labelled:  # wl.1, wl_k (nm), lambda2
            bare = re.sub(r"(?:[._ ]?\d|[._ ][nk])(?=$|\s*[(\[]|_)", "", text, count=1)
            found = super().named(bare) if bare != text and not re.match(r"[elvxw]\W?\d", text) else None
        if found is None or found.rank == len(self.headings):
            return None
        name, unit = self.headings[found.rank], self.unit(found.unit)
        if name in _NEED_UNITS and (unit is None or (name == "omega" and "hz" in found.unit)):
            return None
        inverse = name in _OF_INVERSES and unit is not None and not isinstance(unit, Reciprocal)
        if inverse and found.unit.startswith("/"):  # wavenumber /cm
            return found._replace(unit="1" + found.unit)
        return None if inverse else found


_OF_INVERSES = ("photonenergy", "energy", "wavenumber", "wavenumbers", "frequency", "freq", "wn", "hv", "hν", "ħω")
_NEED_UNITS = ("e", "f", "nu", "ν", "v", "omega", "ω", "x")
_WAVELENGTHS = """wavelength wavelengths vacuumwavelength lambda lam wl wvl wave wavelen wavel wav lamda wellenlänge
wellenlaenge w l"""


def axis(unit: str | None = None) -> Axis:
    """The first column. A bare `wl` is in µm, as refractiveindex.info writes it, unless a unit is given."""
    headings, units = [*_WAVELENGTHS.split(), *_OF_INVERSES, *_NEED_UNITS], _LENGTHS | _INVERSES
    usual = Axis("wavelength", headings, units, "wavelength (nm)", implied=(("wl", "um"),))
    if unit is None:
        return usual
    if (size := usual.unit(unit)) is None:
        raise SceneError(f"The unit {shown.repr(unit)} is not known. Give nm, um, angstrom, m, eV, cm-1 or THz.")
    return Axis(usual.name, headings, units | {"": size}, usual.example)


@dataclass(frozen=True, eq=False)
class Constant(Quantity):
    """An optical constant. Its headings are patterns, which a label such as a sample's name may follow."""

    def unit(self, text: str) -> Unit | None:
        length, inverse = _per_length(text)
        size = super().unit(length)
        if "" not in self.units:  # an absorption coefficient, in 1/µm
            per = super().unit(length.split()[-1]) if inverse else None
            return size / per / per if isinstance(size, float) and isinstance(per, float) else None
        # "k × 10⁴" may head numbers that are to be divided by that, or multiplied.
        return size if isinstance(size, float) and size <= 1 and not inverse else None

    def named(self, text: str, labelled: bool = True) -> Heading | None:
        text = text.replace("′", "'").replace("’", "'").replace('"', "''").replace("”", "''")
        if HARMLESS.search(text) and text != "index":
            return None
        sign = "negated" if "negated" in self.units and re.match(r"\W*[-–][\s(]*\w", text) else ""
        for rank, pattern in enumerate(self.headings):
            if not (found := re.match(rf"[\W_]*(?:{pattern})(?![^\W_]|')", text)):
                continue
            rest = text[found.end() :].strip(" .")
            units = [part[0] for part in _BRACKETS.finditer(rest) if _SCALE.search(part[1])]
            if _SCALE.search(rest) or ("" not in self.units and _per_length(rest)[1]):
                unit = units[-1] if units else rest
                if labelled or self.unit(rest) is not None or _BRACKETS.fullmatch(rest):
                    return Heading(self, rank, unit if "" in self.units else re.sub(r"^_(1|per)_", "1/", unit))
            elif key(rest) in self.units or not key(rest):
                return Heading(self, rank, sign) if labelled or " " not in rest.strip(" ,") else None
            elif labelled or _BRACKETS.fullmatch(rest):
                return Heading(self, LABELLED, sign)
        last = labelled and self.name in ("n", "k") and re.fullmatch(rf"[a-z][\w .-]*[ _]{self.name}", text)
        return Heading(self, LABELLED, "") if last and not _SCALE.search(text) else None


_ = r"[\s_.(\[{-]*"
_IMAGINARY, _REAL = rf"im(?:ag(?:inary)?)?(?:{_}part)?", rf"re(?:al)?(?:{_}part)?"
_INDEX = rf"(?:complex{_})?(?:refr?(?:active|action)?{_}ind(?:ex)?|index(?:{_}of{_}refraction)?|ri|n)"
_EPSILON = rf"(?:eps(?:ilon)?|ε|e|(?:rel(?:ative)?{_})?permittivity|dielectric{_}(?:function|const(?:ant)?))"
_COEFFICIENT = rf"(?:{_}co(?:eff?(?:icient)?)?)"


def _part(whole: str, part: str, short: str) -> list[str]:
    """The ways to head the real or imaginary part of something."""
    return [rf"{whole}[,:]?{_}{part}", rf"{whole}_?(?:{short})", rf"{part}{_}(?:of{_})?(?:the{_})?{whole}"]


K = Constant(
    "k",
    [
        "k",
        rf"ext(?:inct(?:ion)?)?{_COEFFICIENT}?|kappa|absorption{_}index",
        *_part(_INDEX, _IMAGINARY, "''|i"),
        rf"{_IMAGINARY}$|k[oexyz\d]",
    ],
    {"": 1.0, "k": 1.0},
    "k",
)
N = Constant(
    "n",
    [r"n", *_part(_INDEX, _REAL, "'|r"), rf"(?!index$){_INDEX}", rf"index|{_REAL}$|n[oexyz]"],
    {"": 1.0, "n": 1.0},
    "n",
)
EPS2 = Constant("ε₂", _part(rf"{_EPSILON}(?:_?r)?", _IMAGINARY, "''|i|2"), {"": 1.0}, "e2")
EPS1 = Constant("ε₁", [*_part(_EPSILON, _REAL, "'|r'?|1"), rf"(?!e\b){_EPSILON}"], {"": 1.0, "negated": -1.0}, "e1")
ALPHA = Constant(
    "absorption coefficient",
    [rf"alpha|α|abs(?:orption)?{_COEFFICIENT}|(?:abs|absorption|a)(?=\s*[(\[][^)\]]*(?:/|-1))"],
    _LENGTHS,
    "alpha (1/cm)",
)
CONSTANTS = (EPS2, EPS1, K, ALPHA, N)  # an imaginary part's heading starts as the real part's does


def choose_constants(header: Header) -> None:
    """Keep every column of wavelengths, and one of n, or else ε₁, and one of k, or else ε₂, with any α beside k."""
    columns: dict[Quantity, list[int]] = {}
    for place, heading in sorted(header.headings.items(), key=lambda item: item[1].rank):
        columns.setdefault(heading.quantity, []).append(place)

    def has_unit(place: int) -> bool:
        return header.headings[place].quantity.unit(header.headings[place].unit) is not None

    axes = next(places for quantity, places in columns.items() if isinstance(quantity, Axis))
    kept = [place for place in axes if has_unit(place) or place - 1 not in axes and place + 1 not in axes] or axes[:1]
    real, loss = (
        next((quantity for quantity in group if quantity in columns), None) for group in ((N, EPS1), (K, EPS2, ALPHA))
    )
    for quantity in filter(None, (real, loss)):
        first, *others = columns[quantity]
        if others and header.headings[others[0]].rank == header.headings[first].rank:
            one, other = (shown.repr(header.cells[place].text) for place in (first, others[0]))
            raise SceneError(
                f"two columns are headed {quantity.name}: {one} and {other}. Delete the one that should not be used."
            )
        kept.append(first)
    if loss is K:
        kept += list(filter(has_unit, columns.get(ALPHA, ())))[:1]
    header.headings = {place: header.headings[place] for place in sorted(kept)}
