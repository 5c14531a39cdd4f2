"""In a lossy medium the planes of constant phase are slanted, but those of constant amplitude lie along the face.

The wave is not uniform: along each front, it is weaker where it is deeper.
"""

import numpy as np

import raytrace as rt
from raytrace.units import GHz, mm

C = 299_792_458.0
ranges = {"incidence": (0, 75), "permittivity": (2, 9), "loss": (0.15, 1)}


def scene(
    incidence: float = 50.0, permittivity: float = 4.0, loss: float = 0.25, frequency: float = 10 * GHz
) -> rt.Scene:
    start = 150 * mm * np.exp(1j * np.radians(90 + incidence))
    return rt.Scene(
        [
            rt.Region(rt.Slab(top=0), rt.Material(eps=permittivity - 1j * loss), name="soil"),
            rt.Beam((start.real, start.imag), incidence - 90, 90 * mm, 3, frequency=frequency, polarization="TE"),
        ],
        title="Wavefronts entering a lossy medium",
    )


def inside(result):
    """Points along the refracted rays: x, z, optical path and power."""
    paths = result.paths(["x", "z", "optical_path", "power"])
    return np.concatenate([path for path, region in zip(paths, result.segments.region) if region == 1]).T


def checks(result, incidence, permittivity, loss, frequency):
    q, k0 = np.sin(np.radians(incidence)), 2 * np.pi * frequency / C
    k, (x, z, phase, power) = np.sqrt(permittivity - 1j * loss - q * q), inside(result)
    planes = np.linalg.lstsq(np.c_[x, -z, np.ones_like(x)], np.c_[phase, np.log(power)])[0]
    slant, tilt = np.degrees(np.arctan(planes[0] / planes[1]))
    yield rt.Check(
        "slant of the planes of constant phase", slant, np.degrees(np.arctan(q / k.real)), tolerance=1e-6, unit="°"
    )
    yield rt.Check("slant of the planes of constant amplitude", tilt, 0, tolerance=1e-6, unit="°")
    yield rt.Check("depth at which the field falls by e", -2 / planes[1, 1] / mm, -1 / (k0 * k.imag) / mm, unit="mm")


def picture(result):
    figure = rt.plot(result, marks=["wavefronts"], panels=[])
    ax, (_, z, _, power) = figure.axes[0], inside(result)
    decay = np.polyfit(z, np.log(power) / 2, 1)[0]
    for share in (1 / 2, 1 / 4):
        depth, place = np.log(share) / decay, rt.scene_transform(ax)
        ax.plot([-1, 1], [depth, depth], ":", color="0.25", linewidth=1.2, transform=place, scalex=False, scaley=False)
        ax.annotate(f"amplitude {share:.0%}", (0.02, depth), (0, 3), ("axes fraction", place), "offset points")
    return figure
