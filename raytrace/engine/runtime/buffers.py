"""The memory that rows are written to."""

import mmap
import typing

import numpy as np

from ..._kernel import PLAIN, members
from ..core.records import Rows

Block = dict[str, np.ndarray]  # some rows, as columns

COLUMNS = {name: np.dtype(PLAIN[typing.get_args(kind)[0]]) for name, kind in members(Rows).items()}
ROW_BYTES = sum(dtype.itemsize for dtype in COLUMNS.values())
_ALWAYS, _SOMETIMES = list(COLUMNS)[: list(COLUMNS).index("y")], list(COLUMNS)[list(COLUMNS).index("y") :]


def new_block(rows: int) -> Block:
    """Room for at least so many rows."""
    rows += (16 - rows) % 512  # so that the columns do not compete for the same lines of the processor's cache
    block = {}
    for names in (_ALWAYS, _SOMETIMES):
        size, start = rows * sum(COLUMNS[name].itemsize for name in names), 0
        if names is _ALWAYS:
            memory = np.empty(size, np.uint8)
        else:  # fresh pages are zeros already, and np.zeros might write to them all
            memory = np.frombuffer(_zero_pages(size), np.uint8) if size > 1 << 18 else np.zeros(size, np.uint8)
        for name in names:
            block[name] = memory[start : start + rows * COLUMNS[name].itemsize].view(COLUMNS[name])
            start += block[name].nbytes
    return block


def _zero_pages(size: int) -> mmap.mmap:
    private = {"flags": mmap.MAP_PRIVATE} if hasattr(mmap, "MAP_PRIVATE") else {}
    return mmap.mmap(-1, size, **private)


def trimmed(block: Block, rows: int) -> Block:
    """The first rows. If they are a small part of the block they are copied, so that the rest is freed."""
    return {name: column[:rows] if 2 * rows > len(column) else column[:rows].copy() for name, column in block.items()}


def length(block: Block) -> int:
    return len(block["x"])
