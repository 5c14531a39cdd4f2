"""The one reader of tables of numbers, which takes files as people save and type them."""

from .columns import HEIGHT, RANGE, Quantity
from .reader import Block, NoTable, read_table

__all__ = ["HEIGHT", "RANGE", "Block", "NoTable", "Quantity", "read_table"]
