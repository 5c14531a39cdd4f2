"""Tables of n and k, or of ε₁ and ε₂, against wavelength, energy or wavenumber."""

import re

import numpy as np

from .._inputs import shown
from .._table import Block, NoTable, Quantity, read_table
from .._table.columns import plain, recognize
from ..errors import SceneError, warn
from .measured import MeasuredMaterial, as_loss
from .nk_headings import ALPHA, CONSTANTS, EPS1, EPS2, HARMLESS, Axis, K, N, axis, choose_constants
from .nk_layouts import adapted, preamble

Curves = dict[Quantity, np.ndarray]  # rows of (wavelength in µm, value)
ALIKE = 3e-3  # the share by which two measurements of one thing may differ


def read_nk_table(text: str, path: str, unit: str | None) -> MeasuredMaterial:
    """The material in a table. `unit` is that of its wavelengths, if it states none."""
    blocks = _blocks(text, path, unit)
    parts: dict[Quantity, list[np.ndarray]] = {}
    for block in blocks:
        for quantity, rows in _curves(block).items():
            if len(rows):
                parts.setdefault(quantity, []).append(rows)
    curves = {quantity: _one_curve(np.concatenate(rows), quantity, path) for quantity, rows in parts.items()}
    for block in blocks:
        _question_other_columns(block, curves)
    n, k = _n_and_k(curves, path)
    return MeasuredMaterial(source=path, n=n, k=k)


def _blocks(text: str, path: str, unit: str | None) -> list[Block]:
    wavelength, (text, headings) = axis(unit), adapted(text, path)

    def read(headings: tuple[str, ...]) -> list[Block]:
        return read_table(path, [[wavelength], CONSTANTS], text=text, headings=headings, choose=choose_constants)

    try:
        try:
            blocks = read(headings)
        except NoTable:
            if not headings and (unit is None or _has_headings(text)):
                raise
            blocks = read(() if headings else ("wavelength", "n", "k"))
    except SceneError as error:
        if isinstance(error, NoTable):
            cure = "If it is only rows of wavelength, n and k, give their unit"
            error.args = (str(error).replace("`wavelength (nm), e2`", "`wavelength (nm), n, k`"),)
        else:
            cure = "Or give it" if re.search("the wavelength .* has no unit", str(error)) else ""
        if cure and unit is None:
            error.args = (f'{error} {cure}: material(…, unit="nm"), or :nm after the file\'s name.',)
        raise
    for block in blocks if unit else ():
        assert block.header
        stated = [h.unit for h in block.header.headings.values() if h.quantity is wavelength]
        if all(wavelength.unit(written) != wavelength.unit("") for written in stated):
            raise SceneError(f"{path}: its wavelengths are in {stated[0]}, and the unit {unit} is given. Leave it out.")
    return blocks


def _has_headings(text: str) -> bool:
    """Whether the line above the rows names columns, so that they cannot be assumed to be n and k."""
    line = next((line for line in reversed(preamble(text)) if re.search(r"\w", line)), "")
    if re.search(
        r"\b(eps(ilon)?|ε|e)_?[12]\b|permittivity|dielectric (function|const)", plain(" ".join(preamble(text)))
    ):
        return not re.search(r"\bn\W+(and )?k\b", plain(line))
    words = re.split(r"[\s,;|]+", line.strip("#%! \t"))
    named = [heading.quantity for word in words if (heading := recognize(word, CONSTANTS))]
    return len(words) < 7 and bool(named) and named[:2] not in ([N, K], [N])


def _curves(block: Block) -> Curves:
    """Each constant against its own wavelengths: the nearest on its left or, if the table starts with it, its right."""
    assert block.header
    headings = block.header.headings
    axes = [place for place, heading in headings.items() if isinstance(heading.quantity, Axis)]
    constants = [place for place in headings if place not in axes]
    for place in axes:
        block.refuse(block.every[place] <= 0, "the wavelength is not positive. Correct it.")
    curves = {}
    for place in constants:
        left, right = [a for a in reversed(axes) if a < place], [a for a in axes if a > place]
        own = (left or right)[0] if axes[0] < constants[0] else (right or left)[0]
        if own - 1 in axes:
            own = _of_two(block, own - 1, own, headings[place].quantity)
        if headings[place].quantity is N:
            block.refuse(block.every[place] < 0, "n is negative. Correct it.")
        for between in range(own + 1, place):
            _refuse_hidden_wavelengths(block, own, between)
        rows = np.c_[block.every[own], block.every[place]]
        curves[headings[place].quantity] = rows[np.isfinite(rows).all(axis=1)]
    return curves


