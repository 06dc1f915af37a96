"""Re-times the walk after a move, and keeps or undoes that move.

The *window* is the part of the order that holds all tasks whose neighbours the move changed. A task in it that comes
before one it has to wait for is put off to a further pass, which mends the order and finds cycles. Beyond the window,
re-timing goes on until the move has become too dear or its effect has died out.
"""

import numpy as np

from fjspt.heuristics.jit.arrays import Indices, indices
from fjspt.heuristics.jit.bundle import Bundle
from fjspt.heuristics.jit.kernels import compiled, inlined
from fjspt.heuristics.jit.rng import uniform
from fjspt.heuristics.plus import tuning as shared
from fjspt.heuristics.plus.chaining import tuning
from fjspt.heuristics.plus.chaining.walk import (
    ACTIVE,
    AFTER,
    BEFORE,
    EARLIER,
    GAP,
    LAG,
    RESOURCE,
    TASK,
    TIME,
    Walk,
    forget,
    note,
    undo,
)
from fjspt.heuristics.problem import Problem, Solution
from fjspt.heuristics.rules.deadline import lateness
from fjspt.heuristics.rules.due import tardiness
from fjspt.heuristics.rules.pin import overrun
from fjspt.heuristics.tasks.graph import Plant, list_task
from fjspt.heuristics.tasks.timing import closing_energy, makespan_of, time_task


class Window(Bundle):
    tasks: Indices  # in their new order
    waiting: Indices  # those that are put off
    low: int = 0  # the places that it had in the old order, from `low` up to `high`
    high: int = 0
    count: int = 0
    stop: int = 0  # the place at which re-timing ended
    # What the move makes of these, and what they were before it.
    makespan: float = 0.0
    closing: float = 0.0  # the idle energy after the machines' last operations
    kept_closing: float = 0.0
    later: float = 0.0  # its change in lateness
    tardier: float = 0.0


def new_window(k: Plant) -> Window:
    return Window(*indices(2, k.tasks + 1))


@compiled
def retime(p: Problem, k: Plant, w: Walk, window: Window, limit: float) -> float:
    """The pending move's cost, or infinity if it makes a cycle or its cost so far has passed `limit`."""
    g = w.graph
    if p.idling.starts_late:
        _choose_switching_on(k, w)
    waiting, cost = _open(k, w, window)
    window.count, window.stop, window.later, window.tardier = 0, window.high, 0.0, 0.0
    if window.high - window.low > tuning.WIDEST_WINDOW:
        window.stop = window.low
        return np.inf
    for place in range(window.low, window.high):
        window.waiting[waiting] = g.order[place]
        waiting += g.active[g.order[place]]
    while waiting:
        w.work += waiting
        left = 0
        for i in range(waiting):
            task = window.waiting[i]
            extra = _time(p, k, w, window, task)
            if g.end[task] < np.inf:
                window.tasks[window.count] = task
                window.count += 1
                cost += extra
            else:
                window.waiting[left] = task
                left += 1
        if left == waiting:
            return np.inf
        waiting = left

    farthest = 0
    for i in range(window.count):
        farthest = _reach(w, window.tasks[i], farthest)
    place = window.high
    while place <= farthest and place < g.count and cost <= limit:
        cost += _time(p, k, w, window, g.order[place])
        farthest = _reach(w, g.order[place], farthest)
        place += 1
    w.work += place - window.high
    window.stop = place
    if cost > limit:
        return np.inf
    close(p, k, w, window)
    return cost + w.prices.makespan * (window.makespan - w.makespan) + window.closing - window.kept_closing


@compiled
def _open(k: Plant, w: Walk, window: Window) -> tuple[int, float]:
    """Finds the window. Gives the number of new trips, which are listed as waiting, and the cost so far."""
    g, low, high, fresh, cost = w.graph, w.graph.count, 0, 0, w.dearer
    for i in range(w.notes):
        links, times = w.noted_links[i], w.noted_times[i]
        task = links[TASK]
        if task >= k.tasks:
            if g.end[task] != w.kept_end[task] and g.after[task] < k.tasks:
                low = min(low, w.place[g.after[task]])
        elif links[ACTIVE]:
            same = g.before[task] == links[BEFORE] and g.earlier[task] == links[EARLIER] and g.active[task] == 1
            same = same and (g.resource[task] == links[RESOURCE] or not k.calendar.exist)
            if not (same and g.gap[task] == times[GAP] and g.time[task] == times[TIME] and g.lag[task] == times[LAG]):
                low = min(low, w.place[task])
            high = max(high, w.place[task] + 1)
            cost -= w.kept_wait[task] * (1 - g.active[task])
        elif g.active[task]:
            window.waiting[fresh], w.kept_wait[task] = task, 0.0
            fresh += 1
    for i in range(w.notes):
        task = w.noted_links[i, TASK]
        if task < k.tasks:
            g.end[task] = w.kept_end[task] if w.noted_links[i, ACTIVE] and w.place[task] < low else np.inf
    window.low, window.high = min(low, high), high
    return fresh, cost


