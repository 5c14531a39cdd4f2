"""Reading the keys of one JSON object. Points are complex numbers, x + jz in metres."""

from typing import Any

from ..._inputs import Point, number, shown
from ...errors import SceneError
from ...units import mm
from .latex import formula_from


def pair(place: complex) -> Point:
    return float(place.real), float(place.imag)


class Entry:
    def __init__(self, data: Any) -> None:
        if not isinstance(data, dict):
            raise SceneError(
                f"{shown.repr(data)} should be an object in braces. Save the file again from the simulator."
            )
        self.data = data

    def has(self, key: str) -> bool:
        return self.data.get(key) is not None

    def number(self, key: str, default: float | None = None, *limits: float, **options: bool) -> float:
        if default is None and key not in self.data:
            raise SceneError(f"it has no {key}. Save the file again from the simulator.")
        given = self.data.get(key, default)
        try:
            given = float(given) if isinstance(given, str) else given
        except ValueError:
            raise SceneError(f"{key} is {shown.repr(given)}. Give a number.") from None
        return number(given, key, *limits, **options)

    def formula(self, key: str, default: str, names: dict[str, str], steps: dict[str, str] | None) -> str:
        """The LaTeX under a key, as `formula_from` rewrites it."""
        text = str(self.data.get(key, default))
        try:
            return formula_from(text, names, steps)
        except SceneError as error:
            raise SceneError(f"{key} is {shown.repr(text)}, and {error}. Correct it.") from None

    def flag(self, key: str, default: bool = False) -> bool:
        return bool(self.data.get(key, default))

    def place(self, key: str | None = None) -> complex:
        """The point under a key or, with none, the entry's own x and y."""
        if key is not None and key not in self.data:
            raise SceneError(f"it has no {key}. Save the file again from the simulator.")
        entry = self if key is None else Entry(self.data[key])
        return complex(entry.number("x"), -entry.number("y")) * mm

    def entries(self, key: str) -> list["Entry"]:
        if not isinstance(self.data.get(key), list):
            raise SceneError(f"it has no list `{key}`. Save the file again from the simulator.")
        return [Entry(item) for item in self.data[key]]
