"""Dates that do not stand in each row's own cell: in three columns, once for a day's rows, or on a line above them."""

from datetime import datetime

from fjspt.formats.cells.amounts import rough_number
from fjspt.formats.cells.sheet import Cell, Row, text_of
from fjspt.formats.layout.meanings import IGNORE
from fjspt.formats.layout.model import Column
from fjspt.formats.layout.table import Table
from fjspt.formats.prices.words import kind_of

_PARTS = range(2000, 2100), range(1, 13), range(1, 32)
_A_DAY = 23
"""A table has at least so many rows if it lists a day's hours."""


def join_date_parts(table: Table) -> None:
    """The year, the month and the day, side by side. Without headings, the next column counts the hours."""
    free = [column for column in table.columns if not column.meaning]
    for k in range(len(free) - 3):
        year, *others = columns = free[k : k + 3]
        if all(_holds(table, column, values) for column, values in zip(columns, _PARTS, strict=True)):
            dates = ("-".join(text_of(row.at(each.index)) for each in columns) for row in table.rows)
            table.take_rows([row.with_cell(year.index, day) for row, day in zip(table.rows, dates, strict=True)])
            year.take("days", "sure", "it holds the years, and the next two the months and the days")
            for column in others:
                column.take(IGNORE, "sure", "it is part of the dates")
            if not free[k + 3].heading and _holds(table, free[k + 3], range(101)):
                free[k + 3].take("hour", "sure", "it follows the dates")
            return


def _holds(table: Table, column: Column, values: range) -> bool:
    cells = table.distinct(column)
    return bool(cells) and all(rough_number(cell) in values for cell in cells)


def take_day_lines(table: Table) -> None:
    """A line with only a date is that of the hours below it. The dates become a column after the last."""
    first, *_ = rows = table.rows
    lone = {row.line: row.cells[row.filled[0]] for row in (*table.header.above, *rows) if _is_lone_date(row)}
    if len(rows) < _A_DAY or not any(line < first.line for line in lone):
        return
    index, day = max(len(row.cells) for row in rows), lone[max(line for line in lone if line < first.line)]
    dated = [row.with_cell(index, day := lone.get(row.line, day)) for row in rows]
    table.take_rows([row for row in dated if row.line not in lone])
    column = Column(index=index, heading="", key=f"#{index + 1}", sample=text_of(table.rows[0].at(index)))
    column.take("days", "sure", "the dates stand on lines of their own")
    table.columns.append(column)


def _is_lone_date(row: Row) -> bool:
    cell = row.cells[row.filled[0]]
    return len(row.filled) == 1 and kind_of(cell) == "date" and (isinstance(cell, datetime) or " - " not in str(cell))


def fill_dates_down(table: Table, column: Column) -> None:
    """A date may stand on its day's first row only."""
    if None in table.cells(column):
        day: Cell = None
        table.take_rows([row.with_cell(column.index, day := row.at(column.index) or day) for row in table.rows])
