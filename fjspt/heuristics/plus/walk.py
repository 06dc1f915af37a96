"""The schedule that annealing walks on. A move edits it in place; `settle` then re-times it, and keeps or undoes it.

Re-timing starts at the first block of `order` that the move touched, from a mark of the machines' state there. It
ends early when the move has become too dear, or when its effect has died out.
"""

import numpy as np

from fjspt.heuristics.forward import Decoded
from fjspt.heuristics.jit.arrays import FloatRows, Floats, IndexRows, Indices, copy, indices, largest, relocate
from fjspt.heuristics.jit.bundle import Bundle
from fjspt.heuristics.jit.kernels import compiled, inlined
from fjspt.heuristics.problem import Problem, Solution
from fjspt.heuristics.timing import *
from fjspt.limits import TOLERANCE


class Walk(Bundle):
    order: Indices  # operations, each after its job's and its machine's previous ones; roughly by start time
    kept_order: Indices
    moment: Floats  # by place in `order`: the start time there when it was last sorted
    # By operation. `machine` and `end` have one more entry, 0, for "no operation".
    place: Indices
    timing: Timing
    kept_end: Floats
    # [block, column], for the moment before each block of `order`: when each machine is free, then the idle energy
    # and the lateness so far. Row 0 holds the machines' switching-on times.
    marks: FloatRows
    kept_marks: FloatRows
    free: Floats  # by machine; scratch
    reassigned: IndexRows  # [entry, (operation, former choice)] of the pending move
    block: int
    blocks: int
    fixed: float = 0.0  # processing and transport energy, which timing does not change
    closing: float = 0.0  # until_makespan: the idle energy after the machines' last operations
    thrift: float = 1.0  # the weight of `fixed` in a move's cost
    penalty: float = 0.0  # the price of a unit of lateness
    work: int = 0  # operations re-timed, plus a charge for each move
    # The pending move: its change in `fixed`, its entries in `reassigned`, and the places that it touched.
    dearer: float = 0.0
    entries: int = 0
    first: int = 0
    last: int = -1


