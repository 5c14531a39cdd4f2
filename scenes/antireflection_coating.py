"""A quarter wave of magnesium fluoride cuts the reflection of glass from 4.3% to 1.3%."""

import numpy as np

import raytrace as rt
from raytrace.units import mm, nm

GLASS, DESIGN = 1.52, 550 * nm
ranges = {"film": (1.1, 1.6), "incidence": (0, 70), "wavelength": (400 * nm, 750 * nm)}


def scene(film: float = 1.38, incidence: float = 25.0, wavelength: float = 550 * nm) -> rt.Scene:
    start = 7.5 * mm * np.exp(1j * np.radians(90 + incidence))
    return rt.Scene(
        [
            rt.Region(rt.Slab(top=0), GLASS, name="bare"),
            rt.Region(
                rt.Box(0, -np.inf, np.inf, 0), GLASS, name="with the film", coating=[(film, DESIGN / (4 * film))]
            ),
            rt.Ray((-8 * mm - start.real, start.imag), -90 - incidence, wavelength=wavelength),
            rt.Ray((8 * mm + start.real, start.imag), incidence - 90, wavelength=wavelength),
        ],
        title="An antireflection coating",
    )


def checks(result, film, incidence, wavelength):
    air, layer, glass = np.sqrt(np.array([1, film, GLASS]) ** 2 - np.sin(np.radians(incidence)) ** 2)
    top, bottom = (air - layer) / (air + layer), (layer - glass) / (layer + glass)
    trip = np.exp(-1j * np.pi * layer * DESIGN / (film * wavelength))
    back = result.escaped[(result.escaped.ray == 1) & (result.escaped.z > 0)]
    airy = abs((top + bottom * trip) / (1 + top * bottom * trip)) ** 2
    yield rt.Check("TE reflected by the film, by Airy's sum", 2 * back.power_te, airy)
    out = rt.trace(scene(film, 0, DESIGN), min_power=1e-12).escaped
    bare, coated = (out[(out.ray == ray) & (out.z > 0)].power.sum() for ray in (0, 1))
    yield rt.Check("reflected by bare glass", bare, ((GLASS - 1) / (GLASS + 1)) ** 2)
    yield rt.Check("reflected by a quarter wave", coated, ((GLASS - film**2) / (GLASS + film**2)) ** 2, tolerance=1e-9)
    out = rt.trace(scene(film, 0, DESIGN / 2)).escaped
    yield rt.Check(
        "reflected where the film is a half wave",
        out[(out.ray == 1) & (out.z > 0)].power,
        ((GLASS - 1) / (GLASS + 1)) ** 2,
    )


def picture(result, film, incidence):
    def against_wavelength(ax):
        colours = np.linspace(350, 850, 251)
        wave, bare = (
            rt.waves.stack(1, layers, GLASS, incidence, wavelength=colours * nm)
            for layers in ([(film, DESIGN / (4 * film))], [])
        )
        ax.plot(colours, 100 * wave.reflectance_te, label="TE")
        ax.plot(colours, 100 * wave.reflectance_tm, label="TM")
        ax.plot(colours, 50 * (bare.reflectance_te + bare.reflectance_tm), label="bare glass, unpolarized")
        ax.set(xlabel="wavelength (nm)", ylabel="%", title=f"Power reflected at {incidence:g}°", ylim=(0, None))
        ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0.92))

    return rt.plot(result, panels=[against_wavelength])
