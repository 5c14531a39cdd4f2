"""Optical constants by name, from the catalogue or from a file."""

from __future__ import annotations

import os
import re
from pathlib import Path
from typing import Any

from .._disk import as_path, read_text
from .._inputs import shown, spellchecked, text
from ..errors import SceneError
from .base import Medium
from .catalogue import load, look_up
from .data_sheet import read_data_sheet
from .measured import MeasuredMaterial
from .nk_table import read_nk_table
from .uniform import ABSORBER, PEC
from .zemax import is_zemax, read_glass

_SUFFIXES = (".yml", ".yaml", ".csv", ".txt", ".tsv", ".dat", ".nk", ".mat", ".agf")


@spellchecked
def material(
    name_or_path: str | os.PathLike[str], *, unit: str | None = None, glass: str | None = None
) -> MeasuredMaterial:
    """Measured optical constants, from the refractiveindex.info catalogue or from a file.

    The name alone also does wherever a medium goes, as in `Region(shape, "N-BK7")`. There a file's `unit` or `glass`
    follows a colon: "film.txt:nm", "schott.agf:N-BK7".

    Parameters
    ----------
    name_or_path
        A name such as "N-BK7", "water" or "gold" (`raytrace materials WORD` searches them). Or a file: a table of n and
        k or of ε₁ and ε₂, refractiveindex.info's YAML, SOPRA's or Woollam's .mat, or a Zemax .agf catalogue.
    unit
        That of a table's wavelengths, if it states none: "nm", "um", "eV", "cm-1" and so on. A table with no header
        is then read as wavelength, n and k.
    glass
        Which glass to take from a Zemax catalogue that has several.

    Returns
    -------
    A medium, which refuses a wavelength outside its data. Its `source` says which data a name stood for.

    Examples
    --------
    >>> print(round(rt.material("N-BK7").index(wavelength=587.56 * nm).real, 4))  # Schott's n_d
    1.5168
    """
    as_path(name_or_path)
    given = {
        key: text(item, f"material: {key}") for key, item in (("unit", unit), ("glass", glass)) if item is not None
    }
    if isinstance(name_or_path, str) and not names_a_file(name_or_path):
        _refuse_others(given, "", name_or_path)
        return load(look_up(name_or_path))
    path, choice = _split(os.fspath(name_or_path))
    if choice and given:
        raise SceneError(f"{path}: both :{choice} and {next(iter(given))}= are given. Keep one.")
    content = read_text(path)
    if is_zemax(path, content):
        _refuse_others(given, "glass", path)
        return read_glass(content, path, choice or glass)
    if path.lower().endswith((".yml", ".yaml")) or re.search(r"^ *DATA *:\s*(#.*\s*)?-", content, re.MULTILINE):
        _refuse_others(given | ({"unit": choice} if choice else {}), "", path)
        return read_data_sheet(content, path)
    _refuse_others(given, "unit", path)
    return read_nk_table(content, path, choice or unit)


def _refuse_others(given: dict[str, str], allowed: str, source: str) -> None:
    for key in given.keys() - {allowed}:
        kind = "a table of numbers" if key == "unit" else "a Zemax .agf catalogue"
        raise SceneError(f"{source}: a {key} can be chosen only for {kind}, which this is not. Leave it out.")


def _is_a_file(name: str, folder: Any) -> bool:
    return name.lower().endswith(_SUFFIXES) or os.path.isfile(os.path.join(folder, name))


def _split(name: str, folder: Any = "") -> tuple[str, str]:
    """A file's name, and the glass or unit after its colon."""
    path, _, choice = name.rpartition(":")
    return (path, choice.strip()) if not _is_a_file(name, folder) and _is_a_file(path, folder) else (name, "")


def names_a_file(name: str, folder: Any = "") -> bool:
    return _is_a_file(_split(name, folder)[0], folder)


def named(name: str | os.PathLike[str], folder: Path = Path()) -> Medium:
    """The medium that a text stands for: PEC, ABSORBER, a catalogue's material, or a file in this folder."""
    if not isinstance(name, str):
        return material(name)
    for opaque in (PEC, ABSORBER):
        if name.strip().upper() == opaque.name:
            return opaque
    if "\0" not in name and names_a_file(name, folder):
        return material(folder / name)
    if spells_a_number(name):
        raise SceneError("Give a number without quotes.")
    try:
        return material(name)
    except SceneError:
        if re.search(r"[*+^]|(?<![A-Za-z]-)\b[xz]\b", name):
            raise SceneError(f"A formula goes in Graded(n={shown.repr(name)}).") from None
        raise


def spells_a_number(text: str) -> bool:
    return bool(re.fullmatch(r"[-+−\d\s.,eEij()]*\d[-+−\d\s.,eEij()]*", text[:200]))
