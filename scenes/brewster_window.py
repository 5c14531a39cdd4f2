"""At Brewster's angle a glass plate passes TM whole, while TE reflects at both faces."""

import numpy as np

import raytrace as rt
from raytrace.units import mm

ranges = {"offset": (-50, 25, "°")}


def window(n: float, incidence, *light: tuple[float, str]) -> rt.Scene:
    back = 10 * mm * np.exp(1j * np.radians(90 + incidence))
    rays = [rt.Ray((x + back.real, back.imag), incidence - 90, polarization=name) for x, name in light]
    return rt.Scene(
        [rt.Region(rt.Slab(-3 * mm, 0), n, name="window"), *rays],
        title="A Brewster window",
    )


def scene(n: float = 1.5, offset: float = 0.0) -> rt.Scene:
    """`offset` is from Brewster's angle, in degrees."""
    return window(n, np.degrees(np.arctan(n)) + offset, (-11 * mm, "TM"), (5 * mm, "TE"))


def checks(result, n, offset):
    incidence = np.arctan(n) + np.radians(offset)
    inside = np.arcsin(np.sin(incidence) / n)
    face, out = (np.tan(incidence - inside) / np.tan(incidence + inside)) ** 2, result.escaped
    yield rt.Check("TM through, as drawn", out[out.z < 0].power_tm.sum(), (1 - face) / (1 + face), tolerance=1e-5)
    out = rt.trace(scene(n)).escaped
    through, face = out[out.z < 0], ((n**2 - 1) / (n**2 + 1)) ** 2
    yield rt.Check("TM through at Brewster's angle", through.power_tm.sum(), 1, tolerance=1e-12)
    yield rt.Check("TE reflected by the first face", out[out.transmissions == 0].power_te.sum(), face)
    yield rt.Check("TE through the window", through.power_te.sum(), (1 - face) / (1 + face), tolerance=1e-4)


def picture(result, n):
    def against_angle(ax):
        angles = np.linspace(0, 89.5, 180)
        plate = rt.Scene([rt.Region(rt.Slab(-1, 0), n), rt.Ray((0, 0.01), angles - 90, power=360)])
        out = rt.trace(plate, min_power=1e-4).escaped
        through = out[out.z < 0]
        for name in ("te", "tm"):
            ax.plot(angles, 100 * np.bincount(through.ray, through[f"power_{name}"]), label=name.upper())
        ax.plot([np.degrees(np.arctan(n))] * 2, [0, 100], linewidth=1, label="Brewster's angle")
        ax.set(xlabel="angle of incidence (°)", ylabel="%", title="Power through the window", xlim=(0, 90))
        ax.legend(loc="lower left")

    return rt.plot(result, panels=[against_angle])
