"""Rays through an ionosphere that changes along the path, and the wave's map of a duct, each beside a tuned script."""

import math
import warnings

import numpy as np
from scipy.integrate import solve_ivp
from scipy.interpolate import RectBivariateSpline
from workloads import R, Side, Workload

import raytrace as rt
from raytrace.units import GHz, MHz, km


def along() -> Workload:
    """One hop across the dawn, from Fort Collins toward Washington and on. Errors are against each side's own best."""
    import PyIRI  # noqa: F401

    frequency, floor = 10 * MHz, 55 * km
    sky = rt.Ionosphere.between((40.68, -105.04), (35.0, -61.0), "2024-01-15 13:00", f107=150)
    heights = sky.profiles[0].layers[0].heights
    heights = heights[heights <= 600 * km]
    ratio = [[0, *(one.layers[0].density[: len(heights)] * 80.616386 / frequency**2)] for one in sky.profiles]
    spline = RectBivariateSpline(sky.ranges, np.r_[floor, heights], ratio)
    by_x, by_z = spline.partial_derivative(1, 0), spline.partial_derivative(0, 1)

    def ours(count, **options):
        ground = rt.Region(rt.Slab(top=0), rt.ABSORBER, name="ground")
        objects, bounds = [ground, rt.Fan((0, 0), (3, 15), count, frequency=frequency)], (-km, -km, 3800 * km, 600 * km)
        scene = rt.Scene(objects, ambient=sky, bounds=bounds, earth_radius=R)
        return rt.trace(scene, workers=1, engine="compiled", **options).hits("ground").x

    def rates(_, y):
        x, z, forward, up = y
        r = 1 + z / R
        return forward / r**2, up, -0.5 * by_x(x, z)[0, 0], forward**2 / (r**3 * R) - 0.5 * by_z(x, z)[0, 0]

    def leaves(_, y):
        return y[1] - floor + 1e-6

    leaves.terminal, leaves.direction = True, -1

    def by_hand(elevation, rtol):
        """Straight to the ionosphere and back from it."""
        inside = math.acos(R * math.cos(elevation) / (R + floor))
        start = R * (inside - elevation), floor, math.cos(elevation), math.sin(inside)
        x, _, forward, up = solve_ivp(rates, (0, 5e6), start, events=leaves, rtol=rtol, atol=rtol / 100).y[:, -1]
        down = math.atan2(-up, forward / (1 + floor / R))
        return x + R * (down - math.acos(math.cos(down) * (1 + floor / R)))

    def peer(rtol=1e-7):
        return np.array([by_hand(elevation, rtol) for elevation in np.radians(np.linspace(3, 15, 25))])

    best, peers_best = ours(2000, rtol=1e-12), peer(1e-11)
    return Workload(
        Side("raytrace", 2000, lambda: ours(2000), lambda x: abs(x - best).max()),
        Side("solve_ivp, a bicubic spline", 25, peer, lambda x: abs(x - peers_best).max()),
        "m",
        40,
        lambda own, theirs: own <= theirs,
    )


def wave() -> Workload:
    """A 14 m evaporation duct at 10 GHz. The error is the 99th centile, in cells within 20 dB of free space."""
    ranges, heights, k = np.arange(5, 101) * km, np.arange(1.0, 101), 2 * np.pi * 10 * GHz / 299_792_458
    free = 20 * np.log10(2 * k * ranges)

    def by_hand(top=256, count=1024, step=250, widest=2.0):
        """The FFT of the odd field, with its factors made once."""
        z, p = abs(np.fft.fftfreq(2 * count, 0.5 / top)), 2 * np.pi * np.fft.fftfreq(2 * count, top / count)
        sponge = 60 * np.radians(widest) / top * np.clip(2 * z / top - 1, 0, 1) ** 4
        screen = np.exp(step / 2 * (-1e-6j * k * 0.125 * (z - 14 * np.log1p(z / 1.5e-4)) - sponge))
        spread = np.exp(-1j * step * (np.sqrt(k * k - p * p) - k))
        taper = np.cos(np.pi / 2 * np.clip(2 * abs(p) / (k * np.radians(widest)) - 2, 0, 1)) ** 2
        u, columns = np.fft.ifft(taper * -2j * np.sin(10 * p)) * count / top, []
        for done in range(1, round(100 * km / step) + 1):
            u = screen * np.fft.ifft(spread * np.fft.fft(screen * u))
            if done * step % km == 0 and done * step >= 5 * km:
                columns.append(u[(heights * count / top).astype(int)])
        return free - 20 * np.log10(abs(np.transpose(columns)) / np.sqrt(k / (2 * np.pi * ranges)))

    def ours():
        scene = rt.Scene(
            [rt.Region(rt.Slab(top=0), rt.PEC)], ambient=rt.Atmosphere.evaporation_duct(14), earth_radius=R
        )
        fan = rt.Fan((0, 10), (-2, 2), 200, frequency=10 * GHz, polarization="H")
        with warnings.catch_warnings(action="ignore", category=rt.TraceWarning):  # of gases, which neither side has
            return rt.radio.coverage(scene, fan, ranges, heights, method="wave").loss

    best = by_hand(1024, 32768, 20, 4.0)

    def error(loss):
        return np.quantile(abs(loss - best)[best < free + 20], 0.99)

    sides = Side("raytrace", best.size, ours, error), Side("NumPy, tuned for this map", best.size, by_hand, error)
    return Workload(*sides, "dB", 0.1, lambda own, _: own <= 0.5)
