"""The slow work that follows an edit, in a thread of its own. The next edit ends it."""

from __future__ import annotations

import contextlib
import math
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from .._inputs import Bounds
from ..engine import Result, details_of
from ..errors import SceneError, muted
from ..files.scene_file import SceneFile
from ..scene.scene import Scene
from .exports import own_picture
from .light import Cancelled, Light, lights, unless, whole_trace


def described(error: BaseException) -> str:
    if isinstance(error, SceneError):
        return str(error)
    if isinstance(error, MemoryError):
        return "The memory ran out. Use fewer rays."
    return f"{type(error).__name__}: {error}. This is a fault in raytrace; your scene is unharmed."


@dataclass
class Settling:
    """One scene's whole trace, and all that is read from it. `changed` is called each time there is more to show."""

    scene: Scene
    options: dict[str, Any]
    window: Bounds
    marks: set[str]
    is_warm: bool
    changed: Callable[[Settling], None]
    script: tuple[SceneFile, dict[str, Any]] | None = None
    traced: tuple[Result, tuple[str, ...]] | None = None  # given, if only the view has changed
    checks: list[dict[str, Any]] | None = None
    picture: bytes | None = None

    light: Light | None = None
    has_images: bool = False
    fault: str = ""
    is_done: bool = False
    unwanted: threading.Event = field(default_factory=threading.Event)

    def start(self) -> None:
        self.thread = threading.Thread(target=self._run, daemon=True)
        self.thread.start()

    def _tell(self) -> None:
        if self.unwanted.is_set():
            raise Cancelled
        self.changed(self)

    def _run(self) -> None:
        with contextlib.suppress(Cancelled), unless(self.unwanted.is_set):
            try:
                self._work()
            except Exception as error:
                self.fault = described(error)
            self.is_done = True
            self._tell()

    def _work(self) -> None:
        if self.unwanted.wait(0.02):  # a key that is held down edits again at once
            return
        self.traced = self.traced or whole_trace(self.scene, self.options, self.is_warm, self.script is not None)
        result = self.traced[0]
        for stage, light in enumerate(lights(*self.traced, self.window, self.marks)):
            self.light, self.has_images = light, stage > 0
            self._tell()
        if self.is_warm and not (tracer := details_of(result).tracer).is_compiled and not tracer.calls_python:
            with contextlib.suppress(SceneError), muted():  # so that the next drag is quick
                tracer.with_options(engine="compiled").run([])
        if self.script and self.is_warm and self.checks is None:  # a check may trace, and would then compile here
            file, values = self.script
            with muted():
                try:
                    self.checks = [_row(check) for check in file.checks(result, values)]
                finally:
                    self.picture = own_picture(file, result, values) if file.defines("picture") else None


def _row(check: Any) -> dict[str, Any]:
    traced, expected = (
        f"{v + 0.0:.6g} {check.unit}".strip().replace(" °", "°") if math.isfinite(v) else "none"
        for v in (check.traced, check.expected)
    )
    if not check.ok and math.isfinite(miss := abs(check.traced - check.expected)):
        expected += f": {miss:.2g} apart, and {check.tolerance:.2g} is allowed"
    return {"name": check.name, "traced": traced, "expected": expected, "ok": bool(check.ok)}
