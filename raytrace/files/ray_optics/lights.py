"""The simulator's sources, with the rays and the power that it gives them."""

import cmath
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ..._inputs import shown
from ...errors import SceneError
from ...scene.sources import Beam, Fan, Ray, Source
from ...units import mm, nm
from .entries import Entry, pair

KINDS = ("SingleRay", "PointSource", "AngleSource", "Beam")


def wavelength_of(entry: Entry, settings: Entry) -> float:
    return nm * (entry.number("wavelength", 540, 0, above=True) if settings.flag("simulateColors") else 540)


def _density(settings: Entry, power: Callable[[float], float]) -> float:
    """The scene's density of rays, raised in the newer colour modes until no ray has more power than 1."""
    if (mode := settings.data.get("mode", "rays")) not in ("rays", "extended", "images", "observer"):
        raise SceneError(f"the scene's mode is {shown.repr(mode)}. Give rays, extended, images or observer.")
    plain = mode in ("rays", "extended")
    density = settings.number(*(("rayModeDensity", 0.1) if plain else ("imageModeDensity", 1)), 0.002, 1e6)
    while settings.data.get("colorMode", "default") != "default" and power(density) > 1:
        if density > 1e6:
            raise SceneError("it is so bright that it needs a ray density above the limit of a million. Dim it.")
        density += 0.002 if density < 200 else 1e-3 * density  # by then the total power hardly depends on it
    return density


def _step(density: float) -> float:
    return 360 / math.floor(500 * density)


def sources_of(kind: str, entry: Entry, settings: Entry) -> list[Source]:
    light: dict[str, Any] = {"wavelength": wavelength_of(entry, settings)}
    brightness = entry.number("brightness", 1 if kind == "SingleRay" else 0.5, 0)
    start = entry.place(None if kind == "PointSource" else "p1")
    toward = 1 if kind == "PointSource" else entry.place("p2") - start
    if not toward:
        return []
    direction = math.degrees(cmath.phase(toward))
    if kind == "SingleRay":
        return [Ray(pair(start), direction, power=brightness, **light)]
    if kind == "Beam":
        return _beam(entry, settings, start, toward, brightness, light)
    density, observed = _density(settings, lambda d: brightness / d), 2 * (settings.data.get("mode") == "observer")
    step = _step(density)
    if kind == "PointSource":
        count, first = round(360 / step) + observed, -90 - observed * step
    else:
        spread = entry.number("emisAngle", 36.001, 0, 3600)
        count = max(math.ceil((spread - math.degrees(1e-5)) / step), 0)
        first, step = direction + spread / 2 * entry.flag("symmetric", True) + observed * step, -step
    power = count * min(brightness / density, 1)
    return [Fan(pair(start), (first, first + (count - 1) * step), count, power=power, **light)] if count else []


def _radians(spread: float, density: float) -> tuple[float, float]:
    """Half of a beam's spread, and the step between its rays."""
    return spread / 180 * math.pi / 2, 2 * math.pi / math.floor(500 * density)


def _turns(spread: float, density: float) -> np.ndarray:
    """The angles from a beam's normal, in degrees: the whole steps that are short of half its spread.

    Where one falls on the edge, the rounding of the simulator's running sum decides, so the sum is made in that way.
    """
    half, step = _radians(spread, density)
    sideways = np.count_nonzero(np.cumsum(np.full(math.floor(half / step) + 1, step)) < half)
    return _step(density) * np.arange(-sideways, sideways + 1)


def _beam(
    entry: Entry, settings: Entry, start: complex, along: complex, brightness: float, light: dict[str, Any]
) -> list[Source]:
    scale, spread = settings.number("lengthScale", 1, 0, above=True), entry.number("emisAngle", 0, 0, 360)

    def shares(density: float) -> int:
        """The power of each place is divided by this, even if the two rays on the edges are then left out."""
        half, step = _radians(spread, density)
        return 1 + 2 * math.floor(half / step)

    def each(density: float) -> float:
        return brightness * scale / (density * shares(density))

    density = _density(settings, each)
    # The width is taken in the file's own units, where a last ray that is just on the end is not lost to rounding.
    ends = [Entry(entry.data[key]) for key in ("p1", "p2")]
    room = math.dist(*((end.number("x"), end.number("y")) for end in ends)) * density / scale
    if max(room, 1) * shares(density) > 1e7 or shares(density) > 1e4 and entry.flag("lambert"):
        raise SceneError("it has more rays than the limit of ten million. Lower the scene's ray density.")
    spacing, normal = scale * mm / density, math.degrees(cmath.phase(1j * along))
    count, turns, brightest = math.floor(room + 0.5), _turns(spread, density), min(each(density), 1)
    places, power = start + along / abs(along) * spacing * (np.arange(count) + 0.5), count * brightest
    if entry.flag("random"):
        chance = np.random.default_rng(0)
        places, turns = start + along * chance.random(math.ceil(room)), spread * (chance.random(shares(density)) - 0.5)
        power = math.ceil(room * len(turns)) * brightest / len(turns)
    if not len(places):
        return []
    if not spread and not entry.flag("random"):
        return [Beam(pair(places.mean()), normal, spacing * (count - 1), count, power=power, **light)]
    origins = np.c_[places.real, places.imag]
    if entry.flag("lambert"):
        return [
            Ray(origins, normal + turn, power=power * max(math.cos(math.radians(turn)), 0), **light) for turn in turns
        ]
    return [Ray(origins[:, None], normal + turns, power=power * len(turns), **light)]