def _of_two(block: Block, first: int, second: int, quantity: Quantity) -> int:
    """Which of two columns of wavelengths, side by side, goes with a constant. They may be one in two units."""
    assert block.header
    if not (abs(block.every[first] - block.every[second]) > 0.02 * block.every[first]).any():
        return min(first, second, key=lambda place: block.header.headings[place].rank)  # type: ignore[union-attr]
    for place in (first, second):
        if re.search(rf"[._ ]{quantity.name}\b", plain(block.header.cells[place].text)):
            return place
    raise SceneError(
        f"{block.path}, line {block.lines[0]}: two columns of wavelengths lie side by side, and differ. Put each on "
        "the left of the values that go with it."
    )


def _refuse_hidden_wavelengths(block: Block, own: int, place: int) -> None:
    """A column with an unknown heading may be the wavelengths of the one after it."""
    assert block.header
    heading, text = block.header.headings[own], block.header.cells[place].text
    known = recognize(text, CONSTANTS) or HARMLESS.search(plain(text))
    if known or place in block.header.headings or place - 1 == own or place + 1 not in block.header.headings:
        return
    values, wavelengths = (column[np.isfinite(column)] for column in (block.every[place], block.every[own]))
    steps, size = np.diff(values), heading.quantity.unit(heading.unit)
    if len(steps) and len(wavelengths) and ((steps > 0).all() or (steps < 0).all()) and isinstance(size, float):
        written = wavelengths / size if type(size) is float else size / wavelengths
        if values.min() < written.max() and written.min() < values.max() and np.ptp(values) > np.ptp(written) / 3:
            raise SceneError(
                f"{block.path}: the column {shown.repr(text)} may hold wavelengths for the next. Head it like "
                "`wavelength (nm)` if it does, and delete it if it does not."
            )


def _one_curve(rows: np.ndarray, quantity: Quantity, path: str) -> np.ndarray:
    """The rows in rising order. Two different curves, one under the other, must not be averaged."""
    turns = np.flatnonzero(np.diff(rows[:, 0]) * np.sign(np.median(np.diff(rows[:, 0], append=rows[-1, 0]))) < 0) + 1
    if len(turns) == 1 and 1 < turns[0] < len(rows) - 1:
        first, second = (part[np.argsort(part[:, 0])] for part in np.split(rows, turns))
        shared = second[(second[:, 0] >= first[0, 0]) & (second[:, 0] <= first[-1, 0])]
        before = np.interp(shared[:, 0], *first.T)
        if quantity is N and len(shared) > 1 and (abs(shared[:, 1] - before) > 0.2 * before).all():
            raise SceneError(
                f"{path}: the wavelengths start again at {shared[0, 0]:g} µm, with other values of n. If these are "
                "k, put a header like `wavelength (nm), k` above them."
            )
    if quantity in (N, EPS1) and (at := _second_set(rows)) is not None:
        warn(
            f"{path} holds more than one set of {quantity.name}, which differ at {at:g} µm, and they are averaged. If "
            "they are of other axes, samples or temperatures, give each its own file."
        )
    if quantity in (K, EPS2, ALPHA):
        rows[:, 1] = as_loss(rows[:, 1], quantity.name, path)
    return rows[np.argsort(rows[:, 0], kind="stable")]


