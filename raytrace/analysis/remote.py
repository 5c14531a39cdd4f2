"""Bringing warnings back from a call in another process, where they would reach only a worker's log."""

import contextlib
import os
import pickle
import threading
import uuid
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from typing import Any

from ..errors import TraceWarning, warn

Heard = tuple[str, type[Warning], str, int]  # a warning's text, category, file and line
Reply = tuple[Any, list[Heard]]

_INTERPRETER = uuid.uuid4().hex
_shown: dict[Any, Any] = {}  # Python's record of the warnings that it shows only once


def process() -> str:
    """A name that no other process has, whether it is forked from this one or on another machine."""
    return f"{_INTERPRETER} {os.getpid()}"


class _Listener:
    """Python's filters belong to the whole process, so the threads of a worker share one `catch_warnings`."""

    def __init__(self) -> None:
        self.lock, self.stack = threading.Lock(), contextlib.ExitStack()
        self.calls: dict[int, dict[Heard, None]] = {}  # by thread

    @contextlib.contextmanager
    def listening(self) -> Iterator[dict[Heard, None]]:
        with self.lock:
            if not self.calls:
                self.stack.enter_context(warnings.catch_warnings(action="always"))
                self.show, warnings.showwarning = warnings.showwarning, self._hear
            heard = self.calls[threading.get_ident()] = {}
        try:
            yield heard
        finally:
            with self.lock:
                del self.calls[threading.get_ident()]
                if not self.calls:
                    self.stack.close()

    def _hear(self, message: Any, category: Any, filename: str, lineno: int, *rest: Any, **more: Any) -> None:
        heard = self.calls.get(threading.get_ident())
        if heard is None and category is TraceWarning:  # from a thread that a call has started
            heard = next(iter(self.calls.copy().values()), None)
        if heard is None:
            self.show(message, category, filename, lineno, *rest, **more)
        else:
            heard[str(message), next(filter(_travels, category.__mro__)), filename, lineno] = None


_listener = _Listener()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_listener.__init__)  # type: ignore[misc]


def _travels(category: type) -> bool:
    """Whether a class of warning can be sent, and made again from a text."""
    try:
        return isinstance(pickle.loads(pickle.dumps(category))(""), Warning)
    except Exception:
        return False


def replied(call: Callable[[], Any], home: str) -> Reply:
    """The worker's side: the answer with its warnings. In the process `home` they need no carrying."""
    if home == process():
        return call(), []
    with _listener.listening() as heard:
        try:
            return call(), list(heard)
        except Exception as error:
            vars(error)["_heard"] = list(heard)  # it is raised, not returned, so that it keeps its traceback
            raise


def received(future: Future[Reply]) -> Any:
    """The caller's side: give the warnings again, and then the answer or the error."""
    try:
        answer, heard = future.result()
    except Exception as error:
        _repeat(vars(error).pop("_heard", []))
        raise
    _repeat(heard)
    return answer


def _repeat(heard: list[Heard]) -> None:
    for text, category, filename, line in heard:
        if category is TraceWarning:
            warn(text)
        else:
            warnings.warn_explicit(text, category, filename, line, registry=_shown)
