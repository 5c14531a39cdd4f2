"""The options that several commands share, and reading values from the command line."""

import re
from pathlib import Path
from typing import Annotated, Any

import typer

from .. import units
from ..errors import SceneError
from ..files.parameters import parameter, question_unit
from ..files.scene_file import SceneFile

SceneName = Annotated[str, typer.Argument(metavar="SCENE", help="A file, or the name of a shipped scene.")]
Settings = Annotated[
    list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="Change a parameter; 633nm and 12MHz work.")
]
Json = Annotated[bool, typer.Option("--json", help="Print only JSON.")]
Engine = Annotated[str | None, typer.Option(help="auto, scipy or compiled.")]
Picture = Annotated[Path | None, typer.Option("--output", "-o", help="The picture: .png, .svg or .pdf.")]
Outputs = Annotated[
    list[Path] | None, typer.Option("--output", "-o", help="A picture (.png, .svg, .pdf) or a table (.csv, .npz).")
]

PICTURES = (".png", ".svg", ".pdf")


def check_outputs(paths: list[Path], suffixes: tuple[str, ...]) -> None:
    """Refuse a path before the work, not after it."""
    for path in paths:
        if path.suffix.lower() not in suffixes:
            raise SceneError(f"{path}: its extension chooses what is written. End it in {', '.join(suffixes)}.")
        if not path.parent.is_dir():
            raise SceneError(f"{path}: there is no folder {path.parent}. Make it first.")


def assignment(text: str, option: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise SceneError(f"{option} {text} has no `=`. Write it as {option} NAME=VALUE.")
    return name.strip(), value.strip()


def as_typed(value: Any, text: str) -> str:
    """A parameter's value in the last unit that was typed for it, if that is a length or a frequency."""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    for unit in reversed(re.findall(r"[\d.] *([a-zA-Zµ]+)\b", text)):
        if size := {"m": 1.0, "µm": units.um}.get(unit, getattr(units, unit, None)):
            return f"{value / size:.5g} {unit}"
    return f"{value:.5g}"


def parameters(file: SceneFile, settings: list[str] | None) -> dict[str, Any]:
    pairs = dict(assignment(text, "--set") for text in settings or ())
    for name, text in pairs.items():
        question_unit(file, name, text)
    return {name: parameter(name, text, file.parameters.get(name, "")) for name, text in pairs.items()}


def given(**options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}
