"""`trace`, and its result."""

import dataclasses
import functools
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from .._inputs import Bounds, shown, whole
from ..errors import SceneError, muted, suggestion
from ..geometry.curves import curve_edges
from ..geometry.edges import polylines
from ..scene.objects import Surface
from ..scene.scene import Scene
from ..scene.sources import Source
from .batch import Output
from .bounds import bounds_for
from .options import Options
from .rays import Rays, Store
from .state import ALSO, ESCAPE, POINT
from .tracer import Tracer


@dataclasses.dataclass(frozen=True)
class Ledger:
    """Where the power went. Each entry is summed by itself, and the last four add up to the first."""

    emitted: float
    detected: float
    absorbed: float
    escaped: float
    truncated: float


class Power(NamedTuple):
    """The power that arrived at a named object."""

    te: float
    tm: float

    @property
    def total(self) -> float:
        return self.te + self.tm


class Irradiance(NamedTuple):
    """Power for each metre along a surface, in bins whose middles are `position` from its start."""

    position: np.ndarray
    te: np.ndarray
    tm: np.ndarray


class Paths(NamedTuple):
    """Points along segments, one segment after another, and the row at which each segment ends."""

    points: Rays
    ends: np.ndarray

    @property
    def starts(self) -> np.ndarray:
        return np.r_[0, self.ends + 1][:-1].astype(int)


def trace_paths(tracer: Tracer, sources: Sequence[Source]) -> Paths:
    """Trace sources again, keeping points along the way. A plain trace stores none, since few users need them."""
    with muted():
        store = Store.of(tracer.run(sources, points=True))
    points = Rays(store, store.where(lambda rows: rows["kind"] != ALSO))
    return Paths(points, np.flatnonzero(points._row("kind") != POINT))


class Result:
    """What a trace found. `scene`, `bounds` (the ones used), `engine` and `ledger` are attributes."""

    def __init__(self, tracer: Tracer, outputs: list[Output]) -> None:
        self.scene: Scene = tracer.world.scene
        self.bounds: Bounds = tracer.world.bounds
        self.engine = tracer.engine
        self.ledger = Ledger(*(math.fsum(out.sums[f.name] for out in outputs) for f in dataclasses.fields(Ledger)))
        self._hits = sum(output.sums["hits"] for output in outputs)
        self._options, self._names = tracer.options, tracer.world.names
        self._store, self._totals = (
            Store.of(outputs),
            sum((output.totals for output in outputs), np.zeros(2 * len(self._names))),
        )
        self.__dict__["_tracer"] = tracer

    @functools.cached_property
    def _tracer(self) -> Tracer:
        return Tracer(self.scene, self.bounds, self._options)

    def __getstate__(self) -> dict[str, Any]:
        return {
            name: value for name, value in vars(self).items() if name not in ("_tracer", "_sightings")
        }  # these hold machine code

    def _number(self, name: str) -> int:
        if name not in self._names:
            hint = suggestion(name, self._names) if self._names else "Give a region or a surface name=."
            raise SceneError(f"Nothing in the scene is named {shown.repr(name)}. {hint}")
        return self._names.index(name)

    def _need(self, what: str, *keeps: str) -> None:
        if self._options.keep not in keeps:
            raise SceneError(f'A trace with keep="{self._options.keep}" has no {what}. Trace with keep="{keeps[0]}".')

    def hits(self, name: str) -> Rays:
        """Every arrival at that surface, or at that region's boundary from either side, just before it acts."""
        number = self._number(name)
        self._need("hits, only power(name)", "hits", "all")
        return Rays(self._store, self._store.where(lambda rows: rows["name"] == number))

    def power(self, name: str) -> Power:
        """The TE and TM power of all those arrivals. It is kept whatever `keep` is."""
        return Power(*self._totals.reshape(-1, 2)[self._number(name)].tolist())

    def irradiance(self, name: str, bins: int = 50) -> Irradiance:
        """The TE and TM power along a named surface."""
        return self._irradiance(name, self.hits(name), bins)

    def _irradiance(self, name: str, hits: Rays, bins: int) -> Irradiance:
        surface = next((surface for surface in self.scene._all(Surface) if surface.name == name), None)
        if surface is None:
            raise SceneError(f"{name!r} is a region, which has no start to measure from. Lay a Detector on its face.")
        edges = curve_edges(surface.curve)
        line = shapely.multilinestrings(polylines(edges, 257 if edges.uu.any() else 2))
        along = np.clip(shapely.line_locate_point(line, shapely.points(hits.x, hits.z)), 0, line.length)
        cuts = np.linspace(0, line.length, whole(bins, "bins") + 1)
        te, tm = (np.histogram(along, cuts, weights=power)[0] / cuts[1] for power in (hits.power_te, hits.power_tm))
        return Irradiance((cuts[1:] + cuts[:-1]) / 2, te, tm)

    @functools.cached_property
    def escaped(self) -> Rays:
        """The rays as they leave the bounds."""
        self._need("escaped rays", "all")
        return Rays(self._store, self._store.where(lambda rows: rows["kind"] == ESCAPE))

    @functools.cached_property
    def _tree(self) -> Store:
        """Most rows of a tree are seldom looked at, so they are made when asked for, by the same trace again."""
        with muted():
            return Store.of(self._tracer.but(engine=self.engine).run(self.scene._all(Source), tree=True))

    @functools.cached_property
    def segments(self) -> Rays:
        """The whole tree: each flight, in its state at its end.

        `parent` is the row of the flight before, or −1; `start_x`, `start_y` and `start_z` are where it began;
        `region` is 0 in the ambient medium and otherwise counts the scene's regions from 1.
        """
        self._need("segments", "all")
        rays = Rays(self._tree, self._tree.where(lambda rows: rows["kind"] <= ESCAPE))
        rows = self._tree.parents(rays._index)
        parent = np.where(rows < 0, -1, np.searchsorted(rays._index, rows))
        first: dict[str, Any] = {"x": rays._launch("x"), "y": 0.0, "z": rays._launch("z")}
        starts = {f"start_{axis}": np.where(parent < 0, first[axis], rays[axis][parent]) for axis in "xyz"}
        return rays._with(parent=parent, **starts, region=rays._row("region").astype(np.int64))

    def paths(self, columns: Sequence[str] = ("x", "z")) -> list[np.ndarray]:
        """For each segment, an array with a row for each point along it, dense enough to draw.

        By default a row is (x, z); any columns of one number each may be asked for instead.
        """
        self._need("paths", "all")
        points, ends = trace_paths(self._tracer.but(engine=self.engine), self.scene._all(Source))
        lines = np.split(np.stack([points[name] for name in columns], axis=1), ends + 1)[:-1]
        return [line if len(line) > 1 else np.repeat(line, 2, axis=0) for line in lines]

    def __repr__(self) -> str:
        return f"<Result: {self.ledger}>"


