"""Optical constants from the catalogue, from refractiveindex.info's YAML files, and from n,k tables."""

import os
import re
from typing import Any

import numpy as np

from .._constants import MAX_NESTING
from .._disk import as_path, read_text
from .._table import Quantity, read_table
from .._table.columns import spelled
from ..errors import SceneError
from ..media.measured import MeasuredMaterial
from .catalogue import look_up

WAVELENGTH = Quantity(
    "wavelength",
    ["wavelength", "wavelengths", "vacuumwavelength", "lambda", "lam", "wl", "wvl", "w", "l", ""],
    spelled(
        ("um micron microns micrometer micrometers micrometre micrometres", 1.0),
        ("nm nanometer nanometers nanometre nanometres", 1e-3),
        ("angstrom angstroms a", 1e-4),
        ("mm", 1e3),
        ("m", 1e6),
    ),
    "wavelength (nm)",
    implied=(("wl", "um"),),  # as refractiveindex.info writes it
)
N = Quantity("n", ["n", "refractiveindex", "refractiveindexn", "index", "nreal", "ren"], {"": 1.0, "n": 1.0}, "n")
K = Quantity("k", ["k", "extinctioncoefficient", "extinction", "kappa", "nimag", "imn"], {"": 1.0, "k": 1.0}, "k")

_SUFFIXES = (".yml", ".yaml", ".csv", ".txt", ".tsv", ".dat", ".nk")


def material(name_or_path: str | os.PathLike[str]) -> MeasuredMaterial:
    """A catalogue's material such as "N-BK7", a refractiveindex.info YAML file, or an n,k table.

    `source` on the answer says which data set a name stood for.
    """
    path = as_path(name_or_path)
    if isinstance(name_or_path, str) and not names_a_file(name_or_path):
        entry = look_up(name_or_path)
        return _from_yaml(read_text(entry.path), entry.name)
    text = read_text(path)
    if path.suffix.lower() in (".yml", ".yaml") or re.search(r"^ *DATA *:", text, re.MULTILINE):
        return _from_yaml(text, str(name_or_path))
    return _from_table(name_or_path)


def names_a_file(name: str, folder: Any = "") -> bool:
    return name.lower().endswith(_SUFFIXES) or os.path.isfile(os.path.join(folder, name))


def _from_table(path: Any) -> MeasuredMaterial:
    tables: dict[str, list[np.ndarray]] = {}
    for block in read_table(path, [[WAVELENGTH], [N, K]]):
        wavelength = block.columns[WAVELENGTH.name]
        block.refuse(wavelength <= 0, "the wavelength is not positive. Correct it.")
        for name in {"n", "k"} & set(block.columns):
            block.refuse((block.columns[name] < 0) & (name == "n"), "n is negative. Correct it.")
            rows = np.c_[wavelength, block.columns[name]]
            tables.setdefault(name, []).append(rows[np.isfinite(rows).all(axis=1)])
    found = {name: rows for name, parts in tables.items() if len(rows := np.concatenate(parts))}
    return MeasuredMaterial(source=str(path), n=found.get("n"), k=found.get("k"))


def _from_yaml(text: str, source: str) -> MeasuredMaterial:
    import yaml

    loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
    try:
        depth = 0
        for event in yaml.parse(text, loader):
            depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
            if depth > MAX_NESTING:
                raise SceneError(f"{source}: it is nested deeper than the limit of {MAX_NESTING}. Flatten it.")
        entries = _keys(yaml.compose(text, loader)).get("data")
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        where = f", line {mark.line + 1}" if mark else ""
        raise SceneError(
            f"{source}{where}: it is not valid YAML ({getattr(error, 'problem', error)}). Correct it."
        ) from None
    if not isinstance(entries, yaml.SequenceNode):
        raise SceneError(f"{source}: it has no DATA list. Give a file from the refractiveindex.info database.")
    parts: dict[str, Any] = {}
    for entry in entries.value:
        keys = _keys(entry)
        kind = (
            " ".join(str(keys["type"].value).lower().split()) if "type" in keys and keys["type"].id == "scalar" else ""
        )
        if formula := re.fullmatch(r"formula ([1-9])", kind):
            parts["formula"] = int(formula[1])
            parts["coefficients"] = [value for row in _rows(keys.get("coefficients", entry), source) for value in row]
            if span := keys.get("wavelength_range", keys.get("range")):
                parts["span"] = [value for row in _rows(span, source) for value in row]
        elif kind in ("tabulated n", "tabulated k", "tabulated nk"):
            names = kind.split()[1]
            rows = np.reshape(_rows(keys.get("data", entry), source, 1 + len(names)), (-1, 1 + len(names)))
            parts |= {name: rows[:, [0, column]] for column, name in enumerate(names, 1)}
        else:
            raise SceneError(
                f"{source}, line {entry.start_mark.line + 1}: the type {kind!r} is not known. Use formula 1 to 9, or "
                "tabulated n, k or nk."
            )
    return MeasuredMaterial(source=source, **parts)


def _keys(node: Any) -> dict[str, Any]:
    if getattr(node, "id", "") != "mapping":
        return {}
    return {key.value.strip().lower(): value for key, value in node.value if key.id == "scalar"}


def _rows(node: Any, source: str, width: int | None = None) -> list[list[float]]:
    """The numbers on each line of a YAML string."""
    rows = []
    lines = node.value.split("\n") if node.id == "scalar" else ["(nothing)"]
    for number, line in enumerate(lines, node.start_mark.line + 1 + (getattr(node, "style", "") == "|")):
        try:
            row = [float(word.lower().replace("d", "e")) for word in line.split("#")[0].split()]
            if row and len(row) != (width or len(row)):
                raise ValueError
        except ValueError:
            raise SceneError(
                f"{source}, line {number}: {line.strip()[:60]!r} should be {width or 'only'} numbers. Correct it."
            ) from None
        if row and not np.isnan(row).any():
            rows.append(row)
    return rows
