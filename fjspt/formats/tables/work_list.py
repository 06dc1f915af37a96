"""A schedule as a work list for each machine and for each vehicle, with the trips and the orders."""

import json
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import chain
from math import isfinite
from typing import Any

from fjspt.errors import InputError
from fjspt.formats.cells.workbook_writer import Page, workbook_bytes
from fjspt.formats.csv_text import spreadsheet_csv
from fjspt.formats.layout.names import safe_names
from fjspt.formats.layout.own_plans import (
    ACTUAL,
    CANCELLED,
    NOW,
    ORDER_LIST,
    ORDERS_TITLE,
    RECORD,
    STATUS,
    SWITCHING,
    TOOK,
    TOURS_TITLE,
    TRIPS_TITLE,
)
from fjspt.formats.layout.table import OWN_PLAN, OWN_PLAN_SETUPS
from fjspt.formats.schedule_json import all_doubts, record_entry
from fjspt.formats.tables import work_summary
from fjspt.formats.tables.work_cells import Cells, Record
from fjspt.formats.tables.work_summary import DOUBT, Rows, tidy
from fjspt.instances.open_time import open_times
from fjspt.instances.rules import POWER_RULES, rules_of
from fjspt.instances.shop import Instance, Job
from fjspt.limits import TOLERANCE
from fjspt.schedules.schedule import Schedule, ScheduledOperation, StepRecord, in_running_order, with_ends

_DEPOT = "depot"
_NOT_PLAIN = ("Part", "Quantity", "Step name", "Due", "Pauses", "Pinned", "Wait after")
_SO_FAR = ", ".join((STATUS, *ACTUAL))
_PAUSES_LISTED = 4
_HALF_A_YEAR = 183 * 86400  # seconds


