"""Where a point source appears to be."""

from typing import Any, NamedTuple

import numpy as np

from ..engine.rays import Rays
from ..engine.result import Result
from ..geometry.earth import straight_ahead
from ..scene.objects import Eye
from ..scene.sources import Fan
from .aiming import Search, public
from .tubes import local_index, tubes


def _along_sight(search: Search, rays: Rays, distance: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The points this far ahead on the straight line that each ray is following."""
    moves = zip(rays.z, distance * np.cos(np.radians(rays.angle)), distance * np.sin(np.radians(rays.angle)))
    run, rise = np.reshape([straight_ahead(search.curvature, *move)[:2] for move in moves], (-1, 2)).T
    return rays.x + run, rays.z + rise


def _apparent_distance(search: Search, rays: Rays) -> np.ndarray:
    """n ∫dl/n, as it shows in the plane."""
    return (
        local_index(search, rays, rays.x, rays.z, rays._row("region"))
        * rays._row("tau")
        * np.cos(np.radians(rays.tilt))
    )


def sight_line(search: Search, image: Rays) -> tuple[np.ndarray, np.ndarray]:
    """Points from the eye back to an image."""
    return _along_sight(search, image[[0] * 33], np.linspace(0, -_apparent_distance(search, image)[0], 33))


def _images(search: Search) -> Rays:
    rays = search.solve()
    rays = rays[np.argsort(-rays.power, kind="stable")]
    tube = tubes(search, rays)
    parallel = ~(abs(tube.width) < 1e9 * abs(tube.turn) * rays.length)
    apparent_x, apparent_z = _along_sight(search, rays, -_apparent_distance(search, rays))
    focus_x, focus_z = _along_sight(search, rays, -tube.width / np.where(parallel, np.nan, tube.turn))
    return public(rays)._with(apparent_x=apparent_x, apparent_z=apparent_z, focus_x=focus_x, focus_z=focus_z)


def images(scene: Any, fan: Fan, eye: Any, **options: Any) -> Rays:
    """The rays of `aim`, brightest first, with the places from which they seem to come.

    `apparent_x` and `apparent_z` are the textbook image, formed by rays that differ out of the plane. `focus_x`
    and `focus_z` are where neighbouring rays in the plane meet, or NaN if they are parallel.
    """
    return _images(Search.prepared(scene, fan, eye, options))


class Sighting(NamedTuple):
    """What one of a scene's eyes sees of one of its fans."""

    eye: Eye
    fan: Fan
    images: Rays
    search: Search


def sightings(result: Result) -> list[Sighting]:
    """For every eye and fan of a traced scene. They are kept on the result, for the report and the picture."""
    if "_sightings" not in vars(result):
        xmin, zmin, xmax, zmax = result.bounds
        eyes = [
            eye for eye in result.scene._all(Eye) if xmin <= eye.position[0] <= xmax and zmin <= eye.position[1] <= zmax
        ]
        searches = [
            (eye, fan, Search(result._tracer, fan, eye.position)) for eye in eyes for fan in result.scene._all(Fan)
        ]
        vars(result)["_sightings"] = [Sighting(eye, fan, _images(search), search) for eye, fan, search in searches]
    return vars(result)["_sightings"]
