"""Makes room for the tasks that a move has put at new times.

They first push what comes before them to earlier times. Where that cannot give way, a forward pass puts them later
again, and it pushes on whatever follows. Tasks that push each other in a circle are visited too often, and that ends
the move.
"""

from fjspt.heuristics.jit.kernels import compiled, inlined
from fjspt.heuristics.plus.chaining.walk import TASK, note
from fjspt.heuristics.plus.shifting import tuning
from fjspt.heuristics.plus.shifting.carrying import dispatch
from fjspt.heuristics.plus.shifting.plan import Plan
from fjspt.heuristics.rules.restart import restart_time
from fjspt.heuristics.tasks.graph import Graph, Plant
from fjspt.heuristics.tasks.timing import arrival, begin_by, resource_ready, run_after
from fjspt.heuristics.timed.bills import JOINED, OFF, Meter

_SAME = 1e-9  # far below the tolerance, so that it cannot add up to that along a chain


@compiled
def put(k: Plant, s: Plan, task: int, start: float) -> None:
    """Starts the task then, or as soon after that as its machine is open. A pinned one goes to its pin."""
    g = s.walk.graph
    start = max(0.0, min(start, k.pins.latest[task >> 1]) if k.pins.exist and task & 1 else start)
    start, end, _ = run_after(k, g, task, g.resource[task], start, 0.0, start)
    _move(s, task, start, end)


@compiled
def start_for(k: Plant, g: Graph, task: int, end: float) -> float:
    """The last start from which the task ends by then."""
    if not task & 1:
        return end - g.time[task]
    machine = g.resource[task]
    return begin_by(k, g, machine, end, g.time[task], k.calendar.pauses[machine] != 0)


@compiled
def _move(s: Plan, task: int, start: float, end: float) -> None:
    note(s.walk, task)
    s.walk.graph.start[task], s.walk.graph.end[task] = start, end
    _enqueue(s, task)


@inlined
def _enqueue(s: Plan, task: int) -> None:
    if not s.is_queued[task]:
        place = s.head + s.queued
        s.queue[place if place < len(s.queue) else place - len(s.queue)], s.is_queued[task] = task, 1
        s.queued += 1


@inlined
def _dequeue(s: Plan) -> int:
    task = s.queue[s.head]
    s.head, s.queued, s.is_queued[task] = s.head + 1 if s.head + 1 < len(s.queue) else 0, s.queued - 1, 0
    s.visits[task] += 1
    s.walk.work += tuning.PUSH_WORK
    return task


@inlined
def _keeps(s: Plan, task: int, way: int) -> bool:
    return s.keeps and s.way[task] == way and task != s.free and task != s.other_free


@inlined
def _spacing(m: Meter, s: Plan, task: int) -> float:
    """The open time that its resource needs before it. It may have come to a machine that cannot be switched off."""
    g = s.walk.graph
    return g.gap[task] + restart_time(m.restarts, g.resource[task]) if _keeps(s, task, OFF) else g.gap[task]


@compiled
def _free_by(k: Plant, m: Meter, s: Plan, task: int) -> float:
    g, spacing = s.walk.graph, _spacing(m, s, task)
    if task & 1 and spacing > 0.0:
        return begin_by(k, g, g.resource[task], g.start[task], spacing, True)
    return g.start[task] - spacing


@compiled
def push_back(k: Plant, m: Meter, s: Plan) -> bool:
    """Moves the tasks before those that were `put` out of their way, as far as they can go."""
    g = s.walk.graph
    while s.queued:
        task = _dequeue(s)
        if s.visits[task] > tuning.MOST_VISITS or s.walk.notes > s.most_notes:
            return False
        if g.before[task] < k.tasks:
            _end_by(k, s, g.before[task], _free_by(k, m, s, task))
        if g.earlier[task] != k.none:
            _deliver_by(k, m, s, g.earlier[task], g.start[task] - g.lag[task])
        after = g.after[task]
        if after < k.tasks and _keeps(s, after, JOINED):
            start, end, _ = run_after(k, g, after, g.resource[after], g.end[task], g.gap[after], 0.0)
            if start < g.start[after] - _SAME:
                _move(s, after, start, end)
    return True


@compiled
def _deliver_by(k: Plant, m: Meter, s: Plan, task: int, end: float) -> None:
    """For the task before another in its job."""
    g, start = s.walk.graph, end - s.walk.graph.time[task]
    if _may_dispatch(s, task) and start < g.start[task] - _SAME and start < resource_ready(g, task):
        put(k, s, task, min(start, dispatch(k, m, s, task, min(start, arrival(g, task)), end, 0.0)))
    else:
        _end_by(k, s, task, end)


@inlined
def _may_dispatch(s: Plan, task: int) -> bool:
    return s.dispatches and not task & 1 and s.visits[task] < tuning.DISPATCH_VISITS


@compiled
def _end_by(k: Plant, s: Plan, task: int, end: float) -> None:
    g = s.walk.graph
    if g.end[task] > end + _SAME and g.start[task] > max(0.0, k.pins.earliest[task >> 1] if task & 1 else 0.0):
        put(k, s, task, start_for(k, g, task, end))


@compiled
def push_on(k: Plant, m: Meter, s: Plan) -> bool:
    """Mends all that the move has touched, from early to late. Says whether every task now fits."""
    w, g = s.walk, s.walk.graph
    for i in range(w.notes):
        task = w.noted_links[i, TASK]
        s.visits[task] = 0
        if task < k.tasks and g.active[task]:
            _fit(k, m, s, task)
            _enqueue(s, task)
    while s.queued:
        task = _dequeue(s)
        if s.visits[task] > tuning.MOST_VISITS or w.notes > s.most_notes:
            return False
        if not task & 1:  # it may have a new trip before it
            _fit(k, m, s, task)
        if g.after[task] < k.tasks:
            _fit(k, m, s, g.after[task])
        if g.later[task] != k.none:
            _fit(k, m, s, g.later[task])
        before = g.before[task]
        if before < k.tasks and _keeps(s, task, JOINED) and not s.follows:
            start = min(start_for(k, g, before, _free_by(k, m, s, task)), k.pins.latest[before >> 1])
            if start > g.start[before] + tuning.LEAST_DRAG:
                put(k, s, before, start)
    return True


@compiled
def _fit(k: Plant, m: Meter, s: Plan, task: int) -> None:
    g, ready = s.walk.graph, arrival(s.walk.graph, task)
    after, arrives = g.after[task], ready + g.time[task]
    if (
        _may_dispatch(s, task)
        and ready > g.start[task] + _SAME
        and after < k.tasks
        and arrives + g.gap[after] > g.start[after]
    ):
        put(k, s, task, dispatch(k, m, s, task, ready, max(arrives, g.start[task + 1]), 0.0))
        _enqueue(s, after)
    if not (s.follows and s.is_early[task] and task != s.free and task != s.other_free):
        ready = max(ready, g.start[task])
    start, end, _ = run_after(k, g, task, g.resource[task], g.end[g.before[task]], _spacing(m, s, task), ready)
    if abs(start - g.start[task]) > _SAME:
        _move(s, task, start, end)
