"""When each machine is open: its shifts less its breaks. The search and the model have it as flat arrays instead."""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from itertools import accumulate
from typing import TYPE_CHECKING

from fjspt.instances.memo import once_per_shop
from fjspt.instances.shifts import Span, shift_times
from fjspt.limits import MAX_YEARS, TOLERANCE

if TYPE_CHECKING:
    from fjspt.instances.shop import Instance, Machine

_WEEK_SECONDS = 7 * 86400


def shifts_of(shop: Instance, machine: Machine) -> tuple[str, ...]:
    """A machine's shifts replace the shop's. Without any it is always open."""
    return tuple(machine.shifts or shop.shifts)


def calendar_key(shop: Instance, machine: Machine) -> object:
    """Machines of one shop with equal keys are open at the same times."""
    return shifts_of(shop, machine), machine.breaks


def week_of(shop: Instance) -> float:
    """The length of a week in the shop's unit of time."""
    return _WEEK_SECONDS / shop.timebase.unit_seconds


def last_shift_time(shop: Instance) -> float:
    """No shift is laid out after this."""
    return MAX_YEARS * 365.25 * 86400 / shop.timebase.unit_seconds


def open_spans(shop: Instance, machine: Machine, until: float) -> list[Span]:
    """The machine's open time from 0, in order. Spans that touch are one.

    Without shifts these are all, and the last never ends. With shifts they are right up to `until` or, if that is
    sooner, `last_shift_time`, and then the last is cut off there.
    """
    closed = _united([*shop.breaks, *machine.breaks])
    if not (shifts := shifts_of(shop, machine)):
        return _without([(0.0, math.inf)], closed)
    until = min(until, last_shift_time(shop))
    weeks = range(-1, int(until * shop.timebase.unit_seconds / _WEEK_SECONDS) + 3)
    spans = _united(shift_times(shifts, shop.timebase, weeks))
    return _without([(max(begin, 0.0), min(end, until)) for begin, end in spans if end > 0 and begin < until], closed)


class OpenTime:
    """One machine's calendar, with its shifts laid out as far as they are asked about.

    So that a faulty schedule can be measured too, all time before 0 and after `last_shift_time` counts as open.
    """

    def __init__(self, shop: Instance, machine: Machine) -> None:
        self._shop, self._machine = shop, machine
        self._lay_out(4 * week_of(shop) if shifts_of(shop, machine) else math.inf)
        self.is_always = self._laid[1:3] == ([0.0], [math.inf])

    def next_open(self, time: float) -> float:
        """The first moment from this one at which an operation can start. That is never the moment of closing."""
        if time < -TOLERANCE:
            return time
        opens, closes, _ = self._covering(time, 2 * TOLERANCE)
        return max(time, opens[bisect_right(closes, time + TOLERANCE)])

    def between(self, start: float, end: float) -> float:
        """The open time from `start` to `end`."""
        return end - start if self.is_always else self._since_zero(end) - self._since_zero(start)

    def end_after(self, start: float, amount: float) -> float:
        """When so much open time has passed since `start`. What is done as the machine closes ends then."""
        if self.is_always or start + amount <= 0:
            return start + amount
        opens, closes, before = self._covering(max(start, 0.0), amount)
        span = bisect_right(closes, start)
        if opens[span] <= start and start + amount <= closes[span]:
            return start + amount
        total = self._since_zero(start) + amount
        span = max(span, bisect_left(before, total - TOLERANCE) - 1)
        return opens[span] + (total - before[span])

    def start_before(self, end: float, amount: float) -> float:
        """The last moment from which so much open time passes until `end`."""
        if self.is_always or (total := self._since_zero(end) - amount) < -TOLERANCE:
            return end - amount if self.is_always else total
        opens, closes, before = self._covering(end)
        span = bisect_right(before, total + min(TOLERANCE, amount / 2)) - 1
        return (
            end - amount if opens[span] <= end - amount and end <= closes[span] else opens[span] + total - before[span]
        )

    def closed(self, start: float, end: float) -> list[Span]:
        """The closed time from `start` to `end`."""
        opens, closes, _ = self._covering(end)
        within = slice(bisect_right(closes, start), bisect_left(opens, end))
        return _without([(max(start, 0.0), end)], list(zip(opens[within], closes[within], strict=True)))

    def _since_zero(self, time: float) -> float:
        opens, closes, before = self._covering(time)
        span = bisect_right(opens, time) - 1
        return min(time, 0.0) if span < 0 else before[span] + min(time, closes[span]) - opens[span]

    def _covering(self, time: float, amount: float = 0.0) -> tuple[list[float], list[float], list[float]]:
        """When each span opens and closes, and the open time before it, for so much open time beyond this time."""
        while True:
            until, opens, closes, before = self._laid
            span = bisect_right(opens, time)
            if until == math.inf or (span + 1 < len(opens) and before[span] + amount <= before[-1]):
                return opens, closes, before
            self._lay_out(2 * max(until, time))

    def _lay_out(self, until: float) -> None:
        spans = open_spans(self._shop, self._machine, until)
        if shifts_of(self._shop, self._machine) and until >= (last := last_shift_time(self._shop)):
            spans, until = _united([*spans, (last, math.inf)]), math.inf
        before = [*accumulate((end - begin for begin, end in spans), initial=0.0)][:-1]
        self._laid = until, [begin for begin, _ in spans], [end for _, end in spans], before  # at once, for threads


@once_per_shop
def open_times(shop: Instance) -> dict[str, OpenTime]:
    """By machine name. Machines with the same calendar share one object."""
    of_kind = {calendar_key(shop, machine): machine for machine in shop.machines}
    shared = {key: OpenTime(shop, machine) for key, machine in of_kind.items()}
    return {machine.name: shared[calendar_key(shop, machine)] for machine in shop.machines}


def _united(spans: Iterable[Span]) -> list[Span]:
    united: list[Span] = []
    for begin, end in sorted(spans):
        if united and begin <= united[-1][1] + TOLERANCE:
            united[-1] = united[-1][0], max(united[-1][1], end)
        elif end > begin + TOLERANCE:
            united.append((begin, end))
    return united


def _without(spans: Iterable[Span], holes: list[Span]) -> list[Span]:
    """Both are in order and have no overlaps. A sliver between times that count as equal is left out."""
    kept, first = [], 0
    for begin, end in spans:
        while first < len(holes) and holes[first][1] <= begin:
            first += 1
        for hole in range(first, len(holes)):
            if holes[hole][0] >= end:
                break
            kept.append((begin, holes[hole][0]))
            begin = holes[hole][1]
        kept.append((begin, end))
    return [(begin, end) for begin, end in kept if end > begin + TOLERANCE]
