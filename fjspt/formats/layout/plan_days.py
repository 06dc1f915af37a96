"""Which day a schedule's times of day belong to."""

import re
from datetime import datetime

from fjspt.formats.cells.amounts import clock_in, is_blank, is_date, rough_number, spelling
from fjspt.formats.cells.sheet import Cell
from fjspt.formats.layout import forms
from fjspt.formats.layout.companions import join_clocks
from fjspt.formats.layout.headings import spaced
from fjspt.formats.layout.meanings import IGNORE
from fjspt.formats.layout.model import Column
from fjspt.formats.layout.table import Table, called

NEAR_START = "h:mm"
"""The unit of an end or a departure that is a time of day, in a row whose start has a date."""

DAY = re.compile(r"((shift|work|plan|planned|production) )?(date|day)|datum|tag|fecha|jour|data|日期|日付|дата")
TIME = re.compile(r"time( of day| in)?|clock|at|when|(uhr)?zeit|heure|hora|ora|时间|時刻|время")
_UNTIL = re.compile(r"until|till|time out")
_DAYS = {"start": DAY, "end": re.compile(r"ende? ?(datum|tag)|(date|jour|fecha)( de)? fin")}
_ISO = re.compile(r"\d{4}-\d\d-\d\d")
_MOMENTS = ("start", "end", "depart")


def may_be_plan(table: Table) -> bool:
    """A column such as `Time` is also at home in a shop, but not beside an end or a day, and not with dates in it."""
    has_day = any(DAY.fullmatch(spaced(column.heading)) for column in table.columns)
    return bool(has_day or table.having("end") or any(_is_dated(table, each) for each in table.having("time")))


def take_start(table: Table) -> None:
    """Without a column headed as the start, it is the one that a mere `Date` or `Time` heads, if it holds moments."""
    free = [column for column in table.columns if column.certainty != "given" and not table.having("start")]
    days = [column for column in free if DAY.fullmatch(spaced(column.heading))]
    times = [column for column in free if TIME.fullmatch(spaced(column.heading))]
    dated = [column for column in (*times, *days) if _is_dated(table, column)]
    clocks = [column for column in times if _is_clock(table, column) and (days or table.having("end"))]
    if len(found := dated or clocks) == 1:
        (start,) = found
        start.unit = None
        start.take("start", "sure", "it holds moments, and no other column has the starts")
        way = f"give {table.advice(start, 'start')} if that is right"
        table.sheet.doubt(f"{called(start)} was taken for the start", way)


def take_end(table: Table) -> None:
    for column in table.having(None, "other", "time"):
        if _UNTIL.fullmatch(spaced(column.heading)) and column.certainty != "given" and not table.having("end"):
            column.take("end", "sure", "by its heading")


def _is_dated(table: Table, column: Column) -> bool:
    cells = [cell for cell in table.distinct(column) if not is_blank(cell)]
    return all(map(is_date, cells)) and not all(map(is_bare_date, cells))


def join_days(table: Table) -> None:
    """A start, an end or a departure may stand in two columns. A mere `Date` is that of the start."""
    for meaning, heading in _DAYS.items():
        if len(own := table.having(meaning)) == 1 and _is_clock(table, own[0]):
            free = [column for column in table.having(None, "other") if _may_be_days(table, column)]
            if day := next((column for column in free if heading.fullmatch(spaced(column.heading))), None):
                day.take(meaning, "sure", f"it has the day of each {meaning}")
            elif meaning == "start":
                _refuse_unknown_days(table, own[0], free)
    for column in table.having(*_MOMENTS):
        column.was_heading_for = column.meaning
    for own in map(table.having, _MOMENTS):
        if len(own) == 2 and len(clocks := [column for column in own if _is_clock(table, column)]) == 1:
            clocks[0].meaning = "time-of-day"
    join_clocks(table)
    for column in table.columns:
        if column.clock:
            column.take(column.meaning, "sure", f"{called(column.clock)} has its times of day")


def _refuse_unknown_days(table: Table, clock: Column, days: list[Column]) -> None:
    for column in days:
        if len(table.distinct(column)) > 1 and all(map(is_date, table.distinct(column))):
            way = f"give {table.advice(column, 'start')} if it does, or else {table.advice(column, IGNORE)}"
            table.stop(f"{called(column)} may hold the days for the times under {called(clock)}; {way}", [column])


def settle_moments(table: Table) -> None:
    start = table.one("start")
    is_dated = start and (start.clock or any(map(is_date, table.distinct(start))))
    for column in table.having(*_MOMENTS):
        cells = table.distinct(column)
        if is_dated and column is not start and _is_clock(table, column):
            column.unit, column.unit_is_given = NEAR_START, True
        elif cells and not column.unit_is_given and all(isinstance(c, datetime) or _ISO.match(str(c)) for c in cells):
            column.unit, column.unit_is_given = "date", True  # which spares trying each form on each cell
    forms.settle_moments(table)


def _is_clock(table: Table, column: Column) -> bool:
    """A number such as 0630 is a time of day only if the user says so."""
    cells = (cell for cell in table.distinct(column) if not is_blank(cell))
    if table.is_empty(column) or (column.unit_is_given and column.unit == "clock"):
        return not table.is_empty(column)
    return all(rough_number(cell) is None and clock_in(cell) is not None for cell in cells)


def is_bare_date(cell: Cell) -> bool:
    return ":" not in spelling(cell) and not (rough_number(cell) or 0) % 1


def _may_be_days(table: Table, column: Column) -> bool:
    return table.has_values(column) and all(map(is_bare_date, table.distinct(column)))
