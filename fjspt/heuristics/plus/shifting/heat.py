"""The scales of a shop's times and bills, and the coolings that follow from them."""

import math

import numpy as np

from fjspt.heuristics.plus.annealing.heat import between
from fjspt.heuristics.plus.course import Course
from fjspt.heuristics.plus.shifting import tuning
from fjspt.heuristics.plus.shifting.aiming import Scales
from fjspt.heuristics.problem import last_deadline, mean_power
from fjspt.heuristics.timed.codec import TimedCodec
from fjspt.instances.flat import flat_calendar
from fjspt.instances.open_time import week_of


def scales_of(codec: TimedCodec, makespan: float) -> Scales:
    """`makespan` is that of any sensible schedule."""
    p = codec.problem
    shortest = np.minimum.reduceat(p.time, p.first_choice[:-1])
    time = float(shortest.mean())
    tick = max(10.0 ** math.floor(math.log10(time / tuning.TICKS)), float(not (p.time % 1).any()))
    return Scales(shortest + p.delay, tick, time, _unit(codec, time) or 1.0, _horizon(codec, makespan) + 2 * time)


def _unit(codec: TimedCodec, time: float) -> float:
    """What a move may change: a wait, a choice of machine, the base load, and the price at which an operation runs."""
    p, m = codec.problem, codec.meter
    running, waiting = time * mean_power(p), time * p.idling.power
    off = np.isfinite(m.restarts.time)
    waiting[off] = np.minimum(waiting[off], m.restarts.power[off] * m.restarts.time[off])
    steady = waiting.mean() + tuning.RUNNING_SHARE * running + time * m.base_power / p.machines
    return float(np.abs(m.rates.rates).mean() * steady + m.rates.rates.std() * running)


def _horizon(codec: TimedCodec, makespan: float) -> float:
    """It can pay to wait for a restart, for the last break, for any of a week's shifts, or for any price."""
    p, c, restarts = codec.problem, flat_calendar(codec.shop), codec.meter.restarts.time
    due = last_deadline(p)
    closed = c.opens.max() if c.until == math.inf else week_of(codec.shop)
    useful = 2 * makespan + restarts[np.isfinite(restarts)].max(initial=0.0) * min(p.size, tuning.TINY) + closed
    return max(makespan, due if p.priced else min(due, float(useful)))


def usual(scales: Scales, hot: float) -> Course:
    hot *= scales.unit
    return Course(hot, hot / tuning.COOLING, penalty=tuning.PENALTY * scales.unit / scales.operation)


def heat_for(effort: float, *, priced: bool) -> float:
    """For a cooling with so many evaluations for each operation."""
    full = tuning.PRICED_HOT if priced else tuning.HOT
    return max(tuning.LEAST_HOT, full * math.sqrt(min(1.0, effort / tuning.FULL_EFFORT)))


def wild(scales: Scales, rng: np.random.Generator, *, packs: bool = False) -> Course:
    hot, cold = (between(rng, *limits) * scales.unit for limits in (tuning.WILD_HOT, tuning.WILD_COLD))
    penalty, hope = between(rng, 1, tuning.WILD_PENALTY) * hot / scales.operation, tuning.HOPE * scales.unit
    return Course(hot, cold, penalty=penalty, hope=hope, departure=tuning.DEPARTURE, packs=packs)
