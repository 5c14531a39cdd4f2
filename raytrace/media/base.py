"""What every medium is, and what a graded one hands to the engines."""

from __future__ import annotations

import dataclasses
import math
import os
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._inputs import Bounds, Value, broadcast_shape, numbers, shown, spellchecked
from .._kernel import Numbers, Table, inline_kernel
from ..errors import SceneError, warn
from ..waves.formulas import normal_wavenumber
from ..waves.substance import constants, frequency_or_default


class Medium(Value):
    """Anything that fills space."""

    @property
    def _dispersive(self) -> bool:
        """Whether the index depends on frequency, so that a source must state one."""
        return False

    def _constants(self, frequency: np.ndarray) -> tuple[Any, Any]:
        """Relative ε and μ."""
        raise NotImplementedError

    def _index(self, x: np.ndarray, z: np.ndarray, frequency: np.ndarray, curvature: float = 0.0) -> np.ndarray:
        return constants(self, frequency).index

    def _check_frequency(self, frequency: np.ndarray) -> None:
        """Warn or refuse if a frequency that the user gave is outside the model's range."""

    @spellchecked
    def index(
        self,
        *,
        x: ArrayLike = 0,
        z: ArrayLike = 0,
        wavelength: ArrayLike | None = None,
        frequency: ArrayLike | None = None,
    ) -> Numbers:
        """The refractive index n − jk. All arguments broadcast.

        Parameters
        ----------
        x, z
            The place, in metres. It matters only in a graded medium.
        wavelength, frequency
            In vacuum, in metres; or in hertz. One is needed if the medium is dispersive.

        Returns
        -------
        A complex number, or an array of them. Loss is a negative imaginary part.

        Examples
        --------
        >>> print(rt.Cauchy(1.5, 0.01).index(wavelength=[0.5 * um, 1 * um]).real)
        [1.54 1.51]
        """
        hertz = frequency_or_default(wavelength, frequency, "index()", self)
        across, up = numbers(x, "index(): x"), numbers(z, "index(): z")
        shape = broadcast_shape("index()", across, up, hertz)
        return np.broadcast_to(self._index(across, up, hertz), shape).copy()[()]


MediumLike = Medium | complex | str | os.PathLike[str]  # or a refractive index, a name, or a file


def question_hertz(frequency: np.ndarray, lowest: float, medium: Medium) -> None:
    """Warn if even the highest of the frequencies is so low that it must have lost its unit."""
    if frequency.size and (highest := frequency.max()) < lowest:
        warn(
            f"The frequency is {highest:g} Hz in {shown.repr(medium)}, so it may have lost its unit. Frequencies are "
            f"in hertz: write {highest:g} * MHz, or the like. Or was a frequency given as wavelength=?"
        )


class Sample(NamedTuple):
    """A graded medium at one point."""

    n2: float  # Re n²
    dn2_dx: float  # its derivatives
    dn2_dz: float
    n2_imag: float  # negative for loss, and never positive
    group: float  # n times the group index: Re(n² + (f/2) ∂n²/∂f)


NO_SAMPLE = Sample(math.nan, math.nan, math.nan, math.nan, math.nan)

# (parameters, cell, x, z, frequency). Layer i lies between breaks i − 1 and i, and column j between range breaks j − 1
# and j. The cell is j × layers + i, and so just the layer if there is one column. A cell's formula must stay smooth a
# little beyond its walls.
IndexFunction = Callable[[Table[float], int, float, float, float], Sample]


LOSS_AT, MOST_LOSSES = 0, 1e7


@inline_kernel
def loss_row(p: Table[float], frequency: float, length: int) -> int:
    """Where a tuned model's row for a frequency starts, if rows are so long; 0 if it has none."""
    first, count = int(p[LOSS_AT]) + 1, int(p[int(p[LOSS_AT])])
    low, high = 0, count - 1
    while low < high:
        middle = (low + high) >> 1
        if p[first + middle] < frequency:
            low = middle + 1
        else:
            high = middle
    return first + count + low * length if p[first + low] == frequency else 0


