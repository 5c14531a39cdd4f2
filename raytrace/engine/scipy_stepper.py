"""One step of the ray equation by SciPy's DOP853. The compiled engine replaces it with `compiled.stepper`."""

import math

import numpy as np
import scipy

from ..geometry.earth import stretch
from .ray_equation import PX, PZ, SIZE, Rates, rates_at, sizes
from .state import Job, RayState, Space


class _Undefined(Exception):
    """The step has probed a place where the medium is not finite."""


def integrate(job: Job, ray: RayState, space: Space, start: Rates, step: float) -> tuple[float, float]:
    """Step by `step` or less from the rates `start`, and leave the dense output in `job.curve`.

    It returns the step taken, which is 0 if the medium was undefined somewhere, and the one to try next.
    """

    def derivatives(tau: float, state: np.ndarray) -> Rates:
        result = rates_at(job, ray, space, *state[:4].tolist()) if tau else start
        if not math.isfinite(sum(result)):
            raise _Undefined
        return result

    state = np.zeros(SIZE)
    state[PX], state[PZ] = ray.px * stretch(job.curvature, ray.z), ray.pz
    try:
        solver = scipy.integrate.DOP853(
            derivatives, 0, state, step, first_step=step, rtol=job.rtol, atol=job.rtol * np.array(sizes(space))
        )
        if solver.step() is not None:
            return 0.0, 0.0
        job.curve = solver.dense_output().F.ravel().tolist()
    except _Undefined:
        return 0.0, 0.0
    return float(solver.t), float(solver.h_abs)