def trace(
    scene: Scene,
    *,
    engine: str = "auto",
    min_power: float = 1e-6,
    max_events: int = 100_000,
    rtol: float = 1e-10,
    keep: str = "all",
    beam_shift: bool = False,
    workers: int | None = None,
) -> Result:
    """Follow every ray of a scene through all its reflections and refractions.

    `min_power` is relative to the launched ray, and `max_events` counts the hits and turning points of its whole
    tree. `keep="hits"` stores only arrivals at named objects, and `keep="totals"` only sums. `beam_shift` moves
    totally reflected rays by their Goos-Hänchen shifts. `engine` is "scipy", "compiled" or "auto", and `workers`
    is the number of threads of the compiled one.
    """
    options = Options.checked(
        engine=engine,
        min_power=min_power,
        max_events=max_events,
        rtol=rtol,
        keep=keep,
        beam_shift=beam_shift,
        workers=workers,
    )
    sources = as_scene(scene)._all(Source)
    tracer = Tracer(scene, bounds_for(scene, sources), options)
    if not sources:
        raise SceneError("The scene has no source, so there is nothing to trace. Add a Ray, a Fan or a Beam.")
    outputs = tracer.run(sources)
    tracer.warn(outputs)
    return Result(tracer, outputs)


def untraced(scene: Scene) -> Result:
    """The result for a scene's picture. One that has no source yet can still be drawn."""
    if scene._all(Source):
        return trace(scene, keep="totals")
    return Result(Tracer(scene, bounds_for(scene, []), Options()), [])


def as_scene(scene: Any) -> Scene:
    if not isinstance(scene, Scene):
        raise SceneError(
            f"{shown.repr(scene)} is not a Scene. Give Scene([…]); a function that makes one must be called."
        )
    return scene
