"""The file as a whole, and its thin elements."""

import cmath
import itertools
import json
import math
import re
from typing import Any

import numpy as np

from ..._disk import as_path
from ..._inputs import Bounds
from ...errors import SceneError, warn
from ...geometry.curves import Conic, curve_edges
from ...geometry.edges import extent_of
from ...geometry.shapes import shape_extent
from ...scene.ideal import IdealLens, IdealMirror
from ...scene.mirrors import BeamSplitter, Mirror
from ...scene.objects import Label
from ...scene.scene import Scene
from ...scene.sources import Source, extremes_of, starts_of
from ...scene.surfaces import Blocker, Detector, Surface
from ...units import mm, nm
from ..nesting import check_nesting, too_deep
from . import glass, gratings, lights
from .entries import Entry, pair
from .free_form import DOME, beziers, graph, parametric
from .older import in_version_5
from .overlaps import is_half_plane

DECORATIONS = ("CropBox", "LineArrow", "Ruler", "Protractor", "Drawing", "Handle")
TRANSLATION_KEY = re.compile(r"\{\{[^{}]*\}\}")  # as the gallery's labels have
SCRIPTED = ("CustomSurface", "CustomArcSurface", "CustomParamSurface", "CustomCurveSurface")
SURFACES = {
    **dict.fromkeys(["Mirror", "ArcMirror", "ParabolicMirror", "CustomMirror", "ParamMirror", "CurveMirror"], Mirror),
    **dict.fromkeys(["Blocker", "CircleBlocker", "Aperture", *SCRIPTED], Blocker),
    **{cls.__name__: cls for cls in (BeamSplitter, IdealLens, IdealMirror, Detector)},
}

Line = tuple[complex, complex]


class _Joiner:
    """The simulator takes faces within a millionth of a unit as one, so points that near are moved together."""

    def __init__(self, reach: float) -> None:
        self.reach, self.cells = reach, dict[tuple[int, int], complex]()

    def __call__(self, place: complex) -> complex:
        i, j = round(place.real / self.reach), round(place.imag / self.reach)
        near = (self.cells.get((i + di, j + dj)) for di in (0, -1, 1) for dj in (0, -1, 1))
        return self.cells.setdefault((i, j), next((p for p in near if p is not None), place))


def _curves(kind: str, entry: Entry, joined: _Joiner) -> list[Any]:
    if "Param" in kind:
        return parametric(entry)
    if "Curve" in kind:
        return beziers(entry, entry.flag("isClosed", True))
    first, second = joined(entry.place("p1")), joined(entry.place("p2"))
    if first == second:
        return []
    if kind == "CustomMirror":
        return [graph(entry, "eqn", DOME)]
    if kind == "Aperture":
        jaws = (first, joined(entry.place("p3"))), (second, joined(entry.place("p4")))
        return [[pair(a), pair(b)] for a, b in jaws if a != b]
    if kind == "CircleBlocker":
        radius = second - first
        return [glass.arc(second, first + side * radius, first - radius) for side in (1j, -1j)]
    is_arc = kind in ("ArcMirror", "CustomArcSurface", "ConcaveDiffractionGrating")
    if is_arc and entry.has("p3") and (curve := glass.arc(first, entry.place("p3"), second)):
        return [curve]
    if kind == "ParabolicMirror" and entry.has("p3"):
        width, normal = abs(second - first), 1j * (second - first) / abs(second - first)
        depth = ((entry.place("p3") - first) / normal).real
        if abs(depth) > 1e-12 * width:
            vertex = (first + second) / 2 + depth * normal
            return [Conic(pair(vertex), -(width**2) / (8 * depth), width, -1, math.degrees(cmath.phase(normal)))]
    return [[pair(first), pair(second)]]


def _unused(wanted: str, names: dict[str, int]) -> str:
    """`names` are those that are taken, each with the last number that was put after it."""
    name = wanted
    while name in names:
        names[wanted] += 1
        name = f"{wanted} {names[wanted]}"
    names[name] = 1
    return name


def _surfaces(kind: str, entry: Entry, settings: Entry, joined: _Joiner, names: dict[str, int]) -> list[Surface]:
    options: dict[str, Any] = {}
    if kind == "Detector":
        name = _unused(str(entry.data.get("name") or "detector"), names)
        options = {"name": name, "transparent": True, "counts": "net" if entry.flag("twoSided", True) else "forward"}
    elif kind == "BeamSplitter":
        options = {"transmittance": entry.number("transRatio", 0.5)}
    elif kind.startswith("Ideal"):
        options = {"focal_length": entry.number("focalLength", 100) * mm}
    if settings.flag("simulateColors") and entry.flag("filter") and kind not in ("IdealLens", "Detector", *SCRIPTED):
        middle, half = entry.number("wavelength", 540), entry.number("bandwidth", 10, 0) + 1e-7
        band = max(middle - half, 0) * nm, (middle + half) * nm
        options["band"] = band[::-1] if entry.flag("invert") else band
    return [SURFACES[kind](curve, **options) for curve in _curves(kind, entry, joined) if curve is not None]


