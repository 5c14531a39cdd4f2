"""A flat slab with ε = μ = −1 refracts the wrong way, and brings a point to a focus twice, with no reflection."""

import numpy as np

import raytrace as rt

ranges = {"n": (-1.5, -0.7), "distance": (0.2, 1.8)}


def scene(n: float = -1.0, distance: float = 1.0) -> rt.Scene:
    return rt.Scene(
        [
            rt.Region(rt.Box(0, -2, 2, 2), rt.Material(eps=n, mu=n), name="slab"),
            rt.Fan((-distance, 0), (-45, 45), 11),
            rt.Detector([(4 - distance, -0.5), (4 - distance, 0.5)], name="image", transparent=True),
        ],
        title="A negative-index slab is a lens",
    )


def checks(result, n, distance):
    hits = result.hits("slab")
    inside = hits[(hits.transmissions == 1) & (hits.reflections == 0)]
    refracted = np.degrees(np.arcsin(np.sin(np.radians(inside.launch_angle)) / n))
    yield rt.Check("angle inside, by Snel's law", inside.angle, refracted, tolerance=1e-9, unit="°")
    image = rt.trace(scene(-1, distance)).hits("image")
    yield rt.Check("miss at the image, for n = −1", image.z, 0, tolerance=1e-9, unit="m")
    yield rt.Check("optical path to the image", image.optical_path, 0, tolerance=1e-9, unit="m")
    yield rt.Check("power at the image", image.power.sum(), 1)
