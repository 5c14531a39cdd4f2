"""In a parabolic fibre every ray is a sinusoid, and all have nearly the same pitch."""

import numpy as np

import raytrace as rt
from raytrace.units import mm, um

ranges = {"alpha": (1, 6), "core": (1.485, 1.52), "cladding": (1.45, 1.485)}


def scene(core: float = 1.49, cladding: float = 1.48, radius: float = 25 * um, alpha: float = 2.0) -> rt.Scene:
    return rt.Scene(
        [rt.Fan((0, 0), (-7.5, 7.5), 11), rt.Detector([(3 * mm, -radius), (3 * mm, radius)], name="end")],
        ambient=rt.GradedFiber(core, cladding, radius, alpha),
        title="A graded-index fibre",
    )


def checks(result, core, cladding, radius):
    guided = np.cos(np.radians(np.linspace(-7.5, 7.5, 11))) > cladding / core
    yield rt.Check("power guided to the end", result.power("end").total, guided.mean())
    axis = rt.Detector([(0, 0), (10 * mm, 0)], name="axis", transparent=True)
    rate = np.sqrt(core**2 - cladding**2) / radius
    for angle in (1.0, 3.0):
        traced = rt.trace(rt.Scene([axis, rt.Ray((0, 0), angle)], ambient=rt.GradedFiber(core, cladding, radius)))
        wavenumber = rate / (core * np.cos(np.radians(angle)))
        yield rt.Check(f"pitch at {angle:g}°", traced.hits("axis").x[1] / mm, 2 * np.pi / wavenumber / mm, unit="mm")
        x, z = np.concatenate(traced.paths()).T
        sine = core * np.sin(np.radians(angle)) / rate * np.sin(wavenumber * x)
        yield rt.Check(
            f"departure from a sinusoid at {angle:g}°", abs(z - sine).max() / um, 0, tolerance=1e-5, unit="µm"
        )
