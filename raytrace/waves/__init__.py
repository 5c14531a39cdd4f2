"""Plane waves at interfaces and in stacks. Everything broadcasts, angles are in degrees, and time is exp(+jωt).

A medium is any uniform one, or a number or array taken as a refractive index. Where an answer does not exist it
is NaN.
"""

from ._angles import brewster_angle, critical_angle, rhomb_angles
from ._bulk import propagation, wire
from ._interface import ellipse, ellipsometry, fresnel, moving_boundary
from ._stack import fields, stack
from ._surface import plasmon, zenneck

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
