"""Points along rays."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...errors import muted
from ...scene.sources import Source
from ..core.kinds import Row
from ..runtime.tracer import Tracer
from .rays import Rays, stored
from .store import Store


class Paths(NamedTuple):
    """Points along segments, one segment after another, and the row at which each segment ends."""

    points: Rays
    ends: np.ndarray

    @property
    def starts(self) -> np.ndarray:
        return np.r_[0, self.ends + 1][:-1].astype(int)


def trace_paths(tracer: Tracer, sources: Sequence[Source], near_only: bool = False) -> Paths:
    """Trace sources again, keeping points along the way. A plain trace stores none, since few users need them."""
    with muted():
        return paths_in(Store.of(tracer.run(sources, points=True, near_only=near_only)))


def paths_in(store: Store) -> Paths:
    """The paths of a trace that kept its points."""
    points = Rays(store, store.where(lambda rows: rows["kind"] != Row.ARRIVAL))
    return Paths(points, np.flatnonzero(stored(points, "kind") != Row.POINT))
