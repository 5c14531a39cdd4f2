"""A Luneburg lens, n = √(2 − r²), focuses a parallel beam from any side on its own rim."""

import numpy as np

import raytrace as rt

ranges = {"angle": (-60, 60)}


def scene(angle: float = 0.0, rays: int = 13) -> rt.Scene:
    start = -1.6 * np.exp(1j * np.radians(angle))
    return rt.Scene(
        [
            rt.Region(rt.Disk((0, 0), 1), rt.Graded(n2="2 - x^2 - z^2"), name="lens"),
            rt.Beam((start.real, start.imag), angle, 1.8, rays),
        ],
        title="The Luneburg lens",
    )


def checks(result, angle):
    hits = result.hits("lens")
    leaving = hits[hits.transmissions == 1]
    miss = abs(leaving.x + 1j * leaving.z - np.exp(1j * np.radians(angle)))
    yield rt.Check("miss at the focus, worst ray", miss, 0, tolerance=1e-8, unit="m")
    yield rt.Check("optical path to the focus", leaving.optical_path, 1.6 + np.pi / 2, tolerance=1e-8, unit="m")
    yield rt.Check("power at the focus", leaving.power.sum(), 1, tolerance=1e-9)
