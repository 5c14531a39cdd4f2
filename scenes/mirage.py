"""Over a hot road an object is seen twice: directly, and upside down below the ground.

The second ray dips into the hot, thin air and is bent back up, as if by a pool of water.
"""

import numpy as np
from scipy.integrate import quad

import raytrace as rt

ranges = {"ground": (25, 75, "°C"), "air": (10, 30, "°C")}


def scene(ground: float = 60.0, air: float = 20.0, thickness: float = 0.1, distance: float = 600.0) -> rt.Scene:
    return rt.Scene(
        [
            rt.Region(rt.Slab(top=0), rt.ABSORBER, name="road"),
            rt.Fan((0, 2), (-0.6, 0), 13),
            rt.Eye((distance, 1.5)),
        ],
        ambient=rt.Mirage(ground, air, thickness),
        title="A mirage over a hot road",
    )


def checks(result, ground, air, thickness, distance):
    def n(z):
        return 1 + 277.45e-6 * 288.15 / (273.15 + air + (ground - air) * np.exp(-z / thickness))

    out = result.escaped
    invariant = n(2) * np.cos(np.radians(out.launch_angle))
    yield rt.Check(
        "n cos θ of the rays that turn up again", n(out.z) * np.cos(np.radians(out.angle)), invariant, tolerance=1e-9
    )
    seen = rt.images(result.scene, result.scene.objects[1], (distance, 1.5))
    yield rt.Check("images", len(seen), 2)
    yield rt.Check("height of the direct image", seen.apparent_z.max(), 2, tolerance=0.01, unit="m")
    # Snel's law fixes how low the second ray dips, and a quadrature then gives the range that it covers.
    low = seen[seen.apparent_z.argmin()]
    q = n(2) * np.cos(np.radians(low.launch_angle[0]))
    dip = -thickness * np.log((277.45e-6 * 288.15 / (q - 1) - 273.15 - air) / (ground - air))
    legs = [
        quad(lambda u: 2 * u * q / np.sqrt(n(dip + u * u) ** 2 - q * q), 0, np.sqrt(z - dip), epsrel=1e-6)[0]
        for z in (2, 1.5)
    ]
    yield rt.Check("range of the mirage ray", low.x, sum(legs), tolerance=0.01, unit="m")


def picture(result, ground, air, thickness, distance):
    def temperature(ax):
        z = np.linspace(0, 8 * thickness, 100)
        ax.plot(air + (ground - air) * np.exp(-z / thickness), z)
        ax.set(xlabel="°C", ylabel="height (m)", title="The hot layer")

    def seen(ax):
        rt.plot(rt.view(result.scene, (distance, 1.5), (180.55, 179.8), upright=(0, 0, 2.6), width=1.0, pixels=160), ax)
        ax.set(title="What the eye sees of a tree 2.6 m tall")

    return rt.plot(result, panels=[temperature, seen])
