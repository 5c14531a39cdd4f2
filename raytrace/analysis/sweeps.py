"""Running a function over many cases."""

import collections
import functools
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from .._inputs import listed, shown
from ..engine.rays import data_frame
from ..engine.running import PROGRESS
from ..errors import SceneError, warn


class Failure(NamedTuple):
    """A case that raised."""

    number: int  # its place among the cases, from 0
    case: Mapping[str, Any]
    error: Exception

    def __str__(self) -> str:
        parameters = ", ".join(f"{name}={value}" for name, value in self.case.items())
        return f"{parameters}: {type(self.error).__name__}: {self.error}"


class Sweep(list[Any]):
    """The answers in the order of `cases`, with None for each of the `failures`."""

    def __init__(self, cases: list[Mapping[str, Any]]) -> None:
        super().__init__()
        self.cases, self.failures = cases, list[Failure]()

    def to_pandas(self) -> Any:
        """A row for each case: its parameters, and its answer, or the answer's entries if that is a dict."""
        return data_frame(
            [{**case, **(a if isinstance(a, Mapping) else {"answer": a})} for case, a in zip(self.cases, self)]
        )


def _call(function: Callable[..., Any], case: Mapping[str, Any]) -> Any:
    """Parameters go as one argument, so that none is mistaken for an option of the executor."""
    token = PROGRESS.set(None)
    try:
        return function(**case)
    finally:
        PROGRESS.reset(token)


def _outcomes(
    function: Callable[..., Any], cases: list[Mapping[str, Any]], executor: Any
) -> Iterator[Callable[[], Any]]:
    if executor is None:
        yield from (functools.partial(_call, function, case) for case in cases)
        return
    pending = collections.deque(executor.submit(_call, function, case) for case in cases)
    try:
        while pending:
            yield pending[0].result
            pending.popleft()
    finally:
        for future in pending:
            future.cancel()


def fill(answers: Sweep, function: Callable[..., Any], executor: Any) -> None:
    """Run a sweep's cases. If it is interrupted, the answers so far are in it."""
    report = PROGRESS.get() or (lambda done, total: None)
    for number, outcome in enumerate(_outcomes(function, answers.cases, executor)):
        try:
            answers.append(outcome())
        except Exception as error:
            answers.append(None)
            answers.failures.append(Failure(number, answers.cases[number], error))
        report(number + 1, len(answers.cases))


def sweep(function: Callable[..., Any], cases: Iterable[Mapping[str, Any]], *, executor: Any = None) -> Sweep:
    """`function(**case)` for each case, in order, on any `concurrent.futures` executor or Dask client.

    A case that raises gives None and a warning that names its parameters; the others are kept.
    """
    answers = Sweep(list(listed(cases, "sweep: cases", 'dicts such as {"n": 1.5}')))
    if not callable(function) or not all(isinstance(case, Mapping) for case in answers.cases):
        raise SceneError('sweep takes a function, and a list of its arguments as dicts such as {"n": 1.5}.')
    if hasattr(executor, "get_executor"):
        executor = executor.get_executor(pure=False)
    if executor is not None and not hasattr(executor, "submit"):
        raise SceneError(
            f"sweep: executor is {shown.repr(executor)}. Give a concurrent.futures executor, or leave it out."
        )
    fill(answers, function, executor)
    if answers.failures:
        listing = "; ".join(map(str, answers.failures[:5])) + "; …" * (len(answers.failures) > 5)
        warn(f"{len(answers.failures)} of {len(answers)} cases failed, and their answers are None: {listing}")
    return answers
