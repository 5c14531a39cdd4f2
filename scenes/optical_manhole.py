"""From under water, the whole sky is seen through a cone of 48.6°.

Rays are drawn outward from the diver's eye. Outside the cone the surface is a perfect mirror.
"""

import numpy as np

import raytrace as rt

RAYS = 31
ranges = {"n": (1.05, 2.4)}


def scene(n: float = 1.333, depth: float = 1.0) -> rt.Scene:
    return rt.Scene(
        [rt.Region(rt.Slab(top=0), n, name="water"), rt.Fan((0, -depth), (21, 159), RAYS)],
        title="The optical manhole",
    )


def checks(result, n, depth):
    out, critical = result.escaped, np.degrees(np.arcsin(1 / n))
    outside = out[abs(90 - out.launch_angle) > critical]
    yield rt.Check("share reflected outside the cone", outside.power * RAYS, 1, tolerance=1e-9)
    upward = out[(abs(out.launch_angle - 90) < 1e-9) & (out.z > 0)]
    yield rt.Check("share that leaves straight up", upward.power * RAYS, 4 * n / (n + 1) ** 2)
    out = rt.trace(rt.Scene([result.scene.objects[0], rt.Fan((0, -depth), (21, 90), 1381)])).escaped
    yield rt.Check("half-angle of the cone", 90 - out[out.z > 0].launch_angle.min(), critical, tolerance=0.05, unit="°")


def picture(result, depth):
    def seen(ax):
        stripes = np.hypot(*np.mgrid[-1:1:400j, -1:1:400j])[..., None] * 9 // 1 % 2  # every 10° from the zenith
        sky = np.where(stripes, (0.62, 0.8, 1.0), (0.95, 0.97, 1.0))
        rt.plot(rt.view(result.scene, (0, -depth), (25, 155), sky, sky=(0, 180), pixels=200), ax)
        ax.set_title("The sky, in rings of 10°, from below")

    return rt.plot(result, panels=["power", seen], marks=["critical"])
