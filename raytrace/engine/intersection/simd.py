"""What a search does with all the boxes of a node at once. `compiled.lanes` makes each of these one instruction."""

from typing import Any

import numpy as np

from ..._kernel import Lanes, Numbers


def prefetch(item: Any) -> None:
    """Say that a record will soon be read. Compiled code starts to fetch all of it from memory."""


def lesser(a: Numbers, b: Numbers) -> Lanes:
    return np.minimum(a, b)


def greater(a: Numbers, b: Numbers) -> Lanes:
    return np.maximum(a, b)


def at_most(a: Lanes, b: Lanes) -> int:
    """A bit for each lane, which is set where a ≤ b."""
    return np.packbits(a <= b, bitorder="little").item()


def lowest_bit(bits: int) -> int:
    """The place of the lowest bit that is set."""
    return (bits & -bits).bit_length() - 1
