"""A scene as tables of records."""

import dataclasses
import math
from typing import Any

import numpy as np

from .._inputs import Bounds, shown
from .._kernel import records
from ..errors import SceneError
from ..geometry.boundary_map import BoundaryMap, build_map, window_around
from ..geometry.curves import curve_edges
from ..geometry.edges import extent_of
from ..geometry.overlap import Overlap
from ..geometry.shapes import shape_area, shape_extent
from ..media.base import Field, GradedMedium, Medium
from ..media.graded import UserField
from ..media.uniform import ABSORBER, PEC, group_index
from ..scene import objects
from ..scene.objects import Named, Region, Surface
from ..scene.scene import Scene
from ..waves._media import constants
from . import state
from .state import NONE, Element, Film, Optics, Space


@dataclasses.dataclass(frozen=True)
class World:
    """All that the kernels need to know of a scene, apart from its sources."""

    scene: Scene
    bounds: Bounds
    map: BoundaryMap
    names: list[str]
    media: list[Medium]  # each different one, with those of the coatings
    fields: dict[int, Field]  # by region
    extents: dict[int, Bounds]  # of the same regions, within the bounds
    spaces: np.ndarray
    elements: np.ndarray
    films: np.ndarray
    rows_a_ray: list[float] = dataclasses.field(default_factory=lambda: [4.0])  # a guess that each batch improves

    def tables(self) -> dict[str, np.ndarray]:
        shared = {name: getattr(self.map, name) for name in ("pieces", "vertices", "spokes", "nodes", "surfaces")}
        return shared | {"elements": self.elements, "films": self.films}

    def numbers(self) -> dict[str, Any]:
        return {
            **dict(zip(("xmin", "zmin", "xmax", "zmax"), self.bounds)),
            **{name: float(value) for name, value in self.map.tolerance._asdict().items()},
            "materials": len(self.media),
            "regions": len(self.spaces),
            "depth": min(self.scene.depth, 1e200),
            "curvature": self.scene._curvature,
        }

    def optics(self, frequencies: np.ndarray) -> np.ndarray:
        """Every uniform medium at each of these frequencies."""
        table = records(Optics, len(frequencies) * len(self.media), eps=1, mu=1).reshape(len(frequencies), -1)
        for column, medium in zip(table.T, self.media):
            if not isinstance(medium, GradedMedium) and medium != ABSORBER:
                column["eps"], column["mu"] = constants(medium, frequencies)
                column["group"] = group_index(medium, frequencies)
        return table.ravel()

    def region_label(self, region: int) -> str:
        if not region:
            return f"the ambient medium {shown.repr(self.scene.ambient)}"
        thing = self.scene._all(Region)[region - 1]
        return thing._label if thing.name is not None else f"region {region} ({shown.repr(thing.medium)})"


