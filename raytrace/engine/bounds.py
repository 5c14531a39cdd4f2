"""Default bounds: the contents and the place where each source's middle ray first lands, with a margin."""

import contextlib

import numpy as np

from .._inputs import Bounds, Point
from ..errors import SceneError, muted
from ..geometry.curves import curve_edges
from ..geometry.edges import extent_of
from ..geometry.shapes import shape_extent
from ..media.base import GradedMedium
from ..scene.objects import Eye, Region, Surface
from ..scene.scene import Scene
from ..scene.sources import Source
from .options import Options
from .rays import Rays, Store
from .state import END, NONE, POINT
from .tracer import Tracer

MARGIN = 0.25


def bounds_for(scene: Scene, sources: list[Source], *more: Point) -> Bounds:
    """The scene's own bounds, or ones that hold it, these sources and these further points."""
    if scene.bounds is not None:
        return scene.bounds
    boxes = [shape_extent(region.shape) for region in scene._all(Region)]
    endless = not np.isfinite(boxes).all() or isinstance(scene.ambient, GradedMedium) or bool(scene._curvature)
    boxes += [extent_of(curve_edges(surface.curve)) for surface in scene._all(Surface)]
    parts = [np.reshape(boxes, (-1, 2)), np.reshape([*more, *(eye.position for eye in scene._all(Eye))], (-1, 2))]
    parts += [
        np.stack(np.broadcast_arrays(*source._rays(source._extremes())[:2]), -1).reshape(-1, 2) for source in sources
    ]
    for medium in scene._media():
        if isinstance(medium, GradedMedium) and (heights := medium._heights()) and (medium is scene.ambient or endless):
            parts.append(np.c_[(np.inf, np.inf), heights])
    points = np.concatenate(parts)
    points[~np.isfinite(points)] = np.nan
    if endless and sources:
        points = np.r_[points, _landings(scene, sources, points)]
    return _around(scene, points, MARGIN)


def _around(scene: Scene, points: np.ndarray, margin: float) -> Bounds:
    points = np.where(np.isnan(points).all(axis=0), 0.0, points) if len(points) else np.zeros((1, 2))
    low, high = np.nanmin(points, axis=0), np.nanmax(points, axis=0)
    size = high - low
    pad = np.full(2, margin * (size.max() or max(4.0, 1e-6 * abs(high).max())))
    if size.min() > 0 and (scene._curvature or isinstance(scene.ambient, GradedMedium)):
        pad[1] = min(pad[1], margin * size[1])  # a stratified scene is far wider than it is high
    low, high = low - pad, high + pad
    if scene.earth_radius:
        low[1] = max(low[1], -0.5 * scene.earth_radius)
    return float(low[0]), float(low[1]), float(high[0]), float(high[1])


def _landings(scene: Scene, sources: list[Source], points: np.ndarray) -> np.ndarray:
    """The first segment of each source's middle ray, if it lands, or leaves the heights of a graded ambient medium."""
    near = _around(scene, points, MARGIN)
    layered = isinstance(scene.ambient, GradedMedium) and scene.ambient._heights() is not None
    if isinstance(scene.ambient, GradedMedium) and not layered:
        wide = _around(scene, points, 10)  # a function may be slow, or undefined, far from the contents
    else:
        reach = 1e3 * max(near[2] - near[0], near[3] - near[1])
        wide = near[0] - reach, near[1], near[2] + reach, near[3]
    few = sources[:: len(sources) // 64 + 1]
    # The wide search fails on a detail too fine for it, or on an index that is undefined out there.
    for bounds in (wide, near):
        with contextlib.suppress(SceneError), muted():
            tracer = Tracer(scene, bounds, Options("scipy", max_events=8, rtol=1e-6))
            found = _first_flights(tracer, [source._thinned(1) for source in few], layered)
            if layered and not len(found):  # along a fibre's axis nothing lands, and the outer rays set the scale
                found = _first_flights(tracer, [source._thinned(2) for source in few], layered)
            return found
    return np.zeros((0, 2))


def _first_flights(tracer: Tracer, sources: list[Source], layered: bool) -> np.ndarray:
    store, (_, bottom, _, top) = Store.of(tracer.run(sources, points=True)), tracer.world.bounds
    first = Rays(store, store.where(lambda rows: rows["parent"] == NONE))
    ends = first[first._row("kind") != POINT]
    through = layered & ((ends.z <= bottom) | (ends.z >= top))
    path = first[np.isin(first.ray, ends.ray[(ends._row("kind") == END) | through])]
    return np.c_[path.x, path.z]
