"""When an operation starts and ends, and what it costs: the one copy for all that works on the paper's encoding.

The rules of a plain shop meet here, and `tasks/timing.py` does the same for graphs of tasks.
What only proposes a solution, such as a list schedule or a move's estimate, may be rougher.
The audit has arithmetic of its own.
"""

from fjspt.heuristics.jit.arrays import Floats, Indices, floats, indices
from fjspt.heuristics.jit.bundle import Bundle
from fjspt.heuristics.jit.kernels import compiled, inlined
from fjspt.heuristics.problem import Problem
from fjspt.heuristics.rules.idle_policy import switched_off, wait_energy
from fjspt.heuristics.rules.transport import trip_energy, trip_time


class Timing(Bundle):
    """By operation, with one more entry for "no operation", whose times are 0."""

    choice: Indices
    machine: Indices
    time: Floats
    lag: Floats  # the least time between the end of the job's previous operation, or time 0, and its start
    end: Floats


def new_timing(p: Problem) -> Timing:
    return Timing(*indices(2, p.size + 1), *(floats(p.size + 1) for _ in range(3)))


@compiled
def copy_timing(source: Timing, target: Timing) -> None:
    for op in range(len(source.end)):
        target.choice[op], target.machine[op] = source.choice[op], source.machine[op]
        target.time[op], target.lag[op], target.end[op] = source.time[op], source.lag[op], source.end[op]


@inlined
def lag(p: Problem, op: int, source: int, target: int) -> float:
    return p.delay[op] + trip_time(p.trips, op, source, target)


@inlined
def take_choice(p: Problem, t: Timing, op: int, choice: int, source: int) -> None:
    """Gives an operation its machine, to which the job comes from `source`."""
    machine = p.machine[choice]
    t.choice[op], t.machine[op], t.time[op] = choice, machine, p.time[choice]
    t.lag[op] = lag(p, op, source, machine)


@compiled
def change_choice(p: Problem, t: Timing, op: int, choice: int) -> None:
    """Gives one operation another machine, which also changes the trip that follows it."""
    take_choice(p, t, op, choice, t.machine[p.previous[op]])
    following = p.following[op]
    if following != p.size:
        t.lag[following] = lag(p, following, t.machine[op], t.machine[following])


@inlined
def arrival(p: Problem, t: Timing, op: int) -> float:
    return t.end[p.previous[op]] + t.lag[op]


@inlined
def start_after(p: Problem, t: Timing, op: int, free: float) -> float:
    """The earliest start on a machine that is free from then on."""
    return max(free, arrival(p, t, op))


@inlined
def end_from(t: Timing, op: int, start: float) -> float:
    return start + t.time[op]


@inlined
def start_before(t: Timing, op: int, end: float) -> float:
    """The inverse of `end_from`."""
    return end - t.time[op]


@inlined
def choice_energy(p: Problem, t: Timing, op: int, choice: int) -> float:
    """What an operation and its two trips would take with this choice, whenever they happen."""
    machine, following = p.machine[choice], p.following[op]
    energy = p.energy[choice] + trip_energy(p.trips, op, t.machine[p.previous[op]], machine)
    if following != p.size:
        energy += trip_energy(p.trips, following, machine, t.machine[following])
    return energy


@compiled
def closing_energy(p: Problem, last_end: Floats, makespan: float, so_far: float) -> float:
    """Adds to `so_far` the idling after the machines' last operations."""
    for machine in range(p.machines):
        so_far += wait_energy(p.idling, machine, last_end[machine], switched_off(p.idling, last_end[machine], makespan))
    return so_far