class _WorkList:
    """A plain shop has no units, labels, calendars, pins, waits or due dates. Its lists speak of jobs, not orders."""

    def __init__(self, shop: Instance, schedule: Schedule, *, workbook: bool) -> None:
        from fjspt.validate.lateness import late_jobs
        from fjspt.validate.timeline import timeline

        order = {machine.name: k for k, machine in enumerate(shop.machines)}
        self.schedule, self.cancelled = schedule, _cancelled(shop, schedule)
        rows = [*with_ends(shop, schedule), *self.cancelled.values()]
        self.rows = sorted(rows, key=lambda row: (order.get(row.machine, len(order)), row.start))
        self.shop, self.listed, self.workbook = shop, schedule.trips if shop.fleet else (), workbook
        for number, trip in enumerate(self.listed, 1):
            if not (isfinite(trip.depart) and isfinite(trip.arrive or 0)):
                raise InputError("depart and arrive must be finite numbers", place=f"trip {number} of the schedule")
        self.events = timeline(shop, schedule)
        self.trips = self.events.trips
        self.jobs = safe_names({*(job.name for job in shop.jobs), *(row.job for row in (*schedule, *self.listed))})
        self.machines = safe_names({*order, *(row.machine for row in rows)})
        self.steps = {(job.name, n): step for job in shop.jobs for n, step in enumerate(job.operations, 1)}
        self.missed = {each.job: each for each in late_jobs(shop, self.events, deadlines=True)}
        self.late = self.missed | {each.job: each for each in late_jobs(shop, self.events)}
        self.orders = {job.name: self._order(job) for job in shop.jobs}
        self.switching = self._switching()
        self.has = self._has()
        self.is_plain = not shop.time_unit and not any(self.has[name] for name in _NOT_PLAIN)
        self.is_powered = not rules_of(shop).isdisjoint(POWER_RULES)
        later = shop.fleet or self.events.has_setups or self.is_powered or not self.is_plain or self.has[NOW]
        self.version = 2 if later else 1
        self.records = self._records() if later else {}
        self.has[RECORD] = self.records
        self.cells = Cells(shop.timebase, self._date_format() if workbook and shop.start else None, workbook=workbook)

    def _records(self) -> dict[tuple[str, int], str]:
        """A lone table has no column for arrivals that is read, so it notes those that history has set."""
        entries = {each[:2]: record_entry(each) for each in self.schedule.records}
        for step, trip in () if self.workbook else self.trips.items():
            if trip.history and abs(trip.time - self.events.prompt_trips[step].time) > TOLERANCE / 10:
                entries.setdefault(step, record_entry(StepRecord(*step, trip.destination)))[TOOK] = trip.time
        return {step: json.dumps(entry, ensure_ascii=False) for step, entry in entries.items()}

    def _status(self, start: float, end: float | None) -> str | None:
        if (now := self.schedule.now) is None or not self.schedule.is_history(start):
            return None
        return "done" if end is None or end <= now + TOLERANCE else "running"

    def _order(self, job: Job) -> Record:
        late = self.late.get(job.name)
        return {
            "Part": job.part,
            "Quantity": job.quantity,
            "Due": job.due,
            "Deadline": self.missed[job.name].due if job.name in self.missed else job.deadline,
            "Late by": late and tidy(late.late),
        }

    def _switching(self) -> dict[tuple[str, int], dict[str, float]]:
        """For the operations on either side of each switch-off: when to switch off and on."""
        before, after, again = SWITCHING
        moments: dict[tuple[str, int], dict[str, float]] = {}
        for lane in self.events.lanes:
            starts = [run.start for run in lane.runs]
            for stretch in (each for each in lane.idle if each.restart is not None):
                k, on = bisect_right(starts, (stretch.start + stretch.end) / 2), tidy(stretch.draws_from)
                if k:
                    moments.setdefault(lane.runs[k - 1].step, {})[after] = tidy(stretch.start)
                run, heading = (lane.runs[k], before) if k < len(starts) else (lane.runs[-1], again)
                moments.setdefault(run.step, {})[heading] = on
        return moments

    def _has(self) -> dict[str, object]:
        """Whether the shop has a use for each of the columns that not all lists have."""
        rules, orders = rules_of(self.shop), self.orders.values()
        by_part = all(
            job.part and (step.family or job.family) == job.part for job in self.shop.jobs for step in job.operations
        )
        by_family = not by_part and any(each.before or each.after for lane in self.events.lanes for each in lane.setups)
        return {
            **{name: any(each[name] is not None for each in orders) for name in ("Part", "Quantity", "Deadline")},
            "Set-up starts": self.events.has_setups,
            **dict.fromkeys(("Set-up from", "Set-up to"), by_family),
            **dict.fromkeys(("Due", "Weight"), "due" in rules),
            **dict.fromkeys(("Late by", "Held up by"), "due" in rules or self.missed),
            "Step name": any(step.name for step in self.steps.values()),
            "Day": self.shop.start and not self.workbook,
            "Pauses": "calendar" in rules,
            **dict.fromkeys(SWITCHING[:2], "restart" in rules),
            SWITCHING[2]: any(SWITCHING[2] in moments for moments in self.switching.values()),
            "Pinned": "pin" in rules,
            "Wait after": "wait" in rules,
            **dict.fromkeys((STATUS, NOW), self.schedule.now is not None),
            **dict.fromkeys(ACTUAL, self.workbook),
        }

    def _date_format(self) -> str:
        """With the year and the seconds only where the dates would not be clear without."""
        size, runs = self.shop.timebase.unit_seconds, self.events.runs.values()
        dates = (each[name] or 0 for each in self.orders.values() for name in ("Due", "Deadline"))
        far = max(self.events.makespan, *map(abs, dates)) * size > _HALF_A_YEAR
        brief = any((run.end - run.start) * size < 59.5 for run in runs)
        return f"ddd d mmm{' yyyy' * far} hh:mm{':ss' * brief}"

    def _table(self, headings: str | tuple[str, ...], records: Iterator[Record], *read: str) -> Rows:
        names = headings.split(", ") if isinstance(headings, str) else headings
        unused = "Order" if self.is_plain else "Job"
        return self.cells.rows([name for name in names if name != unused and self.has.get(name, True)], records, read)

    def _place(self, name: str | None) -> str:
        return _DEPOT if name is None else self.machines[name]

    def _about(self, job: str) -> Record:
        return {"Job": self.jobs[job], "Order": self.jobs[job], **self.orders.get(job, {})}

    def work(self) -> Rows:
        """In a lone table each row also has the trip that leads to it, and that trip's place in its vehicle's order."""
        headings = (*OWN_PLAN, *OWN_PLAN_SETUPS, *SWITCHING, STATUS, *ACTUAL) if self.is_plain else ORDER_LIST
        if self.workbook:
            headings = tuple(name for name in headings if name != "Held up by")
        elif self.shop.fleet:
            headings += ("Vehicle", "Departs", "Trip no")
        return self._table((*headings, NOW, RECORD), self._work(), "Start", "End", "Departs", NOW)

    def _work(self) -> Iterator[Record]:
        setups = {(each.job, each.operation): each for lane in self.events.lanes for each in lane.setups}
        counts: Counter[int] = Counter()
        rides = {}
        for job, number, vehicle, depart, _ in in_running_order(() if self.workbook else self.listed):
            counts[vehicle] += 1
            rides[job, number] = {"Vehicle": vehicle, "Departs": depart, "Trip no": counts[vehicle]}
        for row in self.rows:
            step = row.job, row.operation
            record = {"Machine": self.machines[row.machine], **self._about(row.job), **rides.pop(step, {})}
            record |= {"Operation": row.operation, NOW: self.schedule.now, RECORD: self.records.get(step)}
            if step in self.cancelled:
                yield record | {STATUS: CANCELLED}
                continue
            record |= {"Start": row.start, "End": row.end, STATUS: self._status(row.start, row.end)}
            record |= self.switching.get(step, {})
            if inward := self.trips.get(step):
                record |= {"Comes from": self._place(inward.origin), "Arrives": inward.end}
            if onward := self.trips.get((row.job, row.operation + 1)):
                record |= {"Goes to": self.machines[onward.destination], "Trip time": tidy(onward.end - onward.start)}
            if setup := setups.get(step):
                record |= zip(OWN_PLAN_SETUPS, (tidy(setup.start), setup.before, setup.after), strict=True)
            if not self.is_plain and step in self.steps:
                record |= self._details(row, setup.start if setup else row.start)
            yield record

    def _details(self, row: ScheduledOperation, since: float) -> Record:
        step = self.steps[row.job, row.operation]
        time, late = step.times.get(row.machine), self.late.get(row.job)
        closed = open_times(self.shop)[row.machine].closed(since, row.end) if time and row.end else []
        pauses = [self.cells.span(*span, row.start) for span in closed[:_PAUSES_LISTED]]
        pauses += [f"and {len(closed) - len(pauses):,} more"] * (len(closed) > len(pauses))
        return {
            "Step name": step.name,
            "Run time": time,
            "Wait after": step.wait or None,
            "Day": self.cells.weekday(row.start) if self.has["Day"] else None,
            "Pauses": "; ".join(pauses) or None,
            "Pinned": None if step.start is None else "yes",
            "Held up by": late.reason if late and (row.job, row.operation + 1) not in self.steps else None,
        }

    def order_rows(self) -> Rows:
        """The late ones first, the worst of them at the top, and then the others as they end."""
        ends = {job.name: self.events.runs.get((job.name, len(job.operations))) for job in self.shop.jobs}
        done = {job: run.end for job, run in ends.items() if run}
        firsts = {job: run.start for (job, number), run in self.events.runs.items() if number == 1}
        states = {job: self._status(firsts.get(job, end), end) for job, end in done.items()}
        weights = {job.name: job.weight for job in self.shop.jobs if job.due is not None}
        records = (
            {**self._about(job), "Ends": done.get(job), "Weight": weights.get(job), STATUS: states.get(job)}
            | {"Held up by": self.late[job].reason if job in self.late else None}
            for job in dict.fromkeys([*self.late, *sorted(done, key=done.__getitem__), *ends])
        )
        return self._table("Order, Part, Quantity, Status, Due, Deadline, Ends, Late by, Weight, Held up by", records)

    def _run(self, job: str, number: int, run: Any) -> dict[str, Any]:
        """A trip or an empty run, if there is one, for this operation."""
        record = {**self._about(job), "To operation": number}
        if run:
            record |= {"From": self._place(run.origin), "To": self._place(run.destination)}
            record |= {"Leaves": run.start, "Arrives": run.end, "Energy": run.energy}
            record[STATUS] = self._status(run.start, run.end)
        return record

    def trip_rows(self) -> Rows:
        """The trips as the schedule lists them, which settles ties, and then those that it gives no vehicle."""
        records = []
        for job, number, vehicle, depart, arrive in self.listed:
            trip = self.trips.get((job, number))
            arrive = depart + trip.time if trip and arrive is None else arrive
            records.append(self._run(job, number, trip) | {"Leaves": depart, "Arrives": arrive, "Vehicle": vehicle})
        steps = {(trip.job, trip.operation) for trip in self.listed}
        others = sorted((trip for step, trip in self.trips.items() if step not in steps), key=lambda trip: trip.start)
        every = chain(records, (self._run(trip.job, trip.operation, trip) for trip in others))
        headings = "Job, Order, To operation, From, To, Leaves, Arrives, Energy"
        if self.shop.fleet:
            return self._table(f"{headings}, Vehicle, {_SO_FAR}", every, "Leaves", "Arrives")
        return self._table(f"{headings}, {STATUS}", every)

    def tour_rows(self) -> Rows:
        headings = "Vehicle, Run, From, To, Leaves, Arrives, Job, Order, Part, Quantity, To operation, Energy"
        return self._table(f"{headings}, {_SO_FAR}", self._tours())

    def _tours(self) -> Iterator[Record]:
        for tour in self.events.tours:
            empty = {(run.job, run.operation): run for run in tour.empty_runs}
            for trip in tour.trips:
                for kind, run in (("empty", empty.get((trip.job, trip.operation))), ("loaded", trip)):
                    if run:
                        times = {"Leaves": tidy(run.start), "Arrives": tidy(run.end)}
                        yield self._run(run.job, run.operation, run) | times | {"Vehicle": tour.vehicle, "Run": kind}

    def summary(self, document: Mapping[str, Any], doubts: list[str]) -> Rows:
        yield from work_summary.made_for(self.shop, self.cells, self.version)
        yield from () if self.schedule.now is None else [("Planned again at", self.cells.moment(self.schedule.now))]
        yield from [("Late orders", len(self.late))] if self.has["Late by"] and self.rows and not self.is_plain else ()
        yield from work_summary.figures(document, self.events, self.cells)
        yield from work_summary.power(document, self.events, self.cells) if self.is_powered and self.rows else ()
        yield from work_summary.vehicle_use(self.events, self.cells) if self.listed else ()
        yield from ((DOUBT, doubt) for doubt in doubts)
        yield from (("Why no schedule", reason) for reason in document.get("reasons", ()))


