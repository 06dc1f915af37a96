"""A schedule as each machine's work list, with the trips."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from fjspt.formats.cells.workbook_writer import Page, workbook_bytes
from fjspt.formats.csv_text import spreadsheet_csv
from fjspt.formats.json_text import SCHEDULE_FORMAT
from fjspt.formats.layout.names import safe_names
from fjspt.formats.layout.plans import TRIPS_TITLE
from fjspt.formats.layout.table import OWN_PLAN
from fjspt.formats.schedule_json import all_doubts, with_ends
from fjspt.instances.shop import Instance
from fjspt.schedules.schedule import Schedule

DOUBT = "Doubt"
_DEPOT = "depot"
_SUMMARY = ("status", "objective", "lower_bound", "gap", "makespan", "num_idle", "num_trans", "method", "seed")

Rows = Iterator[Sequence[object]]


class _WorkList:
    def __init__(self, shop: Instance, schedule: Schedule) -> None:
        from fjspt.validate.timeline import timeline

        order = {machine.name: k for k, machine in enumerate(shop.machines)}
        self.rows = sorted(with_ends(shop, schedule), key=lambda row: (order.get(row.machine, len(order)), row.start))
        self.trips = timeline(shop, schedule).trips
        self.jobs = safe_names({*(job.name for job in shop.jobs), *(row.job for row in schedule)})
        self.machines = safe_names({*order, *(row.machine for row in schedule)})

    def _origin(self, name: str | None) -> str:
        return _DEPOT if name is None else self.machines[name]

    def work(self) -> Rows:
        yield OWN_PLAN
        for row in self.rows:
            inward, onward = (self.trips.get((row.job, row.operation + step)) for step in (0, 1))
            yield (
                *(self.machines[row.machine], self.jobs[row.job], row.operation, row.start, row.end),
                *((self._origin(inward.origin), inward.end) if inward else (None, None)),
                *((self.machines[onward.destination], _length(onward)) if onward else (None, None)),
            )

    def trip_rows(self) -> Rows:
        yield "Job", "To operation", "From", "To", "Leaves", "Arrives", "Energy"
        for trip in sorted(self.trips.values(), key=lambda trip: trip.start):
            places = self._origin(trip.origin), self.machines[trip.destination]
            yield self.jobs[trip.job], trip.operation, *places, trip.start, trip.end, trip.energy

    def page_breaks(self) -> list[int]:
        """Each machine's list starts a printed page."""
        return [k + 1 for k in range(1, len(self.rows)) if self.rows[k].machine != self.rows[k - 1].machine]


def _length(trip: Any) -> float:
    """The difference, without the last digits that adding and subtracting the start leaves behind."""
    return float(f"{trip.end - trip.start:.12g}")


def _summary(shop: Instance, document: Mapping[str, Any], doubts: Sequence[str]) -> Rows:
    yield "Figure", "Value"
    yield "Format", SCHEDULE_FORMAT
    yield "Version", 1
    yield "Shop", shop.name
    yield "Idle policy", shop.idle_policy
    yield from ((f"Energy, {part}", value) for part, value in (document.get("energy") or {}).items())
    yield from (
        (key.replace("_", " ").capitalize(), document[key]) for key in _SUMMARY if document.get(key) is not None
    )
    yield from ((DOUBT, doubt) for doubt in doubts)
    yield from (("Why no schedule", reason) for reason in document.get("reasons", ()))


def work_list_workbook(shop: Instance, schedule: Schedule, document: Mapping[str, Any]) -> bytes:
    """`document` holds the figures for the summary, as in the schedule file."""
    work = _WorkList(shop, schedule)
    return workbook_bytes(
        [
            Page("Work list", work.work(), frozen=1, breaks=work.page_breaks()),
            Page(TRIPS_TITLE, work.trip_rows()),
            Page("Summary", _summary(shop, document, document.get("doubts") or all_doubts(shop, schedule))),
        ]
    )


def work_list_table(shop: Instance, schedule: Schedule, delimiter: str) -> str:
    return spreadsheet_csv(_WorkList(shop, schedule).work(), delimiter)
