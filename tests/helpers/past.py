"""What a plan has done by `now`, and what may begin after that. It shares no code with fjspt's planning again."""

import math
from typing import NamedTuple

from fjspt import Schedule
from helpers.calendars import Calendar, without_shifts
from helpers.facts import empty_time, needs, setup_time
from helpers.metering import EmptyRun, Reading, restart_in

EQUAL = 1e-6
NO_PLAN = Schedule(())


class Vehicle(NamedTuple):
    place: int | None = None
    free: float = 0
    under_way: EmptyRun | None = None


class Past:
    """Without a plan it is the state of the shop at time 0. Machines go by their index. For `gone`, see `Reading`."""

    def __init__(self, shop, plan=NO_PLAN, now=0, gone=()):
        shop = without_shifts(shop, days=21) if shop.shifts else shop
        self.shop, self.now, self.gone = shop, now, gone
        self.jobs = {job.name: job for job in (*gone, *shop.jobs)}
        self.index = {machine.name: k for k, machine in enumerate(shop.machines)}
        self.calendars = [Calendar(shop, machine) for machine in shop.machines]
        self.planned = {row[:2]: row for row in map(self._ended, plan)}
        self.rows = {step: row for step, row in self.planned.items() if self.has_passed(row.start)}
        self.trips = {trip[:2]: trip for trip in plan.trips if self.has_passed(trip.depart)}
        self.end = max((row.end for row in self.rows.values()), default=0)
        self.meter = Reading(shop, Schedule(self.planned.values(), trips=plan.trips), gone)
        self.free, self.families = {}, [machine.family for machine in shop.machines]  # `free` if it has a history
        for row in sorted(self.rows.values(), key=lambda row: (row.start, row.end)):
            k = self.index[row.machine]
            self.free[k] = max(self.free.get(k, 0), row.end)
            self.families[k] = self.meter.setups[row[:2]].family
        self.vehicles = [self._vehicle(plan, v + 1) for v in range(shop.fleet.vehicles if shop.fleet else 0)]
        self._barred = {}

    def has_passed(self, time):
        return time < self.now - EQUAL

    def ready(self, job, number):
        """When the job can go on to this operation, or leave for it, if all before it are history."""
        ends = (self.rows[job.name, n].end + job.operations[n - 1].wait for n in range(1, number))
        return max(ends, default=job.release)

    def leaves(self, job, number, k):
        """The earliest departure for that machine, if the job's trip is not history."""
        planned = self.planned.get((job.name, number))
        as_planned = not self.shop.fleet and planned and self.index[planned.machine] == k
        return max(self.ready(job, number), 0 if as_planned else self.now)

    def fetch(self, vehicle, origin):
        """The empty run of a vehicle for its next trip, and the earliest departure of that."""
        empty, run = empty_time(self.shop, vehicle.place, origin), vehicle.under_way
        begin = run.begin if run and run.target == origin else self.now
        return empty, max(self.now, max(begin, vehicle.free) + empty)

    def too_soon(self, k, job, number, start):
        """What would lie in the past if this were the machine's next operation, or None."""
        machine, calendar = self.shop.machines[k], self.calendars[k]
        family, own = needs(job, number, machine)
        time = setup_time(machine, self.families[k], family, own)
        begin, coming = calendar.before(start, time), self._coming(k)
        if self.has_passed(begin):
            begun = coming and self.meter.setups[coming[:2]]
            same = begun and (coming[:2] == (job.name, number) or (family and begun[1:] == (time, family)))
            if not same or begin < begun.begin - EQUAL:
                return "its set-up"
        if not machine.restart or (k not in self.free and self.shop.idle_policy == "first_to_last"):
            return None
        free = self.free.get(k, 0)
        planned = next(
            (at for name, since, at in self.meter.switch_offs if (name, since) == (machine.name, free)), None
        )
        if planned is not None and self.has_passed(free):
            warm = calendar.before(begin, machine.restart.time) >= min(planned, self.now) - EQUAL
            return None if warm else "the restart of a machine that is off"
        restart = restart_in(self.shop, machine, calendar, free, begin)
        return "a restart" if restart is not None and self.has_passed(restart) else None

    def barred(self, k, job, number):
        """The whole-number starts from `now` that are `too_soon`."""
        if (key := (k, job.name, number)) not in self._barred:
            machine = self.shop.machines[k]
            lead = setup_time(machine, self.families[k], *needs(job, number, machine))
            lead += machine.restart.time if machine.restart else 0
            starts = range(math.ceil(self.now), math.ceil(self.calendars[k].after(self.now, lead))) if self.now else ()
            self._barred[key] = frozenset(start for start in starts if self.too_soon(k, job, number, start))
        return self._barred[key]

    def _coming(self, k):
        rows = (row for step, row in self.planned.items() if step not in self.rows and self.index[row.machine] == k)
        return min(rows, key=lambda row: row.start, default=None)

    def _ended(self, row):
        """Running work that meets closed time takes its whole processing time, unless its job has gone."""
        calendar = self.calendars[self.index[row.machine]]
        time = self.jobs[row.job].operations[row.operation - 1].times.get(row.machine)
        if row.end is None:
            return row._replace(end=calendar.after(row.start, time))
        running = self.has_passed(row.start) and row.end > self.now + EQUAL
        closed = row.end - self.now - calendar.open_before(row.end) + calendar.open_before(self.now)
        if running and closed > EQUAL and time and self.jobs[row.job] not in self.gone:
            return row._replace(end=max(row.end, calendar.after(row.start, time)))
        return row

    def _vehicle(self, plan, number):
        state = Vehicle()
        for trip in sorted((trip for trip in plan.trips if trip.vehicle == number), key=lambda t: round(t.depart, 6)):
            if trip[:2] not in self.trips:
                run = self.meter.empty_runs[trip[:2]]
                return state._replace(under_way=run) if self.has_passed(run.begin) else state
            state = Vehicle(self.meter.place(*trip[:2]), max(state.free, trip.arrive))
        return state
