"""The unit and the time 0 of a schedule whose starts are dates, times of day, or in a unit of their own."""

from collections.abc import Sequence

from fjspt.formats.cells import dates
from fjspt.formats.cells.amounts import CLOCK, is_date, moment_in, rough_number, spelling, two_parts
from fjspt.formats.cells.sheet import Cell
from fjspt.formats.cells.units import DATE_FORMS, SECONDS_IN
from fjspt.formats.layout import forms
from fjspt.formats.layout.meanings import IGNORE
from fjspt.formats.layout.model import Column
from fjspt.formats.layout.table import Table, called
from fjspt.formats.messages import option
from fjspt.instances.rules import rules_of
from fjspt.instances.shop import Instance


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
    firsts = [first for table, column in starts if (first := forms.first_moment(table, [column]))]
    if firsts and reading.origin is None and not rules_of(shop) & {"release", "deadline"}:
        reading.origin = min(firsts)
        text = f"{min(firsts):%Y-%m-%d %H:%M}"
        way = f"give {option('start', text)} if that is right, or else another start"
        reading.doubt(sheet.file, f"time 0 was taken to be the first start, {text}", way)
    for table, column in starts:
        _refuse_days_apart(table, column)
    for table in tables:
        forms.require_start(table)


def _refuse_days_apart(table: Table, start: Column) -> None:
    for column in table.having(None) if start.unit == "clock" else ():
        if len(table.distinct(column)) > 1 and all(map(is_date, table.distinct(column))):
            way = f"put date and time in one cell, or give {table.advice(column, IGNORE)} if the plan is within a day"
            table.stop(f"{called(column)} seems to hold the days for the times under {called(start)}; {way}", [column])


def _seconds(cell: Cell, column: Column) -> float | None:
    if column.unit == "clock":
        since = dates.time_of_day(two_parts(cell))
        return None if since is None else since.total_seconds()
    if column.unit in DATE_FORMS:
        moment = moment_in(cell, column.unit)
        return (moment[0] - dates.NO_DAY).total_seconds() if moment else None
    if column.unit == "h:mm" and (clock := CLOCK.fullmatch(spelling(cell))):
        return 3600 * int(clock[1]) + 60 * float(clock[2]) + float(clock[3] or 0)
    number = rough_number(cell)
    return number * SECONDS_IN[column.unit] if number is not None and column.unit in SECONDS_IN else None


def _fitting_unit(tables: Sequence[Table], shop: Instance) -> str | None:
    """The one unit in which most of the plan's durations are times of the shop."""
    lengths = []
    for table in tables:
        if (start := table.one("start")) and (end := table.one("end")):
            pairs = ([_seconds(row.at(each.index), each) for each in (start, end)] for row in table.rows[:200])
            lengths += [(b - a) % 86400 if b < a else b - a for a, b in pairs if a is not None and b is not None]
    times = {round(time, 4) for job in shop.jobs for step in job.operations for time in step.times.values()}
    hits = {unit: sum(round(length / size, 4) in times for length in lengths) for unit, size in SECONDS_IN.items()}
    fits = [unit for unit, count in hits.items() if 2 * count > len(lengths)]
    return fits[0] if len(fits) == 1 else None
