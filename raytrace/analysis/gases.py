"""A rough measure of what oxygen and water vapour would absorb, which an `Atmosphere` leaves out."""

import numpy as np

from ..errors import warn
from ..media.air import Atmosphere
from ..media.base import Medium

TOLERATED = 1.0  # dB

# GHz; then dB/km in dry air at 0, 10 and 20 km; then that of its vapour at 0 and 5 km. They are the sums of the lines
# of ITU-R P.676 in the standard air of P.835, and are good to 15% near the ground up to 200 GHz.
SPECTRUM = (
    (0.01, 2.1e-06, 2.8e-06, 2.8e-06, 1e-09, 1e-09),
    (0.11, 0.00024, 0.00026, 4.2e-05, 1e-09, 1e-09),
    (0.26, 0.0012, 0.00066, 4.6e-05, 1e-09, 1e-09),
    (0.48, 0.0029, 0.00087, 4.7e-05, 6.2e-06, 1.4e-06),
    (1.27, 0.0058, 0.00099, 4.8e-05, 0.00012, 7.5e-06),
    (8.84, 0.0078, 0.0011, 5.3e-05, 0.0045, 0.00024),
    (13.99, 0.009, 0.0013, 6.1e-05, 0.015, 0.00081),
    (17.16, 0.01, 0.0015, 6.9e-05, 0.035, 0.002),
    (22.25, 0.013, 0.0019, 8.8e-05, 0.18, 0.025),
    (29, 0.019, 0.0028, 0.00013, 0.076, 0.0041),
    (37, 0.037, 0.0054, 0.00026, 0.072, 0.0039),
    (45.5, 0.1, 0.015, 0.00073, 0.095, 0.0052),
    (50.25, 0.29, 0.04, 0.0019, 0.11, 0.0063),
    (52.75, 0.93, 0.12, 0.0061, 0.13, 0.0072),
    (56.25, 7.8, 3.2, 1.2, 0.13, 0.0071),
    (57.75, 12, 5.8, 1, 0.12, 0.007),
    (60.25, 15, 9.3, 3.3, 0.12, 0.0052),
    (62.75, 12, 5.5, 0.69, 0.15, 0.0075),
    (64.25, 5.9, 1.4, 0.21, 0.19, 0.011),
    (66.5, 1.4, 0.17, 0.0095, 0.2, 0.011),
    (68.25, 0.52, 0.068, 0.0032, 0.21, 0.011),
    (76, 0.11, 0.017, 0.00079, 0.24, 0.014),
    (92.5, 0.035, 0.0059, 0.00028, 0.36, 0.02),
    (108, 0.051, 0.0093, 0.00045, 0.5, 0.028),
    (115.25, 0.28, 0.061, 0.003, 0.57, 0.032),
    (117, 0.68, 0.22, 0.012, 0.59, 0.033),
    (118.75, 1.3, 2.3, 2.5, 0.6, 0.031),
    (120.25, 0.77, 0.28, 0.016, 0.63, 0.035),
    (121.5, 0.38, 0.094, 0.0048, 0.64, 0.036),
    (126.25, 0.076, 0.015, 0.00072, 0.7, 0.039),
    (135, 0.025, 0.0046, 0.00023, 0.82, 0.046),
    (159.75, 0.013, 0.0024, 0.00012, 1.4, 0.081),
    (167.5, 0.012, 0.0023, 0.00011, 2, 0.12),
    (173.25, 0.012, 0.0023, 0.00011, 3.4, 0.2),
    (178.25, 0.012, 0.0023, 0.00011, 8.5, 0.58),
    (181.75, 0.012, 0.0023, 0.00011, 23, 2.8),
    (183.25, 0.012, 0.0023, 0.00011, 28, 4.9),
    (184.75, 0.012, 0.0023, 0.00011, 24, 3),
    (187.75, 0.013, 0.0024, 0.00011, 11, 0.79),
    (191.5, 0.013, 0.0024, 0.00012, 5.4, 0.33),
    (200, 0.013, 0.0025, 0.00012, 2.9, 0.16),
    (302.5, 0.026, 0.0046, 0.00022, 5.4, 0.3),
    (316.25, 0.028, 0.005, 0.00024, 9, 0.49),
    (325.25, 0.03, 0.0052, 0.00025, 38, 5.5),
    (334.25, 0.031, 0.0056, 0.00027, 10, 0.58),
    (350.5, 0.036, 0.0064, 0.00031, 10, 0.56),
    (368.5, 0.34, 0.53, 0.55, 26, 1.4),
    (380.25, 0.048, 0.0086, 0.00042, 300, 52),
    (390, 0.048, 0.0085, 0.00041, 38, 2.1),
    (403, 0.061, 0.011, 0.00052, 18, 1),
    (420.75, 0.54, 0.11, 0.0055, 19, 1.1),
    (424.75, 3.3, 5.7, 6, 21, 1.2),
    (431.5, 0.25, 0.047, 0.0023, 28, 1.5),
    (448, 0.072, 0.013, 0.00062, 360, 56),
    (460.5, 0.067, 0.012, 0.00057, 43, 2.4),
    (474.5, 0.083, 0.015, 0.00072, 84, 8.7),
    (484.25, 0.39, 0.087, 0.0043, 47, 2.7),
    (487.25, 1.5, 2.5, 2.6, 53, 3.4),
    (494.75, 0.13, 0.024, 0.0012, 55, 3.2),
    (535.25, 0.072, 0.012, 0.00061, 390, 24),
    (546.25, 0.074, 0.013, 0.00062, 1500, 100),
    (557, 0.076, 0.013, 0.00063, 17000, 3300),
    (568.75, 0.078, 0.013, 0.00065, 1300, 86),
    (583.25, 0.081, 0.014, 0.00068, 320, 20),
    (610.25, 0.087, 0.015, 0.00073, 120, 6.8),
    (620.75, 0.089, 0.015, 0.00075, 310, 37),
    (628.25, 0.091, 0.016, 0.00076, 99, 5.6),
    (643.25, 0.095, 0.016, 0.00079, 68, 3.9),
    (719.75, 0.23, 0.042, 0.0021, 150, 8.9),
    (738.5, 0.13, 0.023, 0.0011, 660, 41),
    (752, 0.15, 0.026, 0.0013, 11000, 2100),
    (771.5, 2, 0.48, 0.025, 380, 23),
    (773.75, 5.5, 8.9, 6.1, 320, 19),
    (777.25, 1.2, 0.25, 0.012, 250, 15),
    (810.75, 0.16, 0.027, 0.0013, 94, 5.4),
    (831.5, 0.65, 0.14, 0.007, 80, 4.6),
    (834.25, 2.2, 3.3, 1.8, 80, 4.5),
    (838, 0.43, 0.081, 0.004, 79, 4.5),
    (895, 0.16, 0.027, 0.0013, 94, 5.2),
    (908.75, 0.16, 0.028, 0.0014, 160, 9.2),
    (916.25, 0.16, 0.028, 0.0014, 620, 90),
    (926.25, 0.17, 0.029, 0.0014, 140, 8),
    (948.75, 0.17, 0.03, 0.0014, 150, 8.6),
    (962.25, 0.18, 0.03, 0.0015, 280, 16),
    (970.25, 0.18, 0.03, 0.0015, 970, 120),
    (976.75, 0.18, 0.031, 0.0015, 830, 51),
    (988, 0.18, 0.031, 0.0015, 8600, 1600),
    (1000, 0.19, 0.032, 0.0015, 690, 43),
)


