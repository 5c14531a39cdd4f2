"""The direct ray and the one off the sea interfere, so the signal rises and falls with range and height."""

import numpy as np

import raytrace as rt
from raytrace.units import GHz, MHz

C, SEA = 299_792_458.0, rt.Material(eps=81, sigma=4)
ranges = {"frequency": (100 * MHz, 1 * GHz), "mast": (5, 40, "m")}


def scene(frequency: float = 300 * MHz, mast: float = 15.0) -> rt.Scene:
    fan = rt.Fan((0, mast), (-8, 4), 17, frequency=frequency, polarization="H")
    return rt.Scene(
        [rt.Region(rt.Slab(top=0), SEA, name="sea"), fan],
        title="Two paths over the sea",
    )


def checks(result, frequency, mast):
    out = result.escaped[result.escaped.reflections == 1]
    yield rt.Check("depth of the mast's image", out.x * np.tan(np.radians(out.angle)) - out.z, mast, unit="m")
    fan = rt.Fan((0, mast), (-30, 10), 40, frequency=frequency, polarization="H")
    for distance in (200, 1400):
        direct, bounced = np.hypot(distance, mast - 10), np.hypot(distance, mast + 10)
        rho = rt.waves.fresnel(1, SEA, np.degrees(np.arcsin(distance / bounced)), frequency=frequency).rho_te
        field = 1 / direct + rho * np.exp(-2j * np.pi * frequency * (bounced - direct) / C) / bounced
        known = -20 * np.log10(C / frequency / (4 * np.pi) * abs(field))
        yield rt.Check(
            f"loss at {distance} m, by the method of images",
            rt.radio.path_loss(result.scene, fan, (distance, 10)),
            known,
            tolerance=1e-3,
            unit="dB",
        )


def picture(result, frequency, mast):
    def lobes(ax):
        fan = rt.Fan((0, mast), (-45, 35), 900, frequency=frequency, polarization="H")
        rt.plot(rt.radio.coverage(result.scene, fan, np.linspace(120, 1500, 220), np.linspace(0.3, 80, 130)), ax)

    return rt.plot(result, panels=[lobes])
