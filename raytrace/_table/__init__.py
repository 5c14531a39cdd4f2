"""The one reader of tables of numbers, which takes files as people save and type them."""

from .columns import HEIGHT, Quantity
from .reader import Block, NoTable, read_table

__all__ = ["HEIGHT", "Block", "NoTable", "Quantity", "read_table"]
