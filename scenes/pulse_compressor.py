"""Between two parallel gratings red goes farther than blue, so a pulse whose red leads is compressed.

The second grating makes the colours parallel again, and a mirror sends them back to rejoin.
"""

import numpy as np

import raytrace as rt
from raytrace.units import mm, nm

C, SPACING, MIDDLE, INCIDENCE = 299_792_458.0, mm / 1200, 800 * nm, 15.0
ranges = {"gap": (30 * mm, 80 * mm)}


def gratings(gap: float) -> list:
    """The beam comes along +x to the first, at the origin. Its first order goes back to the second."""
    normal = -np.exp(1j * np.radians(INCIDENCE))
    along = -1j * normal  # the first order is turned this way
    second = gap * (normal + along * np.tan(diffracted(MIDDLE)))

    def line(middle: complex, half: complex) -> list:
        return [(end.real, end.imag) for end in (middle - half, middle + half)]

    return [
        rt.Grating(line(0j, 10 * mm * along), SPACING, {1: 0.9}, reflecting=True),
        rt.Grating(line(second, -0.25 * gap * along), SPACING, {1: 0.9}, reflecting=True),
        rt.Mirror(line(complex(10 * mm, second.imag), 0.25j * gap), name="mirror"),
    ]


def diffracted(wavelength):
    """In radians from the normal."""
    return np.arcsin(wavelength / SPACING - np.sin(np.radians(INCIDENCE)))


def with_light(gap: float, wavelength) -> rt.Scene:
    out = rt.Detector([(-75 * mm, -5 * mm), (-75 * mm, 5 * mm)], name="out")
    light = rt.Ray((-70 * mm, 0), 0, wavelength=wavelength)
    return rt.Scene([*gratings(gap), out, light], title="Treacy's pulse compressor")


def scene(gap: float = 50 * mm) -> rt.Scene:
    return with_light(gap, np.linspace(760, 840, 5) * nm)


def checks(result, gap):
    hits = result.hits("out")
    yield rt.Check("the colours rejoin", hits.z / mm, 0, tolerance=1e-9, unit="mm")
    yield rt.Check("power after four bounces", hits.power.sum(), 0.9**4)
    omega = 2 * np.pi * C / MIDDLE * np.array([0.9999, 1, 1.0001])
    near, step = rt.trace(with_light(gap, 2 * np.pi * C / omega)).hits("out"), omega[2] - omega[0]
    treacy = -1e24 * gap * MIDDLE**3 / (np.pi * C**2 * SPACING**2 * np.cos(diffracted(MIDDLE)) ** 3)
    traced = 1e24 * (near.delay[2] - near.delay[0]) / step
    yield rt.Check("group delay dispersion", traced, treacy, tolerance=1e-6, unit="ps²")
    phase = omega * near.optical_path / C
    yield rt.Check(
        "delay, as the slope of the phase",
        1e12 * (phase[2] - phase[0]) / step,
        1e12 * near.delay[1],
        tolerance=1e-4,
        unit="ps",
    )


def picture(result, gap):
    def delays(ax):
        hits = rt.trace(with_light(gap, np.linspace(760, 840, 21) * nm)).hits("out")
        ax.plot(hits.wavelength / nm, 1e12 * (hits.delay - hits.delay[10]))
        ax.set(xlabel="wavelength (nm)", ylabel="ps after 800 nm", title="Delay")

    return rt.plot(result, panels=[delays], marks=[])
