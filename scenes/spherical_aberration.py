"""A spherical lens focuses its outer rays too soon. With `conic` = −n², a hyperbolic face, all meet in one point."""

import numpy as np

import raytrace as rt
from raytrace.units import mm

RADIUS = 25 * mm
options = {"min_power": 0.1}
ranges = {"conic": (-3, 0), "n": (1.4, 1.7)}


def bench(n: float, conic: float, *things) -> rt.Scene:
    """The curved face has its vertex at the origin."""
    lens = rt.Region(rt.Lens((-4 * mm, 0), (np.inf, -RADIUS), 8 * mm, 30 * mm, (0, conic)), n, name="lens")
    return rt.Scene([lens, *things], title="Spherical aberration")


def scene(conic: float = 0.0, n: float = 1.5) -> rt.Scene:
    return bench(n, conic, rt.Beam((-18 * mm, 0), 0, 26 * mm, 20))


def foci(n: float, conic: float, heights: np.ndarray) -> np.ndarray:
    axis = rt.Detector([(1 * mm, 0), (70 * mm, 0)], name="axis")
    return rt.trace(bench(n, conic, axis, rt.Ray((-18 * mm, heights), 0)), **options).hits("axis").x


def checks(result, n, conic):
    hits = result.hits("lens")
    hits, out = (
        hits[(hits.transmissions == 1) & (hits.reflections == 0)],
        result.escaped[result.escaped.reflections == 0],
    )
    slope = np.arctan(hits.z / np.sqrt(RADIUS**2 - (1 + conic) * hits.z**2))
    yield rt.Check("bending, by Snel's law", out.angle, np.degrees(slope - np.arcsin(n * np.sin(slope))), unit="°")
    inside = np.arcsin(12 * mm / RADIUS)
    edge = 12 * mm / np.tan(np.arcsin(n * np.sin(inside)) - inside) - RADIUS * (1 - np.cos(inside))
    near, far = foci(n, 0, np.array([1e-3, 12]) * mm) / mm
    yield rt.Check("focal length, by the lensmaker's formula", near, RADIUS / (n - 1) / mm, unit="mm")
    yield rt.Check("focus of a ray 12 mm out", far, edge / mm, unit="mm")
    yield rt.Check(
        "focus of a hyperbolic face, worst ray",
        foci(n, -(n**2), np.linspace(1, 14, 14) * mm) / mm,
        RADIUS / (n - 1) / mm,
        unit="mm",
    )


def picture(result, conic, n):
    def focus(ax):
        heights = np.linspace(0.1, 13, 40)
        for constant, label in ((conic, "this lens"), (-(n**2), "a hyperbolic face")):
            ax.plot(foci(n, constant, heights * mm) / mm, heights, label=label)
        ax.set(
            xlabel="where it crosses the axis (mm)",
            ylabel="height of the ray (mm)",
            title="Longitudinal aberration",
        )
        ax.legend(loc="lower left")

    def spot(ax):
        screen = rt.Detector([(42 * mm, -4 * mm), (42 * mm, 4 * mm)], name="screen")
        lit = rt.trace(bench(n, conic, screen, rt.Beam((-18 * mm, 0), 0, 26 * mm, 4000)), **options).irradiance(
            "screen", 64
        )
        ax.plot(lit.position / mm - 4, lit.te * mm, label="TE")
        ax.plot(lit.position / mm - 4, lit.tm * mm, label="TM")
        ax.set(xlabel="z (mm)", ylabel="power in each mm", title="On a screen at x = 42 mm")
        ax.legend()

    return rt.plot(result, panels=[focus, spot])
