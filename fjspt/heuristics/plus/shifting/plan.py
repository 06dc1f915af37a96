"""The plan that the annealer walks on: a graph of tasks in which each task keeps its time until something moves it.

So a move touches only the tasks that it pushes, however large the shop is. The edits of the graph and their notes are
those of `chaining/walk.py`.
"""

from typing import Any

import numpy as np

from fjspt.heuristics.jit.arrays import Floats, Indices, floats, indices
from fjspt.heuristics.jit.bundle import Bundle
from fjspt.heuristics.jit.kernels import compiled, inlined
from fjspt.heuristics.jit.rng import Rng
from fjspt.heuristics.plus.chaining.walk import TASK, Walk, forget, new_walk, note, undo
from fjspt.heuristics.plus.shifting.aiming import Scales
from fjspt.heuristics.problem import Problem, Solution
from fjspt.heuristics.rules.deadline import lateness
from fjspt.heuristics.rules.due import tardiness
from fjspt.heuristics.rules.pin import overrun
from fjspt.heuristics.tasks.graph import Graph, Plant, list_task
from fjspt.heuristics.tasks.timing import arrival, makespan_of, run_after
from fjspt.heuristics.timed.bills import Meter, closing_bill, task_bill
from fjspt.heuristics.timed.decoder import lay_out
from fjspt.limits import TOLERANCE


class Totals(Bundle):
    bill: float = 0.0
    closing: float = 0.0  # its part that belongs to no task
    lateness: float = 0.0
    tardiness: float = 0.0
    makespan: float = 0.0


class Plan(Bundle):
    walk: Walk
    scales: Scales
    # By task, as they were before the pending move.
    kept_start: Floats
    bill: Floats
    late: Floats
    way: Indices  # how its machine spends the time before it
    is_early: Indices  # it starts as soon as it can
    # By task, after the pending move.
    next_bill: Floats
    next_way: Indices
    now: Totals
    next: Totals
    # For pushing: a ring of the tasks that have moved, and how often each has.
    queue: Indices
    is_queued: Indices
    visits: Indices
    head: int = 0
    queued: int = 0
    # How the pending move pushes.
    keeps: bool = False  # operations that are joined stay so, and so does each switch-off
    follows: bool = False  # what starts as soon as it can goes on doing so
    # The two tasks for which that does not hold.
    free: int = 0
    other_free: int = 0
    dispatches: bool = False  # a trip that would push another one goes to a new place instead
    most_notes: int = 2**31  # it is given up once it has touched more tasks
    horizon: float = 0.0  # nothing may end later
    penalty: float = 1.0  # for a unit of lateness


def new_plan(p: Problem, k: Plant, scales: Scales, rng: Rng) -> Plan:
    size = k.none + 1
    arrays: list[Any] = [*(floats(size) for _ in range(3)), *indices(2, size), floats(size), indices(size)]
    arrays += [Totals(), Totals(), *indices(3, size)]
    walk = new_walk(p, k, rng)
    walk.prices.gap[: k.resources] = k.gap_power  # so its `dearer` is the energy that a move adds, but for the waits
    return Plan(walk, scales, *arrays)


@compiled
def load(p: Problem, k: Plant, m: Meter, s: Plan, solution: Solution) -> None:
    w, g = s.walk, s.walk.graph
    lay_out(p, k, solution, g)
    for resource in range(k.resources):
        w.cursor[resource] = k.tasks + resource
    for task in range(k.tasks):
        s.next_bill[task], s.next_way[task] = task_bill(p, k, m, g, task)
        _keep(p, k, s, task)
    add_up(p, k, m, s)


@compiled
def add_up(p: Problem, k: Plant, m: Meter, s: Plan) -> None:
    """Frees the totals of what rounding has added to them."""
    now, g = s.now, s.walk.graph
    now.makespan = makespan_of(k, g)
    now.bill = now.closing = closing_bill(p, k, m, g, now.makespan)
    now.lateness = now.tardiness = 0.0
    for task in range(k.tasks):
        now.bill += s.bill[task]
        now.lateness += s.late[task]
        now.tardiness += tardiness(p.dues, task >> 1, g.end[task]) if task & 1 else 0.0
    s.walk.work += k.tasks >> 2


@inlined
def excess(p: Problem, totals: Totals) -> float:
    """The lateness, with the tardiness beyond what is allowed. Less than the tolerance is rounding in the sums."""
    late = totals.lateness + max(0.0, totals.tardiness - p.dues.allowed * (1 + 1e-12)) / p.dues.mean_weight
    return late if late > TOLERANCE / 2 else 0.0


