"""Lengths of time that may be written in two parts, as `1:30` and `1.30` are."""

import re

from fjspt.formats.cells.amounts import CLOCK, is_blank, rough_number, spelling
from fjspt.formats.cells.sheet import Cell, text_of
from fjspt.formats.cells.units import PLAIN, time_unit_of
from fjspt.formats.layout.model import Column
from fjspt.formats.layout.table import Table, called
from fjspt.formats.messages import confirming
from fjspt.instances.checks import shown

POINTED = ("h.mm", "mm.ss", "hhmm")


def ask_for_form(table: Table, column: Column, cell: Cell, cause: str, **forms: str) -> None:
    """Stop, and offer each of these forms with the words that say when it is the right one."""
    ways = [f"{table.advice(column, f'{column.meaning}:{form}')} {when}" for form, when in forms.items()]
    what = f"{called(column)} holds {shown(text_of(cell))}, {cause}"
    table.stop(f"{what}; give {', or '.join(ways)}", [column], table.row_of(column, cell))


def settle_length(table: Table, column: Column) -> None:
    texts = (cell for cell in table.distinct(column) if isinstance(cell, str) and ":" in cell)
    clocks = {cell: found for cell in texts if (found := CLOCK.fullmatch(spelling(cell)))}
    short = next((cell for cell, found in clocks.items() if not found[3]), None)
    if column.unit == "mm:ss" and (whole := [c for c, found in clocks.items() if int(found[1]) and found[3] == "00"]):
        cause = "which a spreadsheet may have made of minutes and seconds; type it as text, or"
        ask_for_form(table, column, whole[0], cause, **{"h:mm": "if it is meant as it stands"})
    elif short and column.unit in ("minutes", "seconds"):
        forms = {"mm:ss": "for minutes and seconds", "h:mm": "for hours and minutes"}
        ask_for_form(table, column, short, "which can be read in two ways", **forms)
    elif short and column.unit is None:
        way = confirming(*(table.advice(column, f"{column.meaning}:{form}") for form in ("h:mm", "mm:ss")))
        table.sheet.doubt(f"{short!r} under {called(column)} was read as hours and minutes", way)
    elif column.unit in POINTED or (column.unit in ("hours", None) and not column.unit_is_given):
        settle_point(table, column)


def settle_point(table: Table, column: Column) -> None:
    """`1.30` may be an hour and a half, above all in a column of hours that has only quarters of an hour."""
    parts, cells = set(), table.distinct(column)
    for cell in () if column.unit in POINTED else cells:
        number = 0 if is_blank(cell) else rough_number(cell)
        if number is None or (isinstance(cell, str) and number % 1 and not re.fullmatch(r"\d+[.,]\d\d", cell)):
            return
        parts.add(round(number % 1 * 100, 6))
        if any(part >= 60 or part % 5 for part in parts):
            return
    parts -= {0}
    typed = all(isinstance(cell, str) for cell in cells)
    quarters = parts <= {15, 30, 45} and (len(parts) > 1 or (typed and 30 in parts))
    if not cells or not (column.unit in POINTED or quarters or (typed and len(parts) > 2)):
        return
    cell, form = max(cells, key=lambda cell: bool((rough_number(cell) or 0) % 1)), column.unit
    if form in POINTED or (form == "hours" and quarters):
        plain = time_unit_of(form) or PLAIN
        forms = {
            form if form in POINTED else "h.mm": "if its last two digits count to 60",
            plain: "if they count to 100",
        }
        ask_for_form(table, column, cell, "which may be in two parts, like hours and minutes", **forms)
    elif not table.is_ours:
        way = confirming(*(table.advice(column, f"{column.meaning}:{each}") for each in (form or PLAIN, "h.mm")))
        table.sheet.doubt(
            f"{text_of(cell)} under {called(column)} was read as a decimal, not as hours and minutes", way
        )
