"""No ray gets behind a ridge, but the wave bends round it, and the plain's echoes stripe its shadow."""

import numpy as np
from scipy.special import fresnel

import raytrace as rt
from raytrace.units import MHz, km

C, CREST, RECEIVER = 299_792_458.0, 6 * km, (12 * km, 60.0)
ranges = {"ridge": (20, 160, "m"), "mast": (20, 150, "m"), "frequency": (100 * MHz, 600 * MHz)}


def scene(ridge: float = 110.0, mast: float = 50.0, frequency: float = 300 * MHz) -> rt.Scene:
    ground = rt.Terrain([CREST - 180, CREST, CREST + 180], [0, ridge, 0])
    return rt.Scene(
        [
            rt.Region(ground, rt.Material(eps=15, sigma=0.005), name="ground"),
            rt.Fan(
                (0, mast),
                np.degrees((ridge - mast) / CREST) + np.array([0.01, 1.5]),
                7,
                frequency=frequency,
                polarization="H",
            ),
            rt.Label((RECEIVER[0] - 0.7 * km, RECEIVER[1]), "receiver"),
        ],
        title="A link over a ridge",
    )


def knife_edge(ridge: float, mast: float, wavelength: float) -> float:
    """The loss of four paths over an edge: between each antenna or its image in the plain, and the other or its."""
    (length, height), field = RECEIVER, 0j
    for first, second in ((mast, height), (-mast, height), (mast, -height), (-mast, -height)):
        s, c = fresnel((ridge - (first + second) / 2) * np.sqrt(8 / (wavelength * length)))
        delay = np.exp(-2j * np.pi * np.hypot(length, second - first) / wavelength)
        field += np.sign(first * second) * (1 + 1j) / 2 * (0.5 - c - 0.5j + 1j * s) * delay
    return -20 * np.log10(abs(field) * wavelength / (4 * np.pi * length))


def checks(result, ridge, mast, frequency):
    antenna, wavelength = result.scene.objects[1], C / frequency
    radii = ((mast + RECEIVER[1]) / 2 - ridge) / np.sqrt(wavelength * CREST / 2)
    found = rt.radio.clearance(result.scene, antenna, RECEIVER)
    yield rt.Check("clearance, in Fresnel radii", found.radii, radii, tolerance=1e-3)
    loss = rt.radio.path_loss(result.scene, antenna, RECEIVER, method="wave")
    yield rt.Check("loss, beside a knife edge's", loss, knife_edge(ridge, mast, wavelength), tolerance=1, unit="dB")


def picture(result):
    x, z = np.linspace(0.3 * km, 12.5 * km, 500), np.linspace(0, 260, 330)
    loss = rt.radio.coverage(result.scene, result.scene.objects[1], x, z, method="wave")
    figure = rt.plot(result, coverage=loss, panels=[], marks=[])
    figure.axes[0].plot(*RECEIVER, "o", color="#e8391d", transform=rt.scene_transform(figure.axes[0]))
    return figure
