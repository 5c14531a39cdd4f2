"""Tables of electron density."""

from typing import Any

import numpy as np

from .._table import HEIGHT, Block, Quantity, read_table
from .._table.columns import spelled
from ..errors import SceneError
from .layers import HZ2_PER_DENSITY

DENSITY = Quantity(
    "electron density",
    ["electrondensity", "electronnumberdensity", "electronconcentration", "density", "ne", "edp", "nel", "n"],
    spelled(("m3 cubicmetre cubicmeter", 1.0), ("cm3 cc", 1e6)),
    "electron density (m^-3)",
)
PLASMA_FREQUENCY = Quantity(
    "plasma frequency",
    ["plasmafrequency", "plasmafreq", "fp", "fpe", "fn", "frequency", "freq"],
    spelled(("hz", 1.0), ("khz", 1e3), ("mhz", 1e6)),
    "plasma frequency (MHz)",
)


def read_density(path: Any) -> tuple[np.ndarray, np.ndarray]:
    """Rising heights, and electrons a cubic metre at each. Rows with a missing value are left out."""
    parts = []
    for block in read_table(path, [[HEIGHT], [DENSITY, PLASMA_FREQUENCY]]):
        given = block.columns.get(DENSITY.name, block.columns.get(PLASMA_FREQUENCY.name))
        assert given is not None
        given[np.isin(given, (-1, -1e6))] = np.nan  # IRI prints −1 where it has no value
        block.refuse(given < 0, "the density is negative. Correct it, or leave the cell blank if it is missing.")
        density = given if DENSITY.name in block.columns else given**2 / HZ2_PER_DENSITY
        block.refuse(density > 1e29, "the density is impossibly high. Correct it, or the unit in the header.")
        parts.append(np.c_[block.columns[HEIGHT.name], density, block.lines])
    rows = np.concatenate(parts)
    rows = rows[np.isfinite(rows).all(axis=1)]
    heights, density, lines = rows[np.argsort(rows[:, 0], kind="stable")].T
    repeated = np.diff(heights, prepend=-np.inf) == 0
    Block(path, {}, lines.astype(int)).refuse(
        repeated & (np.diff(density, prepend=0) != 0), "this height came before, with another density. Keep one."
    )
    if (~repeated).sum() < 2:
        raise SceneError(f"{path}: a profile needs two or more rows with a height and a density. Add them.")
    return heights[~repeated], density[~repeated]
