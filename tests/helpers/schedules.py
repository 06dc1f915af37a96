"""Schedules made without a solver. The random ones come from the flat arrays, and so without the audit's code."""

import random

import numpy as np

from fjspt import Schedule
from fjspt.instances.flat import choices, flat_shop, is_first, trip_energies, trip_times
from fjspt.schedules.schedule import from_starts


def random_plan(shop, seed, *, slack=True):
    """A schedule in half units with random machines, order and waits, and its processing and transport energy."""
    rng = random.Random(seed)
    t = flat_shop(shop)
    order = t.job_of.tolist()
    rng.shuffle(order)
    upcoming, ready, free = t.first_op[:-1].tolist(), t.release.tolist(), [0.0] * len(shop.machines)
    picks, machines, starts = ([0] * len(order) for _ in range(3))
    processing = transport = 0.0
    for job in order:
        op = upcoming[job]
        upcoming[job] += 1
        picks[op] = rng.randrange(len(t.machine[choices(t, op)]))
        choice = t.first_choice[op] + picks[op]
        pair = 0 if is_first(t, op) else picks[op - 1], picks[op]
        machines[op] = k = t.machine[choice]
        wait = rng.choice([0, 0, 0.5, 2]) if slack else 0
        starts[op] = max(free[k], ready[job] + trip_times(t, op)[pair]) + wait
        ready[job] = free[k] = starts[op] + t.time[choice]
        processing += t.energy[choice]
        transport += trip_energies(t, op)[pair]
    return from_starts(shop, machines, starts), processing, transport


def random_encoding(p, seed):
    """A uniformly drawn OS/MS solution of a compiled problem."""
    from fjspt.heuristics.problem import Solution

    rng = np.random.default_rng(seed)
    ms = rng.integers(p.first_choice[:-1], p.first_choice[1:])
    return Solution(rng.permutation(p.job_of).astype(np.uint32), ms.astype(np.uint32))


def edited(schedule, edits):
    """`edits` maps (job, number) to the fields to change in its row, or to None to drop it."""
    rows = [(row, edits.get((row.job, row.operation), {})) for row in schedule]
    return Schedule(tuple(row._replace(**changes) for row, changes in rows if changes is not None))
