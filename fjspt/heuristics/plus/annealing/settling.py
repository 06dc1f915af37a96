"""Re-times the walk after a move, and keeps or undoes that move.

Re-timing starts at the mark before the first place that the move touched. It ends with the window, or early when the
move has become too dear or its effect has died out.
"""

import numpy as np

from fjspt.heuristics.jit.arrays import Floats, copy, largest
from fjspt.heuristics.jit.kernels import compiled, inlined
from fjspt.heuristics.plus import tuning
from fjspt.heuristics.plus.annealing.tails import Tails, beyond
from fjspt.heuristics.plus.annealing.walk import Walk, affordable, hope, start, touch
from fjspt.heuristics.problem import Problem
from fjspt.heuristics.rules.deadline import lateness
from fjspt.heuristics.rules.idle_policy import wait_energy
from fjspt.heuristics.timing import change_choice, closing_energy, end_from, start_after, start_before


@compiled
def is_worth_timing(w: Walk, allowance: float) -> bool:
    if not ((w.entries or w.first <= w.last) and affordable(w, w.dearer, allowance)):
        return False
    for entry in range(w.entries):
        touch(w, w.place[w.reassigned[entry, 0]], w.place[w.reassigned[entry, 0]])
    return True


@compiled
def keep(p: Problem, w: Walk) -> None:
    w.fixed += w.dearer
    copy(w.order, w.kept_order, w.first, w.last + 1)
    _close(p, w)


@compiled
def undo(p: Problem, w: Walk) -> None:
    for entry in range(w.entries - 1, -1, -1):
        change_choice(p, w.timing, w.reassigned[entry, 0], w.reassigned[entry, 1])
    for i in range(w.first, w.last + 1):
        w.order[i] = w.kept_order[i]
        w.place[w.order[i]] = i
    _close(p, w)


@inlined
def _close(p: Problem, w: Walk) -> None:
    w.dearer, w.entries, w.first, w.last, w.nudged = 0.0, 0, p.size, -1, -1


@compiled
def retime(p: Problem, w: Walk, tails: Tails, allowance: float) -> float:
    """The pending move's cost, if that is at most `allowance`: then its times are kept. Otherwise infinity."""
    marks, kept = w.marks, w.kept
    first = mark = w.first // w.block
    free, idle, late = kept.free[mark], kept.idle[mark], kept.late[mark]
    cost, idle_beyond, late_beyond, stop = np.inf, w.idle_beyond, w.late_beyond, 0
    while True:
        mark += 1
        stop = min(p.size, mark * w.block)
        copy(free, marks.free[mark], 0, p.machines)
        free = marks.free[mark]
        idle, late = _time_block(p, w, (mark - 1) * w.block, stop, free, idle, late)
        marks.idle[mark], marks.late[mark] = idle, late
        so_far = w.thrift * w.dearer + idle - kept.idle[mark] + w.penalty * (late - kept.late[mark])
        if so_far - hope(w, mark) > allowance:
            break
        if stop == p.size:
            idle_beyond, late_beyond = closing_energy(p, free, largest(free), 0.0) if p.idling.stays_on else 0.0, 0.0
        elif stop == w.high:
            idle_beyond, late_beyond = beyond(p, w, tails, free)
            w.work += p.machines + tails.exit_count
        elif stop <= w.last or not _died_out(p, w, first * w.block, mark):
            continue
        so_far += idle_beyond - w.idle_beyond + w.penalty * (late_beyond - w.late_beyond)
        cost = so_far if so_far <= allowance else np.inf
        break
    w.work += stop - first * w.block

    source, target = (w.kept_end, w.timing.end) if cost == np.inf else (w.timing.end, w.kept_end)
    if 5 * (stop - first * w.block) > p.size:  # a plain copy is so much quicker
        copy(source, target, 0, p.size)
    else:
        for i in range(first * w.block, stop):
            target[w.order[i]] = source[w.order[i]]
    if p.idling.starts_late:
        new, old = (w.kept_opener, w.opener) if cost == np.inf else (w.opener, w.kept_opener)
        copy(new, old, 0, p.machines)
    if cost != np.inf:
        w.idle_beyond, w.late_beyond = idle_beyond, late_beyond
        _keep_marks(p, w, first + 1, mark)
    return cost


@inlined
def _time_block(
    p: Problem, w: Walk, first: int, stop: int, free: Floats, idle: float, late: float
) -> tuple[float, float]:
    t = w.timing
    for i in range(first, stop):
        op = w.order[i]
        machine = t.machine[op]
        since = free[machine]
        if p.idling.starts_late and since == 0.0:
            since = start_after(p, t, op, _switch_on(w, op, machine))
        begin = start_after(p, t, op, since)
        idle += wait_energy(p.idling, machine, since, begin)
        t.end[op] = free[machine] = end = end_from(t, op, begin)
        if p.deadlines.exist:
            late += lateness(p.deadlines, op, end)
    return idle, late


@compiled
def _switch_on(w: Walk, op: int, machine: int) -> float:
    """When to switch a machine on for its first operation. The walk only guesses, and the decoder knows best.

    An operation that opened the machine before keeps its time. A new one keeps its own, or takes that of the one it
    replaces, or ends as that one starts.
    """
    former, w.opener[machine] = w.kept_opener[machine], op
    if machine == w.nudged:
        return start(w, op) + w.nudge
    if op == former or w.whim < tuning.OPENER_STAYS:
        return start(w, op)
    if w.whim < tuning.OPENER_STAYS + tuning.OPENER_MAKES_ROOM:
        return min(start(w, op), start_before(w.timing, op, start(w, former)))
    return min(start(w, op), start(w, former))


@compiled
def _died_out(p: Problem, w: Walk, first: int, mark: int) -> bool:
    """Whether every machine and every job goes on after this mark as it did before."""
    t, stop, changed = w.timing, mark * w.block, False
    for machine in range(p.machines):
        changed |= w.marks.free[mark, machine] != w.kept.free[mark, machine]
    if changed:
        return False
    for entry in range(w.entries):
        following = p.following[w.reassigned[entry, 0]]
        if following != p.size and w.place[following] >= stop:
            return False
    for i in range(first, stop):
        op = w.order[i]
        following = p.following[op]
        if t.end[op] != w.kept_end[op] and following != p.size and w.place[following] >= stop:
            arrival = max(t.end[op], w.kept_end[op]) + t.lag[following]
            if w.place[following] >= w.high or end_from(t, following, arrival) >= w.kept_end[following]:
                return False
    return True


@compiled
def _keep_marks(p: Problem, w: Walk, first: int, last: int) -> None:
    marks, kept = w.marks, w.kept
    for mark in range(last + 1, w.high_mark + 1):
        kept.idle[mark] = kept.idle[mark] - kept.idle[last] + marks.idle[last]
        kept.late[mark] = kept.late[mark] - kept.late[last] + marks.late[last]
    for mark in range(first, last + 1):
        copy(marks.free[mark], kept.free[mark], 0, p.machines)
        kept.idle[mark], kept.late[mark] = marks.idle[mark], marks.late[mark]
