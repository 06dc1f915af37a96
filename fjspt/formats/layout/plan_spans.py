"""A schedule whose starts and ends share a cell, as in `06:00-07:30`."""

import re

from fjspt.formats.cells.amounts import clock_in
from fjspt.formats.cells.sheet import HEADER_DEPTH, Cell, Sheet
from fjspt.formats.layout.headings import meaning_of, spaced
from fjspt.formats.layout.plan_days import TIME

_SPAN = re.compile(r"(\d\d?:\d\d[^-\u2013]*?) ?(?:[-\u2013]|to) ?(\d\d?:\d\d.*)")


def split_spans(sheet: Sheet) -> None:
    """Move the ends to a new column, unless the sheet has one for them."""
    for top, header in enumerate(sheet.rows[:HEADER_DEPTH]):
        headings = {k: cell for k, cell in enumerate(header.cells) if type(cell) is str}
        meanings = {k: meaning_of(heading) for k, heading in headings.items()}
        if "end" in meanings.values():
            return
        for k in (k for k, heading in headings.items() if meanings[k] == "start" or TIME.fullmatch(spaced(heading))):
            rows = [row for row in sheet.rows[top + 1 :] if row.at(k) is not None]
            if rows and all(_span(row.at(k)) for row in rows):
                _split(sheet, top, k)
                return


def _span(cell: Cell) -> tuple[str, str] | None:
    found = _SPAN.fullmatch(cell.strip()) if isinstance(cell, str) else None
    return (found[1], found[2]) if found and None not in map(clock_in, found.groups()) else None


def _split(sheet: Sheet, top: int, column: int) -> None:
    width = max(len(row.cells) for row in sheet.rows)
    for row in sheet.rows[top:]:
        row.cells.extend([None] * (width + 1 - len(row.cells)))
        if span := _span(row.cells[column]):
            row.cells[column], row.cells[width] = span
    sheet.rows[top].cells[column], sheet.rows[top].cells[width] = "Start", "End"
