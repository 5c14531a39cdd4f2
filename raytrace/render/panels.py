"""The panels beside the main picture."""

from typing import Any

import numpy as np
from matplotlib.collections import LineCollection

from ..engine.rays import Rays
from ..engine.result import Paths, Result
from ..engine.state import ESCAPE
from ..geometry.boundary_map import window_around
from ..geometry.edges import polylines
from ..geometry.shapes import shape_area
from ..media.uniform import ABSORBER
from ..scene.objects import Detector, Region
from ..scene.sources import Fan, Source, stokes_of
from .style import FAINT, INK, MARK, RAY, TE, TM, as_text, length_unit


def chosen(result: Result, paths: Paths) -> list[str]:
    """The panels that suit a scene."""
    sources, detector = result.scene._all(Source), _brightest_detector(result)
    names = ["perspective"] * any(np.any(source.tilt) for source in sources) + ["power"]
    if detector and len(_launched(paths)) > 700:
        names[-1] = "profile"
    elif any(any(stokes_of(source.polarization, "")[1:]) for source in sources):
        names.append("polarization")
    return names


def _brightest_detector(result: Result) -> str | None:
    names = [str(d.name) for d in result.scene._all(Detector) if result.power(str(d.name)).total > 0]
    return max(names, key=lambda name: result.power(name).total, default=None)


def _launched(paths: Paths) -> Rays:
    first = paths.points[paths.starts]
    return first[np.unique(first.ray, return_index=True)[1]]


def _fates(result: Result, paths: Paths) -> dict[str, Rays]:
    """Where rays end up: on detectors, on named absorbers, and out of the bounds."""
    rows = Rays(paths.points._store, np.arange(paths.points._store.starts[-1]))
    ends = [d.name for d in result.scene._all(Detector)] + [
        r.name for r in result.scene._all(Region) if r.medium == ABSORBER
    ]
    name = rows._row("name")
    fates = {as_text(label): rows[name == result._names.index(label)] for label in ends if label is not None}
    out, launched = rows[rows._row("kind") == ESCAPE], _launched(paths)
    if fates or not (out.reflections.any() and out.transmissions.any()):
        fates["escaped"] = out
    else:
        through = (out.transmissions > 0) & (
            (out.reflections % 2 == 0)
            | (out._row("region") != launched._row("region")[np.searchsorted(launched.ray, out.ray)])
        )
        fates |= {"transmitted": out[through], "reflected": out[~through]}
    return {label: rays for label, rays in fates.items() if len(rays)}


def power(ax: Any, result: Result, paths: Paths) -> None:
    """TE and TM power: against the launch angle if that varies, and otherwise in total."""
    launched, fates = _launched(paths), _fates(result, paths)
    angles = np.unique(launched._launch("angle"))
    lone_fans = len({fan.origin for fan in result.scene._all(Fan)}) <= 1
    # A chart against angle says nothing if every ray is either all there or not there at all.
    arriving = np.concatenate([np.zeros(0), *(rays._row("te") + rays._row("tm") for rays in fates.values())])
    if (
        len(angles) >= 7
        and lone_fans
        and (arriving < 0.999).any()
        and not any(np.any(s.tilt) for s in result.scene._all(Source))
    ):
        _against_angle(ax, launched, dict(list(fates.items())[:2]), angles)
        return
    rows = {"emitted": launched} | dict(list(fates.items())[:6])
    total, places = launched.power.sum() or 1.0, np.arange(len(rows))
    for offset, name, style, hatch in ((-0.19, "te", TE, ""), (0.19, "tm", TM, "////")):
        shares = [100 * rays[f"power_{name}"].sum() / total for rays in rows.values()]
        look = {"facecolor": "white" if hatch else style["color"], "edgecolor": style["color"], "hatch": hatch}
        bars = ax.barh(places + offset, shares, 0.34, label=name.upper(), linewidth=0.8, **look)
        ax.bar_label(bars, [f"{share:.3g}" if share > 5e-4 else "0" for share in shares], padding=3, fontsize=8.5)
    labels, book = [label[:24] for label in rows], result.ledger
    on_ground = sum(result.power(r.name).total for r in result.scene._all(Region) if r.name and r.medium == ABSORBER)
    for label, lost in (("absorbed", book.absorbed - on_ground), ("truncated", book.truncated)):
        if lost > 1e-3 * total:
            bar = ax.barh(len(labels), 100 * lost / total, 0.34, color=FAINT)
            ax.bar_label(bar, [f"{100 * lost / total:.3g}"], padding=3, fontsize=8.5)
            labels.append(label)
    ax.set_yticks(range(len(labels)), labels)
    ax.set(xlabel="% of the emitted power", title="TE and TM power", ylim=(len(labels) - 0.4, -0.6))
    ax.margins(x=0.14)
    ax.grid(False, axis="y")
    ax.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, borderaxespad=0, columnspacing=1, handlelength=1.4)


