"""Tables of rays."""

import dataclasses
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from .._constants import C
from .._kernel import dtype_of
from ..errors import SceneError, suggestion
from .batch import Output
from .blocks import COLUMNS, Block, length
from .jones import coherence
from .state import Launch


def _wrapped(degrees: np.ndarray) -> np.ndarray:
    """Into (−180, 180], with angles that are there already left exact."""
    return np.where((degrees > -180) & (degrees <= 180), degrees, 180 - (180 - degrees) % 360) + 0.0


def _stokes(rays: "Rays") -> np.ndarray:
    rows, light = (rays._row(name) for name in ("j10", "j11", "j00", "j01")), map(rays._launch, ("s1", "s2", "s3"))
    mixed = 2 * coherence(*rows, *light) * rays._launch("power")
    return np.c_[rays.power, rays.power_te - rays.power_tm, mixed.real, mixed.imag]


_COLUMNS: dict[str, Callable[["Rays"], np.ndarray]] = {
    "ray": lambda r: r._store.numbers(r._index),
    "launch_angle": lambda r: _wrapped(r._launch("angle")),
    "x": lambda r: r._row("x"),
    "y": lambda r: r._row("y"),
    "z": lambda r: r._row("z"),
    "angle": lambda r: _wrapped(np.degrees(np.arctan2(r._row("dz"), r._row("dx")))),
    "tilt": lambda r: np.degrees(np.arctan2(r._row("dy"), np.hypot(r._row("dx"), r._row("dz")))),
    "wavelength": lambda r: C / r.frequency,
    "frequency": lambda r: r._launch("frequency"),
    "power": lambda r: (r._row("te") + r._row("tm")) * r._launch("power"),
    "power_te": lambda r: r._row("te") * r._launch("power"),
    "power_tm": lambda r: r._row("tm") * r._launch("power"),
    "stokes": _stokes,
    "jones": lambda r: np.stack([r._row(name) for name in ("j00", "j01", "j10", "j11")], axis=1).reshape(-1, 2, 2),
    "length": lambda r: r._row("length"),
    "optical_path": lambda r: r._row("optical"),
    "delay": lambda r: r._row("group") / C,
    "reflections": lambda r: r._row("reflections").astype(np.int64),
    "transmissions": lambda r: r._row("transmissions").astype(np.int64),
}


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

    def _gather(self, index: np.ndarray, dtype: Any, take: Callable[[int, np.ndarray], np.ndarray]) -> np.ndarray:
        order = None if (index[1:] >= index[:-1]).all() else np.argsort(index, kind="stable")
        rising = index if order is None else index[order]
        cuts, values = np.searchsorted(rising, self.starts), np.empty(len(index), dtype)
        for block in np.flatnonzero(np.diff(cuts)).tolist():
            part = slice(cuts[block], cuts[block + 1])
            values[part if order is None else order[part]] = take(block, rising[part] - self.starts[block])
        return values

    def row(self, name: str, index: np.ndarray) -> np.ndarray:
        return self._gather(index, COLUMNS[name], lambda b, rows: self.blocks[b][name].take(rows))

    def launch(self, name: str, index: np.ndarray) -> np.ndarray:
        def take(block: int, rows: np.ndarray) -> np.ndarray:
            return np.ascontiguousarray(self.owners[block].launches[name]).take(self.blocks[block]["ray"].take(rows))

        return self._gather(index, dtype_of(Launch)[name], take)

    def numbers(self, index: np.ndarray) -> np.ndarray:
        """The launch number of each row's ray."""
        return self._gather(
            index, np.int64, lambda b, rows: self.blocks[b]["ray"][rows] + np.int64(self.owners[b].first)
        )

    def parents(self, index: np.ndarray) -> np.ndarray:
        """The row that ends the segment before each row's, or −1."""

        def take(block: int, rows: np.ndarray) -> np.ndarray:
            parent = self.blocks[block]["parent"][rows]
            return np.where(parent < 0, -1, parent + self.bases[block])

        return self._gather(index, np.int64, take)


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
        return self._store.launch(name, self._index)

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
        column = self.__dict__[name] = self._extra[name] if name in self._extra else _COLUMNS[name](self)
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
