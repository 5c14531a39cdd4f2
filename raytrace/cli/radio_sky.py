"""`radio` for an ionosphere: its usable frequencies, and the paths of a link."""

import math
from typing import Any

import numpy as np

from ..analysis import radio as questions
from ..analysis.hops import USABLE
from ..media.ionosphere import Ionosphere
from ..media.layers import HZ2_PER_DENSITY
from ..media.uniform import ABSORBER, PEC
from ..render import plot
from ..scene.sources import Fan, Ray
from ..units import MHz, km
from .radio_report import Report, answer, over_ground
from .terminal import say, table

LONGEST_HOP = 3500 * km  # about
MOST_LISTED = 12


def _peak(sky: Ionosphere) -> tuple[float, float]:
    """The critical frequency of a tabulated profile, and its height."""
    (layer,) = sky.layers
    return math.sqrt(HZ2_PER_DENSITY * layer.density.max()), layer.heights[layer.density.argmax()]


def sky_report(sky: Ionosphere, name: str, frequency: float | None, reach: float) -> Report:
    profiles = sky.profiles or [sky]
    peaks = np.array([_peak(profile) for profile in profiles])
    critical, peak = (np.interp(reach / 2, sky.ranges, column) if sky.profiles else column[0] for column in peaks.T)
    usual = (500 * km, 1000 * km, 2000 * km, 3000 * km)
    distances = sorted({reach, *(distance for distance in usual if not sky.profiles or distance < 0.98 * reach)})
    mufs = dict(zip(distances, questions.muf(sky, distances)))
    hertz = frequency or float(f"{np.nan_to_num(0.85 * mufs[reach], nan=2 * critical) or MHz:.3g}")
    hops = max(3, math.ceil(reach / LONGEST_HOP) + 2)
    if not frequency and math.isnan(mufs[reach]) and reach > LONGEST_HOP:
        hertz = float(f"{2 * peaks[:, 0].min():.3g}")  # it must come back from the weakest part of the path
    skip, every = questions.skip_distance(sky, hertz), questions.link(sky, hertz, reach, hops=hops)
    rays = every[np.sort(np.argsort(every.defocusing)[:MOST_LISTED])]
    columns = ("hops", "high", "launch_angle", "virtual_height", "delay", "defocusing")
    data = {
        "critical_frequency": critical,
        "peak_height": peak,
        "muf": [{"distance": distance, "frequency": muf} for distance, muf in mufs.items()],
        "frequency": hertz,
        "skip_distance": skip,
        "distance": reach,
        "rays": [{column: ray[column][0] for column in columns} | {"arrival_angle": -ray.angle[0]} for ray in every],
    }
    if sky.profiles:
        data["profiles"] = [
            dict(zip(("range", "critical_frequency", "peak_height"), row)) for row in np.c_[sky.ranges, peaks]
        ]

    def show() -> None:
        say(
            f"{name}: critical frequency {critical / MHz:.4g} MHz, peak at {peak / km:.4g} km"
            + ", midway" * bool(sky.profiles),
            "bold",
        )
        if sky.profiles:
            near, far = np.interp([0, reach], sky.ranges, peaks[:, 0]) / MHz
            say(f"It is {near:.3g} MHz at the start, and {far:.3g} MHz at the end, {reach / km:,.0f} km away.")
        table(
            ["one hop of (km)", "highest frequency"],
            [(round(d / km, 1), answer(f / MHz, " MHz", "no hop is so long")) for d, f in mufs.items()],
        )
        say(
            f"\nskip distance at {hertz / MHz:g} MHz: "
            + answer(skip / km, " km", "no ray returns; all pass through the ionosphere")
        )
        if len(rays):
            which = "rays" if len(rays) == len(every) else f"the {len(rays)} least spread of the {len(every)} rays"
            say(f"{which} that reach {reach / km:.5g} km:")
            rows = zip(
                rays.hops,
                np.where(rays.high, "high", "low"),
                rays.launch_angle.round(2),
                -rays.angle.round(2),
                (rays.virtual_height / km).round(),
                (1e3 * rays.delay).round(3),
                rays.defocusing.round(1),
            )
            heads = ["elevation (°)", "arrives at (°)", "virtual height (km)", "delay (ms)", "defocusing (dB)"]
            table(["hops", "ray", *heads], rows)
            if rays.defocusing.min() > USABLE:
                say("These spread too widely to be of use. Try a lower --frequency.")
        else:
            why = (
                "it is inside the skip zone"
                if skip > reach
                else "no ray returns"
                if math.isnan(skip)
                else f"none lands there within {hops} hops"
            )
            say(f"No ray reaches {reach / km:.5g} km: {why}. Try another --frequency.")

    def draw() -> Any:
        top, fan = 1.5 * max(peak, 100 * km), Fan((0, 0), (2, 80), 40, frequency=hertz)
        title = f"{name}: one hop at {hertz / MHz:g} MHz"
        if not (sky.profiles and len(rays)):
            result = over_ground(ABSORBER, sky, fan, max(1.3 * reach, 1000 * km), top, title)
        else:
            steady = rays[rays.defocusing <= max(30, rays.defocusing.min())]  # the rest would stray in a new trace
            paths, title = (
                Ray((0, 0), steady.launch_angle, frequency=hertz),
                f"{name}: the paths at {hertz / MHz:g} MHz",
            )
            result = over_ground(PEC, sky, paths, reach, top, title)

        def along(ax: Any) -> None:
            ax.plot(sky.ranges / km, peaks[:, 0] / MHz)
            ax.set(xlabel="range (km)", ylabel="MHz", xlim=(0, reach / km), title="Critical frequency")
            ax.set_ylim(0, 1.15 * peaks[:, 0].max() / MHz or None)

        def ionogram(ax: Any) -> None:
            (layer,) = sky.layers
            sweep = np.linspace(0.03, 0.998, 250) * (critical or MHz)
            ax.plot(sweep / MHz, questions.ionogram(sky, sweep) / km, label="virtual height")
            ax.plot(np.sqrt(HZ2_PER_DENSITY * layer.density) / MHz, layer.heights / km, label="plasma frequency")
            ax.set(xlabel="frequency (MHz)", ylabel="height (km)", ylim=(0, 1.6 * top / km), title="Ionogram")
            ax.legend()

        def usable(ax: Any) -> None:
            ax.plot(
                np.r_[0, distances] / km,
                np.r_[questions.muf(sky, 0) if sky.profiles else critical, list(mufs.values())] / MHz,
                marker="o",
            )
            ax.set(
                xlabel="one hop (km)", ylabel="MHz", ylim=(0, 1.15 * ax.get_ylim()[1]), title="Maximum usable frequency"
            )

        return plot(result, panels=[along if sky.profiles else ionogram, usable], marks=[])

    return data, show, draw