def _cancelled(shop: Instance, schedule: Schedule) -> dict[tuple[str, int], ScheduledOperation]:
    """A row for each operation that has none, though a trip has left for it. Its start is the trip's."""
    steps = {row[:2] for row in schedule}
    machines = {each[:2]: each.machine for each in schedule.records if each[:2] not in steps}
    left = (trip for trip in schedule.trips if shop.fleet and schedule.is_history(trip.depart) and trip[:2] in machines)
    return {trip[:2]: ScheduledOperation(*trip[:2], machines[trip[:2]], trip.depart) for trip in left}


def work_list_workbook(shop: Instance, schedule: Schedule, document: Mapping[str, Any]) -> bytes:
    """`document` holds the figures for the summary, as in the schedule file."""
    work = _WorkList(shop, schedule, workbook=True)
    page, printed = work.cells.page, not work.is_plain
    has_orders = printed and work.rows and (work.has["Due"] or work.has["Deadline"])
    return workbook_bytes(
        [
            *([page(ORDERS_TITLE, work.order_rows(), printed=True)] if has_orders else []),
            page("Work list", work.work(), printed=printed, apart=True),
            page(TRIPS_TITLE, work.trip_rows(), printed=printed),
            *([page(TOURS_TITLE, work.tour_rows(), printed=printed, apart=True)] if shop.fleet else []),
            Page("Summary", work.summary(document, document.get("doubts") or all_doubts(shop, schedule))),
        ]
    )


def work_list_table(shop: Instance, schedule: Schedule, delimiter: str) -> str:
    return spreadsheet_csv(_WorkList(shop, schedule, workbook=False).work(), delimiter)


def trips_left_out(shop: Instance, schedule: Schedule, *, one_table: bool) -> int:
    """A shop without a fleet has no use for any. One table has room for one trip to each operation."""
    steps = {trip[:2] for trip in schedule.trips} & {*(row[:2] for row in schedule), *_cancelled(shop, schedule)}
    return len(schedule.trips) - (0 if not shop.fleet else len(steps) if one_table else len(schedule.trips))
