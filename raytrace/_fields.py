"""What the public classes show of their fields: types for a checker, and parameters for `help`."""

import inspect
import re
from typing import Generic, TypeVar

Given = TypeVar("Given")
Kept = TypeVar("Kept")

_PARAMETERS = re.compile(r"^Parameters\n-+\n((?:.+\n?)+)", re.MULTILINE)
_ENTRY = re.compile(r"^(\S.*)((?:\n .*)+)", re.MULTILINE)


class Converted(Generic[Given, Kept]):
    """Annotates a field that takes one type and holds another, as "N-BK7" becomes a medium.

    A type checker reads it as a descriptor. None is ever made, and a signature shows only the first type.
    """

    def __get__(self, instance: object, owner: object = None) -> Kept:
        raise NotImplementedError

    def __set__(self, instance: object, value: Given) -> None:
        raise NotImplementedError


def given_type(annotation: object) -> object:
    """What a field takes. The type that it holds is written with no comma."""
    found = re.fullmatch(r"Converted\[(.*), [^,]*\]", str(annotation))
    return found[1] if found else annotation


def parameter_notes(cls: type) -> dict[str, str]:
    """What a class's docstring says of each parameter, as one line."""
    section = _PARAMETERS.search(inspect.cleandoc(cls.__doc__ or ""))
    entries = (entry[0].partition("\n") for entry in _ENTRY.finditer(section[1] if section else ""))
    return {name.strip(): " ".join(note.split()) for names, _, note in entries for name in names.split(",")}


def with_inherited_parameters(cls: type) -> str | None:
    """A class's docstring, with its bases' entries for the parameters that it leaves out, in the signature's order."""
    entries: dict[str, str] = {}
    for base in reversed(cls.__mro__):
        if section := _PARAMETERS.search(inspect.cleandoc(base.__doc__ or "")):
            entries |= {entry[1].split(",")[0]: entry[0] for entry in _ENTRY.finditer(section[1])}
    if not entries or not cls.__doc__:
        return cls.__doc__
    listing = "".join(f"{entries[name]}\n" for name in inspect.signature(cls).parameters if name in entries)
    own = inspect.cleandoc(cls.__doc__)
    place = _PARAMETERS.search(own) or re.search(r"(?=\nExamples\n)|\Z", own)
    assert place
    return f"{own[: place.start()].rstrip()}\n\nParameters\n----------\n{listing}{own[place.end() :]}"
