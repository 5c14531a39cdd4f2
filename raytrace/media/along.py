"""What media that change along the path share: profiles at rising ranges, mixed linearly and held beyond the ends."""

from typing import Any

import numpy as np

from .._inputs import frozen, listed, numbers, shown
from .._kernel import Table, inline_kernel
from .._specs import Kind, Spec
from ..errors import SceneError, warn

RANGES, PROFILES = Spec(Kind.NUMBERS, "m"), Spec(Kind.PARTS, form="profiles")


def checked_path(ranges: Any, profiles: Any, cls: type) -> tuple[np.ndarray, tuple[Any, ...]]:
    what = f"{cls.__name__}.along"
    x, given = numbers(ranges, f"{what}: ranges"), listed(profiles, f"{what}: profiles", f"{cls.__name__}s")
    if x.shape != (len(given),) or not given:
        raise SceneError(f"{what} has {x.size} ranges and {len(given)} profiles. Give a list with a range for each.")
    for profile in given:
        if not isinstance(profile, cls) or profile.ranges is not None:  # type: ignore[attr-defined]
            raise SceneError(
                f"{what}: a profile is {shown.repr(profile)}. Give an {cls.__name__} that varies only with height."
            )
    if len(back := np.flatnonzero(np.diff(x) <= 1e-9 * abs(x).max())):
        raise SceneError(
            f"{what}: the range {x[back[0] + 1]:g} repeats or is out of order. Sort the ranges, and the profiles with "
            "them."
        )
    if len(x) > 1 and np.ptp(x) < (1e4 if cls.__name__ == "Ionosphere" else 500):
        warn(f"{what}: the ranges span only {np.ptp(x):g} m, so they look like kilometres. Multiply them by km.")
    return frozen(x), given


@inline_kernel
def neighbours(
    p: Table[float], ranges_at: int, profiles: int, layers: int, cell: int, x: float
) -> tuple[int, int, float, float]:
    """The rows of the profiles on a cell's two sides, the right one's share at x, and that share's slope."""
    column = cell // layers
    if column == 0:
        return cell, cell, 0.0, 0.0
    if column == profiles:
        return cell - layers, cell - layers, 0.0, 0.0
    start = p[ranges_at + column - 1]
    slope = 1.0 / (p[ranges_at + column] - start)
    return cell - layers, cell, (x - start) * slope, slope


def uniform_cells(level: np.ndarray, values: np.ndarray) -> np.ndarray:
    """From whether each profile is `level` in each layer, and its value there."""
    between = level[1:] & level[:-1] & (values[1:] == values[:-1])
    return np.r_[level[:1], between, level[-1:]].ravel()
