"""Which day a schedule's times of day belong to."""

import re
from datetime import datetime

from fjspt.formats.cells.amounts import clock_in, is_blank, is_date, moment_in, rough_number, spelling
from fjspt.formats.cells.sheet import Cell
from fjspt.formats.layout import forms
from fjspt.formats.layout.headings import spaced
from fjspt.formats.layout.meanings import IGNORE
from fjspt.formats.layout.model import Column
from fjspt.formats.layout.table import Table, called

NEAR_START = "h:mm"
"""The unit of an end or a departure that is a time of day, in a row whose start has a date."""

DAY = re.compile(r"((shift|work|plan|planned|production) )?(date|day)|datum|tag|fecha|jour|data|日期|日付|дата")
_ISO = re.compile(r"\d{4}-\d\d-\d\d")
_LAST_DAY = re.compile(r"ende? ?(datum|tag)|(date|jour|fecha)( de)? fin")
_TIME = re.compile(r"time( of day)?|clock|at|(uhr)?zeit|heure|hora|时间")


def join_days(table: Table) -> None:
    """A start, an end or a departure may stand in two columns. The one with the time then is its `time-of-day`."""
    for meaning in ("start", "end", "depart"):
        own, free = table.having(meaning), table.having(None, "other", "time", "time-of-day")
        day = next((column for column in own if _holds_days(table, column)), None)
        clock = next(
            (column for column in own if column is not day and holds_clocks(table, column, sure=bool(day))), None
        )
        if day and not clock:
            beside = (each for each in free if each.index == day.index + 1 and holds_clocks(table, each))
            clock = next(
                (each for each in beside if _TIME.fullmatch(spaced(each.heading)) or each.meaning == "time-of-day"),
                None,
            )
        elif clock and not day:
            day = _day_for(table, clock, [column for column in free if _holds_days(table, column)])
        if day and clock:
            day.take(meaning, "sure", f"it has the day of each {meaning}")
            clock.take("time-of-day", "sure", f"{called(day)} has its day")
            clock.was_heading_for, clock.unit = meaning, None


def _day_for(table: Table, clock: Column, days: list[Column]) -> Column | None:
    """A mere `Date` is that of the start."""
    for column in days:
        words = spaced(column.heading)
        if DAY.fullmatch(words) if clock.meaning == "start" else clock.meaning == "end" and _LAST_DAY.fullmatch(words):
            return column
    for column in days if clock.meaning == "start" else ():
        if len(table.distinct(column)) > 1 and all(map(is_date, table.distinct(column))):
            way = f"give {table.advice(column, 'start')} if it does, or else {table.advice(column, IGNORE)}"
            table.stop(f"{called(column)} may hold the days for the times under {called(clock)}; {way}", [column])
    return None


def clock_for(table: Table, column: Column) -> Column | None:
    """The column that has the time of day for this one's dates."""
    clocks = (each for each in table.columns if each.meaning == "time-of-day")
    return next((each for each in clocks if each.was_heading_for == column.meaning), None)


def settle_moments(table: Table) -> None:
    start = table.one("start")
    if start and (clock_for(table, start) or any(map(is_date, table.distinct(start)))):
        for column in table.having("end", "depart"):
            if holds_clocks(table, column):
                column.unit, column.unit_is_given = NEAR_START, True
    for column in table.having("start", "end", "depart"):
        cells = table.distinct(column)
        if cells and not column.unit_is_given and all(isinstance(c, datetime) or _ISO.match(str(c)) for c in cells):
            column.unit, column.unit_is_given = "date", True  # which spares trying each form on each cell
    forms.settle_moments(table)


def holds_clocks(table: Table, column: Column, *, sure: bool = False) -> bool:
    """A number such as 0630 is a time of day only if that is `sure`, or the user says so."""
    cells = [cell for cell in table.distinct(column) if not is_blank(cell)]
    told = sure or (column.unit_is_given and column.unit == "clock")
    return bool(cells) and all(clock_in(cell) is not None and (told or rough_number(cell) is None) for cell in cells)


def is_bare_date(cell: Cell) -> bool:
    return ":" not in spelling(cell) and not (rough_number(cell) or 0) % 1


def _holds_days(table: Table, column: Column) -> bool:
    def is_day(cell: Cell) -> bool:
        like_one = is_date(cell) or moment_in(cell, "date") or (rough_number(cell) or 0) > 36_500
        return bool(like_one) and is_bare_date(cell)

    return bool(column.sample) and all(map(is_day, table.distinct(column)))
