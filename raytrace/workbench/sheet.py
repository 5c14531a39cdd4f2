"""A reply to the page: the length of a JSON header, the header, and then float32 numbers or a file's bytes."""

import json
import struct
from typing import Any

import numpy as np

GAP = np.full((1, 2), np.nan)  # between the lines of one drawing


def packed(header: dict[str, Any], body: bytes = b"") -> bytes:
    text = json.dumps(header, separators=(",", ":"), allow_nan=False).encode()
    text += b" " * (-len(text) % 4)
    return struct.pack("<I", len(text)) + text + body


def parted(lines: Any) -> np.ndarray:
    """Several lines of points, as one array with a gap after each."""
    if isinstance(lines, np.ndarray):
        return np.concatenate([lines, np.full((len(lines), 1, 2), np.nan)], axis=1).reshape(-1, 2)
    return np.concatenate([GAP[:0], *(part for line in lines for part in (line, GAP))])


def spot(pixel: Any) -> list[float]:
    """A point for the header. One that is far off the page, or is nowhere, stays off it."""
    return [round(min(max(value, -1e6), 1e6), 2) if value == value else -1e6 for value in map(float, pixel)]


class Sheet:
    """Gathers a frame's numbers, and the lines and words that are drawn over its rays."""

    def __init__(self) -> None:
        self.parts: list[np.ndarray] = []
        self.length = 0
        self.marks: list[dict[str, Any]] = []

    def add(self, numbers: np.ndarray) -> list[int]:
        """Where these will be in the body, and how many they are."""
        self.parts.append(np.asarray(numbers, "<f4").ravel())
        self.length += numbers.size
        return [self.length - numbers.size, numbers.size]

    def line(self, style: str, pixels: np.ndarray) -> None:
        self.marks.append({"style": style, "line": self.add(np.clip(pixels, -1e6, 1e6))})

    def text(self, style: str, pixel: Any, text: str, sign: str = "") -> None:
        self.marks.append({"style": style, "at": spot(pixel), "text": text, "sign": sign})

    def packed(self, header: dict[str, Any]) -> bytes:
        return packed(header | {"marks": self.marks}, b"".join(part.tobytes() for part in self.parts))
