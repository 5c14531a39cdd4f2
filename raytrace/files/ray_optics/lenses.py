"""The outline of a `SphericalLens` that is given by its parameters.

Its middle is midway between p1 and p2, which also give its diameter. Its axis points to the left of p1 → p2, and a
radius is positive where the centre of curvature lies ahead, as a `Lens`'s is.
"""

import math

from ...errors import SceneError
from ...units import mm
from .entries import Entry

DESIGN_WAVELENGTH = 0.546  # µm: the focal distances hold there

Path = list[tuple[complex, bool]]  # points, and whether each is the middle of an arc


def _radius(given: Entry, key: str) -> float:
    """JSON has no infinity, so the simulator writes a flat face's radius as null."""
    return math.inf if given.data.get(key, 0) is None else given.number(key, infinite=True) * mm


def _radii_for(front: float, back: float, thickness: float, n: float) -> list[tuple[float, float]]:
    """The two lenses that have these focal distances, if there are any. The simulator prefers the more curved.

    With t = d/n, the distances are f (1 − t P) for the power P of the far face, and so f² − t f = front × back.
    """
    if n <= 0:
        return []
    t = thickness / n
    if (square := t * t + 4 * front * back) < 0:
        return []

    def radius(f: float, distance: float) -> float:
        return (n - 1) * t * f / (f - distance) if f != distance else math.inf

    lengths = (t + math.sqrt(square)) / 2, (t - math.sqrt(square)) / 2
    return sorted(((radius(f, back), -radius(f, front)) for f in lengths), key=lambda r: abs(r[0]) + abs(r[1]))


def lens_path(entry: Entry, n: float) -> Path:
    """`n` is its index at the design wavelength."""
    first, second = entry.place("p1"), entry.place("p2")
    if first == second:
        return []
    if not entry.has("params"):
        raise SceneError("it has neither a path nor params. Save the file again from the simulator.")
    given, half = Entry(entry.data["params"]), abs(second - first) / 2
    thickness = given.number("d") * mm
    if "r1" in given.data and (entry.data.get("defBy") != "DFfdBfd" or "ffd" not in given.data):
        choices, what = [(_radius(given, "r1"), _radius(given, "r2"))], "radii"
    else:
        choices, what = _radii_for(given.number("ffd") * mm, given.number("bfd") * mm, thickness, n), "focal distances"
    radii = next((pair for pair in choices if min(map(abs, pair)) >= half * (1 - 1e-12)), None)
    if radii is None:
        raise SceneError(f"no lens that is {2 * half / mm:g} across has its {what}. Change them, or make it narrower.")
    axis, middle = 1j * (second - first) / (2 * half), (first + second) / 2
    sags = (half * (half / r) / (1 + math.sqrt(max(1 - (half / r) ** 2, 0))) for r in radii)
    front, back = (axis * (sag + side * thickness / 2) for sag, side in zip(sags, (-1, 1)))
    return [
        *((first + front, False), (first + back, False), (middle + axis * thickness / 2, True)),
        *((second + back, False), (second + front, False), (middle - axis * thickness / 2, True)),
    ]
