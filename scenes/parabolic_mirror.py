"""A parabola sends every ray along its axis through one point, all by the same optical path.

Off the axis it has coma.
"""

import numpy as np

import raytrace as rt

ranges = {"angle": (-10, 10), "conic": (-1.5, 0), "focal_length": (0.6, 1.4)}


def scene(focal_length: float = 1.0, angle: float = 0.0, conic: float = -1.0) -> rt.Scene:
    mirror = rt.Mirror(rt.Conic((0, 0), 2 * focal_length, 2.2, conic, angle=180))
    return rt.Scene([mirror, rt.Beam((-2.6, 0), angle, 1.9, 12)], title="A parabolic mirror")


def checks(result, focal_length, angle, conic):
    first = result.segments[result.segments.parent < 0]
    first, out = first[np.isfinite(first.incidence)], result.escaped[result.escaped.reflections == 1]
    normal = np.degrees(np.arctan(first.z / np.sqrt(4 * focal_length**2 - (1 + conic) * first.z**2)))
    turn = (out.angle - 2 * normal + angle) % 360
    yield rt.Check("direction, by the law of reflection", turn, 180, tolerance=1e-9, unit="°")
    plane = rt.Detector([(-focal_length, -0.05), (-focal_length, 0.05)], name="focus")
    hits = rt.trace(rt.Scene([*scene(focal_length).objects, plane])).hits("focus")
    yield rt.Check("miss at the focus, worst ray", hits.z, 0, tolerance=1e-12, unit="m")
    yield rt.Check("optical path to the focus", hits.optical_path, 2.6 + focal_length, tolerance=1e-12, unit="m")

    # Fermat: of all paths by way of the mirror, the traced one has a stationary length.
    start, end, vertical = -2.5 + 0.9j, -1 - 0.3j, scene(1)
    ray = rt.aim(vertical, rt.Fan((start.real, start.imag), (-40, 5), 30), (end.real, end.imag))
    ray = ray[ray.reflections == 1][:1]
    z = np.linspace(-1.1, 1.1, 220_001)
    on_mirror = -(z**2) / 4 + 1j * z
    length = abs(on_mirror - start) + abs(end - on_mirror)
    stationary = length[1:-1][np.diff(np.diff(length) > 0)]
    yield rt.Check(
        "a traced path is a stationary one (Fermat)",
        ray.optical_path,
        stationary[abs(stationary - ray.optical_path).argmin()],
        tolerance=1e-9,
        unit="m",
    )
