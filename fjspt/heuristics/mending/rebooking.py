"""Books the operations of the plan in force anew, in its order, so that a delay holds up only what it must."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from fjspt.heuristics.jit.arrays import Floats, Indices
from fjspt.heuristics.jit.kernels import kernel
from fjspt.heuristics.mending.drafts import Draft, Drafts
from fjspt.heuristics.plus.lineup.booking import book_on, choose
from fjspt.heuristics.problem import Problem, mean_power
from fjspt.heuristics.tasks.graph import Graph, Plant, empty, new_graph

# An operation leaves its machine if it then ends so many mean operations sooner.
LOYALTIES = (3.0, 1.0, 10.0, 0.0)
GREEDS = (1.0, 0.0, 3.0)  # see `book`


def rebooked(drafts: Drafts) -> Iterator[Draft]:
    """New jobs go first or last. Where a later start can pay, the planned ones are kept."""
    p, k, home = drafts.p, drafts.codec.plant, drafts.home
    g, time, wanted = new_graph(p, k), float(p.time.mean()), home.wanted * drafts.placed * (not p.hurries)
    thrift = 0.0 if p.hurries else 1 / (mean_power(p) or 1.0)
    is_new = home.wanted == 0.0
    orders = [home.moments[:, 1] * ~is_new, home.moments[:, 1]][: 1 + is_new.any()]
    for greed, loyalty, moments in product(GREEDS, LOYALTIES, orders):
        jobs = p.job_of[np.argsort(moments, kind="stable")].astype(np.uint32)
        rebook(p, k, g, jobs, home.choice, wanted, drafts.placed * loyalty * time, greed, thrift)
        carried, starts = g.active[: k.tasks : 2] > 0, g.start[: k.tasks].reshape(-1, 2).copy()
        starts[~carried, 0] = starts[~carried, 1]
        vehicle = np.where(carried, g.resource[: k.tasks : 2] - p.machines, home.vehicle).astype(np.uint32)
        choice = g.entry[1 : k.tasks : 2].copy()
        yield Draft(choice, vehicle, np.minimum(home.wanted, starts[:, 1]), starts, np.zeros_like(starts))


@kernel
def rebook(
    p: Problem,
    k: Plant,
    g: Graph,
    jobs: Indices,
    choices: Indices,
    wanted: Floats,
    loyalty: Floats,
    greed: float,
    thrift: float,
) -> None:
    """A job's n-th appearance in `jobs` is its n-th operation. The other arrays are by operation."""
    empty(p, k, g)
    for job in range(p.jobs):
        g.next_task[job] = p.first_op[job]
    for i in range(p.size):
        op = g.next_task[jobs[i]]
        g.next_task[jobs[i]] = op + 1
        chosen = choose(p, k, g, op, greed, thrift, wanted[op], choices[op], loyalty[op])
        book_on(p, k, g, op, chosen, wanted[op])
