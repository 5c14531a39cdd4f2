"""The report on a trace, as data and as text."""

import dataclasses
import math
from typing import Any

from ..analysis.checks import Check
from ..analysis.images import sightings
from ..engine.result import Result
from .terminal import plain, say, table


def check_data(scene: str, check: Check) -> dict[str, Any]:
    return {
        "scene": scene,
        **{name: getattr(check, name) for name in ("name", "traced", "expected", "tolerance", "unit", "ok")},
    }


def rounded(value: float, check: Check) -> float:
    """Without the digits far below the check's tolerance, which are only rounding."""
    tolerance = check.tolerance or 0.0
    return (
        round(value, 1 - math.floor(math.log10(tolerance))) + 0.0
        if 0 < tolerance < math.inf and math.isfinite(value)
        else value
    )


def check_cells(check: Check) -> list[Any]:
    return [check.name, rounded(check.traced, check), rounded(check.expected, check), check.unit]


def verdict(check: Check) -> Any:
    return plain("ok", "green") if check.ok else plain(f"FAILED (tolerance {check.tolerance:.2g})", "bold red")


def report_data(name: str, result: Result, checks: list[Check]) -> dict[str, Any]:
    columns = ("launch_angle", "power", "apparent_x", "apparent_z", "focus_x", "focus_z")
    return {
        "scene": name,
        "title": result.scene.title,
        "engine": result.engine,
        "bounds": result.bounds,
        "ledger": dataclasses.asdict(result.ledger),
        "power": {label: result.power(label)._asdict() for label in result._names},
        "images": [
            {
                "eye": seen.eye.position,
                "source": seen.fan.origin,
                **{column: image[column][0] for column in columns},
            }
            for seen in sightings(result)
            for image in seen.images
        ],
        "checks": [check_data(name, check) for check in checks],
    }


def print_report(data: dict[str, Any], summary: str, checks: list[Check]) -> None:
    say(data["title"] or data["scene"], "bold")
    if summary and summary != data["title"]:
        say(summary)
    emitted = data["ledger"]["emitted"] or 1.0
    table(
        ["power", "", "%"],
        [(name, value, round(100 * value / emitted, 4)) for name, value in data["ledger"].items()],
    )
    if data["power"]:
        table(
            ["arriving at", "TE", "TM"],
            [(name, power["te"], power["tm"]) for name, power in data["power"].items()],
        )
    if data["images"]:
        rows = [
            (
                *("({:.4g}, {:.4g})".format(*seen[key]) for key in ("eye", "source")),
                round(seen["apparent_x"], 9),
                seen["apparent_z"],
                seen["power"],
            )
            for seen in data["images"][:30]
        ]
        table(["from the eye at (m)", "the source at", "appears at x", "z", "power"], rows)
    if checks:
        table(["check", "traced", "known", "unit", ""], [[*check_cells(check), verdict(check)] for check in checks])
