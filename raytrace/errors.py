"""The one error and the one warning that the package gives."""

import contextlib
import contextvars
import difflib
import inspect
import os
import warnings
from collections.abc import Iterable, Iterator

__all__ = ["SceneError", "TraceWarning"]


class SceneError(ValueError):
    """Bad input. The message names the cause and the cure."""


class TraceWarning(UserWarning):
    """A result that may mislead."""


_MUTED = contextvars.ContextVar("muted", default=False)


@contextlib.contextmanager
def muted() -> Iterator[None]:
    """Give no `TraceWarning` from here, as when a trace is repeated. Unlike a filter, it is safe among threads."""
    token = _MUTED.set(True)
    try:
        yield
    finally:
        _MUTED.reset(token)


def warn(message: str) -> None:
    """Give a `TraceWarning` that points at the caller's own line."""
    if _MUTED.get():
        return
    package = os.path.dirname(__file__) + os.sep
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_code.co_filename.startswith(package):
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
