"""Drawing what a scene holds: media shaded by their index, and surfaces."""

from typing import Any

import numpy as np
import shapely
from matplotlib.collections import LineCollection
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator

from ..errors import SceneError
from ..geometry.boundary_map import window_around
from ..geometry.curves import curve_edges
from ..geometry.edges import polylines
from ..geometry.shapes import Shape, shape_area
from ..media.base import GradedMedium, Medium
from ..media.graded import Graded
from ..media.ionosphere import Ionosphere
from ..media.uniform import ABSORBER, PEC
from ..scene import objects
from ..scene.scene import Scene
from .frame import Frame
from .style import INK, as_text

Legend = dict[str, Any]  # a label, and the artist that shows it

GLASS = LinearSegmentedColormap.from_list("glass", ["#ffffff", "#d9ebf7", "#9cc5e2"])
EDGE = "#4d7391"
SURFACES: dict[type, tuple[str, dict[str, Any]]] = {
    objects.Mirror: ("mirror", {"color": "#56616b", "linewidth": 3}),
    objects.Blocker: ("blocker", {"color": "black", "linewidth": 2.4}),
    objects.Detector: ("detector", {"color": "#1b8a4c", "linewidth": 2.6}),
    objects.Polarizer: ("polarizer", {"color": "#6a1b9a", "linewidth": 2.6, "linestyle": (0, (1, 0.6))}),
    objects.Retarder: ("retarder", {"color": "#c98a00", "linewidth": 3.2}),
    objects.BeamSplitter: ("beam splitter", {"color": "#56616b", "linewidth": 2, "linestyle": (0, (3, 1))}),
    objects.IdealLens: ("ideal lens", {"color": "#2b8cbe", "linewidth": 2.4}),
    objects.IdealMirror: ("ideal mirror", {"color": "#1d4f73", "linewidth": 3}),
}


def _polygon(shape: Any, frame: Frame) -> Any:
    """The part of a shape that is near the picture, as Shapely polygons."""
    window = window_around(frame.window)
    if isinstance(shape, Shape):
        area = shape_area(shape, window)
        lines = shapely.linestrings(polylines(area.edges, 65 if area.edges.uu.any() else 2)) if len(area.edges) else []
        size = 1e-9 * min(window[2] - window[0], window[3] - window[1])
        faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(shapely.union_all(lines, grid_size=size))))
        shape = shapely.union_all(faces[area.contains(*shapely.get_coordinates(shapely.point_on_surface(faces)).T)])
    elif isinstance(shape, np.ndarray):
        shape = shapely.Polygon(shape)
    xmin, zmin, xmax, zmax = frame.window
    dx, dz = (xmax - xmin) / 50, (zmax - zmin) / 50
    return shapely.intersection(shape, shapely.box(xmin - dx, zmin - dz, xmax + dx, zmax + dz))


def _path(polygon: Any, frame: Frame) -> Path:
    polygon = shapely.orient_polygons(shapely.segmentize(polygon, frame.spacing) if frame.round else polygon)
    rings = shapely.get_rings(shapely.get_parts(polygon))
    return Path.make_compound_path(
        *(Path(frame.points(*shapely.get_coordinates(ring).T), closed=True) for ring in rings)
    )


def _index(medium: Medium, frequency: float, x: Any = 0.0, z: Any = 0.0, curvature: float = 0.0) -> Any:
    try:
        return medium._index(np.asarray(x), np.asarray(z), np.asarray(frequency), curvature)
    except SceneError:
        return np.full(np.broadcast(x, z).shape, np.nan + 0j)


def _describe(n: complex) -> str:
    loss = f" − {-n.imag:.3g}j" if -n.imag > 1e-4 else ""
    return f"n = {n.real:.4g}{loss}".replace("= -", "= −")


def _shade(
    medium: GradedMedium, scene: Scene, polygon: Any, frame: Frame, frequency: float
) -> tuple[np.ndarray, np.ndarray]:
    """A grid over a graded region, and what is shown on it: n or, in an ionosphere, the plasma frequency."""
    xmin, zmin, xmax, zmax = polygon.bounds
    free = isinstance(medium, Graded)
    x, z = (
        np.linspace(xmin, xmax, 120 if free or frame.round else 2),
        np.linspace(zmin, zmax, 120 if free else 500)[:, None],
    )
    if isinstance(medium, Ionosphere):
        shown = 100 * np.sqrt(np.maximum(1 - (_index(medium, 1e8, 0.0, z, scene._curvature) ** 2).real, 0))
    else:
        shown = _index(medium, frequency, x if free else 0.0, z, scene._curvature).real
    x, z, shown = np.broadcast_arrays(x, z, shown)
    return frame.points(x, z), np.where(shapely.contains_xy(polygon, x, z) | (not free), shown, np.nan) + 1j * shown


