"""`radio`: the day's report from an ascent or a table of electron density."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer

from .._constants import EARTH_RADIUS
from .._inputs import number, positive
from .._table import NoTable
from ..analysis import radio as questions
from ..engine import Result, trace
from ..errors import SceneError
from ..files.parameters import measured
from ..geometry.shapes import Slab
from ..media.air import Atmosphere
from ..media.base import Medium
from ..media.ionosphere import Ionosphere
from ..media.layers import HZ2_PER_DENSITY
from ..media.uniform import ABSORBER, PEC
from ..render import plot
from ..scene.objects import Region
from ..scene.scene import Scene
from ..scene.sources import Fan
from ..units import GHz, MHz, km
from .arguments import PICTURES, Json, Picture, check_outputs
from .pictures import pyplot, write_picture
from .terminal import print_json, say, table, working

MOST_DUCTS = 12  # in the report. Rounding alone makes many in an ascent with a level each second.

Report = tuple[dict[str, Any], Callable[[], None], Callable[[], Any]]  # its data, printing it, and drawing it


def radio(
    file: Annotated[
        Path, typer.Argument(help="A radiosonde ascent, or a table of height and M, N or electron density.")
    ],
    frequency: Annotated[
        str | None, typer.Option(help="With its unit. For an ionosphere, 85% of the MUF by default.")
    ] = None,
    distance: Annotated[
        str | None, typer.Option(help="With its unit: of the link (2000km), or of an ascent's picture (200km).")
    ] = None,
    height: Annotated[
        str | None, typer.Option(help="Of the antenna, for an ascent: 30m, or in the strongest duct.")
    ] = None,
    output: Picture = None,
    as_json: Json = False,
    ascent: Annotated[
        str | None, typer.Option(help="Which of a file's ascents: its time in UTC (2010-06-01T12), or its number.")
    ] = None,
) -> None:
    """Report on ducts and the horizon, or on usable frequencies and skip, and draw the rays (to FILE's name.png)."""
    path = output or (None if as_json else Path(f"{file.stem}.png"))
    check_outputs([path] if path else [], PICTURES)
    hertz = None if frequency is None else positive(measured("--frequency", frequency, "Hz", None), "--frequency")
    reach = None if distance is None else number(measured("--distance", distance, "m", None), "--distance (m)", 1, 2e7)
    antenna = None if height is None else number(measured("--height", height, "m"), "--height (m)", 0, 1e5)
    with working("tracing"):
        try:
            air = Atmosphere.from_sounding(file, ascent=ascent)
            name = file.name if ascent is None else f"{file.name}, ascent {ascent}"
            data, show, draw = _air(air, name, hertz or 3 * GHz, reach or 200 * km, antenna)
        except NoTable:
            if ascent is not None:
                raise SceneError(f"{file}: no header of an ascent was found. Leave out --ascent.") from None
            try:
                data, show, draw = _sky(Ionosphere.from_file(file), file.name, hertz, reach or 2000 * km)
            except NoTable:
                raise SceneError(
                    f"{file}: no header was found. An ascent needs one like `pressure (hPa), height (m), "
                    "temperature (C), dew point (C)` or `height (m), M`, and an ionosphere one like "
                    "`height (km), Ne (m^-3)`."
                ) from None
        if path:
            pyplot()
            write_picture(draw(), path)
    if as_json:
        print_json(data)
    else:
        show()
        say(f"\nWrote {path}")


def _answer(value: float, unit: str, otherwise: str) -> str:
    return f"{value:.4g}{unit}" if math.isfinite(value) else f"none: {otherwise}"


def _over_ground(ground: Medium, above: Medium, fan: Fan, reach: float, top: float, title: str) -> Result:
    objects, bounds = [Region(Slab(top=0), ground, name="ground"), fan], (0, -top / 20, reach, top)
    return trace(Scene(objects, ambient=above, bounds=bounds, earth_radius=EARTH_RADIUS, title=title))


def _air(air: Atmosphere, name: str, frequency: float, reach: float, antenna: float | None) -> Report:
    ducts = questions.ducts(air)
    strongest = max(ducts, key=lambda duct: duct.strength, default=None)
    if antenna is None:
        antenna = (strongest.bottom + strongest.top) / 2 if strongest and strongest.strength > 1 else 30.0
    data = {
        "station_height": air.station_height,
        "surface_refractivity": air.refractivity[0],
        "k_factor": questions.k_factor(air),
        "k_factor_first_km": questions.k_factor(air, over=km),
        "antenna_height": antenna,
        "horizon": questions.horizon(air, antenna),
        "refraction_at_1_degree": questions.refraction(air, 1),
        "ducts": [duct._asdict() for duct in ducts],
    }

    def show() -> None:
        say(f"{name}: {len(air.heights)} levels, from a station {air.station_height:g} m above the sea", "bold")
        say(f"refractivity at the ground: {data['surface_refractivity']:.1f} N units")
        say(f"k factor over the first kilometre: {data['k_factor_first_km']:.3g}")
        say(
            f"k factor at the ground: {data['k_factor']:.3g}, in the lowest {air.heights[1]:.4g} m"
            + " (negative: a surface duct)" * (data["k_factor"] < 0)
        )
        say(
            f"radio horizon from {antenna:g} m: "
            + _answer(data["horizon"] / km, " km", "a duct turns the grazing ray back to the ground")
        )
        say(
            "bending out to space at 1° elevation: "
            + _answer(data["refraction_at_1_degree"], "°", "a duct traps that ray")
        )
        if ducts:
            ranked = sorted(ducts, key=lambda duct: -duct.strength)
            table(
                ["duct from (m)", "to (m)", "strength (M units)"],
                [(d.bottom, d.top, round(d.strength, 2)) for d in sorted(ranked[:MOST_DUCTS])],
            )
            if weak := ranked[MOST_DUCTS:]:
                say(f"and {len(weak)} more, of {weak[0].strength:.2g} M units or less, which --json lists")
        else:
            say("No duct: the modified refractivity M rises all the way up.")

    def draw() -> Any:
        top = max(2.2 * antenna, 1.3 * strongest.top if strongest and strongest.strength > 1 else 0, 1200)
        fan = Fan((0, antenna), (-0.6, 0.6), 41, frequency=frequency)
        title = f"{name}: rays within 0.6° of level from {antenna:g} m"
        result = _over_ground(PEC, air, fan, reach, top, title)

        def profile(ax: Any) -> None:
            z = np.linspace(0, top, 1000)
            ax.plot(1e6 * (air.index(z=z).real - 1 + z / EARTH_RADIUS), z)
            for duct in ducts:
                ax.axhspan(duct.bottom, duct.top, color="#f3c98b", linewidth=0)
            ax.set(
                xlabel="modified refractivity M",
                ylabel="height (m)",
                ylim=(0, top),
                title="M falls with height in a duct (shaded)"
                if any(d.bottom < top for d in ducts)
                else "M rises with height: no duct here",
            )

        return plot(result, panels=[profile])

    return data, show, draw


def _sky(sky: Ionosphere, name: str, frequency: float | None, reach: float) -> Report:
    (layer,) = sky.layers
    critical, peak = math.sqrt(HZ2_PER_DENSITY * layer.density.max()), layer.heights[layer.density.argmax()]
    distances = sorted({500 * km, 1000 * km, 2000 * km, 3000 * km, reach})
    mufs = dict(zip(distances, questions.muf(sky, distances)))
    hertz = frequency or float(f"{np.nan_to_num(0.85 * mufs[reach], nan=2 * critical) or MHz:.3g}")
    skip, rays = questions.skip_distance(sky, hertz), questions.link(sky, hertz, reach)
    columns = ("hops", "high", "launch_angle", "virtual_height", "delay")
    data = {
        "critical_frequency": critical,
        "peak_height": peak,
        "muf": [{"distance": distance, "frequency": muf} for distance, muf in mufs.items()],
        "frequency": hertz,
        "skip_distance": skip,
        "distance": reach,
        "rays": [{column: ray[column][0] for column in columns} for ray in rays],
    }

    def show() -> None:
        say(f"{name}: critical frequency {critical / MHz:.4g} MHz, peak at {peak / km:g} km", "bold")
        table(
            ["one hop of (km)", "highest frequency"],
            [(d / km, _answer(f / MHz, " MHz", "no hop is so long")) for d, f in mufs.items()],
        )
        say(
            f"\nskip distance at {hertz / MHz:g} MHz: "
            + _answer(skip / km, " km", "no ray returns; all pass through the ionosphere")
        )
        if len(rays):
            say(f"rays that reach {reach / km:g} km:")
            rows = zip(
                rays.hops,
                np.where(rays.high, "high", "low"),
                rays.launch_angle.round(2),
                (rays.virtual_height / km).round(),
                (1e3 * rays.delay).round(3),
            )
            table(["hops", "ray", "elevation (°)", "virtual height (km)", "delay (ms)"], rows)
        else:
            why = (
                "it is inside the skip zone"
                if skip > reach
                else "no ray returns"
                if math.isnan(skip)
                else "it needs more than 3 hops"
            )
            say(f"No ray reaches {reach / km:g} km: {why}. Try another --frequency.")

    def draw() -> Any:
        top, fan = 1.5 * max(peak, 100 * km), Fan((0, 0), (2, 80), 40, frequency=hertz)
        title = f"{name}: one hop at {hertz / MHz:g} MHz"
        result = _over_ground(ABSORBER, sky, fan, max(1.3 * reach, 1000 * km), top, title)

        def ionogram(ax: Any) -> None:
            sweep = np.linspace(0.03, 0.998, 250) * (critical or MHz)
            ax.plot(sweep / MHz, questions.ionogram(sky, sweep) / km, label="virtual height")
            ax.plot(np.sqrt(HZ2_PER_DENSITY * layer.density) / MHz, layer.heights / km, label="plasma frequency")
            ax.set(xlabel="frequency (MHz)", ylabel="height (km)", ylim=(0, 1.6 * top / km), title="Ionogram")
            ax.legend()

        def usable(ax: Any) -> None:
            ax.plot(np.r_[0, distances] / km, np.r_[critical, list(mufs.values())] / MHz, marker="o")
            ax.set(xlabel="one hop (km)", ylabel="MHz", ylim=(0, None), title="Maximum usable frequency")

        return plot(result, panels=[ionogram, usable])

    return data, show, draw
