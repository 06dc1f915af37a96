"""First orders of the jobs: by their dates, and by their apparent cost of tardiness where not all can be on time."""

from collections.abc import Iterator

import numpy as np

from fjspt.heuristics.jit.arrays import Floats, Indices
from fjspt.heuristics.plus.lineup import tuning
from fjspt.heuristics.problem import Problem
from fjspt.heuristics.tasks.graph import Graph, Plant


def by_dates(p: Problem, k: Plant) -> Indices:
    """Pinned jobs go first, and the others by their due date or deadline, and then by their release."""
    firsts, lasts = p.first_op[:-1], p.first_op[1:] - 1
    due = np.minimum(p.deadlines.due, p.dues.dates.due)[lasts]
    return np.lexsort((p.delay[firsts], due, np.minimum.reduceat(k.pins.latest, firsts))).astype(np.uint32)


def by_apparent_cost(p: Problem, k: Plant, g: Graph, order: Indices) -> Iterator[Indices]:
    """After Vepsalainen and Morton (1987): most weight for the least work first, but less so while there is slack.

    `g` holds the plan of `order`, which tells how scarce each machine is, and when so much work has been done.
    """
    firsts, lasts = p.first_op[:-1], p.first_op[1:] - 1
    machine, time = g.resource[1 : k.tasks : 2], g.time[1 : k.tasks : 2]
    load = np.bincount(machine, time)
    work = np.add.reduceat(time * (load[machine] / load.max()) ** tuning.SCARCITY, firsts)
    soonest, ends, done = np.add.reduceat(time + p.delay, firsts), np.sort(g.end[2 * lasts + 1]), np.cumsum(work[order])
    arrives = p.delay[firsts] + np.median(soonest - p.delay[firsts])  # when a usual job with its release could end
    due = np.minimum(np.minimum(p.deadlines.due, p.dues.dates.due)[lasts], 2 * ends[-1])
    worth = np.log(np.maximum(p.dues.weight[lasts], 1e-9 * p.dues.mean_weight) / work)
    # What has a pin or a deadline keeps its place.
    bound = (np.minimum.reduceat(k.pins.latest, firsts) < np.inf) | (p.deadlines.due[lasts] < ends[-1])

    def ranked(patience: float) -> Iterator[Floats]:
        left, so_far = order[~bound[order]], 0.0
        while len(left):
            now = np.interp(so_far, done, ends)
            slack = np.maximum(0.0, due[left] - np.maximum(soonest[left], now)) + np.maximum(0.0, arrives[left] - now)
            taken = np.argsort(slack / patience - worth[left], kind="stable")[: 1 + p.jobs // tuning.STAGES]
            yield left[taken]
            left, so_far = np.delete(left, taken), so_far + work[left[taken]].sum()

    for patience in tuning.PATIENCES if not bound.all() else ():
        other = order.copy()
        other[~bound[order]] = np.concatenate(list(ranked(patience * ends[-1])))
        yield other
