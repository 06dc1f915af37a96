"""Algorithm 1: the two passes that make of an encoding the schedule in which everything starts as early as it can."""

import numpy as np

from fjspt.heuristics.jit.arrays import Floats, Indices, fill, indices, largest
from fjspt.heuristics.jit.bundle import Bundle
from fjspt.heuristics.jit.kernels import compiled
from fjspt.heuristics.problem import Problem, Solution
from fjspt.heuristics.rules.deadline import lateness
from fjspt.heuristics.rules.idle_policy import switched_off, switched_on, wait_energy
from fjspt.heuristics.rules.transport import trip_energy
from fjspt.heuristics.timing import Timing, closing_energy, end_from, new_timing, start_after, take_choice
from fjspt.limits import ROUNDING, TOLERANCE


class Figures(Bundle):
    energy: float = 0.0
    processing: float = 0.0
    idle: float = 0.0
    transport: float = 0.0
    makespan: float = 0.0
    lateness: float = 0.0  # summed over jobs
    num_idle: int = 0
    num_trans: int = 0
    tardiness: float = 0.0  # only where the search sees due dates
    cost: float = 0.0  # only with a tariff


class Decoded(Bundle):
    order: Indices  # the operations, as OS lists them
    timing: Timing
    start: Floats  # by operation
    # By machine: when it can first start, when its first operation starts, and when its last ends (0 if unused).
    switch_on: Floats
    first_start: Floats
    last_end: Floats
    next_op: Indices  # by job; scratch
    figures: Figures


def new_decoded(p: Problem) -> Decoded:
    switch_on, first_start, last_end = np.zeros((3, p.machines))
    return Decoded(
        indices(p.size), new_timing(p), np.zeros(p.size), switch_on, first_start, last_end, indices(p.jobs), Figures()
    )


@compiled
def unfold(p: Problem, solution: Solution, d: Decoded) -> None:
    """Works out all that does not depend on timing."""
    processing = transport = 0.0
    num_trans = source = 0
    for op in range(p.size):
        choice = solution.ms[op]
        machine = p.machine[choice]
        processing += p.energy[choice]
        transport += trip_energy(p.trips, op, source, machine)
        num_trans += (machine != source) & (p.previous[op] != p.size)
        take_choice(p, d.timing, op, choice, source)
        source = machine * (p.following[op] != p.size)
    d.figures.processing, d.figures.transport, d.figures.num_trans = processing, transport, num_trans

    for job in range(p.jobs):
        d.next_op[job] = p.first_op[job]
    for i in range(p.size):
        job = solution.os[i]
        d.order[i] = op = d.next_op[job]
        d.next_op[job] = op + 1


@compiled
def start_early(p: Problem, d: Decoded) -> None:
    """Appends each operation to its machine as soon as both are free, and never fills an earlier gap."""
    t = d.timing
    fill(d.last_end, 0.0)
    idle = 0.0
    num_idle = 0
    for i in range(p.size):
        op = d.order[i]
        machine = t.machine[op]
        free = d.last_end[machine]
        start = start_after(p, t, op, free)
        if free == 0.0:
            start = d.first_start[machine] = start_after(p, t, op, d.switch_on[machine])
            free = switched_on(p.idling, start)
        idle += wait_energy(p.idling, machine, free, start)
        num_idle += is_later(start, free)
        d.start[op] = start
        t.end[op] = d.last_end[machine] = end_from(t, op, start)
    _close(p, d, idle, num_idle)


@compiled
def is_later(time: float, than: float) -> bool:
    return time - than > TOLERANCE + ROUNDING * time


@compiled
def _close(p: Problem, d: Decoded, idle: float, num_idle: int) -> None:
    f = d.figures
    f.makespan, f.lateness, f.num_idle = largest(d.last_end), 0.0, num_idle
    for machine in range(p.machines):
        f.num_idle += is_later(switched_off(p.idling, d.last_end[machine], f.makespan), d.last_end[machine])
    for job in range(p.jobs if p.deadlines.exist else 0):
        last = p.first_op[job + 1] - 1
        f.lateness += lateness(p.deadlines, last, d.timing.end[last])
    f.idle = closing_energy(p, d.last_end, f.makespan, idle)
    f.energy = f.processing + f.idle + f.transport
