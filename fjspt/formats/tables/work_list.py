"""A schedule as a work list for each machine and for each vehicle, with the trips."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from math import fsum, isfinite
from typing import Any

from fjspt.errors import InputError
from fjspt.formats.cells.workbook_writer import Page, workbook_bytes
from fjspt.formats.csv_text import spreadsheet_csv
from fjspt.formats.json_text import SCHEDULE_FORMAT
from fjspt.formats.layout.names import safe_names
from fjspt.formats.layout.plans import TOURS_TITLE, TRIPS_TITLE
from fjspt.formats.layout.table import OWN_PLAN, OWN_PLAN_SETUPS
from fjspt.formats.schedule_json import all_doubts, with_ends
from fjspt.instances.shop import Instance
from fjspt.schedules.schedule import Schedule, in_running_order

DOUBT, VEHICLES = "Doubt", "Vehicles"
_DEPOT = "depot"
_SUMMARY = ("status", "objective", "lower_bound", "gap", "makespan", "num_idle", "num_trans", "method", "seed")
_SPLIT = {"setup": ("processing", "set-ups"), "empty_runs": ("transport", "empty runs")}

Rows = Iterator[Sequence[object]]


class _WorkList:
    def __init__(self, shop: Instance, schedule: Schedule) -> None:
        from fjspt.validate.timeline import timeline

        order = {machine.name: k for k, machine in enumerate(shop.machines)}
        self.rows = sorted(with_ends(shop, schedule), key=lambda row: (order.get(row.machine, len(order)), row.start))
        self.shop, self.listed = shop, schedule.trips if shop.fleet else ()
        for number, trip in enumerate(self.listed, 1):
            if not (isfinite(trip.depart) and isfinite(trip.arrive or 0)):
                raise InputError("depart and arrive must be finite numbers", place=f"trip {number} of the schedule")
        self.events = timeline(shop, schedule)
        self.trips = self.events.trips
        self.jobs = safe_names({*(job.name for job in shop.jobs), *(row.job for row in (*schedule, *self.listed))})
        self.machines = safe_names({*order, *(row.machine for row in schedule)})

    def _place(self, name: str | None) -> str:
        return _DEPOT if name is None else self.machines[name]

    def work(self, *, with_trips: bool = False) -> Rows:
        """`with_trips`, each row also has the trip that leads to it, and that trip's place in its vehicle's order."""
        setups = {(each.job, each.operation): each for lane in self.events.lanes for each in lane.setups}
        counts: Counter[int] = Counter()
        rides = {}
        for trip in in_running_order(self.listed if with_trips else ()):
            counts[trip.vehicle] += 1
            rides[trip.job, trip.operation] = trip.vehicle, trip.depart, counts[trip.vehicle]
        more = self.events.has_setups
        yield *OWN_PLAN, *OWN_PLAN_SETUPS * more, *("Vehicle", "Departs", "Trip no") * with_trips
        for row in self.rows:
            inward, onward = (self.trips.get((row.job, row.operation + step)) for step in (0, 1))
            setup = setups.get((row.job, row.operation))
            yield (
                *(self.machines[row.machine], self.jobs[row.job], row.operation, row.start, row.end),
                *((self._place(inward.origin), inward.end) if inward else (None, None)),
                *((self.machines[onward.destination], _length(onward)) if onward else (None, None)),
                *((_tidy(setup.start), setup.before, setup.after) if setup else (None, None, None)) * more,
                *rides.pop((row.job, row.operation), (None, None, None)) * with_trips,
            )

    def trip_rows(self) -> Rows:
        yield "Job", "To operation", "From", "To", "Leaves", "Arrives", "Energy"
        for trip in sorted(self.trips.values(), key=lambda trip: trip.start):
            places = self._place(trip.origin), self.machines[trip.destination]
            yield self.jobs[trip.job], trip.operation, *places, trip.start, trip.end, trip.energy

    def fleet_trip_rows(self) -> Rows:
        """The trips as the schedule lists them, which settles ties, and then those that it gives no vehicle."""
        yield "Job", "To operation", "From", "To", "Leaves", "Arrives", "Energy", "Vehicle"
        steps = {(trip.job, trip.operation) for trip in self.listed}
        waiting = sorted((trip for step, trip in self.trips.items() if step not in steps), key=lambda trip: trip.start)
        rows = [*self.listed, *((each.job, each.operation, None, each.start, each.end) for each in waiting)]
        for job, number, vehicle, depart, arrive in rows:
            trip = self.trips.get((job, number))
            places = (self._place(trip.origin), self.machines[trip.destination]) if trip else (None, None)
            arrive = depart + trip.time if trip and arrive is None else arrive
            yield self.jobs[job], number, *places, depart, arrive, trip and trip.energy, vehicle

    def tour_rows(self) -> Rows:
        yield "Vehicle", "Run", "From", "To", "Leaves", "Arrives", "Job", "To operation", "Energy"
        for tour in self.events.tours:
            empty = {(run.job, run.operation): run for run in tour.empty_runs}
            for trip in tour.trips:
                for kind, run in (("empty", empty.get((trip.job, trip.operation))), ("loaded", trip)):
                    if run:
                        places, times = (
                            map(self._place, (run.origin, run.destination)),
                            map(_tidy, (run.start, run.end)),
                        )
                        yield tour.vehicle, kind, *places, *times, self.jobs[run.job], run.operation, run.energy

    def summary(self, document: Mapping[str, Any], doubts: Sequence[str]) -> Rows:
        shop, events = self.shop, self.events
        yield "Figure", "Value"
        yield "Format", SCHEDULE_FORMAT
        yield "Version", 2 if shop.fleet or events.has_setups else 1
        yield "Shop", shop.name
        yield "Idle policy", shop.idle_policy
        if shop.fleet:
            yield VEHICLES, shop.fleet.vehicles
        for part, value in (document.get("energy") or {}).items():
            yield f"Energy, {part}", value
            for key, (within, name) in _SPLIT.items():
                if within == part and key in events.energy_split:
                    yield f"Energy, {part}, of which {name}", events.energy_split[key]
        yield from (
            (key.replace("_", " ").capitalize(), document[key]) for key in _SUMMARY if document.get(key) is not None
        )
        for tour in events.tours if self.listed and events.makespan > 0 else ():
            loaded, empty = (fsum(run.end - run.start for run in runs) for runs in (tour.trips, tour.empty_runs))
            yield f"Vehicle {tour.vehicle}, time loaded", _tidy(loaded)
            yield f"Vehicle {tour.vehicle}, time empty", _tidy(empty)
            yield f"Vehicle {tour.vehicle}, busy (%)", round(100 * (loaded + empty) / events.makespan, 1)
        yield from ((DOUBT, doubt) for doubt in doubts)
        yield from (("Why no schedule", reason) for reason in document.get("reasons", ()))


def _tidy(time: float) -> float:
    """Without the last digits that adding and subtracting leaves behind."""
    return float(f"{time:.12g}")


def _length(trip: Any) -> float:
    return _tidy(trip.end - trip.start)


def _printed(title: str, rows: Rows) -> Page:
    """A list in which each machine or vehicle starts a printed page."""
    every = list(rows)
    return Page(title, every, frozen=1, breaks=[k for k in range(2, len(every)) if every[k][0] != every[k - 1][0]])


def work_list_workbook(shop: Instance, schedule: Schedule, document: Mapping[str, Any]) -> bytes:
    """`document` holds the figures for the summary, as in the schedule file."""
    work = _WorkList(shop, schedule)
    return workbook_bytes(
        [
            _printed("Work list", work.work()),
            Page(TRIPS_TITLE, work.fleet_trip_rows() if shop.fleet else work.trip_rows()),
            *([_printed(TOURS_TITLE, work.tour_rows())] if shop.fleet else []),
            Page("Summary", work.summary(document, document.get("doubts") or all_doubts(shop, schedule))),
        ]
    )


def work_list_table(shop: Instance, schedule: Schedule, delimiter: str) -> str:
    return spreadsheet_csv(_WorkList(shop, schedule).work(with_trips=shop.fleet is not None), delimiter)


def trips_left_out(shop: Instance, schedule: Schedule, *, one_table: bool) -> int:
    """A shop without a fleet has no use for any. One table has room for one trip to each operation."""
    steps = {(trip.job, trip.operation) for trip in schedule.trips} & {(row.job, row.operation) for row in schedule}
    return len(schedule.trips) - (0 if not shop.fleet else len(steps) if one_table else len(schedule.trips))
