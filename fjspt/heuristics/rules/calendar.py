"""Calendars: a machine works, is set up and idles only in its open time. Later never means sooner, so starting early
stays best wherever it was.

Time must be finite here. A `span` is where a search through the machine's spans begins, and any of its own will do.
"""

from dataclasses import replace

import numpy as np

from fjspt.heuristics.jit.arrays import Floats, Ints
from fjspt.heuristics.jit.bundle import Bundle
from fjspt.heuristics.jit.kernels import compiled, inlined
from fjspt.instances.flat import flat_calendar, flat_shop
from fjspt.instances.memo import once_per_shop
from fjspt.instances.rules import rules_of
from fjspt.instances.shop import Instance, Job, only_on
from fjspt.limits import TOLERANCE


class Calendar(Bundle, constant=True):
    """The arrays are those of `FlatCalendar`."""

    first: Ints
    opens: Floats
    closes: Floats
    before: Floats
    pauses: Ints
    until: float
    exist: bool


def new_calendar(shop: Instance) -> Calendar:
    c = flat_calendar(shop)
    spans = c.first, c.opens, c.closes, c.before
    return Calendar(*spans, c.pauses.astype(np.int64), c.until, "calendar" in rules_of(shop))


@inlined
def span_at(c: Calendar, machine: int, span: int, time: float) -> int:
    """The machine's first span that closes after this time."""
    while c.closes[span] <= time:
        span += 1
    while span > c.first[machine] and c.closes[span - 1] > time:
        span -= 1
    return span


@inlined
def opened(c: Calendar, span: int, time: float) -> float:
    """The open time from 0 until then. `span` is `span_at` that time."""
    return c.before[span] + max(0.0, time - c.opens[span])


@inlined
def _after(c: Calendar, span: int, time: float, amount: float) -> float:
    """When so much open time has passed. `span` is `span_at` that time."""
    time = max(time, c.opens[span])
    while time + amount > c.closes[span] + TOLERANCE:
        amount -= c.closes[span] - time
        span += 1
        time = c.opens[span]
    return time + amount


@compiled
def earliest_run(
    c: Calendar, machine: int, span: int, free: float, setup: float, ready: float, time: float
) -> tuple[float, float, float]:
    """The start and end of an operation that is `ready` then, and the open time for which its machine waits.

    The machine is `free` from then on, which `span` is `span_at`, and first needs its `setup`.
    """
    set_up = opened(c, span, free) + setup
    start = max(_after(c, span, free, setup), ready)
    needs = 2 * TOLERANCE if c.pauses[machine] else max(2 * TOLERANCE, time)
    while max(start, c.opens[span]) + needs > c.closes[span] + TOLERANCE / 2:
        span += 1
    start = max(start, c.opens[span])
    return start, _after(c, span, start, time), max(0.0, opened(c, span, start) - set_up)


@compiled
def latest_begin(c: Calendar, machine: int, span: int, end: float, amount: float, pauses: bool) -> float:
    """The last moment from which so much work is done by `end`, which `span` is `span_at`."""
    if end < c.opens[span] and span > c.first[machine]:
        span -= 1
        end = c.closes[span]
    while end - amount < c.opens[span] - TOLERANCE and span > c.first[machine]:
        amount -= (end - c.opens[span]) * pauses
        span -= 1
        end = c.closes[span]
    return c.opens[span] if abs(end - amount - c.opens[span]) <= TOLERANCE else end - amount


@once_per_shop
def with_usable_choices(shop: Instance) -> Instance:
    """The shop without the machines on which an operation never fits, or is closed at its pin, where it has another.

    The search would find that out too, but only by one move for each.
    """
    if "calendar" not in rules_of(shop):
        return shop
    t, c = flat_shop(shop), flat_calendar(shop)
    op_of, fits = np.repeat(np.arange(len(t.pin)), np.diff(t.first_choice)), np.ones(len(t.time), bool)
    for k, (first, stop) in enumerate(zip(c.first, c.stop, strict=True)):
        here = np.flatnonzero(t.machine == k)
        opens, closes = c.opens[first:stop], np.minimum(c.closes[first:stop], c.until)
        needs, pins = np.where(c.pauses[k], 0.0, t.time[here]), t.pin[op_of[here]]
        span = np.minimum(np.searchsorted(closes, pins + TOLERANCE, "right"), len(closes) - 1)
        at_pin = (opens[span] <= pins + TOLERANCE) & (pins + needs <= closes[span] + TOLERANCE)
        fits[here] = np.where(np.isnan(pins), needs <= (closes - opens).max() + TOLERANCE, at_pin)
    fits |= ~np.logical_or.reduceat(fits, t.first_choice[:-1])[op_of]
    unfit: dict[int, set[str]] = {}
    for choice in np.flatnonzero(~fits).tolist():
        unfit.setdefault(int(op_of[choice]), set()).add(shop.machines[t.machine[choice]].name)

    def narrowed(job: Job, first: int) -> Job:
        steps = enumerate(job.operations, first)
        return replace(job, operations=[only_on(each, each.times.keys() - unfit.get(op, ())) for op, each in steps])

    return replace(shop, jobs=list(map(narrowed, shop.jobs, t.first_op.tolist()))) if unfit else shop
