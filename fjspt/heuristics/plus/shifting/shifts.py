"""The moves that change only times."""

from fjspt.heuristics.jit.kernels import compiled
from fjspt.heuristics.jit.rng import below, chance
from fjspt.heuristics.plus.shifting import tuning
from fjspt.heuristics.plus.shifting.aiming import around, distance, edge_near
from fjspt.heuristics.plus.shifting.plan import Plan
from fjspt.heuristics.plus.shifting.pushing import put, start_for
from fjspt.heuristics.problem import Problem
from fjspt.heuristics.rules.due import no_tardier_until
from fjspt.heuristics.rules.restart import restart_time
from fjspt.heuristics.tasks.graph import Graph, Plant
from fjspt.heuristics.tasks.timing import arrival, begin_by, run_after
from fjspt.heuristics.timed.bills import Meter


@compiled
def shift(k: Plant, m: Meter, s: Plan, task: int) -> None:
    """By a random amount, or until the operation, its set-up or its restart meets an edge."""
    w, g, machine = s.walk, s.walk.graph, s.walk.graph.resource[task]
    start = g.start[task]
    if not (m.rates.exist or k.calendar.exist) or chance(w.rng, tuning.BLIND_SHIFT):
        start = around(w, s.scales, start, tuning.NEAREST_SHIFT)
    else:
        start = around(w, s.scales, start, tuning.NEAREST_MOVE) if chance(w.rng, tuning.FAR_EDGE) else start
        part, lead = below(w.rng, 6), g.gap[task]
        if part < 2:
            start = start_for(k, g, task, edge_near(k, m, w, machine, start + g.end[task] - g.start[task]))
        else:
            lead = lead + restart_time(m.restarts, machine) if part == 5 else lead
            lead = lead if part > 3 else 0.0
            edge = max(0.0, edge_near(k, m, w, machine, start - lead))
            start = run_after(k, g, task, machine, edge, lead, 0.0)[0]
    _shift_to(k, s, task, start)


@compiled
def meet(p: Problem, k: Plant, m: Meter, s: Plan, task: int) -> None:
    """Until the operation meets a neighbour or a date, or leaves just the time for a restart beside it."""
    w, g, machine = s.walk, s.walk.graph, s.walk.graph.resource[task]
    before, after, side = g.before[task], g.after[task], below(w.rng, 6)
    spacing = restart_time(m.restarts, machine) if chance(w.rng, tuning.JUST_OFF) else 0.0
    if side < 2:
        start = run_after(k, g, task, machine, g.end[before], g.gap[task] + spacing, 0.0)[0]
        s.free = task
    elif side < 4:
        needed, spacing = (g.start[after], g.gap[after] + spacing) if after < k.tasks else (s.now.makespan, spacing)
        start = start_for(k, g, task, begin_by(k, g, machine, needed, spacing, True))
        s.free = after
    elif side == 4:
        start = job_ready(g, task)
    else:
        start = start_for(k, g, task, min(needed_by(p, k, g, task), s.horizon))
    _shift_to(k, s, task, start)


@compiled
def job_ready(g: Graph, task: int) -> float:
    """When the job could be at this operation, if no vehicle held it up."""
    return arrival(g, task - 1) + g.time[task - 1]


@compiled
def needed_by(p: Problem, k: Plant, g: Graph, task: int) -> float:
    """By when the operation must end, for its job's next one or its dates."""
    if g.later[task] != k.none:
        return g.start[task + 2] - g.time[task + 1] - g.lag[task + 1]
    return min(p.deadlines.due[task >> 1], no_tardier_until(p.dues, task >> 1, g.end[task]))


@compiled
def _shift_to(k: Plant, s: Plan, task: int, start: float) -> None:
    """Now and then it leaves a neighbour behind that it would take along."""
    g = s.walk.graph
    if chance(s.walk.rng, tuning.PARTS):
        s.other_free = task if start > g.start[task] else g.after[task]
    s.other_free = task if s.follows else s.other_free
    if abs(start - g.start[task]) > tuning.LEAST_DRAG:
        put(k, s, task, start)


@compiled
def finish_sooner(k: Plant, s: Plan) -> None:
    """All machines end by an earlier time."""
    g, end = s.walk.graph, s.now.makespan - distance(s.walk, s.scales, tuning.NEAREST_SHIFT)
    for machine in range(k.machines if end > 0.0 else 0):
        last = g.before[k.tasks + machine]
        if last < k.tasks and g.end[last] > end:
            put(k, s, last, start_for(k, g, last, end))
