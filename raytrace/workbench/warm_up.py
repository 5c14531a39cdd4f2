"""Getting the compiled engine ready. Another process compiles it, so that the page goes on meanwhile in SciPy."""

import contextlib
import gc
import os
import subprocess
import sys
import threading
from collections.abc import Callable
from pathlib import Path

from ..engine import engine_is_cached, trace
from ..errors import SceneError, muted
from ..files.quantities import converted
from ..media.air import Atmosphere
from ..media.ionosphere import Ionosphere
from ..media.layers import ParabolicLayer
from ..media.materials import material
from ..scene.grating import Grating
from ..scene.ideal import IdealLens
from ..scene.mirrors import BeamSplitter, Mirror
from ..scene.objects import Region
from ..scene.polarizers import Polarizer, Retarder
from ..scene.scene import Scene
from ..scene.sources import Ray


def load_engine() -> None:
    """Trace each kind of surface that the palette has, and its usual media, so that none is compiled in a drag."""
    line = [(1, -1), (1, 1)]
    surfaces = [Mirror(line), BeamSplitter(line, 0.5), Polarizer(line, 0), Retarder(line, 90, 0), IdealLens(line, 1)]
    surfaces.append(Grating(line, 0.05))
    media = [Atmosphere(), Ionosphere([ParabolicLayer(8e6, 3e5, 1e5)])]
    for thing in (*surfaces, *(Region([(1, -1), (2, 0), (1, 1)], medium) for medium in media)):
        trace(Scene([thing, Ray((0, 0), 0, frequency=1e9)]), engine="compiled")
    gc.freeze()  # or the collector would stall a drag now and then, going through all that the libraries hold


class WarmUp:
    """`is_done` once the engine is loaded, or is known not to start. Then `when_done` is called, in another thread."""

    def __init__(self) -> None:
        self.is_done = False
        self.child: subprocess.Popen[bytes] | None = None
        self.is_stopped = False

    def start(self, when_done: Callable[[], None]) -> None:
        threading.Thread(target=self._run, args=(when_done,), daemon=True).start()

    def _compile_apart(self) -> None:
        # -P keeps the scene's folder off the path, where a file might shadow a library.
        paths = [str(Path(__file__).parents[2]), *filter(None, [os.environ.get("PYTHONPATH")])]
        command, quiet = [sys.executable, "-P", "-m", __name__], subprocess.DEVNULL
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(paths)}
        self.child = subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet, env=environment)
        if self.is_stopped:
            self.child.kill()
        self.child.wait()

    def _run(self, when_done: Callable[[], None]) -> None:
        with contextlib.suppress(SceneError):
            material("N-BK7")
        if not engine_is_cached():
            with contextlib.suppress(OSError):
                self._compile_apart()
        if not self.is_stopped:
            with contextlib.suppress(SceneError), muted():
                load_engine()
            self.is_done = True
            when_done()
            with contextlib.suppress(SceneError):
                converted(1.0, "inch", "m")  # which loads Pint

    def stop(self) -> None:
        self.is_stopped = True
        if self.child:
            self.child.kill()


if __name__ == "__main__":
    load_engine()
