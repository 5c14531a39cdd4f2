"""The simulator's glasses. Where they overlap their indices multiply, so each overlap becomes a region of its own."""

import functools
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ..._inputs import Bounds
from ...errors import SceneError
from ...geometry.curves import Arc
from ...geometry.shapes import Disk, Outline, as_shape
from ...media.graded import Graded
from ...media.measured import MeasuredMaterial
from ...media.uniform import Cauchy
from ...scene.objects import Region
from ...units import mm, nm, um
from .entries import Entry, pair
from .free_form import DOME, beziers, graph, parametric
from .latex import STEPS
from .lenses import DESIGN_WAVELENGTH, lens_path
from .overlaps import HALF_PLANE, layers

_FORMULAS = {
    **dict.fromkeys(["GrinGlass", "ParamGrinGlass", "CurveGrinGlass"], r"1.1+0.1\cos(0.1y)"),
    "CircleGrinGlass": r"1+\exp(-(x^2+y^2)/50^2)",
}
KINDS = ("PlaneGlass", "CircleGlass", "Glass", "SphericalLens", "CustomGlass", "ParamGlass", "CurveGlass", *_FORMULAS)


class Glass(NamedTuple):
    shape: Any
    a: float  # n = (a + b/λ²) × formula
    b: float
    formula: str | None
    absorption: str | None  # for each mm
    reflects: bool


def arc(start: complex, via: complex, end: complex) -> Arc | None:
    """None if the three are in line."""
    straight = abs(((via - start) * (end - start).conjugate()).imag) <= 1e-12 * abs(end - start) * abs(via - start)
    return None if straight else Arc(pair(start), pair(via), pair(end))


def _shape(kind: str, entry: Entry, design_index: float, joined: Callable[[complex], complex]) -> Any:
    if kind == "CustomGlass":
        has_width = entry.place("p1") != entry.place("p2")
        return Outline([graph(entry, "eqn1", "0"), graph(entry, "eqn2", DOME, backward=True)]) if has_width else None
    if kind.startswith(("Param", "Curve")):
        curves = parametric(entry) if kind.startswith("Param") else beziers(entry, closed=True)
        return Outline(curves) if curves else None
    if kind in ("PlaneGlass", "CircleGlass", "CircleGrinGlass"):
        first, step = entry.place("p1"), entry.place("p2") - entry.place("p1")
        if not step:
            return None
        if kind != "PlaneGlass":
            return Disk(pair(first), abs(step))
        return as_shape(
            [pair(first + HALF_PLANE * step / abs(step) * corner) for corner in (1, -1, -1 - 1j, 1 - 1j)], kind
        )
    if kind == "SphericalLens" and not entry.has("path"):
        path = lens_path(entry, design_index)
    else:
        path = [(point.place(), point.flag("arc") and kind != "GrinGlass") for point in entry.entries("path")]
    path = [(place if on_arc else joined(place), on_arc) for place, on_arc in path]
    parts: list[Any] = []
    for index, (place, on_arc) in enumerate(path):
        curve = arc(path[index - 1][0], place, path[(index + 1) % len(path)][0]) if on_arc else None
        parts += [curve] if curve else [] if on_arc else [pair(place)]
    if (
        len({place for place, _ in path}) < 3
        or len(set(parts)) < 3
        and not any(isinstance(part, Arc) for part in parts)
    ):
        return None
    return Outline(parts)


def glass_of(
    kind: str, entry: Entry, settings: Entry, colours: set[float], joined: Callable[[complex], complex]
) -> Glass | None:
    if entry.flag("notDone"):
        return None
    a, b = 1.0, 0.0
    if kind not in _FORMULAS:
        a = entry.number("refIndex", 1.5, 0, above=True)
        b = entry.number("cauchyB", 0.004) if settings.flag("simulateColors") else 0.0
    shape = _shape(kind, entry, a + b / DESIGN_WAVELENGTH**2, joined)
    if shape is None:
        return None
    reflects = entry.flag("partialReflect", True)
    if kind not in _FORMULAS:
        return Glass(shape, a, b, None, None, reflects)
    origin = (entry.place("origin") if "origin" in entry.data else 0j) / mm
    names = {"x": f"(1000*x-{origin.real!r})", "y": f"({origin.imag!r}-1000*z)"}

    def formula(key: str, default: str) -> str:
        if "lambda" in str(entry.data.get(key, default)):
            names["lambda"] = repr(_only(colours, f"{key} depends on the wavelength") / nm)
        converted = entry.formula(key, default, names, STEPS if key == "absorptionFn" else None)
        Graded(n2=converted)
        return converted

    absorption = formula("absorptionFn", "0")
    return Glass(
        shape,
        1.0,
        0.0,
        formula("refIndexFn", _FORMULAS[kind]),
        None if absorption == "0.0" else absorption,
        reflects,
    )


def _only(colours: set[float], reason: str) -> float:
    if len(colours) > 1:
        raise SceneError(f"{reason}, which in a GRIN glass is not supported with several colours. Use one wavelength.")
    return next(iter(colours), 540 * nm)


def _medium(glasses: list[Glass], colours: set[float]) -> Any:
    plain = np.array([math.prod(glass.a for glass in glasses if not glass.b)])
    series = functools.reduce(np.convolve, [(g.a, g.b) for g in glasses if g.b], plain)  # in powers of 1/λ²
    series = series[: max(len(np.trim_zeros(series, "b")), 1)]
    formulas = [f"({glass.formula})" for glass in glasses if glass.formula]
    if not formulas:
        if len(series) <= 2:
            return Cauchy(*series) if len(series) == 2 else series[0]
        powers = np.c_[series, -2.0 * np.arange(len(series))].ravel()
        return MeasuredMaterial(formula=5, coefficients=np.delete(powers, 1))
    factor = np.polyval(
        series[::-1], (um / _only(colours, "dispersive glass overlaps it")) ** 2 if len(series) > 1 else 0
    )
    absorption = "+".join(f"({glass.absorption})" for glass in glasses if glass.absorption)
    k = f"({absorption})*{_only(colours, 'it absorbs') / mm / (4 * math.pi)!r}" if absorption else None
    return Graded(n="*".join(formulas + [repr(float(factor))] * bool(factor != 1)), k=k)


def regions_of(glasses: list[Glass], colours: set[float], bounds: Bounds) -> list[Region]:
    regions = []
    for group, shape in layers([glass.shape for glass in glasses], bounds):
        members = [glasses[number] for number in group]
        reflects = all(glass.reflects for glass in members)
        regions.append(Region(shape, _medium(members, colours), partial_reflection=reflects))
    return regions
