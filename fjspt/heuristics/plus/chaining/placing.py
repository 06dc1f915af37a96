"""Finding a task a place on a resource, and taking as much of its job along as has to follow.

All this goes by estimates, which only propose. Re-timing judges the move.
"""

import numpy as np

from fjspt.heuristics.jit.kernels import compiled, inlined
from fjspt.heuristics.jit.rng import below, chance, uniform
from fjspt.heuristics.plus.chaining import tuning
from fjspt.heuristics.plus.chaining.walk import Walk, affordable, link, note, start, unlink
from fjspt.heuristics.problem import Problem
from fjspt.heuristics.rules.due import no_tardier_until
from fjspt.heuristics.tasks.graph import Plant, gap_between, machine_of
from fjspt.heuristics.tasks.timing import arrival, is_dated, run_after


@inlined
def latest(w: Walk, task: int) -> float:
    """The latest start that costs nothing."""
    return w.kept_end[task] - w.graph.time[task] + w.slack[task]


@inlined
def needed_by(p: Problem, k: Plant, w: Walk, task: int) -> float:
    """The latest end that does not hold up its job."""
    later = w.graph.later[task]
    if later != k.none:
        return latest(w, later) - w.graph.lag[later]
    return min(w.makespan, p.deadlines.due[task >> 1], no_tardier_until(p.dues, task >> 1, w.kept_end[task]))


@compiled
def seek(k: Plant, w: Walk, resource: int, moment: float) -> int:
    """The resource's last task that ends by then, or its home."""
    g, task = w.graph, w.cursor[resource]
    if g.resource[task] != resource:
        task = k.tasks + resource
    steps = 0
    while task < k.tasks and g.end[task] > moment:
        task = g.before[task]
        steps += 1
    while g.after[task] < k.tasks and g.end[g.after[task]] <= moment:
        task = g.after[task]
        steps += 1
    w.cursor[resource] = task
    w.work += steps >> 1
    return task


@inlined
def some_vehicles(k: Plant, w: Walk) -> tuple[int, int]:
    """A range of resources."""
    count = min(k.fleet.vehicles, tuning.MOST_VEHICLES)
    first = k.machines
    if count < k.fleet.vehicles:  # the ends of the fleet must get their turn as often as its middle
        first += min(max(0, below(w.rng, k.fleet.vehicles + count - 1) - count + 1), k.fleet.vehicles - count)
    return first, first + count


@compiled
def fit(p: Problem, k: Plant, w: Walk, task: int, ready: float, needed: float) -> None:
    """Puts a task that is on no resource where it looks cheapest, if it is to run between these two times."""
    g, prices, time, is_trip = w.graph, w.prices, w.graph.time[task], not task & 1
    first, stop = some_vehicles(k, w) if is_trip else (machine_of(p, g, task >> 1), machine_of(p, g, task >> 1) + 1)
    tolerance = tuning.TOLERANCE * w.trip_time if is_trip else 0.0
    steepness = prices.delay * (tuning.STEEPNESS[0] + (tuning.STEEPNESS[1] - tuning.STEEPNESS[0]) * uniform(w.rng))
    pushing = steepness * (1.0 - prices.carrying) if is_trip else steepness  # a busy vehicle's delay is in its price
    since = ready - tolerance
    if chance(w.rng, tuning.LOOK_ANYWHERE):
        since += uniform(w.rng) * max(0.0, needed - time - ready)
    least, chosen, chosen_before, chosen_end = np.inf, first, k.tasks + first, ready + time
    for resource in range(first, stop):
        before = seek(k, w, resource, since)
        if not is_trip and before < k.tasks and chance(w.rng, tuning.LOOK_EARLIER):
            before = g.before[before]
        for _ in range(tuning.MOST_PLACES):
            after = g.after[before]
            gap, next_gap = gap_between(k, g, resource, before, task), gap_between(k, g, resource, task, after)
            free = gap + (g.end[before] if before < k.tasks else 0.0)
            end = max(ready, free) + time
            if is_dated(k, task):
                end = run_after(k, g, task, resource, free - gap, gap, ready)[1]
            cost = prices.gap[resource] * (gap + next_gap - g.gap[after]) + steepness * max(0.0, end - needed)
            if is_trip or after >= k.tasks:
                cost += prices.wait[resource] * max(0.0, ready - free)
            if after < k.tasks:
                cost += pushing * max(0.0, end + next_gap - latest(w, after))
            cost += w.noise * uniform(w.rng)
            if cost < least:
                least, chosen, chosen_before, chosen_end = cost, resource, before, end
            w.work += 3
            if after >= k.tasks or g.end[after] > max(ready, needed + tolerance - time):
                break
            before = after
    link(k, w, task, chosen, chosen_before)
    g.end[task] = chosen_end


