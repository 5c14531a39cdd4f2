"""The file as a whole, and its thin elements."""

import cmath
import json
import math
from typing import Any

import numpy as np

from ..._disk import as_path
from ..._inputs import Bounds, shown
from ...errors import SceneError, warn
from ...geometry.curves import Conic, curve_edges
from ...geometry.edges import extent_of
from ...geometry.shapes import shape_extent
from ...scene import objects
from ...scene.scene import Scene
from ...scene.sources import Source
from ...units import mm, nm
from ..nesting import check_nesting, too_deep
from . import glass, lights
from .entries import Entry, pair

DECORATIONS = ("CropBox", "TextLabel", "LineArrow", "Ruler", "Protractor", "Drawing", "Handle")
SURFACES = {
    **dict.fromkeys(["Mirror", "ArcMirror", "ParabolicMirror"], objects.Mirror),
    **dict.fromkeys(["Blocker", "CircleBlocker", "Aperture"], objects.Blocker),
    **{cls.__name__: cls for cls in (objects.BeamSplitter, objects.IdealLens, objects.IdealMirror, objects.Detector)},
}


class _Joiner:
    """The simulator takes faces within a millionth of a unit as one, so points that near are moved together."""

    def __init__(self, reach: float) -> None:
        self.reach, self.cells = reach, dict[tuple[int, int], complex]()

    def __call__(self, place: complex) -> complex:
        i, j = round(place.real / self.reach), round(place.imag / self.reach)
        near = (self.cells.get((i + di, j + dj)) for di in (0, -1, 1) for dj in (0, -1, 1))
        return self.cells.setdefault((i, j), next((p for p in near if p is not None), place))


def _curves(kind: str, entry: Entry, joined: _Joiner) -> list[Any]:
    first, second = joined(entry.place("p1")), joined(entry.place("p2"))
    if first == second:
        return []
    if kind == "Aperture":
        jaws = (first, joined(entry.place("p3"))), (second, joined(entry.place("p4")))
        return [[pair(a), pair(b)] for a, b in jaws if a != b]
    if kind == "CircleBlocker":
        radius = second - first
        return [glass.arc(second, first + side * radius, first - radius) for side in (1j, -1j)]
    if kind == "ArcMirror" and "p3" in entry.data and (curve := glass.arc(first, entry.place("p3"), second)):
        return [curve]
    if kind == "ParabolicMirror" and "p3" in entry.data:
        width, normal = abs(second - first), 1j * (second - first) / abs(second - first)
        depth = ((entry.place("p3") - first) / normal).real
        if abs(depth) > 1e-12 * width:
            vertex = (first + second) / 2 + depth * normal
            return [Conic(pair(vertex), -(width**2) / (8 * depth), width, -1, math.degrees(cmath.phase(normal)))]
    return [[pair(first), pair(second)]]


def _surfaces(kind: str, entry: Entry, settings: Entry, joined: _Joiner, names: set[str]) -> list[objects.Surface]:
    options: dict[str, Any] = {}
    if kind == "Detector":
        name = str(entry.data.get("name") or "detector")
        name = next(text for n in range(1, len(names) + 2) if (text := name + f" {n}" * (n > 1)) not in names)
        names.add(name)
        options = {"name": name, "transparent": True}
    elif kind == "BeamSplitter":
        options = {"transmittance": entry.number("transRatio", 0.5)}
    elif kind.startswith("Ideal"):
        options = {"focal_length": entry.number("focalLength", 100) * mm}
    if settings.flag("simulateColors") and entry.flag("filter") and kind not in ("IdealLens", "Detector"):
        middle, half = entry.number("wavelength", 540), entry.number("bandwidth", 10, 0) + 1e-7
        band = max(middle - half, 0) * nm, (middle + half) * nm
        options["band"] = band[::-1] if entry.flag("invert") else band
    return [SURFACES[kind](curve, **options) for curve in _curves(kind, entry, joined) if curve is not None]


def _bounds(things: list[Any], glasses: list[glass.Glass], frames: list[complex]) -> Bounds:
    """They hold all the optics, and the author's own frame."""
    points = [np.reshape([pair(corner) for corner in frames], (-1, 2))]
    points += [shape_extent(g.shape).reshape(2, 2) for g in glasses if not isinstance(g.shape, np.ndarray)]
    for thing in things:
        if isinstance(thing, Source):
            points.append(np.stack(np.broadcast_arrays(*thing._rays(thing._extremes())[:2]), -1).reshape(-1, 2))
        else:
            points.append(extent_of(curve_edges(thing.curve)).reshape(2, 2))
    every = np.concatenate(points)
    low, high = (every.min(axis=0), every.max(axis=0)) if len(every) else (np.zeros(2), np.zeros(2))
    margin = max((0.01 if frames else 0.25) * (high - low).max(), (1 if frames else 50) * mm)
    return *(low - margin).tolist(), *(high + margin).tolist()


def read_ray_optics(text: str, path: Any) -> Scene:
    try:
        data = json.loads(text)
    except RecursionError:
        raise too_deep(path) from None
    except ValueError as error:
        line, cause = getattr(error, "lineno", 1), getattr(error, "msg", "a number is too long")
        raise SceneError(f"{path}, line {line}: it is not JSON ({cause}). Save it again from the simulator.") from None
    check_nesting([data], path)
    where = ""
    try:
        settings = Entry(data)
        entries = settings.entries("objs")
        if data.get("version") not in (5, "5"):
            raise SceneError(
                f"its version is {shown.repr(data.get('version'))}, and only version 5 is read. Open and save it in "
                "Ray Optics Simulation 5."
            )
        kinds = [str(entry.data.get("type")) for entry in entries]
        if unknown := sorted(set(kinds) - {*DECORATIONS, *SURFACES, *glass.KINDS, *lights.KINDS}):
            raise SceneError(
                f"{', '.join(name[:40] for name in unknown[:9])} is not supported. Remove it from the scene."
            )
        joined = _Joiner(1e-6 * mm * settings.number("lengthScale", 1, 1e-6, 1e6))
        colours = {lights.wavelength_of(entry, settings) for kind, entry in zip(kinds, entries) if kind in lights.KINDS}
        things: list[Any] = []
        glasses, frames, names = [], list[complex](), set[str]()
        for number, (kind, entry) in enumerate(zip(kinds, entries), 1):
            where = f", object {number} ({kind})"
            if kind in lights.KINDS:
                things += lights.sources_of(kind, entry, settings)
            elif kind in SURFACES:
                things += _surfaces(kind, entry, settings, joined, names)
            elif kind in glass.KINDS and (found := glass.glass_of(kind, entry, settings, colours, joined)):
                glasses.append(found)
            elif kind == "CropBox" and not frames:
                frames = [entry.place("p1"), entry.place("p4")]
        where, bounds = "", _bounds(things, glasses, frames)
        if isinstance(data.get("maxRayDepth"), int | float):
            warn(f"{path}: maxRayDepth is left out. Rays are followed until they fade, or reach max_events.")
        title = str(data.get("name") or as_path(path).stem.replace("-", " ").capitalize())
        return Scene([*glass.regions_of(glasses, colours, bounds), *things], bounds=bounds, title=title)
    except SceneError as error:
        raise SceneError(f"{path}{where}: {error}") from None
