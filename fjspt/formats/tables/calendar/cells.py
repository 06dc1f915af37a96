"""The cells of a table of shifts or breaks, in which a moment may be a date, a time of day or a plain time."""

import math
import re
from datetime import datetime, time, timedelta
from functools import cached_property
from typing import NamedTuple

from fjspt.errors import InputError
from fjspt.formats.cells.amounts import Amounts, is_amount, is_date, moment_in, rough_number, spelling
from fjspt.formats.cells.dates import ORDERS, has_points, is_serial, lacks_year, time_of_day
from fjspt.formats.cells.sheet import Cell, Clocked, Row, Unreadable, text_of
from fjspt.formats.cells.units import DATE_FORMS, SECONDS_IN
from fjspt.formats.cells.workbook_writer import CELL_YEARS
from fjspt.formats.layout.calendar import words
from fjspt.formats.layout.calendar.sheets import COLUMNS
from fjspt.formats.layout.meanings import IGNORE
from fjspt.formats.layout.model import Column
from fjspt.formats.layout.table import Table
from fjspt.formats.messages import DATE_ORDER, confirming
from fjspt.instances.checks import shown
from fjspt.instances.timebase import TimeBase
from fjspt.limits import MAX_MAGNITUDE

_NEVER = datetime(9999, 1, 1)  # as ERP systems write it


class Dated(NamedTuple):
    when: datetime
    is_bare: bool


