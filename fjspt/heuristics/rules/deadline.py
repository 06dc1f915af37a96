"""Deadlines: a search may pass through late schedules, so they are measured here and not enforced."""

import numpy as np

from fjspt.heuristics.jit.arrays import Floats
from fjspt.heuristics.jit.bundle import Bundle
from fjspt.heuristics.jit.kernels import inlined
from fjspt.limits import ROUNDING, TOLERANCE


class Deadlines(Bundle, constant=True):
    due: Floats  # by operation: the job's deadline for its last, otherwise infinite
    exist: bool


def new_deadlines(first_op: np.ndarray, by_job: np.ndarray) -> Deadlines:
    due = np.full(first_op[-1], np.inf)
    due[first_op[1:] - 1] = by_job
    return Deadlines(due, bool(np.isfinite(by_job).any()))


@inlined
def lateness(deadlines: Deadlines, op: int, end: float) -> float:
    """By how much an operation that ends then is late; 0 within the tolerance."""
    late = end - deadlines.due[op]
    return late if late > TOLERANCE + ROUNDING * end else 0.0
