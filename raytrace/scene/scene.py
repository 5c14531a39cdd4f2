"""The scene: everything that a trace needs."""

import math
from collections import Counter
from dataclasses import KW_ONLY, dataclass
from typing import Any, TypeVar

from .._inputs import Bounds, Value, listed, positive, several, shown, text
from ..errors import SceneError
from ..media.base import Medium
from ..media.uniform import Opaque, as_medium
from .objects import Eye, Named, Region, Surface
from .sources import Source

T = TypeVar("T")


@dataclass(frozen=True, eq=False, repr=False)
class Scene(Value):
    """Regions, surfaces, sources and eyes in an ambient medium. A later region covers an earlier one.

    Rays leave at `bounds`, which is (xmin, zmin, xmax, zmax), or at |y| = `depth`. With `earth_radius`, x is
    range along the ground, z is height, and an angle is the local elevation.
    """

    objects: Any
    _: KW_ONLY
    ambient: Any = 1.0
    bounds: Bounds | None = None
    earth_radius: float | None = None
    depth: float = math.inf
    title: str = ""

    def __post_init__(self) -> None:
        self._set(
            objects=listed(self.objects, "Scene: objects", "regions, surfaces and sources"),
            ambient=as_medium(self.ambient, "Scene: ambient"),
            depth=positive(self.depth, "Scene: depth", infinite=True),
            title=text(self.title, "Scene: title"),
        )
        for place, thing in enumerate(self.objects, 1):
            if not isinstance(thing, Region | Surface | Source | Eye):
                raise SceneError(
                    f"Scene: object {place} is {shown.repr(thing)}. Give regions, surfaces, sources and eyes; "
                    "a shape and a medium go in Region(shape, medium), and a list is unpacked with *."
                )
        if isinstance(self.ambient, Opaque):
            raise SceneError(f"Scene: no ray can travel in {self.ambient!r}. Make it a Region's medium instead.")
        for name, count in Counter(thing.name for thing in self._all(Named) if thing.name is not None).items():
            if count > 1:
                raise SceneError(f"Scene: {count} objects are named {name!r}. Give each its own name.")
        if self.earth_radius is not None:
            self._set(earth_radius=positive(self.earth_radius, "Scene: earth_radius (None is flat)"))
        if self.bounds is not None:
            bounds = several(self.bounds, "Scene: bounds", "(xmin, zmin, xmax, zmax)")
            self._set(bounds=bounds)
            if min(bounds[2] - bounds[0], bounds[3] - bounds[1]) <= 1e-13 * max(*map(abs, bounds), 1e-17):
                raise SceneError(f"Scene: bounds {bounds} hold nothing. Give (xmin, zmin, xmax, zmax), minima first.")
            if self._curvature * bounds[1] <= -1:
                raise SceneError("Scene: the bounds reach the centre of the Earth. Raise zmin above −earth_radius.")

    @property
    def _curvature(self) -> float:
        return 1 / self.earth_radius if self.earth_radius else 0.0

    def _all(self, kind: type[T]) -> list[T]:
        return [thing for thing in self.objects if isinstance(thing, kind)]

    def _media(self) -> list[Medium]:
        """The medium of each region, by its number: the ambient one first."""
        return [self.ambient, *(region.medium for region in self._all(Region))]
