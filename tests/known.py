"""Textbook formulas, written without the package. Angles are in degrees."""

import numpy as np

import raytrace as rt

C, R, BOX = 299_792_458.0, 6371e3, (-10, -10, 10, 10)


def sin(angle):
    return np.sin(np.radians(angle))


def cos(angle):
    return np.cos(np.radians(angle))


def tan(angle):
    return np.tan(np.radians(angle))


def asin(value):
    return np.degrees(np.arcsin(value))


def fresnel(n1, n2, angle):
    """(ρ_TE, ρ_TM), by the cosines of the two angles."""
    inside = np.sqrt(complex(1 - (n1 * sin(angle) / n2) ** 2))
    inside = -inside if (n2 * inside).imag > 0 else inside
    outside = cos(angle)
    return (n1 * outside - n2 * inside) / (n1 * outside + n2 * inside), (n1 * inside - n2 * outside) / (
        n1 * inside + n2 * outside
    )


def reflectance(n1, n2, angle):
    return np.abs(fresnel(n1, n2, angle)) ** 2


def downward(incidence, distance=1, **light):
    """A ray that comes down onto z = 0 at the origin."""
    return rt.Ray((-distance * sin(incidence), distance * cos(incidence)), incidence - 90, **light)


def ground(medium=rt.ABSORBER):
    return rt.Region(rt.Slab(top=0), medium, name="ground")


def parabolic_hop(elevation, ratio, base, half):
    """The range of one hop from a parabolic layer on a flat Earth, at `ratio` times its critical frequency."""
    s = ratio * sin(elevation)
    return 2 * base / tan(elevation) + half * ratio * cos(elevation) * np.log((1 + s) / (1 - s))
