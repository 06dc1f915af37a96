"""A schedule from the tables of its layout."""

from collections import Counter
from collections.abc import Iterator, Sequence

from fjspt.errors import InputError
from fjspt.formats.cells.units import DATE_FORMS
from fjspt.formats.layout.bare_plans import settle_last_column
from fjspt.formats.layout.numbering import Entry, resolve
from fjspt.formats.layout.plans import PlanTable
from fjspt.formats.layout.table import Table
from fjspt.formats.layout.trip_labels import Labels
from fjspt.formats.messages import option, some
from fjspt.formats.tables.trip_reader import read_trips
from fjspt.formats.tables.values import PLAN_RANGE, amounts_of, values_of
from fjspt.instances.shop import Instance
from fjspt.schedules.schedule import Schedule, ScheduledOperation, ScheduledTrip


def read_plan(
    plans: Sequence[PlanTable], trip_tables: Sequence[Table], shop: Instance, firsts: tuple[int | None, ...]
) -> Schedule:
    entries = _joined(plans)
    if not all(entry.operation for entry in entries):
        entries[0].sheet.notice(
            "no column numbers the operations, so each job's are taken in the order of their starts"
        )
        entries, firsts = _numbered_by_start(entries), (firsts[0], 1, firsts[2])
    read = _without_no_time(resolve(entries, shop, firsts), shop, plans[0])
    rows, trips = list(filter(None, read)), tuple[ScheduledTrip, ...]()
    if trip_tables or any(plan.table.one("vehicle") for plan in plans):
        by_row = {id(entry.row): row for entry, row in zip(entries, read, strict=True)}
        trips = read_trips(plans, trip_tables, by_row, Labels(entries, read, shop), shop)
    if plans[0].guessed and settle_last_column(plans[0].table, rows, shop) == "time":
        rows = [row if row.end is None else row._replace(end=row.start + row.end) for row in rows]
    return Schedule(tuple(rows), trips=trips)


def _without_no_time(
    rows: list[ScheduledOperation], shop: Instance, plan: PlanTable
) -> Sequence[ScheduledOperation | None]:
    """A job with more rows than operations, by just those of no time, lists what the shop's reader left out."""
    empty: dict[str, list[int]] = {}
    for row in rows:
        if row.end == row.start:
            empty.setdefault(row.job, []).append(row.operation)
    counts, sizes = Counter(row.job for row in rows), {job.name: len(job.operations) for job in shop.jobs}
    empty = {job: numbers for job, numbers in empty.items() if counts[job] - len(numbers) == sizes.get(job, 0)}
    if not empty:
        return rows
    plan.table.sheet.notice(f"operations of no time were left out, as in the shop: job {some(map(repr, empty))}")
    kept = (row if row.job not in empty or row.end != row.start else None for row in rows)
    return [
        row and row._replace(operation=row.operation - sum(n < row.operation for n in empty.get(row.job, ())))
        for row in kept
    ]


def _joined(plans: Sequence[PlanTable]) -> list[Entry]:
    """The rows of all the tables, which may be one for each machine, but not rival schedules."""
    parts, sheet = [list(_entries(plan)) for plan in plans], plans[0].table.sheet
    steps = [{(entry.job, entry.operation) for entry in part if entry.operation} for part in parts]
    if sum(map(len, steps)) > len(set().union(*steps)):
        cause = f"the sheets {some(repr(plan.table.sheet.title) for plan in plans)} hold the same operations"
        raise InputError(f"{cause}; choose one, as in {option('schedule_sheet', sheet.title)}", file=sheet.file)
    if not any(parts):
        raise sheet.error("the file holds no schedule: there are no rows below the header")
    return [entry for part in parts for entry in part]


def _numbered_by_start(entries: list[Entry]) -> list[Entry]:
    seen: Counter[str] = Counter()
    numbered = []
    for entry in sorted(entries, key=lambda entry: entry.start):
        seen[entry.job] += 1
        numbered.append(entry._replace(operation=entry.operation or str(seen[entry.job])))
    return numbered


def _entries(plan: PlanTable) -> Iterator[Entry]:
    if not plan.table.rows:
        return
    table, start, end = plan.table, plan.table.having("start")[0], plan.table.one("end")
    starts, numbered = amounts_of(table, start, **PLAN_RANGE), table.one("operation")
    ends = values_of(table, end, closes=bool(end and end.unit in DATE_FORMS), **PLAN_RANGE)
    lengths = values_of(table, table.one("time"), **PLAN_RANGE)
    for row, job, label, machine, stop, length in zip(
        table.rows, plan.jobs, plan.operations, plan.machines, ends, lengths, strict=True
    ):
        if not label and row.at(start.index) is None:
            continue
        if not (job and machine) or (numbered and not label):
            raise table.sheet.error("a row needs its job, its operation and its machine", row)
        begins = starts.required(row, start.index)
        yield Entry(job, label, machine, begins, stop if length is None else begins + length, table.sheet, row)
