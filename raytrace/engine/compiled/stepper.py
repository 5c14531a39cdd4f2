"""DOP853 for the compiled engine: SciPy's coefficients, error estimate and step control, with no allocation."""

import math

import numpy as np
from scipy.integrate import DOP853

from ..._kernel import inline_kernel
from ...geometry.earth import stretch
from .. import scipy_stepper
from ..ray_equation import PX, PZ, SIZE, Rates, X, Z, rates_at, sizes
from ..state import Job, RayState, Space
from .bindings import replace

STAGES = DOP853.n_stages  # then comes the one at the end of the step, and three more for the dense output
ALL_STAGES = STAGES + 4
SCRATCH = ALL_STAGES * SIZE

A = np.zeros((ALL_STAGES, ALL_STAGES))
A[:STAGES, :STAGES], A[STAGES, :STAGES], A[STAGES + 1 :] = DOP853.A, DOP853.B, DOP853.A_EXTRA
E3, E5, D = (np.ascontiguousarray(table) for table in (DOP853.E3, DOP853.E5, DOP853.D))


@inline_kernel
def keep(job: Job, stage: int, values: Rates) -> None:
    for variable in range(SIZE):
        job.stages[stage * SIZE + variable] = values[variable]


@inline_kernel
def run_stages(job: Job, ray: RayState, space: Space, step: float, first: int, last: int) -> None:
    k, momentum = job.stages, ray.px * stretch(job.curvature, ray.z)
    for stage in range(first, last):
        x = z = px = pz = 0.0
        for earlier in range(stage):
            weight, at = A[stage, earlier], earlier * SIZE
            x, z, px, pz = x + weight * k[at + X], z + weight * k[at + Z], px + weight * k[at + PX], pz + weight * k[at + PZ]
        keep(job, stage, rates_at(job, ray, space, step * x, step * z, momentum + step * px, ray.pz + step * pz))


@replace(scipy_stepper.integrate, fastmath={"contract"})
def integrate(job: Job, ray: RayState, space: Space, start: Rates, step: float) -> tuple[float, float]:
    k, curve, size = job.stages, job.curve, sizes(space)
    keep(job, 0, start)
    growth = 10.0
    while True:
        run_stages(job, ray, space, step, 1, STAGES + 1)
        fifth = third = 0.0
        for variable in range(SIZE):
            change = error5 = error3 = 0.0
            for stage in range(STAGES + 1):
                rate = k[stage * SIZE + variable]
                change, error5, error3 = change + A[STAGES, stage] * rate, error5 + E5[stage] * rate, error3 + E3[stage] * rate
            before = ray.px * stretch(job.curvature, ray.z) if variable == PX else ray.pz if variable == PZ else 0.0
            curve[variable] = step * change
            weight = 1.0 / (job.rtol * (size[variable] + max(abs(before), abs(before + step * change))))
            fifth, third = fifth + (error5 * weight) ** 2, third + (error3 * weight) ** 2
        error = step * fifth / math.sqrt((fifth + 0.01 * third) * SIZE) if fifth or third else 0.0
        if not math.isfinite(error) or step < 1e-300:
            return 0.0, 0.0
        factor = 0.9 / math.sqrt(math.sqrt(math.sqrt(error))) if error else growth
        if error < 1.0:
            break
        step, growth = step * max(0.2, factor), 1.0
    run_stages(job, ray, space, step, STAGES + 1, ALL_STAGES)
    total = 0.0
    for variable in range(SIZE):
        curve[SIZE + variable] = step * k[variable] - curve[variable]
        curve[2 * SIZE + variable] = 2.0 * curve[variable] - step * (k[STAGES * SIZE + variable] + k[variable])
        for term in range(len(D)):
            value = 0.0
            for stage in range(ALL_STAGES):
                value += D[term, stage] * k[stage * SIZE + variable]
            curve[(3 + term) * SIZE + variable] = step * value
        total += curve[3 * SIZE + variable]
    return (step, step * min(growth, factor)) if math.isfinite(total) else (0.0, 0.0)
