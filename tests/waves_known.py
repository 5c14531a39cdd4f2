"""Closed forms for path loss, written without the package. Lengths are in metres, and the time factor is exp(+jωt)."""

import numpy as np
from known import C, R
from scipy import special


def free_space(distance, frequency):
    return 20 * np.log10(4 * np.pi * np.asarray(distance) * frequency / C)


def ground_eps(eps, sigma, frequency):
    return eps - 1j * sigma * 17.9751e9 / frequency


def norton(distance, first, second, frequency, eps, polarization, gain=lambda degrees: 1):
    """Two rays and the surface wave, over a plane (Norton, Proc. IRE 25, 1937). `gain` is of the field."""
    k, (near, far) = 2 * np.pi * frequency / C, (np.hypot(distance, second + side * first) for side in (-1, 1))
    sine = (first + second) / far
    delta = np.sqrt(eps - 1 + sine**2) / (eps if polarization == "V" else 1)
    rho, numerical = (sine - delta) / (sine + delta), np.exp(-0.25j * np.pi) * np.sqrt(k * far / 2) * (sine + delta)
    echo = rho + (1 - rho) * (1 - 1j * np.sqrt(np.pi) * numerical * special.wofz(-numerical))
    up, down = np.degrees(np.arcsin((second - first) / near)), -np.degrees(np.arcsin(sine))
    return -20 * np.log10(abs(gain(up) / near + gain(down) * echo * np.exp(-1j * k * (far - near)) / far) / (2 * k))


def fock(distance, first, second, frequency, polarization, radius=R):
    """The residue series beyond the horizon of a conducting sphere, whose roots are those of Airy's function."""
    k = 2 * np.pi * frequency / C
    m, spin = np.cbrt(k * radius / 2), np.exp(2j * np.pi / 3)
    zeros, peaks, at_peaks, slopes = special.ai_zeros(40)
    roots, norms = (zeros, -((slopes / spin) ** 2)) if polarization == "H" else (peaks, peaks * spin * at_peaks**2)
    gains = np.prod([special.airy(roots - k * height / m / spin)[0] for height in (first, second)], axis=0)
    x = m * distance / radius
    share = 2 * np.sqrt(np.pi * x) * abs(np.sum(np.exp(-1j * x * roots * spin) * gains / norms))
    return free_space(distance, frequency) - 20 * np.log10(share)


def knife_edge(distance, first, second, frequency, edge):
    """Over an edge that stands midway on a conductor, for H: the four paths between the antennas and their images."""
    field, wavelength = 0, C / frequency
    for a, b in ((first, second), (-first, second), (first, -second), (-first, -second)):
        nu = (edge - (a + b) / 2) * np.sqrt(8 / (wavelength * distance))
        passed = special.erfc(np.exp(0.25j * np.pi) * np.sqrt(np.pi / 2) * nu) / 2
        field = field + np.sign(a * b) * passed * np.exp(-2j * np.pi * np.hypot(distance, b - a) / wavelength)
    return free_space(distance, frequency) - 20 * np.log10(abs(field))
