"""Times a whole plan anew after a move: everything starts as early as it can, and then waits are closed one by one.

A delay that saves a wait also keeps all that follows from starting sooner. So where the makespan counts, a move shows
its worth only in this way. It takes time in proportion to the shop's size, and knows nothing of prices.
"""

import math

from fjspt.heuristics.jit.arrays import fill
from fjspt.heuristics.jit.kernels import compiled
from fjspt.heuristics.plus.shifting import tuning
from fjspt.heuristics.plus.shifting.plan import Plan, accept, encode, excess, load, price, reject, sort_tasks
from fjspt.heuristics.plus.shifting.pushing import push_on, put, start_for
from fjspt.heuristics.problem import Problem, Solution
from fjspt.heuristics.rules.deadline import lateness
from fjspt.heuristics.tasks.graph import Plant
from fjspt.heuristics.tasks.timing import latest_free, measure_latest, run_after
from fjspt.heuristics.timed.bills import IDLE, JOINED, Meter
from fjspt.limits import TOLERANCE


@compiled
def packed_cost(
    p: Problem, k: Plant, m: Meter, s: Plan, trial: Plan, scratch: Solution, limit: float, hope: float
) -> float:
    """What the pending move costs once it is packed, which `trial` then holds. Infinite if it would pass `limit`.

    `hope` is the most that it is believed to save in waits.
    """
    if not sort_tasks(k, s) or _least_cost(p, k, m, s, trial, hope) > limit:
        return math.inf
    encode(p, s, scratch)
    fill(scratch.times, 0.0)
    before, trial.horizon, trial.penalty = trial.walk.work, s.horizon, s.penalty
    load(p, k, m, trial, scratch)
    _close_waits(p, k, m, trial)
    s.walk.work += trial.walk.work - before + 3 * k.tasks
    return trial.now.bill - s.now.bill + s.penalty * (excess(p, trial.now) - excess(p, s.now))


@compiled
def _least_cost(p: Problem, k: Plant, m: Meter, s: Plan, trial: Plan, hope: float) -> float:
    g, end, makespan, late, energy = s.walk.graph, trial.walk.graph.end, 0.0, 0.0, 0.0
    for i in range(g.count):
        task = g.order[i]
        ready = end[g.earlier[task]] + g.lag[task]
        end[task] = run_after(k, g, task, g.resource[task], end[g.before[task]], g.gap[task], ready)[1]
        energy += k.gap_power[g.resource[task]] * g.gap[task]
        energy += g.energy[task - 1] + g.energy[task] if task & 1 else 0.0
        makespan = max(makespan, end[task])
        late += lateness(p.deadlines, task >> 1, end[task]) if p.deadlines.exist and task & 1 else 0.0
    more = max(energy - s.now.bill, s.walk.dearer - hope - m.base_power * s.now.makespan) + m.base_power * makespan
    return more + s.penalty * (late - excess(p, s.now))


@compiled
def _close_waits(p: Problem, k: Plant, m: Meter, s: Plan) -> None:
    """From the last to the first, and again while that gains."""
    g = s.walk.graph
    for home in range(k.tasks, k.none + 1):
        s.walk.slack[home] = s.now.makespan if s.now.closing > 0.0 else s.horizon
    measure_latest(p, k, g, s.walk.slack)
    for _ in range(tuning.PACKING_PASSES):
        bill = s.now.bill
        for i in range(g.count - 1, -1, -1):
            if g.order[i] & 1 and s.way[g.order[i]] != JOINED and g.before[g.order[i]] < k.tasks:
                _close_wait(p, k, m, s, g.order[i])
        if s.now.bill == bill:
            return


@compiled
def _close_wait(p: Problem, k: Plant, m: Meter, s: Plan, task: int) -> None:
    """Delays what comes before it as far as that can go, or else makes the wait long enough for a cheaper restart."""
    g = s.walk.graph
    before, machine = g.before[task], g.resource[task]
    start = min(start_for(k, g, before, latest_free(k, g, task, g.start[task])), s.walk.slack[before])
    if not _pays(p, k, m, s, before, start, task):
        _pays(p, k, m, s, before, _room(k, s, before, start), task)
    spacing = g.gap[task] + m.restarts.time[machine]
    if s.way[task] == IDLE and spacing < math.inf and m.restarts.power[machine] < p.idling.power[machine]:
        _pays(p, k, m, s, task, run_after(k, g, task, machine, g.end[before], spacing, 0.0)[0], task)


@compiled
def _room(k: Plant, s: Plan, task: int, start: float) -> float:
    """A sooner start, if the operations that are joined to it cannot follow it that far; otherwise 0."""
    g, first, delay = s.walk.graph, task, start - s.walk.graph.start[task]
    while s.way[first] == JOINED and g.before[first] < k.tasks:
        first = g.before[first]
        delay = min(delay, s.walk.slack[first] - g.start[first])
    return g.start[task] + delay if g.start[task] + delay < start else 0.0


@compiled
def _pays(p: Problem, k: Plant, m: Meter, s: Plan, task: int, start: float, free: int) -> bool:
    """Delays the task if that lowers the bill."""
    if start <= s.walk.graph.start[task] + TOLERANCE:
        return False
    s.keeps, s.follows, s.free, s.other_free = True, False, free, k.none
    put(k, s, task, start)
    if push_on(k, m, s) and price(p, k, m, s) < -TOLERANCE:
        accept(p, k, s)
        return True
    reject(s)
    return False
