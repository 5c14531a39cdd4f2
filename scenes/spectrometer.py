"""A concave grating spreads light and focuses it at once. The slit and the spectrum lie on Rowland's circle.

That circle touches the grating, and its diameter is the grating's radius.
"""

import numpy as np

import raytrace as rt
from raytrace.units import mm, nm

RADIUS, SLIT = 200 * mm, -10.0  # the slit's degrees from the grating's normal
ranges = {"lines": (300, 900)}


def on_circle(degrees) -> np.ndarray:
    """As seen from the grating, which is at the origin and faces +x."""
    angle = np.radians(degrees)
    return RADIUS * np.cos(angle) * np.array([np.cos(angle), np.sin(angle)])


def scene(lines: float = 800.0) -> rt.Scene:
    """`lines` are those in a millimetre."""
    grating = rt.Grating(rt.Conic((0, 0), RADIUS, 24 * mm), mm / lines, {1: 0.7}, reflecting=True)
    film = rt.Detector(rt.Arc(*(on_circle(angle) for angle in (14, 35, 56))), name="film")
    slit = rt.Fan(on_circle(SLIT), (177.5 + SLIT, 182.5 + SLIT), 5, wavelength=np.array([420, 490, 540, 590, 660]) * nm)
    return rt.Scene(
        [grating, film, slit, rt.Label(on_circle(SLIT) + (9 * mm, -3 * mm), "slit")], title="A Rowland spectrometer"
    )


def checks(result, lines):
    hits = result.hits("film")
    seen = np.degrees(np.arctan2(hits.z, hits.x))
    known = np.degrees(np.arcsin(hits.wavelength * lines / mm - np.sin(np.radians(SLIT))))
    chief = abs(hits.launch_angle - 180 - SLIT) < 1e-9
    yield rt.Check("each colour's direction, by the grating equation", seen[chief], known[chief], unit="°")
    yield rt.Check("the other rays focus there too, but for coma", seen, known, tolerance=0.03, unit="°")
    yield rt.Check("power in the first order", hits.power.sum(), 0.7)


def picture(result):
    figure = rt.plot(result, panels=[], marks=[], window=(-15 * mm, -60 * mm, 220 * mm, 110 * mm))
    ax = figure.axes[0]
    circle = on_circle(np.linspace(-90, 90, 181))
    ax.plot(*circle, color="0.6", linewidth=0.8, linestyle="--", transform=rt.scene_transform(ax), zorder=1)
    return figure
