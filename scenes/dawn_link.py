"""Across the dawn the ionosphere is a tilted mirror: a wave leaves low from the night, and comes down steeply."""

import numpy as np
from scipy.integrate import solve_ivp

import raytrace as rt
from raytrace.units import MHz, km

R, C, DISTANCE = rt.EARTH_RADIUS, 299_792_458.0, 2200 * km
NIGHT, DAY = (4 * MHz, 330 * km, 50 * km), (8 * MHz, 260 * km, 45 * km)
SKY = rt.Ionosphere.along([0, DISTANCE], [rt.Ionosphere([rt.ChapmanLayer(*layer)]) for layer in (NIGHT, DAY)])
ranges = {"frequency": (8 * MHz, 14 * MHz)}


def scene(frequency: float = 11 * MHz) -> rt.Scene:
    return rt.Scene(
        [
            rt.Region(rt.Slab(top=0), rt.ABSORBER, name="ground"),
            rt.Fan((0, 0), (2, 26), 9, frequency=frequency),
            rt.Label((60 * km, 470 * km), "night"),
            rt.Label((DISTANCE + 400 * km, 470 * km), "day"),
        ],
        ambient=SKY,
        bounds=(-50 * km, -30 * km, 3000 * km, 520 * km),
        earth_radius=R,
        title="Sky waves across the dawn",
    )


def hop(elevation: float, frequency: float) -> tuple[float, float]:
    """Its range and its group path, by the ray equation in the plane of the Earth's centre."""

    def square(place):
        z, share = abs(place) - R, np.clip(R * (np.pi / 2 - np.angle(place)) / DISTANCE, 0, 1)
        night, day = (f**2 * np.exp((1 - (s := (z - h) / scale) - np.exp(-s)) / 2) for f, h, scale in (NIGHT, DAY))
        return 1 - (night + share * (day - night)) / frequency**2

    def rates(_, y):
        return y[1], (square(y[0] + 1) - square(y[0] - 1) + 1j * (square(y[0] + 1j) - square(y[0] - 1j))) / 4

    def lands(path, y):
        return abs(y[0]) - R + (path < 1)

    lands.terminal = True
    start = [1j * R, np.exp(1j * np.radians(elevation))]
    out = solve_ivp(rates, (0, 1e7), start, "DOP853", events=lands, rtol=1e-10, atol=1e-10, max_step=30 * km)
    return R * (np.pi / 2 - np.angle(out.y[0, -1])), out.t[-1]


def checks(result, frequency):
    low = rt.radio.link(SKY, frequency, DISTANCE, hops=1)[0]
    landing, path = hop(low.launch_angle[0], frequency)
    yield rt.Check("range of the low ray, by another integrator", low.x / km, landing / km, tolerance=0.01, unit="km")
    yield rt.Check("its delay", 1e3 * low.delay, 1e3 * path / C, tolerance=1e-4, unit="ms")
    back = rt.radio.link(rt.Ionosphere.along(SKY.ranges, SKY.profiles[::-1]), frequency, DISTANCE, hops=1)[0]
    yield rt.Check("its arrival, beside the way back's launch", -low.angle, back.launch_angle, tolerance=1e-4, unit="°")


def picture(result, frequency):
    def angles(ax):
        fan = rt.Fan((0, 0), (0.5, 30), 120, frequency=frequency)
        hits = rt.trace(rt.Scene([result.scene.objects[0], fan], ambient=SKY, earth_radius=R)).hits("ground")
        ax.plot(hits.launch_angle, -hits.angle, label="across the dawn")
        ax.plot([0, 25], [0, 25], ":", color="0.4", label="under a level layer")
        ax.set(xlabel="leaves at (°)", ylabel="arrives at (°)", title="The tilt steepens every ray")
        ax.legend()

    return rt.plot(result, panels=[angles])
