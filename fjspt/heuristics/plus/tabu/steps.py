"""Tabu search on the critical path, for the makespan and for deadlines.

Each step estimates, from heads and tails, every move of a critical operation to another machine (Mastrolilli and
Gambardella, 2000) and to or from the ends of its block (Balas and Vazacopoulos, 1998), and makes the best that is
not forbidden. A job due before the makespan to beat counts as ending later by the difference.
"""

import numpy as np

from fjspt.heuristics.forward import Decoded, new_decoded, unfold
from fjspt.heuristics.jit.arrays import Indices, Ints, indices
from fjspt.heuristics.jit.bundle import Bundle
from fjspt.heuristics.jit.kernels import compiled, kernel
from fjspt.heuristics.jit.rng import Rng, below, uniform
from fjspt.heuristics.plus import tuning
from fjspt.heuristics.plus.tabu.graph import (
    Graph,
    end_after,
    load,
    may_follow,
    may_precede,
    measure,
    new_graph,
    reinsert,
    tail_before,
)
from fjspt.heuristics.problem import Problem, Solution, new_solution, store
from fjspt.heuristics.timing import arrival, lag
from fjspt.limits import TOLERANCE

ARC_SLOTS = 2**15


class Move(Bundle):
    """The best candidate of a step: `op` takes `choice`, between two operations of that machine."""

    score: float = 0.0
    op: int = 0
    choice: int = 0
    before: int = 0
    after: int = 0


class Tabu(Bundle):
    graph: Graph
    best: Solution
    decoded: Decoded
    path: Indices
    # The step until which it is forbidden to return to a choice, or to put one operation before another (hashed).
    choice_until: Ints
    arc_until: Ints
    rng: Rng
    move: Move
    steps: int = 0
    evaluations: int = 0
    stuck: bool = False  # the critical path allows no move
    record: float = 0.0  # the shortest critical path so far, since the makespan to beat was set
    overdue: float = 0.0  # of `best`: the largest lateness
    makespan: float = 0.0  # of `best`


def new_tabu(p: Problem, rng: Rng) -> Tabu:
    forbidden = np.zeros(len(p.machine), np.int64), np.zeros(ARC_SLOTS, np.int64)
    return Tabu(
        new_graph(p),
        new_solution(p),
        new_decoded(p),
        indices(p.size),
        *forbidden,
        rng,
        Move(),
    )


@kernel
def begin(p: Problem, t: Tabu, solution: Solution, far: float) -> None:
    """`far` is a time after every deadline and every sensible makespan."""
    unfold(p, solution, t.decoded)
    load(p, t.graph, t.decoded)
    t.steps += (1 + tuning.BAN_SPREAD) * max(tuning.MACHINE_BAN, tuning.ORDER_BAN)  # lifts every ban
    t.overdue, t.makespan, t.stuck = np.inf, np.inf, False
    _aim_at(p, t, far if p.deadlines.exist else 0.0)
    _review(p, t)


@kernel
def search(p: Problem, t: Tabu, steps: int, stop: int) -> None:
    """Makes some steps, but starts none after `stop` evaluations. `t.best` is the best solution since `begin`."""
    g, move = t.graph, t.move
    for _ in range(steps):
        if t.evaluations >= stop or t.stuck:
            return
        t.steps += 1
        t.evaluations += 1
        move.score = np.inf
        length = _draw_path(p, t)
        first = 0
        for i in range(length):
            _try_machines(p, t, t.path[i])
            if i + 1 == length or g.timing.machine[t.path[i + 1]] != g.timing.machine[t.path[i]]:
                _try_block(p, t, first, i)
                first = i + 1
        if move.score == np.inf:
            t.stuck = True
        else:
            _forbid_undoing(p, t)
            reinsert(p, g, move.op, move.choice, move.before, move.after)
            _review(p, t)


@compiled
def _aim_at(p: Problem, t: Tabu, to_beat: float) -> None:
    for job in range(p.jobs):
        last = p.first_op[job + 1] - 1
        t.graph.lag_after[last] = max(0.0, to_beat - p.deadlines.due[last])
    t.record = np.inf
    measure(p, t.graph, 0, p.size - 1)


@compiled
def _review(p: Problem, t: Tabu) -> None:
    """Keeps the current solution if it is the best so far."""
    g = t.graph
    makespan = overdue = longest = 0.0
    for job in range(p.jobs):
        last = p.first_op[job + 1] - 1
        end = g.timing.end[last]
        makespan, overdue = max(makespan, end), max(overdue, end - p.deadlines.due[last])
        longest = max(longest, end + g.lag_after[last])
    overdue = overdue if overdue > TOLERANCE else 0.0
    t.record = min(t.record, longest)
    if overdue < t.overdue or (overdue == 0.0 and makespan < t.makespan - TOLERANCE):
        t.overdue, t.makespan = overdue, makespan
        store(p, g.order, g.timing.choice, t.best)
        if p.deadlines.exist and overdue == 0.0:
            _aim_at(p, t, makespan * (1 - 1e-9) - TOLERANCE)


@compiled
def _draw_path(p: Problem, t: Tabu) -> int:
    """One of the critical paths at random, last operation first. Gives its length."""
    g = t.graph
    op, longest, ties = 0, -1.0, 0
    for job in range(p.jobs):
        last = p.first_op[job + 1] - 1
        length = g.timing.end[last] + g.lag_after[last]
        ties = 1 if length > longest else ties + (length == longest)
        if length >= longest and below(t.rng, ties) == 0:
            op, longest = last, length
    count = 0
    while op != p.size:
        t.path[count] = op
        count += 1
        by_job, by_machine = arrival(p, g.timing, op), g.timing.end[g.before[op]]
        on_machine = by_machine > by_job or (by_machine == by_job and uniform(t.rng) < 0.5)
        op = g.before[op] if on_machine else p.previous[op]
    return count


