"""One face of glass can image a point perfectly. Its shape is Descartes's oval, on which r + n r′ is constant."""

import numpy as np

import raytrace as rt
from raytrace.units import mm

OBJECT, IMAGE, WIDEST = 40 * mm, 80 * mm, 10.0  # from the vertex; and the steepest ray, in degrees
ranges = {"n": (1.5, 2.4)}


def oval(n: float) -> rt.Curve:
    """About the source, r + n √(r² − 2 r d cos t + d²) = path is a quadratic in r."""
    d, path = OBJECT + IMAGE, OBJECT + n * IMAGE
    half = f"({n * n * d} * cos(t) - {path})"
    r = f"({half} - sqrt({half}^2 - {(n * n - 1) * (n * n * d * d - path * path)})) / {n * n - 1}"
    return rt.Curve(f"{r} * cos(t)", f"{r} * sin(t)", span=np.radians([-1.15 * WIDEST, 1.15 * WIDEST]))


def scene(n: float = 1.6) -> rt.Scene:
    shape = rt.Outline([oval(n), (70 * mm, 13 * mm), (130 * mm, 13 * mm), (130 * mm, -13 * mm), (70 * mm, -13 * mm)])
    screen = rt.Detector([(OBJECT + IMAGE, -5 * mm), (OBJECT + IMAGE, 5 * mm)], name="screen")
    glass = rt.Region(shape, n, partial_reflection=False)
    return rt.Scene([glass, screen, rt.Fan((0, 0), (-WIDEST, WIDEST), 11)], title="A Cartesian oval images a point")


def checks(result, n):
    hits = result.hits("screen")
    yield rt.Check("power at the image", hits.power.sum(), 1)
    yield rt.Check("height at the image", hits.z / mm, 0, tolerance=1e-5, unit="mm")
    yield rt.Check(
        "optical path of each ray", hits.optical_path / mm, (OBJECT + n * IMAGE) / mm, tolerance=1e-6, unit="mm"
    )


def picture(result, n):
    def beside_a_sphere(ax):
        radius = (n - 1) / (1 / OBJECT + n / IMAGE)  # the same paraxial image
        glass, screen, _ = result.scene.objects
        ball = rt.Outline([rt.Conic((OBJECT, 0), radius, 1.9 * radius), (0.2, radius), (0.2, -radius)])
        wide = rt.Detector([(OBJECT + IMAGE, -radius), (OBJECT + IMAGE, radius)], name=screen.name)
        for shape, label in ((glass.shape, "the oval"), (ball, "a sphere of the same curvature")):
            objects = [rt.Region(shape, n, partial_reflection=False), wide, rt.Fan((0, 0), (-8, 8), 81)]
            hits = rt.trace(rt.Scene(objects)).hits("screen").main()
            ax.plot(hits.launch_angle, hits.z / mm, label=label)
        ax.set(xlabel="launch angle (°)", ylabel="mm", title="Where each ray meets the screen")
        ax.legend()

    return rt.plot(result, panels=[beside_a_sphere], marks=[])
