"""Warnings of the echoes off a `Terrain` that rays get wrong, or never look for."""

import dataclasses
import math

import numpy as np

from .._constants import C
from ..engine import Rays, stored
from ..errors import muted, warn
from ..geometry.terrain import Terrain
from ..scene.objects import Region
from ..scene.scene import objects_of
from ..scene.sources import gain_of
from .aiming import Search
from .clearance import SLIGHT

STEEPEST = 45.0  # degrees below the line of sight, to which echoes are looked for


def _zone_is_broken(way: Rays, terrain: Terrain, wavelength: float) -> bool:
    """Whether, where a ray is reflected, the ground leaves that slope's line within the first Fresnel zone."""
    for row in np.flatnonzero(np.diff(way.reflections)):
        x, z, near, far = way.x[row], way.z[row], way.length[row], way.length[-1] - way.length[row]
        turn = abs((way.angle[row + 1] - way.angle[row] + 180) % 360 - 180)
        sine = max(math.sin(math.radians(turn) / 2), 1e-6)
        reach = min(math.sqrt(wavelength * near * far / (near + far)) / sine, near, far)
        slope = math.tan(math.radians(way.angle[row] + way.angle[row + 1]) / 2)
        along = np.linspace(-reach, reach, 65)
        aside = np.interp(x + along, terrain.ranges, terrain.heights) - z - slope * along
        if abs(aside).max() * sine > wavelength / 8:  # Rayleigh's test of a rough surface
            return True
    return False


def question_terrain(search: Search, ways: list[Rays], powers: np.ndarray) -> None:
    """`ways` are those of the rays that were found, which bring these powers."""
    shapes = [region.shape for region in objects_of(search.tracer.world.scene, Region)]
    terrains, fan = [shape for shape in shapes if isinstance(shape, Terrain)], search.fan
    strong = [way for way, power in zip(ways, powers) if power > SLIGHT**2 * powers.max()]
    if any(_zone_is_broken(way, terrain, C / search.frequencies[0]) for terrain in terrains for way in strong):
        warn(
            f"A ray reaches {search.target} off a slope that is smaller than its Fresnel zone, so its echo is too "
            'strong, and the loss may be 10 dB out. Use method="wave".'
        )
    elif terrains:
        run, rise = np.subtract(search.target, fan.origin)
        sight = math.degrees(math.atan2(rise, run))
        wide = dataclasses.replace(fan, angles=(sight, sight - math.copysign(STEEPEST, run)), count=1000)
        with muted():
            rays = Search(search.tracer, wide, search.target, quiet=True).solve()
        share = (stored(rays, "te") + stored(rays, "tm")) * gain_of(fan, rays.launch_angle)
        outside = (rays.launch_angle - min(fan.angles)) % 360 > np.ptp(fan.angles)
        if len(missed := rays.launch_angle[outside & (share > SLIGHT**2 * gain_of(fan, sight))]):
            warn(
                f"The Fan leaves out a ray at {missed[0]:.3g}°, which reaches {search.target} off the ground. Widen "
                'its angles, or use method="wave".'
            )
