"""A machine's open time, worked out step by step from the Instance. It shares no arithmetic with fjspt."""

import math

SLACK = 1e-7


class Calendar:
    """`spans` are the open times, in order. The last never ends."""

    def __init__(self, shop, machine):
        assert not (shop.shifts or machine.shifts), "give the closed time as breaks"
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
