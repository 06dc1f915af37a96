"""The disjunctive graph that tabu search works on: machine sequences as linked lists, with heads and tails."""

import numpy as np

from fjspt.heuristics.forward import Decoded
from fjspt.heuristics.jit.arrays import Floats, Indices, fill, indices
from fjspt.heuristics.jit.bundle import Bundle
from fjspt.heuristics.jit.kernels import compiled, inlined
from fjspt.heuristics.problem import Problem
from fjspt.heuristics.timing import Timing, change_choice, copy_timing, end_from, new_timing, start_after


class Graph(Bundle):
    """All by operation, with one more entry for "no operation", whose times are 0."""

    order: Indices  # a topological order
    place: Indices
    before: Indices  # on its machine
    after: Indices
    timing: Timing  # `end` is the longest path to its end
    lag_after: Floats  # to its job's next operation; for a last one, how much its deadline weighs on it
    tail: Floats  # the longest path from its start
    carried: Indices  # scratch for mending the order
    is_carried: Indices
    cursor: Indices  # by machine: any of its operations, from which to look for a time


def new_graph(p: Problem) -> Graph:
    order, place, before, after, carried, is_carried = indices(6, p.size + 1)
    lag_after, tail = np.zeros((2, p.size + 1))
    return Graph(order, place, before, after, new_timing(p), lag_after, tail, carried, is_carried, indices(p.machines))


@compiled
def load(p: Problem, g: Graph, d: Decoded) -> None:
    copy_timing(d.timing, g.timing)
    fill(g.cursor, p.size)
    for place in range(p.size):
        op = d.order[place]
        machine = g.timing.machine[op]
        g.order[place], g.place[op], g.lag_after[p.previous[op]] = op, place, g.timing.lag[op]
        g.before[op], g.after[op], g.after[g.cursor[machine]] = g.cursor[machine], p.size, op
        g.cursor[machine] = op


@inlined
def end_after(p: Problem, g: Graph, op: int, free: float) -> float:
    """The longest path to an operation's end, if its machine is free from then on."""
    return end_from(g.timing, op, start_after(p, g.timing, op, free))


@inlined
def tail_before(p: Problem, g: Graph, op: int, rest: float) -> float:
    """The longest path from an operation's start, if that from its machine's next operation is `rest`."""
    return max(g.tail[p.following[op]] + g.lag_after[op], rest) + g.timing.time[op]


@compiled
def measure(p: Problem, g: Graph, first: int, last: int) -> None:
    """Brings up to date the heads from place `first` on, and the tails up to place `last`."""
    for place in range(first, p.size):
        op = g.order[place]
        g.timing.end[op] = end_after(p, g, op, g.timing.end[g.before[op]])
    for place in range(last, -1, -1):
        op = g.order[place]
        g.tail[op] = tail_before(p, g, op, g.tail[g.after[op]])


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
        and g.timing.end[source] + g.timing.time[target] <= g.timing.end[target]
        and g.tail[target] + g.timing.time[source] <= g.tail[source]
    )


@compiled
def reinsert(p: Problem, g: Graph, op: int, choice: int, before: int, after: int) -> None:
    """Moves an operation between two neighbours on the machine of `choice`. That must not close a cycle."""
    left, right, machine = g.before[op], g.after[op], p.machine[choice]
    g.after[left], g.before[right] = right, left
    g.cursor[g.timing.machine[op]] = left if left != p.size else right
    g.before[op], g.after[op], g.after[before], g.before[after], g.cursor[machine] = before, after, op, op, op

    change_choice(p, g.timing, op, choice)
    g.lag_after[p.previous[op]] = g.timing.lag[op]
    if p.following[op] != p.size:
        g.lag_after[op] = g.timing.lag[op + 1]

    first = last = g.place[op]
    if before != p.size and g.place[before] > last:
        last = g.place[before]
        _carry(g, first, last, 1, p.previous, g.before)
    elif after != p.size and g.place[after] < first:
        first = g.place[after]
        _carry(g, last, first, -1, p.following, g.after)
    measure(p, g, first, last)


@compiled
def _carry(g: Graph, source: int, target: int, step: int, in_job: Indices, on_machine: Indices) -> None:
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
    for i in range(count):
        op = g.carried[i]
        g.order[free], g.place[op], g.is_carried[op] = op, free, 0
        free += step
