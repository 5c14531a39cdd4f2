"""In Maxwell's fish-eye, n = 2/(1 + r²), every ray is a circle, and all from one point meet again in another."""

import numpy as np

import raytrace as rt

ranges = {"offset": (0.75, 1.3)}


def scene(offset: float = 1.0, rays: int = 14) -> rt.Scene:
    image = (1 / offset, 0)
    return rt.Scene(
        [
            rt.Fan((-offset, 0), (-110, 110), rays),
            rt.Detector([(image[0] - 0.001, -0.04), (image[0] + 0.001, 0.04)], name="image"),
        ],
        ambient=rt.Graded(n="2 / (1 + x^2 + z^2)"),
        title="Maxwell's fish-eye",
    )


def checks(result, offset):
    hits = result.hits("image")
    yield rt.Check("miss at the image, worst ray", np.hypot(hits.x - 1 / offset, hits.z), 0, tolerance=1e-7, unit="m")
    yield rt.Check("optical path to the image", hits.optical_path, np.pi, tolerance=1e-7, unit="m")
    x, z = result.paths()[len(result.segments) // 3].T
    fit, *_ = np.linalg.lstsq(np.c_[x, z, np.ones_like(x)], x**2 + z**2)
    radius = np.hypot(x - fit[0] / 2, z - fit[1] / 2)
    yield rt.Check("a ray's departure from a circle", np.ptp(radius), 0, tolerance=1e-7, unit="m")
