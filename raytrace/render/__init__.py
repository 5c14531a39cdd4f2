"""Pictures. This module is light; the others load Matplotlib, and none computes any physics."""

import io
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot(
    result: Any, ax: Any = None, *, panels: Sequence[Any] | None = None, window: Sequence[float] | None = None
) -> "Figure":
    """Draw a result (or a scene, a `view` or a `radio.coverage`), and return the Matplotlib figure.

    With `ax`, only the main picture is drawn, there. `window` is the (xmin, zmin, xmax, zmax) to show. `panels`
    replaces the chosen ones: each is "power", "polarization", "profile", "perspective", or a function that draws
    on the axes that it is given, where the first line comes out in the style of TE and the second of TM.
    """
    from .figure import draw

    return draw(result, ax, panels, window)


def png(thing: Any) -> bytes:
    """The picture, as a notebook shows it."""
    from matplotlib.figure import Figure

    from .figure import draw

    buffer = io.BytesIO()
    draw(thing, None, None, None, Figure()).savefig(buffer, format="png", dpi=100)
    return buffer.getvalue()
