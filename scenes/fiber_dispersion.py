"""A graded core lets steep rays catch up through faster glass, so a pulse spreads hundreds of times less."""

import numpy as np

import raytrace as rt
from raytrace.units import km, mm, um

C, CORE, CLADDING, RADIUS = 299_792_458.0, 1.49, 1.48, 25 * um
ranges = {"alpha": (1, 8)}


def scene(alpha: float = 2.0) -> rt.Scene:
    return rt.Scene(
        [rt.Fan((0, 0), (0, 6.4), 6), rt.Detector([(2.5 * mm, -RADIUS), (2.5 * mm, RADIUS)], name="end")],
        ambient=rt.GradedFiber(CORE, CLADDING, RADIUS, alpha),
        title="Modal dispersion in a power-law fibre",
    )


def checks(result, alpha):
    hits = result.hits("end")
    along = result.scene.ambient.index(z=hits.z).real * np.cos(np.radians(hits.angle))
    yield rt.Check(
        "n cos θ at the end, as at launch", along, CORE * np.cos(np.radians(hits.launch_angle)), tolerance=1e-9
    )
    step, graded = rt.Fiber(CORE, CLADDING, RADIUS), rt.Fiber(CORE, CLADDING, RADIUS, alpha)
    yield rt.Check("numerical aperture", graded.numerical_aperture(), np.sqrt(CORE**2 - CLADDING**2))
    known = 1e9 * km * CORE / C * (CORE / CLADDING - 1)
    yield rt.Check(
        "spread of a step fibre", 1e9 * step.delay_spread(1 * km), known, tolerance=1e-4 * known, unit="ns/km"
    )
    beta = np.linspace(CLADDING, CORE, 1001)  # a power-law ray's delay depends only on its p along the axis
    known = 1e9 * km / C * np.ptp((alpha * CORE**2 / beta + 2 * beta) / (alpha + 2))
    yield rt.Check(
        f"spread for alpha = {alpha:g}",
        1e9 * graded.delay_spread(1 * km),
        known,
        tolerance=0.01 * known,
        unit="ns/km",
    )


def picture(result, alpha):
    def against_alpha(ax):
        alphas = np.array([1.4, 1.6, 1.8, 1.9, 1.95, 1.993, 2.04, 2.1, 2.2, 2.5, 3])
        ax.semilogy(
            alphas,
            [1e9 * rt.Fiber(CORE, CLADDING, RADIUS, a).delay_spread(1 * km) for a in alphas],
            marker="o",
            markersize=3,
        )
        ax.set(xlabel="alpha", ylabel="ns/km", title="Spread of delays", ylim=(0.02, 12))

    def pulses(ax):
        for power_law, label in ((np.inf, "step"), (3, "alpha = 3"), (1.5, "alpha = 1.5")):
            pulse = rt.Fiber(CORE, CLADDING, RADIUS, power_law).impulse_response(1 * km, rays=1500, bins=12)
            half = (pulse.delay[1] - pulse.delay[0]) / 2
            edges = 1e9 * (np.r_[pulse.delay - half, pulse.delay[-1] + half] - km * CORE / C)
            ax.plot(np.repeat(edges, 2), np.r_[0, np.repeat(pulse.power / 1e9, 2), 0], label=label)
        ax.set(xlabel="delay behind the axial ray (ns)", ylabel="share in each ns", title="An impulse after 1 km")
        ax.legend()

    return rt.plot(result, panels=[against_alpha, pulses])
