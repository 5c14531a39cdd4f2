"""Between two stations a signal takes several paths: a low and a high ray, in one hop or more."""

import numpy as np
from scipy.integrate import quad
from scipy.optimize import brentq

import raytrace as rt
from raytrace.units import MHz, km

R, SKY = rt.EARTH_RADIUS, rt.Ionosphere([rt.ParabolicLayer(8 * MHz, 300 * km, 100 * km)], collision_frequency=300)
ranges = {"frequency": (8.5 * MHz, 11 * MHz), "distance": (1400 * km, 3000 * km)}


def scene(frequency: float = 10 * MHz, distance: float = 1800 * km) -> rt.Scene:
    elevations = rt.radio.link(SKY, frequency, distance, hops=2).launch_angle
    return rt.Scene(
        [
            rt.Region(rt.Slab(top=0), rt.PEC, name="ground"),
            rt.Ray((0, 0), elevations if len(elevations) else 10, frequency=frequency),
            rt.Detector([(distance - 12 * km, 0), (distance + 12 * km, 0)], name="receiver"),
        ],
        ambient=SKY,
        earth_radius=R,
        title=f"The paths of a {distance / km:.0f} km link at {frequency / MHz:g} MHz",
    )


def hop(elevation: float, frequency: float) -> float:
    """Ground range, by quadrature of Bouguer's law."""
    invariant = R * np.cos(np.radians(elevation))

    def room(z):
        return (1 - (8 * MHz / frequency) ** 2 * max(1 - (z / (100 * km) - 3) ** 2, 0)) * (R + z) ** 2 - invariant**2

    apex = brentq(room, 200 * km, min(np.linspace(200 * km, 300 * km, 2001), key=room))
    layer = quad(
        lambda u: 2 * u * invariant / (R + apex - u * u) / np.sqrt(room(apex - u * u)),
        0,
        np.sqrt(apex - 200 * km),
        epsrel=1e-7,
    )[0]
    return 2 * R * (layer + np.arccos(invariant / (R + 200 * km)) - np.radians(elevation))


def checks(result, frequency, distance):
    landed = result.hits("receiver")
    yield rt.Check("miss at the receiver, worst ray", (landed.x - distance) / km, 0, tolerance=0.01, unit="km")
    rays = rt.radio.link(SKY, frequency, distance, hops=2)
    for ray in rays[~rays.high | (rays.hops > 1)]:
        name = f"range of the {'high' if ray.high[0] else 'low'} ray of {ray.hops[0]} hop(s)"
        yield rt.Check(name, ray.x / km, ray.hops * hop(ray.launch_angle[0], frequency) / km, tolerance=0.01, unit="km")
    lost = 10 * np.log10(np.e) * 300 * (rays.delay - rays.optical_path / 299_792_458)
    yield rt.Check("absorption, from ν × (group − phase delay)", rays.absorption, lost, tolerance=1e-4, unit="dB")


def picture(result, frequency, distance):
    def arrivals(ax):
        rays = rt.radio.link(SKY, frequency, distance, hops=2)
        ax.bar(1e3 * rays.delay, 10 ** (-rays.absorption / 10), 0.02, color="#0a5fb4")
        for ray in rays:
            label = f"{ray.hops[0]} hop{'s' * int(ray.hops[0] > 1)}, {'high' if ray.high[0] else 'low'}"
            ax.text(
                1e3 * ray.delay[0],
                10 ** (-ray.absorption[0] / 10) + 0.03,
                label.replace(", ", ",\n"),
                ha=("center", "right", "left")[ray.high[0] * (3 - ray.hops[0])],
            )
        ax.set(xlabel="delay (ms)", ylabel="share not absorbed", title="What arrives", ylim=(0, 1.3))
        ax.margins(x=0.1)

    return rt.plot(result, panels=[arrivals])
