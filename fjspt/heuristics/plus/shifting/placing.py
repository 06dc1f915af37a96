"""The moves that give operations other machines or places, and their trips other vehicles."""

import math

from fjspt.heuristics.jit.kernels import compiled
from fjspt.heuristics.jit.rng import below, chance, uniform
from fjspt.heuristics.plus.chaining.walk import assign, link, mend_trip, unlink
from fjspt.heuristics.plus.shifting import tuning
from fjspt.heuristics.plus.shifting.aiming import around, distance, edge_near, task_before
from fjspt.heuristics.plus.shifting.carrying import dispatch
from fjspt.heuristics.plus.shifting.plan import Plan
from fjspt.heuristics.plus.shifting.pushing import put, start_for
from fjspt.heuristics.plus.shifting.shifts import needed_by
from fjspt.heuristics.problem import Problem, any_choice, choice_on
from fjspt.heuristics.rules.setup import setup_time
from fjspt.heuristics.rules.transport import trip_energy, trip_time
from fjspt.heuristics.tasks.graph import Plant, machine_of, take_choice
from fjspt.heuristics.tasks.timing import arrival, begin_by, latest_free, run_after
from fjspt.heuristics.timed.bills import JOINED, Meter, lead_bill, run_bill


@compiled
def reinsert(p: Problem, k: Plant, m: Meter, s: Plan, first: int, last: int, packs: bool) -> None:
    """Takes these consecutive operations of a job out, and gives each in turn the best of a few places."""
    w, g = s.walk, s.walk.graph
    end, aim = min(needed_by(p, k, g, 2 * last + 1), s.horizon), g.start[2 * first + 1]
    end += g.time[2 * last + 2] if p.following[last] != p.size else 0.0
    for op in range(first, last + 1):
        _take_out(k, s, 2 * op + 1)
        end -= s.scales.least_work[op] if op > first else 0.0
    is_bound = chance(w.rng, tuning.PACKED_WITHIN_WINDOW if packs else tuning.WITHIN_WINDOW)
    tries = 1 + below(w.rng, tuning.PACKED_TRIES if packs else tuning.MOST_TRIES)
    if last > first and chance(w.rng, tuning.FAR_JOB):
        aim = around(w, s.scales, aim, tuning.NEAREST_MOVE)
    for op in range(first, last + 1):
        _place(p, k, m, s, op, aim if op == first else -1.0, end, op == last, is_bound, tries)
        end += s.scales.least_work[op + 1] if op < last else 0.0
    for op in range(first, last + 1 + (p.following[last] != p.size)):
        carry(p, k, m, s, op)


@compiled
def _take_out(k: Plant, s: Plan, task: int) -> None:
    """The operations on either side may close the hole."""
    w, g = s.walk, s.walk.graph
    before, after = g.before[task], g.after[task]
    closes = s.way[task] == JOINED and after < k.tasks and s.way[after] == JOINED
    unlink(k, w, task)
    if (
        before < k.tasks
        and after < k.tasks
        and not s.follows
        and chance(w.rng, tuning.CLOSES_HOLE if closes else tuning.CLOSES_GAP)
    ):
        if chance(w.rng, 0.5):
            put(k, s, before, start_for(k, g, before, latest_free(k, g, after, g.start[after])))
        else:
            put(k, s, after, run_after(k, g, after, g.resource[after], g.end[before], g.gap[after], 0.0)[0])
    elif s.other_free == k.none:
        s.other_free = after if not s.follows else k.none


@compiled
def _place(
    p: Problem,
    k: Plant,
    m: Meter,
    s: Plan,
    op: int,
    aim: float,
    end: float,
    is_last: bool,
    is_bound: bool,
    tries: int,
) -> None:
    """Near `aim` or, if that is negative, soon after the job is ready. It should end by `end`, with its next trip."""
    w, g, task = s.walk, s.walk.graph, 2 * op + 1
    former, source = g.entry[task], machine_of(p, g, p.previous[op]) if p.previous[op] != p.size else 0
    target = machine_of(p, g, op + 1) if is_last and p.following[op] != p.size else -1
    least, best, best_before, best_start = math.inf, former, 0, 0.0
    for _ in range(tries):
        choice = any_choice(p, op, w.rng)
        machine = p.machine[choice]
        take_choice(p, g, op, choice)
        g.resource[task] = machine
        ready = arrival(g, task - 1) + trip_time(p.trips, op, source, machine)
        by = end - trip_time(p.trips, op + 1, machine, target) if target >= 0 else end
        start = _draw_start(k, m, s, task, aim, ready, by, is_bound)
        g.resource[task] = k.resources  # or a cursor could take it for one of the machine's list
        before = task_before(k, w, machine, start + p.time[choice] * uniform(w.rng))
        g.resource[task] = machine
        start, cost = _fit_in(p, k, m, s, task, before, start, ready, by)
        carried = trip_energy(p.trips, op, source, machine)
        cost += m.rates.transport * (carried + (trip_energy(p.trips, op + 1, machine, target) if target >= 0 else 0.0))
        if choice == former and abs(start - s.kept_start[task]) < tuning.LEAST_DRAG and is_last and aim >= 0.0:
            cost += tuning.STAYING * s.scales.unit
        if cost < least:
            least, best, best_before, best_start = cost, choice, before, start
    w.work += tries * tuning.TRY_WORK
    take_choice(p, g, op, former)
    g.resource[task] = k.resources
    assign(p, k, w, op, best)
    link(k, w, task, p.machine[best], best_before)
    put(k, s, task, best_start)
    s.free = task if s.free == k.none and not (s.follows and chance(w.rng, tuning.EARLY)) else s.free


