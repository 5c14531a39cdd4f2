"""The one error and the one warning that the package gives."""

import contextlib
import contextvars
import difflib
import inspect
import types
import warnings
from collections.abc import Iterable, Iterator

__all__ = ["SceneError", "TraceWarning"]


class SceneError(ValueError):
    """Bad input. The message names the cause and the cure.

    Examples
    --------
    >>> try:
    ...     rt.Disk(centre=(0, 0), radius=1)
    ... except rt.SceneError as error:
    ...     print(error)
    Disk() has no keyword `centre`. Did you mean `center`?
    """


class KeywordError(SceneError, TypeError):
    """A keyword that the call does not take. Python's own error for it is a `TypeError`."""


class TraceWarning(UserWarning):
    """A result that may mislead, or input that looks like a slip. Python's `warnings` filters silence or raise it.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     ray = rt.Ray((0, 0), np.pi / 4)  # radians, where degrees are wanted
    >>> caught[0].category is rt.TraceWarning
    True
    """


_MUTED: contextvars.ContextVar[list[str] | None] = contextvars.ContextVar("muted", default=None)


@contextlib.contextmanager
def muted() -> Iterator[list[str]]:
    """Give no `TraceWarning` from here, but list their texts. Unlike a filter, it is safe among threads."""
    held: list[str] = []
    token = _MUTED.set(held)
    try:
        yield held
    finally:
        _MUTED.reset(token)


def _is_ours(frame: types.FrameType) -> bool:
    """A dataclass's `__init__` has no file, but it has the globals of the class's module."""
    return str(frame.f_globals.get("__name__")).partition(".")[0] in (__package__, "dataclasses")


def warn(message: str) -> None:
    """Give a `TraceWarning` that points at the caller's own line."""
    if (held := _MUTED.get()) is not None:
        held.append(message)
        return
    frame, level = inspect.currentframe(), 1
    while frame and _is_ours(frame):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, TraceWarning, stacklevel=level)


def suggestion(word: object, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known words, or else lists them."""
    names = {name.lower(): name for name in known}
    close = difflib.get_close_matches(str(word).lower()[:100], names, n=3)
    if close:
        return "Did you mean " + " or ".join(f"`{names[name]}`" for name in close) + "?"
    if not names:
        return "There are none to choose from."
    listed = ", ".join(list(names.values())[:40])
    return f"Choose from: {listed}{', ...' if len(names) > 40 else '.'}"
