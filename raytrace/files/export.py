"""Tables of numbers as CSV and NPZ files."""

import csv
from typing import Any

import numpy as np

from .._disk import as_path, replacing
from ..engine.rays import Rays
from ..engine.result import Result
from ..engine.state import ESCAPE

TABLE_SUFFIXES = (".csv", ".npz")


def ray_table(result: Result, suffix: str) -> dict[str, np.ndarray]:
    """Every segment's end and every arrival, with `at`: the object's name, "(escaped)", or nothing."""
    result._need("rays to write", "all", "hits")
    store = result._tree if result._options.keep == "all" else result._store
    rays = Rays(store, np.arange(store.starts[-1]))
    labels = np.array([*result._names, "(escaped)", ""])
    at = labels[np.where(rays._row("kind") == ESCAPE, -2, rays._row("name"))]
    return {"at": at} | (rays._flat() if suffix == ".csv" else {name: rays[name] for name in rays.columns})


def _inert(cell: Any) -> Any:
    """A spreadsheet would run a text that starts like a formula, but not after an apostrophe."""
    return "'" + cell if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")) else cell


def write_table(path: Any, columns: dict[str, Any]) -> None:
    with replacing(path) as temporary:
        if as_path(path).suffix.lower() == ".npz":
            with open(temporary, "wb") as file:
                np.savez_compressed(file, **{name: np.asarray(column) for name, column in columns.items()})  # type: ignore[arg-type]
            return
        arrays = [np.asarray(column) for column in columns.values()]
        # Excel needs the mark to read UTF-8, and other readers stumble on it, so only a file that needs it has it.
        texts = [*columns, *(text for array in arrays if array.dtype.kind == "U" for text in np.unique(array))]
        with open(
            temporary,
            "w",
            newline="",
            encoding="utf-8" if "".join(texts).isascii() else "utf-8-sig",
            errors="replace",
        ) as file:
            writer = csv.writer(file)
            writer.writerow(map(_inert, columns))
            for start in range(0, len(arrays[0]), 10_000):
                parts = (array[start : start + 10_000] for array in arrays)
                writer.writerows(zip(*(map(_inert, p.tolist()) if p.dtype.kind in "UO" else p.tolist() for p in parts)))
