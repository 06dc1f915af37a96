"""Due dates: they bind nothing, so a search sees them only where the tardiness is the objective."""

import numpy as np

from fjspt.heuristics.jit.arrays import Floats
from fjspt.heuristics.jit.bundle import Bundle
from fjspt.heuristics.jit.kernels import inlined
from fjspt.heuristics.rules.deadline import Deadlines, lateness, new_deadlines
from fjspt.instances.flat import FlatShop


class Dues(Bundle, constant=True):
    dates: Deadlines
    weight: Floats  # by operation: its job's
    mean_weight: float
    allowed: float = np.inf  # the tardiness that may not be passed while the energy is lowered


def new_dues(t: FlatShop, matter: bool) -> Dues:
    counted = np.isfinite(t.due) & (t.weight > 0) & matter
    dates = new_deadlines(t.first_op, np.where(counted, t.due, np.inf))
    return Dues(dates, t.weight[t.job_of], float(t.weight[counted].mean()) if dates.exist else 1.0)


@inlined
def tardiness(dues: Dues, op: int, end: float) -> float:
    """What an operation that ends then adds."""
    return dues.weight[op] * lateness(dues.dates, op, end)


@inlined
def no_tardier_until(dues: Dues, op: int, end: float) -> float:
    """The last end at which an operation that ends then would add no more."""
    return max(dues.dates.due[op], end)


@inlined
def no_later_until(deadlines: Deadlines, dues: Dues, op: int, end: float) -> float:
    """The last end at which an operation that ends then would be neither later nor more tardy."""
    return max(min(deadlines.due[op], dues.dates.due[op]), end)
