"""Changing values in a piece of TOML, and leaving its comments and layout as they are."""

import re
import tomllib
from typing import Any

import tomlkit
from tomlkit.items import InlineTable

from ..files.toml_scene import typed_lines, typed_out
from .tables import Table


def same(a: Any, b: Any) -> bool:
    """Unlike ==, it tells true from 1, and NaN is itself."""
    if isinstance(a, dict) and isinstance(b, dict):
        return a.keys() == b.keys() and all(same(a[key], b[key]) for key in a)
    if isinstance(a, list) and isinstance(b, list):
        return len(a) == len(b) and all(map(same, a, b))
    return isinstance(a, bool) == isinstance(b, bool) and (a == b or (a != a and b != b))


def table_in(text: str, name: str) -> Table:
    """The keys of the one table in a text, or those at its top if it has no name."""
    data = tomllib.loads(text.replace("\xa0", " "))
    table = data[name] if name else data
    return table[0] if isinstance(table, list) else table


def _patch(holder: Any, key: Any, old: Any, new: Any) -> None:
    if same(old, new):
        return
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new)):
            _patch(holder[key], index, *pair)
    elif not (isinstance(old, dict) and isinstance(new, dict)):
        holder[key] = tomlkit.value(typed_out(new))
    elif old.keys() == new.keys() or not isinstance(holder[key], InlineTable):
        _patch_table(holder[key], old, new)
    else:  # tomlkit would space the new keys badly
        inner = holder[key]
        for name in old.keys() & new.keys():
            _patch(inner, name, old[name], new[name])
        kept = {name: inner.value.item(name).as_string() for name in old}
        parts = (f"{tomlkit.key(name).as_string()} = {kept.get(name) or typed_out(new[name])}" for name in new)
        holder[key] = tomlkit.value("{ " + ", ".join(parts) + " }")


def _patch_table(table: Any, old: Table, new: Table) -> None:
    for key in old.keys() - new.keys():
        del table[key]
    for key, item in new.items():
        if key in old:
            _patch(table, key, old[key], item)
        else:
            table[key] = tomlkit.value(typed_out(item))


def comments_in(text: str) -> list[str]:
    found = re.finditer(r'''"""[\s\S]*?"""|\'\'\'[\s\S]*?\'\'\'|"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|(#.*)''', text)
    return [match[1].rstrip() for match in found if match[1]]


def patched(text: str, name: str, old: Table, new: Table) -> str:
    """The text of a table with these keys in place of those. A comment that loses its place moves to the top."""
    try:
        document: Any = tomlkit.parse(text)
        table = document[name] if name else document
        _patch_table(table[0] if isinstance(table, list) else table, old, new)
        result = document.as_string()
        sound = same(table_in(result, name), new)
    except Exception:  # tomlkit fails in many ways on rare layouts, and the table is then written afresh
        sound = False
    if not sound:
        header = re.search(r"^\s*(\[\[?[^\]]*\]\]?)", text, re.MULTILINE) if name else None
        result = (f"{header[1]}\n" if header else "") + typed_lines(new)
    left = comments_in(result)
    lost = [comment for comment in comments_in(text) if comment not in left or left.remove(comment)]  # type: ignore[func-returns-value]
    return "".join(f"{comment}\n" for comment in lost) + (result.rstrip("\n") + "\n" if result.strip() else "")
