"""A Fresnel rhomb turns linear light into circular.

Each of two total reflections shifts TM against TE by 45°, at any wavelength.
"""

import numpy as np

import raytrace as rt
from raytrace.units import mm

ranges = {"n": (1.4, 1.7), "angle": (43, 62), "polarization": (0, 90, "°")}


def scene(n: float = 1.51, angle: float = 54.623, polarization: float = 45.0) -> rt.Scene:
    side, theta = 10 * mm, np.radians(angle)
    length = 2 * side * np.tan(theta) * np.sin(theta) ** 2
    rise = length / np.tan(theta)
    return rt.Scene(
        [
            rt.Region([(0, 0), (length, rise), (length, rise + side), (0, side)], n, name="rhomb"),
            rt.Ray((-12 * mm, side / 2), 0, polarization=polarization),
            rt.Detector([(length + 12 * mm, rise), (length + 12 * mm, rise + side)], name="screen"),
        ],
        title="The Fresnel rhomb: linear light in, circular light out",
    )


def checks(result, n, angle, polarization):
    sin, cos = np.sin(np.radians(angle)), np.cos(np.radians(angle))
    shift = 2 * np.degrees(np.arctan(cos * np.sqrt(max(sin**2 - 1 / n**2, 0)) / sin**2))
    inside = result.hits("rhomb")[:4]  # the brightest branch comes first: in, two reflections, out
    phase = np.angle(inside.jones[:, 1, 1] / inside.jones[:, 0, 0], deg=True)
    yield rt.Check("phase shift at the first reflection", phase[2] - phase[1], shift, unit="°")
    yield rt.Check("phase shift at the second", phase[3] - phase[2], shift, unit="°")
    out = result.hits("screen")[:1]
    circular = np.sin(np.radians(2 * polarization)) * np.sin(np.radians(2 * shift))
    yield rt.Check("circular share coming out, S3/S0", out.stokes[:, 3] / out.power, circular, tolerance=1e-6)
    yield rt.Check("power coming out", out.power, (1 - ((n - 1) / (n + 1)) ** 2) ** 2)
