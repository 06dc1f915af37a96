"""Prices: what a power of 1 adds to the bill is a sum over time, so any stretch takes two look-ups."""

import numpy as np

from fjspt.heuristics.jit.arrays import Floats, Ints
from fjspt.heuristics.jit.bundle import Bundle
from fjspt.heuristics.jit.kernels import inlined
from fjspt.instances.flat import flat_calendar, flat_power
from fjspt.instances.shop import Instance

_SLICES_PER_STEP = 2


class Rates(Bundle, constant=True):
    """The first fields are those of `FlatPower`, and `moments` ends with infinity."""

    moments: Floats
    rates: Floats
    before: Floats
    transport: float
    first_step: Ints  # by slice of time, all equally long: the step that holds as it begins
    slices_per_time: float
    closed: Floats  # by span of `FlatCalendar`: the bill for a power of 1 in the machine's closed time before it
    exist: bool


def new_rates(shop: Instance) -> Rates:
    f, c = flat_power(shop), flat_calendar(shop)
    slices = _SLICES_PER_STEP * len(f.moments)
    per_time = slices / (f.moments[-1] or 1.0)
    first_step = np.maximum(0, np.searchsorted(f.moments, np.arange(slices + 1) / per_time) - 1)
    closed = np.zeros(len(c.opens))
    for first, stop in set(zip(c.first, c.stop, strict=True)):
        closes = np.append(0.0, c.closes[first : stop - 1])
        closed[first:stop] = np.cumsum(f.paid_until(c.opens[first:stop]) - f.paid_until(closes))
    steps = np.append(f.moments, np.inf), f.rates, f.before
    return Rates(*steps, f.transport_rate, first_step, per_time, closed, shop.tariff is not None)


@inlined
def step_at(r: Rates, time: float) -> int:
    step = r.first_step[int(max(0.0, min(time * r.slices_per_time, len(r.first_step) - 1.0)))]
    while r.moments[step + 1] <= time:
        step += 1
    return step


@inlined
def bill_until(r: Rates, time: float) -> float:
    """For a power of 1 from time 0 on."""
    if not r.exist:
        return time
    step = step_at(r, time)
    return r.before[step] + r.rates[step] * (time - r.moments[step])
