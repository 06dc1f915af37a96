"""The schedule that annealing walks on, and the edits of which moves are made. `settling.py` judges them.

Moves keep within a window of the order, which may be all of it. Times beyond the window are out of date.
"""

import numpy as np

from fjspt.heuristics.forward import Decoded
from fjspt.heuristics.jit.arrays import FloatRows, Floats, IndexRows, Indices, copy, floats, indices, relocate
from fjspt.heuristics.jit.bundle import Bundle
from fjspt.heuristics.jit.kernels import compiled, inlined
from fjspt.heuristics.plus import tuning
from fjspt.heuristics.problem import Problem
from fjspt.heuristics.timing import Timing, change_choice, choice_energy, copy_timing, new_timing, start_before


class Marks(Bundle):
    """The state before each block of the order, from which timing can be taken up."""

    free: FloatRows  # [block, machine]: when its last operation ends; 0 before its first
    idle: Floats  # the idle energy so far
    late: Floats  # the lateness so far


class Walk(Bundle):
    """What is `kept` is as it was before the pending move."""

    order: Indices  # operations, each after its job's and its machine's previous ones; roughly by start time
    kept_order: Indices
    moment: Floats  # by place in `order`: the start time there when it was last sorted
    place: Indices  # by operation
    timing: Timing
    kept_end: Floats
    marks: Marks
    kept: Marks
    opener: Indices  # by machine, under first_to_last: its first operation
    kept_opener: Indices
    reassigned: IndexRows  # [entry, (operation, former choice)] of the pending move
    block: int  # places in a block
    # The window: the places from `low` up to `high`, which is the mark with the number `high_mark`.
    low: int = 0
    high: int = 0
    high_mark: int = 0
    fixed: float = 0.0  # processing and transport energy, which timing does not change
    idle_beyond: float = 0.0  # the idle energy and the lateness after the window
    late_beyond: float = 0.0
    thrift: float = 1.0  # the weight of `fixed` in a move's cost
    penalty: float = 0.0  # the price of a unit of lateness
    most_hope: float = np.inf  # the most idle energy that one move is believed to win back
    work: int = 0  # operations re-timed, plus a charge for each move
    # The pending move: its change in `fixed`, its entries in `reassigned`, and the places that it touched.
    dearer: float = 0.0
    entries: int = 0
    first: int = 0
    last: int = -1
    # Under first_to_last: a machine that it switches on later by `nudge`, and a draw for when new openers start.
    nudged: int = -1
    nudge: float = 0.0
    whim: float = 0.0


def new_walk(p: Problem) -> Walk:
    block = max(tuning.BLOCK, p.machines)
    rows = -(-p.size // block) + 1
    order, kept_order, place = indices(3, p.size)
    marks, kept = (Marks(np.zeros((rows, p.machines)), *np.zeros((2, rows))) for _ in range(2))
    moment, kept_end, (opener, kept_opener) = np.zeros(p.size), floats(p.size + 1), indices(2, p.machines)
    timing, reassigned = new_timing(p), indices(p.size + 2, 2)
    return Walk(order, kept_order, moment, place, timing, kept_end, marks, kept, opener, kept_opener, reassigned, block)


@compiled
def energy(w: Walk) -> float:
    return w.fixed + w.kept.idle[w.high_mark] + w.idle_beyond


@compiled
def total_lateness(w: Walk) -> float:
    return w.kept.late[w.high_mark] + w.late_beyond


@inlined
def start(w: Walk, op: int) -> float:
    return start_before(w.timing, op, w.kept_end[op])


@inlined
def inside(p: Problem, w: Walk, op: int) -> bool:
    """Whether this is an operation, and one in the window."""
    return op != p.size and w.low <= w.place[op] < w.high


@compiled
def load(p: Problem, w: Walk, d: Decoded) -> None:
    """Takes over a decoded solution. It still has to be timed."""
    copy(d.order, w.order, 0, p.size)
    copy_timing(d.timing, w.timing)
    copy(d.timing.end, w.kept_end, 0, p.size)
    w.low, w.high = 0, p.size
    w.fixed = d.figures.processing + d.figures.transport


@compiled
def sort_by_start(p: Problem, w: Walk) -> None:
    """An insertion sort, since little has moved. It leaves everything to be timed."""
    for i in range(p.size):
        op, place = w.order[i], i
        while place > 0 and w.moment[place - 1] > start(w, op):
            w.order[place], w.moment[place] = w.order[place - 1], w.moment[place - 1]
            place -= 1
        w.order[place], w.moment[place] = op, start(w, op)
    for i in range(p.size):
        w.place[w.order[i]] = i


@compiled
def set_window(p: Problem, w: Walk, low_mark: int, high_mark: int) -> None:
    w.low, w.high, w.high_mark = low_mark * w.block, min(p.size, high_mark * w.block), high_mark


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


@compiled
def put(w: Walk, op: int, place: int) -> None:
    """Moves an operation to a place in the order. The caller keeps each job's operations in sequence."""
    first, last = min(w.place[op], place), max(w.place[op], place)
    relocate(w.order, w.place[op], place)
    for i in range(first, last + 1):
        w.place[w.order[i]] = i
    w.work += (last - first) >> 1
    touch(w, first, last)


@inlined
def touch(w: Walk, first: int, last: int) -> None:
    w.first, w.last = min(w.first, first), max(w.last, last)


@inlined
def affordable(w: Walk, extra: float, allowance: float) -> bool:
    """Whether timing could still make up for this much more processing and transport energy."""
    return w.thrift * extra - hope(w, 0) <= allowance


@inlined
def hope(w: Walk, mark: int) -> float:
    """The most that a move may win back from this mark on, of the idle energy and the lateness there."""
    idle = w.kept.idle[w.high_mark] - w.kept.idle[mark] + w.idle_beyond
    return min(idle, w.most_hope) + w.penalty * (total_lateness(w) - w.kept.late[mark])
