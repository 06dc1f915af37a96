"""The starts, ends and departures in a schedule's table, as times of the shop."""

from collections.abc import Sequence
from datetime import datetime, time, timedelta
from typing import Literal

from fjspt.formats.cells.amounts import clock_in, is_blank
from fjspt.formats.cells.sheet import Cell, Clocked, Row, text_of
from fjspt.formats.cells.units import DATE_FORMS
from fjspt.formats.layout.model import Column
from fjspt.formats.layout.own_plans import EXACT
from fjspt.formats.layout.plan_days import NEAR_START, is_bare_date
from fjspt.formats.layout.table import Table
from fjspt.formats.reading import Reading
from fjspt.formats.schedule_json import MAX_TIME
from fjspt.formats.tables.values import PLAN_RANGE, amounts_of
from fjspt.formats.tables.work_cells import to_the_second
from fjspt.instances.checks import shown
from fjspt.instances.timebase import TimeBase

_DAY = timedelta(days=1)
_YEARS = 500
_SLIP = 0.002  # seconds by which a spreadsheet's date may be off


def timebase_of(reading: Reading) -> TimeBase:
    """If the start is only a time of day, any day will do."""
    if reading.origin and reading.shop_unit and not reading.has_date:
        return TimeBase(reading.shop_unit, datetime.combine(datetime(2001, 1, 1), reading.origin.time()))
    return reading.timebase


class Moments:
    """Those in one column. A date before the shop's start reads, since it is for the audit to object to that.

    `form` is "clock" or "day" for a column that leaves open the day, or the time of day.
    """

    def __init__(self, table: Table, column: Column) -> None:
        self.table, self.column, self.base = table, column, timebase_of(table.survey.reading)
        start = table.having("start")[0]
        self.form: Literal["clock", "day"] | None = None
        if column is not start and column.unit in ("clock", NEAR_START) and start.unit in DATE_FORMS:
            self.form = "clock"
        elif column.meaning == "end" and column.unit in DATE_FORMS and column.unit != "clock" and not table.is_ours:
            whole_days = all(
                not each.clock and all(map(_is_whole_day, table.distinct(each))) for each in (start, column)
            )
            self.form = "day" if whole_days else None
        limits = PLAN_RANGE | ({"least": -MAX_TIME} if column.unit in DATE_FORMS else {})
        self._amounts = amounts_of(table, column, closes=self.form == "day", **limits)
        self._starts = Moments(table, start) if self.form == "clock" else None
        self._exact = next((each.index for each in table.columns if each.heading == EXACT), None)
        self._days = _days_of(table, column) if self.column.clock else {}

    def is_given(self, row: Row) -> bool:
        return row.at((self.column.clock or self.column).index) is not None

    def required(self, row: Row) -> float:
        found = self.optional(row)
        if found is None:
            raise self._error(row, "a time is needed")
        return found

    def optional(self, row: Row) -> float | None:
        column = self.column
        if is_blank(cell := row.at((column.clock or column).index)) and (column.clock or self._starts):
            return None
        if self._starts:
            return self._near(self._starts.required(row), cell, row)
        found = self._amounts.of(self._days.get(row.line, row.at(column.index)), row, column.index)
        if found is None and column.clock:
            raise self.table.sheet.error("a date is missing", row, column.index)
        if found and column.unit in DATE_FORMS and abs(found) * self.base.unit_seconds > _YEARS * 365 * 86400:
            raise self._error(row, f"a date within {_YEARS} years of the start is needed")
        return found if found is None or self._exact is None else self._in_full(found, row.at(self._exact))

    def _error(self, row: Row, cause: str) -> Exception:
        index = (self.column.clock or self.column).index
        if row.at(index) is None:
            return self.table.sheet.error("a time is missing", row, index)
        return self.table.sheet.error(f"{cause}, not {shown(text_of(row.at(index)))}", row, index)

    def _near(self, start: float, cell: Cell, row: Row) -> float:
        """An end is the first such time from the start on, as on a night shift, and a departure the nearest."""
        if (clock := clock_in(cell)) is None:
            raise self._error(row, "a time of day is needed")
        begins = self.base.to_date(start).replace(tzinfo=None)
        early = _DAY / 2 if self.column.meaning == "depart" else timedelta(seconds=_SLIP)
        ahead = (datetime.combine(begins, time()) + clock - begins + early) % _DAY - early
        return self.base.to_time(begins + ahead)

    def _in_full(self, seen: float, cell: Cell) -> float:
        """The exact time holds only while the date beside it is still the one that was written for it."""
        stated = dict(word.partition("=")[::2] for word in text_of(cell).split())
        try:
            exact = float(stated[self.column.heading])
        except (KeyError, ValueError):
            return seen
        if self.column.unit not in DATE_FORMS or not abs(exact) <= MAX_TIME:
            return seen
        return exact if abs(to_the_second(self.base, exact) - seen) * self.base.unit_seconds < _SLIP else seen


def _is_whole_day(cell: Cell) -> bool:
    return is_bare_date(cell) and not isinstance(cell, Clocked)


def _days_of(table: Table, column: Column) -> dict[int, Cell]:
    """By line. A start's date may stand on the day's first row only."""
    day: Cell = None
    if column.meaning != "start":
        return {}
    return {row.line: (day := cell or day) for row, cell in zip(table.rows, table.cells(column), strict=True)}


def doubt_nights(table: Table, machines: Sequence[str]) -> None:
    """Some plans give a whole night shift the date on which it begins."""
    start = table.having("start")[0]
    if (beside := start.clock) is None:
        return
    days, latest = _days_of(table, start), dict[tuple[str, Cell], timedelta]()
    for row, machine in zip(table.rows, machines, strict=True):
        if (clock := clock_in(row.at(beside.index))) is None:
            continue
        if clock < _DAY / 4 and latest.get((machine, days[row.line]), clock) - clock > _DAY / 2:
            text = f"line {row.line} was read as the early morning of its date, though it follows that evening's work"
            table.sheet.doubt(text, "if it belongs to the night shift, give it the next day's date")
            return
        latest[machine, days[row.line]] = clock