def _rates(air: Atmosphere, frequency: float, z: np.ndarray) -> np.ndarray:
    """In dB/m, at these heights."""
    known, *columns = np.log(SPECTRUM).T
    dry, dry_10, dry_20, wet, wet_5 = (np.interp(np.log(frequency / 1e9), known, column) for column in columns)
    height, station = np.maximum(z + air.station_height, 0) / 1e3, max(air.station_height, 0) / 1e3
    oxygen = np.exp(np.interp(height, [0, 10, 20, 220], [dry, dry_10, dry_20, dry_20 - 60]))
    # Standard air has N = 273 from its dry part and 45 from its vapour. Air with more than that is more humid.
    humidity = (1e6 * (air.n0 - 1) - 273 * np.exp(-station / 10)) / (45 * np.exp(-station / 2))
    return (oxygen + np.clip(humidity, 1, 4) * np.exp(wet + (wet_5 - wet) * np.minimum(height, 500) / 5)) / 1e3


def may_absorb(media: list[Medium], frequency: float, length: float) -> bool:
    """Whether a path of this length could lose enough to matter."""
    heights = np.array([0, 1e4, 2e4])
    return frequency <= 1e9 * SPECTRUM[-1][0] and any(
        isinstance(air, Atmosphere) and length * _rates(air, frequency, heights).max() > TOLERATED for air in media
    )


def absorbed(
    media: list[Medium], frequency: float, region: np.ndarray, start: np.ndarray, end: np.ndarray, length: np.ndarray
) -> np.ndarray:
    """The dB lost on stretches of path in these regions, each of which climbs evenly from `start` to `end`."""
    loss, heights = np.zeros(len(length)), np.r_[-1e9, np.arange(0, 150e3, 100.0), 1e12]
    low, high = np.minimum(start, end), np.maximum(start, end) + 1
    for number, air in enumerate(media):
        if isinstance(air, Atmosphere) and (inside := region == number).any():
            rates = _rates(air, frequency, heights)
            below = np.r_[0, np.cumsum(np.diff(heights) * np.sqrt(rates[1:] * rates[:-1]))]
            mean = (np.interp(high, heights, below) - np.interp(low, heights, below)) / (high - low)
            loss[inside] = (mean * length)[inside]
    return loss


def question_gases(decibels: float, frequency: float, where: str) -> None:
    """Warn if so many dB are too many to leave out."""
    if decibels > TOLERATED:
        warn(
            f"At {frequency / 1e9:.4g} GHz the air's gases, oxygen and water vapour, would absorb about "
            f"{float(f'{decibels:.2g}'):g} dB {where}. An Atmosphere absorbs nothing, so the loss is that much too "
            "small. Add the gases' loss by ITU-R P.676, or give the air as Graded(n=…, k=…)."
        )
