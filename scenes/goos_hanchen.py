"""A totally reflected beam leaves the face a little farther on than it arrived, and TM farther than TE."""

import numpy as np

import raytrace as rt
from raytrace.units import nm, um

options = {"beam_shift": True}
ranges = {"incidence": (42.5, 75), "n": (1.45, 2)}


def scene(incidence: float = 45.0, n: float = 1.5, wavelength: float = 633 * nm) -> rt.Scene:
    start = 2.4 * um * np.exp(1j * np.radians(90 + incidence))
    return rt.Scene(
        [
            rt.Region(rt.Slab(bottom=0), n, name="glass"),
            rt.Ray((start.real, start.imag), incidence - 90, wavelength=wavelength),
        ],
        title="The Goos-Hänchen shift",
    )


def checks(result, incidence, n, wavelength):
    sin, cos = np.sin(np.radians(incidence)), np.cos(np.radians(incidence))
    te = wavelength / np.pi * sin / np.sqrt(n**2 * sin**2 - 1)
    out = result.escaped
    for name, known in (("te", te), ("tm", te / ((n**2 + 1) * sin**2 - 1))):
        ray = out[out[f"power_{name}"] > 0]
        yield rt.Check(f"{name.upper()} shift across the beam", (ray.x * cos - ray.z * sin) / nm, known / nm, unit="nm")


def picture(result, n, wavelength):
    def against_angle(ax):
        angles = np.linspace(rt.waves.critical_angle(n, 1) + 0.15, 90, 300)
        wave = rt.waves.fresnel(n, 1, angles, wavelength=wavelength)
        ax.plot(angles, wave.shift_te / nm, label="TE")
        ax.plot(angles, wave.shift_tm / nm, label="TM")
        ax.set(xlabel="angle of incidence (°)", ylabel="nm", title="Shift across the beam", ylim=(0, 2000))
        ax.legend()

    return rt.plot(result, panels=[against_angle])
