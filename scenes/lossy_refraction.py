"""In water at 95 GHz, TE and TM power refract in directions 8° apart (De Roo and Tai).

The phase fronts are the same for both. It is the flow of power that differs.
"""

import numpy as np

import raytrace as rt
from raytrace.units import GHz, mm

C = 299_792_458.0
ranges = {"frequency": (10 * GHz, 400 * GHz), "incidence": (0, 85), "temperature": (0, 30, "°C")}


def scene(frequency: float = 95 * GHz, incidence: float = 60.0, temperature: float = 7.0) -> rt.Scene:
    start = 0.6 * mm * np.exp(1j * np.radians(90 + incidence))
    return rt.Scene(
        [
            rt.Region(rt.Slab(top=0), rt.Water(temperature, model="debye"), name="water"),
            rt.Ray((start.real, start.imag), incidence - 90, frequency=frequency),
        ],
        title="TE and TM part in a lossy medium",
    )


def checks(result, frequency, incidence):
    inside = result.segments[result.segments.region == 1]
    te, tm = (90 + inside[inside[f"power_{name}"] > 0].angle for name in ("te", "tm"))
    eps, q = result.scene.objects[0].medium.index(frequency=frequency) ** 2, np.sin(np.radians(incidence))
    k = np.sqrt(eps - q * q)
    yield rt.Check("direction of TE power", te, np.degrees(np.arctan(q / k.real)), unit="°")
    yield rt.Check("direction of TM power", tm, np.degrees(np.arctan((q / eps).real / (k / eps).real)), unit="°")
    published = rt.trace(scene()).segments
    yield rt.Check(
        "the split at 95 GHz, as published",
        np.ptp(published[published.region == 1].angle),
        8,
        tolerance=0.1,
        unit="°",
    )


def picture(result, incidence):
    def against_frequency(ax):
        frequencies = np.geomspace(1, 1000, 200)
        wave = rt.waves.fresnel(1, result.scene.objects[0].medium, incidence, frequency=frequencies * GHz)
        ax.semilogx(frequencies, wave.flow_angle_te, label="TE power, and both phases")
        ax.semilogx(frequencies, wave.flow_angle_tm, label="TM power")
        ax.set(xlabel="frequency (GHz)", ylabel="degrees from the normal", title="Direction in the water")
        ax.legend()

    return rt.plot(result, panels=[against_frequency])
