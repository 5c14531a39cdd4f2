"""The main kernel in machine code, and a batch that runs on it."""

import functools
import sys
import time
from typing import Any

import numba
import numpy as np

from ..._kernel import records
from ..batch import Batch, field_tables
from ..blocks import Block
from ..emission import Launches
from ..loop import run
from ..state import Job, RayState
from ..world import World
from . import cache
from .bindings import field_address, job_at
from .fields import CompiledField
from .linking import OPTIONS, cached
from .stepper import SCRATCH

PAUSE_EVERY = 0.05  # seconds


def run_at(address: int) -> None:
    run(job_at(address))


@functools.cache
def main_kernel() -> Any:
    if not cache.is_ready():
        kept = (
            "once" if cache.writable() else f"every time, since {cache.folder()} cannot be written (set RAYTRACE_CACHE)"
        )
        print(f"raytrace: compiling the engine, which takes up to 30 s and is done {kept}.", file=sys.stderr)
    return cached(lambda keep: numba.njit("void(uint64)", nogil=True, cache=keep, **OPTIONS)(run_at))


class Machine:
    """A world whose graded media are compiled."""

    def __init__(self, world: World) -> None:
        self.kernel, self.spaces = main_kernel(), world.spaces.copy()
        self.fields = {r: CompiledField(field.function, world.extents[r]) for r, field in world.fields.items()}
        self.tables = {region: field_tables(field) for region, field in world.fields.items()}
        for region, tables in self.tables.items():
            self.spaces["function"][region] = field_address(self.fields[region].code)
            for name, table in tables.items():
                self.spaces[name][region] = table.ctypes.data
        self.allowance = 2_000
        self.in_python = any(field.in_python for field in self.fields.values())


class CompiledBatch(Batch):
    """The job is one C struct, and its tables are the addresses of arrays that are held here."""

    def __init__(self, machine: Machine, world: World, settings: dict[str, Any], rays: Launches) -> None:
        self.machine, self.arrays = machine, dict[str, np.ndarray]()
        self.allowance = machine.allowance
        self.memory = records(Job, 1)
        self.job = _Fields(self.memory)
        super().__init__(world, settings, rays)
        self.attach("spaces", machine.spaces)
        self.attach("stages", np.zeros(SCRATCH))
        self.attach("pool", records(RayState, 2))
        self.attach("order", np.zeros(0, np.int64))

    def attach(self, name: str, table: np.ndarray) -> None:
        table = self.arrays[name] = np.ascontiguousarray(table)
        setattr(self.job, name, table.ctypes.data)

    def table(self, name: str, count: int) -> np.ndarray:
        return self.arrays[name][:count]

    def attach_rows(self, block: Block) -> None:
        self.attach("rows", np.array([column.ctypes.data for column in block.values()], np.uint64))

    def make_room(self) -> None:
        job = self.job
        if job.waiting >= job.pool_room:
            pool, more = self.arrays["pool"], len(self.arrays["pool"]) + 4 * self.pool_margin
            self.attach("order", np.concatenate([self.arrays["order"], np.arange(more) + len(pool)]))
            self.attach("pool", np.concatenate([pool, records(RayState, more)], dtype=pool.dtype))
            job.pool_room = len(self.arrays["order"]) - self.pool_margin
        super().make_room()

    def resume(self) -> None:
        began, work = time.perf_counter(), self.job.work
        with np.errstate(all="ignore"):
            self.machine.kernel(self.memory.ctypes.data)
        # The cost of a hit or a step varies a thousandfold between scenes. Pausing changes no result.
        rate = (self.job.work - work) / (time.perf_counter() - began + 1e-5)
        self.allowance = self.machine.allowance = int(min(PAUSE_EVERY * rate, 8 * self.allowance)) + 100
        for field in self.machine.fields.values():
            if field.errors:
                raise field.errors[0]


class _Fields:
    """The fields of one record as attributes, more quickly than `np.record` gives them."""

    def __init__(self, array: np.ndarray) -> None:
        object.__setattr__(self, "record", array[0])

    def __getattr__(self, name: str) -> Any:
        return self.record[name]

    def __setattr__(self, name: str, value: Any) -> None:
        self.record[name] = value
