"""Tables of rays."""

import dataclasses
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from .._constants import C
from .._kernel import records
from ..errors import SceneError, suggestion
from .batch import Output
from .blocks import Block, length, new_block
from .jones import coherence
from .state import Launch, Light


def _wrapped(degrees: np.ndarray) -> np.ndarray:
    """Into (−180, 180], with angles that are there already left exact."""
    return np.where((degrees > -180) & (degrees <= 180), degrees, 180 - (180 - degrees) % 360) + 0.0


class Part(NamedTuple):
    """Some rows of one block. Columns are worked out a part at a time, which keeps the work in the cache."""

    block: Block
    owner: Output  # its batch
    base: int  # the number of that batch's first row
    rows: np.ndarray

    def row(self, name: str) -> np.ndarray:
        return self.block[name].take(self.rows)

    def launch(self, name: str) -> np.ndarray:
        return self.owner.launches[name].take(self.row("ray"))

    def light(self, name: str) -> np.ndarray:
        return self.owner.lights[name].take(self.owner.launches["light"]).take(self.row("ray"))


def _stokes(part: Part) -> np.ndarray:
    rows, light = map(part.row, ("j10", "j11", "j00", "j01")), map(part.light, ("s1", "s2", "s3"))
    mixed, te, tm = 2 * coherence(*rows, *light), part.row("te"), part.row("tm")
    return np.c_[te + tm, te - tm, mixed.real, mixed.imag] * part.light("power")[:, None]


_COLUMNS: dict[str, Callable[[Part], np.ndarray]] = {
    "ray": lambda p: p.row("ray") + np.int64(p.owner.first),
    "launch_angle": lambda p: _wrapped(p.launch("angle")),
    "x": lambda p: p.row("x"),
    "y": lambda p: p.row("y"),
    "z": lambda p: p.row("z"),
    "angle": lambda p: _wrapped(np.degrees(np.arctan2(p.row("dz"), p.row("dx")))),
    "tilt": lambda p: np.degrees(np.arctan2(p.row("dy"), np.hypot(p.row("dx"), p.row("dz")))),
    "wavelength": lambda p: C / p.light("frequency"),
    "frequency": lambda p: p.light("frequency"),
    "power": lambda p: (p.row("te") + p.row("tm")) * p.light("power"),
    "power_te": lambda p: p.row("te") * p.light("power"),
    "power_tm": lambda p: p.row("tm") * p.light("power"),
    "stokes": _stokes,
    "jones": lambda p: np.stack([p.row(name) for name in ("j00", "j01", "j10", "j11")], axis=1).reshape(-1, 2, 2),
    "length": lambda p: p.row("length"),
    "optical_path": lambda p: p.row("optical"),
    "delay": lambda p: p.row("group") / C,
    "reflections": lambda p: p.row("reflections").astype(np.int64),
    "transmissions": lambda p: p.row("transmissions").astype(np.int64),
}
_NO_ROWS = Part(
    new_block(0), Output(0, records(Launch, 0), records(Light, 0), [], np.zeros(0), {}), 0, np.zeros(0, int)
)


def data_frame(data: Any) -> Any:
    try:
        import pandas
    except ImportError:
        raise SceneError("to_pandas() needs pandas. Install it with `pip install pandas`.") from None
    return pandas.DataFrame(data)


@dataclasses.dataclass(frozen=True)
class Store:
    """The rows of a trace, left in the blocks that the engine wrote, and numbered through all of them."""

    blocks: list[Block]
    owners: list[Output]  # the batch of each block
    bases: list[int]  # the number of that batch's first row
    starts: np.ndarray

    @classmethod
    def of(cls, outputs: list[Output]) -> "Store":
        blocks, owners, bases, count = [], [], [], 0
        for output in outputs:
            blocks += output.blocks
            owners += [output._replace(blocks=[])] * len(output.blocks)
            bases += [count] * len(output.blocks)
            count += sum(map(length, output.blocks))
        return cls(blocks, owners, bases, np.cumsum([0, *map(length, blocks)]))

    def where(self, test: Callable[[Block], np.ndarray]) -> np.ndarray:
        """The numbers of the rows that pass a test."""
        found = [start + np.flatnonzero(test(block)) for start, block in zip(self.starts, self.blocks)]
        return np.concatenate([np.zeros(0, np.int64), *found])

    def gather(self, index: np.ndarray, formula: Callable[[Part], np.ndarray]) -> np.ndarray:
        """A formula's values for the rows of these numbers."""
        order = None if (index[1:] >= index[:-1]).all() else np.argsort(index, kind="stable")
        rising, none = index if order is None else index[order], formula(_NO_ROWS)
        cuts, values = np.searchsorted(rising, self.starts), np.empty((len(index), *none.shape[1:]), none.dtype)
        for at in np.flatnonzero(np.diff(cuts)).tolist():
            span = slice(cuts[at], cuts[at + 1])
            part = Part(self.blocks[at], self.owners[at], self.bases[at], rising[span] - self.starts[at])
            values[span if order is None else order[span]] = formula(part)
        return values

    def row(self, name: str, index: np.ndarray) -> np.ndarray:
        return self.gather(index, lambda part: part.row(name))

    def parents(self, index: np.ndarray) -> np.ndarray:
        """The row that ends the segment before each row's, or −1."""
        return self.gather(index, lambda part: np.where((parent := part.row("parent")) < 0, -1, parent + part.base))


