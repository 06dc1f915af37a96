"""A machine's working hours as the model needs them: its open time as a clock, and the slots for an operation."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from functools import cached_property
from itertools import accumulate, count
from operator import attrgetter
from typing import NamedTuple

from fjspt.instances.memo import once_per_shop
from fjspt.instances.open_time import calendar_key, last_shift_time, open_spans, open_times, shifts_of
from fjspt.instances.shop import Instance, Machine
from fjspt.limits import TOLERANCE

_FEW_TRIES = 20
_OPENS, _CLOSES = attrgetter("opens"), attrgetter("closes")


class Span(NamedTuple):
    """A stretch of open time, and the closed time before it."""

    opens: float
    closes: float
    closed: float


class Slot(NamedTuple):
    """The starts that have the same closed time before them, and the same `pause` until the operation ends."""

    earliest: float
    latest: float
    closed: float = 0.0
    pause: float = 0.0


class MachineHours:
    """Those of a machine that is always open. All functions of time rise with it, and pass infinity on."""

    has_gaps = False

    def open_by(self, moment: float) -> float:
        """The open time from 0 until then."""
        return moment

    def end(self, start: float, time: float) -> float:
        """When so much open time has passed."""
        return start + time

    def first_start(self, ready: float, time: float) -> float:
        """The first moment from `ready` at which an operation of this time can start; infinite if it never can."""
        return ready

    def last_start(self, end: float, time: float) -> float:
        """An operation of this time that starts later does not end by then."""
        return end - time

    def spans(self, begin: float, end: float) -> list[Span]:
        """From the first that closes at `begin` or later, to the first that closes at `end` or later."""
        return [Span(0.0, math.inf, 0.0)]

    def slots(self, earliest: float, latest: float, time: float, grace: float) -> Iterator[Slot]:
        """Those that hold each start in this window. An operation may overrun a closing by `grace`."""
        yield Slot(earliest, latest)

    def slot_at(self, start: float, time: float, until: float) -> Slot:
        """The slot of this start, cut off at `until`. If the calendar forbids the start, it lies outside."""
        return Slot(min(start, 0.0), until)


ALWAYS = MachineHours()


class Calendar(MachineHours):
    """Those of a machine with closed time."""

    has_gaps = True

    def __init__(self, shop: Instance, machine: Machine) -> None:
        self._shop, self._machine, self._open = shop, machine, open_times(shop)[machine.name]
        self._last = last_shift_time(shop) if shifts_of(shop, machine) else math.inf
        self._laid: tuple[float, list[Span]] = -math.inf, []

    def open_by(self, moment: float) -> float:
        return self._open.between(0.0, moment) if math.isfinite(moment) else moment

    def end(self, start: float, time: float) -> float:
        return self._open.end_after(start, time) if math.isfinite(start + time) else start + time

    def first_start(self, ready: float, time: float) -> float:
        for tries in count():
            if ready >= self._last or (tries > _FEW_TRIES and time > self._longest + TOLERANCE):
                break
            start = self._open.next_open(ready)
            end = self._open.end_after(start, time)
            if self._machine.pauses or end - start <= time + TOLERANCE:
                return start if end <= self._last else math.inf
            ready = self._open.closed(start, end)[-1][1]
        return math.inf

    def last_start(self, end: float, time: float) -> float:
        return self._open.start_before(end, time) if math.isfinite(end) else end

    def spans(self, begin: float, end: float) -> list[Span]:
        spans = self._until(end)
        return spans[bisect_left(spans, begin, key=_CLOSES) : bisect_left(spans, end, key=_CLOSES) + 1]

    def slots(self, earliest: float, latest: float, time: float, grace: float) -> Iterator[Slot]:
        """A slot includes the moment of closing. A start there stands for one at the next opening: it ends alike."""
        spans = self.spans(earliest, self.end(latest, time))
        for n, first in enumerate(spans):
            for last in range(n, len(spans) if self._machine.pauses else n + 1):
                slot = self._slot(first, spans[last], time - grace)
                begin, end = max(slot.earliest, earliest), min(slot.latest, latest)
                if begin >= first.closes - TOLERANCE or begin > latest + TOLERANCE:
                    break
                is_empty = last > n and end + slot.pause + time - grace <= spans[last].opens + TOLERANCE / 2
                if begin <= end + TOLERANCE and not is_empty:  # work that is done at a closing ends then, and no later
                    yield slot._replace(earliest=begin, latest=max(begin, end))

    def slot_at(self, start: float, time: float, until: float) -> Slot:
        end = self.end(start, time)
        spans = self._until(max(until, end))
        first = bisect_right(spans, start + TOLERANCE, key=_CLOSES)
        last = max(first, bisect_right(spans, end, key=_OPENS) - 1) if self._machine.pauses else first
        earliest, latest, closed, pause = self._slot(spans[first], spans[last], time)
        if earliest - TOLERANCE <= start <= latest + TOLERANCE:
            return Slot(min(earliest, start), max(min(latest, until), start), closed, pause)
        # The operation is measured as it runs, so that this fault shows in no other row.
        earliest = start if start < -TOLERANCE else earliest
        return Slot(earliest, min(latest, until), start - self.open_by(start), end - start - time)

    def _slot(self, first: Span, last: Span, time: float) -> Slot:
        """For a start in one span and an end in the other."""
        pause = last.closed - first.closed
        latest = min(first.closes, min(last.closes, self._last) - pause - time)
        return Slot(max(first.opens, last.opens - pause - time), latest, first.closed, pause)

    def _until(self, moment: float) -> list[Span]:
        """The spans, which are true to beyond that moment. The last never ends."""
        until, spans = self._laid
        if until <= moment + 1:
            until = 2 * max(moment, 0.0) + 2
            pairs = open_spans(self._shop, self._machine, until)
            if self._last < math.inf:
                pairs.append((min(until, self._last), math.inf))
            before = accumulate((closes - opens for opens, closes in pairs), initial=0.0)
            spans = [
                Span(opens, closes, opens - passed) for (opens, closes), passed in zip(pairs, before, strict=False)
            ]
            self._laid = until if until < self._last < math.inf else math.inf, spans  # at once, for threads
        return spans

    @cached_property
    def _longest(self) -> float:
        return max((closes - opens for opens, closes in open_spans(self._shop, self._machine, math.inf)), default=0.0)


@once_per_shop
def machine_hours(shop: Instance) -> list[MachineHours]:
    """By machine. Those that work alike share one object."""
    keys = [(calendar_key(shop, machine), machine.pauses) for machine in shop.machines]
    shared = {
        key: ALWAYS if open_times(shop)[machine.name].is_always else Calendar(shop, machine)
        for key, machine in dict(zip(keys, shop.machines, strict=True)).items()
    }
    return [shared[key] for key in keys]