@compiled
def _try_machines(p: Problem, t: Tabu, op: int) -> None:
    g = t.graph
    previous, following = p.previous[op], p.following[op]
    for choice in range(p.first_choice[op], p.first_choice[op + 1]):
        if choice == g.timing.choice[op]:
            continue
        machine, time = p.machine[choice], p.time[choice]
        head = g.timing.end[previous] + lag(p, op, g.timing.machine[previous], machine)
        tail = g.lag_after[op]
        if following != p.size:
            tail = g.tail[following] + lag(p, following, machine, g.timing.machine[following])
        bias = tuning.WORKLOAD_WEIGHT * (time - g.timing.time[op])
        if head + time + tail + bias > t.move.score:
            continue
        before, after = _slot_at(p, g, machine, head)
        while may_follow(p, g, op, before):
            estimate = max(head, g.timing.end[before]) + time + max(tail, g.tail[after])
            if estimate + bias <= t.move.score and may_precede(p, g, op, after):
                _consider(t, estimate, bias, t.choice_until[choice] > t.steps, op, choice, before, after)
            if g.tail[after] <= tail:
                break
            before, after = after, g.after[after]


@compiled
def _slot_at(p: Problem, g: Graph, machine: int, moment: float) -> tuple[int, int]:
    """The machine's last operation that ends by `moment`, and the next."""
    before = g.cursor[machine]
    if before == p.size:
        return before, before
    after = g.after[before]
    while before != p.size and g.timing.end[before] > moment:
        before, after = g.before[before], before
    while after != p.size and g.timing.end[after] <= moment:
        before, after = after, g.after[after]
    g.cursor[machine] = before if before != p.size else after
    return before, after


@compiled
def _try_block(p: Problem, t: Tabu, latest: int, earliest: int) -> None:
    """The block is `path[latest ... earliest]`, a run of critical operations on one machine."""
    for i in range(latest, earliest):
        _try_earlier(p, t, i, earliest)
        if i > latest:
            _try_later(p, t, i, latest)
        if i + 1 < earliest:
            _try_later(p, t, earliest, i)
        if i > latest + 1:
            _try_earlier(p, t, latest, i)
    if latest + 1 < earliest:
        _try_earlier(p, t, latest, latest + 1)


@compiled
def _try_earlier(p: Problem, t: Tabu, source: int, target: int) -> None:
    """Estimates putting `path[source]` just before `path[target]`."""
    g, op, after = t.graph, t.path[source], t.path[target]
    if target - source > tuning.FARTHEST or not may_precede(p, g, op, after):
        return
    end = end_after(p, g, op, g.timing.end[g.before[after]])
    estimate = end + g.lag_after[op] + g.tail[p.following[op]]
    forbidden = False
    for i in range(target, source, -1):
        other = t.path[i]
        end = end_after(p, g, other, end)
        estimate = max(estimate, end + g.lag_after[other] + g.tail[p.following[other]])
        if estimate > t.move.score:
            return
        forbidden |= t.arc_until[_arc(op, other)] > t.steps
    _consider(
        t, max(estimate, end + g.tail[g.after[op]]), 0.0, forbidden, op, g.timing.choice[op], g.before[after], after
    )


@compiled
def _try_later(p: Problem, t: Tabu, source: int, target: int) -> None:
    """Estimates putting `path[source]` just after `path[target]`."""
    g, op, before = t.graph, t.path[source], t.path[target]
    if source - target > tuning.FARTHEST or not may_follow(p, g, op, before):
        return
    tail = tail_before(p, g, op, g.tail[g.after[before]])
    estimate = tail + arrival(p, g.timing, op)
    forbidden = False
    for i in range(target, source):
        other = t.path[i]
        tail = tail_before(p, g, other, tail)
        estimate = max(estimate, tail + arrival(p, g.timing, other))
        if estimate > t.move.score:
            return
        forbidden |= t.arc_until[_arc(other, op)] > t.steps
    _consider(
        t,
        max(estimate, tail + g.timing.end[g.before[op]]),
        0.0,
        forbidden,
        op,
        g.timing.choice[op],
        before,
        g.after[before],
    )


@compiled
def _consider(
    t: Tabu, estimate: float, bias: float, forbidden: bool, op: int, choice: int, before: int, after: int
) -> None:
    """A forbidden move that promises no record is only made when there is no other, and then at random."""
    if forbidden and estimate >= t.record:
        score = 1e100 * (1.0 + uniform(t.rng))
    else:
        score = (estimate + bias) * (1.0 - 1e-9 * uniform(t.rng))
    move = t.move
    if score < move.score:
        move.score, move.op, move.choice, move.before, move.after = score, op, choice, before, after


@compiled
def _forbid_undoing(p: Problem, t: Tabu) -> None:
    g, move = t.graph, t.move
    op = move.op
    if move.choice != g.timing.choice[op]:
        t.choice_until[g.timing.choice[op]] = (
            t.steps + tuning.MACHINE_BAN + below(t.rng, tuning.BAN_SPREAD * tuning.MACHINE_BAN)
        )
        return
    until = t.steps + tuning.ORDER_BAN + below(t.rng, tuning.BAN_SPREAD * tuning.ORDER_BAN)
    later = move.before != p.size and g.place[move.before] > g.place[op]
    other = op
    while other != (move.before if later else move.after):
        other = g.after[other] if later else g.before[other]
        t.arc_until[_arc(op, other) if later else _arc(other, op)] = until


@compiled
def _arc(first: int, second: int) -> int:
    return (first * 40503 + second) & (ARC_SLOTS - 1)
