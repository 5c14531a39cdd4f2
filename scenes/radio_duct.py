"""An inversion traps a radar's lowest rays, and carries them far beyond the horizon.

The modified refractivity M includes the Earth's curve. A ray is trapped where M falls with height.
"""

import numpy as np

import raytrace as rt
from raytrace.units import GHz, km

R, HEIGHTS = rt.EARTH_RADIUS, np.array([0, 400, 500, 2000])
ranges = {"strength": (0, 60, "M units"), "antenna": (50, 480, "m")}


def modified(strength: float) -> np.ndarray:
    return np.array([330, 377, 377 - strength, 554 - strength])


def scene(strength: float = 30.0, antenna: float = 380.0) -> rt.Scene:
    air = rt.Profile(HEIGHTS, 1 + 1e-6 * modified(strength) - HEIGHTS / R, interpolation="linear")
    return rt.Scene(
        [
            rt.Region(rt.Slab(top=0), rt.ABSORBER, name="sea"),
            rt.Fan((0, antenna), (-0.7, 0.7), 21, frequency=3 * GHz),
        ],
        ambient=air,
        bounds=(-4 * km, -50, 300 * km, 1100),
        earth_radius=R,
        title="A radar beam in an elevated duct",
    )


def checks(result, strength, antenna):
    air, out = result.scene.ambient, result.escaped
    now, then = (
        air.index(z=z).real * (R + z) * np.cos(np.radians(angle))
        for z, angle in ((out.z, out.angle), (antenna, out.launch_angle))
    )
    yield rt.Check("n r cos(elevation), as at launch (Bouguer)", now / km, then / km, tolerance=1e-6, unit="km")
    fan = rt.Scene([rt.Fan((0, antenna), (0, 0.8), 161)], ambient=air, bounds=(0, -1e3, 300 * km, 1100), earth_radius=R)
    out = rt.trace(fan).escaped
    deficit = 1e-6 * (np.interp(antenna, HEIGHTS, modified(strength)) - modified(strength)[2])
    yield rt.Check(
        "steepest trapped ray",
        out[out.z < 500].launch_angle.max(),
        np.degrees(np.sqrt(2 * deficit)),
        tolerance=0.006,
        unit="°",
    )
    (duct,) = rt.radio.ducts(air)
    yield rt.Check("strength of the duct", duct.strength, strength, unit="M units")


def picture(result, strength):
    def profile(ax):
        ax.plot(modified(strength), HEIGHTS)
        ax.axhspan(400, 500, color="#f3e3c8", label="inversion")
        ax.set(xlabel="M", ylabel="height (m)", title="Modified refractivity", ylim=(0, 1100), xlim=(300, 430))
        ax.legend(loc="upper left")

    return rt.plot(result, panels=[profile])
