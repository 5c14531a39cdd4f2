"""A film of oil on the sea changes its echo at 20 GHz, so that a radar can gauge the film's thickness."""

import numpy as np

import raytrace as rt
from raytrace.units import GHz, mm

C, OIL, SEA = 299_792_458.0, 2.1 - 0.1j, 36 - 30j
ranges = {"thickness": (0, 12 * mm), "incidence": (0, 75)}


def scene(thickness: float = 3 * mm, incidence: float = 50.0, frequency: float = 20 * GHz) -> rt.Scene:
    sea, start = rt.Material(eps=SEA), 0.9 * np.exp(1j * np.radians(90 + incidence))
    return rt.Scene(
        [
            rt.Region(rt.Slab(top=0), sea, name="clean sea"),
            rt.Region(rt.Box(0, -np.inf, np.inf, 0), sea, name="oily sea", coating=[(rt.Material(eps=OIL), thickness)]),
            *(
                rt.Beam((x + start.real, start.imag), incidence - 90, 0.2, 3, frequency=frequency, polarization="H")
                for x in (-1.1, 1.1)
            ),
        ],
        title="An oil slick dims the sea's echo",
    )


def checks(result, thickness, incidence, frequency):
    air, oil, sea = np.sqrt(np.array([1, OIL, SEA]) - np.sin(np.radians(incidence)) ** 2)
    top, bottom, trip = (
        (air - oil) / (air + oil),
        (oil - sea) / (oil + sea),
        np.exp(-4j * np.pi * frequency * oil * thickness / C),
    )
    echoes = top + (1 - top**2) * bottom * trip * ((-top * bottom * trip) ** np.arange(200)).sum()
    out = result.escaped[result.escaped.z > 0]
    yield rt.Check("reflected by the clean sea", out[out.ray < 3].power.sum(), abs((air - sea) / (air + sea)) ** 2)
    yield rt.Check("reflected by the slick, as a sum of echoes", out[out.ray >= 3].power.sum(), abs(echoes) ** 2)


def picture(result, incidence, frequency):
    def against_thickness(ax):
        depths = np.linspace(0, 30, 601)
        wave = rt.waves.stack(
            1, [(rt.Material(eps=OIL), depths * mm)], rt.Material(eps=SEA), incidence, frequency=frequency
        )
        ax.plot(depths, 100 * wave.reflectance_te, label="TE")
        ax.plot(depths, 100 * wave.reflectance_tm, label="TM")
        ax.set(xlabel="thickness of the oil (mm)", ylabel="%", title="Power reflected", xlim=(0, 30))
        ax.legend(ncols=2)

    return rt.plot(result, panels=[against_thickness])
