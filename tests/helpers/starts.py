"""The best whole-number start times for given machines, orders and tours. It shares no arithmetic with fjspt.

The bill is a sum of tables, each over the starts of one or two operations, and infinite where a rule is broken. The
operations are minimised out one by one.

With whole-number data the bill is linear between whole starts, so no other start is better, with one exception. The
makespan leaps where the last operation just reaches over a break. If a later end pays, by a negative price or by
leaving time for a last restart, then starts just after a whole number can beat all whole ones, and none is the best.
"""

import math
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from helpers.facts import setup_power
from helpers.metering import rates

_MOVE = 1e-5
"""Added to the bill for each operation that moves. It is too little to outweigh any true difference."""


class _Starts(NamedTuple):
    """The starts that one operation may take, with the end of each and the machine's open units before it."""

    start: np.ndarray
    end: np.ndarray
    opened: np.ndarray


class Timer:
    def __init__(self, past):
        self.past, self.shop, self._reach = past, past.shop, 0

    def cheapest(self, tasks, timing, noise=None):
        """The least bill, less transport and what the past has settled, and its timing.

        `timing` has the earliest starts. `noise` is a NumPy generator that makes the starts random instead.
        """
        lags = _lags(tasks, timing)
        horizon = self._horizon(tasks, timing, lags)
        if (reach := max(horizon, round(self.past.end))) > self._reach:
            self._lay_out(2 * reach)
        options = [self._starts(task, first, horizon) for task, first in zip(tasks, timing.starts, strict=True)]
        for i in sorted(range(len(tasks)), key=lambda i: -timing.starts[i]):
            for (a, b), lag in lags.items():
                if b == i:
                    keep = options[a].end + lag <= options[b].start[-1]
                    options[a] = _Starts(*(each[keep] for each in options[a]))
        tables = [
            ((a, b), _unless(options[a].end[:, None] + lag > options[b].start))
            for (a, b), lag in lags.items()
            if options[a].end[-1] + lag > options[b].start[0]
        ]
        tables += self._machines(tasks, timing, options)
        tables += [
            ((i,), _MOVE * (options[i].start != task.stays_at))
            for i, task in enumerate(tasks)
            if task.stays_at is not None
        ]
        if noise:
            tables += [((i,), 1e4 * noise.random(len(each.start))) for i, each in enumerate(options)]
        endings = self._endings(tasks, timing, options, {a for a, _ in lags})
        bill, picks = min((_least(tables + ending, options) for ending in endings), key=lambda found: found[0])
        starts, ends = ([float(each[n][picks[i]]) for i, each in enumerate(options)] for n in (0, 1))
        return bill, _with_departures(tasks, timing._replace(starts=starts, ends=ends))

    def _horizon(self, tasks, timing, lags):
        """The last deadline or, without a tariff, a time by which the operations can end one after another."""
        last = max(task.deadline for task in tasks)
        if not self.shop.tariff:
            restart = max(machine.restart.time if machine.restart else 0 for machine in self.shop.machines)
            fixed = [task.calendar.spans[-1][0] for task in tasks] + [task.pin or 0 for task in tasks]
            fixed += [start for i, start in enumerate(timing.starts) if not tasks[i].follows or timing.tours]
            fixed += [self.past.end, *(max(*task.barred, 0, task.stays_at or 0) for task in tasks)]
            gaps = [max([timing.setups[i] + restart, *(lags[ab] for ab in lags if ab[1] == i)]) for i in timing.setups]
            last = min(last, max(fixed) + sum(task.time for task in tasks) + sum(gaps))
        return math.floor(last + 1e-6)

    def _lay_out(self, reach):
        self._reach, self._rate, self._open = reach, np.array(rates(self.shop, reach)), {}
        self._before = np.append(0, self._rate.cumsum())

    def _units(self, k):
        """The machine's open units, and the bill for a power of 1 in the first so many."""
        if k not in self._open:
            spans = self.past.calendars[k].within(0, self._reach)
            units = np.array([time for span in spans for time in range(*map(round, span))], int)
            self._open[k] = units, np.append(0, self._rate[units].cumsum())
        return self._open[k]

    def _used(self, k):
        """The machine's open units before its history ends."""
        return self._units(k)[0].searchsorted(self.past.free.get(k, 0))

    def _starts(self, task, first, horizon):
        assert first % 1 == task.time % 1 == 0, "times must be whole numbers"
        units, time = self._units(task.machine)[0], round(task.time)
        start, end = units[: len(units) - time + 1], units[time - 1 :] + 1
        keep = (start >= first) & (end <= min(task.deadline + 1e-6, horizon))
        keep &= (task.calendar.pauses | (end - start == time)) & ((task.pin is None) | (start == task.pin))
        return _Starts(start[keep], end[keep], np.flatnonzero(keep))

    def _machines(self, tasks, timing, options):
        for k, queue in timing.queues.items():
            paid, power = self._units(k)[1], setup_power(self.shop.machines[k])
            begins = {i: options[i].opened - round(timing.setups[i]) for i in queue}
            ends = {i: options[i].opened + round(tasks[i].time) for i in queue}
            for i in queue:
                start = paid[options[i].opened]
                yield (i,), power * (start - paid[begins[i]]) + tasks[i].power * (paid[ends[i]] - start)
            if barred := tasks[queue[0]].barred:
                yield queue[:1], _unless([start in barred for start in options[queue[0]].start.tolist()])
            if self.shop.idle_policy != "first_to_last" or k in self.past.free:
                yield queue[:1], self._idle(k, self._used(k), begins[queue[0]])
            for a, b in pairwise(queue):
                yield (a, b), self._idle(k, ends[a][:, None], begins[b])

    def _idle(self, k, since, until):
        """The bill between two counts of the machine's open units."""
        machine, paid = self.shop.machines[k], self._units(k)[1]
        bill = machine.idle_power * (paid[until] - paid[since]) + _unless(until < since)
        if not machine.restart:
            return bill
        warming = until - round(machine.restart.time)
        off = machine.restart.power * (paid[until] - paid[np.maximum(warming, 0)])
        return np.minimum(bill, off + _unless(warming < since))

    def _endings(self, tasks, timing, options, followed):
        """For each operation that may end last: the tables that depend on the makespan."""
        lasts = [queue[-1] for queue in timing.queues.values()]
        stays_on = self.shop.idle_policy == "until_makespan"
        if not (stays_on or self.shop.base_power):
            yield []
            return
        for last in set(lasts) - followed:
            end = np.maximum(options[last].end, round(self.past.end))
            tables = [((last,), self.shop.base_power * self._before[end])]
            for i in set(lasts) - {last}:
                if i not in followed:
                    tables.append(((i, last), _unless(options[i].end[:, None] > end)))
            for k in {*timing.queues, *self.past.free} if stays_on else ():
                until = self._units(k)[0].searchsorted(end)
                if k not in timing.queues:
                    tables.append(((last,), self._idle(k, self._used(k), until)))
                    continue
                i = timing.queues[k][-1]
                since = options[i].opened + round(tasks[i].time)
                over, since = ((last,), since) if i == last else ((i, last), since[:, None])
                tables.append((over, self._idle(k, since, until)))
            yield tables


