"""A ray that enters glass bends toward the normal, by Snel's law, and a little of it is reflected."""

import numpy as np

import raytrace as rt

ranges = {"incidence": (0, 89), "n1": (1, 2.4), "n2": (1, 2.4)}


def scene(incidence: float = 50.0, n1: float = 1.0, n2: float = 1.5) -> rt.Scene:
    start = np.exp(1j * np.radians(90 + incidence))
    ray = rt.Ray((start.real, start.imag), incidence - 90)
    return rt.Scene([rt.Region(rt.Slab(top=0), n2, name="glass"), ray], ambient=n1, title="Snel's law")


def checks(result, incidence, n1, n2):
    back, through = (result.escaped[result.escaped.reflections == count] for count in (1, 0))
    sin = n1 * np.sin(np.radians(incidence)) / n2
    yield rt.Check("angle of reflection", 90 - back.angle, incidence, tolerance=1e-9, unit="°")
    if sin < 1:
        yield rt.Check("angle of refraction", 90 + through.angle, np.degrees(np.arcsin(sin)), tolerance=1e-9, unit="°")
    above, below = np.cos(np.radians(incidence)), np.sqrt(1 - sin**2 + 0j)
    for name, a, b in (("te", n1 * above, n2 * below), ("tm", n2 * above, n1 * below)):
        known = abs((a - b) / (a + b)) ** 2
        yield rt.Check(f"share of {name.upper()} reflected", 2 * back[f"power_{name}"], known, tolerance=1e-9)
