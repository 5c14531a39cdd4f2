"""A hill takes the lower part of a weather radar's beam, so the rain behind it seems lighter than it is."""

import numpy as np
from scipy.special import ndtr

import raytrace as rt
from raytrace.units import GHz, km

R, TOWER, HILL, FAR = rt.EARTH_RADIUS, 60.0, 22 * km, 80 * km
AIR = rt.Atmosphere(heights=[0, 7000], refractivity=[315, 315 - 7e9 / (4 * R)])  # straight rays, on an Earth of 4R/3
ranges = {"elevation": (0.2, 1.5, "°"), "beamwidth": (0.5, 1.5, "°"), "hill": (150, 500, "m")}


def scene(elevation: float = 0.6, beamwidth: float = 1.0, hill: float = 260.0, rays: int = 201) -> rt.Scene:
    x = np.array([0, 8, 13, 17, 22, 26, 31, 38, 50]) * km
    ground = rt.Terrain(x, hill * np.array([0, 0.05, 0.3, 0.25, 1, 0.5, 0.6, 0.15, 0]))
    span = elevation - 1.5 * beamwidth, elevation + 1.5 * beamwidth
    return rt.Scene(
        [
            rt.Region(ground, rt.ABSORBER, name="ground"),
            rt.Fan((0, TOWER), span, rays, frequency=2.8 * GHz, beamwidth=beamwidth),
            rt.Detector([(FAR, 0), (FAR, 6 * km)], name="rain"),
        ],
        ambient=AIR,
        earth_radius=R,
        title="A weather radar's beam, partly blocked",
    )


def checks(result, elevation, beamwidth, hill, rays):
    crest = np.degrees((hill - TOWER) / HILL - HILL / (8 / 3 * R))
    blocked = ndtr((crest - elevation) / (beamwidth / np.sqrt(8 * np.log(2))))
    yield rt.Check("share of the beam that is blocked", result.ledger.absorbed, blocked, tolerance=1.5 / rays + 1e-3)
    hits, radius = result.hits("rain"), 4 / 3 * R
    up = np.radians(hits.launch_angle)
    known = (radius + TOWER) * np.cos(up) / np.cos(up + FAR / radius) - radius
    yield rt.Check("height at 80 km, worst ray", hits.z, known, tolerance=2, unit="m")


def picture(result, elevation, beamwidth):
    def pattern(ax):
        for name, label, colour in (("rain", "reaches the rain", "#d46f00"), ("ground", "blocked", "#8f7b5c")):
            hits = result.hits(name)
            hits = hits[np.argsort(hits.launch_angle)]
            share = f"{label}: {result.power(name).total:.0%}"
            ax.fill_between(hits.launch_angle, 1e3 * hits.power, color=colour, alpha=0.6, linewidth=0, label=share)
        ax.set(xlabel="elevation (°)", ylabel="mW in each ray", title="The beam's pattern", ylim=(0, None))
        ax.legend()

    return rt.plot(result, panels=[pattern], window=(-1 * km, -150, FAR + 1 * km, 3 * km))
