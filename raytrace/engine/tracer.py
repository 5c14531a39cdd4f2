"""Running batches: the choice of engine, threads, progress, and the faults that kernels report."""

import collections
import contextvars
import copy
import math
import os
import sys
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import replace
from typing import Any

from .._inputs import Bounds, Point
from .._kernel import dtype_of
from ..errors import SceneError
from ..media.graded import UserField
from ..scene.scene import Scene
from ..scene.sources import Source
from . import state
from .batch import Batch, Output, PythonBatch
from .blocks import ROW_BYTES
from .compiled import cache
from .diagnostics import give_warnings, raise_fault
from .emission import Emission
from .options import KEEP, Options
from .state import Launch, RayState
from .world import World, build_world

# Called with the rays done and the rays in all, from the thread that asked for the trace.
PROGRESS: contextvars.ContextVar[Callable[[int, int], None] | None] = contextvars.ContextVar("progress", default=None)


# What starting the compiled engine costs, in the SciPy engine's units of work (about 30 µs, one hit). Compiling
# counts as a third of its cost, because every later run gains from it.
WORK_TO_COMPILE, WORK_TO_LOAD, WORK_FOR_A_FUNCTION = 160_000, 20_000, 15_000
LARGEST_BATCH = 1 << 14  # rays; a row holds its ray's number in 16 bits


class _TooSlow(Exception):
    """The SciPy engine has used up what the compiled one costs to start."""


class _Stopped(Exception):
    """Another thread has failed, or the user has interrupted."""


def _loaded() -> bool:
    machine = sys.modules.get(f"{__package__}.compiled.machine")
    return bool(machine and machine.main_kernel.cache_info().currsize)


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Tracer:
    """A scene made ready for any number of traces."""

    work_in_process = 0  # by the SciPy engine, for `engine="auto"`

    def __init__(self, scene: Scene, bounds: Bounds, options: Options) -> None:
        self.world: World = build_world(scene, bounds, options.rtol)
        self.options = options
        self.machine: Any = None
        self.work = 0

    @property
    def engine(self) -> str:
        return "compiled" if self.machine else "scipy"

    def but(self, **changes: Any) -> "Tracer":
        """The same tracer with other options. Held to one engine, a second trace gives the rows of the first."""
        other = copy.copy(self)
        other.options = replace(self.options, **changes)
        other.machine = None if other.options.engine == "scipy" else self.machine
        return other

    def run(
        self, sources: Sequence[Source], *, tree: bool = False, points: bool = False, target: Point | None = None
    ) -> list[Output]:
        """Trace these sources. `tree` stores every segment, `points` its path too, `target` its nearest approaches."""
        options, emission = self.options, Emission(self.world, sources)
        settings = {
            # A ray exactly at the threshold is followed, and one of no power never is.
            "min_power": max(options.min_power * (1 - 1e-12), 1e-200),
            "max_events": options.max_events,
            "rtol": options.rtol,
            "first_turn": 0.2 * (options.rtol / 1e-10) ** 0.125,
            "keep": state.KEEP_TREE if tree or points or target else KEEP[options.keep],
            "beam_shift": options.beam_shift,
            "keep_points": points,
            "aiming": target is not None,
            **dict(zip(("target_x", "target_z"), target or ())),
        }
        run = _Run(self, emission, settings)
        if not self.machine and options.engine != "compiled":
            try:
                return run.in_python(self._budget() if options.engine == "auto" else math.inf)
            except _TooSlow:
                run = _Run(self, emission, settings)
        if not self.machine:
            from .compiled.machine import Machine

            self.machine = Machine(self.world)
        return run.compiled()

    def warn(self, outputs: list[Output]) -> None:
        give_warnings(self.world, self.options, outputs)

    def _budget(self) -> float:
        """The work that the SciPy engine may do before the compiled one takes over.

        It is what that costs to start, so the total is never much above that of the better engine. Earlier traces
        count toward loading it from the cache, but never toward compiling.
        """
        functions = sum(
            3 if isinstance(field.function, UserField) else field.function.__qualname__ == "field"
            for field in {f.function: f for f in self.world.fields.values()}.values()
            if not (_loaded() and sys.modules[f"{__package__}.compiled.fields"].is_compiled(field.function))
        )
        if _loaded():
            start = 0
        elif cache.is_ready():
            start = max(WORK_TO_LOAD - (Tracer.work_in_process - self.work), 0)
        else:
            start = WORK_TO_COMPILE
        return start + WORK_FOR_A_FUNCTION * functions - self.work


