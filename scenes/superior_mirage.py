"""Warm air over a cold sea bends rays down, so a distant object also appears above itself, upside down."""

import numpy as np

import raytrace as rt
from raytrace.units import km

R, EYE = rt.EARTH_RADIUS, 6.0
ranges = {"warming": (2, 14, "K"), "distance": (10 * km, 20 * km)}


def index(z, warming: float, height: float):
    return 1 + 277.45e-6 * 288.15 / (278 + warming / 2 * (1 + np.tanh((z - height) / 4)))


def scene(warming: float = 10.0, height: float = 25.0, distance: float = 14 * km) -> rt.Scene:
    z = np.linspace(0, 70, 141)
    return rt.Scene(
        [
            rt.Region(rt.Slab(top=0), rt.ABSORBER, name="sea"),
            rt.Fan((0, 16), (-0.12, 0.24), 13),
            rt.Eye((distance, EYE)),
        ],
        ambient=rt.Profile(z, index(z, warming, height)),
        earth_radius=R,
        title="A superior mirage",
    )


def checks(result, warming, height, distance):
    landed = result.hits("sea")
    cos = (
        index(16, warming, height)
        * (R + 16)
        * np.cos(np.radians(landed.launch_angle))
        / (index(0, warming, height) * R)
    )
    yield rt.Check("slope of each ray at the sea", -landed.angle, np.degrees(np.arccos(cos)), tolerance=1e-6, unit="°")
    seen = rt.images(result.scene, result.scene.objects[1], (distance, EYE))
    invariant = index(16, warming, height) * (R + 16) * np.cos(np.radians(seen.launch_angle))
    known = np.degrees(np.arccos(invariant / (index(EYE, warming, height) * (R + EYE))))
    yield rt.Check("slope of each ray at the eye, by Bouguer's law", abs(seen.angle), known, tolerance=1e-6, unit="°")
    yield rt.Check("images: upright, inverted and upright again", len(seen), 3)


def picture(result, warming, height, distance):
    def seen(ax):
        rt.plot(rt.view(result.scene, (distance, EYE), (180.1, 179.72), upright=(0, 0, 20), width=0.5, pixels=160), ax)
        ax.set_title("What the eye sees of a tree 20 m tall")

    def temperature(ax):
        z = np.linspace(0, 70, 141)
        ax.plot(277.45e-6 * 288.15 / (index(z, warming, height) - 1) - 273.15, z)
        ax.set(xlabel="°C", ylabel="height (m)", title="The inversion")

    return rt.plot(result, panels=[temperature, seen])
