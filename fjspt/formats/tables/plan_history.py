"""What a work list keeps for planning again: the moment that it was made at, and its records."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from fjspt.errors import InputError
from fjspt.formats.cells.sheet import Row, text_of
from fjspt.formats.json_text import parse
from fjspt.formats.layout.own_plans import NOW, RECORD, TOOK, own_column
from fjspt.formats.layout.table import Table
from fjspt.formats.messages import placed
from fjspt.formats.schedule_json import record_from
from fjspt.formats.tables.plan_moments import Moments
from fjspt.instances.checks import amount
from fjspt.schedules.schedule import Schedule, StepRecord


class Kept(NamedTuple):
    """The record in a row, and the time that the trip to it took, if that is history and differs from the shop's."""

    row: Row
    record: StepRecord
    took: float | None


def kept_in(table: Table) -> Iterator[Kept]:
    column = own_column(table, RECORD)
    for row in table.rows if column else ():
        if column and (cell := row.at(column.index)) is not None:
            with placed(table.sheet.file, table.sheet.place(row, column.index)):
                try:
                    entry = parse(text_of(cell))
                except InputError:
                    raise InputError(
                        f"the cell under {RECORD!r} is not as fjspt wrote it; restore or clear it"
                    ) from None
                took = amount(entry.pop(TOOK), TOOK) if isinstance(entry, dict) and TOOK in entry else None
                yield Kept(row, record_from(entry), took)


def with_history(schedule: Schedule, tables: Sequence[Table], kept: Sequence[Kept]) -> Schedule:
    took = {each.record[:2]: each.took for each in kept if each.took is not None}
    trips = (
        trip._replace(arrive=trip.depart + took[trip[:2]]) if trip.arrive is None and trip[:2] in took else trip
        for trip in schedule.trips
    )
    now = next((now for table in tables for now in _nows(table)), None)
    return replace(schedule, trips=tuple(trips), now=now, records=tuple(each.record for each in kept))


def _nows(table: Table) -> Iterator[float]:
    if (column := own_column(table, NOW)) and (start := table.one("start")):
        moments = Moments(table, replace(start, index=column.index, heading=column.heading))
        yield from (now for row in table.rows if (now := moments.optional(row)) is not None)
