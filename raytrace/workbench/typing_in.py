"""Between the text of a field and the value that TOML would hold."""

import json
import re
import tomllib
from dataclasses import MISSING
from typing import Any

from .._specs import Kind
from ..files.nesting import check_nesting
from ..files.quantities import NUMBER_AND_UNIT
from ..files.toml_scene import typed_out


def as_text(item: Any) -> str:
    if isinstance(item, list) and not any(isinstance(part, list | dict) for part in item):
        return ", ".join(map(as_text, item))
    if isinstance(item, dict) and all(re.fullmatch(r"[-+]?\d+", str(key)) for key in item):  # a grating's orders
        return ", ".join(f"{order}: {as_text(share)}" for order, share in item.items())
    if isinstance(item, float):
        return f"{item:.10g}"
    return "" if item is None or item is MISSING else item if isinstance(item, str) else typed_out(item)


def _number_or_text(text: str) -> Any:
    if re.fullmatch(r"[-+]?\d{1,15}", text):
        return int(text)
    return float(text) if re.fullmatch(r"[-+]?((\d+\.?\d*|\.\d+)(e[-+]?\d+)?|inf)", text, re.IGNORECASE) else text


def from_text(text: str, kind: Kind) -> Any:
    """What was typed, as TOML would hold it. What makes no sense stays a text, of which the reader then complains."""
    if kind is Kind.FLAG:
        return text == "true"
    if not (text := text.strip()) or kind in (Kind.TEXT, Kind.CHOICE, Kind.COLOR):
        return text or None
    if kind is Kind.ORDERS:
        pairs = [re.split(r"\s*[:=]\s*", part.strip()) for part in text.replace("−", "-").strip("{}").split(",")]
        orders = {pair[0]: _number_or_text(pair[1]) for pair in pairs if len(pair) == 2}
        return orders if len(orders) == len(pairs) else text
    if text.startswith("["):
        try:
            data = tomllib.loads(f"value = {text}")
            check_nesting(data, "")
            json.dumps(data)  # TOML's dates have no place here
            return data["value"]
        except (ValueError, TypeError, RecursionError):
            return text
    is_one = re.fullmatch(r"[^,]*\d,\d[^,]*", text)  # as in 22,5, which has a decimal comma
    if kind in (Kind.NUMBERS, Kind.POLARIZATION, Kind.TUPLE) and "," in text and not is_one:
        parts = [part.strip() for part in text.split(",") if part.strip()]
        is_shared = kind is Kind.NUMBERS and not any(map(unit_in, parts[:-1]))  # as in 450, 550 nm
        return [_number_or_text(with_unit(part, parts[-1] if is_shared else "")) for part in parts]
    return _number_or_text(text)


def unit_in(item: Any) -> str:
    found = NUMBER_AND_UNIT.fullmatch(item) if isinstance(item, str) else None
    return found[2] if found and re.fullmatch(r"(?![jJ]$)[^\W\d][\w/]*|°\w?", found[2]) else ""


def with_unit(text: str, like: Any) -> str:
    """A bare number that takes the place of one with a unit is in that unit."""
    bare = re.fullmatch(r"\s*[-+]?[\d.]+(,\d+)?(e[-+]?\d+)?\s*", text)
    return f"{text.strip()} {unit_in(like)}" if bare and unit_in(like) else text