def _second_set(rows: np.ndarray) -> float | None:
    """A wavelength at which two sets differ, if they lie one under the other or take turns. Ends may overlap."""
    steps, differ = np.diff(rows[:, 0]), abs(np.diff(rows[:, 1])) > ALIKE * abs(rows[1:, 1])
    if len(twins := np.flatnonzero((steps == 0) & differ)) > max(1, len(rows) / 4):
        return float(rows[twins[0], 0])
    runs = np.split(rows, np.flatnonzero(steps * np.sign(np.sign(steps).sum()) < 0) + 1)
    if len(runs) < 2 or min(map(len, runs)) < 2:
        return None
    first, other = (run[np.argsort(run[:, 0])] for run in (runs[0], runs[-1]))
    wl = np.union1d(first[:, 0], other[:, 0])
    wl = wl[(wl >= max(first[0, 0], other[0, 0])) & (wl <= min(first[-1, 0], other[-1, 0]))]
    if len(wl) < max(2, min(len(first), len(other)) / 2):
        return None
    one, two = np.interp(wl, *first.T), np.interp(wl, *other.T)
    return float(wl[np.argmax(abs(one - two))]) if np.median(abs(one - two) - ALIKE * abs(one)) > 0 else None


def _question_other_columns(block: Block, curves: Curves) -> None:
    """Warn of a column of numbers that is not read, and may be the loss."""
    assert block.header
    lossy = any(quantity in curves and curves[quantity][:, 1].any() for quantity in (K, EPS2, ALPHA))
    for place, values in block.every.items():
        text, values = block.header.cells[place].text, values[np.isfinite(values)]
        if place in block.header.headings or not values.any() or HARMLESS.search(plain(text).strip()):
            continue
        heading = recognize(text, [axis(), *CONSTANTS])
        if heading and heading.quantity in (N, EPS1) and re.search(r"\.\d$", text):  # as pandas renames a repeat
            heading = None
        counter = len(values) > 1 and values[0] in (0, 1) and (np.diff(values) == 1).all() and place == 0
        if (
            heading.quantity is K or (heading.quantity in (EPS2, ALPHA) and not lossy)
            if heading
            else not (lossy or counter)
        ):
            warn(
                f"{block.path}: the column {shown.repr(text) if text else place + 1} is not read"
                f"{'' if lossy else ', so k is 0'}. If it is the loss, make it the one column headed k, e2 or "
                "`alpha (1/cm)`; if it is not, delete it."
            )


def _together(one: np.ndarray, other: np.ndarray, path: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The wavelengths of two curves in the range that they share, and the values of each there."""
    wl = np.union1d(one[:, 0], other[:, 0])
    wl = wl[(wl >= max(one[0, 0], other[0, 0])) & (wl <= min(one[-1, 0], other[-1, 0]))]
    if not len(wl):
        raise SceneError(f"{path}: its two constants have no wavelength in common. Give both over one range.")
    return wl, np.interp(wl, *one.T), np.interp(wl, *other.T)


def _n_and_k(curves: Curves, path: str) -> tuple[np.ndarray | None, np.ndarray | None]:
    n, k = curves.get(N), curves.get(K)
    if ALPHA in curves:
        wl, alpha = curves[ALPHA].T
        weak = np.c_[wl, alpha * wl / (4 * np.pi)]
        if k is not None:  # α is used where k is blank, or was rounded to 0
            weak = weak[~np.isin(wl, k[k[:, 1] != 0, 0])]
            weak = np.r_[weak, k[~np.isin(k[:, 0], weak[:, 0])]]
        k = weak[np.argsort(weak[:, 0], kind="stable")]
    if n is not None and k is None and EPS2 in curves:
        wl, real, eps2 = _together(n, curves[EPS2], path)
        k = np.c_[wl, eps2 / np.maximum(2 * real, 1e-30)]
    if n is not None or EPS1 not in curves:
        return n, k
    if k is not None:
        wl, eps1, imaginary = _together(curves[EPS1], k, path)
        return np.c_[wl, np.sqrt(np.maximum(eps1 + imaginary**2, 0))], k
    wl, eps1, eps2 = _together(curves[EPS1], curves.get(EPS2, curves[EPS1] * [1, 0]), path)
    index = np.sqrt(eps1 + 1j * abs(eps2))
    # A dip of ε₂ below 0 is noise in k in a dielectric, but leaves a metal its k.
    return np.c_[wl, index.real], np.c_[wl, np.where((eps2 < 0) & (eps1 > 0), -1, 1) * index.imag]
