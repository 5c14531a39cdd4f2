"""What every medium is, and what a graded one hands to the engines."""

import dataclasses
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._inputs import Bounds, Value, broadcast_shape, numbers, shown
from .._kernel import Table
from ..errors import SceneError
from ..waves._media import colour, constants
from ..waves._physics import normal_wavenumber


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

    def index(
        self,
        *,
        x: ArrayLike = 0,
        z: ArrayLike = 0,
        wavelength: ArrayLike | None = None,
        frequency: ArrayLike | None = None,
    ) -> Any:
        """The refractive index n − jk. All arguments broadcast."""
        hertz = colour(wavelength, frequency, "index()", self)
        across, up = numbers(x, "index(): x"), numbers(z, "index(): z")
        shape = broadcast_shape("index()", across, up, hertz)
        return np.broadcast_to(self._index(across, up, hertz), shape).copy()[()]


class Sample(NamedTuple):
    """A graded medium at one point."""

    n2: float  # Re n²
    slope_x: float  # its derivatives
    slope_z: float
    loss: float  # Im n², which is never positive
    group: float  # Re(n² + (f/2) ∂n²/∂f)


NO_SAMPLE = Sample(math.nan, math.nan, math.nan, math.nan, math.nan)

# (parameters, layer, x, z, frequency). Layer i lies between breaks i − 1 and i, and its formula
# must stay smooth a little beyond them.
FieldFunction = Callable[[Table[float], int, float, float, float], Sample]


@dataclasses.dataclass(frozen=True)
class Field:
    """A graded medium in the form that the engines take."""

    function: FieldFunction
    parameters: np.ndarray
    breaks: np.ndarray = dataclasses.field(default_factory=lambda: np.zeros(0))  # heights that no step straddles
    uniform: ArrayLike = False  # for each layer, whether rays go straight through it
    longest_step: tuple[float, float] = (math.inf, math.inf)  # along x and along z


def evaluate(
    function: FieldFunction, parameters: Table[float], layer: int, x: float, z: float, frequency: float
) -> Sample:
    """Call a field in Python, which raises where compiled code gives NaN."""
    try:
        return function(parameters, layer, x, z, frequency)
    except SceneError:
        raise
    except (ValueError, ArithmeticError):
        return NO_SAMPLE


class GradedMedium(Medium):
    """A medium whose index changes from place to place."""

    def _field(self, extent: Bounds, curvature: float) -> Field:
        """The medium over this extent, on an Earth of this curvature (1/R, or 0 if flat)."""
        raise NotImplementedError

    def _heights(self) -> tuple[float, float] | None:
        """The span of heights that default bounds should hold, if the medium has one."""
        return None

    def _constants(self, frequency: np.ndarray) -> tuple[Any, Any]:
        raise SceneError(
            f"{shown.repr(self)} is graded, and a uniform medium is needed here. "
            "Use its index at one place: medium.index(z=…)."
        )

    def _index(self, x: np.ndarray, z: np.ndarray, frequency: np.ndarray, curvature: float = 0.0) -> np.ndarray:
        if not (x.size and z.size and frequency.size):
            return np.zeros(np.broadcast_shapes(x.shape, z.shape, frequency.shape), complex)
        field = self._field((x.min() - 1, z.min() - 1, x.max() + 1, z.max() + 1), curvature)
        parameters = field.parameters.tolist()

        def square(layer: int, x: float, z: float, frequency: float) -> complex:
            sample = evaluate(field.function, parameters, layer, x, z, frequency)
            return complex(sample.n2, sample.loss)

        with np.errstate(all="ignore"):
            layers = np.searchsorted(field.breaks, z, side="right")
            squares = np.asarray(np.frompyfunc(square, 4, 1)(layers, x, z, frequency), complex)
            return normal_wavenumber(squares, 1.0)
