"""The options that several commands share, and reading values from the command line."""

import ast
import re
from pathlib import Path
from typing import Annotated, Any

import typer

from .._inputs import shown
from ..errors import SceneError
from ..files.quantities import quantity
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


def measured(option: str, text: str, base: str, bare: float | None = 1.0) -> float:
    try:
        return quantity(text, base, bare)
    except SceneError as error:
        raise SceneError(f"{option} {shown.repr(text)} {error}.") from None


def assignment(text: str, option: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise SceneError(f"{option} {text} has no `=`. Write it as {option} NAME=VALUE.")
    return name.strip(), value.strip()


def parameter(name: str, text: str, default: Any) -> Any:
    """A parameter's value, of the same kind as its default. A unit is converted to SI, or to degrees."""
    if isinstance(default, str):
        return text
    if isinstance(default, bool):
        if text.lower() not in ("true", "false", "yes", "no", "on", "off", "1", "0"):
            raise SceneError(f"{name}={text}: give true or false.")
        return text.lower() in ("true", "yes", "on", "1")
    if not isinstance(default, int | float):
        try:
            return ast.literal_eval(text)
        except (ValueError, SyntaxError, RecursionError, MemoryError, TypeError):
            if not re.match(r"[-+.\d]", text):
                return text
    bases = ["Hz"] if text.lower().endswith("hz") else ["m", "degree", "degC", "W", "s"]
    errors = []
    for base in bases:
        try:
            value = measured(f"{name} =", text, base)
        except SceneError as error:
            errors.append(error)
        else:
            return int(value) if isinstance(default, int) and value.is_integer() else value
    raise errors[0]


def parameters(file: SceneFile, settings: list[str] | None) -> dict[str, Any]:
    pairs = dict(assignment(text, "--set") for text in settings or ())
    return {name: parameter(name, text, file.parameters.get(name, "")) for name, text in pairs.items()}


def given(**options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}
