"""The shop as kernels see it, and the paper's two-vector encoding of a solution."""

from collections.abc import Sequence
from dataclasses import field, replace
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from fjspt.heuristics.jit.arrays import Floats, Indices, Ints, copy, indices
from fjspt.heuristics.jit.bundle import Bundle
from fjspt.heuristics.jit.kernels import compiled, inlined
from fjspt.heuristics.jit.kinds import ArrayKind
from fjspt.heuristics.jit.rng import Rng, below, other_than
from fjspt.heuristics.rules.deadline import Deadlines, new_deadlines
from fjspt.heuristics.rules.due import Dues, new_dues
from fjspt.heuristics.rules.idle_policy import Idling, new_idling
from fjspt.heuristics.rules.release import release_delays
from fjspt.heuristics.rules.transport import Trips, new_trips
from fjspt.heuristics.rules.wait import wait_delays
from fjspt.instances.flat import flat_calendar, flat_shop
from fjspt.instances.rules import POWER_RULES, rules_of
from fjspt.instances.shop import Instance

Offsets = Annotated[NDArray[np.int16], ArrayKind(np.dtype(np.int16), 2)]


class Problem(Bundle, constant=True):
    """The fields that `FlatShop` also has mean the same here."""

    first_op: Ints
    job_of: Ints
    first_choice: Ints
    machine: Indices
    time: Floats
    energy: Floats
    # By operation: its neighbours in the job. `size`, the number of operations, stands for none.
    previous: Indices
    following: Indices
    choice_offset: Offsets  # [operation, machine]: the choice, counted within the operation, or -1
    size: int
    jobs: int
    machines: int
    # The objective. With either of these it `hurries`, and with neither it is the bill.
    for_makespan: bool
    for_tardiness: bool
    hurries: bool
    priced: bool  # the bill is the cost, and not the energy
    prefers_sooner: bool  # of two schedules that are otherwise equally good
    # The shop's rules.
    trips: Trips
    has_depot: bool
    delay: Floats  # by operation: its job's release, or the wait before the trip to it
    deadlines: Deadlines
    dues: Dues
    idling: Idling


class Solution(Bundle):
    os: Indices  # job numbers: a job's n-th appearance is its n-th operation
    ms: Indices  # by operation: its choice, which names the machine
    # Where the decoder needs them: when each machine is switched on (`tasks`), or each operation starts (`timed`).
    times: Floats = field(default_factory=lambda: np.zeros(0))


def new_problem(shop: Instance, objective: str = "energy") -> Problem:
    t = flat_shop(shop)
    size, machines = len(t.job_of), len(shop.machines)
    ops = np.arange(size)
    previous, following = ops - 1, ops + 1
    previous[t.first_op[:-1]] = following[t.first_op[1:] - 1] = size
    op_of = np.repeat(ops, np.diff(t.first_choice))
    choice_offset = np.full((size, machines), -1, np.int16)
    choice_offset[op_of, t.machine] = np.arange(len(op_of)) - t.first_choice[op_of]
    return Problem(
        **{name: getattr(t, name) for name in ("first_op", "job_of", "first_choice", "time", "energy")},
        machine=t.machine.astype(np.uint32),
        previous=previous.astype(np.uint32),
        following=following.astype(np.uint32),
        choice_offset=choice_offset,
        size=size,
        jobs=len(shop.jobs),
        machines=machines,
        for_makespan=objective == "makespan",
        for_tardiness=objective == "tardiness",
        hurries=objective in ("makespan", "tardiness"),
        priced=shop.tariff is not None,
        prefers_sooner=objective == "tardiness"
        or not rules_of(shop).isdisjoint(("calendar", "pin", "wait", *POWER_RULES)),
        trips=new_trips(t),
        has_depot=shop.depot is not None,
        delay=release_delays(t) + wait_delays(t),
        deadlines=new_deadlines(t.first_op, np.minimum(t.deadline, known_until(shop))),
        dues=new_dues(t, objective == "tardiness"),
        idling=new_idling(t.idle_power, shop.idle_policy),
    )


def known_until(shop: Instance) -> float:
    """The search knows the shifts up to this time. It is a deadline for every job, which no sensible plan is near."""
    return flat_calendar(shop).until if "calendar" in rules_of(shop) else np.inf


def last_deadline(p: Problem) -> float:
    """Infinite if some job has none."""
    return float(p.deadlines.due[p.first_op[1:] - 1].max())


def mean_power(p: Problem) -> float:
    """The processing power, averaged over the time of all choices."""
    return float(p.energy.sum() / p.time.sum())


def as_good_as(p: Problem, value: float) -> Problem:
    """The problem of the least bill among the schedules whose makespan or tardiness is at most `value`."""
    frugal = replace(p, for_makespan=False, for_tardiness=False, hurries=False)
    if p.for_tardiness:
        return replace(frugal, dues=replace(p.dues, allowed=value))
    return replace(frugal, deadlines=new_deadlines(p.first_op, np.minimum(p.deadlines.due[p.first_op[1:] - 1], value)))


def copied(solution: Solution) -> Solution:
    return Solution(solution.os.copy(), solution.ms.copy(), solution.times.copy())


def new_solution(p: Problem) -> Solution:
    return Solution(indices(p.size), indices(p.size))


def encode(p: Problem, machines: Sequence[int] | Indices, starts: Sequence[float] | Floats) -> Solution:
    """The solution with these machines, by operation, that keeps the order of these start times."""
    return Solution(p.job_of[np.argsort(starts, kind="stable")].astype(np.uint32), choices_on(p, machines))


def choices_on(p: Problem, machines: Sequence[int] | Indices) -> Indices:
    return (p.first_choice[:-1] + p.choice_offset[np.arange(p.size), machines]).astype(np.uint32)


@compiled
def store(p: Problem, order: Indices, choices: Indices, solution: Solution) -> None:
    """Encodes an order of the operations, and their choices."""
    for place in range(p.size):
        solution.os[place] = p.job_of[order[place]]
    copy(choices, solution.ms, 0, p.size)


@inlined
def choice_on(p: Problem, op: int, machine: int) -> int:
    """The operation's choice of that machine, or -1."""
    offset = p.choice_offset[op, machine]
    return p.first_choice[op] + offset if offset >= 0 else -1


@inlined
def any_choice(p: Problem, op: int, rng: Rng) -> int:
    return p.first_choice[op] + below(rng, p.first_choice[op + 1] - p.first_choice[op])


@inlined
def other_choice(p: Problem, op: int, taken: int, rng: Rng) -> int:
    """Any choice of the operation but `taken`, unless that is its only one."""
    return other_than(rng, p.first_choice[op], p.first_choice[op + 1], taken)
