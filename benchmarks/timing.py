"""Timing on a machine that others may be using."""

import time


def best_times(*functions, rounds: int = 9) -> list[float]:
    """The shortest time of each. They take turns, so that a busy spell slows all alike."""
    best = [float("inf")] * len(functions)
    for _ in range(rounds):
        for index, function in enumerate(functions):
            start = time.perf_counter()
            function()
            best[index] = min(best[index], time.perf_counter() - start)
    return best
