"""The simulator's sources, with the rays and the power that it gives them."""

import cmath
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ...errors import SceneError
from ...scene.sources import Beam, Fan, Ray, Source
from ...units import mm, nm
from .entries import Entry, pair

KINDS = ("SingleRay", "PointSource", "AngleSource", "Beam")


def wavelength_of(entry: Entry, settings: Entry) -> float:
    return nm * (entry.number("wavelength", 540, 0, above=True) if settings.flag("simulateColors") else 540)


def _density(settings: Entry, power: Callable[[float], float]) -> float:
    """The scene's density of rays, raised in the newer colour modes until no ray has more power than 1."""
    plain = settings.data.get("mode", "rays") in ("rays", "extended")
    density = settings.number(*(("rayModeDensity", 0.1) if plain else ("imageModeDensity", 1)), 0.002, 1e6)
    if settings.data.get("colorMode", "default") != "default":
        for _ in range(100_000):
            if power(density) <= 1:
                break
            density += 0.002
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


def _beam(
    entry: Entry, settings: Entry, start: complex, along: complex, brightness: float, light: dict[str, Any]
) -> list[Source]:
    scale, spread = settings.number("lengthScale", 1, 0, above=True), entry.number("emisAngle", 0, 0, 360)

    def sideways(density: float) -> int:
        return math.floor(spread / (2 * _step(density)))

    def each(density: float) -> float:
        return brightness * scale / (density * (1 + 2 * sideways(density)))

    density = _density(settings, each)
    spacing, normal = scale * mm / density, math.degrees(cmath.phase(1j * along))
    count, unit = math.floor(abs(along) / spacing + 0.5), along / abs(along)
    turns = _step(density) * np.arange(-sideways(density), sideways(density) + 1)
    if count * len(turns) > 1e7 or len(turns) > 1e4 and entry.flag("lambert"):
        raise SceneError("it has more rays than the limit of ten million. Lower the scene's ray density.")
    if not count:
        return []
    places = start + unit * spacing * (np.arange(count) + 0.5)
    if entry.flag("random"):
        chance = np.random.default_rng(0)
        places = start + along * chance.random(count)
        turns = spread * (chance.random(len(turns)) - 0.5)
    power = count * min(each(density), 1)
    if not spread and not entry.flag("random"):
        return [Beam(pair(places.mean()), normal, spacing * (count - 1), count, power=power, **light)]
    origins = np.c_[places.real, places.imag]
    if entry.flag("lambert"):
        return [
            Ray(origins, normal + turn, power=power * max(math.cos(math.radians(turn)), 0), **light) for turn in turns
        ]
    return [Ray(origins[:, None], normal + turns, power=power * len(turns), **light)]