def _against_angle(ax: Any, launched: Rays, fates: dict[str, Rays], angles: np.ndarray) -> None:
    cuts = angles if len(angles) <= 400 else np.linspace(angles[0], angles[-1], 200)

    def summed(rays: Rays, name: str) -> np.ndarray:
        bins = np.searchsorted((cuts[1:] + cuts[:-1]) / 2, rays._launch("angle"))
        return np.bincount(bins, rays[f"power_{name}"], len(cuts))

    for (label, rays), (width, alpha) in zip(fates.items(), ((1.8, 1), (1.0, 0.55))):
        for name, style in (("te", TE), ("tm", TM)):
            start = summed(launched, name)
            if (lit := start > 0).any():
                dots = {"marker": "o" if name == "te" else "x", "markersize": 3.5} if len(cuts) < 25 else {}
                ax.plot(
                    cuts[lit],
                    100 * summed(rays, name)[lit] / start[lit],
                    label=f"{name.upper()}, {label[:20]}",
                    linewidth=width,
                    alpha=alpha,
                    **style,
                    **dots,
                )
    ax.set(xlabel="launch angle (°)", ylabel="% of its launched power", title="TE and TM power")
    ax.set_ylim(-3, max(ax.get_ylim()[1], 103))
    if ax.lines:
        ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), borderaxespad=3.6, ncols=2, columnspacing=1)


