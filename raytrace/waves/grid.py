"""An answer laid out against the arguments that change, as a chart needs it."""

from typing import NamedTuple

import numpy as np

from ..errors import SceneError
from .given import Given, Variable


def changes(values: np.ndarray, axis: int | None = None) -> bool:
    """Whether real values differ by more than rounding."""
    return bool(np.max(np.ptp(values, axis=axis)) > 1e-14 * np.max(abs(values)))


class Grid(NamedTuple):
    """One or two axes, each in rising order."""

    given: Given
    axes: list[Variable]
    dimensions: list[int]  # of the answer, one for each axis
    orders: list[np.ndarray]

    def arrange(self, values: np.ndarray) -> np.ndarray:
        """An argument or a field of the answer, with one dimension for each axis."""
        count = len(self.axes)
        moved = np.moveaxis(np.broadcast_to(values, self.given.shape), self.dimensions, range(count))
        return moved[(*np.ix_(*self.orders), *[0] * (moved.ndim - count))]

    def transposed(self) -> "Grid":
        return Grid(self.given, self.axes[::-1], self.dimensions[::-1], self.orders[::-1])


def grid_of(given: Given) -> Grid:
    if 0 in given.shape:
        raise SceneError("plot has nothing to draw, because an argument was an empty array. Give it some values.")
    variables = [v for v in given.variables() if changes(v.values)]
    spread = [np.broadcast_to(v.values, given.shape) for v in variables]
    along = [[axis for axis in range(values.ndim) if changes(values, axis)] for values in spread]
    dimensions = sorted({axis for axes in along for axis in axes})
    if not dimensions:
        cure = (
            "angle an array, such as np.linspace(0, 90, 181), or else the wavelength, a thickness or an index"
            if given.depths is None
            else "depths an array, such as np.linspace(-1, 1, 400) * wavelength"
        )
        raise SceneError(f"plot has only one case to draw, and a curve needs many. Make {cure}.")
    if len(dimensions) > 2:
        names = ", ".join(v.name for v in variables[:6])
        raise SceneError(
            f"plot can draw against one or two arrays, and these change along {len(dimensions)} axes: {names}. "
            "Give one number for all but two."
        )
    grid = Grid(given, [], dimensions, [])
    for axis in dimensions:
        if [axis] not in along:
            name = variables[along.index(dimensions)].name
            raise SceneError(
                f"plot cannot make an axis of the {name}, which changes along both dimensions. Give each array its "
                "own, as in angles and wavelengths[:, None]."
            )
        place = along.index([axis])
        values = spread[place][tuple(slice(None) if other == axis else 0 for other in range(len(given.shape)))]
        grid.orders.append(np.argsort(values, kind="stable"))
        grid.axes.append(variables[place]._replace(values=values[grid.orders[-1]]))
    return grid
