"""A message from the page. Nothing in it is believed until it has been checked here."""

import json
import math
from typing import Any, TypeVar

import numpy as np

from .view import Camera

T = TypeVar("T")


class Malformed(Exception):
    """A message that the page would never send."""


class Request:
    def __init__(self, text: str | bytes) -> None:
        try:
            self.data = json.loads(text)
            json.dumps(self.data, ensure_ascii=False).encode()  # half a surrogate pair could not be saved
        except (ValueError, RecursionError):
            raise Malformed("it is not JSON") from None
        if not isinstance(self.data, dict):
            raise Malformed("it is not an object")
        self.type = self.get("type", "")

    def get(self, key: str, default: T) -> T:
        """A value of the default's own type."""
        value = self.data.get(key)
        if value is not None and type(value) is not type(default):
            raise Malformed(f"{key} is of the wrong type")
        return default if value is None else value

    def numbers(self, key: str, *shape: int, limit: float = 1e6) -> np.ndarray:
        """An array of this shape, in which -1 is any length up to 500."""
        try:
            found = np.array(self.data[key], float)
        except (KeyError, ValueError, TypeError, OverflowError):
            raise Malformed(f"{key} is not numbers") from None
        fits = found.ndim == len(shape) and all(
            n == want or (want < 0 < n <= 500) for n, want in zip(found.shape, shape)
        )
        if not (fits and (abs(found) <= limit).all()):
            raise Malformed(f"{key} is out of range")
        return found

    def ids(self) -> list[int]:
        found: list[Any] = self.get("ids", [])
        if not all(type(id) is int for id in found):
            raise Malformed("ids are not whole numbers")
        return list(dict.fromkeys(found))

    def stretch(self) -> float | None:
        """None if it is to be chosen."""
        if (stretch := float(self.numbers("stretch"))) and stretch < 1e-6:
            raise Malformed("the stretch is out of range")
        return stretch or None

    def camera(self) -> Camera | None:
        if "camera" not in self.data:
            return None
        camera = Camera(*self.numbers("camera", 5, limit=1e30).tolist())
        if not (camera.scale > 1e-25 and min(camera[3:]) >= 1 and max(camera[3:]) <= 2e4):
            raise Malformed("the camera is out of range")
        if math.hypot(camera.u, camera.v) * camera.scale > 1e14:
            raise Malformed("the camera is closer than numbers can resolve")
        return camera
