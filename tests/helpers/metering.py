"""The figures of a schedule, as a meter would read them. It shares no arithmetic with fjspt, and judges nothing."""

import math
from collections import defaultdict
from typing import NamedTuple

from helpers.calendars import MINUTES_IN, SLACK, Calendar
from helpers.facts import empty_power, empty_time, needs, setup_power, setup_time, trip_to


class SetUp(NamedTuple):
    begin: float
    time: float
    family: str | None


class EmptyRun(NamedTuple):
    begin: float
    source: int | None
    target: int | None


class Reading:
    """Each row of the schedule must state its end, and each trip its arrival.

    `gone` are the jobs of the schedule that the shop no longer has. A trip to an operation that is not in the
    schedule leads to the only machine that can run it.
    """

    def __init__(self, shop, schedule, gone=()):
        self.shop, self.jobs = shop, {job.name: job for job in (*gone, *shop.jobs)}
        self.rows = {row[:2]: row for row in schedule}
        self.index = {machine.name: k for k, machine in enumerate(shop.machines)}
        self.makespan = max((row.end for row in schedule), default=0)
        self.setups = {}  # by step, also where none is needed
        self.switch_offs = []  # of (machine, the start of the idle stretch, the start of the restart)
        self.empty_runs = {}  # by the step of the trip that follows
        self._draws = [(0, self.makespan, shop.base_power)]
        for machine in shop.machines:
            self._meter(machine, sorted((row for row in schedule if row.machine == machine.name), key=_times))
        transport = self._carry(schedule.trips) if shop.fleet else self._travel()
        self.energy = transport + sum((end - start) * power for start, end, power in self._draws)
        self.cost = transport * transport_rate(shop) + _bill(shop, self._draws) if shop.tariff else None
        ends = ((job, self.rows.get((job.name, len(job.operations)))) for job in shop.jobs if job.due is not None)
        late = [job.weight * max(0, row.end - job.due) if row else 0 for job, row in ends]
        self.tardiness = sum(late) if late else None

    def place(self, job, number):
        """The index of the operation's machine, or None before the job's first."""
        if (job, number) in self.rows:
            return self.index[self.rows[job, number].machine]
        return self.index[next(iter(self.jobs[job].operations[number - 1].times))] if number else None

    def trip(self, job, number):
        return trip_to(self.shop, self.jobs[job], number, self.place(job, number - 1), self.place(job, number))

    def _meter(self, machine, queue):
        calendar, family, busy = Calendar(self.shop, machine), machine.family, []
        for row in queue:
            job = self.jobs[row.job]
            before, (family, own) = family, needs(job, row.operation, machine)
            time = setup_time(machine, before, family, own)
            self.setups[row[:2]] = setup = SetUp(calendar.before(row.start, time), time, family)
            power = job.operations[row.operation - 1].powers.get(machine.name, machine.processing_power)
            self._draw(
                [(setup.begin, 0)] * (setup.begin < 0) + calendar.within(setup.begin, row.start), setup_power(machine)
            )
            self._draw(calendar.within(row.start, row.end) or [_times(row)], power)
            busy.append((setup.begin, row.end))
        if not busy:
            return
        free = min(busy)[0] if self.shop.idle_policy == "first_to_last" else 0
        for begin, end in sorted(busy) + [(self.makespan, 0)] * (self.shop.idle_policy == "until_makespan"):
            restart = restart_in(self.shop, machine, calendar, free, begin)
            if restart is None:
                self._draw(calendar.within(free, begin), machine.idle_power)
            else:
                self._draw(calendar.within(restart, begin), machine.restart.power)
                self.switch_offs.append((machine.name, free, restart))
            free = max(free, end)

    def _draw(self, spans, power):
        self._draws += [(*span, power) for span in spans]

    def _travel(self):
        return sum(math.prod(self.trip(*step)) for step in self.rows)

    def _carry(self, trips):
        energy, places = 0, defaultdict(lambda: None)
        for job, number, vehicle, depart, arrive in sorted(trips, key=lambda trip: round(trip.depart, 6)):
            run = places[vehicle], self.place(job, number - 1)
            empty = empty_time(self.shop, *run)
            self.empty_runs[job, number] = EmptyRun(depart - empty, *run)
            energy += empty * empty_power(self.shop) + (arrive - depart) * self.trip(job, number)[1]
            places[vehicle] = self.place(job, number)
        return energy


def restart_in(shop, machine, calendar, start, end):
    """When the restart begins, if the machine is switched off for this idle stretch."""
    on = calendar.within(start, end)
    if not machine.restart or sum(closes - opens for opens, closes in on) < machine.restart.time - 10 * SLACK:
        return None
    begin = max(start, calendar.before(end, machine.restart.time))
    off = _bill(shop, [(*span, machine.restart.power) for span in calendar.within(begin, end)])
    stay = _bill(shop, [(*span, machine.idle_power) for span in on])
    return begin if off < stay - 1e-9 * (1 + abs(stay)) else None


def rates(shop, count):
    """What a power of 1 adds to the bill in each unit of time from 0."""
    return [_paid(shop, time, time + 1) for time in range(count)]


def transport_rate(shop):
    if not shop.tariff:
        return 1.0
    mean = sum(price for _, price in shop.tariff.prices) / len(shop.tariff.prices)
    return _hours(shop) * (max(0, mean) if shop.tariff.transport_price is None else shop.tariff.transport_price)


def _bill(shop, draws):
    return sum(power * _paid(shop, start, end) for start, end, power in draws)


def _paid(shop, start, end):
    """What a power of 1 adds to the bill between two moments."""
    if not shop.tariff:
        return end - start
    prices, period = shop.tariff.prices, shop.tariff.period
    assert not (period and shop.timezone), "the clocks may change"
    first = prices[0][0]
    ends = [*(moment for moment, _ in prices[1:]), first + period if period else math.inf]
    laps = range(max(0, int((start - first) // period)), int((end - first) // period) + 1) if period else [0]
    return _hours(shop) * sum(
        price * max(0, min(end, until + lap * (period or 0)) - max(start, since + lap * (period or 0)))
        for lap in laps
        for (since, price), until in zip(prices, ends, strict=True)
    )


def _hours(shop):
    return MINUTES_IN[shop.time_unit] / 60 if shop.time_unit else 1


def _times(row):
    return row.start, row.end
