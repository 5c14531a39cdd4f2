"""Layers that can be worked out, but that were surely not meant."""

from collections.abc import Sequence

import numpy as np

from .._constants import C
from ..errors import warn
from .substance import Constants, MediumLike

THICKEST = 30_000  # wavelengths in vacuum
LEAST_INDEX = 0.01
FILM = 20e-6  # metres: the thickest layer that is taken for an optical one
RADIO = 0.1  # metres: 100 nm, written in µm, is the least that a lost unit gives


def question_layers(
    what: str,
    typed: Sequence[MediumLike],
    media: Sequence[Constants],
    thicknesses: Sequence[np.ndarray],
    hertz: np.ndarray,
    by_wavelength: bool,
) -> None:
    """Warn of the first likely slip. One slip, such as a swapped pair, often looks like another as well."""
    if not thicknesses or not all(array.size for array in (hertz, *thicknesses, *(m.eps for m in media))):
        return
    message = (
        _swapped(typed, media)
        or _too_thick(thicknesses, hertz)
        or (by_wavelength and _too_long(media, thicknesses, C / hertz.max()))
    )
    if message:
        warn(f"{what}: {message}")


def _swapped(typed: Sequence[MediumLike], media: Sequence[Constants]) -> str:
    for place, (given, medium) in enumerate(zip(typed, media), 1):
        is_index = not isinstance(given, str) and not hasattr(given, "_constants")
        if is_index and (abs(medium.eps) < LEAST_INDEX**2).all() and medium.lossless.all():
            return (
                f"layer {place} has an index of {medium.index.real.max():g}, which looks like a thickness. Give each "
                "layer as (medium, thickness). If the index is meant, give it as Material(n=…)."
            )
    return ""


def _too_thick(thicknesses: Sequence[np.ndarray], hertz: np.ndarray) -> str:
    limit = THICKEST * C / hertz.max()
    for place, thickness in enumerate(thicknesses, 1):
        if thickness.max() <= limit:
            continue
        count = thickness * hertz / C
        follows_fringes = 0 < np.ptp(count) < count.size / 2  # as the scan of an etalon does
        if count.max() > THICKEST and not follows_fringes:
            return (
                f"layer {place} is {thickness.max():g} m thick, which is {count.max():.3g} wavelengths. Lengths are in "
                "metres: give the thickness and the wavelength their units, as in 100*nm. For a thick plate, whose "
                "echoes do not interfere, trace a Slab."
            )
    return ""


def _too_long(media: Sequence[Constants], thicknesses: Sequence[np.ndarray], wavelength: float) -> str:
    thickest = max(thickness.max() for thickness in thicknesses)
    if wavelength < RADIO or not 0 < thickest < FILM:
        return ""
    # A film acts through ε d and μ d, so one that conducts matters even to a long wave.
    effect = max(max(abs(m.eps).max(), abs(m.mu).max()) * d.max() for m, d in zip(media, thicknesses))
    if effect > 1e-4 * wavelength:
        return ""
    return (
        f"the wavelength is {wavelength:g} m, at which layers of {thickest:g} m or less do nothing. Lengths are in "
        "metres: give it a unit, as in 633*nm. If a radio wave is meant, give frequency=."
    )