@dataclasses.dataclass(frozen=True)
class IndexModel:
    """A graded medium in the form that the engines take."""

    function: IndexFunction
    parameters: np.ndarray
    breaks: np.ndarray = dataclasses.field(default_factory=lambda: np.zeros(0))  # heights that no step straddles
    uniform: ArrayLike = False  # for each cell, whether rays go straight through it
    longest_step: tuple[float, float] = (math.inf, math.inf)  # along x and z; a finer feature may be missed
    range_breaks: np.ndarray = dataclasses.field(default_factory=lambda: np.zeros(0))  # the same as `breaks`, in x
    # For each cell, whether it is a row of a table: n or n² is a cubic in height alone, with no jump at its ends.
    tabulated: ArrayLike = False
    # For a loss that is too slow to work out in the kernel: a row of numbers for each of some frequencies. The kernel
    # finds its row by `loss_row`, and its parameter LOSS_AT is 0 until the model has been tuned.
    loss: Callable[[np.ndarray], np.ndarray] | None = None

    def tuned(self, frequencies: np.ndarray) -> IndexModel:
        """The model with its loss at these rising frequencies."""
        if not self.loss:
            return self
        if len(frequencies) * self.cells > MOST_LOSSES:
            raise SceneError(
                f"The air's loss at {len(frequencies):,} frequencies in {self.cells:,} layers would not fit in memory. "
                "Take fewer frequencies at a time."
            )
        own = self.parameters[: int(self.parameters[LOSS_AT]) or None]
        parameters = np.r_[own, len(frequencies), frequencies, self.loss(frequencies).ravel()]
        parameters[LOSS_AT] = len(own)
        return dataclasses.replace(self, parameters=parameters)

    @property
    def cells(self) -> int:
        return (len(self.breaks) + 1) * (len(self.range_breaks) + 1)

    def cell_at(self, x: ArrayLike, z: ArrayLike) -> np.ndarray:
        column, layer = np.searchsorted(self.range_breaks, x, "right"), np.searchsorted(self.breaks, z, "right")
        return column * (len(self.breaks) + 1) + layer


def evaluate(
    function: IndexFunction, parameters: Table[float], cell: int, x: float, z: float, frequency: float
) -> Sample:
    """Call an index function in Python, which raises where compiled code gives NaN."""
    try:
        return function(parameters, cell, x, z, frequency)
    except SceneError:
        raise
    except (ValueError, ArithmeticError):
        return NO_SAMPLE


class GradedMedium(Medium):
    """A medium whose index changes from place to place."""

    def _index_model(self, extent: Bounds, curvature: float) -> IndexModel:
        """The medium over this extent, on an Earth of this curvature (1/R, or 0 if flat)."""
        raise NotImplementedError

    def _surveyed(self, extent: Bounds) -> GradedMedium:
        """The same medium, knowing how short a step must be to miss nothing in this extent."""
        return self

    def _heights(self) -> tuple[float, float] | None:
        """The span of heights that default bounds should hold, if the medium has one."""
        return None

    def _ranges(self) -> tuple[float, float] | None:
        """The span of x over which it changes along the path, if it has profiles at several ranges."""
        return None

    def _constants(self, frequency: np.ndarray) -> tuple[Any, Any]:
        raise SceneError(
            f"{shown.repr(self)} is graded, and a uniform medium is needed here. "
            "Use its index at one place: medium.index(z=…)."
        )

    def _index(self, x: np.ndarray, z: np.ndarray, frequency: np.ndarray, curvature: float = 0.0) -> np.ndarray:
        if not (x.size and z.size and frequency.size):
            return np.zeros(np.broadcast_shapes(x.shape, z.shape, frequency.shape), complex)
        model = self._index_model((x.min() - 1, z.min() - 1, x.max() + 1, z.max() + 1), curvature)
        parameters: Any = model.tuned(np.unique(frequency)).parameters
        if len(parameters) < 200 * np.broadcast(x, z, frequency).size:  # a list is quicker to read, but slow to make
            parameters = parameters.tolist()

        def square(cell: int, x: float, z: float, frequency: float) -> complex:
            sample = evaluate(model.function, parameters, cell, x, z, frequency)
            return complex(sample.n2, sample.n2_imag)

        with np.errstate(all="ignore"):
            squares = np.asarray(np.frompyfunc(square, 4, 1)(model.cell_at(x, z), x, z, frequency), complex)
            return normal_wavenumber(squares, 1.0)


def index_at(medium: Medium, x: np.ndarray, z: np.ndarray, frequency: np.ndarray, curvature: float = 0.0) -> np.ndarray:
    """`Medium.index` with no checks, on an Earth of this curvature."""
    return medium._index(x, z, frequency, curvature)


def is_dispersive(medium: Medium) -> bool:
    return medium._dispersive


def index_model(medium: GradedMedium, extent: Bounds, curvature: float) -> IndexModel:
    return medium._index_model(extent, curvature)


def surveyed(medium: GradedMedium, extent: Bounds) -> GradedMedium:
    return medium._surveyed(extent)


def heights_of(medium: GradedMedium) -> tuple[float, float] | None:
    return medium._heights()


def ranges_of(medium: Medium) -> tuple[float, float] | None:
    return medium._ranges() if isinstance(medium, GradedMedium) else None
