"""Running a function over many cases."""

from __future__ import annotations

import collections
import functools
import uuid
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Executor
from typing import TYPE_CHECKING, Any, NamedTuple

from .._inputs import listed, shown, spellchecked
from ..engine import PROGRESS, data_frame
from ..errors import SceneError, warn
from . import remote

if TYPE_CHECKING:
    from distributed import Client
    from pandas import DataFrame


class Failure(NamedTuple):
    """A case that raised.

    Attributes
    ----------
    number
        Its place among the cases, from 0.
    case
        Its parameters.
    error
        What it raised.
    """

    number: int
    case: Mapping[str, Any]
    error: Exception

    def __str__(self) -> str:
        parameters = ", ".join(f"{name}={value}" for name, value in self.case.items())
        return f"{parameters}: {type(self.error).__name__}: {self.error}"


class Sweep(list[Any]):
    """What `sweep` returns: a list of the answers, with None for each case that raised.

    Attributes
    ----------
    cases
        The parameters of each, in the same order.
    failures
        The `number`, `case` and `error` of each that raised.

    Examples
    --------
    >>> answers = rt.sweep(lambda n: 2 * n, [{"n": 1}, {"n": 2}])
    >>> answers, answers.cases, answers.failures
    ([2, 4], [{'n': 1}, {'n': 2}], [])
    """

    def __init__(self, cases: list[Mapping[str, Any]]) -> None:
        super().__init__()
        self.cases, self.failures = cases, list[Failure]()

    def to_pandas(self) -> DataFrame:
        """A row for each case: its parameters, and its answer, or the answer's entries if that is a dict.

        Returns
        -------
        A pandas DataFrame.

        Examples
        --------
        >>> rt.sweep(lambda n: 2 * n, [{"n": 1}, {"n": 2}]).to_pandas()
           n  answer
        0  1       2
        1  2       4
        """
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


def _sent(function: Callable[..., Any], case: Mapping[str, Any], home: str, ticket: str) -> remote.Reply:
    """A case on an executor. The ticket makes it unlike any other, since Dask would run equal calls only once."""
    return remote.replied(functools.partial(_call, function, case), home)


def _outcomes(
    function: Callable[..., Any], cases: list[Mapping[str, Any]], executor: Any
) -> Iterator[Callable[[], Any]]:
    if executor is None:
        yield from (functools.partial(_call, function, case) for case in cases)
        return
    home = remote.process()
    pending = collections.deque(executor.submit(_sent, function, case, home, uuid.uuid4().hex) for case in cases)
    try:
        while pending:
            yield functools.partial(remote.received, pending[0])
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


@spellchecked
def sweep(
    function: Callable[..., object], cases: Iterable[Mapping[str, object]], *, executor: Executor | Client | None = None
) -> Sweep:
    """Call a function for each of many cases, here or in parallel.

    A case that raises gives None and a warning that names its parameters; the others are kept. Equal cases
    are each run, and warnings come back from other processes and machines.

    Parameters
    ----------
    function
        It is called as `function(**case)`.
    cases
        A dict of arguments for each call.
    executor
        Any `concurrent.futures` executor, or a Dask client. With None the cases run here, one by one.

    Returns
    -------
    A list of the answers in the order of the cases, which also has `cases`, `failures` and `to_pandas()`.

    Examples
    --------
    >>> def reflected(n):
    ...     return round(float(rt.waves.fresnel(1, n, 0).reflectance_te), 4)
    >>> rt.sweep(reflected, [{"n": 1.5}, {"n": 3}])
    [0.04, 0.25]
    """
    answers = Sweep(list(listed(cases, "sweep: cases", 'dicts such as {"n": 1.5}')))
    if not callable(function) or not all(isinstance(case, Mapping) for case in answers.cases):
        raise SceneError('sweep takes a function, and a list of its arguments as dicts such as {"n": 1.5}.')
    if executor is not None and hasattr(executor, "get_executor"):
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
