"""Plane waves at interfaces and in stacks. Everything broadcasts, angles are in degrees, and time is exp(+jωt).

A medium is any uniform one, a catalogue's name, or a number or array taken as a refractive index. Where an answer
does not exist it is NaN. `plot` draws the answers of `fresnel`, `stack` and `fields`.

Examples
--------
>>> print(rt.waves.fresnel(1, 1.5, [0, 45]).reflectance_te.round(3))
[0.04  0.092]
"""

from .angles import brewster_angle, critical_angle, rhomb_angles
from .bulk import propagation, wire
from .interface import ellipse, ellipsometry, fresnel, moving_boundary
from .stacks import fields, stack
from .surface import plasmon, zenneck

__all__ = [
    "brewster_angle",
    "critical_angle",
    "ellipse",
    "ellipsometry",
    "fields",
    "fresnel",
    "moving_boundary",
    "plasmon",
    "propagation",
    "rhomb_angles",
    "stack",
    "wire",
    "zenneck",
]
