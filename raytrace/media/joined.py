"""Materials whose best data lie in several data sets, each good over a part of the spectrum."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._constants import C
from .measured import MeasuredMaterial

Part = tuple[str, float, float]  # a page of the material's book, and the wavelengths in µm at which it is used

FADE = 1.5  # the ratio of wavelengths over which a part's shift dies away
ROWS_PER_E_FOLD = 500  # of a formula, which keeps its n to 10⁻⁶ and its group index to 10⁻³


class Recipe(NamedTuple):
    """The parts of n, the most accurate first, and of k."""

    n: list[Part]
    k: list[Part]
    about: str
    k_span: tuple[float, float] | None = None


JOINED = {
    "main/H2O/Daimon-20.0C+Kedenburg+Hale+Segelstein": Recipe(
        [("Daimon-20.0C", 0.2, 1.129), ("Kedenburg", 1.129, 1.6), ("Hale", 1.6, 200)],
        # Hale's rows are 0.2 µm apart in the near infrared, and miss its bands.
        [("Hale", 0.2, 1.0), ("Segelstein", 1.005, 2.59), ("Hale", 2.6, 200)],
        "Four data sets joined: n,k 0.2–200 µm; 20 °C",
    ),
    "main/Ge/Burnett+Nunley+Amotchkina": Recipe(
        [("Burnett", 2, 14), ("Nunley", 0.1879, 2)],
        [("Nunley", 0.1879, 2.48), ("Amotchkina", 2.5, 11)],
        "Three data sets joined: n 0.188–14 µm, k 0.188–11 µm",
        k_span=(0.1879, 11),
    ),
    "main/GaAs/Aspnes+Papatryfonos+Franta-300K": Recipe(
        [("Aspnes", 0.2066, 0.8266), ("Franta-300K", 0.8953, 399)],
        [("Aspnes", 0.2066, 0.8266), ("Papatryfonos", 0.835, 0.97), ("Franta-300K", 0.98, 399)],
        "Three data sets joined: n,k 0.207–399 µm",
    ),
}

# Werner's metals, from the energy lost by electrons, reflect far too much visible light. They serve in the far UV.
for _metal, _part in {
    "Pt": ("Rakic-BB", 0.248, 12.39),
    "W": ("Rakic-BB", 0.248, 12.39),
    "Mo": ("Querry", 0.21, 166),
    "Zn": ("Querry", 0.36, 55),
}.items():
    _parts = [("Werner", 0.017586, 0.97 * _part[1]), _part]
    JOINED[f"main/{_metal}/{_part[0]}+Werner"] = Recipe(
        _parts[::-1], _parts, f"Two data sets joined: n,k 0.0176–{_part[2]:g} µm"
    )


def _rows(medium: MeasuredMaterial, name: str, low: float, high: float) -> np.ndarray:
    """Rows of n or k that run from `low` to `high` exactly."""
    table = getattr(medium, name)
    if table is not None:
        wl = np.r_[low, table[(table[:, 0] > low) & (table[:, 0] < high), 0], high]
        return np.c_[wl, np.interp(wl, *table.T)]
    wl = np.geomspace(low, high, int(ROWS_PER_E_FOLD * np.log(high / low)) + 2).round(5)
    return np.c_[wl, np.sqrt(medium._constants(C / (wl * 1e-6))[0]).real.round(9)]


def join(name: str, page: Callable[[str], MeasuredMaterial]) -> MeasuredMaterial:
    """One table from a recipe's parts.

    Where a part of n meets a better one it is shifted to match, since a step would be a spike in the group index.
    A gap between parts is bridged by a straight line.
    """
    recipe = JOINED[name]
    n, *others = (_rows(page(part), "n", low, high) for part, low, high in recipe.n)
    for rows in others:
        for row, end in ((0, -1), (-1, 0)):
            if rows[row, 0] == n[end, 0]:
                share = np.maximum(1 - abs(np.log(rows[:, 0] / n[end, 0])) / np.log(FADE), 0)
                rows[:, 1] = (rows[:, 1] + (n[end, 1] - rows[row, 1]) * share).round(9)
        n = np.r_[n, rows] if rows[0, 0] >= n[-1, 0] else np.r_[rows, n]
    k = np.concatenate([_rows(page(part), "k", low, high) for part, low, high in recipe.k])
    return MeasuredMaterial(source=name, n=n, k=np.r_[k, [[n[-1, 0], k[-1, 1]]]], k_span=recipe.k_span)
