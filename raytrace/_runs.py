"""Ragged rows, laid end to end in one array."""

import numpy as np


def places_in_runs(counts: np.ndarray) -> np.ndarray:
    """0, 1, 2, … afresh for each run of these lengths: [2, 3] gives [0, 1, 0, 1, 2]."""
    return np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
