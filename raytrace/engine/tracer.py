"""A scene made ready to trace, and the choice of engine."""

import copy
import math
import sys
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from .._inputs import Bounds, Point
from ..media.graded import UserField
from ..scene.scene import Scene
from ..scene.sources import Source
from . import state
from .batch import Output
from .compiled import cache
from .diagnostics import give_warnings
from .emission import Emission
from .options import KEEP, Options
from .running import Run, TooSlow
from .world import World, build_world

# What starting the compiled engine costs, in the SciPy engine's units of work (about 30 µs, one hit). Compiling
# counts as a third of its cost, because every later run gains from it.
WORK_TO_COMPILE, WORK_TO_LOAD, WORK_FOR_A_FUNCTION = 160_000, 12_000, 15_000


def _loaded() -> bool:
    machine = sys.modules.get(f"{__package__}.compiled.machine")
    return bool(machine and machine.main_kernel.cache_info().currsize)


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
        if not self.machine and options.engine != "compiled":
            run = Run(emission, settings)
            try:
                return run.in_python(self._budget() if options.engine == "auto" else math.inf)
            except TooSlow:
                pass
            finally:
                self.work += run.work
                Tracer.work_in_process += run.work
        run = Run(emission, settings)  # which refuses too many rays before anything is compiled
        if not self.machine:
            from .compiled.machine import Machine

            self.machine = Machine(self.world)
        return run.compiled(self.machine, options.workers)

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
