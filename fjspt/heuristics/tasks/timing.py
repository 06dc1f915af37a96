"""When a task of the graph can start and end: the one copy that the decoder and the searches call."""

import numpy as np

from fjspt.heuristics.jit.arrays import Floats
from fjspt.heuristics.jit.kernels import compiled, inlined, kernel
from fjspt.heuristics.problem import Problem
from fjspt.heuristics.rules.calendar import earliest_run, latest_begin, opened, span_at
from fjspt.heuristics.rules.due import no_later_until
from fjspt.heuristics.rules.idle_policy import switched_off, wait_energy
from fjspt.heuristics.tasks.graph import Graph, Plant
from fjspt.limits import TOLERANCE


@inlined
def arrival(g: Graph, task: int) -> float:
    return g.end[g.earlier[task]] + g.lag[task]


@inlined
def resource_ready(g: Graph, task: int) -> float:
    return g.end[g.before[task]] + g.gap[task]


@inlined
def unhindered_start(g: Graph, task: int) -> float:
    """Its earliest start if there were neither closed time nor pins."""
    return max(resource_ready(g, task), arrival(g, task))


@inlined
def is_dated(k: Plant, task: int) -> bool:
    """Whether it is an operation that closed time, a pin or the past may hold up."""
    return k.is_dated and task & 1 == 1


@inlined
def time_task(k: Plant, g: Graph, task: int) -> float:
    """Starts it as early as it can, and gives the open time for which its resource waits."""
    if is_dated(k, task) or k.outset.exists:
        machine, free = g.resource[task], g.end[g.before[task]]
        g.start[task], g.end[task], wait = run_after(k, g, task, machine, free, g.gap[task], arrival(g, task))
        return wait
    start = unhindered_start(g, task)
    wait = start - resource_ready(g, task)
    g.end[task] = start + g.time[task]
    return wait


@inlined
def timed_start(k: Plant, g: Graph, task: int) -> float:
    """Of a task that has just been timed."""
    return g.start[task] if is_dated(k, task) or k.outset.exists else unhindered_start(g, task)


@inlined
def run_after(
    k: Plant, g: Graph, task: int, resource: int, free: float, gap: float, ready: float
) -> tuple[float, float, float]:
    """The task's start and end, and the resource's wait, if that is `free` then and the job is `ready` then."""
    if k.outset.exists and g.before[task] >= k.tasks:
        return _run_first(k, g, task, resource, free, gap, ready)
    return _run(k, g, task, resource, free, gap, ready)


@compiled
def _run_first(
    k: Plant, g: Graph, task: int, resource: int, free: float, gap: float, ready: float
) -> tuple[float, float, float]:
    """Neither the gap before a resource's first task, nor a restart before that, may lie in the past."""
    o, own = k.outset, g.gap[task]
    begin = o.ready[g.entry[task]] if task & 1 else o.sets_out[g.before[task] - k.tasks - k.machines, g.entry[task]]
    start = _run(k, g, task, resource, free, gap, _run(k, g, task, resource, begin, own, ready)[0])[0]
    for span in range(o.first_barred[resource], o.first_barred[resource + 1] if start < np.inf else 0):
        begin = begin_by(k, g, resource, start, own, True) if own > 0.0 else start
        if begin < o.barred[span, 1] and open_between(k, g, resource, o.barred[span, 0], begin) > TOLERANCE / 10:
            start = _run(k, g, task, resource, o.barred[span, 1], own, start)[0]
    return _run(k, g, task, resource, free, gap, start)


@inlined
def _run(
    k: Plant, g: Graph, task: int, resource: int, free: float, gap: float, ready: float
) -> tuple[float, float, float]:
    c, time = k.calendar, g.time[task]
    if k.pins.exist and task & 1:
        ready = max(ready, k.pins.earliest[task >> 1])
    start = max(free + gap, ready)
    if c.exist and task & 1 and start < np.inf:
        span = span_of(k, g, resource, free)
        if free < c.opens[span] or start + time > c.closes[span]:
            return earliest_run(c, resource, span, free, gap, ready, time)
    return start, start + time, start - (free + gap)


@inlined
def latest_start(k: Plant, g: Graph, task: int, end: float) -> float:
    """The last start from which the task ends by then. One that is pinned gets no later than it is."""
    start = end - g.time[task]
    if is_dated(k, task):
        start = begin_by(k, g, g.resource[task], end, g.time[task], k.calendar.pauses[g.resource[task]] != 0)
        start = min(start, max(k.pins.latest[task >> 1], unhindered_start(g, task)))
    return start


@inlined
def latest_free(k: Plant, g: Graph, task: int, start: float) -> float:
    """By when the task's resource must be free, for it to start then. The task may be a home."""
    if k.calendar.exist and task & 1 and g.gap[task] > 0.0:
        return begin_by(k, g, g.resource[task], start, g.gap[task], True)
    return start - g.gap[task]


@kernel
def measure_latest(p: Problem, k: Plant, g: Graph, latest: Floats) -> None:
    """Each task's last start that makes no job later than its dates, or than it is. The homes' must be filled in."""
    for i in range(g.count - 1, -1, -1):
        task = g.order[i]
        after, later = g.after[task], g.later[task]
        due = no_later_until(p.deadlines, p.dues, task >> 1, g.end[task])
        end = min(latest_free(k, g, after, latest[after]), latest[later] - g.lag[later], due)
        latest[task] = latest_start(k, g, task, end)


@compiled
def open_between(k: Plant, g: Graph, resource: int, since: float, until: float) -> float:
    if not k.calendar.exist or resource >= k.machines:
        return until - since
    earlier = opened(k.calendar, span_of(k, g, resource, since), since)
    return opened(k.calendar, span_of(k, g, resource, until), until) - earlier


@inlined
def last_end(k: Plant, g: Graph, resource: int) -> float:
    """0 for a resource that is not used, and never was."""
    last = g.before[k.tasks + resource]
    return g.end[last] if last < k.tasks else k.outset.since[resource]


@inlined
def makespan_of(k: Plant, g: Graph) -> float:
    makespan = 0.0
    for machine in range(k.machines):
        makespan = max(makespan, last_end(k, g, machine))
    return makespan


@inlined
def closing_wait(p: Problem, k: Plant, g: Graph, machine: int, makespan: float) -> float:
    """The open time for which a machine stays on after its last operation."""
    end = last_end(k, g, machine)
    return open_between(k, g, machine, end, switched_off(p.idling, end, makespan))


@compiled
def closing_energy(p: Problem, k: Plant, g: Graph, makespan: float) -> float:
    energy = 0.0
    for machine in range(p.machines if p.idling.stays_on else 0):
        energy += wait_energy(p.idling, machine, 0.0, closing_wait(p, k, g, machine, makespan))
    return energy


@inlined
def span_of(k: Plant, g: Graph, machine: int, time: float) -> int:
    g.span[machine] = span = span_at(k.calendar, machine, g.span[machine], time)
    return span


@compiled
def begin_by(k: Plant, g: Graph, machine: int, end: float, amount: float, pauses: bool) -> float:
    """The last moment from which so much of the machine's open time passes by `end`."""
    if not k.calendar.exist or end == np.inf:
        return end - amount
    return latest_begin(k.calendar, machine, span_of(k, g, machine, end), end, amount, pauses)
