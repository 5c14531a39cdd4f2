"""A convex lens brings a parallel beam to a focus, where the lensmaker's formula says."""

import numpy as np

import raytrace as rt
from raytrace.units import mm

THICKNESS = 4 * mm
ranges = {"n": (1.3, 1.9), "radius": (35 * mm, 100 * mm), "width": (1 * mm, 18 * mm)}


def scene(n: float = 1.5, radius: float = 50 * mm, width: float = 10 * mm) -> rt.Scene:
    lens = rt.Region(rt.Lens((0, 0), (radius, -radius), THICKNESS, 20 * mm), n, name="lens")
    return rt.Scene([lens, rt.Beam((-20 * mm, 0), 0, width, 8)], title="A converging lens")


def checks(result, n, radius, width):
    out = result.escaped[result.escaped.reflections == 0]
    heights, slopes = np.linspace(-width / 2, width / 2, 8), np.tan(np.radians(out.angle))
    # Spherical aberration is even in the height, so a fit in its square gives the paraxial limit.
    focal, crossing = (np.polyfit(heights[4:] ** 2, x[4:], 3)[-1] for x in (-heights / slopes, out.x - out.z / slopes))
    known = 1 / ((n - 1) * (2 / radius - (n - 1) * THICKNESS / (n * radius**2)))
    behind = known * (1 - (n - 1) * THICKNESS / (n * radius))
    yield rt.Check("focal length, by the lensmaker's formula", focal / mm, known / mm, tolerance=1e-3, unit="mm")
    yield rt.Check("focus behind the lens", (crossing - THICKNESS / 2) / mm, behind / mm, tolerance=1e-3, unit="mm")
