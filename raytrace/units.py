"""Multiples of the SI units: write `633 * nm` or `12 * MHz`, and divide by one to read an answer in it.

Each is a plain float. The lengths are `nm`, `um`, `mm`, `cm` and `km`, in metres, and the frequencies are `Hz`,
`kHz`, `MHz`, `GHz` and `THz`. Angles are always in degrees, and temperatures in °C.

Examples
--------
>>> print(2.5 * km, 1500 * kHz / MHz)
2500.0 1.5
"""

__all__ = ["GHz", "Hz", "MHz", "THz", "cm", "kHz", "km", "mm", "nm", "um"]

nm = 1e-9
um = 1e-6
mm = 1e-3
cm = 1e-2
km = 1e3

Hz = 1.0
kHz = 1e3
MHz = 1e6
GHz = 1e9
THz = 1e12
