"""`materials`: searching the catalogue."""

from typing import Annotated

import typer

from ..errors import SceneError
from ..files.catalogue import COMMON, look_up, search
from .arguments import Json
from .terminal import print_json, say, table

MOST = 40


def materials(
    words: Annotated[
        list[str] | None, typer.Argument(metavar="[WORD]...", help="With none, the everyday names.")
    ] = None,
    as_json: Json = False,
    everything: Annotated[bool, typer.Option("--all", help=f"List more than the first {MOST}.")] = False,
) -> None:
    """Search the refractiveindex.info catalogue for names that material() takes."""
    query = " ".join(words or ())
    found = search(query) if query else [look_up(name)._replace(material=name) for name in COMMON]
    if as_json:
        print_json([{"name": entry.name, "material": entry.material, "about": entry.about} for entry in found])
        return
    if found:
        table(["name", "material", "data"], [entry[:3] for entry in found[: None if everything else MOST]])
    if len(found) > MOST and not everything:
        say(f"\n{len(found) - MOST} more: add a word, or --all.")
    try:
        say(f"\nmaterial({query!r}) is {look_up(query).name}." if query else "\nSearch with: raytrace materials WORD")
    except SceneError as error:
        if not found:
            say(str(error).split(" Search with")[0])
