"""Books a job into a plan: each of its tasks takes the first free time that it fits into, and moves nothing else."""

import numpy as np

from fjspt.heuristics.jit.kernels import compiled, inlined
from fjspt.heuristics.plus.lineup import tuning
from fjspt.heuristics.problem import Problem
from fjspt.heuristics.rules.transport import trip_energy, trip_time
from fjspt.heuristics.tasks.graph import Graph, Plant, gap_between, machine_of, shape_trip, take_choice
from fjspt.heuristics.tasks.timing import arrival, open_between, run_after


@compiled
def book(p: Problem, k: Plant, g: Graph, job: int, greed: float, thrift: float) -> float:
    """Gives the time that the job takes up on machines.

    An operation takes the machine on which it ends first, where a unit of that time counts `greed` on top, and a unit
    of energy `thrift`.
    """
    taken = 0.0
    for op in range(p.first_op[job], p.first_op[job + 1]):
        taken += book_on(p, k, g, op, choose(p, k, g, op, greed, thrift, 0.0, -1, 0.0), 0.0)
    return taken


@inlined
def choose(
    p: Problem, k: Plant, g: Graph, op: int, greed: float, thrift: float, wanted: float, favourite: int, bonus: float
) -> int:
    """For an operation that is to start no sooner than it is `wanted`. The `favourite` choice costs a `bonus` less."""
    task, is_first = 2 * op + 1, p.previous[op] == p.size
    source, free = 0 if is_first else machine_of(p, g, op - 1), p.delay[op] + (0.0 if is_first else g.end[task - 2])
    least, chosen = np.inf, p.first_choice[op]
    for choice in range(chosen, p.first_choice[op + 1] if p.first_choice[op + 1] - chosen > 1 else chosen):
        machine = p.machine[choice]
        ready = max(wanted, free + trip_time(p.trips, op, source, machine))
        cost = greed * p.time[choice] + thrift * (p.energy[choice] + trip_energy(p.trips, op, source, machine))
        cost -= bonus if choice == favourite else 0.0
        if cost + ready + p.time[choice] < least:
            take_choice(p, g, op, choice)
            before, _, end = _free_time(k, g, task, machine, ready)
            cost += end + (greed + thrift * k.gap_power[machine]) * _more_gaps(k, g, task, machine, before)
            if cost < least:
                least, chosen = cost, choice
    return chosen


@inlined
def book_on(p: Problem, k: Plant, g: Graph, op: int, choice: int, wanted: float) -> float:
    """Books an operation and the trip to it, and gives the time that it takes up on its machine."""
    trip, task, machine = 2 * op, 2 * op + 1, p.machine[choice]
    take_choice(p, g, op, choice)
    shape_trip(p, k, g, op)
    if g.active[trip]:
        _book_trip(k, g, trip)
    before, start, end = _free_time(k, g, task, machine, max(wanted, arrival(g, task)))
    taken = g.time[task] + _more_gaps(k, g, task, machine, before)
    _link(g, task, machine, before, start, end)
    return taken


@compiled
def cancel(p: Problem, g: Graph, job: int) -> None:
    """Takes out the job that was booked last."""
    for task in range(2 * p.first_op[job], 2 * p.first_op[job + 1]):
        if g.active[task]:
            g.after[g.before[task]], g.before[g.after[task]] = g.after[task], g.before[task]


@compiled
def _book_trip(k: Plant, g: Graph, trip: int) -> None:
    least, chosen, chosen_before, departure = np.inf, k.machines, 0, 0.0
    for vehicle in range(k.machines, k.resources):
        before, start, _ = _free_time(k, g, trip, vehicle, arrival(g, trip))
        cost = start + tuning.EMPTY_RUN_PRICE * _more_gaps(k, g, trip, vehicle, before)
        if cost < least:
            least, chosen, chosen_before, departure = cost, vehicle, before, start
        if g.after[k.tasks + vehicle] >= k.tasks and not k.outset.exists:  # the rest are unused too
            break
    _link(g, trip, chosen, chosen_before, departure, departure + g.time[trip])


@compiled
def _free_time(k: Plant, g: Graph, task: int, resource: int, ready: float) -> tuple[int, float, float]:
    """The task after which this one first fits on that resource, and its start and end there."""
    before, time = g.before[k.tasks + resource], g.time[task]
    for _ in range(tuning.LOOK_BACK):
        if before >= k.tasks or g.start[before] < ready + time:
            break
        before = g.before[before]
    while True:
        after = g.after[before]
        if after >= k.tasks or max(g.end[before], ready) + time <= g.start[after]:
            gap = gap_between(k, g, resource, before, task)
            g.before[task], g.gap[task] = before, gap
            start, end, _ = run_after(k, g, task, resource, g.end[before], gap, ready)
            if after >= k.tasks:
                return before, start, end
            gap = gap_between(k, g, resource, task, after)
            if end + gap <= g.start[after] and (gap == 0.0 or gap <= open_between(k, g, resource, end, g.start[after])):
                return before, start, end
        before = after


@inlined
def _more_gaps(k: Plant, g: Graph, task: int, resource: int, before: int) -> float:
    after = g.after[before]
    around = gap_between(k, g, resource, before, task) + gap_between(k, g, resource, task, after)
    return around - gap_between(k, g, resource, before, after)


@inlined
def _link(g: Graph, task: int, resource: int, before: int, start: float, end: float) -> None:
    after = g.after[before]
    g.resource[task], g.before[task], g.after[task], g.start[task], g.end[task] = resource, before, after, start, end
    g.after[before] = g.before[after] = task
