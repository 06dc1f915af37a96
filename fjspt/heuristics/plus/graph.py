"""The disjunctive graph that tabu search works on: machine sequences as linked lists, with heads and tails."""

import numpy as np

from fjspt.heuristics.arrays import Indices, copy, indices, signed
from fjspt.heuristics.bundle import Bundle
from fjspt.heuristics.compiling import compiled
from fjspt.heuristics.decoded import Decoded
from fjspt.heuristics.problem import Problem, Solution, lag
from fjspt.instances.flat import Floats


class Graph(Bundle):
    """All by operation, with one more entry for "no operation", whose times are 0."""

    order: Indices  # a topological order
    place: Indices
    choice: Indices
    machine: Indices
    before: Indices  # on its machine
    after: Indices
    time: Floats
    lag: Floats
    lag_after: Floats  # to its job's next operation; for a last one, how much its deadline weighs on it
    end: Floats  # the longest path to its end
    tail: Floats  # the longest path from its start
    carried: Indices  # scratch for mending the order
    is_carried: Indices
    cursor: Indices  # by machine: any of its operations, from which to look for a time


def new_graph(p: Problem) -> Graph:
    order, place, choice, machine, before, after, carried, is_carried = indices(8, p.size + 1)
    time, lag, lag_after, end, tail = np.zeros((5, p.size + 1))
    cursor = indices(p.machines)
    return Graph(
        order, place, choice, machine, before, after, time, lag, lag_after, end, tail, carried, is_carried, cursor
    )


@compiled
def load(p: Problem, g: Graph, solution: Solution, d: Decoded) -> None:
    for machine in range(len(g.cursor)):
        g.cursor[machine] = p.size
    for place, op in enumerate(d.order):
        machine = d.machine[op]
        g.order[place], g.place[op], g.choice[op], g.machine[op] = op, place, solution.ms[op], machine
        g.time[op], g.lag[op], g.lag_after[p.previous[op]] = d.time[op], d.lag[op], d.lag[op]
        g.before[op], g.after[op], g.after[g.cursor[machine]] = g.cursor[machine], p.size, op
        g.cursor[machine] = op


@compiled
def store(p: Problem, g: Graph, solution: Solution) -> None:
    for place in range(p.size):
        solution.os[place] = p.job_of[g.order[place]]
    copy(g.choice, solution.ms, 0, p.size)


@compiled
def measure(p: Problem, g: Graph, first: int, last: int) -> None:
    """Brings up to date the heads from place `first` on, and the tails up to place `last`."""
    for place in range(np.uint64(first), np.uint64(p.size)):
        op = g.order[place]
        g.end[op] = max(g.end[p.previous[op]] + g.lag[op], g.end[g.before[op]]) + g.time[op]
    for place in range(last, -1, -1):
        op = g.order[np.uint64(place)]
        g.tail[op] = max(g.tail[p.following[op]] + g.lag_after[op], g.tail[g.after[op]]) + g.time[op]


@compiled
def may_follow(p: Problem, g: Graph, op: int, other: int) -> bool:
    """Whether there is surely no path from the job's next operation to `other`, so that `op` can come after it."""
    return not _may_lead(p, g, p.following[op], other)


@compiled
def may_precede(p: Problem, g: Graph, op: int, other: int) -> bool:
    return not _may_lead(p, g, other, p.previous[op])


@compiled
def _may_lead(p: Problem, g: Graph, source: int, target: int) -> bool:
    if source == p.size or target == p.size:
        return False
    return source == target or (
        g.place[source] < g.place[target]
        and g.end[source] + g.time[target] <= g.end[target]
        and g.tail[target] + g.time[source] <= g.tail[source]
    )


@compiled
def reinsert(p: Problem, g: Graph, op: int, choice: int, before: int, after: int) -> None:
    """Moves an operation between two neighbours on the machine of `choice`. That must not close a cycle."""
    left, right, machine = g.before[op], g.after[op], p.machine[choice]
    g.after[left], g.before[right] = right, left
    g.cursor[g.machine[op]] = left if left != p.size else right
    g.before[op], g.after[op], g.after[before], g.before[after], g.cursor[machine] = before, after, op, op, op

    previous, following = p.previous[op], p.following[op]
    g.choice[op], g.machine[op], g.time[op] = choice, machine, p.time[choice]
    g.lag[op] = g.lag_after[previous] = lag(p, op, g.machine[previous], machine)
    if following != p.size:
        g.lag[following] = g.lag_after[op] = lag(p, following, machine, g.machine[following])

    first = last = g.place[op]
    if before != p.size and g.place[before] > last:
        last = g.place[before]
        _carry(p, g, signed(first), signed(last), 1, p.previous, g.before)
    elif after != p.size and g.place[after] < first:
        first = g.place[after]
        _carry(p, g, signed(last), signed(first), -1, p.following, g.after)
    measure(p, g, first, last)


@compiled
def _carry(p: Problem, g: Graph, source: int, target: int, step: int, in_job: Indices, on_machine: Indices) -> None:
    """Takes the operation at `source` past the one at `target`, with all between them that depends on it."""
    count, free = 0, source
    for place in range(source, target + step, step):
        op = g.order[place]
        if place == source or g.is_carried[in_job[op]] or g.is_carried[on_machine[op]]:
            g.carried[count], g.is_carried[op] = op, 1
            count += 1
        else:
            g.order[free], g.place[op] = op, free
            free += step
    for op in g.carried[:count]:
        g.order[free], g.place[op], g.is_carried[op] = op, free, 0
        free += step
