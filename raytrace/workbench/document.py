"""A TOML scene as text, cut into a block for each object, so that an edit changes only that object's lines.

A TOML library would group the tables by name, which loses their order and parts them from their comments.
"""

from __future__ import annotations

import collections
import functools
import itertools
import re
import tomllib
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from ..errors import SceneError, suggestion
from ..files.schema import BadKey, loose
from ..files.toml_scene import CLASSES, check_format, parsed, typed_lines
from .measures import MEASURES
from .patching import patched, same, table_in
from .tables import Table

SCENE = 0  # the id of the settings
_KINDS = {loose(name): cls for name, cls in (CLASSES | MEASURES).items()}
_SAVED = {loose(name) for name in CLASSES}
_HEADER = re.compile(r"""[ \t]*\[\[?[ \t]*("[^"]*"|'[^']*'|[\w-]+)[ \t]*(\.)?.*\]""")
_ids = itertools.count(1)


@dataclass(frozen=True, eq=False)
class Block:
    """One table. `source` is its text when it held `read`, and the text for `data` is made only when it is wanted."""

    name: str
    data: Table
    lead: str = "\n"  # the blank lines and comments above it
    source: str = ""
    read: Table | None = None
    id: int = field(default_factory=_ids.__next__)

    @property
    def cls(self) -> type:
        return _KINDS[loose(self.name)]

    @property
    def is_saved(self) -> bool:
        return self.name not in MEASURES

    @functools.cached_property
    def body(self) -> str:
        if self.read is None:
            return f"[[{self.name}]]\n" + typed_lines(self.data)
        return self.source if self.data is self.read else patched(self.source, self.name, self.read, self.data)

    def holding(self, data: Table) -> Block:
        return self if same(data, self.data) else replace(self, data=data)

    def copy(self, data: Table) -> Block:
        return replace(self, data=data, lead="\n", id=next(_ids))


@dataclass(frozen=True, eq=False)
class Document:
    """`head` has the keys above the first table. A setting may also be a table of its own, as [ambient] is."""

    head: Block
    blocks: tuple[Block, ...]
    settings_tables: tuple[Block, ...] = ()
    tail: str = ""
    original: tuple[str, tuple[Block, ...]] | None = None  # the text as it was read, and the blocks that it made

    @functools.cached_property
    def settings(self) -> Table:
        return self.head.data | {block.name: block.data for block in self.settings_tables}

    @functools.cached_property
    def by_id(self) -> dict[int, Block]:
        return {block.id: block for block in self.blocks}

    @property
    def _saved(self) -> tuple[Block, ...]:
        return (self.head, *self.settings_tables, *(block for block in self.blocks if block.is_saved))

    @functools.cached_property
    def text(self) -> str:
        if self.original and self.original[1] == self._saved:
            return self.original[0]
        counts, parts = collections.Counter(block.name for block in self.blocks), []
        for block in self._saved:
            body = block.body
            if counts[block.name] > 1 and not re.search(r"^[ \t]*\[\[[^.\]]*\]\]", body, re.MULTILINE):
                body = re.sub(r"^([ \t]*)(\[[^\]]*\])", r"\1[\2]", body, count=1, flags=re.MULTILINE)
            parts.append(block.lead + body)
        return ("".join(parts) + self.tail).lstrip("\n" if not self.head.source else "")

    def says_the_same(self, other: Document) -> bool:
        """Whether both would be saved alike, found without writing either."""
        ours, theirs = self._saved, other._saved
        return len(ours) == len(theirs) and all(
            a.id == b.id and same(a.data, b.data) for a, b in zip(ours, theirs) if a is not b
        )

    def with_data(self, changes: dict[int, Table]) -> Document:
        blocks = tuple(block.holding(changes[block.id]) if block.id in changes else block for block in self.blocks)
        if SCENE not in changes:
            return replace(self, blocks=blocks)
        settings = changes[SCENE]
        tables = [b.holding(settings[b.name]) for b in self.settings_tables if isinstance(settings.get(b.name), dict)]
        head = self.head.holding({k: v for k, v in settings.items() if k not in [block.name for block in tables]})
        return replace(self, head=head, blocks=blocks, settings_tables=tuple(tables))

    def with_blocks(self, blocks: Iterable[Block]) -> Document:
        return replace(self, blocks=tuple(blocks))


def _is_whole(lines: list[str]) -> bool:
    try:
        tomllib.loads("".join(lines).replace("\xa0", " "))
    except ValueError:
        return False
    return True


def _cut(text: str) -> list[tuple[str, bool, list[str]]]:
    """For the head and each header: its first key, whether more keys follow it, and its lines."""
    pieces: list[tuple[str, bool, list[str]]] = [("", False, [])]
    for line in re.findall(r".*\n", text + "\n" * (not text.endswith("\n"))):
        # What looks like a header may lie inside a string or an array, which is then not yet whole.
        if (found := _HEADER.match(line.replace("\xa0", " "))) and _is_whole(pieces[-1][2]):
            pieces.append((next(iter(tomllib.loads(f"{found[1]} = 0"))), bool(found[2]), []))
        pieces[-1][2].append(line)
    return pieces


def _take_trailing(lines: list[str], is_head: bool) -> str:
    """Remove the blank lines and comments that lead to the next table. The file's own heading stays in the head."""
    start = len(lines)
    while start and lines[start - 1].strip()[:1] in ("", "#") and _is_whole(lines[: start - 1]):
        start -= 1
        if is_head and not lines[start].strip():
            break
    start = len(lines) if is_head and not start else start
    taken, lines[start:] = "".join(lines[start:]), []
    return taken


def read_document(text: str, path: Any) -> Document:
    """It must be TOML of a format that is known, but its objects may be at fault."""
    try:
        check_format(parsed(text, path))
    except BadKey as error:
        raise SceneError(f"{path}: {error}") from None
    groups: list[list[str]] = []  # each a name, a lead and a body
    lead = ""
    for name, nested, lines in _cut(text):
        following = _take_trailing(lines, not groups)
        owner = next((group for group in reversed(groups) if group[0] == name), None) if nested else None
        if owner:
            owner[2] += lead + "".join(lines)
        else:
            groups.append([name, lead, "".join(lines)])
        lead = following
    try:
        head, *tables = (Block(name, data := table_in(body, name), above, body, data) for name, above, body in groups)
    except (ValueError, LookupError):
        raise SceneError(
            f"{path}: its tables cannot be told apart. Start each with a line such as [[region]]."
        ) from None

    inline = []  # as in ray = [{ … }], which a [[ray]] could not follow
    for key, items in list(head.data.items()):
        items = items if isinstance(items, list) else [items]
        if loose(key) in _SAVED and all(isinstance(item, dict) for item in items):
            inline += [Block(next(name for name in CLASSES if loose(name) == loose(key)), item) for item in items]
            head = head.holding({name: item for name, item in head.data.items() if name != key})
    blocks = (*inline, *(block for block in tables if loose(block.name) in _SAVED))
    others = tuple(block for block in tables if loose(block.name) not in _SAVED)
    for block in others:
        if loose(block.name) != "ambient":
            raise SceneError(f"{path}: there is no table [{block.name[:60]}]. {suggestion(block.name, CLASSES)}")
    document = Document(head, blocks, others, lead)
    return replace(document, original=(text, document._saved))


def new_document(settings: Table, tables: Iterable[tuple[str, Table]] = ()) -> Document:
    head = Block("", settings, "", typed_lines(settings), settings)
    return Document(head, tuple(Block(name, data) for name, data in tables))