def draw_media(ax: Any, scene: Scene, frame: Frame, frequency: float, legend: Legend) -> None:
    regions: list[Any] = [None, *scene._all(objects.Region)]
    polygons = [shapely.box(*frame.window), *(_polygon(region.shape, frame) for region in regions[1:])]
    shown = [(r, m, p) for r, m, p in zip(regions, scene._media(), polygons) if p.area > 0]
    grids = {id(p): _shade(m, scene, p, frame, frequency) for _, m, p in shown if isinstance(m, GradedMedium)}
    indices = {
        id(p): complex(_index(m, frequency)) for _, m, p in shown if id(p) not in grids and m not in (PEC, ABSORBER)
    }
    ranks = np.unique([1.0, *(n.real for n in indices.values() if n.real > 1 and -n.imag < 0.1 * n.real)])
    bar = _scale(grids, any(isinstance(medium, Ionosphere) for _, medium, _ in shown))
    contours, outline = None, max(min(0.8, 12 / len(shown)), 0.1)  # many full outlines would hide the shading
    for order, (region, medium, polygon) in enumerate(shown):
        height = 1 + order / len(shown)
        face: Any
        face, what = ("#cfc6b8", "absorber") if medium == ABSORBER else ("#9aa3ab", "perfect conductor")
        if id(polygon) in indices:
            n = indices[id(polygon)]
            # Half the shade is the index itself, and half its rank, so that a core stands out from its cladding.
            depth = 0.5 * np.tanh(1.3 * (n.real - 1)) + 0.4 * np.searchsorted(ranks, n.real) / len(ranks)
            face = (
                "#f6e2ee"
                if n.real < 0
                else "#b9c2c9"
                if -n.imag > n.real
                else "#fbf3df"
                if n.real < 1
                else GLASS(depth)
            )
            levels, offset, factor, _ = bar
            on_bar = ((n.real - offset) * factor - levels[0]) / np.ptp(levels)
            if grids and not n.imag and "plasma" not in bar[3] and -0.05 < on_bar < 1.05:
                face = GLASS(float(np.clip(on_bar, 0, 1)))
            what = _describe(n)
        elif id(polygon) in grids:
            face, what = "white", "graded"
        style: dict[str, Any] = {"edgecolor": "none" if region is None else EDGE, "linewidth": outline}
        if region is not None and region.coating:
            style, what = {"edgecolor": "#a07800", "linewidth": 2.2}, f"{what}, coated"
        path = _path(polygon, frame)
        patch = frame.clipped(ax.add_patch(PathPatch(path, facecolor=face, edgecolor="none", zorder=height)))
        if id(polygon) in grids:
            points, values = grids[id(polygon)]
            levels, offset, factor, _ = bar
            clipped = np.clip(np.ma.masked_invalid((values.imag - offset) * factor), levels[0], levels[-1])
            contours = ax.contourf(*np.moveaxis(points, -1, 0), clipped, levels=levels, cmap=GLASS, zorder=height)
            contours.set_clip_path(patch if region is not None or not frame.clip else frame.clip)
            face = GLASS(0.6)
        frame.clipped(ax.add_patch(PathPatch(path, fill=False, zorder=height + 1e-9, **style)))
        name = "" if region is None else region.name
        if name or not (what in ("graded", "n = 1") or any(label.endswith(f": {what}") for label in legend)):
            label = (
                as_text(name)
                if name and what in ("absorber", "graded")
                else f"{as_text(name)}: {what}"
                if name
                else what
            )
            style["edgecolor"] = style["edgecolor"] if region else EDGE
            legend.setdefault(label, Patch(facecolor=face, **style))
    if contours is not None:
        shrink = min(1, 0.4 * frame.aspect + 0.4)
        inset = ax.inset_axes((1.025, (1 - shrink) / 2, 0.05 / max(frame.aspect, 1) ** 0.5 * 0.6, shrink))
        ax.figure.colorbar(contours, cax=inset, label=bar[3], ticks=MaxNLocator(5)).outline.set_linewidth(0.5)


def _scale(grids: dict[int, tuple[np.ndarray, np.ndarray]], plasma: bool) -> tuple[np.ndarray, float, float, str]:
    """The levels of the shading, the offset and factor from the grids' values to them, and the bar's label."""
    values = np.concatenate([np.zeros(0), *(grid.real[np.isfinite(grid.real)] for _, grid in grids.values())])
    low, high = (values.min(), values.max()) if len(values) else (1.0, 2.0)
    if (
        len(values) and high > 4 * np.percentile(values, 95) > 0 and not plasma
    ):  # a singular point would take the whole scale
        high = np.percentile(values, 98)
    offset, factor, label = 0.0, 1.0, "plasma frequency (MHz)" if plasma else "refractive index"
    if not plasma and low >= 1 - 1e-9 and high < 1.002:
        offset, factor, label = 1.0, 1e6, "refractivity, 10⁶ (n − 1)"
    return (np.linspace(low, max(high, low + 1e-9), 33) - offset) * factor, offset, factor, label


def draw_surfaces(ax: Any, scene: Scene, frame: Frame, legend: Legend) -> None:
    for surface in scene._all(objects.Surface):
        edges = curve_edges(surface.curve, window_around(frame.window))
        if not len(edges):
            continue
        kind, style = next(found for cls, found in SURFACES.items() if isinstance(surface, cls))
        if getattr(surface, "transparent", False):
            style = style | {"linewidth": 1.3, "linestyle": (0, (3, 1.5))}
        points = polylines(edges, 49 if frame.round or edges.uu.any() else 2)
        lines = LineCollection(list(frame.points(points[..., 0], points[..., 1])), zorder=4, **style)
        frame.clipped(ax.add_collection(lines, autolim=False))
        legend.setdefault(as_text(surface.name or kind), Line2D([], [], **style))


def draw_eyes(ax: Any, scene: Scene, frame: Frame, legend: Legend) -> None:
    lid = np.c_[np.linspace(-1, 1, 21), 0.55 * (1 - np.linspace(-1, 1, 21) ** 2)]
    almond = Path(np.r_[lid, -lid], closed=True)
    for eye in scene._all(objects.Eye):
        at = frame.points(*eye.position)
        (legend["eye"],) = ax.plot(
            *at, marker=almond, markersize=16, color=INK, markerfacecolor="white", linestyle="none", zorder=7
        )
        ax.plot(*at, marker="o", markersize=4.5, color=INK, zorder=7)
