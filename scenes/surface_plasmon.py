"""At one angle, TM light in a prism drives a plasmon on the far side of a silver film, and is not reflected."""

import numpy as np

import raytrace as rt
from raytrace.units import mm, nm

SILVER, WAVELENGTH = rt.Material(eps=-16 - 0.5j), 632 * nm
ranges = {"thickness": (20 * nm, 90 * nm), "n": (1.45, 1.6)}


def coupler(n: float, thickness: float, incidence: np.ndarray, polarization: str = "TM") -> rt.Scene:
    """A half cylinder, so that rays aimed at its centre enter it square on."""
    start = 9.9 * mm * np.exp(1j * np.radians(90 + incidence))
    rays = rt.Ray(
        (start.real, start.imag),
        incidence - 90,
        wavelength=WAVELENGTH,
        polarization=polarization,
        power=len(incidence),
    )
    return rt.Scene(
        [
            rt.Region(rt.Outline([rt.Arc((-10 * mm, 0), (0, 10 * mm), (10 * mm, 0))]), n, name="prism"),
            rt.Region(rt.Slab(top=0), 1, name="air under the silver", coating=[(SILVER, thickness)]),
            rt.Detector(rt.Arc((2 * mm, 9.5 * mm), (7 * mm, 6.8 * mm), (9.5 * mm, 2 * mm)), name="detector"),
            rays,
        ],
        title="A prism-coupled surface plasmon: one ray goes missing",
    )


def scene(thickness: float = 50 * nm, n: float = 1.5) -> rt.Scene:
    return coupler(n, thickness, 43.58 + 5 * np.arange(4))


def checks(result, thickness, n):
    hits = result.hits("detector")
    eps = np.array([n**2, SILVER.eps, 1])[:, None]
    k = -1j * np.sqrt((n * np.cos(np.radians(hits.launch_angle))) ** 2 - eps + 0j)
    k[0] = abs(k[0])
    top, bottom = np.diff(k / eps, axis=0) / (k[:2] / eps[:2] + k[1:] / eps[1:])
    trip = np.exp(-4j * np.pi * k[1] * thickness / WAVELENGTH)
    airy = abs((top + bottom * trip) / (1 + top * bottom * trip)) ** 2
    yield rt.Check("each ray's reflected share, by Airy's sum", hits.power, airy)
    incidence, eps = np.linspace(39, 47, 401), SILVER.eps
    hits = rt.trace(coupler(n, 50 * nm, incidence)).hits("detector")
    matched = np.degrees(np.arcsin(np.sqrt(eps / (eps + 1)).real / n))
    yield rt.Check(
        "the dip, at the plasmon's own wavenumber",
        incidence[hits.power.argmin()],
        matched,
        tolerance=0.1,
        unit="°",
    )
    yield rt.Check("TM reflected at the dip", hits.power.min(), 0, tolerance=0.1)
    k1, k2 = n * np.cos(np.radians(45)), -1j * np.sqrt(n**2 / 2 - eps)
    thick = rt.trace(coupler(n, 1000 * nm, np.array([45.0]), "TE")).ledger.detected
    yield rt.Check("TE reflected by a thick film", thick, abs((k1 - k2) / (k1 + k2)) ** 2)


def picture(result, thickness, n):
    angles, layers = np.linspace(38, 52, 1401), [(SILVER, thickness)]
    wave = rt.waves.stack(n, layers, 1, angles, wavelength=WAVELENGTH)

    def dip(ax):
        ax.plot(angles, 100 * wave.reflectance_te, label="TE")
        ax.plot(angles, 100 * wave.reflectance_tm, label="TM")
        ax.set(xlabel="angle of incidence (°)", ylabel="%", title="Power reflected", ylim=(0, 103))
        ax.legend(loc="lower right")

    def field(ax):
        depths, best = np.linspace(-400, 900, 1301), angles[wave.reflectance_tm.argmin()]
        for name in ("TE", "TM"):
            ax.plot(
                depths,
                np.linalg.norm(rt.waves.fields(n, layers, 1, best, depths * nm, name, wavelength=WAVELENGTH).e, axis=1),
            )
        ax.axvspan(0, thickness / nm, color="#d5d9dc")
        ax.set(xlabel="depth (nm); the silver is shaded", ylabel="|E| / incident", title="The field at the dip")

    return rt.plot(result, panels=[dip, field])
