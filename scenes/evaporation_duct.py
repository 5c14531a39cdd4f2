"""Moist air on the sea holds a radar's wave in a layer too thin for rays, and carries it past the horizon.

Rays say that the duct traps some and lets the rest go. The wave is one smooth mode, which leaks a little.
"""

import numpy as np

import raytrace as rt
from raytrace.units import GHz, km

R, FREQUENCY, REACH = rt.EARTH_RADIUS, 9.4 * GHz, 60 * km
ranges = {"duct": (10, 24, "m"), "antenna": (3, 9, "m")}


def scene(duct: float = 14.0, antenna: float = 6.0) -> rt.Scene:
    return rt.Scene(
        [
            rt.Region(rt.Slab(top=0), rt.PEC, name="sea"),
            rt.Fan((0, antenna), (-0.14, 0.14), 11, frequency=FREQUENCY, polarization="H"),
        ],
        ambient=rt.Atmosphere.evaporation_duct(duct),
        bounds=(-0.6 * km, -4, REACH, 70),
        earth_radius=R,
        title="An evaporation duct: the rays, over the wave",
    )


def modified(z, duct):
    return 330 + 0.125 * (z - duct * np.log1p(z / 1.5e-4))


def by_modes(duct: float, antenna: float, height: float) -> float:
    """The loss as a sum of the duct's modes. Above 40 m the heights turn complex, which absorbs what leaks."""
    k, steps = 2 * np.pi * FREQUENCY / 299_792_458, np.r_[np.full(160, 0.25), np.full(80, 0.5 * np.exp(-1j))]
    z, widths = np.cumsum(steps)[:-1], (steps[1:] + steps[:-1]) / 2
    second = np.diag(-1 / steps[1:] - 1 / steps[:-1]) + np.diag(1 / steps[1:-1], 1) + np.diag(1 / steps[1:-1], -1)
    rates, modes = np.linalg.eig(second / widths[:, None] / (2 * k) + np.diag(1e-6 * k * modified(z, duct)))
    ends = [[np.interp(at, z[:160].real, mode[:160]) for mode in modes.T] for at in (antenna, height)]
    terms = np.prod(ends, axis=0) / (widths @ modes**2) * np.exp(-1j * rates.real * REACH - abs(rates.imag) * REACH)
    terms = terms[rates.real > 280e-6 * k]  # steeper modes leak away at once, but this coarse grid would trap them
    return 10 * np.log10(2 * k**3 * REACH / np.pi / abs(terms.sum()) ** 2)


def checks(result, duct, antenna):
    (layer,) = rt.radio.ducts(result.scene.ambient)
    yield rt.Check("top of the duct", layer.top, duct, tolerance=0.05, unit="m")
    out, edge = result.escaped, np.degrees(np.sqrt(2e-6 * (modified(antenna, duct) - modified(duct, duct))))
    yield rt.Check("rays that are trapped", np.sum(out.z < duct), np.sum(abs(out.launch_angle) < edge))
    loss = rt.radio.path_loss(result.scene, result.scene.objects[1], (REACH, 10), method="wave")
    yield rt.Check("loss at 60 km, beside a sum of modes", loss, by_modes(duct, antenna, 10), tolerance=0.3, unit="dB")


def picture(result, duct):
    def profile(ax):
        z = np.linspace(0.05, 70, 400)
        ax.plot(modified(z, duct), z)
        ax.axhspan(0, duct, color="#f3e3c8")
        ax.set(xlabel="M", ylabel="height (m)", ylim=(0, 70), title="M falls with height in the duct (shaded)")

    x, z = np.linspace(0.6 * km, REACH, 400), np.linspace(0.1, 70, 300)
    loss = rt.radio.coverage(result.scene, result.scene.objects[1], x, z, method="wave")
    return rt.plot(result, coverage=loss, panels=[profile], marks=[])
