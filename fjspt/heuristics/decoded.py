"""A decoded solution: the arrays that the decoder fills, and its two passes over them."""

import numpy as np

from fjspt.heuristics.arrays import Indices, indices
from fjspt.heuristics.bundle import Bundle
from fjspt.heuristics.compiling import compiled
from fjspt.heuristics.problem import FIRST_TO_LAST, UNTIL_MAKESPAN, Problem, Solution, lag, trip_energy
from fjspt.instances.flat import Floats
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


class Decoded(Bundle):
    order: Indices  # the operations, as OS lists them
    # By operation. `machine`, `time` and `end` have one more entry, 0, for "no operation".
    machine: Indices
    time: Floats
    lag: Floats
    start: Floats
    end: Floats
    # By machine: when it can first start, when its first operation starts, and when its last ends (0 if unused).
    switch_on: Floats
    first_start: Floats
    last_end: Floats
    next_op: Indices  # by job; scratch
    figures: Figures


def new_decoded(p: Problem) -> Decoded:
    size, machines = p.size, p.machines
    return Decoded(
        order=indices(size),
        machine=indices(size + 1),
        time=np.zeros(size + 1),
        lag=np.zeros(size),
        start=np.zeros(size),
        end=np.zeros(size + 1),
        switch_on=np.zeros(machines),
        first_start=np.zeros(machines),
        last_end=np.zeros(machines),
        next_op=indices(len(p.release)),
        figures=Figures(),
    )


@compiled
def unfold(p: Problem, solution: Solution, d: Decoded) -> None:
    """Works out all that does not depend on timing."""
    processing = transport = 0.0
    num_trans = 0
    source = p.machine[0]
    for op in range(np.uint64(p.size)):
        choice = solution.ms[op]
        machine = p.machine[choice]
        wait, trip = lag(p, op, source, machine), trip_energy(p, op, source, machine)
        d.machine[op], d.time[op], d.lag[op] = machine, p.time[choice], wait
        processing += p.energy[choice]
        transport += trip
        num_trans += (machine != source) & (p.previous[op] != p.size)
        source = machine
    d.figures.processing, d.figures.transport, d.figures.num_trans = processing, transport, num_trans

    for job in range(len(d.next_op)):
        d.next_op[job] = p.first_op[job]
    for i in range(p.size):
        job = solution.os[i]
        d.order[i] = op = d.next_op[job]
        d.next_op[job] = op + np.uint64(1)


@compiled
def start_early(p: Problem, d: Decoded) -> None:
    """Algorithm 1: appends each operation to its machine as soon as both are free, and never fills an earlier gap."""
    for machine in range(len(d.last_end)):
        d.last_end[machine] = 0.0
    idle = 0.0
    num_idle = 0
    for i in range(p.size):
        op = d.order[i]
        machine = d.machine[op]
        free = d.last_end[machine]
        start = max(free, d.end[p.previous[op]] + d.lag[op])
        if free == 0.0:
            start = d.first_start[machine] = max(start, d.switch_on[machine])
            if p.policy == FIRST_TO_LAST:
                free = start
        idle += p.idle_power[machine] * (start - free)
        num_idle += _later(start, free)
        d.start[op] = start
        d.end[op] = d.last_end[machine] = start + d.time[op]
    _close(p, d, idle, num_idle)


@compiled
def _later(time: float, than: float) -> bool:
    return time - than > TOLERANCE + ROUNDING * time


@compiled
def _close(p: Problem, d: Decoded, idle: float, num_idle: int) -> None:
    makespan = lateness = 0.0
    for end in d.last_end:
        makespan = max(makespan, end)
    if p.policy == UNTIL_MAKESPAN:
        for machine, end in enumerate(d.last_end):
            if end > 0.0:
                idle += p.idle_power[machine] * (makespan - end)
                num_idle += _later(makespan, end)
    if p.has_deadlines:
        for op in range(p.size):
            if _later(d.end[op], p.due[op]):
                lateness += d.end[op] - p.due[op]
    f = d.figures
    f.idle, f.num_idle, f.makespan, f.lateness = idle, num_idle, makespan, lateness
    f.energy = f.processing + idle + f.transport
