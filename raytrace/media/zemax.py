"""Zemax's .agf catalogues of glasses."""

import math
import re
from typing import Any, NamedTuple

import numpy as np

from .._constants import C
from .._inputs import shown
from .._table.cells import numeral, value
from ..errors import SceneError, muted, suggestion, warn
from .measured import MeasuredMaterial

D_LINE = 0.5875618  # µm
OPAQUE = 5e-4  # the most that a transmittance printed as 0.000 can be

# Zemax's formulas that are power series for n², by their numbers: Schott's, and Extended 1 to 3.
_POWERS = {
    1: (2, -2, -4, -6, -8),
    10: (2, -2, -4, -6, -8, -10, -12),
    12: (2, -2, -4, -6, -8, 4, 6),
    13: (2, 4, -2, -4, -6, -8, -10, -12),
}
_SELLMEIER_TERMS = {2: 3, 6: 4, 11: 5}


class Glass(NamedTuple):
    """A glass's records: for each two-letter code, its lines' numbers and their words."""

    name: str
    records: dict[str, list[tuple[int, list[str]]]]

    @property
    def about(self) -> str:
        words = self.records["NM"][0][1]
        return ", ".join(f"{label} {word}" for label, word in zip(("n_d", "V_d"), words[3:]))


def is_zemax(path: str, text: str) -> bool:
    records = all(re.search(rf"^{code} +\S", text, re.MULTILINE) for code in ("NM", "CD", "LD"))
    return path.lower().endswith(".agf") or records


def glasses(text: str) -> list[Glass]:
    """Every glass, unchecked, so that a fault in one does not hide the others."""
    found: list[Glass] = []
    last: list[str] = []
    for number, line in enumerate(text.split("\n"), 1):
        code, *words = line.split() or ["!"]
        if code.upper() == "NM":
            found.append(Glass(words[0] if words else "", {}))
        if re.match(r"[-+.]?\d", code):  # a long record runs on
            last += [code, *words]
        elif found and code != "!":
            found[-1].records.setdefault(code.upper(), []).append((number, last := words))
    return found


def _chosen(found: list[Glass], path: str, name: str | None) -> list[Glass]:
    names = [glass.name for glass in found]
    if not found:
        raise SceneError(f"{path}: it has no glass. A Zemax catalogue starts each with a line `NM name formula …`.")
    if name is None and len(found) > 1:
        raise SceneError(
            f'{path} has {len(found)} glasses. Pick one, as in material(…, glass="{names[0][:40]}"), or with '
            f":{names[0][:40]} after the file's name. `raytrace materials {path}` lists them."
        )
    if name is not None:
        exact = [glass for glass in found if glass.name == name.strip()]
        found = exact or [glass for glass in found if glass.name.lower() == name.strip().lower()]
    if not found:
        raise SceneError(f"{path} has no glass {shown.repr(name)}. {suggestion(name, names)}")
    return found


def _numbers(path: str, line: int, words: list[str], least: int) -> list[float]:
    numbers = []
    for word in words:
        try:
            number = numeral(word)
            numbers.append(
                value(number, {"," if "," in word else "."}, False) if number and not number.unit else math.nan
            )
        except ValueError:
            numbers.append(math.nan)
    if len(numbers) < least or np.isnan(numbers).any():
        raise SceneError(
            f"{path}, line {line}: {shown.repr(' '.join(words))} should be {least} or more numbers. Correct it."
        )
    return numbers


def _formula(number: float, c: list[float]) -> tuple[int, list[float]] | None:
    """Zemax's formula as one of refractiveindex.info's, and its coefficients."""
    if number in _POWERS:
        return 3, [c[0], *(item for pair in zip(c[1:], _POWERS[int(number)]) for item in pair)]
    if number in _SELLMEIER_TERMS:
        return 2, [0, *c[: 2 * _SELLMEIER_TERMS[int(number)]]]
    others: dict[float, tuple[int, list[float]]] = {
        3: (7, c[:6]),  # Herzberger
        4: (4, [1 + c[0], c[1], 2, c[2], 2, c[3], 0, c[4], 2]),  # Sellmeier 2
        5: (5, [c[0], c[1], -1, c[2], -3.5]),  # Conrady
        7: (4, [c[0], c[1], 0, c[2], 1, 0, 0, 0, 1, -c[3], 2]),  # Handbook of Optics 1
        8: (4, [c[0], c[1], 2, c[2], 1, 0, 0, 0, 1, -c[3], 2]),  # Handbook of Optics 2
        9: (2, [c[0] - 1, *c[1:5]]),  # Sellmeier 4
    }
    return others.get(number)