def _lags(tasks, timing):
    """By pair of operations: the least time from the first's end to the second's start."""
    lags = {pair: 0 for queue in timing.queues.values() for pair in pairwise(queue)}
    lags |= {(i - 1, i): tasks[i - 1].wait + task.trip for i, task in enumerate(tasks) if task.follows}
    for tour in timing.tours:
        for first, last in combinations(range(len(tour)), 2):
            if tasks[tour[first]].follows:
                pair = tour[first] - 1, tour[last]
                drives = sum(tasks[i].trip + timing.empties[i] for i in tour[first + 1 : last + 1])
                lags[pair] = max(lags.get(pair, 0), tasks[pair[0]].wait + tasks[tour[first]].trip + drives)
    return lags


def _with_departures(tasks, timing):
    departs = {}
    for tour in timing.tours:
        free = 0
        for i in tour:
            ready = timing.ends[i - 1] + tasks[i - 1].wait if tasks[i].follows else 0
            departs[i] = max(ready, free + timing.empties[i], timing.departs[i])
            free = departs[i] + tasks[i].trip
    return timing._replace(departs=departs)


def _unless(broken):
    return np.where(broken, np.inf, 0.0)


def _least(tables, options):
    """The least sum of the tables, and by operation the place of its start among its options."""

    def spread(over, table):
        shape = [len(each.start) if i in over else 1 for i, each in enumerate(options)]
        return set(over), (table.T if over[0] > over[-1] else table).reshape(shape)

    def around(i):
        return set().union(*(over for over, _ in tables if i in over))

    tables, left, steps = [spread(*each) for each in tables], set(range(len(options))), []
    while left:
        i = min(left, key=lambda i: math.prod(len(options[n].start) for n in around(i)))
        left.remove(i)
        total = sum(sorted((table for over, table in tables if i in over), key=np.size))
        tables = [*(each for each in tables if i not in each[0]), (around(i) - {i}, total.min(axis=i, keepdims=True))]
        steps.append((i, total))
    picks = {}
    for i, total in reversed(steps):
        at = [slice(None) if n == i else picks[n] if size > 1 else 0 for n, size in enumerate(total.shape)]
        picks[i] = int(total[tuple(at)].argmin())
    return float(sum(table.item() for _, table in tables)), picks
