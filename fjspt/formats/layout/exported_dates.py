"""What a database makes of dates in an export: a stand-in for none, and a midnight after every day."""

import re
from collections.abc import Sequence

from fjspt.formats.cells.amounts import is_date, moment_in, rough_number, spelling
from fjspt.formats.cells.dates import clock_text
from fjspt.formats.cells.sheet import Cell, text_of
from fjspt.formats.layout.model import Column
from fjspt.formats.layout.table import Table, called
from fjspt.instances.checks import shown
from fjspt.instances.shifts import DAY

_MIDNIGHT = re.compile(r"(.+?)[ t,]+(?:0?0:00(?::00(?:\.0+)?)?|12:00(?::00)? ?am)")
_ZEROS = re.compile(r"0+[-/.]0+[-/.]0+( [0:]+)?")
_LAST_STAND_IN = 1970
"""Systems write no date as their first: in the year 1, 1753, 1899, 1900 or 1970."""


def tidy_dates(table: Table) -> None:
    for column in () if table.is_ours else table.having("release", "deadline", "soft-due"):
        cells = table.values(column)
        if column.unit != "number" and any(is_date(cell) or moment_in(cell, "date") for cell in cells):
            _drop_stand_ins(table, column, cells)
            _drop_midnights(table, column)


def _drop_stand_ins(table: Table, column: Column, cells: Sequence[Cell]) -> None:
    if found := [cell for cell in cells if _is_stand_in(cell)]:
        table.rewrite(column, dict.fromkeys(found, "-"))
        table.sheet.notice(f"under {called(column)}, {shown(text_of(found[0]))} was taken for no date")


def _is_stand_in(cell: Cell) -> bool:
    text = spelling(cell)
    if rough_number(cell) == 0 or _ZEROS.fullmatch(text) or text in ("99999999", "99991231"):
        return True
    found = moment_in(cell, "day-first") or moment_in(cell, "month-first")
    return found is not None and found[0].year <= _LAST_STAND_IN


def _drop_midnights(table: Table, column: Column) -> None:
    """So a text reads as a workbook's cell does, in which a bare date and its midnight are the same."""
    found = {cell: _MIDNIGHT.fullmatch(spelling(cell)) for cell in table.values(column)}
    days: dict[Cell, Cell] = {cell: each[1] for cell, each in found.items() if each and isinstance(cell, str)}
    if column.meaning != "release" and len(days) == len(found) > 1:
        table.rewrite(column, days)
        text = f"every date under {called(column)} is at 00:00, so each was taken for a bare date, and that day's end"
        table.sheet.doubt(text, "write them without the time if that is right, or else with 00:01")


def take_fractions(table: Table, columns: Sequence[Column]) -> None:
    """Times of day that have lost their format, so that 06:00 is 0.25."""
    numbers = [{cell: rough_number(cell) for cell in table.values(each)} for each in columns]
    values = [value for each in numbers for value in each.values()]
    if all(value is not None and 0 <= value <= 1 for value in values) and not {*values} <= {0, 1}:
        for column, days in zip(columns, numbers, strict=True):
            table.rewrite(column, {cell: clock_text(round((day or 0) * DAY)) for cell, day in days.items()})
        table.sheet.notice("times of day were read as fractions of a day, so that 0.25 is 06:00")
