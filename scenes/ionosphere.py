"""Sky waves over a round Earth: low rays come back, steep ones escape, and none lands in the skip zone."""

import numpy as np

import raytrace as rt
from raytrace.units import MHz, km

R, PEAK, HALF = rt.EARTH_RADIUS, 300 * km, 100 * km
ranges = {"frequency": (5 * MHz, 26 * MHz), "critical_frequency": (4 * MHz, 12 * MHz)}


def scene(frequency: float = 12 * MHz, critical_frequency: float = 8 * MHz) -> rt.Scene:
    return rt.Scene(
        [rt.Region(rt.Slab(top=0), rt.ABSORBER, name="ground"), rt.Fan((0, 0), (6, 60), 28, frequency=frequency)],
        ambient=rt.Ionosphere([rt.QuasiParabolicLayer(critical_frequency, PEAK, HALF)]),
        earth_radius=R,
        title=f"Sky waves at {frequency / MHz:g} MHz",
    )


def hop(elevation, ratio):
    """The ground range by Croft and Hoogasian's closed form, or NaN for a ray that escapes."""
    beta, peak, base = np.radians(elevation), R + PEAK, R + PEAK - HALF
    q, gamma = (base / (ratio * HALF)) ** 2, np.arccos(R * np.cos(beta) / base)
    a, b, c = 1 - 1 / ratio**2 + q, -2 * peak * q, q * peak**2 - (R * np.cos(beta)) ** 2
    inner = np.where(b * b > 4 * a * c, b * b - 4 * a * c, np.nan) / (
        4 * c * (np.sin(gamma) + c**0.5 / base + b / (2 * c**0.5)) ** 2
    )
    return 2 * R * (gamma - beta - R * np.cos(beta) * np.log(inner) / (2 * c**0.5))


def checks(result, frequency, critical_frequency):
    hits, ratio = result.hits("ground"), frequency / critical_frequency
    yield rt.Check(
        "ground range, worst ray", hits.x / km, hop(hits.launch_angle, ratio) / km, tolerance=1e-5, unit="km"
    )
    out = result.escaped
    escaping = np.count_nonzero(np.isnan(hop(np.linspace(6, 60, 28), ratio)))
    yield rt.Check("rays that escape", np.count_nonzero((out.angle > 0) & (out.z > PEAK)), escaping)
    skip = rt.radio.skip_distance(result.scene.ambient, frequency)
    yield rt.Check(
        "skip distance",
        skip / km,
        np.nanmin(hop(np.linspace(0, 90, 90_001), ratio)) / km,
        tolerance=1e-3,
        unit="km",
    )


def picture(result, frequency):
    def landings(ax):
        hits, skip = result.hits("ground"), rt.radio.skip_distance(result.scene.ambient, frequency) / km
        ax.plot(hits.launch_angle, hits.x / km, marker="o", markersize=3)
        ax.axhspan(0, np.nan_to_num(skip), color="#f3e3c8", label=f"skip zone, {skip:.0f} km")
        ax.set(xlabel="launch angle (°)", ylabel="km", title="Where each ray lands", ylim=(0, None))
        ax.legend(loc="lower left")

    return rt.plot(result, panels=[landings])
