"""Draws the times at which moves aim. The bill changes its slope only at a few kinds of moment, so most are those."""

import math

from fjspt.heuristics.jit.arrays import Floats
from fjspt.heuristics.jit.bundle import Bundle
from fjspt.heuristics.jit.kernels import compiled
from fjspt.heuristics.jit.rng import below, chance, uniform
from fjspt.heuristics.plus.chaining.walk import Walk
from fjspt.heuristics.plus.shifting import tuning
from fjspt.heuristics.rules.tariff import step_at
from fjspt.heuristics.tasks.graph import Plant
from fjspt.heuristics.tasks.timing import span_of
from fjspt.heuristics.timed.bills import Meter


class Scales(Bundle, constant=True):
    """They follow from the shop, so the user's units do not matter."""

    least_work: Floats  # by operation: its shortest time, and its wait or release
    tick: float  # times that are drawn at random are multiples of this
    operation: float  # a mean one's time
    unit: float  # of the bill: about what it can change to move such an operation
    horizon: float


@compiled
def distance(w: Walk, scales: Scales, least: float) -> float:
    """From so many operations' times up to the horizon. Every order of magnitude is as likely as any other."""
    low = max(scales.tick, least * scales.operation)
    drawn = low * math.exp(uniform(w.rng) * math.log(min(tuning.FARTHEST * scales.operation, scales.horizon) / low))
    return scales.tick * int(drawn / scales.tick + 0.5)


@compiled
def around(w: Walk, scales: Scales, time: float, least: float) -> float:
    return time + distance(w, scales, least) * (2 * below(w.rng, 2) - 1)


@compiled
def edge_near(k: Plant, m: Meter, w: Walk, machine: int, time: float) -> float:
    """A change of price, an opening or a closing just before or after the time; itself if there is none."""
    edge, side = time, below(w.rng, 2)
    if k.calendar.exist and not (m.rates.exist and chance(w.rng, tuning.PRICE_EDGE)):
        c, span = k.calendar, span_of(k, w.graph, machine, time)
        if time < c.opens[span]:
            edge = c.opens[span] if side or span == c.first[machine] else c.closes[span - 1]
        else:
            edge = c.closes[span] if side else c.opens[span]
    elif m.rates.exist:
        edge = m.rates.moments[step_at(m.rates, time + tuning.LEAST_DRAG * (2 * side - 1)) + side]
    return edge if edge < math.inf else time


@compiled
def task_before(k: Plant, w: Walk, resource: int, time: float) -> int:
    """The resource's last task whose middle lies before the time, or its home."""
    g, home, task = w.graph, k.tasks + resource, w.cursor[resource]
    task = task if g.resource[task] == resource else home
    while task != home and g.start[task] + g.end[task] > 2 * time:
        task = g.before[task]
        w.work += 1
    while g.after[task] != home and g.start[g.after[task]] + g.end[g.after[task]] <= 2 * time:
        task = g.after[task]
        w.work += 1
    w.cursor[resource] = task
    return task
