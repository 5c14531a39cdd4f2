"""Roots of many functions at once."""

from collections.abc import Callable

import numpy as np

MOST_TRIES = 200  # at least every third one halves a bracket


def bracketed_roots(function: Callable[[np.ndarray], np.ndarray], low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """Where an elementwise function changes sign between `low` and `high`, to rounding.

    It is false position with Anderson and Björck's weights, which takes about seven tries where bisection takes 54.
    SciPy's `find_root` spends longer on its own books than these functions take.
    """
    if not len(low):
        return low
    (a, b), (at_a, at_b) = (low, high), function(np.array([low, high]))
    least = 2.0**-52 * (abs(low) + abs(high))
    widths = [np.inf] * 3
    for _ in range(MOST_TRIES):
        width = abs(b - a)
        going = (width > 2 * least) & (at_b != 0)
        if not going.any():
            break
        share = at_b / np.where(at_a == at_b, np.inf, at_b - at_a)
        share = np.where(
            width > widths[-3] / 2, 0.5, np.minimum(np.maximum(share * width, least), width - least) / (width + ~going)
        )
        widths.append(width)
        c = np.where(going, b + share * (a - b), b)
        at_c = function(c)
        crossed = (at_c > 0) != (at_b > 0)
        weight = 1 - at_c / np.where(going, at_b, np.inf)
        a, at_a = np.where(crossed, b, a), np.where(crossed, at_b, at_a * np.where(weight > 0, weight, 0.5))
        b, at_b = c, at_c
    return b
