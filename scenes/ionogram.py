"""A sounder times vertical echoes. The virtual height soars near each layer's critical frequency."""

import numpy as np

import raytrace as rt
from raytrace.units import MHz, km

ranges = {"e_layer": (1 * MHz, 4 * MHz), "f_layer": (5 * MHz, 12 * MHz)}


def scene(e_layer: float = 3 * MHz, f_layer: float = 8 * MHz) -> rt.Scene:
    sky = rt.Ionosphere([rt.ParabolicLayer(e_layer, 110 * km, 20 * km), rt.ParabolicLayer(f_layer, 300 * km, 100 * km)])
    rays = [rt.Ray((x * km, 0), 87, frequency=f * MHz) for x, f in ((0, 2), (60, 4), (140, 6), (230, 7.7), (340, 9))]
    return rt.Scene(
        [rt.Region(rt.Slab(top=0), rt.ABSORBER, name="ground"), *rays],
        ambient=sky,
        title="Sounding an E and an F layer",
    )


def checks(result, e_layer, f_layer):
    def retarded(frequency, critical, half):
        """The group path to the turning point in a parabolic layer, or to its middle."""
        return half * frequency / (2 * critical) * np.log(abs((critical + frequency) / (critical - frequency)))

    echo = result.hits("ground")[:1]  # Breit and Tuve: the delay is that of a straight path to the virtual mirror
    yield rt.Check("group path at 2 MHz", echo.delay * 299_792.458, echo.x / km / np.cos(np.radians(87)), unit="km")
    low, high = 0.7 * e_layer, 0.9 * f_layer
    known = [90 + retarded(low, e_layer, 20), 160 + 2 * retarded(high, e_layer, 20) + retarded(high, f_layer, 100)]
    traced = rt.radio.ionogram(result.scene.ambient, [low, high, 1.01 * f_layer]) / km
    yield rt.Check("virtual height of the E layer", traced[0], known[0], unit="km")
    yield rt.Check("virtual height of the F layer, through the E", traced[1], known[1], unit="km")
    yield rt.Check("echoes above the critical frequency", np.isfinite(traced[2:]).sum(), 0)


def picture(result, e_layer, f_layer):
    def ionogram(ax):
        sky, closing = result.scene.ambient, 1 - np.geomspace(0.9, 1e-3, 60)
        upper = e_layer + (f_layer - e_layer) * np.r_[np.geomspace(1e-3, 0.09, 20), closing]
        for sweep, label in ((e_layer * closing, "virtual height"), (upper, None)):
            ax.plot(sweep / MHz, rt.radio.ionogram(sky, sweep) / km, "-", color="#0a5fb4", label=label)
        z = np.linspace(0, 440, 881)
        ax.plot(
            100 * np.sqrt(1 - sky.index(z=z * km, frequency=100 * MHz).real ** 2),
            z,
            ":",
            color="black",
            label="plasma frequency",
        )
        ax.set(xlabel="frequency (MHz)", ylabel="height (km)", title="The ionogram", ylim=(0, 600))
        ax.legend(loc="upper left")

    return rt.plot(result, panels=[ionogram])
