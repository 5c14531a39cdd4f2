"""Oxygen and water vapour absorb a wave on its way to space, and a low path has many times the air of a high one."""

import numpy as np

import raytrace as rt
from raytrace.units import GHz, km

R, AIR, ELEVATIONS = rt.EARTH_RADIUS, rt.Atmosphere.standard(), [1, 2, 5, 10, 30, 90]
ranges = {"frequency": (10 * GHz, 50 * GHz)}


def scene(frequency: float = 30 * GHz) -> rt.Scene:
    return rt.Scene(
        [rt.Region(rt.Slab(top=0), rt.ABSORBER, name="ground"), rt.Ray((0, 0), ELEVATIONS, frequency=frequency)],
        ambient=AIR,
        earth_radius=R,
        title="Paths to a satellite, through the standard air",
    )


def by_shells(elevation: float, frequency: float) -> float:
    """In dB, as the sum over thin shells of the air's loss times the ray's slant through each, by Bouguer's law."""
    edges = np.linspace(0, np.sqrt(90 * km), 1501) ** 2
    z = (edges[1:] + edges[:-1]) / 2
    n = AIR.index(z=z, frequency=frequency)
    cosine = AIR.n0 * R * np.cos(np.radians(elevation)) / (n.real * (R + z))
    nepers = -4 * np.pi * frequency / 299_792_458 * n.imag * np.diff(edges) / np.sqrt(1 - cosine**2)
    return 10 * np.log10(np.e) * nepers.sum()


def checks(result, frequency):
    out = result.escaped[np.argsort(result.escaped.launch_angle)]
    traced, known = -10 * np.log10(len(ELEVATIONS) * out.power), [by_shells(at, frequency) for at in ELEVATIONS]
    yield rt.Check("loss of the traced rays, over that by shells", traced / known, 1, tolerance=2e-3)
    zenith, slant = rt.radio.gas_loss(AIR, frequency, [90, 30])
    yield rt.Check("loss at 30° over that straight up: cosec 30°", slant / zenith, 2, tolerance=0.01)
    oxygen = rt.radio.gas_loss(AIR, 60 * GHz, 90)
    yield rt.Check("loss straight up at 60 GHz, by shells", oxygen, by_shells(90, 60 * GHz), tolerance=0.1, unit="dB")


def picture(result, frequency):
    def spectrum(ax):
        sweep = np.linspace(3, 200, 600) * GHz
        ax.semilogy(sweep / GHz, rt.radio.gas_loss(AIR, sweep, 90))
        for at, height, gas in ((22, 0.8, "H₂O"), (60, 260, "O₂"), (119, 160, "O₂"), (183, 120, "H₂O")):
            ax.text(at, height, gas, ha="center")
        ax.set(xlabel="frequency (GHz)", ylabel="dB", ylim=(0.02, 800), title="Loss straight up")

    def slant(ax):
        elevations = np.geomspace(0.5, 90, 60)
        ax.loglog(elevations, rt.radio.gas_loss(AIR, frequency, elevations))
        ax.loglog(ELEVATIONS, rt.radio.gas_loss(AIR, frequency, ELEVATIONS), "o", color="#d46f00")
        ax.set(xlabel="elevation (°)", ylabel="dB", title=f"Loss at {frequency / GHz:g} GHz")
        ax.set_xticks(ELEVATIONS, map(str, ELEVATIONS))

    return rt.plot(result, panels=[spectrum, slant], window=(-6 * km, -1 * km, 300 * km, 20 * km), marks=[])
