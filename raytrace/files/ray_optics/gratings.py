"""The simulator's gratings."""

from typing import Any

import numpy as np

from ..._inputs import Bounds, within
from ...errors import SceneError, warn
from ...geometry.curves import curve_edges
from ...geometry.edges import polylines
from ...geometry.shapes import shape_area
from ...scene.grating import MOST_ORDERS, Grating
from ...units import mm, nm
from .entries import Entry
from .glass import Glass

KINDS = ("DiffractionGrating", "ConcaveDiffractionGrating")
VIOLET = 380 * nm  # orders are listed for any visible colour, as well as the scene's own


def _listed(entry: Entry, where: str) -> dict[int, float]:
    """Those of m = 0, 1, −1, 2 and so on."""
    shares = within(entry.data.get("brightnesses", [1, 0.5, 0.5]), "brightnesses", 0)
    if shares.ndim != 1:
        raise SceneError("brightnesses is not a list of numbers. Save the file again from the simulator.")
    if shares.sum() > 1 + 1e-12:
        warn(f"{where}: its orders' brightnesses add to {shares.sum():g}. They are scaled down, to add to 1.")
        shares = shares / shares.sum()
    orders = {(n + 1) // 2 * (1 if n % 2 else -1): share for n, share in enumerate(shares.tolist())}
    if any(share != orders.get(-order, 0) for order, share in orders.items()):
        warn(
            f"{where}: the orders m and −m differ in brightness. The simulator swaps them for light from one side, and "
            "here they are the same from both. Check the picture, and swap the grating's ends if they go the wrong way."
        )
    return orders or {0: 0.0}


def _of_slits(entry: Entry, highest: float, where: str) -> dict[int, float]:
    ratio, most = entry.number("slitRatio", 0.5, 0, 1), MOST_ORDERS // 2 - 1
    if highest > most:
        warn(f"{where}: its orders above {most:,} are left out, and their power is counted as absorbed.")
    orders = np.arange(-int(min(highest, most)), int(min(highest, most)) + 1)
    shares = (ratio * np.sinc(orders * ratio)) ** 2
    return {order: share for order, share in zip(orders.tolist(), shares.tolist()) if share > 1e-25 or not order}


def grating_of(kind: str, entry: Entry, curve: Any, colours: set[float], where: str) -> Grating:
    spacing = mm / entry.number("lineDensity", 1000, 0, above=True)
    if entry.flag("customBrightness"):
        orders = _listed(entry, where)
    else:
        orders = _of_slits(entry, 2 * spacing / min([VIOLET, *colours]), where)
    if concave := kind == KINDS[1]:
        warn(f"{where}: its grooves are evenly spaced along its chord here, and along its arc in the simulator.")
    return Grating(curve, spacing, orders, reflecting=concave or entry.flag("mirrored"))


def question_glass(things: list[Any], glasses: list[Glass], bounds: Bounds, path: Any) -> None:
    edges = [curve_edges(thing.curve) for thing in things if isinstance(thing, Grating)]
    if not edges:
        return
    x, z = np.concatenate([polylines(own, 5)[:, 1:-1].reshape(-1, 2) for own in edges]).T
    if any(shape_area(glass.shape, bounds).contains(x, z).any() for glass in glasses):
        warn(
            f"{path}: a grating lies in glass. The simulator leaves the index out of the grating equation, and here it "
            "counts, so the orders leave at other angles."
        )
