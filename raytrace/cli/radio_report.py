"""What the reports of `radio` share."""

import math
from collections.abc import Callable
from typing import Any

from .._constants import EARTH_RADIUS
from ..engine import Result, trace
from ..geometry.shapes import Slab
from ..media.base import Medium
from ..scene.objects import Region
from ..scene.scene import Scene
from ..scene.sources import Source

Report = tuple[dict[str, Any], Callable[[], None], Callable[[], Any]]  # its data, printing it, and drawing it


def answer(value: float, unit: str, otherwise: str) -> str:
    return f"{value:.4g}{unit}" if math.isfinite(value) else f"none: {otherwise}"


def over_ground(ground: Medium, above: Medium, fan: Source, reach: float, top: float, title: str) -> Result:
    objects, bounds = [Region(Slab(top=0), ground, name="ground"), fan], (0, -top / 20, reach, top)
    return trace(Scene(objects, ambient=above, bounds=bounds, earth_radius=EARTH_RADIUS, title=title))
