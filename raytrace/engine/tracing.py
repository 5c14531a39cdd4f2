"""`trace`: from a scene to its result."""

from typing import Any

from .._inputs import shown, spellchecked
from ..errors import SceneError
from ..scene.scene import Scene, objects_of
from ..scene.sources import Source
from .default_bounds import limits_for
from .results.result import Result, details_of
from .runtime.options import Options
from .runtime.tracer import Tracer
from .slips import question_scene


@spellchecked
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

    Parameters
    ----------
    scene
        A `Scene` with at least one source.
    engine
        "scipy", "compiled", or "auto", which starts in SciPy and changes over if the work is large.
    min_power
        The share of its launched ray below which a branch is dropped, and booked as truncated.
    max_events
        The most hits and turning points in each launched ray's whole tree. Reaching it warns.
    rtol
        The integrator's tolerance, relative to the size of each graded region.
    keep
        "all"; "hits" stores only arrivals at named objects, and "totals" only sums.
    beam_shift
        Whether totally reflected rays are moved by their Goos-Hänchen shifts.
    workers
        The threads of the compiled engine; by default, one for each core.

    Returns
    -------
    A `Result`, with `hits(name)`, `escaped`, `segments` and the `ledger`.

    Examples
    --------
    >>> result = rt.trace(rt.Scene([rt.Region(rt.Slab(top=0), 1.5), rt.Ray((-1, 1), -45)]))
    >>> print((result.escaped.main().angle + 90).round(2))
    [28.13]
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
    sources = objects_of(as_scene(scene), Source)
    tracer = Tracer(scene, limits_for(scene, sources), options)
    if not sources:
        raise SceneError("The scene has no source, so there is nothing to trace. Add a Ray, a Fan or a Beam.")
    outputs = tracer.run(sources)
    tracer.warn(outputs)
    result = Result(tracer, outputs)
    question_scene(tracer.world, sources, details_of(result).hits)
    return result


def untraced(scene: Scene) -> Result:
    """The result for a scene's picture. One that has no source yet can still be drawn."""
    if objects_of(scene, Source):
        return trace(scene, keep="totals")
    return Result(Tracer(scene, limits_for(scene, []), Options()), [])


def as_scene(scene: Any) -> Scene:
    if not isinstance(scene, Scene):
        raise SceneError(
            f"{shown.repr(scene)} is not a Scene. Give Scene([…]); a function that makes one must be called."
        )
    return scene
