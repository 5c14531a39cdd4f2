"""Light tunnels across a thin gap that would reflect it totally, so two prisms make a beam splitter."""

import numpy as np

import raytrace as rt
from raytrace.units import mm, nm

ranges = {"gap": (0, 1000 * nm), "n": (1.45, 2)}


def scene(gap: float = 200 * nm, n: float = 1.5, wavelength: float = 633 * nm) -> rt.Scene:
    s = 10 * mm
    return rt.Scene(
        [
            rt.Region([(-s, s), (-s, -s), (s, -s)], n, name="prisms"),
            rt.Region([(-s, s), (s, -s), (s, s)], n, coating=[(1, gap)]),
            rt.Beam((-0.95 * s, 0), 0, 0.4 * s, 3, wavelength=wavelength),
            rt.Detector([(0.9 * s, -0.5 * s), (0.9 * s, 0.5 * s)], name="tunnelled"),
            rt.Detector([(-0.5 * s, -0.9 * s), (0.5 * s, -0.9 * s)], name="reflected"),
        ],
        title=f"Frustrated total reflection at an air gap of {gap / nm:.0f} nm",
    )


def checks(result, gap, n, wavelength):
    normal, decay = n / np.sqrt(2), np.sqrt(n**2 / 2 - 1)
    barrier = np.sinh(2 * np.pi * decay * gap / wavelength)
    for name, ratio in (("te", normal / decay), ("tm", normal / decay / n**2)):
        known = 1 / (1 + ((ratio + 1 / ratio) / 2 * barrier) ** 2)
        yield rt.Check(f"{name.upper()} through the gap", 2 * getattr(result.power("tunnelled"), name), known)
    yield rt.Check("tunnelled and reflected together", result.ledger.detected, 1, tolerance=1e-5)


def picture(result, gap, n, wavelength):
    def against_gap(ax):
        gaps = np.linspace(0, 900, 200)
        wave = rt.waves.stack(n, [(1, gaps * nm)], n, 45, wavelength=wavelength)
        ax.plot(gaps, 100 * wave.transmittance_te, label="TE")
        ax.plot(gaps, 100 * wave.transmittance_tm, label="TM")
        ax.set(xlabel="gap (nm)", ylabel="%", title="Power that tunnels")
        ax.legend()

    def field(ax):
        depths = np.linspace(-700, 700, 700)
        for name in ("TE", "TM"):
            e = rt.waves.fields(n, [(1, gap)], n, 45, depths * nm, name, wavelength=wavelength).e
            ax.plot(depths, np.linalg.norm(e, axis=1))
        ax.axvspan(0, gap / nm, color="#f3e3c8")
        ax.set(xlabel="depth (nm); the gap is shaded", ylabel="|E| / incident", title="The field", ylim=(0, None))

    return rt.plot(result, panels=[against_gap, field])