class _Run:
    """One trace of some sources."""

    def __init__(self, tracer: Tracer, emission: Emission, settings: dict[str, Any]) -> None:
        import psutil

        self.tracer, self.world, self.emission, self.settings = tracer, tracer.world, emission, settings
        # The batches do not depend on the number of threads, so neither does any bit of the result.
        size = min(max(emission.count // 16, 64), LARGEST_BATCH)
        self.starts = range(0, emission.count, size)
        self.outputs: list[Output] = []
        self.stored, self.done, self.stop = 0, 0, threading.Event()
        self.report = PROGRESS.get() or (lambda done, total: None)
        self.rows: dict[int, int] = {}  # that each batch has stored so far, by its first ray
        self.memory = 0.5 * min(psutil.virtual_memory().available, _address_space(psutil.Process()))
        if settings["keep"] != state.KEEP_TOTALS:
            self.stored = emission.count * dtype_of(Launch).itemsize
            self._check_memory(self.stored + emission.count * ROW_BYTES * (settings["keep"] != state.KEEP_HITS))

    def _check_memory(self, needed: float) -> None:
        if needed > self.memory:
            raise SceneError(
                f"These {self.emission.count:,} rays need more than the limit of {self.memory / 1e9:.1f} GB, half of "
                'the free memory. Use keep="totals" or keep="hits", fewer rays, or a higher min_power.'
            )

    def _pause(self, batch: Batch) -> None:
        if self.stop.is_set():
            raise _Stopped
        self.rows[batch.first] = int(batch.job.row_base + batch.job.row_count)
        rows = sum(list(self.rows.values())) * ROW_BYTES
        self._check_memory(self.stored + rows + 3 * batch.job.waiting * dtype_of(RayState).itemsize)

    def _trace(self, make: Callable[..., Batch], start: int, pause: Callable[[Batch], None]) -> Output:
        stop = min(start + self.starts.step, self.emission.count)
        output = make(self.world, self.settings, self.emission.batch(start, stop)).trace(start, pause)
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
        spent = 0
        if self.emission.count > budget:
            raise _TooSlow

        def pause(batch: Batch) -> None:
            nonlocal spent
            self._pause(batch)
            work, batch.job.work = batch.job.work, 0
            spent += work
            self.tracer.work += work
            Tracer.work_in_process += work
            begun = self.done + batch.job.launched
            self.report(begun - 1, self.emission.count)
            finished = begun == self.emission.count and not (batch.job.waiting or batch.job.flying)
            if not finished and max(spent, spent * self.emission.count / (2 * begun + 16)) > budget:
                raise _TooSlow

        for start in self.starts:
            self._collect(self._trace(PythonBatch, start, pause))
        return self.outputs

    def compiled(self) -> list[Output]:
        from .compiled.machine import CompiledBatch

        machine: Any = self.tracer.machine
        workers = 1 if machine.in_python else self.tracer.options.workers or cores()

        def trace(start: int) -> Output:
            return self._trace(lambda *arguments: CompiledBatch(machine, *arguments), start, self._pause)

        # A kernel returns many times a second, so Ctrl-C is seen. One that calls back into Python needs a thread
        # of its own, because an interrupt inside the callback would be swallowed.
        if min(workers, len(self.starts)) == 1 and not machine.in_python:
            for start in self.starts:
                self._collect(trace(start))
            return self.outputs
        with ThreadPoolExecutor(workers) as pool:
            pending: collections.deque[Future[Output]] = collections.deque()
            try:
                for start in self.starts:
                    pending.append(pool.submit(trace, start))
                    while len(pending) > (4 * workers if start < self.starts[-1] else 0):
                        if wait([pending[0]], timeout=0.1).done:
                            self._collect(pending.popleft().result())
            finally:
                self.stop.set()
                pool.shutdown(cancel_futures=True)
        return self.outputs


def _address_space(process: Any) -> float:
    """What `ulimit -v` leaves."""
    import psutil

    limit = process.rlimit(psutil.RLIMIT_AS)[0] if hasattr(psutil, "RLIMIT_AS") else -1
    return math.inf if limit < 0 else limit - process.memory_info().vms
