"""The YAML files of refractiveindex.info."""

import re
from typing import Any

import numpy as np

from .._constants import MAX_NESTING
from ..errors import SceneError
from .measured import MeasuredMaterial, as_loss


def read_data_sheet(text: str, source: str) -> MeasuredMaterial:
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
    if "n" in parts:
        parts["n"] = _positive_part(parts["n"])
    if "k" in parts:
        parts["k"] = np.c_[parts["k"][:, 0], as_loss(parts["k"][:, 1], "k", source)]
    return MeasuredMaterial(source=source, **parts)


def _positive_part(rows: np.ndarray) -> np.ndarray:
    """The longest run of rows with no negative n. Some sheets tabulate a fit through its pole."""
    rows = rows[np.argsort(rows[:, 0], kind="stable")]
    bad = np.r_[-1, np.flatnonzero(rows[:, 1] < 0), len(rows)]
    run = np.argmax(np.diff(bad))
    kept = rows[bad[run] + 1 : bad[run + 1]]
    return kept if 2 * len(kept) > len(rows) else rows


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
