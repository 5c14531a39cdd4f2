"""An object under water looks nearer to the surface, and more so from a low angle."""

import numpy as np

import raytrace as rt

ranges = {"view": (20, 80, "°")}


def eye_at(view: float, n: float, depth: float) -> tuple[float, float]:
    """An eye 0.8 m above the water that sees the object at this angle from the vertical."""
    sin = np.sin(np.radians(view))
    return depth * sin / np.sqrt(n**2 - sin**2) + 0.8 * np.tan(np.radians(view)), 0.8


def scene(n: float = 1.333, depth: float = 2.0, view: float = 55.0) -> rt.Scene:
    eyes = [rt.Eye(eye_at(angle, n, depth)) for angle in (15, view, 75)]
    return rt.Scene(
        [rt.Region(rt.Slab(top=0), n, name="water"), rt.Fan((0, -depth), (36, 90), 10), *eyes],
        title="Apparent depth from three angles",
    )


def checks(result, n, depth, view):
    out = result.escaped[result.escaped.transmissions == 1]
    snel = np.degrees(np.arccos(n * np.cos(np.radians(out.launch_angle))))
    yield rt.Check("direction in the air, by Snel's law", out.angle, snel, unit="°")
    fan = result.scene.objects[1]
    for angle in (0, 15, view, 75):
        seen = rt.images(result.scene, fan, eye_at(angle, n, depth))
        known = depth * np.cos(np.radians(angle)) / np.sqrt(n**2 - np.sin(np.radians(angle)) ** 2)
        yield rt.Check(f"apparent depth at {angle:g}° from the vertical", -seen.apparent_z, known, unit="m")
