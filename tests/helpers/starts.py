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

from helpers.metering import open_units, rates, setup_power


class _Starts(NamedTuple):
    """The starts that one operation may take, with the end of each and the machine's open units before it."""

    start: np.ndarray
    end: np.ndarray
    opened: np.ndarray


class Timer:
    def __init__(self, shop):
        self.shop, self._reach = shop, 0

    def cheapest(self, tasks, timing, noise=None):
        """The least bill without transport, and its timing. `timing` has the earliest starts.

        `noise` is a NumPy generator that makes the starts random instead.
        """
        lags = _lags(tasks, timing)
        horizon = self._horizon(tasks, timing, lags)
        if horizon > self._reach:
            self._lay_out(2 * horizon)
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
            fixed += [start for i, start in enumerate(timing.starts) if tasks[i].number == 1 or timing.tours]
            gaps = [max([timing.setups[i] + restart, *(lags[ab] for ab in lags if ab[1] == i)]) for i in timing.setups]
            last = min(last, max(fixed) + sum(task.time for task in tasks) + sum(gaps))
        return math.floor(last + 1e-6)

    def _lay_out(self, reach):
        self._reach, self._rate, self._open = reach, np.array(rates(self.shop, reach)), {}
        self._before = np.append(0, self._rate.cumsum())

    def _units(self, task):
        """The machine's open units, and the bill for a power of 1 in the first so many."""
        if task.machine not in self._open:
            units = np.array(open_units(task.calendar, self._reach), int)
            self._open[task.machine] = units, np.append(0, self._rate[units].cumsum())
        return self._open[task.machine]

    def _starts(self, task, first, horizon):
        assert first % 1 == task.time % 1 == 0, "times must be whole numbers"
        units, time = self._units(task)[0], round(task.time)
        start, end = units[: len(units) - time + 1], units[time - 1 :] + 1
        keep = (start >= first) & (end <= min(task.deadline + 1e-6, horizon))
        keep &= (task.calendar.pauses | (end - start == time)) & ((task.pin is None) | (start == task.pin))
        return _Starts(start[keep], end[keep], np.flatnonzero(keep))

    def _machines(self, tasks, timing, options):
        for k, queue in timing.queues.items():
            paid, power = self._units(tasks[queue[0]])[1], setup_power(self.shop.machines[k])
            begins = {i: options[i].opened - round(timing.setups[i]) for i in queue}
            ends = {i: options[i].opened + round(tasks[i].time) for i in queue}
            for i in queue:
                start = paid[options[i].opened]
                yield (i,), power * (start - paid[begins[i]]) + tasks[i].power * (paid[ends[i]] - start)
            if self.shop.idle_policy != "first_to_last":
                yield queue[:1], self._idle(tasks[queue[0]], 0, begins[queue[0]])
            for a, b in pairwise(queue):
                yield (a, b), self._idle(tasks[a], ends[a][:, None], begins[b])

    def _idle(self, task, since, until):
        """The bill between two counts of the machine's open units."""
        machine, paid = self.shop.machines[task.machine], self._units(task)[1]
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
            end = options[last].end
            tables = [((last,), self.shop.base_power * self._before[end])]
            for i in set(lasts) - {last}:
                if i not in followed:
                    tables.append(((i, last), _unless(options[i].end[:, None] > end)))
                if stays_on:
                    since, until = options[i].opened + round(tasks[i].time), self._units(tasks[i])[0].searchsorted(end)
                    tables.append(((i, last), self._idle(tasks[i], since[:, None], until)))
            yield tables


def _lags(tasks, timing):
    """By pair of operations: the least time from the first's end to the second's start."""
    lags = {pair: 0 for queue in timing.queues.values() for pair in pairwise(queue)}
    lags |= {(i - 1, i): tasks[i - 1].wait + task.trip for i, task in enumerate(tasks) if task.number > 1}
    for tour in timing.tours:
        for first, last in combinations(range(len(tour)), 2):
            if tasks[tour[first]].number > 1:
                pair = tour[first] - 1, tour[last]
                drives = sum(tasks[i].trip + timing.empties[i] for i in tour[first + 1 : last + 1])
                lags[pair] = max(lags.get(pair, 0), tasks[pair[0]].wait + tasks[tour[first]].trip + drives)
    return lags


def _with_departures(tasks, timing):
    departs = {}
    for tour in timing.tours:
        free = 0
        for i in tour:
            ready = tasks[i].release if tasks[i].number == 1 else timing.ends[i - 1] + tasks[i - 1].wait
            departs[i] = max(ready, free + timing.empties[i])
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