def new_walk(p: Problem) -> Walk:
    block = max(16, p.machines)
    blocks = -(-p.size // block)
    order, kept_order, place = indices(3, p.size)
    marks, kept_marks = np.zeros((2, blocks + 1, p.machines + 2))
    return Walk(
        order,
        kept_order,
        np.zeros(p.size),
        place,
        new_timing(p),
        np.zeros(p.size + 1),
        marks,
        kept_marks,
        np.zeros(p.machines),
        indices(p.size + 2, 2),
        block,
        blocks,
    )


@compiled
def energy(w: Walk) -> float:
    return w.fixed + w.kept_marks[w.blocks, len(w.free)] + w.closing


@compiled
def lateness(w: Walk) -> float:
    return w.kept_marks[w.blocks, len(w.free) + 1]


@compiled
def start(w: Walk, op: int) -> float:
    return w.kept_end[op] - w.timing.time[op]


@compiled
def load(p: Problem, w: Walk, solution: Solution, d: Decoded) -> None:
    """Takes over a solution and its decoding."""
    for op in range(p.size):
        w.order[op], w.timing.choice[op], w.timing.machine[op] = d.order[op], solution.ms[op], d.timing.machine[op]
        w.timing.time[op], w.timing.lag[op], w.kept_end[op] = d.timing.time[op], d.timing.lag[op], d.timing.end[op]
    for machine in range(len(w.free)):
        w.marks[0, machine] = d.switch_on[machine]
    w.fixed = d.figures.processing + d.figures.transport


@compiled
def store(p: Problem, w: Walk, solution: Solution) -> None:
    for i in range(p.size):
        solution.os[i] = p.job_of[w.order[i]]
    copy(w.timing.choice, solution.ms, 0, p.size)


@compiled
def sort_by_start(p: Problem, w: Walk) -> None:
    """An insertion sort, since little has moved. It leaves everything to be re-timed by `settle`."""
    for i in range(p.size):
        op, place = w.order[i], i
        while place > 0 and w.moment[place - 1] > start(w, op):
            w.order[place], w.moment[place] = w.order[place - 1], w.moment[place - 1]
            place -= 1
        w.order[place], w.moment[place] = op, start(w, op)
    for i in range(p.size):
        w.place[w.order[i]] = i
    w.dearer, w.entries, w.first, w.last = 0.0, 0, 0, p.size


@compiled
def assign(p: Problem, w: Walk, op: int, choice: int) -> None:
    """Gives an operation another machine, and prices that in constant time."""
    if choice != w.timing.choice[op]:
        w.reassigned[w.entries, 0], w.reassigned[w.entries, 1] = op, w.timing.choice[op]
        w.entries += 1
        w.dearer += extra_energy(p, w, op, choice)
        change_choice(p, w.timing, op, choice)


@compiled
def extra_energy(p: Problem, w: Walk, op: int, choice: int) -> float:
    return choice_energy(p, w.timing, op, choice) - choice_energy(p, w.timing, op, w.timing.choice[op])


@inlined
def put(w: Walk, op: int, place: int) -> None:
    """Moves an operation to a place in the order. The caller keeps each job's operations in sequence."""
    first, last = min(w.place[op], place), max(w.place[op], place)
    relocate(w.order, w.place[op], place)
    for i in range(first, last + 1):
        w.place[w.order[i]] = i
    w.work += (last - first) >> 1
    touch(w, first, last)


@compiled
def touch(w: Walk, first: int, last: int) -> None:
    w.first, w.last = min(w.first, first), max(w.last, last)


@compiled
def affordable(w: Walk, extra: float, allowance: float) -> bool:
    """Whether timing could still make up for this much more processing and transport energy."""
    return w.thrift * extra - _hope(w, 0) <= allowance


@compiled
def _hope(w: Walk, block: int) -> float:
    """The most that a move can win back from this block on: all the idle energy and lateness there."""
    marks = w.kept_marks
    return (
        marks[w.blocks, len(w.free)]
        - marks[block, len(w.free)]
        + w.closing
        + w.penalty * (marks[w.blocks, len(w.free) + 1] - marks[block, len(w.free) + 1])
    )


@compiled
def settle(p: Problem, w: Walk, allowance: float) -> float:
    """Keeps the pending move if it costs at most `allowance`, and gives that cost. Otherwise undoes it: infinity."""
    cost = np.inf
    if (w.entries or w.first <= w.last) and affordable(w, w.dearer, allowance):
        for entry in range(w.entries):
            touch(w, w.place[w.reassigned[entry, 0]], w.place[w.reassigned[entry, 0]])
        cost = _retime(p, w, allowance)
    if cost == np.inf:
        for entry in range(w.entries - 1, -1, -1):
            change_choice(p, w.timing, w.reassigned[entry, 0], w.reassigned[entry, 1])
        for i in range(w.first, w.last + 1):
            w.order[i] = w.kept_order[i]
            w.place[w.order[i]] = i
        if w.first == 0:
            copy(w.kept_marks[0], w.marks[0], 0, len(w.free))
    else:
        w.fixed += w.dearer
        copy(w.order, w.kept_order, w.first, min(p.size, w.last + 1))
    w.dearer, w.entries, w.first, w.last = 0.0, 0, p.size, -1
    return cost


@compiled
def _retime(p: Problem, w: Walk, allowance: float) -> float:
    marks, kept, free = w.marks, w.kept_marks, w.free
    machines, blocks = len(free), len(marks) - 1
    first = block = w.first // w.block
    copy(kept[block] if block else marks[0], free, 0, machines)
    idle, late = kept[block, len(w.free)], kept[block, len(w.free) + 1]
    cost, closing, stop = np.inf, w.closing, 0
    while True:
        stop = min(p.size, (block + 1) * w.block)
        idle, late = _time_block(p, w, block * w.block, stop, idle, late)
        block += 1
        so_far = (
            w.thrift * w.dearer + idle - kept[block, len(w.free)] + w.penalty * (late - kept[block, len(w.free) + 1])
        )
        if so_far - _hope(w, block) > allowance:
            break
        changed = False
        for machine in range(machines):
            marks[block, machine] = free[machine]
            changed |= free[machine] != kept[block, machine]
        marks[block, len(w.free)], marks[block, len(w.free) + 1] = idle, late
        if block == blocks or (not changed and stop > w.last and _died_out(p, w, first * w.block, stop)):
            if block == blocks and p.idling.stays_on:
                closing = closing_energy(p, free, largest(free), 0.0)
            if so_far + closing - w.closing <= allowance:
                cost = so_far + closing - w.closing
            break
    w.work += stop - first * w.block

    source, target = (w.kept_end, w.timing.end) if cost == np.inf else (w.timing.end, w.kept_end)
    if 5 * (stop - first * w.block) > p.size:
        copy(source, target, 0, p.size)
    else:
        for i in range(first * w.block, stop):
            target[w.order[i]] = source[w.order[i]]
    if cost != np.inf:
        w.closing = closing
        _keep_marks(w, first + 1 if first else 0, block)
    return cost


@inlined
def _time_block(p: Problem, w: Walk, first: int, stop: int, idle: float, late: float) -> tuple[float, float]:
    for i in range(first, stop):
        op = w.order[i]
        machine = w.timing.machine[op]
        free = w.free[machine]
        begin = max(free, w.timing.end[p.previous[op]] + w.timing.lag[op])
        idle += p.idling.power[machine] * (begin - free)
        w.timing.end[op] = w.free[machine] = end = begin + w.timing.time[op]
        if p.deadlines.exist and end - p.deadlines.due[op] > TOLERANCE:
            late += end - p.deadlines.due[op]
    return idle, late


@compiled
def _died_out(p: Problem, w: Walk, first: int, stop: int) -> bool:
    """Whether every job that goes on after `stop` does so as before, given that the machines do."""
    for entry in range(w.entries):
        following = p.following[w.reassigned[entry, 0]]
        if following != p.size and w.place[following] >= stop:
            return False
    for i in range(first, stop):
        op = w.order[i]
        following = p.following[op]
        if w.timing.end[op] != w.kept_end[op] and following != p.size and w.place[following] >= stop:
            arrival = max(w.timing.end[op], w.kept_end[op]) + w.timing.lag[following]
            if arrival + w.timing.time[following] >= w.kept_end[following]:
                return False
    return True


@compiled
def _keep_marks(w: Walk, first: int, last: int) -> None:
    marks, kept = w.marks, w.kept_marks
    for block in range(last + 1, len(kept)):
        kept[block, len(w.free)] = kept[block, len(w.free)] - kept[last, len(w.free)] + marks[last, len(w.free)]
        kept[block, len(w.free) + 1] = (
            kept[block, len(w.free) + 1] - kept[last, len(w.free) + 1] + marks[last, len(w.free) + 1]
        )
    for block in range(first, last + 1):
        copy(marks[block], kept[block], 0, len(marks[0]))
