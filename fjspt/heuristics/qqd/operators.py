"""LS1-LS6, and the two blind mutations of the ablations. Each changes a solution in place, or leaves it as it is."""

from fjspt.heuristics.jit.arrays import Floats, Indices, fill, relocate
from fjspt.heuristics.jit.kernels import compiled, kernel
from fjspt.heuristics.jit.rng import Rng, below, other_than
from fjspt.heuristics.problem import Problem, Solution, any_choice, choice_on, other_choice
from fjspt.heuristics.rules.transport import trip_time

LOCAL_SEARCHES = ("LS1", "LS2", "LS3", "LS4", "LS5", "LS6")
BLIND_MUTATIONS = ("swap", "reassign")
LS1, LS2, LS3, LS4, LS5, LS6, SWAP, REASSIGN = range(8)


@compiled
def randomise(p: Problem, s: Solution, rng: Rng) -> None:
    for op in range(p.size):
        s.ms[op] = any_choice(p, op, rng)
        place = below(rng, op + 1)
        s.os[op] = s.os[place]
        s.os[place] = p.job_of[op]


@compiled
def needs_path(operator: int) -> bool:
    return LS3 <= operator <= LS6


@kernel
def apply(p: Problem, operator: int, s: Solution, path: Indices, length: int, loads: Floats, rng: Rng) -> None:
    """`path[:length]` is the solution's critical path, if the operator needs it. `loads` is scratch, by machine."""
    if operator == LS1:
        _fill_least_loaded(p, s, loads)
    elif operator == LS2:
        job = below(rng, p.jobs)
        chosen = -1
        for op in range(p.first_op[job], p.first_op[job + 1]):
            chosen = _with_longer_trip(p, s, chosen, op)
        _reassign(p, s, chosen, rng)
    elif operator == LS3:
        chosen = -1
        for i in range(length):
            chosen = _with_longer_trip(p, s, chosen, path[i])
        _reassign(p, s, chosen, rng)
    elif operator == LS4:
        _swap_critical(p, s, path, length, rng)
    elif operator == LS5:
        _reassign(p, s, path[below(rng, length)], rng)
    elif operator == LS6:
        critical = _position(p, s, path[below(rng, length)])
        other = other_than(rng, 0, p.size, critical)
        relocate(s.os, max(critical, other), min(critical, other))
    elif operator == SWAP:
        one = below(rng, p.size)
        _swap(s, one, other_than(rng, 0, p.size, one))
    else:
        _reassign(p, s, below(rng, p.size), rng)


@compiled
def _fill_least_loaded(p: Problem, s: Solution, loads: Floats) -> None:
    fill(loads, 0.0)
    for op in range(p.size):
        loads[p.machine[s.ms[op]]] += p.time[s.ms[op]]
    least = 0
    for machine in range(len(loads)):
        if loads[machine] < loads[least]:
            least = machine
    for op in range(p.size):
        choice = choice_on(p, op, least)
        if choice >= 0:
            s.ms[op] = choice


@compiled
def _with_longer_trip(p: Problem, s: Solution, chosen: int, op: int) -> int:
    """Of two operations, the one with the longer trip, or in a tie the first. -1 stands for none."""
    return op if _trip(p, s, op) > (_trip(p, s, chosen) if chosen >= 0 else -1.0) else chosen


@compiled
def _trip(p: Problem, s: Solution, op: int) -> float:
    """The time of the trip that brings the job to the operation, or -1 if there is none."""
    first = p.previous[op] == p.size
    target = p.machine[s.ms[op]]
    source = target if first else p.machine[s.ms[op - 1]]
    return trip_time(p.trips, op, source, target) if source != target or (first and p.has_depot) else -1.0


@compiled
def _swap_critical(p: Problem, s: Solution, path: Indices, length: int, rng: Rng) -> None:
    one = path[below(rng, length)]
    partners = 0
    for i in range(length):
        partners += p.job_of[path[i]] != p.job_of[one]
    skip = below(rng, partners)
    for i in range(length):
        if p.job_of[path[i]] != p.job_of[one]:
            if skip == 0:
                _swap(s, _position(p, s, one), _position(p, s, path[i]))
                return
            skip -= 1


@compiled
def _reassign(p: Problem, s: Solution, op: int, rng: Rng) -> None:
    if op >= 0:
        s.ms[op] = other_choice(p, op, s.ms[op], rng)


@compiled
def _swap(s: Solution, one: int, other: int) -> None:
    s.os[one], s.os[other] = s.os[other], s.os[one]


@compiled
def _position(p: Problem, s: Solution, op: int) -> int:
    job = p.job_of[op]
    position, appearances = -1, op - p.first_op[job] + 1
    while appearances:
        position += 1
        appearances -= s.os[position] == job
    return position