@compiled
def price(p: Problem, k: Plant, m: Meter, s: Plan) -> float:
    """What the pending move costs, once all its tasks are where they fit."""
    w, g, new, now = s.walk, s.walk.graph, s.next, s.now
    at_end = False
    for i in range(w.notes):
        task = w.noted_links[i, TASK]
        if task < k.tasks and g.active[task] and g.end[task] != w.kept_end[task]:
            note(w, g.after[task])
    new.bill, new.lateness, new.tardiness = now.bill, now.lateness, now.tardiness
    for i in range(w.notes):
        task = w.noted_links[i, TASK]
        if task >= k.tasks:
            at_end = at_end or task < k.tasks + k.machines
            continue
        s.next_bill[task], s.next_way[task] = task_bill(p, k, m, g, task)
        new.bill += s.next_bill[task] - s.bill[task]
        new.lateness += _lateness(p, k, g, task) - s.late[task]
        if p.dues.dates.exist and task & 1:
            new.tardiness += tardiness(p.dues, task >> 1, g.end[task]) - tardiness(p.dues, task >> 1, w.kept_end[task])
    new.makespan = makespan_of(k, g) if at_end else now.makespan
    new.closing = closing_bill(p, k, m, g, new.makespan) if at_end else now.closing
    new.bill += new.closing - now.closing
    w.work += 4 * w.notes
    if new.makespan > s.horizon:
        return np.inf
    return new.bill - now.bill + s.penalty * (excess(p, new) - excess(p, now))


@compiled
def accept(p: Problem, k: Plant, s: Plan) -> None:
    w, new, now = s.walk, s.next, s.now
    for i in range(w.notes):
        task = w.noted_links[i, TASK]
        s.visits[task] = s.is_queued[task] = 0
        if task < k.tasks:
            _keep(p, k, s, task)
        if task < k.tasks and w.graph.active[task] and w.graph.later[task] != k.none:
            _tell_if_early(k, s, w.graph.later[task])
    now.bill, now.closing, now.makespan = new.bill, new.closing, new.makespan
    now.lateness, now.tardiness = new.lateness, new.tardiness
    forget(w)


@compiled
def reject(s: Plan) -> None:
    w = s.walk
    for i in range(w.notes):
        task = w.noted_links[i, TASK]
        w.graph.start[task], s.visits[task], s.is_queued[task] = s.kept_start[task], 0, 0
    s.queued = 0
    undo(w)


@compiled
def _keep(p: Problem, k: Plant, s: Plan, task: int) -> None:
    g = s.walk.graph
    s.kept_start[task], s.walk.kept_end[task] = g.start[task], g.end[task]
    s.bill[task], s.late[task], s.way[task] = s.next_bill[task], _lateness(p, k, g, task), s.next_way[task]
    _tell_if_early(k, s, task)


@compiled
def _tell_if_early(k: Plant, s: Plan, task: int) -> None:
    """A trip always counts as that."""
    g, s.is_early[task] = s.walk.graph, 1
    if task & 1:
        soonest = run_after(k, g, task, g.resource[task], g.end[g.before[task]], g.gap[task], arrival(g, task))[0]
        s.is_early[task] = g.start[task] <= soonest + TOLERANCE


@inlined
def _lateness(p: Problem, k: Plant, g: Graph, task: int) -> float:
    if not task & 1:
        return 0.0
    missed = overrun(k.pins, task >> 1, g.start[task]) if k.pins.exist else 0.0
    return missed + lateness(p.deadlines, task >> 1, g.end[task])


@compiled
def sort_tasks(k: Plant, s: Plan) -> bool:
    """Fills the graph's `order`, and says whether there is one. A cycle leaves none."""
    g, waits_for, count, active = s.walk.graph, s.walk.place, 0, 0
    for task in range(k.tasks):
        waits_for[task] = int(g.before[task] < k.tasks) + int(g.earlier[task] != k.none)
        active += g.active[task]
        g.order[count] = task
        count += g.active[task] == 1 and waits_for[task] == 0
    done = 0
    while done < count:
        for side in range(2):
            task = g.after[g.order[done]] if side else g.later[g.order[done]]
            if task < k.tasks:
                waits_for[task] -= 1
                g.order[count] = task
                count += waits_for[task] == 0
        done += 1
    g.count = count
    s.walk.work += k.tasks
    return count == active


@compiled
def store(p: Problem, k: Plant, s: Plan, solution: Solution) -> None:
    sort_tasks(k, s)
    encode(p, s, solution)


@compiled
def encode(p: Problem, s: Plan, solution: Solution) -> None:
    """Its tasks must have been sorted."""
    g, place = s.walk.graph, 0
    for i in range(g.count):
        place = list_task(p, g, g.order[i], solution, place)
    for op in range(p.size):
        solution.times[op] = g.start[2 * op + 1]
