"""A schedule from the tables of its layout."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import inf

from fjspt.errors import InputError
from fjspt.formats.cells.sheet import Row
from fjspt.formats.layout.bare_plans import settle_last_column
from fjspt.formats.layout.names import code_of
from fjspt.formats.layout.numbering import Entry, resolve
from fjspt.formats.layout.own_plans import CANCELLED, STATUS, is_order_list, own_column
from fjspt.formats.layout.plans import PlanTable
from fjspt.formats.layout.table import Table
from fjspt.formats.layout.trip_labels import Labels
from fjspt.formats.layout.typed_times import Typed
from fjspt.formats.messages import option, some
from fjspt.formats.tables.plan_history import kept_in, with_history
from fjspt.formats.tables.plan_moments import Moments, doubt_nights, timebase_of
from fjspt.formats.tables.plan_pauses import with_ends_meant, without_pieces
from fjspt.formats.tables.trip_reader import read_trips
from fjspt.formats.tables.values import PLAN_RANGE, values_of
from fjspt.instances.shop import Instance
from fjspt.schedules.schedule import Schedule, ScheduledOperation, ScheduledTrip, with_ends


def read_plan(
    plans: Sequence[PlanTable], trip_tables: Sequence[Table], shop: Instance, firsts: tuple[int | None, ...]
) -> Schedule:
    entries, table = _without_rivals(without_pieces(_joined(plans), shop), plans), plans[0].table
    if _has_only_words(entries, shop):
        text = "the operations have names, which the shop's lack, so each job's are taken in the order of their starts"
        table.sheet.doubt(text, "number them")
        entries = _numbered_by_start([entry._replace(operation="") for entry in entries])
        firsts = firsts[0], 1, firsts[2]
    elif not all(entry.operation for entry in entries):
        table.sheet.notice("no column numbers the operations, so each job's are taken in the order of their starts")
        entries, firsts = _numbered_by_start(entries), (firsts[0], 1, firsts[2])
    elif is_order_list(table) or (table.is_ours and firsts[1] is None):
        firsts = firsts[0], 1, firsts[2]
    named, kept = table.is_ours and firsts[0] is None, [each for plan in plans for each in kept_in(plan.table)]
    resolved = with_ends_meant(
        entries, resolve(entries, shop, firsts, named=named), shop, timebase_of(table.survey.reading)
    )
    read = _without_no_time(list(resolved), shop, plans[0])
    rows, trips = list(filter(None, read)), tuple[ScheduledTrip, ...]()
    if trip_tables or any(plan.table.one("vehicle") for plan in plans):
        # The row of an operation that was cancelled has only its record and the trip that had left for it.
        by_row: dict[int, ScheduledOperation | None] = {id(k.row): ScheduledOperation(*k.record[:3], inf) for k in kept}
        by_row |= {id(entry.row): row for entry, row in zip(entries, read, strict=True)}
        trips = read_trips(plans, trip_tables, by_row, Labels(entries, read, shop, named=named), shop)
    if plans[0].guessed and settle_last_column(plans[0].table, rows, shop) == "time":
        rows = [row if row.end is None else row._replace(end=row.start + row.end) for row in rows]
    schedule = with_history(Schedule(tuple(rows), trips=trips), [plan.table for plan in plans], kept)
    return _as_written(schedule, shop) if is_order_list(table) or schedule.now is not None else schedule


def with_actual(schedule: Schedule, typed: Typed, shop: Instance) -> Schedule:
    """What has an actual start and no actual end takes the shop's time."""
    if not any(typed):
        return schedule
    schedule = _with_arrivals(replace(schedule, operations=tuple(with_ends(shop, schedule))), shop)
    rows = [row for row in schedule if row[:2] in typed.operations]
    return replace(schedule, actual=(*rows, *(trip for trip in schedule.trips if trip[:2] in typed.trips)))


def _has_only_words(entries: Sequence[Entry], shop: Instance) -> bool:
    worded = all(entry.operation and code_of(entry.operation, entry.job) is None for entry in entries)
    return worded and not any(step.name for job in shop.jobs for step in job.operations)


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
    if entries := [entry for plan in plans for entry in _entries(plan)]:
        return entries
    raise plans[0].table.sheet.error("the file holds no schedule: there are no rows below the header")


def _without_rivals(entries: list[Entry], plans: Sequence[PlanTable]) -> list[Entry]:
    """The tables may be one for each machine or each day, but not rival schedules."""
    steps = {(entry.sheet, entry.job, entry.operation) for entry in entries if entry.operation}
    sheet = plans[0].table.sheet
    if len(steps) > len({step[1:] for step in steps}):
        cause = f"the sheets {some(repr(plan.table.sheet.title) for plan in plans)} hold the same operations"
        raise InputError(f"{cause}; choose one, as in {option('schedule_sheet', sheet.title)}", file=sheet.file)
    return entries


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
    table, end, numbered = plan.table, plan.table.one("end"), plan.table.one("operation")
    starts, ends = Moments(table, table.having("start")[0]), end and Moments(table, end)
    lengths = values_of(table, table.one("time"), **PLAN_RANGE)
    doubt_nights(table, plan.machines)
    for row, job, label, machine, length in zip(
        table.rows, plan.jobs, plan.operations, plan.machines, lengths, strict=True
    ):
        if not starts.is_given(row) and (not label or _is_cancelled(table, row)):
            continue
        if not (job and machine) or (numbered and not label):
            raise table.sheet.error("a row needs its job, its operation and its machine", row)
        start = starts.required(row)
        if ends:
            yield Entry(job, label, machine, start, ends.optional(row), table.sheet, row, ends.form)
        else:
            yield Entry(
                job, label, machine, start, None if length is None else start + length, table.sheet, row, "length"
            )


def _is_cancelled(table: Table, row: Row) -> bool:
    return (status := own_column(table, STATUS)) is not None and row.at(status.index) == CANCELLED


def _as_written(schedule: Schedule, shop: Instance) -> Schedule:
    """A work list is sorted by machine, and a lone table has no arrivals. This is how a solve gives the schedule."""
    order = {job.name: k for k, job in enumerate(shop.jobs)}
    rows = sorted(schedule, key=lambda row: (order.get(row.job, len(order)), row.job, row.operation))
    return _with_arrivals(replace(schedule, operations=tuple(rows)), shop)


def _with_arrivals(schedule: Schedule, shop: Instance) -> Schedule:
    from fjspt.validate.timeline import timeline

    needed = timeline(shop, schedule).trips if any(trip.arrive is None for trip in schedule.trips) else {}
    trips = (
        trip._replace(arrive=trip.depart + needed[trip[:2]].time)
        if trip.arrive is None and trip[:2] in needed
        else trip
        for trip in schedule.trips
    )
    return replace(schedule, trips=tuple(trips))
