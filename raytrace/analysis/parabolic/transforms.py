"""The field's spectrum over a ground, whose condition ∂u/∂z + αu = 0 each of its modes meets.

The grid is mirrored in the ground, so one FFT serves all. Over a conductor the image is odd for H and even for V. Over
any other ground ∂u/∂z + αu is odd, which is the discrete mixed Fourier transform (Dockery and Kuttler, IEEE Trans.
Antennas Propag. 44, 1996). That leaves out one more mode, the surface wave rᵐ, which is carried apart.
"""

import cmath
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy

from .grid import POLE_CLEAR, Grid

REFINED, STENCIL = 2, np.arange(-3, 5)  # the field is read from a finer grid, by a polynomial through these points
_LAGRANGE = np.linalg.inv(np.vander(STENCIL, increasing=True)).T


class Spectrum(NamedTuple):
    """The amplitude of exp(jqz) for each q, and that of the surface wave."""

    waves: np.ndarray
    surface: complex = 0


class Mirrored:
    """Over a conductor. `sign` is that of the image."""

    surface_square: complex = 0  # the surface wave's q²

    def __init__(self, grid: Grid, sign: int) -> None:
        self.grid, self.sign = grid, sign
        self.q = 2 * np.pi * scipy.fft.fftfreq(2 * grid.cells, grid.spacing)

    def _mirrored(self, values: np.ndarray) -> np.ndarray:
        whole = np.concatenate([values, self.sign * values[-2:0:-1]])
        if self.sign < 0:
            whole[0] = whole[self.grid.cells] = 0
        return scipy.fft.fft(whole, norm="forward", overwrite_x=True)

    def forward(self, u: np.ndarray) -> Spectrum:
        return Spectrum(self._mirrored(u))

    def backward(self, spectrum: Spectrum) -> np.ndarray:
        return scipy.fft.ifft(spectrum.waves, norm="forward")[: self.grid.cells + 1]

    def _alone(self, height: float, weight: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
        """An antenna with no ground. The wave that goes up has q below 0."""
        return weight(-self.q) * np.exp(-1j * self.q * height) / (2 * self.grid.top)

    def launched(self, height: float, weight: Callable[[np.ndarray], np.ndarray]) -> Spectrum:
        """Of an antenna that gives this weight to each vertical wavenumber."""
        own = self._alone(height, weight)
        return Spectrum(own + self.sign * np.roll(own[::-1], 1))

    def field(self, spectrum: Spectrum, heights: np.ndarray) -> np.ndarray:
        """At any heights over the ground."""
        cells, waves = self.grid.cells, spectrum.waves
        fine = scipy.fft.ifft(np.r_[waves[:cells], np.zeros(2 * cells * (REFINED - 1)), waves[cells:]], norm="forward")
        row, share = np.divmod(heights * REFINED / self.grid.spacing, 1)
        weights = _LAGRANGE @ share ** np.arange(len(STENCIL))[:, None]
        return (fine.take(row.astype(int) + STENCIL[:, None], mode="wrap") * weights).sum(axis=0)


class Mixed(Mirrored):
    """Over a ground with an impedance."""

    def __init__(self, grid: Grid, alpha: complex) -> None:
        super().__init__(grid, -1)
        self.alpha, dz = alpha, grid.spacing
        self.symbol = alpha + 1j * np.sin(self.q * dz) / dz  # what ∂/∂z + α does to each wave, as a difference
        self.inverse = 1 / self.symbol
        # r is the smaller root of r² + 2α dz r = 1, and the product of the two is −1.
        root = cmath.sqrt(1 + (alpha * dz) ** 2)
        self.decay = -cmath.log(max(alpha * dz + root, alpha * dz - root, key=abs))  # ln r
        self.surface_square = -((self.decay / dz) ** 2)
        rows = np.arange(min(grid.cells, int(40 / max(-self.decay.real, 1e-12)) + 1) + 1)  # it is nothing beyond
        self.surface = np.exp(self.decay * rows)
        weighted = self.surface * np.where((rows == 0) | (rows == grid.cells), 0.5, 1)
        self.projector = weighted / (weighted * self.surface).sum()
        self.is_bound = alpha.real > 0  # otherwise it is only the grid's, and no wave of the true ground

    def forward(self, u: np.ndarray) -> Spectrum:
        condition = self.alpha * u
        condition[1:-1] += (u[2:] - u[:-2]) * (0.5 / self.grid.spacing)
        return Spectrum(self._mirrored(condition) * self.inverse, (self.projector * u[: len(self.surface)]).sum())

    def backward(self, spectrum: Spectrum) -> np.ndarray:
        u = super().backward(spectrum)
        u[: len(self.surface)] += spectrum.surface * self.surface
        return u

    def launched(self, height: float, weight: Callable[[np.ndarray], np.ndarray]) -> Spectrum:
        """An image that were simply odd would be tens of dB wrong for a low antenna."""
        own, dz = self._alone(height, weight) * self.symbol, self.grid.spacing
        # The surface wave must cancel the reflection's pole at Brewster's angle, to a part in a thousand if the ground
        # has little loss. So it takes the antenna's weight at that complex wavenumber, by a parabola through three.
        pole = -1j * self.decay / dz
        below, at, above = weight(abs(pole.real) + pole.imag * np.array([-1, 0, 1]))
        there = at + 0.5j * (above - below) - 0.5 * (above - 2 * at + below)
        surface = there * 2 * self.projector[0] / dz * cmath.exp(self.decay * height / dz)
        return Spectrum((own - np.roll(own[::-1], 1)) * self.inverse, surface * self.is_bound)

    def field(self, spectrum: Spectrum, heights: np.ndarray) -> np.ndarray:
        surface = self.is_bound * spectrum.surface * np.exp(self.decay * heights / self.grid.spacing)
        return super().field(spectrum, heights) + surface


def transform_for(grid: Grid, alpha: complex | None) -> Mirrored:
    if not alpha:
        return Mirrored(grid, -1 if alpha is None else 1)
    if 0 <= alpha.real < min(POLE_CLEAR / grid.top, abs(alpha) / 2):
        # With no loss, Brewster's pole would lie among the grid's own waves.
        alpha = complex(POLE_CLEAR / grid.top, alpha.imag)
    return Mixed(grid, alpha)
