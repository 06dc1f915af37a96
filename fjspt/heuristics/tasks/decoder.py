"""From an encoding of tasks to the schedule of least energy that has its machines, its vehicles and its order.

Under first_to_last that is a matter of when each machine is switched on. Without closed time a network gives the best
times. With it, a delay can save energy or lose it by turns, so the solution proposes times and the decoder mends them.
"""

import numpy as np

from fjspt.heuristics.forward import Figures, is_later
from fjspt.heuristics.jit.arrays import FloatRows, Floats, fill, largest
from fjspt.heuristics.jit.bundle import Bundle
from fjspt.heuristics.jit.kernels import compiled, kernel
from fjspt.heuristics.problem import Problem, Solution
from fjspt.heuristics.rules.deadline import lateness
from fjspt.heuristics.rules.due import tardiness
from fjspt.heuristics.rules.idle_policy import wait_energy
from fjspt.heuristics.rules.pin import overrun
from fjspt.heuristics.switch_on import Network, add_latest_starts, new_network, solve_network
from fjspt.heuristics.tasks.graph import Graph, Plant, build, is_move, new_graph
from fjspt.heuristics.tasks.timing import (
    closing_energy,
    closing_wait,
    last_end,
    latest_free,
    measure_latest,
    time_task,
    timed_start,
)


class TaskDecoded(Bundle):
    graph: Graph
    start: Floats  # by task
    # By machine: when it may be switched on, when its first set-up or operation starts, and when its last ends.
    switch_on: Floats
    first_start: Floats
    last_end: Floats
    latest_on: Floats  # and the last moment at which it could be switched on, as last measured
    figures: Figures
    # Under first_to_last: [resource, k] is the longest path from machine k's switching on to its latest task's end.
    network: Network
    reach: FloatRows
    latest: Floats  # by task


def new_task_decoded(p: Problem, k: Plant) -> TaskDecoded:
    reach, (start, latest) = np.zeros((k.resources, p.machines * p.idling.starts_late)), np.zeros((2, k.none + 1))
    switch_on, first_start, ends, latest_on = np.zeros((4, p.machines))
    by_machine = switch_on, first_start, ends, latest_on
    return TaskDecoded(new_graph(p, k), start, *by_machine, Figures(), new_network(p), reach, latest)


@kernel
def decode_tasks(p: Problem, k: Plant, solution: Solution, d: TaskDecoded) -> None:
    """Starting early is best unless a machine's idle time only counts from its first set-up."""
    build(p, k, solution, d.graph)
    fill(d.switch_on, 0.0)
    _start_early(p, k, d)
    if p.idling.starts_late and d.figures.idle > 0.0:
        on_time = d.figures.lateness == 0.0
        if k.calendar.exist:
            _mend_proposal(p, k, solution, d)
        else:
            _measure_spans(p, k, d)
            if p.deadlines.exist or p.hurries or p.dues.dates.exist or k.pins.exist:
                _measure_latest(p, k, d, False)
                add_latest_starts(p, d.network, d.last_end, d.latest_on)
            solve_network(p, d.network, d.first_start, d.last_end, d.switch_on)
        _start_early(p, k, d)
        if on_time and d.figures.lateness > 0.0:  # by rounding, in times of about 1e10
            fill(d.switch_on, 0.0)
            _start_early(p, k, d)


@compiled
def _start_early(p: Problem, k: Plant, d: TaskDecoded) -> None:
    g, f = d.graph, d.figures
    for machine in range(p.machines):
        g.end[k.tasks + machine] = max(d.switch_on[machine], k.outset.since[machine])
    processing = transport = idle = late = tardy = 0.0
    num_idle = num_trans = 0
    for i in range(g.count):
        task = g.order[i]
        resource, op, wait = g.resource[task], task >> 1, time_task(k, g, task)
        d.start[task] = timed_start(k, g, task)
        gap_energy = k.gap_power[resource] * g.gap[task]
        if not task & 1:
            transport += gap_energy
            continue
        if g.before[task] >= k.tasks:
            d.first_start[resource] = latest_free(k, g, task, d.start[task])
            wait = 0.0 if p.idling.starts_late else wait
        processing += g.energy[task] + gap_energy
        transport += g.energy[task - 1]
        idle += wait_energy(p.idling, resource, 0.0, wait)
        late += lateness(p.deadlines, op, g.end[task]) + overrun(k.pins, op, d.start[task])
        tardy += tardiness(p.dues, op, g.end[task])
        num_idle += is_later(d.start[task], d.start[task] - wait)
        num_trans += is_move(k, g, task - 1)
    for machine in range(p.machines):
        d.last_end[machine] = last_end(k, g, machine)
    f.makespan = largest(d.last_end)
    for machine in range(p.machines if p.idling.stays_on else 0):
        num_idle += is_later(f.makespan, f.makespan - closing_wait(p, k, g, machine, f.makespan))
    f.processing, f.transport, f.idle = processing, transport, idle + closing_energy(p, k, g, f.makespan)
    f.energy, f.lateness, f.tardiness = processing + f.idle + transport, late, tardy
    f.num_idle, f.num_trans = num_idle, num_trans


@compiled
def _mend_proposal(p: Problem, k: Plant, solution: Solution, d: TaskDecoded) -> None:
    """Switches on no later than keeps every job as punctual as it is, and then as late as keeps the machines' ends."""
    if len(solution.times) and largest(solution.times) > 0.0:
        _measure_latest(p, k, d, False)
        for machine in range(p.machines):
            d.switch_on[machine] = max(0.0, min(solution.times[machine], d.latest_on[machine]))
        _start_early(p, k, d)
    _measure_latest(p, k, d, True)
    for machine in range(p.machines):
        d.switch_on[machine] = max(d.switch_on[machine], d.latest_on[machine]) if d.last_end[machine] > 0.0 else 0.0


@compiled
def _measure_spans(p: Problem, k: Plant, d: TaskDecoded) -> None:
    g, net = d.graph, d.network
    for resource in range(k.resources):
        for source in range(p.machines):
            d.reach[resource, source] = 0.0 if source == resource and d.last_end[source] > 0.0 else -np.inf
    for i in range(g.count):
        task = g.order[i]
        of_job, of_resource = net.reach[p.job_of[task >> 1]], d.reach[g.resource[task]]
        for source in range(p.machines):
            arrival = -np.inf if g.earlier[task] == k.none else of_job[source] + g.lag[task]
            of_job[source] = of_resource[source] = max(arrival, of_resource[source] + g.gap[task]) + g.time[task]
    for source in range(p.machines):
        for machine in range(p.machines):
            net.span[source, machine] = d.reach[machine, source]


@compiled
def _measure_latest(p: Problem, k: Plant, d: TaskDecoded, keeps_ends: bool) -> None:
    """Fills `latest_on`. No job that is late or tardy may get later, and no other may become so."""
    g, latest = d.graph, d.latest
    for task in range(k.tasks, k.none + 1):
        latest[task] = d.figures.makespan if p.for_makespan else np.inf
    for machine in range(p.machines if keeps_ends else 0):
        latest[k.tasks + machine] = d.last_end[machine]
    measure_latest(p, k, g, latest)
    for machine in range(p.machines):
        first = g.after[k.tasks + machine]
        d.latest_on[machine] = latest_free(k, g, first, latest[first])