def _bounds(things: list[Any], glasses: list[glass.Glass], planes: list[Line], frames: list[complex]) -> Bounds:
    """They hold all the optics, the edge of each half plane as far as it runs beside them, and the author's frame."""
    points = [np.zeros((0, 2)), *(shape_extent(g.shape).reshape(2, 2) for g in glasses if not is_half_plane(g.shape))]
    for thing in things:
        if isinstance(thing, Source):
            points.append(np.stack(np.broadcast_arrays(*starts_of(thing, extremes_of(thing))[:2]), -1).reshape(-1, 2))
        elif isinstance(thing, Surface):
            points.append(extent_of(curve_edges(thing.curve)).reshape(2, 2))
    every, marks = np.concatenate(points), list(frames or itertools.chain(*planes))
    for first, second in planes if len(every) else ():
        along = (second - first) / abs(second - first)
        runs = ((every[:, 0] + 1j * every[:, 1] - first) / along).real
        marks += [first + along * runs.min(), first + along * runs.max()]
    every = np.r_[every, np.reshape([pair(mark) for mark in marks], (-1, 2))]
    low, high = (every.min(axis=0), every.max(axis=0)) if len(every) else (np.zeros(2), np.zeros(2))
    margin = max((0.01 if frames else 0.25) * (high - low).max(), (1 if frames else 50) * mm)
    return *(low - margin).tolist(), *(high + margin).tolist()


def _kinds(entries: list[Entry]) -> list[str]:
    kinds = [str(entry.data.get("type")) for entry in entries]
    known = {"TextLabel", *DECORATIONS, *SURFACES, *glass.KINDS, *gratings.KINDS, *lights.KINDS}
    if "ModuleObj" in kinds:
        raise SceneError(
            "ModuleObj is not supported. Select each module in the simulator, and press Demodulize, which turns it "
            "into plain objects. Then save the scene again."
        )
    for kind, entry in zip(kinds, entries):
        if kind in SCRIPTED and not (entry.data.get("outRays") == [] and entry.flag("twoSided")):
            raise SceneError(
                f"{kind} is supported only as an absorber, with two sides and no outgoing rays. Remove it."
            )
    if unknown := set(kinds) - known:
        names = (kind[:40] for kind in sorted(unknown)[:9])
        raise SceneError(f"{', '.join(names)} is not supported. Remove it from the scene.")
    return kinds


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
        settings = in_version_5(data)
        entries = settings.entries("objs")
        kinds = _kinds(entries)
        joined = _Joiner(1e-6 * mm * settings.number("lengthScale", 1, 1e-6, 1e6))
        colours = {lights.wavelength_of(entry, settings) for kind, entry in zip(kinds, entries) if kind in lights.KINDS}
        things: list[Any] = []
        glasses, planes, frames, names = [], list[Line](), list[complex](), dict[str, int]()
        for number, (kind, entry) in enumerate(zip(kinds, entries), 1):
            where = f", object {number} ({kind})"
            if kind in lights.KINDS:
                things += lights.sources_of(kind, entry, settings)
            elif kind in SURFACES:
                things += _surfaces(kind, entry, settings, joined, names)
            elif kind in gratings.KINDS:
                curves = _curves(kind, entry, joined)
                things += [gratings.grating_of(kind, entry, curve, colours, f"{path}{where}") for curve in curves]
            elif kind == "TextLabel":
                words = TRANSLATION_KEY.sub("", str(entry.data.get("text") or ""))
                things += [Label(pair(entry.place()), words)] if words.strip() else []
            elif kind in glass.KINDS and (found := glass.glass_of(kind, entry, settings, colours, joined)):
                glasses.append(found)
                planes += [(entry.place("p1"), entry.place("p2"))] if kind == "PlaneGlass" else []
            elif kind == "CropBox" and not frames:
                frames = [entry.place("p1"), entry.place("p4")]
        where, bounds = "", _bounds(things, glasses, planes, frames)
        gratings.question_glass(things, glasses, bounds, path)
        if isinstance(data.get("maxRayDepth"), int | float):
            warn(f"{path}: maxRayDepth is left out. Rays are followed until they fade, or reach max_events.")
        title = str(data.get("name") or as_path(path).stem.replace("-", " ").capitalize())
        return Scene([*glass.regions_of(glasses, colours, bounds), *things], bounds=bounds, title=title)
    except SceneError as error:
        raise SceneError(f"{path}{where}: {error}") from None
