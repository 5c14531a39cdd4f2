"""Scenes of Ray Optics Simulation (file versions 1, 2 and 5). One unit is a millimetre, and z is minus its y."""

from .importer import read_ray_optics

__all__ = ["read_ray_optics"]