class CalendarCells:
    def __init__(self, table: Table, base: TimeBase) -> None:
        self.table, self.base = table, base

    def error(self, cause: str, row: Row, column: Column | None = None) -> InputError:
        table, title = self.table, self.table.sheet.title
        if table.holds == "machines" or (column and column.meaning == "break" and table.having("shift-start")):
            way = table.advice(column or table.having(*COLUMNS), IGNORE)
        else:
            way = table.survey.ignoring_sheet(table.sheet) if title else ""
        cause += f", or give {way} to plan without" * bool(way)
        return table.sheet.error(cause, row, column.index if column else None)

    def refusal(self, cause: str, row: Row, column: Column) -> InputError:
        cell = row.at(column.index)
        return self.error(
            f"{shown(text_of(cell))} {cell.cause if isinstance(cell, Unreadable) else cause}", row, column
        )

    def require_start(self, row: Row, first: datetime | None = None) -> None:
        if self.base.has_dates:
            return
        reading, today = self.table.survey.reading, datetime.now()
        day = first or today + timedelta(days=-today.weekday() % 7)
        clock = reading.origin.time() if reading.origin else time(6)
        asking = reading.asking_for_clock(None if reading.has_date else f"{day:%Y-%m-%d} {clock:%H:%M}")
        raise self.error(f"this goes by the calendar; {asking}", row)

    def is_date(self, cell: Cell, column: Column) -> bool:
        if (number := rough_number(cell)) is None:
            return is_date(cell) or (len(ends := words.ends_of(spelling(cell))) > 1 and is_date(ends[0]))
        if column.unit_is_given:
            return column.unit in DATE_FORMS and column.unit != "clock"
        if column in self._ends and self._has_seconds:
            return False
        by_calendar = self.base.has_dates or column.meaning in ("days", "last-day")
        may_be = by_calendar and not (column.unit in SECONDS_IN or self.table.sheet.ours)
        return may_be and (is_serial(number) or bool(moment_in(cell, "date")))

    def date(self, cell: Cell, row: Row, column: Column) -> Dated:
        """A date without a year is the next one, or one just past."""
        form = column.unit if column.unit_is_given and column.unit in DATE_FORMS else self._order
        if rough_number(cell) is not None and not column.unit_is_given and not moment_in(cell, "date"):
            form = "serial"
            way = self.table.advice(column, f"{column.meaning}:serial")
            text = f"the numbers under {shown(column.heading)} were read as a spreadsheet's dates"
            self.table.sheet.doubt(text, confirming(way, self.table.advice(column, f"{column.meaning}:number")))
        elif lacks_year(spelling(cell)):
            self.require_start(row)
            form = "day.month"
        near = self.base.start.replace(tzinfo=None) + timedelta(days=170) if self.base.start else None
        if (found := moment_in(cell, form, near)) is None:
            raise self.refusal("is no date that can be read; write it as 2027-03-15 or 2027-03-15 14:30", row, column)
        if found[0].year == _NEVER.year and column.meaning in ("last-day", "shift-end", "break-end"):
            self.require_start(row)
            return Dated(_NEVER, True)
        if found[0].year not in CELL_YEARS:
            raise self.refusal("lies too far from the start; mend it", row, column)
        self.require_start(row, found[0])
        # Some programs show 00:00 after every date, so that means midnight only beside another time of day.
        beside = (row.at(each.index) for each in self._ends)
        is_midnight = isinstance(cell, Clocked) and any(isinstance(c, datetime) and c.time() != time() for c in beside)
        return Dated(found[0], found[1] and not is_midnight)

    def clock(self, cell: Cell, row: Row, column: Column) -> int:
        """Minutes since midnight. A number with a fraction may be in hundredths or in sixtieths."""
        whole = isinstance(cell, str) or not (rough_number(cell) or 0) % 1
        if not whole or (minutes := words.minutes_in(spelling(cell))) is None:
            raise self.refusal("is no time of day in whole minutes; write it as 06:30", row, column)
        return minutes

    def is_clock(self, cell: Cell, column: Column) -> bool:
        """Of a cell in a row that names no day."""
        if column.unit_is_given:
            return column.unit == "clock"
        if rough_number(cell) is None or re.fullmatch(r"0\d[.\d]*", text_of(cell)):
            return time_of_day(spelling(cell)) is not None or words.minutes_in(spelling(cell)) is not None
        if self._has_hours_only:
            way = self.table.advice(self._ends, "{}:clock").format(*(each.meaning for each in self._ends))
            self.table.sheet.doubt("its numbers were read as hours of the day", confirming(way))
        return self._has_hours_only

    def number(self, cell: Cell, row: Row, column: Column) -> float:
        """A moment or a length in the shop's unit."""
        if not is_amount(cell):
            raise self.refusal("is no date, time of day or number; write it as 2027-03-15 14:30 or 14:30", row, column)
        unit = None if column.unit in DATE_FORMS else column.unit
        value = Amounts(self.table.sheet, "time", unit, least=-MAX_MAGNITUDE).of(cell, row, column.index)
        assert value is not None
        return value

    def to_time(self, moment: Dated, row: Row, *, closing: bool = False) -> float:
        if moment.when.year == _NEVER.year:
            return math.inf
        try:
            at = self.base.to_time(moment.when.date() if moment.is_bare else moment.when, closing=closing)
        except InputError as error:
            raise self.table.sheet.error(error.cause, row) from None
        if abs(at) > MAX_MAGNITUDE:
            raise self.error(f"{moment.when.date()} lies too far from the start; mend it", row)
        return at

    @cached_property
    def _ends(self) -> list[Column]:
        return self.table.having("shift-start", "shift-end", "break-start", "break-end")

    @cached_property
    def _has_seconds(self) -> bool:
        """Whether its moments are times of day such as 060000 and 140000, beside the days that they are on."""
        texts = [text_of(cell) for column in self._ends for cell in self.table.values(column)]
        return bool(self.table.having("days", "weekday")) and all(re.fullmatch(r"\d{3,4}00|0", each) for each in texts)

    @cached_property
    def _has_hours_only(self) -> bool:
        """Whether all its moments are like the 6 and the 14 of an early shift."""
        cells = [cell for column in self._ends for cell in self.table.values(column)]
        plain = self.table.sheet.ours or any(column.unit for column in self._ends) or not self.base.has_dates
        paired = self.table.having("shift-start") and self.table.having("shift-end")
        return bool(paired) and not plain and all(rough_number(cell) in range(25) for cell in cells)

    @cached_property
    def _dates(self) -> list[tuple[Cell, Row, Column]]:
        table = self.table
        cells = [
            (row.at(each.index), row, each)
            for each in table.having(*COLUMNS)
            for row in (table.header.row, *table.rows)
        ]
        return [(end, *place) for cell, *place in cells for end in words.ends_of(spelling(cell)) if is_date(end)]  # type: ignore[misc]

    @cached_property
    def _order(self) -> str:
        """Whether the day or the month comes first: by all its dates, by their points, or as on the other sheets."""
        table = self.table
        readable = [each for each in self._dates if any(moment_in(each[0], form) for form in ORDERS)]
        fits = [form for form in ORDERS if all(moment_in(cell, form) for cell, _, _ in readable)]
        others = {str(column.unit) for sheet in table.survey.sheets.values() for column in sheet.columns} & {*fits}
        fits = [order] if (order := table.survey.reading.date_order) else [*others] if len(others) == 1 else fits
        for cell, row, column in readable:
            if not has_points(text_of(cell)) and len({moment_in(cell, form) for form in fits}) > 1:
                raise table.sheet.error(f"{shown(cell)} can be read in two ways; {DATE_ORDER}", row, column.index)
        return fits[0] if fits else ORDERS[0]