@inlined
def _time(p: Problem, k: Plant, w: Walk, window: Window, task: int) -> float:
    """Gives what its waiting, its lateness and its tardiness cost more than before."""
    g = w.graph
    w.wait[task] = waiting_price(p, k, w, task, time_task(k, g, task))
    extra = w.wait[task] - w.kept_wait[task]
    if p.deadlines.exist and g.later[task] == k.none and g.end[task] < np.inf:
        later = lateness(p.deadlines, task >> 1, g.end[task]) - lateness(p.deadlines, task >> 1, w.kept_end[task])
        window.later += later
        extra += w.prices.lateness * later
    if p.dues.dates.exist and g.later[task] == k.none and g.end[task] < np.inf:
        tardier = tardiness(p.dues, task >> 1, g.end[task]) - tardiness(p.dues, task >> 1, w.kept_end[task])
        window.tardier += tardier
        extra += w.prices.tardiness * tardier
    if k.pins.exist and task & 1 and g.end[task] < np.inf:
        w.overrun[task] = overrun(k.pins, task >> 1, g.start[task])
        window.later += w.overrun[task] - w.kept_overrun[task]
        extra += w.prices.lateness * (w.overrun[task] - w.kept_overrun[task])
    return extra


@inlined
def waiting_price(p: Problem, k: Plant, w: Walk, task: int, wait: float) -> float:
    is_off = p.idling.starts_late and not w.prices.hurried and w.graph.before[task] >= k.tasks
    return 0.0 if is_off else w.prices.wait[w.graph.resource[task]] * wait


@inlined
def _reach(w: Walk, task: int, farthest: int) -> int:
    """The last place that is affected so far, once this task has been timed."""
    g = w.graph
    reached = max(w.place[g.after[task]], w.place[g.later[task]], farthest)
    return reached if g.end[task] != w.kept_end[task] else farthest


@compiled
def close(p: Problem, k: Plant, w: Walk, window: Window) -> None:
    makespan = makespan_of(k, w.graph)
    window.makespan, window.closing = makespan, 0.0 if w.prices.hurried else closing_energy(p, k, w.graph, makespan)
    w.work += p.machines >> 1


@compiled
def _choose_switching_on(k: Plant, w: Walk) -> None:
    """A machine's new first operation keeps its own time, takes that of the one it replaces, or ends as that starts.

    This is a guess, and the decoder knows best. A walk that only hurries, or that the decoder times, keeps 0.
    """
    g = w.graph
    for i in range(0 if w.prices.hurried or w.prices.exact else w.notes):
        home = w.noted_links[i, TASK]
        if k.tasks <= home < k.tasks + k.machines and g.after[home] != w.noted_links[i, AFTER]:
            first, whim = g.after[home], uniform(w.rng)
            if first < k.tasks and whim < shared.OPENER_STAYS:
                g.end[home] = max(0.0, g.end[first] - g.time[first] - g.gap[first])
            elif first < k.tasks and whim < shared.OPENER_STAYS + shared.OPENER_MAKES_ROOM:
                g.end[home] = max(0.0, g.end[home] - g.time[first] - g.gap[first])


@compiled
def reject(w: Walk, window: Window) -> None:
    g = w.graph
    for place in range(window.low, window.stop):
        g.end[g.order[place]] = w.kept_end[g.order[place]]
    undo(w)


@compiled
def accept(k: Plant, w: Walk, window: Window) -> None:
    g = w.graph
    for place in range(window.high, window.stop):
        _keep(k, w, g.order[place])
    _resize(w, window.high, window.low + window.count - window.high)
    for i in range(window.count):
        task = window.tasks[i]
        g.order[window.low + i], w.place[task] = task, window.low + i
        _keep(k, w, task)
    for i in range(w.notes):
        task = w.noted_links[i, TASK]
        if task >= k.tasks:
            w.kept_end[task] = g.end[task]
        g.end[task] = w.kept_end[task]
    mend_vehicles(k, w)
    w.makespan, window.kept_closing = window.makespan, window.closing
    w.work += window.stop - window.low
    forget(w)


@inlined
def _keep(k: Plant, w: Walk, task: int) -> None:
    w.kept_end[task], w.kept_wait[task] = w.graph.end[task], w.wait[task]
    if k.pins.exist:
        w.kept_overrun[task] = w.overrun[task]


@compiled
def _resize(w: Walk, first: int, more: int) -> None:
    """Shifts the order from this place on, for trips that have come or gone."""
    g = w.graph
    for i in range(g.count - first if more else 0):
        place = first + i if more < 0 else g.count - 1 - i
        g.order[place + more] = task = g.order[place]
        w.place[task] = place + more
    w.work += (g.count - first) >> 1 if more else 0
    g.count += more


@compiled
def mend_vehicles(k: Plant, w: Walk) -> None:
    """After a swap of tails, tells each trip its vehicle. Timing does not need that, so few moves pay for it."""
    g = w.graph
    for i in range(w.notes if w.swaps_tails else 0):
        home = w.noted_links[i, TASK]
        task = g.before[home]
        while home >= k.tasks and task != home and g.resource[task] != home - k.tasks:
            note(w, task)
            g.resource[task], task = home - k.tasks, g.before[task]


@compiled
def store(p: Problem, w: Walk, window: Window, pending: bool, solution: Solution) -> None:
    """Encodes the walk, with the order of a `pending` move that has been re-timed."""
    g, place = w.graph, 0
    low, count, high = (window.low, window.count, window.high) if pending else (0, 0, 0)
    for i in range(g.count + count - (high - low)):
        task = g.order[i] if i < low else window.tasks[i - low] if i < low + count else g.order[i - low - count + high]
        place = list_task(p, g, task, solution, place)
    for machine in range(len(solution.times)):
        solution.times[machine] = w.proposed[machine] if w.prices.exact else g.end[len(solution.os) + machine]
    w.work += g.count
