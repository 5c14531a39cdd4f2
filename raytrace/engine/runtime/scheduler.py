"""Running the batches of one trace: threads, progress, and the limit on memory."""

import collections
import contextvars
import functools
import math
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Any

from ..._kernel import dtype_of
from ...errors import SceneError
from ..core.kinds import Keep
from ..core.records import Launch, RayState
from .batch import Batch, Output, Plan, PythonBatch
from .buffers import ROW_BYTES
from .diagnostics import raise_fault
from .emission import Emission
from .resources import cores, free_memory

# Called with the rays done and the rays in all, from the thread that asked for the trace. It is called many times a
# second, so it can end a trace by raising.
PROGRESS: contextvars.ContextVar[Callable[[int, int], None] | None] = contextvars.ContextVar("progress", default=None)
LARGEST_BATCH = 1 << 14  # rays; a row holds its ray's number in 16 bits
TRIFLE = 1e6  # bytes, for which it is not worth asking the system what is free


class TooSlow(Exception):
    """The SciPy engine has used up what the compiled one costs to start."""


class _Stopped(Exception):
    """Another thread has failed, or the user has interrupted."""


class Run:
    """One trace of some sources."""

    def __init__(self, emission: Emission, plan: Plan) -> None:
        self.world, self.emission, self.plan = emission.world, emission, plan
        self.work = 0  # done by the SciPy engine
        # The batches do not depend on the number of threads, so neither does any bit of the result.
        batches = min(math.ceil(emission.count / 64), 16 * math.ceil(emission.count / (16 * LARGEST_BATCH))) or 1
        self.starts = range(0, emission.count, math.ceil(emission.count / batches) or 1)
        self.outputs: list[Output] = []
        self.stored, self.done, self.stop = 0, 0, threading.Event()
        self.report = PROGRESS.get() or (lambda done, total: None)
        self.rows: dict[int, int] = {}  # that each batch has stored so far, by its first ray
        if plan.keep != Keep.TOTALS:
            self.stored = emission.count * dtype_of(Launch).itemsize
            self._check_memory(self.stored + emission.count * ROW_BYTES * (plan.keep != Keep.HITS))

    @functools.cached_property
    def memory(self) -> float:
        return 0.5 * free_memory()

    def _check_memory(self, needed: float) -> None:
        if needed > TRIFLE and needed > self.memory:
            raise SceneError(
                f"These {self.emission.count:,} rays need more than the limit of {self.memory / 1e9:.1f} GB, half of "
                'the free memory. Use keep="totals" or keep="hits", fewer rays, or a higher min_power.'
            )

    def _pause(self, batch: Batch) -> None:
        if self.stop.is_set():
            raise _Stopped
        self.rows[batch.first] = batch.rows
        rows = sum(list(self.rows.values())) * ROW_BYTES
        self._check_memory(self.stored + rows + 3 * batch.job.queue.waiting * dtype_of(RayState).itemsize)

    def _trace(self, make: Callable[..., Batch], start: int, pause: Callable[[Batch], None]) -> Output:
        stop = min(start + self.starts.step, self.emission.count)
        output = make(self.world, self.plan, self.emission.batch(start, stop)).trace(start, pause)
        raise_fault(self.world, output.sums)
        return output

    def _collect(self, output: Output) -> None:
        self.done += len(output.launches)
        if not output.blocks:
            output = output._replace(launches=output.launches[:0].copy(), lights=output.lights[:0].copy())
        self.stored += ROW_BYTES * self.rows.pop(output.first, 0)
        self.outputs.append(output)
        self.report(self.done, self.emission.count)

    def in_python(self, budget: float) -> list[Output]:
        if self.emission.count > budget:
            raise TooSlow

        def pause(batch: Batch) -> None:
            self._pause(batch)
            self.work, batch.job.status.work = self.work + batch.job.status.work, 0
            begun = self.done + batch.job.launcher.launched
            self.report(begun - 1, self.emission.count)
            finished = begun == self.emission.count and batch.is_done
            # The first few rays may be the hardest, so what they foretell counts in full only once they have cost much.
            share = (begun if 4 * self.work > budget else 2 * begun + 16) / self.emission.count
            if not finished and self.work > budget * min(share, 1):
                raise TooSlow

        for start in self.starts:
            self._collect(self._trace(PythonBatch, start, pause))
        return self.outputs

    def compiled(self, machine: Any, workers: int | None) -> list[Output]:
        from ..compiled.machine import CompiledBatch

        workers = 1 if machine.in_python else workers or cores()

        def trace(start: int, pause: Callable[[Batch], None] = self._pause) -> Output:
            return self._trace(lambda *arguments: CompiledBatch(machine, *arguments), start, pause)

        def pause_and_report(batch: Batch) -> None:
            self._pause(batch)
            self.report(self.done, self.emission.count)

        # A kernel returns many times a second, so Ctrl-C is seen. One that calls back into Python needs a thread
        # of its own, because an interrupt inside the callback would be swallowed.
        if min(workers, len(self.starts)) == 1 and not machine.in_python:
            for start in self.starts:
                self._collect(trace(start, pause_and_report))
            return self.outputs
        with ThreadPoolExecutor(workers) as pool:
            pending: collections.deque[Future[Output]] = collections.deque()
            try:
                for start in self.starts:
                    pending.append(pool.submit(trace, start))
                    while len(pending) > (4 * workers if start < self.starts[-1] else 0):
                        if wait([pending[0]], timeout=0.05).done:
                            self._collect(pending.popleft().result())
                        else:
                            self.report(self.done, self.emission.count)
            finally:
                self.stop.set()
                pool.shutdown(cancel_futures=True)
        return self.outputs
