"""The scales of a shop's times and bills, and the coolings that follow from them."""

import math

import numpy as np

from fjspt.heuristics.plus.annealing.heat import between
from fjspt.heuristics.plus.course import Course
from fjspt.heuristics.plus.shifting.aiming import Scales
from fjspt.heuristics.timed.codec import TimedCodec
from fjspt.instances.flat import flat_calendar

class T:
    IDLE_SHARE=0.1; SPREAD=1.0; HOT=(0.3,0.4); COLD=0.01; PEN=3.0; WILD=(0.15,2.); WILD_COOL=(.01,.1); WILD_LEN=50; SMALL=60; PROXY=0.12; NC=4; SPREADS=1.; CYC=15.0; HOPE=0.3; PACK=1.


def scales_of(codec: TimedCodec, makespan: float) -> Scales:
    """`makespan` is that of any sensible schedule."""
    p, m, shop = codec.problem, codec.meter, codec.shop
    shortest = np.minimum.reduceat(p.time, p.first_choice[:-1])
    time, rates = float(shortest.mean()), m.rates.rates
    power = float(p.energy.sum() / p.time.sum())
    waiting = np.minimum(p.idling.power * time, m.restarts.power * np.minimum(m.restarts.time, 1e12) + np.isinf(m.restarts.time) * 1e300)
    usual = float(np.abs(rates).mean())
    unit = usual * (float(waiting.mean()) + (T.IDLE_SHARE * power + m.base_power / p.machines) * time) + T.SPREAD * float(rates.std()) * power * time
    tick = 10.0 ** math.floor(math.log10(time / 10))
    tick = max(1.0, tick) if not (p.time % 1).any() else tick
    restarts = float(m.restarts.time[np.isfinite(m.restarts.time)].max(initial=0.0))
    horizon = 2 * makespan + restarts * min(p.size, 10) + _closed_until(codec)
    due = p.deadlines.due[p.first_op[1:] - 1].max()
    horizon = max(makespan, due) + 2 * time if shop.tariff or due < horizon else horizon
    return Scales(shortest + p.delay, tick, time, unit or 1.0, horizon)


def _closed_until(codec: TimedCodec) -> float:
    """Waiting for a closed time can pay: for the last break, or for any of a week's shifts."""
    c = flat_calendar(codec.shop)
    return float(c.opens.max()) if c.until == math.inf else 7 * 86400 / codec.shop.timebase.unit_seconds


def usual(scales: Scales, rng: np.random.Generator, heats: tuple[float, float]) -> Course:
    hot = between(rng, *heats) * scales.unit
    return Course(hot, min(hot / 2, T.COLD * scales.unit), penalty=T.PEN * scales.unit / scales.operation)


def wild(scales: Scales, rng: np.random.Generator) -> Course:
    hot = between(rng, *T.WILD) * scales.unit
    return Course(hot, min(hot/2,scales.unit*between(rng, *T.WILD_COOL)), penalty=between(rng, 1, 100) * hot / scales.operation, departure=0.2, hope=T.HOPE*scales.unit, packs=rng.random()<T.PACK)


def retiming_courses(scales: Scales, size: int) -> list[tuple[Course, int]]:
    """Coolings that change only times, each with its evaluations. A small shop gets many, and a large one a cold one."""
    length, rng = min(2000 * size, 1_000_000), np.random.default_rng(0)
    count = min(20, 1_000_000 // length)
    heats = (0.3, 0.4) if length > 500 * size else (0.05, 0.05)
    return [(wild(scales, rng) if number else usual(scales, rng, heats), length) for number in range(count)]
