"""A flint prism spreads white light into a spectrum. The deviation is least when the path is symmetric."""

import numpy as np

import raytrace as rt
from raytrace.units import mm, nm

FLINT = rt.Sellmeier([1.73759695, 0.313747346, 1.89878101], [0.013188707, 0.0623068142, 155.23629])  # Schott N-SF11
PRISM = rt.Region([(-10 * mm, 0), (10 * mm, 0), (0, 10 * np.sqrt(3) * mm)], FLINT, name="N-SF11")
FACE = complex(-5 * mm, 5 * np.sqrt(3) * mm)
options = {"min_power": 0.2}
ranges = {"incidence": (60, 80)}


def toward_prism(incidence, wavelength) -> rt.Ray:
    start = FACE - 22 * mm * np.exp(1j * np.radians(incidence - 30))
    return rt.Ray((start.real, start.imag), incidence - 30, wavelength=wavelength)


def scene(incidence: float = 65.0) -> rt.Scene:
    light = toward_prism(incidence, np.linspace(410, 690, 15) * nm)
    return rt.Scene([PRISM, light], title="A dispersing prism")


def deviation(incidence: np.ndarray, wavelength: float) -> np.ndarray:
    out = rt.trace(rt.Scene([PRISM, toward_prism(incidence, wavelength)]), min_power=0.1).escaped
    out = out[out.reflections == 0]
    return out.launch_angle - out.angle


def checks(result, incidence):
    out = result.escaped[result.escaped.reflections == 0]
    n = FLINT.index(wavelength=out.wavelength).real
    leaving = np.degrees(np.arcsin(n * np.sin(np.pi / 3 - np.arcsin(np.sin(np.radians(incidence)) / n))))
    yield rt.Check("deviation, worst colour", out.launch_angle - out.angle, incidence + leaving - 60, unit="°")
    for line, wavelength, published in (("F", 486.13, 1.80651), ("d", 587.56, 1.78472), ("C", 656.27, 1.77596)):
        least = deviation(np.linspace(62, 66, 41), wavelength * nm).min()
        yield rt.Check(
            f"index at the {line} line, from the least deviation",
            2 * np.sin(np.radians(least + 60) / 2),
            published,
            tolerance=1e-5,
        )


def picture(result):
    def against_incidence(ax):
        incidence = np.linspace(56, 80, 49)
        for wavelength, paint in ((450, "#2619e6"), (550, "#1b8a4c"), (650, "#d0281c")):
            ax.plot(incidence, deviation(incidence, wavelength * nm), color=paint, label=f"{wavelength} nm")
        ax.set(xlabel="angle of incidence (°)", ylabel="degrees", title="Deviation")
        ax.legend(ncols=3)

    return rt.plot(result, panels=[against_incidence])
