"""LS1-LS6, and the two blind mutations of the ablations. Each changes a solution in place, or leaves it as it is."""

from fjspt.heuristics.arrays import Indices, relocate
from fjspt.heuristics.compiling import compiled, kernel
from fjspt.heuristics.problem import Problem, Solution, choice_on, trip_time
from fjspt.heuristics.rng import Rng, below, other_than
from fjspt.instances.flat import Floats

LOCAL_SEARCHES = ("LS1", "LS2", "LS3", "LS4", "LS5", "LS6")
BLIND_MUTATIONS = ("swap", "reassign")
LS1, LS2, LS3, LS4, LS5, LS6, SWAP, REASSIGN = range(8)


@compiled
def randomise(p: Problem, s: Solution, rng: Rng) -> None:
    for op in range(p.size):
        s.ms[op] = p.first_choice[op] + below(rng, p.first_choice[op + 1] - p.first_choice[op])
        place = below(rng, op + 1)
        s.os[op] = s.os[place]
        s.os[place] = p.job_of[op]


@compiled
def needs_path(operator: int) -> bool:
    return LS3 <= operator <= LS6


@kernel
def apply(p: Problem, operator: int, s: Solution, path: Indices, loads: Floats, rng: Rng) -> None:
    """`path` is the solution's critical path, if the operator needs it. `loads` is scratch, by machine."""
    if operator == LS1:
        _fill_least_loaded(p, s, loads)
    elif operator == LS2:
        job = below(rng, len(p.release))
        _reassign_longest_trip(p, s, range(p.first_op[job], p.first_op[job + 1]), rng)
    elif operator == LS3:
        _reassign_longest_trip(p, s, path, rng)
    elif operator == LS4:
        _swap_critical(p, s, path, rng)
    elif operator == LS5:
        _reassign(p, s, path[below(rng, len(path))], rng)
    elif operator == LS6:
        critical = _position(p, s, path[below(rng, len(path))])
        other = other_than(rng, 0, p.size, critical)
        relocate(s.os, max(critical, other), min(critical, other))
    elif operator == SWAP:
        one = below(rng, p.size)
        _swap(s, one, other_than(rng, 0, p.size, one))
    else:
        _reassign(p, s, below(rng, p.size), rng)


@compiled
def _fill_least_loaded(p: Problem, s: Solution, loads: Floats) -> None:
    for machine in range(len(loads)):
        loads[machine] = 0.0
    for choice in s.ms:
        loads[p.machine[choice]] += p.time[choice]
    least = 0
    for machine in range(len(loads)):
        if loads[machine] < loads[least]:
            least = machine
    for op in range(p.size):
        choice = choice_on(p, op, least)
        if choice >= 0:
            s.ms[op] = choice


@compiled
def _reassign_longest_trip(p: Problem, s: Solution, ops: Indices | range, rng: Rng) -> None:
    """An operation's trip is the one that brings the job to it. Of equal trips the first counts."""
    chosen, longest = -1, -1.0
    for op in ops:
        first = p.previous[op] == p.size
        target = p.machine[s.ms[op]]
        source = target if first else p.machine[s.ms[op - 1]]
        if (source != target or (first and p.has_depot)) and trip_time(p, op, source, target) > longest:
            chosen, longest = op, trip_time(p, op, source, target)
    if chosen >= 0:
        _reassign(p, s, chosen, rng)


@compiled
def _swap_critical(p: Problem, s: Solution, path: Indices, rng: Rng) -> None:
    one = path[below(rng, len(path))]
    partners = 0
    for op in path:
        partners += p.job_of[op] != p.job_of[one]
    skip = below(rng, partners)
    for op in path:
        if p.job_of[op] != p.job_of[one]:
            if skip == 0:
                _swap(s, _position(p, s, one), _position(p, s, op))
                return
            skip -= 1


@compiled
def _reassign(p: Problem, s: Solution, op: int, rng: Rng) -> None:
    s.ms[op] = other_than(rng, p.first_choice[op], p.first_choice[op + 1], s.ms[op])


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
