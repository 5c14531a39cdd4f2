"""The main kernel in machine code, and a batch that runs on it."""

import functools
import sys
from typing import Any

import numba
import numpy as np

from ..._kernel import dtype_of, records
from ..batch import Batch, field_tables
from ..loop import run
from ..state import KEEP_TOTALS, Job, RayState, Row
from ..world import World
from . import cache
from .bindings import OPTIONS, cached, job_at
from .fields import CompiledField
from .stepper import SCRATCH

LARGEST_BLOCK = 1 << 18  # rows


def run_at(address: int) -> None:
    run(job_at(address))


@functools.cache
def main_kernel() -> Any:
    if not cache.is_ready():
        kept = "once" if cache.writable() else f"every time, since {cache.folder()} cannot be written (set RAYTRACE_CACHE)"
        print(f"raytrace: compiling the engine, which takes about 20 s and is done {kept}.", file=sys.stderr)
    return cached(lambda keep: numba.njit("void(uint64)", nogil=True, cache=keep, **OPTIONS)(run_at))


class Machine:
    """A world whose graded media are compiled."""

    def __init__(self, world: World) -> None:
        self.kernel, self.spaces = main_kernel(), world.spaces.copy()
        self.fields = {r: CompiledField(field.function, world.extents[r]) for r, field in world.fields.items()}
        self.tables = {region: field_tables(field) for region, field in world.fields.items()}
        for region, tables in self.tables.items():
            self.spaces["function"][region] = self.fields[region].code.address
            for name, table in tables.items():
                self.spaces[name][region] = table.ctypes.data
        self.in_python = any(field.in_python for field in self.fields.values())
        self.rows_a_ray = 16.0  # a guess that each batch improves, so that most fit one block


class CompiledBatch(Batch):
    """The job is one C struct, and its tables are the addresses of arrays that are held here."""

    def __init__(self, machine: Machine, world: World, settings: dict[str, Any], launches: np.ndarray, optics: np.ndarray) -> None:
        self.machine, self.arrays = machine, dict[str, np.ndarray]()
        self.allowance = 2_000 if machine.in_python else 500_000
        self.memory = records(Job, 1)
        self.job = _Fields(self.memory)
        super().__init__(world, settings, launches, optics)
        self.attach("spaces", machine.spaces)
        self.attach("stages", np.zeros(SCRATCH))
        self.attach("pool", records(RayState, 2))
        self.attach("order", np.zeros(0, np.int64))

    def attach(self, name: str, table: np.ndarray) -> None:
        table = self.arrays[name] = np.ascontiguousarray(table)
        setattr(self.job, name, table.ctypes.data)

    def table(self, name: str, count: int) -> np.ndarray:
        table = self.arrays[name]
        return table[:count] if 2 * count > len(table) else table[:count].copy()

    def make_room(self) -> None:
        job = self.job
        if job.waiting >= job.pool_room:
            pool, more = self.arrays["pool"], len(self.arrays["pool"]) + 4 * self.pool_margin
            self.attach("order", np.concatenate([self.arrays["order"], np.arange(more) + len(pool)]))
            self.attach("pool", np.concatenate([pool, records(RayState, more)]))
            job.pool_room = len(self.arrays["order"]) - self.pool_margin
        if job.row_count >= job.row_room:
            self.close_block()
            expected = max(1.2 * self.machine.rows_a_ray * (job.count - job.launched), job.row_base / 4)
            job.row_room = 1 if job.keep == KEEP_TOTALS else int(min(expected + 64, LARGEST_BLOCK))
            self.attach("rows", np.empty(job.row_room + self.row_margin, dtype_of(Row)))

    def resume(self) -> None:
        with np.errstate(all="ignore"):
            self.machine.kernel(self.memory.ctypes.data)
        job = self.job
        self.machine.rows_a_ray = (job.row_base + job.row_count) / max(job.launched, 1)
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