@compiled
def drag_earlier(p: Problem, k: Plant, w: Walk, task: int) -> None:
    """Brings forward those of the job's earlier tasks that would hold this one up."""
    g = w.graph
    while g.earlier[task] != k.none and affordable(w, 0.0):
        needed, task = start(g, task) - g.lag[task], g.earlier[task]
        if g.end[task] <= needed or not (task & 1 or w.drags):
            return
        unlink(k, w, task)
        fit(p, k, w, task, max(0.0, min(arrival(g, task), needed - g.time[task])), needed)


@compiled
def drag_later(p: Problem, k: Plant, w: Walk, task: int) -> None:
    """Puts off those of the job's later tasks for which their resources would have to wait."""
    g = w.graph
    while g.later[task] != k.none and affordable(w, 0.0):
        task = g.later[task]
        ready = arrival(g, task)
        if ready <= start(g, task) + w.slack[task] * uniform(w.rng) or not (task & 1 or w.drags):
            return
        unlink(k, w, task)
        fit(p, k, w, task, ready, max(needed_by(p, k, w, task), ready + g.time[task]))


@compiled
def refit(p: Problem, k: Plant, w: Walk, first: int, last: int, delay: float) -> None:
    """Of a job's tasks `first ... last`, places anew those on no resource and all between them.

    They share out the time that their job has to spare, after a `delay` that is a share of it.
    """
    g = w.graph
    while first <= last and not (g.active[first] and g.resource[first] == k.resources):
        first += 1
    while last >= first and not (g.active[last] and g.resource[last] == k.resources):
        last -= 1
    if first > last:
        return
    rest = 0.0
    for task in range(first, last + 1):
        unlink(k, w, task)
        rest += (g.lag[task] + g.time[task]) * g.active[task]
    now, needed = g.end[g.earlier[first]], needed_by(p, k, w, last)
    now += delay * max(0.0, needed - now - rest)
    for task in range(first, last + 1):
        if g.active[task]:
            spare = max(0.0, needed - now - rest) * (1.0 if task == last else uniform(w.rng))
            fit(p, k, w, task, now + g.lag[task], now + g.lag[task] + g.time[task] + spare)
            now, rest = g.end[task], rest - g.lag[task] - g.time[task]
    drag_later(p, k, w, last)


@compiled
def ready_between_trips(k: Plant, w: Walk, trip: int) -> float:
    """The earliest departure, if the job's trip before it stays and the machine does not keep the job waiting."""
    g, time, task = w.graph, w.graph.lag[trip], w.graph.earlier[trip]
    while task != k.none and task & 1:
        time, task = time + g.time[task] + g.lag[task], g.earlier[task]
    return g.end[task] + time


@compiled
def needed_between_trips(k: Plant, w: Walk, trip: int) -> float:
    """The mirror of `ready_between_trips`: the latest arrival."""
    g, time, task = w.graph, 0.0, w.graph.later[trip]
    while task != k.none and task & 1:
        time, task = time + g.time[task] + g.lag[task], g.later[task]
    return (w.makespan if task == k.none else latest(w, task)) - time


@compiled
def mark_moved(k: Plant, w: Walk, first: int, last: int, resource: int) -> None:
    """Estimates the new ends of a piece of a chain that has been joined to this resource."""
    g, task = w.graph, first
    now = g.end[g.before[first]]
    while True:
        note(w, task)
        now += g.gap[task]
        if not (task & 1 or w.drags):
            now = max(now, ready_between_trips(k, w, task))
        now += g.time[task]
        g.resource[task], g.end[task], w.moved[w.moved_count] = resource, now, task
        w.moved_count += 1
        if task == last:
            return
        task = g.after[task]


@compiled
def drag_jobs(p: Problem, k: Plant, w: Walk) -> None:
    """Lets the jobs of the moved tasks follow them."""
    for i in range(w.moved_count):
        task = w.moved[i]
        if w.graph.end[task] < w.kept_end[task]:
            drag_earlier(p, k, w, task)
        elif w.graph.end[task] > w.kept_end[task]:
            drag_later(p, k, w, task)
