"""What a result holds that is not public, for the pictures, reports and questions that build on it."""

import functools
from typing import Any

import numpy as np

from ...errors import SceneError, muted, warn
from ...scene.scene import objects_of
from ...scene.sources import Source
from ..runtime.batch import Output
from ..runtime.tracer import Tracer
from .store import Store


class Details:
    """A finished trace. It can be pickled: what holds machine code is left out, and made again when it is needed."""

    def __init__(self, tracer: Tracer, outputs: list[Output]) -> None:
        world = tracer.world
        self.scene, self.limits, self.names, self.readings = world.scene, world.limits, world.names, world.readings()
        self.options, self.engine, self.store = tracer.options, tracer.engine, Store.of(outputs)
        self.hits = sum(output.sums["hits"] for output in outputs)
        self.trapped = any(output.sums["over_budget"] for output in outputs)
        self.totals = sum((output.totals for output in outputs), np.zeros(2 * len(self.names)))
        self.answers: dict[str, Any] = {}  # that others have worked out from it, which are not pickled either
        self.__dict__["tracer"] = tracer

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "tracer"} | {"answers": {}}

    @functools.cached_property
    def tracer(self) -> Tracer:
        return Tracer(self.scene, self.limits, self.options)

    def again(self) -> Tracer:
        """The tracer, held to the engine that it used, for what is worked out only when it is asked for."""
        if not np.array_equal(self.readings, self.tracer.world.readings(), equal_nan=True):
            warn(
                "A Graded function has changed since this trace, so segments, paths and pictures, which trace again, "
                "may not be of these rays. In a loop, bind its variables: lambda x, z, n=n: …"
            )
        return self.tracer.with_options(engine=self.engine)

    @functools.cached_property
    def tree(self) -> Store:
        """Most rows of a tree are seldom looked at, so they are made when asked for, by the same trace again."""
        tracer = self.again()
        with muted():
            return Store.of(tracer.run(objects_of(self.scene, Source), tree=True))

    def need(self, what: str, *keeps: str) -> None:
        if self.options.keep not in keeps:
            raise SceneError(f'A trace with keep="{self.options.keep}" has no {what}. Trace with keep="{keeps[0]}".')
