"""The unit and the time 0 of a schedule whose starts are dates, times of day, or in a unit of their own."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from fjspt.formats.cells import dates
from fjspt.formats.cells.amounts import CLOCK, clock_in, moment_in, rough_number, spelling
from fjspt.formats.cells.sheet import Row
from fjspt.formats.cells.units import DATE_FORMS, SECONDS_IN
from fjspt.formats.layout import forms
from fjspt.formats.layout.model import Column
from fjspt.formats.layout.table import Table
from fjspt.formats.messages import option
from fjspt.instances.rules import rules_of
from fjspt.instances.shop import Instance
from fjspt.instances.timebase import iso_text

_TIED_TO_ZERO = {"release", "deadline", "calendar", "pin", "due"}


def settle_clock(plans: Sequence[Table], trips: Sequence[Table], shop: Instance) -> None:
    """A plan in dates begins with its first start, unless the shop has moments of its own to go by."""
    reading, sheet, tables = plans[0].survey.reading, plans[0].sheet, [*plans, *trips]
    starts = [(table, column) for table in tables for column in table.having("start", "depart") if column.unit]
    if starts and not reading.time_unit:
        stated = starts[0][1].unit
        if (unit := _fitting_unit(plans, shop)) and unit != stated:
            reading.time_unit = reading.shop_unit = unit
            text = f"the shop's times were taken to be in {unit}, which fits the plan's durations"
            reading.doubt(sheet.file, text, f"give {option('time_unit', unit)} if that is right")
        elif not unit and stated in SECONDS_IN:
            text = f"the shop's times were taken to be in {stated}, as the plan's are"
            reading.doubt(sheet.file, text, f"give {option('time_unit', stated)} if that is right, or else their unit")
    if reading.origin is None and not rules_of(shop) & _TIED_TO_ZERO and (first := _first_start(starts)):
        reading.origin = first
        text = iso_text(first) if first.tzinfo else iso_text(first).replace("T", " ")
        way = f"give {option('start', text)} if that is right, or else another start"
        reading.doubt(sheet.file, f"time 0 was taken to be the first start, {text}", way)
    for table in tables:
        forms.require_start(table)


def _first_start(starts: Sequence[tuple[Table, Column]]) -> datetime | None:
    moments = (_moment(row, column) for table, column in starts if column.unit in DATE_FORMS for row in table.rows)
    return min(filter(None, moments), key=_stamp, default=None)


def _moment(row: Row, column: Column) -> datetime | None:
    found = moment_in(row.at(column.index), column.unit or "")
    clock = clock_in(row.at(column.clock.index)) if column.clock else timedelta()
    return found[0] + clock if found and clock is not None else None


def _stamp(moment: datetime) -> float:
    return (moment.replace(tzinfo=None) - dates.NO_DAY - (moment.utcoffset() or timedelta())).total_seconds()


def _seconds(row: Row, column: Column) -> float | None:
    cell = row.at(column.index)
    if column.unit == "h:mm" and (clock := CLOCK.fullmatch(spelling(cell))):
        return 3600 * int(clock[1]) + 60 * float(clock[2]) + float(clock[3] or 0)
    if column.unit == "clock" or (column.unit == "h:mm" and rough_number(cell) is None):
        since = clock_in(cell)
        return None if since is None else since.total_seconds()
    if column.unit in DATE_FORMS:
        moment = _moment(row, column)
        return _stamp(moment) if moment else None
    number = rough_number(cell)
    return number * SECONDS_IN[column.unit] if number is not None and column.unit in SECONDS_IN else None


def _fitting_unit(tables: Sequence[Table], shop: Instance) -> str | None:
    """The one unit in which most of the plan's durations are times of the shop."""
    lengths = []
    for table in tables:
        if (start := table.one("start")) and (end := table.one("end")):
            pairs = ([_seconds(row, each) for each in (start, end)] for row in table.rows[:200])
            lengths += [(b - a) % 86400 if b < a else b - a for a, b in pairs if a is not None and b is not None]
    times = {round(time, 4) for job in shop.jobs for step in job.operations for time in step.times.values()}
    hits = {unit: sum(round(length / size, 4) in times for length in lengths) for unit, size in SECONDS_IN.items()}
    fits = [unit for unit, count in hits.items() if 2 * count > len(lengths)]
    return fits[0] if len(fits) == 1 else None
