"""The sun that touches the horizon has already set, and it looks flattened because its lower rim is lifted more."""

import numpy as np
from scipy.integrate import quad

import raytrace as rt

R, SUN = rt.EARTH_RADIUS, 0.533
ranges = {"refractivity": (100, 400, "N units")}


def scene(refractivity: float = 293.0, scale_height: float = 8500.0) -> rt.Scene:
    return rt.Scene(
        [rt.Region(rt.Slab(top=0), rt.ABSORBER, name="ground"), rt.Fan((0, 2), (0, 3), 7)],
        ambient=rt.Atmosphere(1 + 1e-6 * refractivity, scale_height),
        earth_radius=R,
        title="Lines of sight toward the setting sun",
    )


def checks(result, refractivity, scale_height):
    def bending(elevation):
        """By quadrature of Bouguer's law, with z = u²."""

        def rate(u):
            excess = 1e-6 * refractivity * np.exp(-u * u / scale_height)
            sine = (1 + 1e-6 * refractivity) * R * np.cos(np.radians(elevation)) / ((1 + excess) * (R + u * u))
            return 2 * u * excess / (scale_height * (1 + excess)) * sine / np.sqrt(1 - sine**2)

        return np.degrees(quad(rate, 0, 600, epsrel=1e-7)[0])

    out = result.escaped
    n, n_eye = (1 + 1e-6 * refractivity * np.exp(-z / scale_height) for z in (out.z, 2))
    known = np.degrees(np.arccos(n_eye * (R + 2) * np.cos(np.radians(out.launch_angle)) / (n * (R + out.z))))
    yield rt.Check("elevation as each ray leaves, by Bouguer's law", out.angle, known, unit="°")
    for elevation in (0, 0.5, 10):
        traced = rt.radio.refraction(result.scene.ambient, elevation)
        yield rt.Check(f"refraction at {elevation:g}°", traced, bending(elevation), tolerance=1e-6, unit="°")


def picture(result):
    air = result.scene.ambient

    def lift(ax):
        elevations = np.linspace(0, 2.2, 23) ** 2
        ax.plot(elevations, rt.radio.refraction(air, elevations))
        ax.set(xlabel="apparent elevation (°)", ylabel="degrees", title="How far it is lifted", ylim=(0, None))

    def seen(ax):
        disk = np.hypot(*np.mgrid[-1:1:300j, -1:1:300j])[..., None] < 1
        lowest = 0.03 - rt.radio.refraction(air, 0.03)
        rt.plot(
            rt.view(
                result.scene,
                (0, 2),
                (-0.14, 0.6),
                disk * [1, 0.55, 0.1, 1],
                sky=(lowest, lowest + SUN),
                width=1.0,
                pixels=150,
            ),
            ax,
        )
        ax.set_title("A round sun, as the eye sees it")

    return rt.plot(result, panels=[lift, seen])
