"""The limit on how deeply a data file may nest."""

from typing import Any

from .._constants import MAX_NESTING
from ..errors import SceneError


def too_deep(path: Any) -> SceneError:
    return SceneError(f"{path}: it is nested deeper than the limit of {MAX_NESTING}. Flatten it.")


def check_nesting(data: Any, path: Any) -> None:
    level = [data]
    for _ in range(MAX_NESTING):
        inner = (item.values() if isinstance(item, dict) else item for item in level)
        level = [part for parts in inner for part in parts if isinstance(part, dict | list)]
    if level:
        raise too_deep(path)
