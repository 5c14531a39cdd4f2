"""The ray equation, and the form in which an integrator hands back a step of it.

With p = n dr/dl and dτ = dl/n, it is dr/dτ = p and dp/dτ = ∇n²/2, which stays regular where n is 0. Over a round
Earth the variable is P = p_x r/R, which Bouguer's law keeps constant wherever n depends only on height.
"""

import math

from .._kernel import inline_kernel
from ..geometry.earth import stretch
from ..media.base import Sample, evaluate
from .state import Job, RayState, Space

# What is integrated. All but the two momenta start each step at 0, so that accuracy does not depend on position.
X, Z, PX, PZ, LENGTH, OPTICAL, GROUP, LOSS, TWIST = range(9)
SIZE = 9
TERMS = 7  # of the dense output: `job.curve` has this many rows of SIZE numbers

Rates = tuple[float, float, float, float, float, float, float, float, float]


def sample(space: Space, layer: int, x: float, z: float, frequency: float) -> Sample:
    return evaluate(space.function, space.parameters, layer, x, z, frequency)


@inline_kernel
def layer_at(space: Space, z: float) -> int:
    """The number of breaks at or below a height."""
    low, high = 0, space.layers - 1
    while low < high:
        middle = (low + high) >> 1
        if space.breaks[middle] <= z:
            low = middle + 1
        else:
            high = middle
    return low


@inline_kernel
def rates(job: Job, ray: RayState, here: Sample, z: float, momentum: float, pz: float) -> Rates:
    """The derivatives by τ at a height where the medium is `here`."""
    shrink = 1.0 / stretch(job.curvature, z) if job.curvature else 1.0
    px = momentum * shrink
    n = math.sqrt(px * px + ray.py * ray.py + pz * pz)
    lift = 0.0 if job.pinned else 0.5 * here.slope_z + job.curvature * px * px * shrink
    # Parallel transport turns the field against e_TE by −sin(tilt) dφ, where φ is the direction in the plane. That is
    # singular where the ray runs along y, so ±dφ is added here, and taken off again whole after the step.
    twist = 0.5 * (px * here.slope_z - pz * here.slope_x * shrink) / (n * (n + abs(ray.py))) if ray.py else 0.0
    return px * shrink, pz, 0.5 * here.slope_x, lift, n, here.n2, here.group, job.wavenumber * here.loss, twist


@inline_kernel
def rates_at(job: Job, ray: RayState, space: Space, run: float, rise: float, momentum: float, pz: float) -> Rates:
    """The derivatives by τ, this far from the start of the step."""
    z = ray.z + rise
    return rates(job, ray, sample(space, job.layer, ray.x + run, z, job.frequency), z, momentum, pz)


@inline_kernel
def sizes(space: Space) -> Rates:
    """What each variable's absolute tolerance is relative to."""
    size = max(space.width, space.height)
    return space.width, space.height, 1.0, 1.0, size, size, size, 1.0, 1.0


@inline_kernel
def gain(job: Job, variable: int, t: float) -> tuple[float, float]:
    """A variable's change over the share t of the step, and its derivative by t: DOP853's dense output."""
    f = job.curve
    f0, f1, f2, f3 = f[variable], f[variable + SIZE], f[variable + 2 * SIZE], f[variable + 3 * SIZE]
    f4, f5, f6 = f[variable + 4 * SIZE], f[variable + 5 * SIZE], f[variable + 6 * SIZE]
    hump = t * (1.0 - t)
    first, second, third = f1 + t * f2, f3 + t * f4, f5 + t * f6
    value = t * f0 + hump * (first + hump * (second + hump * third))
    by_hump = first + hump * (2.0 * second + 3.0 * hump * third)
    return value, f0 + (1.0 - 2.0 * t) * by_hump + hump * (f2 + hump * (f4 + hump * f6))


@inline_kernel
def swerve(job: Job, variable: int) -> float:
    """A bound on the size of a variable's second derivative by t over the step."""
    f = job.curve
    low = 2.0 * abs(f[variable + SIZE] + 0.5 * f[variable + 2 * SIZE]) + 3.0 * abs(f[variable + 2 * SIZE])
    middle = 2.0 * (abs(f[variable + 3 * SIZE]) + abs(f[variable + 4 * SIZE]))
    return low + middle + abs(f[variable + 5 * SIZE]) + abs(f[variable + 6 * SIZE])
