"""What each part of a timed graph adds to the bill: the one copy that the decoder and the search call."""

from fjspt.heuristics.jit.bundle import Bundle
from fjspt.heuristics.jit.kernels import compiled, inlined
from fjspt.heuristics.problem import Problem
from fjspt.heuristics.rules.base_load import base_bill
from fjspt.heuristics.rules.restart import Restarts, may_switch_off, switches_off
from fjspt.heuristics.rules.tariff import Rates, bill_until, new_rates
from fjspt.heuristics.tasks.graph import Graph, Plant
from fjspt.heuristics.tasks.timing import begin_by, last_end, open_between, span_of
from fjspt.instances.flat import flat_power
from fjspt.instances.shop import Instance
from fjspt.limits import TOLERANCE

JOINED, IDLE, OFF = range(3)
"""How a machine spends the time before an operation's set-up."""


class Meter(Bundle, constant=True):
    rates: Rates
    restarts: Restarts
    base_power: float


def new_meter(shop: Instance) -> Meter:
    f = flat_power(shop)
    return Meter(new_rates(shop), Restarts(f.restart_time, f.restart_power), f.base_power)


@compiled
def reading(k: Plant, m: Meter, g: Graph, machine: int, time: float) -> float:
    """The bill for a power of 1 in all the machine's open time until then."""
    if not k.calendar.exist:
        return bill_until(m.rates, time)
    span = span_of(k, g, machine, time)
    return bill_until(m.rates, max(time, k.calendar.opens[span])) - m.rates.closed[span]


@compiled
def idle_bill(p: Problem, k: Plant, m: Meter, g: Graph, machine: int, since: float, until: float) -> tuple[float, int]:
    """The bill for an idle stretch, and how it is spent."""
    wait = open_between(k, g, machine, since, until) if until > since else 0.0
    if wait <= TOLERANCE:
        return 0.0, JOINED
    end = reading(k, m, g, machine, until) if m.rates.exist else 0.0
    on = p.idling.power[machine] * (end - reading(k, m, g, machine, since) if m.rates.exist else wait)
    if not may_switch_off(m.restarts, machine, wait):
        return on, IDLE
    drawn = m.restarts.time[machine]
    if m.rates.exist:
        drawn = end - reading(k, m, g, machine, begin_by(k, g, machine, until, drawn, True))
    off = m.restarts.power[machine] * drawn
    return (off, OFF) if switches_off(on, off) else (on, IDLE)


@compiled
def lead_bill(
    p: Problem, k: Plant, m: Meter, g: Graph, machine: int, free: float, setup: float, start: float
) -> tuple[float, int]:
    """For the idle stretch and the set-up before an operation. `free` is 0 if the machine has not worked."""
    needed, bill = start, 0.0
    if setup > 0.0:
        needed = begin_by(k, g, machine, start, setup, True)
        drawn = reading(k, m, g, machine, start) - reading(k, m, g, machine, needed) if m.rates.exist else setup
        bill = k.gap_power[machine] * drawn
    if free == 0.0 and p.idling.starts_late:
        return bill, IDLE
    idle, way = idle_bill(p, k, m, g, machine, free, needed)
    return bill + idle, way


@inlined
def run_bill(p: Problem, k: Plant, m: Meter, g: Graph, choice: int, start: float, end: float) -> float:
    if not m.rates.exist:
        return p.energy[choice]
    drawn = reading(k, m, g, p.machine[choice], end) - reading(k, m, g, p.machine[choice], start)
    return p.energy[choice] / p.time[choice] * drawn


@compiled
def task_bill(p: Problem, k: Plant, m: Meter, g: Graph, task: int) -> tuple[float, int]:
    """A trip pays for the empty run before it. An operation pays for its trip, its lead and its run."""
    if not task & 1:
        return m.rates.transport * k.fleet.empty_power * g.gap[task] * g.active[task], IDLE
    lead, way = lead_bill(p, k, m, g, g.resource[task], g.end[g.before[task]], g.gap[task], g.start[task])
    run = run_bill(p, k, m, g, g.entry[task], g.start[task], g.end[task])
    return m.rates.transport * g.energy[task - 1] + lead + run, way


@compiled
def closing_bill(p: Problem, k: Plant, m: Meter, g: Graph, makespan: float) -> float:
    """For the base load, and for the idle stretches after the machines' last operations."""
    bill = base_bill(m.rates, m.base_power, makespan)
    for machine in range(p.machines if p.idling.stays_on else 0):
        if last_end(k, g, machine) > 0.0:
            bill += idle_bill(p, k, m, g, machine, last_end(k, g, machine), makespan)[0]
    return bill
