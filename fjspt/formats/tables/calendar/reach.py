"""How far ahead to lay out what a shop cannot say by the week, such as that overtime is only for its own date."""

import math
from collections.abc import Sequence
from datetime import timedelta

from fjspt.formats.tables.calendar.entries import YEAR, Entry
from fjspt.instances.shifts import WEEK, weekly_minutes
from fjspt.instances.shop import Instance
from fjspt.limits import MAX_YEARS

_MARGIN = 2
"""For pauses and for waiting, which the estimate of a plan's length leaves out."""


def reach_of(shop: Instance, entries: Sequence[Entry], deadline: float | None) -> timedelta:
    """At least a year, up to the deadline, and well beyond the end of any sensible plan. The shop has dates."""
    steps = [step for job in shop.jobs for step in job.operations]
    latest = max(*(job.release for job in shop.jobs), *(step.start or 0.0 for step in steps))
    spans = [*shop.breaks, *(span for machine in shop.machines for span in machine.breaks)]
    spans += [entry.span for entry in entries if entry.closed and entry.span]
    stopped = max(
        (end for begin, end in spans if end < math.inf and shop.timebase.hours(end - begin) > 4 * 168), default=0
    )
    ahead = max(_MARGIN * (max(latest, stopped) + _work(shop) / _least_share(shop, entries)), deadline or 0.0)
    days = min(math.ceil(shop.timebase.hours(ahead) / 24), 365 * MAX_YEARS // 2)
    return max(YEAR, timedelta(days=days))


def _work(shop: Instance) -> float:
    """That of the busiest machine, if each step is shared among its machines, plus that of the longest job."""
    loads = dict.fromkeys((machine.name for machine in shop.machines), 0.0)
    for step in (step for job in shop.jobs for step in job.operations):
        for name, time in step.times.items():
            loads[name] += time / len(step.times)
    longest = max(sum(max(step.times.values()) + step.wait for step in job.operations) for job in shop.jobs)
    return max(loads.values()) + longest


def _least_share(shop: Instance, entries: Sequence[Entry]) -> float:
    """The share of the week that the shortest weekly hours cover, be they the shop's or a machine's."""
    minutes: dict[object, int] = {}
    for entry in (entry for entry in entries if entry.is_weekly and not entry.closed):
        for name in entry.machines or (None,):
            minutes[name] = minutes.get(name, 0) + sum(end - begin for begin, end in entry.minutes())
    owned = (shop.shifts, *(machine.shifts for machine in shop.machines))
    weeks = [*minutes.values(), *(sum(end - begin for begin, end in weekly_minutes(each)) for each in owned)]
    return min([WEEK, *filter(None, weeks)]) / WEEK