def build_world(scene: Scene, bounds: Bounds, rtol: float) -> World:
    regions, surfaces, window = scene._all(Region), scene._all(Surface), window_around(bounds)
    areas = [shape_area(region.shape, window) for region in regions]
    boundaries = build_map(areas, [curve_edges(surface.curve, window) for surface in surfaces], bounds)
    names = {thing.name: None for thing in scene._all(Named) if thing.name is not None}
    numbers: dict[str | None, int] = {None: NONE, **{name: index for index, name in enumerate(names)}}
    filling = scene._media()
    coatings = [medium for region in regions for medium, _ in region.coating]
    materials = {medium: index for index, medium in enumerate(dict.fromkeys(filling + coatings))}

    spaces = records(Space, len(filling), width=bounds[2] - bounds[0], height=bounds[3] - bounds[1], layers=1)
    spaces["kind"] = [_kind(medium) for medium in filling]
    spaces["material"] = [materials[medium] for medium in filling]
    spaces["name"] = [NONE, *(numbers[region.name] for region in regions)]
    spaces["all_through"] = [False, *(not region.partial_reflection for region in regions)]
    fields, extents = {}, {}
    for index in np.flatnonzero(spaces["kind"] == state.GRADED).tolist():
        extent = extents[index] = _clipped(shape_extent(regions[index - 1].shape), bounds) if index else bounds
        medium, space = filling[index], spaces[index]
        assert isinstance(medium, GradedMedium)
        field = fields[index] = medium._field(extent, scene._curvature)
        space["width"], space["height"] = extent[2] - extent[0], extent[3] - extent[1]
        space["longest_x"], space["longest_z"] = field.longest_step
        space["layers"] = len(field.breaks) + 1
        # Differences blur a kink, so a function is given more room than an exact gradient.
        space["jump"] = 1e3 * rtol + (1e-3 if isinstance(field.function, UserField) else 1e-6)

    elements = records(Element, len(surfaces), name=[numbers[surface.name] for surface in surfaces])
    for element, surface in zip(elements, surfaces):
        _describe(element, surface)
    films = _lay_films(boundaries, regions, materials)
    world = World(scene, bounds, boundaries, list(names), list(materials), fields, extents, spaces, elements, films)
    for region in boundaries.vanished:
        if not isinstance(regions[region - 1].shape, Overlap):
            raise SceneError(
                f"{world.region_label(region)} is thinner than {6 * boundaries.tolerance.snap:.1g} m, the finest "
                "detail that a scene of this size can hold. Make the bounds smaller, or give a film as coating=."
            )
    return world


def _clipped(extent: np.ndarray, bounds: Bounds) -> Bounds:
    low, high = np.maximum(extent[:2], bounds[:2]), np.minimum(extent[2:], bounds[2:])
    return (*low.tolist(), *high.tolist()) if (low < high).all() else bounds


def _kind(medium: Medium) -> int:
    if isinstance(medium, GradedMedium):
        return state.GRADED
    return state.CONDUCTOR if medium == PEC else state.ABSORBING if medium == ABSORBER else state.UNIFORM


def _describe(element: Any, surface: Surface) -> None:
    element["band_from"], element["band_to"] = surface.band or (0, math.inf)
    match surface:
        case objects.Mirror():
            element["action"] = state.MIRROR
        case objects.Detector():
            element["action"] = state.PASS if surface.transparent else state.DETECT
        case objects.Polarizer():
            element["action"], element["axis"] = state.POLARIZE, math.radians(surface.axis)
        case objects.Retarder():
            element["action"], element["axis"] = state.RETARD, math.radians(surface.axis)
            element["value"] = math.radians(surface.retardance)
        case objects.BeamSplitter():
            element["action"], element["value"] = state.SPLIT, surface.transmittance
        case objects.Focusing():
            element["action"] = state.FOCUS if isinstance(surface, objects.IdealLens) else state.FOCUS_BACK
            element["value"] = 1 / surface.focal_length
            element["middle_x"], element["middle_z"] = extent_of(curve_edges(surface.curve)).reshape(2, 2).mean(axis=0)
        case _:
            element["action"] = state.STOP


def _lay_films(boundaries: BoundaryMap, regions: list[Region], materials: dict[Medium, int]) -> np.ndarray:
    """The layers on each piece, from left to right. A coating lies only on its region's own outline."""
    pieces, coatings = boundaries.pieces, [(), *(region.coating for region in regions)]
    sides = np.c_[pieces["left"], pieces["right"]]
    sides *= boundaries.own & np.array([bool(coating) for coating in coatings])[sides] & (sides[:, :1] != sides[:, 1:])
    coated = np.flatnonzero(sides.any(axis=1))
    pairs, pair = np.unique(sides[coated], axis=0, return_inverse=True)
    stacks = [coatings[left][::-1] + coatings[right] for left, right in pairs]
    counts = np.array([len(stack) for stack in stacks], int)
    pieces["first_film"][coated], pieces["films"][coated] = (np.cumsum(counts) - counts)[pair], counts[pair]
    layers = [layer for stack in stacks for layer in stack]
    return records(Film, len(layers), material=[materials[m] for m, _ in layers], thickness=[d for _, d in layers])
