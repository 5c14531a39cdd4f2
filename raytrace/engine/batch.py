"""One batch of rays on one engine: the job, its buffers, and what comes out."""

import typing
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .._kernel import Table, members, records
from ..geometry.boundary_map import Piece
from ..geometry.tree import MOST_PENDING
from ..media.base import Field
from .blocks import Block, new_block, trimmed
from .emission import Launches
from .loop import run
from .motion import APPROACH_PROBES, MOST_POINTS
from .ray_equation import SIZE, TERMS
from .state import KEEP_TOTALS, Job, RayState, Rows, Space, Visit
from .world import World


class Output(NamedTuple):
    """What a batch gave."""

    first: int  # the number of its first ray
    launches: np.ndarray
    lights: np.ndarray
    blocks: list[Block]
    totals: np.ndarray
    sums: dict[str, Any]


LARGEST_BLOCK = 1 << 18  # rows
SUMS = ("detected", "absorbed", "escaped", "truncated", "hits", "over_budget", "strays", "jumps")
PLACES = ("thin_region", "jump_x", "jump_z", "fault", "fault_x", "fault_z", "fault_region")


def field_tables(field: Field) -> dict[str, np.ndarray]:
    uniform = np.broadcast_to(field.uniform, len(field.breaks) + 1)
    tables = {"parameters": field.parameters, "breaks": field.breaks, "uniform": uniform}
    return {name: np.array(table, float) for name, table in tables.items()}


class Batch:
    """The part that the engines share. Each says how a job holds a table, and how to run it."""

    job: Any
    first: int
    allowance: int  # the work between two looks at the outside world

    def __init__(self, world: World, settings: dict[str, Any], rays: Launches) -> None:
        self.rays, self.blocks = rays, list[Block]()
        for name, value in (world.numbers() | settings | {"count": len(rays.launches), "current": 1}).items():
            setattr(self.job, name, value)
        tables = world.tables() | {
            **rays._asdict(),
            "totals": np.zeros(2 * len(world.names)),
            "curve": np.zeros(TERMS * SIZE),
            "stack": records(Visit, MOST_PENDING),
            "found": np.empty(len(world.map.pieces), np.int64),
            "wall": records(Piece, 1),
        }
        for name, table in tables.items():
            self.attach(name, table)
        self.world = world
        # What one turn of the main loop can add, at most.
        most = int(world.map.pieces["surfaces"].max(initial=0))
        self.row_margin, self.pool_margin = MOST_POINTS + APPROACH_PROBES + most + 16, most + 8

    def attach(self, name: str, table: np.ndarray) -> None:
        raise NotImplementedError

    def table(self, name: str, count: int) -> np.ndarray:
        """The first entries of one of the job's tables."""
        raise NotImplementedError

    def resume(self) -> None:
        raise NotImplementedError

    def attach_rows(self, block: Block) -> None:
        raise NotImplementedError

    def make_room(self) -> None:
        """Give the job a fresh block of rows, if it needs one."""
        job = self.job
        if job.row_count >= job.row_room:
            self.close_block()
            expected = max(1.02 * self.world.rows_a_ray[0] * (job.count - job.launched), job.row_base / 2)
            job.row_room = 1 if job.keep == KEEP_TOTALS else int(min(expected + 64, LARGEST_BLOCK))
            self.block = new_block(job.row_room + self.row_margin)
            self.attach_rows(self.block)

    def close_block(self) -> None:
        job = self.job
        if job.row_count:
            self.blocks.append(trimmed(self.block, job.row_count))
        job.row_base += job.row_count
        job.row_count = 0

    def trace(self, first: int, pause: Callable[["Batch"], None]) -> Output:
        """Trace the batch. `pause` is called often, and may raise to stop it."""
        job, self.first = self.job, first
        while not job.fault and (job.launched < job.count or job.waiting or job.flying):
            self.make_room()
            job.allowance = job.work + self.allowance
            self.resume()
            self.world.rows_a_ray[0] = (job.row_base + job.row_count) / max(job.launched, 1)
            pause(self)
        self.close_block()
        sums = {name: np.asarray(getattr(job, name)).item() for name in SUMS + PLACES}
        launches, lights, _ = self.rays
        sums["emitted"] = float(lights["power"][launches["light"]].sum())
        return Output(first, launches, lights, self.blocks, self.table("totals", 2 * len(self.world.names)), sums)


def blank(cls: type) -> Any:
    """A record of zeros."""
    return cls(*(0.0 if kind is float else 0j if kind is complex else 0 for kind in members(cls).values()))


class _Lazy(dict[int, Any]):
    """A table whose entries become Python objects when they are first used."""

    def __init__(self, make: Callable[[int], Any]) -> None:
        self.make = make

    def __missing__(self, index: int) -> Any:
        entry = self[index] = self.make(index)
        return entry


class PythonBatch(Batch):
    """The kernels run as they stand, on plain objects, with SciPy's integrator."""

    allowance = 500

    def __init__(self, world: World, settings: dict[str, Any], rays: Launches) -> None:
        self.job = job = blank(Job)
        super().__init__(world, settings, rays)
        self.attach("spaces", world.spaces)
        for region, field in world.fields.items():
            space: Space = job.spaces[region]
            space.function = field.function
            for name, table in field_tables(field).items():
                setattr(space, name, table.tolist())
        job.pool, job.order = _Lazy(lambda _: blank(RayState)), _Lazy(lambda index: index + 2)
        job.pool_room = 2**62

    def attach(self, name: str, table: np.ndarray) -> None:
        (kind,) = typing.get_args(members(Job)[name])
        entries: Table[Any] = _Lazy(lambda i: kind(*table[i].item()) if table.dtype.names else table[i].item())
        setattr(self.job, name, entries)

    def table(self, name: str, count: int) -> np.ndarray:
        return np.array([getattr(self.job, name)[index] for index in range(count)])

    def attach_rows(self, block: Block) -> None:
        self.job.rows = [Rows(*block.values())]

    def resume(self) -> None:
        with np.errstate(all="ignore"):  # steps probe a user's function outside its region
            run(self.job)
