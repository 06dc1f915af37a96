"""The shop as kernels see it, and the paper's two-vector encoding of a solution."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from fjspt.heuristics.arrays import Indices, indices
from fjspt.heuristics.bundle import Bundle
from fjspt.heuristics.compiling import compiled
from fjspt.instances.shop import IDLE_POLICIES, Instance
from fjspt.instances.tables import Floats, Ints, tables

FROM_ZERO = IDLE_POLICIES.index("from_zero")
FIRST_TO_LAST = IDLE_POLICIES.index("first_to_last")
UNTIL_MAKESPAN = IDLE_POLICIES.index("until_makespan")


class Problem(Bundle, constant=True):
    """The fields that `Tables` also has mean the same here."""

    first_op: Ints
    job_of: Ints
    first_choice: Ints
    machine: Indices
    time: Floats
    energy: Floats
    idle_power: Floats
    release: Floats
    depot_time: Floats
    depot_energy: Floats
    layouts: Floats
    time_layout: Ints
    energy_layout: Ints
    energy_scale: Floats
    # By operation: its neighbours in the job. `size`, the number of operations, stands for none.
    previous: Indices
    following: Indices
    due: Floats  # by operation: the job's deadline for its last, otherwise infinite
    choice_offset: NDArray[np.int16]  # [operation, machine]: the choice, counted within the operation, or -1
    size: int
    policy: int
    has_depot: bool
    has_deadlines: bool
    for_makespan: bool  # the objective


class Solution(Bundle):
    os: Indices  # job numbers: a job's n-th appearance is its n-th operation
    ms: Indices  # by operation: its choice, which names the machine


def new_problem(shop: Instance, objective: str = "energy") -> Problem:
    t = tables(shop)
    size = len(t.job_of)
    ops, last = np.arange(size), t.first_op[1:] - 1
    previous, following, due = ops - 1, ops + 1, np.full(size, np.inf)
    previous[t.first_op[:-1]] = following[last] = size
    due[last] = t.due
    op_of = np.repeat(ops, np.diff(t.first_choice))
    choice_offset = np.full((size, len(t.idle_power)), -1, np.int16)
    choice_offset[op_of, t.machine] = np.arange(len(op_of)) - t.first_choice[op_of]
    same = {name: getattr(t, name) for name in t._fields if name not in ("machine", "due")}
    return Problem(
        **same,
        machine=t.machine.astype(np.uint32),
        previous=previous.astype(np.uint32),
        following=following.astype(np.uint32),
        due=due,
        choice_offset=choice_offset,
        size=size,
        policy=IDLE_POLICIES.index(shop.idle_policy),
        has_depot=shop.depot is not None,
        has_deadlines=bool(np.isfinite(t.due).any()),
        for_makespan=objective == "makespan",
    )


def ending_by(p: Problem, makespan: float) -> Problem:
    """The problem of least energy among schedules that end by `makespan`."""
    due = np.where(p.following == p.size, np.minimum(p.due, makespan), np.inf)
    return replace(p, due=due, has_deadlines=True, for_makespan=False)


def new_solution(p: Problem) -> Solution:
    return Solution(indices(p.size), indices(p.size))


def encode(p: Problem, machines: Sequence[int] | Indices, starts: Sequence[float] | Floats) -> Solution:
    """The solution with these machines, by operation, that keeps the order of these start times."""
    ms = p.first_choice[:-1] + p.choice_offset[np.arange(p.size), machines]
    return Solution(p.job_of[np.argsort(starts, kind="stable")].astype(np.uint32), ms.astype(np.uint32))


@compiled
def choice_on(p: Problem, op: int, machine: int) -> int:
    """The operation's choice of that machine, or -1."""
    offset = p.choice_offset[op, machine]
    return p.first_choice[op] + offset if offset >= 0 else -1


@compiled
def trip_time(p: Problem, op: int, source: int, target: int) -> float:
    """The time of the trip that brings the job to `op`. A job's first comes from the depot, whatever `source` is."""
    if p.previous[op] == p.size:
        return p.depot_time[target]
    return p.layouts[np.uint64(p.time_layout[op]), source, target]


@compiled
def trip_energy(p: Problem, op: int, source: int, target: int) -> float:
    if p.previous[op] == p.size:
        return p.depot_energy[target]
    return p.layouts[np.uint64(p.energy_layout[op]), source, target] * p.energy_scale[op]


@compiled
def lag(p: Problem, op: int, source: int, target: int) -> float:
    """The least time between the end of the job's previous operation, or time 0, and the start of `op`."""
    release = p.release[p.job_of[op]] if p.previous[op] == p.size else 0.0
    return release + trip_time(p, op, source, target)
