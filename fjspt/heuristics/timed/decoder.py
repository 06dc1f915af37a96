"""From a timed encoding to its schedule. An operation starts at its time, or as soon after that as it can."""

from fjspt.heuristics.jit.kernels import compiled, kernel
from fjspt.heuristics.problem import Problem, Solution
from fjspt.heuristics.rules.deadline import lateness
from fjspt.heuristics.rules.due import tardiness
from fjspt.heuristics.rules.pin import overrun
from fjspt.heuristics.tasks.decoder import TaskDecoded
from fjspt.heuristics.tasks.graph import Graph, Plant, build, is_move
from fjspt.heuristics.tasks.timing import arrival, last_end, latest_free, makespan_of, open_between, run_after
from fjspt.heuristics.timed.bills import JOINED, OFF, Meter, closing_bill, idle_bill, task_bill


@compiled
def lay_out(p: Problem, k: Plant, solution: Solution, g: Graph) -> None:
    """Builds and times the graph. Trips leave as early as they can."""
    build(p, k, solution, g)
    for i in range(g.count):
        task = g.order[i]
        ready = max(arrival(g, task), solution.times[task >> 1]) if task & 1 else arrival(g, task)
        g.start[task], g.end[task], _ = run_after(
            k, g, task, g.resource[task], g.end[g.before[task]], g.gap[task], ready
        )


@kernel
def decode_timed(p: Problem, k: Plant, m: Meter, solution: Solution, d: TaskDecoded) -> None:
    g, f = d.graph, d.figures
    lay_out(p, k, solution, g)
    f.makespan = makespan_of(k, g)
    f.processing, f.transport, f.idle = 0.0, 0.0, m.base_power * f.makespan
    f.lateness, f.tardiness, f.num_idle, f.num_trans = 0.0, 0.0, 0, 0
    bill = closing_bill(p, k, m, g, f.makespan)
    for i in range(g.count):
        task = g.order[i]
        resource, op, d.start[task] = g.resource[task], task >> 1, g.start[task]
        bill += task_bill(p, k, m, g, task)[0]
        if not task & 1:
            f.transport += k.gap_power[resource] * g.gap[task]
            continue
        if g.end[g.before[task]] > 0.0 or not p.idling.starts_late:
            _add_idling(p, k, m, d, resource, g.end[g.before[task]], latest_free(k, g, task, g.start[task]))
        f.processing += g.energy[task] + k.gap_power[resource] * g.gap[task]
        f.transport += g.energy[task - 1]
        f.lateness += lateness(p.deadlines, op, g.end[task]) + overrun(k.pins, op, g.start[task])
        f.tardiness += tardiness(p.dues, op, g.end[task])
        f.num_trans += is_move(k, g, task - 1)
    for machine in range(p.machines if p.idling.stays_on else 0):
        if last_end(k, g, machine) > 0.0:
            _add_idling(p, k, m, d, machine, last_end(k, g, machine), f.makespan)
    f.energy, f.cost = f.processing + f.idle + f.transport, bill if p.priced else 0.0


@compiled
def _add_idling(p: Problem, k: Plant, m: Meter, d: TaskDecoded, machine: int, since: float, until: float) -> None:
    way = idle_bill(p, k, m, d.graph, machine, since, until)[1]
    d.figures.num_idle += way != JOINED
    if way == OFF:
        d.figures.idle += m.restarts.power[machine] * m.restarts.time[machine]
    elif way != JOINED:
        d.figures.idle += p.idling.power[machine] * open_between(k, d.graph, machine, since, until)
