"""A step-index fibre guides the rays within its acceptance angle, and the steep ones arrive late."""

import numpy as np

import raytrace as rt
from raytrace.units import mm, um

C = 299_792_458.0
ranges = {"core": (1.481, 1.52), "cladding": (1.44, 1.489)}


def fiber(core: float, cladding: float, length: float, light: rt.Source) -> rt.Scene:
    return rt.Scene(
        [
            rt.Region(rt.Box(0, -np.inf, np.inf, np.inf), cladding, name="cladding"),
            rt.Region(rt.Box(0, -25 * um, np.inf, 25 * um), core, name="core"),
            rt.Detector([(length, -25 * um), (length, 25 * um)], name="end"),
            light,
        ],
        title="A step-index fibre",
    )


def scene(core: float = 1.49, cladding: float = 1.48, length: float = 2 * mm) -> rt.Scene:
    return fiber(core, cladding, length, rt.Fan((-30 * um, 0), (0, 14), 8))


def checks(result, core, cladding, length):
    hits = result.hits("end")
    hits = hits[hits.transmissions == 1]
    cos = np.cos(np.radians(hits.launch_angle))
    path = 30 * um / cos + core**2 * length / np.sqrt(core**2 - 1 + cos**2)
    yield rt.Check("delay, worst ray", 1e12 * hits.delay, 1e12 * path / C, unit="ps")
    launch = rt.Fan((-1 * um, 0), (0, 25), 501, power=501)
    hits = rt.trace(fiber(core, cladding, 10 * mm, launch), min_power=0.8).hits("end")
    steepest = hits[hits.launch_angle.argmax()]
    acceptance = np.degrees(np.arcsin(np.sqrt(core**2 - cladding**2)))
    yield rt.Check("acceptance angle", steepest.launch_angle, acceptance, tolerance=0.05, unit="°")
    yield rt.Check(
        "critical angle",
        90 - abs(steepest.angle),
        np.degrees(np.arcsin(cladding / core)),
        tolerance=0.04,
        unit="°",
    )
    spread = core * (core / cladding - 1) / C
    yield rt.Check(
        "spread of delays",
        1e12 * np.ptp(hits.delay) / (10 * mm),
        1e12 * spread,
        tolerance=2e10 * spread,
        unit="ns/km",
    )


def picture(result, length):
    def delays(ax):
        hits = result.hits("end")
        hits = hits[hits.power > 0.01]
        ax.plot(hits.launch_angle, 1e12 * (hits.delay - hits.delay.min()) / length, marker="o")
        ax.set(xlabel="launch angle (°)", ylabel="ns/km", title="Delay behind the axial ray")

    return rt.plot(result, panels=["power", delays])