def _loss(glass: Glass, path: str, span: list[float] | None) -> dict[str, Any]:
    """k from the rows of wavelength, internal transmittance and thickness in mm, held at its ends to cover `span`."""
    rows, unclear = [], []
    for line, words in glass.records.get("IT", ()):
        if len(words) < 3:  # makers leave the transmittance blank
            continue
        wl, share, thickness = _numbers(path, line, words[:3], 3)
        if wl > 0 and (share > 1.01 or (0 < share < 1 and thickness <= 0)):
            unclear.append(line)
        elif wl > 0:
            rows.append((wl, min(share, 1), thickness if thickness > 0 else 1))
    if unclear:
        warn(
            f"{path}, line {unclear[0]}: this row of IT is left out of the loss. It needs a transmittance up to 1, and "
            "a thickness in mm."
        )
    table = np.array(sorted(rows)).reshape(-1, 3)
    # Makers write 0 where they did not measure, and 1 throughout where they have no data at all.
    known = np.flatnonzero(table[:, 1] > 0)
    if (table[known, 1] == 1).all() and len(known) in (0, len(table)):
        return {}
    wl, share, thickness = table[known[0] : known[-1] + 1].T
    with np.errstate(all="ignore"):
        k = abs(np.log(np.where(share > 0, share, OPAQUE))) * wl / (4 * np.pi * thickness * 1e3)
    low, high = span or (wl[0], wl[-1])
    if wl[0] <= low and high <= wl[-1]:
        return {"k": np.c_[wl, k]}
    ends = [[min(low, wl[0]), k[0]], [max(high, wl[-1]), k[-1]]]
    return {"k": np.r_[np.c_[wl, k], ends], "k_span": (wl[0], wl[-1])}


def read_glass(text: str, path: str, name: str | None) -> MeasuredMaterial:
    """The glass of this name, or the only one."""
    found = _chosen(glasses(text), path, name)
    medium = _medium(found[0], path)
    hertz = C / (np.clip([0.45, 0.65], *medium._range) * 1e-6)
    for twin in found[1:]:  # makers list some glasses twice
        with muted():
            squares = [one._constants(hertz)[0].real for one in (medium, _medium(twin, path))]
        if abs(squares[0] - squares[1]).max() > 3e-4:
            lines = " and ".join(str(glass.records["NM"][0][0]) for glass in (found[0], twin))
            raise SceneError(f"{path}, lines {lines}: two different glasses are named {name}. Rename one.")
    return medium


def _medium(glass: Glass, path: str) -> MeasuredMaterial:
    line, words = glass.records["NM"][0]
    if len(glass.records.get("CD", ())) != 1:
        raise SceneError(
            f"{path}, line {line}: {shown.repr(glass.name)} needs one CD line of coefficients. Correct it."
        )
    number = _numbers(path, line, words[1:2], 1)[0]
    formula = _formula(number, _numbers(path, *glass.records["CD"][0], 1) + [0.0] * 10)
    if formula is None:
        raise SceneError(f"{path}, line {line}: the formula {number:g} is not known. Use one of Zemax's, from 1 to 13.")
    span = _numbers(path, *glass.records["LD"][0], 2)[:2] if "LD" in glass.records else None
    if span and not 0 < span[0] <= span[1]:
        raise SceneError(f"{path}, line {glass.records['LD'][0][0]}: LD should be a range in µm. Correct it.")
    parts: dict[str, Any] = {"span": span, **_loss(glass, path, span)}
    medium = MeasuredMaterial(source=f"{path}:{glass.name}", formula=formula[0], coefficients=formula[1], **parts)
    _question_index(medium, words[3:4])
    return medium


def _question_index(medium: MeasuredMaterial, stated: list[str]) -> None:
    """A glass states its n_d, which shows a wrong formula's number or a lost coefficient."""
    low, high = medium._range
    if not (low <= D_LINE <= high and stated and re.fullmatch(r"[1-9]\.\d*[1-9]\d*", stated[0][:30])):
        return
    found = np.sqrt(medium._constants(np.asarray(C / D_LINE * 1e6))[0]).real
    if abs(found - float(stated[0][:30])) > max(2e-3, 10.0 ** (2 - len(stated[0]))):
        warn(
            f"{medium.source}: its formula gives n_d = {found:.5f}, and its NM line says {stated[0]}. The formula is "
            "used: check its number and its coefficients."
        )
