"""Names in the refractiveindex.info database, as the `refractiveindex` package ships it."""

import functools
import html
import importlib.util
import re
from pathlib import Path
from typing import NamedTuple

from ..errors import SceneError, suggestion

# Everyday names, each fixed to one data set so that a script's results do not move with the database.
COMMON = {
    "water": "main/H2O/Hale",
    "ice": "main/H2O/Warren-2008",
    "air": "other/air/Ciddor",
    "BK7": "specs/SCHOTT-optical/N-BK7",
    "fused silica": "main/SiO2/Malitson",
    "silica": "main/SiO2/Malitson",
    "quartz": "main/SiO2/Ghosh-o",
    "sapphire": "main/Al2O3/Malitson-o",
    "diamond": "main/C/Peter",
    "silicon": "main/Si/Aspnes",
    "silver": "main/Ag/Johnson",
    "Ag": "main/Ag/Johnson",
    "gold": "main/Au/Johnson",
    "Au": "main/Au/Johnson",
    "copper": "main/Cu/Johnson",
    "Cu": "main/Cu/Johnson",
    "aluminium": "main/Al/Rakic",
    "aluminum": "main/Al/Rakic",
    "PMMA": "organic/poly_methyl_methacrylate/Sultanova",
    "acrylic": "organic/poly_methyl_methacrylate/Sultanova",
}


class Entry(NamedTuple):
    """One data set."""

    name: str  # shelf/book/page
    material: str
    about: str
    path: Path


def _untagged(markup: object) -> str:
    return html.unescape(re.sub("<[^>]*>", "", str(markup)))


@functools.cache
def entries() -> dict[str, Entry]:
    """Every data set, in the database's order."""
    import yaml

    package = importlib.util.find_spec("refractiveindex")
    if package is None or package.origin is None:
        raise SceneError("The catalogue of materials is missing. Install it with `pip install refractiveindex`.")
    root = Path(package.origin).parent / "database"
    shelves = yaml.load((root / "catalog-nk.yml").read_bytes(), getattr(yaml, "CBaseLoader", yaml.BaseLoader))
    found = (
        Entry(
            f"{shelf['SHELF']}/{book['BOOK']}/{page['PAGE']}",
            _untagged(book.get("name", "")),
            _untagged(page.get("name", "")),
            root / "data" / page["data"],
        )
        for shelf in shelves
        for book in shelf.get("content", ())
        for page in book.get("content", ())
        if "PAGE" in page
    )
    return {entry.name: entry for entry in found}


@functools.cache
def _names() -> dict[str, str]:
    """Every way to name a data set. A name that could mean several means the first."""
    names = dict(COMMON)
    for name, entry in entries().items():
        shelf, book, page = name.split("/", 2)
        short = [page] if shelf == "specs" else [book] if shelf != "3d" else []
        for alias in (name, f"{book}/{page}", *short):
            names.setdefault(alias, name)
        if shelf in ("main", "organic") and (words := re.search(r"\(([^()]*)\)$", entry.material)):
            names.setdefault(words[1].split(",")[0].lower(), name)
    return names


def _loose(name: str) -> str:
    return re.sub(r"[\s_-]+", " ", name.strip().lower())


def look_up(name: str) -> Entry:
    """The data set that a name stands for. Case matters only where it must, as in Co and CO."""
    names = _names()
    found = names.get(name.strip()) or next(
        (full for alias, full in names.items() if _loose(alias) == _loose(name)), None
    )
    if found not in entries():
        hint = suggestion(name, [alias for alias in names if alias.count("/") == name.count("/")])
        hint = hint if hint.startswith("Did") else ""
        raise SceneError(f"No material or file is named {name[:100]!r}. {hint} Search with `raytrace materials WORD`.")
    return entries()[found]


def search(words: str) -> list[Entry]:
    """The data sets that mention every word. The one that the words name, if any, comes first."""
    wanted = words.lower().split()
    found = [entry for entry in entries().values() if all(w in " ".join(entry[:3]).lower() for w in wanted)]
    found.sort(
        key=lambda entry: not set(wanted) & set(re.split(r"[/\s(),]+", f"{entry.name} {entry.material}".lower()))
    )
    try:
        named = look_up(words)
    except SceneError:
        return found
    return [named, *(entry for entry in found if entry != named)]
