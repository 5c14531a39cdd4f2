"""`explore`: a window with a slider for each parameter."""

import os
import sys

from ..errors import SceneError
from ..files.scene_file import SceneFile
from .arguments import SceneName, Settings, parameters


def explore(scene: SceneName, settings: Settings = None) -> None:
    """Open a window that retraces as you drag its sliders. Click a ray for its power and polarization."""
    file = SceneFile(scene)
    values = file.values(parameters(file, settings))
    if sys.platform not in ("win32", "darwin") and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        raise SceneError(
            f"There is no display to open a window on. Use `raytrace run {scene}` to write a picture instead."
        )
    import matplotlib.pyplot as plt

    from ..render.explorer import Explorer

    try:
        figure = plt.figure(f"raytrace: {file.name}", figsize=(11, 7.5))
    except Exception as error:
        raise SceneError(
            f"No window could be opened on the display ({error}). Use `raytrace run {scene}` instead."
        ) from None
    if figure.canvas.required_interactive_framework is None:
        raise SceneError(
            "No window could be opened: the display does not answer, MPLBACKEND forbids it, or Matplotlib has no "
            "toolkit. "
            "Install Tk (python3-tk) or run `pip install PySide6`."
        )
    explorer = Explorer(figure, file.trace, values, file.names.get("ranges", {}))
    plt.show()
    del explorer
