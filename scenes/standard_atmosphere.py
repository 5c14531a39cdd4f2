"""The standard atmosphere bends radio rays down, so that the Earth seems 1.375 times as large."""

import numpy as np

import raytrace as rt
from raytrace.units import GHz, km

R = rt.EARTH_RADIUS
ranges = {"refractivity": (0, 450, "N units")}


def scene(refractivity: float = 315.0, scale_height: float = 7350.0) -> rt.Scene:
    return rt.Scene(
        [
            rt.Region(rt.Slab(top=0), rt.ABSORBER, name="ground"),
            rt.Fan((0, 1 * km), (-1.25, 2), 14, frequency=3 * GHz),
        ],
        ambient=rt.Atmosphere(1 + 1e-6 * refractivity, scale_height),
        earth_radius=R,
        title="Radio rays in the ITU standard atmosphere",
    )


def checks(result, refractivity, scale_height):
    air, n0 = result.scene.ambient, 1 + 1e-6 * refractivity
    k = n0 / (n0 - R * (n0 - 1) / scale_height)
    yield rt.Check(
        "effective radius over the true one, from the horizon",
        rt.radio.horizon(air, 1) ** 2 / (2 * R),
        k,
        tolerance=1e-4,
    )
    x, z, angle = max(result.paths(["x", "z", "angle"]), key=lambda path: path[-1, 0]).T
    invariant = air.index(z=z).real * (R + z) * np.cos(np.radians(angle)) / km
    yield rt.Check("n r cos(elevation) along a ray (Bouguer)", invariant, invariant[0], tolerance=1e-5, unit="km")


def picture(result):
    def horizons(ax):
        heights = np.linspace(0, 1, 13) ** 2 * 1000
        ax.plot(heights, rt.radio.horizon(result.scene.ambient, heights) / km, label="traced")
        ax.plot(heights, R * np.arccos(R / (R + heights)) / km, ":", color="black", label="with no air")
        ax.set(xlabel="height of the antenna (m)", ylabel="km", title="Radio horizon")
        ax.legend()

    return rt.plot(result, panels=[horizons])
