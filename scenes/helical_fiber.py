"""Skew rays in a graded fibre wind round its axis without crossing it, and their polarization turns as they go."""

import numpy as np

import raytrace as rt
from raytrace.units import um

CORE, CLADDING, RADIUS = 1.49, 1.48, 25 * um
RATE = np.sqrt(CORE**2 - CLADDING**2) / RADIUS
ranges = {"orbit": (3 * um, 17 * um), "alpha": (1.5, 4)}


def launch(orbit: float, speed: float = 1.0) -> tuple[rt.Ray, float]:
    """A ray whose orbit is a circle if `speed` is 1, and its pitch."""
    across = speed * RATE * orbit
    along = np.sqrt(CORE**2 - (RATE * orbit) ** 2 - across**2)
    return rt.Ray(
        (orbit, 0), 90, tilt=np.degrees(np.arctan2(along, across)), polarization="TE"
    ), 2 * np.pi * along / RATE


def scene(orbit: float = 16 * um, alpha: float = 2.0) -> rt.Scene:
    (helix, pitch), (oval, _) = launch(orbit), launch(0.7 * orbit, 0.4)
    return rt.Fiber(CORE, CLADDING, RADIUS, alpha).scene(
        [helix, oval], 3 * pitch, "Helical rays in a graded fibre, end-on"
    )


def checks(result, orbit):
    x, z, angle, tilt = result.paths(["x", "z", "angle", "tilt"])[1].T
    n = result.scene.objects[0].medium.index(x=x, z=z).real
    moment = n * np.cos(np.radians(tilt)) * (x * np.sin(np.radians(angle)) - z * np.cos(np.radians(angle))) / um
    yield rt.Check("the oval ray's angular momentum, as at launch", moment, moment[0], unit="µm")
    helix, pitch = launch(orbit)
    traced = rt.trace(rt.Fiber(CORE, CLADDING, RADIUS, 2).scene([helix], pitch))
    out = traced.escaped
    yield rt.Check("radius of the helix, worst point", np.hypot(*traced.paths()[0].T) / um, orbit / um, unit="µm")
    yield rt.Check(
        "angle round the axis after one pitch", np.degrees(np.arctan2(out.z, out.x)), 0, tolerance=1e-6, unit="°"
    )
    turn = np.degrees(np.arctan2(abs(out.jones[:, 1, 0]), abs(out.jones[:, 0, 0])))
    yield rt.Check(
        "turn of the polarization: the solid angle swept",
        turn,
        360 * (1 - np.sin(np.radians(helix.tilt))),
        tolerance=1e-5,
        unit="°",
    )
