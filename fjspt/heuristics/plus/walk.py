"""The schedule that annealing walks on. A move edits it in place; `settle` then re-times it, and keeps or undoes it.

Re-timing starts at the first block of `order` that the move touched, from a mark of the machines' state there. It
ends early when the move has become too dear, or when its effect has died out.
"""

import numpy as np

from fjspt.heuristics.arrays import Indices, copy, indices, relocate, signed
from fjspt.heuristics.bundle import Bundle
from fjspt.heuristics.compiling import compiled, inlined
from fjspt.heuristics.decoded import Decoded
from fjspt.heuristics.problem import UNTIL_MAKESPAN, Problem, Solution, lag, trip_energy
from fjspt.instances.flat import Floats
from fjspt.limits import TOLERANCE


class Walk(Bundle):
    order: Indices  # operations, each after its job's and its machine's previous ones; roughly by start time
    kept_order: Indices
    moment: Floats  # by place in `order`: the start time there when it was last sorted
    # By operation. `machine` and `end` have one more entry, 0, for "no operation".
    place: Indices
    choice: Indices
    machine: Indices
    time: Floats
    lag: Floats
    end: Floats
    kept_end: Floats
    # [block, column], for the moment before each block of `order`: when each machine is free, then the idle energy
    # and the lateness so far. Row 0 holds the machines' switching-on times.
    marks: Floats
    kept_marks: Floats
    free: Floats  # by machine; scratch
    reassigned: Indices  # [entry, (operation, former choice)] of the pending move
    block: int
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
    size, machines = p.size, p.machines
    block = max(16, machines)
    rows = -(-size // block) + 1
    order, kept_order, place, choice = indices(4, size)
    moment, time, lag = np.zeros((3, size))
    end, kept_end = np.zeros((2, size + 1))
    marks, kept_marks = np.zeros((2, rows, machines + 2))
    machine, free, reassigned = indices(size + 1), np.zeros(machines), indices(size + 2, 2)
    return Walk(
        order,
        kept_order,
        moment,
        place,
        choice,
        machine,
        time,
        lag,
        end,
        kept_end,
        marks,
        kept_marks,
        free,
        reassigned,
        block,
    )


@compiled
def energy(w: Walk) -> float:
    return w.fixed + w.kept_marks[-1, -2] + w.closing


@compiled
def lateness(w: Walk) -> float:
    return w.kept_marks[-1, -1]


@compiled
def start(w: Walk, op: int) -> float:
    return w.kept_end[op] - w.time[op]


@compiled
def load(p: Problem, w: Walk, solution: Solution, d: Decoded) -> None:
    """Takes over a solution and its decoding."""
    for op in range(p.size):
        w.order[op], w.choice[op], w.machine[op] = d.order[op], solution.ms[op], d.machine[op]
        w.time[op], w.lag[op], w.kept_end[op] = d.time[op], d.lag[op], d.end[op]
    for machine in range(len(w.free)):
        w.marks[0, machine] = d.switch_on[machine]
    w.fixed = d.figures.processing + d.figures.transport


@compiled
def store(p: Problem, w: Walk, solution: Solution) -> None:
    for i in range(p.size):
        solution.os[i] = p.job_of[w.order[i]]
    copy(w.choice, solution.ms, 0, p.size)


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
    if choice != w.choice[op]:
        w.reassigned[w.entries, 0], w.reassigned[w.entries, 1] = op, w.choice[op]
        w.entries += 1
        w.dearer += extra_energy(p, w, op, choice)
        _set_choice(p, w, op, choice)


@compiled
def extra_energy(p: Problem, w: Walk, op: int, choice: int) -> float:
    """What the operation and its two trips would take more, with this choice."""
    source, old, new, following = w.machine[p.previous[op]], w.machine[op], p.machine[choice], p.following[op]
    extra = p.energy[choice] - p.energy[w.choice[op]]
    extra += trip_energy(p, op, source, new) - trip_energy(p, op, source, old)
    if following != p.size:
        target = w.machine[following]
        extra += trip_energy(p, following, new, target) - trip_energy(p, following, old, target)
    return extra


@inlined
def _set_choice(p: Problem, w: Walk, op: int, choice: int) -> None:
    machine, following = p.machine[choice], p.following[op]
    w.choice[op], w.machine[op], w.time[op] = choice, machine, p.time[choice]
    w.lag[op] = lag(p, op, w.machine[p.previous[op]], machine)
    if following != p.size:
        w.lag[following] = lag(p, following, machine, w.machine[following])


@inlined
def put(w: Walk, op: int, place: int) -> None:
    """Moves an operation to a place in the order. The caller keeps each job's operations in sequence."""
    first, last = min(signed(w.place[op]), signed(place)), max(signed(w.place[op]), signed(place))
    relocate(w.order, w.place[op], place)
    for i in range(np.uint64(first), np.uint64(last + 1)):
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
    return marks[-1, -2] - marks[block, -2] + w.closing + w.penalty * (marks[-1, -1] - marks[block, -1])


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
            _set_choice(p, w, w.reassigned[entry, 0], w.reassigned[entry, 1])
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
    idle, late = kept[block, -2], kept[block, -1]
    cost, closing, stop = np.inf, w.closing, 0
    while True:
        stop = min(p.size, (block + 1) * w.block)
        idle, late = _time_block(p, w, block * w.block, stop, idle, late)
        block += 1
        so_far = w.thrift * w.dearer + idle - kept[block, -2] + w.penalty * (late - kept[block, -1])
        if so_far - _hope(w, block) > allowance:
            break
        changed = False
        for machine in range(machines):
            marks[block, machine] = free[machine]
            changed |= free[machine] != kept[block, machine]
        marks[block, -2], marks[block, -1] = idle, late
        if block == blocks or (not changed and stop > w.last and _died_out(p, w, first * w.block, stop)):
            if block == blocks and p.policy == UNTIL_MAKESPAN:
                closing = _closing(p, free)
            if so_far + closing - w.closing <= allowance:
                cost = so_far + closing - w.closing
            break
    w.work += stop - first * w.block

    source, target = (w.kept_end, w.end) if cost == np.inf else (w.end, w.kept_end)
    if 5 * (stop - first * w.block) > p.size:
        copy(source, target, 0, p.size)
    else:
        for i in range(np.uint64(first * w.block), np.uint64(stop)):
            target[w.order[i]] = source[w.order[i]]
    if cost != np.inf:
        w.closing = closing
        _keep_marks(w, first + 1 if first else 0, block)
    return cost


@inlined
def _time_block(p: Problem, w: Walk, first: int, stop: int, idle: float, late: float) -> tuple[float, float]:
    for i in range(np.uint64(first), np.uint64(stop)):
        op = w.order[i]
        machine = w.machine[op]
        free = w.free[machine]
        begin = max(free, w.end[p.previous[op]] + w.lag[op])
        idle += p.idle_power[machine] * (begin - free)
        w.end[op] = w.free[machine] = end = begin + w.time[op]
        if p.has_deadlines and end - p.due[op] > TOLERANCE:
            late += end - p.due[op]
    return idle, late


@compiled
def _died_out(p: Problem, w: Walk, first: int, stop: int) -> bool:
    """Whether every job that goes on after `stop` does so as before, given that the machines do."""
    for entry in range(w.entries):
        following = p.following[w.reassigned[entry, 0]]
        if following != p.size and w.place[following] >= stop:
            return False
    for i in range(np.uint64(first), np.uint64(stop)):
        op = w.order[i]
        following = p.following[op]
        if w.end[op] != w.kept_end[op] and following != p.size and w.place[following] >= stop:
            arrival = max(w.end[op], w.kept_end[op]) + w.lag[following]
            if arrival + w.time[following] >= w.kept_end[following]:
                return False
    return True


@compiled
def _closing(p: Problem, free: Floats) -> float:
    makespan = closing = 0.0
    for end in free:
        makespan = max(makespan, end)
    for machine, end in enumerate(free):
        if end > 0.0:
            closing += p.idle_power[machine] * (makespan - end)
    return closing


@compiled
def _keep_marks(w: Walk, first: int, last: int) -> None:
    marks, kept = w.marks, w.kept_marks
    for block in range(last + 1, len(kept)):
        kept[block, -2] = kept[block, -2] - kept[last, -2] + marks[last, -2]
        kept[block, -1] = kept[block, -1] - kept[last, -1] + marks[last, -1]
    for block in range(first, last + 1):
        copy(marks[block], kept[block], 0, marks.shape[1])
