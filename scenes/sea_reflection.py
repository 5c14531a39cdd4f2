"""The sea reflects horizontal polarization well at any angle, but vertical dips at the pseudo-Brewster angle."""

import numpy as np

import raytrace as rt
from raytrace.units import GHz, MHz

ranges = {"frequency": (100 * MHz, 10 * GHz), "conductivity": (2, 6, "S/m")}


def over_sea(light: rt.Source, permittivity: float, conductivity: float) -> rt.Scene:
    sea = rt.Region(rt.Slab(top=0), rt.Material(eps=permittivity, sigma=conductivity), name="sea")
    return rt.Scene([sea, light], title="Vertically polarized rays reflected by the sea")


def scene(frequency: float = 1 * GHz, permittivity: float = 81.0, conductivity: float = 4.0) -> rt.Scene:
    rays = rt.Ray((0, 5), [-60, -40, -25, -15, -9, -5.5, -3.5], frequency=frequency, polarization="V")
    return over_sea(rays, permittivity, conductivity)


def reflected(frequency: float, permittivity: float, conductivity: float, incidence: np.ndarray):
    rays = rt.Ray((0, 0.01), incidence - 90, frequency=frequency, power=2 * len(incidence))
    out = rt.trace(over_sea(rays, permittivity, conductivity)).escaped
    return out[out.reflections == 1]


def checks(result, frequency, permittivity, conductivity):
    out = result.escaped[result.escaped.reflections == 1]
    eps, grazing = permittivity - 1j * conductivity / (2 * np.pi * frequency * 8.8541878188e-12), np.radians(out.angle)
    air, sea = eps * np.sin(grazing), np.sqrt(eps - np.cos(grazing) ** 2)
    yield rt.Check("share of each ray that is reflected", 7 * out.power, abs((air - sea) / (air + sea)) ** 2)
    incidence = np.linspace(83, 89, 301)
    for frequency, name, published in ((1 * GHz, "1 GHz", 84.5), (100 * MHz, "100 MHz", 87.9)):
        dip = incidence[reflected(frequency, 81, 4, incidence).power_tm.argmin()]
        yield rt.Check(f"pseudo-Brewster angle at {name}", dip, published, tolerance=0.05, unit="°")
    n = 9.73 - 3.69j  # as published for 1 GHz
    yield rt.Check(
        "share reflected straight up",
        reflected(1 * GHz, 81, 4, np.zeros(1)).power_te,
        abs((1 - n) / (1 + n)) ** 2,
        tolerance=5e-4,
    )