class Rays:
    """A table of rays. Each column is a NumPy array; `len()`, masks, slices and lists of rows work."""

    ray: np.ndarray
    launch_angle: np.ndarray
    x: np.ndarray
    y: np.ndarray
    z: np.ndarray
    angle: np.ndarray
    tilt: np.ndarray
    wavelength: np.ndarray
    frequency: np.ndarray
    power: np.ndarray
    power_te: np.ndarray
    power_tm: np.ndarray
    stokes: np.ndarray
    jones: np.ndarray
    length: np.ndarray
    optical_path: np.ndarray
    delay: np.ndarray
    reflections: np.ndarray
    transmissions: np.ndarray
    _store: Store
    _index: np.ndarray

    def __init__(self, store: Store, index: np.ndarray, extra: dict[str, np.ndarray] | None = None) -> None:
        self._store, self._index, self._extra = store, index, extra or {}

    def _row(self, name: str) -> np.ndarray:
        return self._store.row(name, self._index)

    def _launch(self, name: str) -> np.ndarray:
        return self._store.gather(self._index, lambda part: part.launch(name))

    def _with(self, **columns: np.ndarray) -> "Rays":
        return Rays(self._store, self._index, self._extra | columns)

    @property
    def columns(self) -> list[str]:
        """The names of the columns."""
        return list(_COLUMNS | self._extra)

    def __getattr__(self, name: str) -> np.ndarray:
        if name.startswith("_"):
            raise AttributeError(name)
        if name not in self.columns:
            raise AttributeError(f"These rays have no column `{name}`. {suggestion(name, self.columns)}")
        column = self.__dict__[name] = (
            self._extra[name] if name in self._extra else self._store.gather(self._index, _COLUMNS[name])
        )
        return column

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.columns]

    def __len__(self) -> int:
        return len(self._index)

    def __getitem__(self, rows: Any) -> Any:
        """The rays that a mask, slice or number picks; or, for a name, that column."""
        if isinstance(rows, str):
            return getattr(self, rows)
        rows = [rows] if isinstance(rows, int | np.integer) else rows
        return Rays(self._store, self._index[rows], {name: column[rows] for name, column in self._extra.items()})

    def __iter__(self) -> Iterator["Rays"]:
        return (self[row] for row in range(len(self)))

    def _flat(self) -> dict[str, np.ndarray]:
        """Every column, with `stokes` as s0 to s3 and `jones` as the real and imaginary parts of its entries."""
        flat = {name: getattr(self, name) for name in self.columns if name not in ("stokes", "jones")}
        flat |= {f"s{index}": column for index, column in enumerate(self.stokes.T)}
        for (row, column), name in np.ndenumerate([["te_te", "te_tm"], ["tm_te", "tm_tm"]]):
            entry = self.jones[:, row, column]
            flat |= {f"jones_{name}_re": entry.real, f"jones_{name}_im": entry.imag}
        return flat

    def to_pandas(self) -> Any:
        """A DataFrame, with `stokes` as s0 to s3 and `jones` as the real and imaginary parts of its entries."""
        return data_frame(self._flat())

    def __repr__(self) -> str:
        names, head = ["ray", "x", "z", "angle", "power_te", "power_tm", "delay", *self._extra], self[:8]
        widths = [max(len(name), 11) + 1 for name in names]
        lines = ["".join(f"{name:>{width}}" for name, width in zip(names, widths))]
        for values in zip(*(getattr(head, name) for name in names)):
            lines.append(
                "".join(
                    f"{value:>{width}{'' if isinstance(value, str) else '.6g'}}" for value, width in zip(values, widths)
                )
            )
        return "\n".join([f"<{len(self):,} rays>", *lines, *["  ..."] * (len(self) > 8)])