def profile(ax: Any, result: Result, paths: Paths) -> None:
    """The power along the brightest detector."""
    name = _brightest_detector(result)
    if name is None:
        ax.set(title="No ray reaches a detector", xticks=[], yticks=[])
        return
    hits = (
        result.hits(name)
        if result._options.keep != "totals"
        else _fates(result, paths).get(as_text(name), paths.points[:0])
    )
    along = result._irradiance(name, hits, int(np.clip(len(hits) // 25, 15, 150)))
    unit, size = length_unit(along.position[-1])
    ax.plot(along.position / size, along.te * size, drawstyle="steps-mid", label="TE", **TE)
    ax.plot(along.position / size, along.tm * size, drawstyle="steps-mid", label="TM", **TM)
    ax.set(
        xlabel=f"distance along it ({unit})",
        ylabel=f"power in each {unit}",
        title=f"Power on {as_text(name)[:30]}",
        ylim=(0, None),
    )
    ax.legend()


def describe_polarization(stokes: np.ndarray) -> str:
    total, s1, s2, s3 = stokes
    polarized = np.sqrt(s1**2 + s2**2 + s3**2)
    if polarized <= 1e-4 * total:
        return "unpolarized"
    kind = f"linear at {round(np.degrees(np.arctan2(s2, s1)) / 2, 1) + 0.0:g}°"
    if abs(s3) > 0.02 * polarized:
        kind = f"{'left' if s3 > 0 else 'right'}-hand {'circular' if abs(s3) > 0.9994 * polarized else 'elliptical'}"
    return kind if polarized > 0.995 * total else f"{100 * polarized / total:.2g}% {kind}"


def polarization(ax: Any, result: Result, paths: Paths) -> None:
    """The field's ellipse going in and coming out, seen looking along the ray, for the brightest ray."""
    fates = _fates(result, paths)
    ax.set(
        title="Polarization, looking along the ray",
        xticks=[],
        yticks=[],
        aspect="equal",
        xlim=(-1.4, 4.3),
        ylim=(-1.9, 1.4),
    )
    ax.set_frame_on(False)
    if not fates:
        return
    out = next(iter(fates.values()))
    out, launched = out[int(out.power.argmax())], _launched(paths)
    start = launched[launched.ray == out.ray[0]]
    for middle, label, ray in ((0.0, "in", start), (2.9, "out", out)):
        _, s1, s2, s3 = ray.stokes[0] / (start.power[0] or 1.0)
        polarized = np.sqrt(s1**2 + s2**2 + s3**2)
        te, tm = (
            np.sqrt(max(polarized + s1, 0) / 2),
            np.sqrt(max(polarized - s1, 0) / 2) * np.exp(1j * np.arctan2(s3, s2)),
        )
        # Looking along the ray, with e_TE to the right, e_TM points down.
        turn = np.exp(1j * np.linspace(0, 2 * np.pi, 121))
        x, y = middle + (te * turn).real, -(tm * turn).real
        for (dx, dy), name in (((1.15, 0), "TE"), ((0, -1.15), "TM")):
            ax.annotate(
                "",
                (middle + dx, dy),
                (middle - dx, -dy),
                arrowprops={"arrowstyle": "->", "color": FAINT, "linewidth": 0.7},
            )
            ax.text(middle + dx + (0.06 if dy else -0.12), dy + (0.02 if dy else 0.1), name, color=FAINT, fontsize=8)
        ax.plot(x, y, color=INK, linestyle="-", linewidth=1.8)
        kind = describe_polarization(ray.stokes[0])
        if "hand" in kind:
            ax.annotate(
                "",
                (x[18], y[18]),
                (x[15], y[15]),
                arrowprops={"arrowstyle": "-|>", "color": INK, "mutation_scale": 16},
            )
        ax.text(middle, -1.45, f"{label}: {kind}", ha="center", va="top", fontsize=9)


def perspective(ax: Any, result: Result, paths: Paths) -> None:
    """Rays that leave the plane, seen from the side and a little in front."""
    points, (xmin, zmin, xmax, zmax) = paths.points, result.bounds
    unit, size = length_unit(np.ptp(points.y) or 1.0)
    across, scale = length_unit(zmax - zmin)
    lean = 0.14 * np.ptp(points.y) / (xmax - xmin)

    def seen(x: Any, y: Any, z: Any) -> np.ndarray:
        return np.stack([(y + lean * (x - (xmin + xmax) / 2)) / size, z / scale], axis=-1)

    for region in result.scene._all(Region)[:8]:
        if len(edges := shape_area(region.shape, window_around(result.bounds)).edges):
            x, z = np.moveaxis(polylines(edges, 25), -1, 0)
            for y in (points.y.min(), points.y.max()):
                ax.add_collection(LineCollection(list(seen(x, y, z)), color="#4d7391", linewidth=0.8, linestyle="-"))
            for row in (z.argmin(), z.argmax()):
                ends = np.array([points.y.min(), points.y.max()])
                ax.plot(
                    *seen(x.flat[row], ends, np.full(2, z.flat[row])).T,
                    color="#4d7391",
                    linewidth=0.8,
                    linestyle="-",
                )
    rows = np.flatnonzero((np.diff(points.ray) == 0) & ~np.isin(np.arange(len(points) - 1), paths.ends))
    rows = rows[(points._row("te") + points._row("tm"))[rows] > 0.02][:20_000]
    at = seen(points.x, points.y, points.z)
    colours = np.array([RAY, MARK, INK, "#1b8a4c"])  # these tell rays apart, so none is that of TE or TM
    near = (xmax - points.x[rows]) / (xmax - xmin)  # the nearer side is drawn bolder
    lines = LineCollection(
        list(np.stack([at[rows], at[rows + 1]], 1)),
        colors=colours[points.ray[rows] % len(colours)],
        linewidths=0.3 + 2 * near**1.5,
        linestyle="-",
        capstyle="round",
    )
    ax.add_collection(lines)
    ax.autoscale_view()
    ax.set(
        xlabel=f"y ({unit})",
        ylabel=f"z ({across})",
        title="From the side; bolder is nearer",
        ylim=(zmin / scale, zmax / scale),
    )
    ax.grid(False)


PANELS = {"power": power, "profile": profile, "polarization": polarization, "perspective": perspective}