@compiled
def _draw_start(k: Plant, m: Meter, s: Plan, task: int, aim: float, ready: float, by: float, is_bound: bool) -> float:
    w, g = s.walk, s.walk.graph
    if aim >= 0.0:
        start = around(w, s.scales, aim, tuning.NEAREST_MOVE) if chance(w.rng, tuning.ELSEWHEN) else aim
    else:
        start = ready + distance(w, s.scales, tuning.NEAREST_MOVE) if chance(w.rng, tuning.WAITS) else ready
    if m.rates.exist and chance(w.rng, tuning.TO_EDGE):
        start = edge_near(k, m, w, g.resource[task], start)
    if is_bound:
        return max(ready, min(start, start_for(k, g, task, by)))
    return max(0.0, min(start, s.horizon - g.time[task]))


@compiled
def _fit_in(
    p: Problem, k: Plant, m: Meter, s: Plan, task: int, before: int, start: float, ready: float, by: float
) -> tuple[float, float]:
    """A start near this one, after that task on its machine, and an estimate of what the place costs."""
    w, g, machine, choice = s.walk, s.walk.graph, s.walk.graph.resource[task], s.walk.graph.entry[task]
    after, free = g.after[before], g.end[before]
    setup = setup_time(k.setups, g.exit[before], choice) if k.setups.exist else 0.0
    next_setup = setup_time(k.setups, choice, g.entry[after]) if k.setups.exist and after < k.tasks else 0.0
    needed = begin_by(k, g, machine, g.start[after], next_setup, True) if after < k.tasks else math.inf
    soonest, latest = run_after(k, g, task, machine, free, setup, ready)[0], start_for(k, g, task, min(needed, by))
    side = below(w.rng, 3)
    if side == 0 and (before < k.tasks or not p.idling.starts_late):
        start = soonest
    elif side == 1 and after < k.tasks:
        start = latest
    else:
        start = max(min(soonest, latest), min(start, max(soonest, latest)))
    start, end, _ = run_after(k, g, task, machine, max(0.0, start), 0.0, 0.0)
    cost = run_bill(p, k, m, g, choice, start, end) + lead_bill(p, k, m, g, machine, free, setup, start)[0]
    if after < k.tasks:
        cost += lead_bill(p, k, m, g, machine, end, next_setup, g.start[after])[0]
        cost -= lead_bill(p, k, m, g, machine, free, g.gap[after], g.start[after])[0]
    pushed = min(max(0.0, soonest - latest), g.time[task] + setup + next_setup + max(0.0, ready - by))
    later = m.base_power * max(0.0, end - s.now.makespan) * (not m.rates.exist)
    return start, cost + later + tuning.PUSH_PRICE * s.scales.unit * pushed / s.scales.operation


@compiled
def swap(p: Problem, k: Plant, m: Meter, s: Plan, task: int) -> bool:
    """Two operations trade their places, on one machine or on two."""
    w, g, op = s.walk, s.walk.graph, task >> 1
    choice = any_choice(p, op, w.rng)
    here, there = g.resource[task], p.machine[choice]
    time = around(w, s.scales, g.start[task], tuning.NEAREST_MOVE) if chance(w.rng, 0.5) else g.end[task]
    other = task_before(k, w, there, time)
    other = g.after[other] if other == task or other >= k.tasks else other
    if other >= k.tasks or p.job_of[other >> 1] == p.job_of[op] or choice_on(p, other >> 1, here) < 0:
        return False
    if g.after[other] == task:
        task, other = other, task
    before, start, end = g.before[task], g.start[task], g.end[task]
    other_before, other_start, other_end = g.before[other], g.start[other], g.end[other]
    unlink(k, w, task)
    unlink(k, w, other)
    assign(p, k, w, task >> 1, choice_on(p, task >> 1, there))
    assign(p, k, w, other >> 1, choice_on(p, other >> 1, here))
    link(k, w, other, here, before)
    link(k, w, task, there, other if other_before == task else other_before)
    put(k, s, other, start if other_before == task or chance(w.rng, 0.5) else start_for(k, g, other, end))
    put(k, s, task, start_for(k, g, task, other_end) if other_before == task or chance(w.rng, 0.5) else other_start)
    s.free, s.other_free = (k.none, k.none) if s.follows else (task, other)
    for each in range(4):
        op = (other if each & 2 else task) >> 1
        carry(p, k, m, s, p.following[op] if each & 1 else op)
    return True


@compiled
def carry(p: Problem, k: Plant, m: Meter, s: Plan, op: int) -> None:
    """Makes the trip to an operation fit its new machines and times. `op` may stand for none."""
    w, g, trip = s.walk, s.walk.graph, 2 * op
    mend_trip(p, k, w, op)
    if op != p.size and g.active[trip]:
        fits = (
            g.resource[trip] != k.resources and arrival(g, trip) <= g.start[trip] and g.end[trip] <= g.start[trip + 1]
        )
        if not fits:
            put(k, s, trip, dispatch(k, m, s, trip, arrival(g, trip), g.start[trip + 1], 0.0))
