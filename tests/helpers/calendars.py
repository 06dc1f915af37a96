"""A machine's open time, worked out step by step from the Instance. It shares no arithmetic with fjspt."""

import math
from dataclasses import replace
from datetime import UTC, timedelta
from functools import cache
from itertools import accumulate, groupby
from zoneinfo import ZoneInfo

SLACK = 1e-7
MINUTES_IN = {"seconds": 1 / 60, "minutes": 1, "hours": 60, "days": 1440}
_DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]


def open_minutes(shop, machine, count):
    """Whether the machine is open in each minute from time 0."""
    is_open = _on_shift(machine.shifts or shop.shifts, shop.start, shop.timezone, count)
    for span in (*shop.breaks, *machine.breaks):
        begin, end = (min(count, max(0, round(time * MINUTES_IN[shop.time_unit]))) for time in span)
        is_open[begin:end] = [False] * (end - begin)
    return is_open


def _on_shift(shifts, start, timezone, count):
    """Shifts go by the latest time that the clock has shown. So they pass over skipped times, and through repeated
    ones only once.
    """
    weekly = set()
    for shift in shifts or ["Mon-Sun 00:00-24:00"]:
        days, hours = shift.split()
        first, last = _DAYS.index(days[:3]), _DAYS.index(days[-3:])
        begin, end = (60 * int(clock[:2]) + int(clock[3:]) for clock in hours.split("-"))
        for day in range(first, last + 1 + 7 * (last < first)):
            weekly |= {(1440 * day + minute) % 10080 for minute in range(begin, end + 1440 * (end <= begin))}
    zone = ZoneInfo(timezone) if timezone else UTC
    zero = start.replace(tzinfo=zone).astimezone(UTC)
    shown = accumulate(((zero + timedelta(minutes=n)).astimezone(zone).replace(tzinfo=None) for n in range(count)), max)
    return [1440 * clock.weekday() + 60 * clock.hour + clock.minute in weekly for clock in shown]


def without_shifts(shop, days):
    """The shop with breaks in place of its shifts for so many days. After those it is open."""
    clock = shop.start, shop.timezone, shop.time_unit
    machines = [
        replace(old, shifts=(), breaks=[*_off_shift(old.shifts or shop.shifts, *clock, days), *old.breaks])
        for old in shop.machines
    ]
    return replace(shop, shifts=(), machines=machines)


@cache
def _off_shift(shifts, start, timezone, unit, days):
    runs = [(is_open, len(list(run))) for is_open, run in groupby(_on_shift(shifts, start, timezone, 1440 * days))]
    edges = [minute / MINUTES_IN[unit] for minute in accumulate((n for _, n in runs), initial=0)]
    return [edges[n : n + 2] for n, (is_open, _) in enumerate(runs) if not is_open]


class Calendar:
    """`spans` are the open times, in order. The last never ends."""

    def __init__(self, shop, machine):
        assert not (shop.shifts or machine.shifts), "see without_shifts"
        self.pauses, self.spans, opens = machine.pauses, [], 0
        for begin, end in sorted([*shop.breaks, *machine.breaks]):
            if end > max(begin, opens):
                self.spans += [(opens, begin)] * (begin > opens + SLACK)
                opens = end
        self.spans.append((opens, math.inf))

    def open_before(self, time):
        return sum(min(time, closes) - opens for opens, closes in self.spans if opens < time)

    def after(self, time, amount):
        """When so much open time has passed."""
        for opens, closes in self.spans:
            time = max(time, opens)
            if time < closes:
                if time + amount <= closes + SLACK:
                    return time + amount
                amount -= closes - time
        return math.inf

    def before(self, time, amount):
        """The last moment from which so much open time passes until this one."""
        for opens, closes in reversed(self.spans) if amount else ():
            if opens < (end := min(time, closes)):
                if end - amount >= opens - SLACK:
                    return end - amount
                amount -= end - opens
        return min(time, 0) - amount if amount else time

    def within(self, start, end):
        """The open times between two moments."""
        cut = ((max(start, opens), min(end, closes)) for opens, closes in self.spans)
        return [(opens, closes) for opens, closes in cut if closes > opens + SLACK]

    def first_start(self, time, length):
        """The first moment from this one at which an operation of this length may start."""
        for opens, closes in self.spans:
            start = max(time, opens)
            if start < closes - SLACK and (self.pauses or start + length <= closes + SLACK):
                return start
        return math.inf

    def pieces(self, length):
        """The ranges of starts over which an operation takes one elapsed time: first, last, elapsed, closed before."""
        for a, (opens, closes) in enumerate(self.spans):
            closed = opens - self.open_before(opens)
            for later_opens, later_closes in self.spans[a : None if self.pauses else a + 1]:
                elapsed = length + later_opens - self.open_before(later_opens) - closed
                first, last = max(opens, later_opens - elapsed), min(closes, later_closes - elapsed)
                if first <= last + SLACK:
                    yield first, max(first, last), elapsed, closed
