"""The shop as kernels see it, and the paper's two-vector encoding of a solution."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from fjspt.heuristics.arrays import Indices, indices
from fjspt.heuristics.bundle import Bundle
from fjspt.heuristics.compiling import compiled
from fjspt.instances.flat import Floats, Ints, flat_shop
from fjspt.instances.shop import IDLE_POLICIES, Instance

FROM_ZERO = IDLE_POLICIES.index("from_zero")
FIRST_TO_LAST = IDLE_POLICIES.index("first_to_last")
UNTIL_MAKESPAN = IDLE_POLICIES.index("until_makespan")

Offsets = NDArray[np.uint64]


class Problem(Bundle, constant=True):
    """The fields that `FlatShop` also has mean the same here."""

    first_op: Ints
    job_of: Ints
    first_choice: Ints
    machine: Indices
    time: Floats
    energy: Floats
    idle_power: Floats
    release: Floats
    # The layouts, flattened. The depot's two follow them, with equal rows, so that a first trip is like any other.
    trips: Floats
    time_base: Offsets  # by operation: where the layout of the trip to it begins
    energy_base: Offsets
    energy_scale: Floats
    delay: Floats  # by operation: the job's release for its first, otherwise 0
    # By operation: its neighbours in the job. `size`, the number of operations, stands for none.
    previous: Indices
    following: Indices
    due: Floats  # by operation: the job's deadline for its last, otherwise infinite
    choice_offset: NDArray[np.int16]  # [operation, machine]: the choice, counted within the operation, or -1
    size: int
    machines: int
    policy: int
    has_depot: bool
    has_deadlines: bool
    for_makespan: bool  # the objective


class Solution(Bundle):
    os: Indices  # job numbers: a job's n-th appearance is its n-th operation
    ms: Indices  # by operation: its choice, which names the machine


def new_problem(shop: Instance, objective: str = "energy") -> Problem:
    t = flat_shop(shop)
    size = len(t.job_of)
    ops, last = np.arange(size), t.first_op[1:] - 1
    previous, following, due = ops - 1, ops + 1, np.full(size, np.inf)
    previous[t.first_op[:-1]] = following[last] = size
    due[last] = t.due
    op_of = np.repeat(ops, np.diff(t.first_choice))
    choice_offset = np.full((size, len(t.idle_power)), -1, np.int16)
    choice_offset[op_of, t.machine] = np.arange(len(op_of)) - t.first_choice[op_of]
    machines, is_first = len(t.idle_power), previous == size
    from_depot = (np.tile(row, machines) for row in (t.depot_time, t.depot_energy))
    shared = "first_op", "job_of", "first_choice", "time", "energy", "idle_power", "release"
    return Problem(
        **{name: getattr(t, name) for name in shared},
        trips=np.concatenate([t.layouts.ravel(), *from_depot]),
        time_base=(np.where(is_first, len(t.layouts), t.time_layout) * machines**2).astype(np.uint64),
        energy_base=(np.where(is_first, len(t.layouts) + 1, t.energy_layout) * machines**2).astype(np.uint64),
        energy_scale=np.where(is_first, 1.0, t.energy_scale),
        delay=np.where(is_first, t.release[t.job_of], 0.0),
        machines=machines,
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
    return p.trips[p.time_base[op] + _pair(p, source, target)]


@compiled
def trip_energy(p: Problem, op: int, source: int, target: int) -> float:
    return p.trips[p.energy_base[op] + _pair(p, source, target)] * p.energy_scale[op]


@compiled
def lag(p: Problem, op: int, source: int, target: int) -> float:
    """The least time between the end of the job's previous operation, or time 0, and the start of `op`."""
    return p.delay[op] + trip_time(p, op, source, target)


@compiled
def _pair(p: Problem, source: int, target: int) -> np.uint64:
    return np.uint64(source) * np.uint64(p.machines) + np.uint64(target)
