"""Where a table's header ends, and which of the rows below it are data."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from fjspt.errors import InputError
from fjspt.formats.cells.amounts import is_amount, is_blank
from fjspt.formats.cells.sheet import Cell, Row, Sheet, text_of
from fjspt.formats.layout.headings import is_total, unit_word
from fjspt.formats.messages import counted


class Header(NamedTuple):
    """`row` has the headings, `above` the rows over them, and the data begins at the sheet's row `end`."""

    row: Row
    above: list[Row]
    end: int


def whole_header(sheet: Sheet, index: int, keys: list[int]) -> Header:
    """The header that begins at this row, with the rows that complete it. `keys` are the job's and step's columns."""
    header = _with_units(sheet, Header(sheet.rows[index], sheet.rows[:index], index + 1))
    return _with_units(sheet, _with_second_row(sheet, header, keys))


def _with_units(sheet: Sheet, header: Header) -> Header:
    """A row of units below the header belongs to its headings."""
    for below in sheet.rows[header.end : header.end + 1]:
        units = {k: unit_word(below.cells[k]) for k in below.filled if not is_blank(below.cells[k])}
        if all(units.values()) and below.at(header.row.filled[0]) in ((None, "-") if units else (None,)):
            cells = [
                f"{text_of(cell)} ({units[k]})" if cell and k in units else cell
                for k, cell in enumerate(header.row.cells)
            ]
            return Header(Row(header.row.line, list(cells)), header.above, header.end + 1)
    return header


def _with_second_row(sheet: Sheet, header: Header, keys: list[int]) -> Header:
    """Machines are often named one row down, under a common heading such as `Processing time`."""
    if not keys or header.end == len(sheet.rows):
        return header
    top, below = header.row, sheet.rows[header.end]
    spanned = any(top.at(k) in (None, top.at(k - 1)) for k in below.filled if k)
    if spanned and len(below.filled) > 1 and all(below.at(k) in (None, top.cells[k]) for k in keys):
        cells = [upper if lower is None else lower for upper, lower in zip_longest(top.cells, below.cells)]
        return Header(Row(below.line, cells), [*header.above, top], header.end + 1)
    return header


def data_rows(sheet: Sheet, header: Header, work: list[int]) -> list[Row]:
    """No comments, repeated headers or totals, and no row that has slipped or is cut off.

    `work` are the columns of the step and the machine, which a subtotal leaves blank.
    """
    rows, skipped = [], []
    headings = header.row
    first = next(iter(headings.filled), 0)
    plain_leads = set()
    for row in sheet.rows[header.end :]:
        lead = row.cells[0] if row.cells[0] is not None else row.cells[row.filled[0]]
        if type(lead) is not str or (lead in plain_leads and row.cells != headings.cells):
            rows.append(row)
        elif lead == "#" or lead.startswith(("# ", "// ")) or (lead[0] == "#" and len(row.filled) == 1):
            continue
        elif not is_total(lead) and not is_total(lead.rpartition(" ")[2]):
            plain_leads.update([] if lead[0] == "#" else [lead])
            rows += [row] * (row.cells != headings.cells)
        elif _is_sum(sheet, row, lead, first, work):
            skipped.append(row.line)
        else:
            rows.append(row)
    if skipped:
        sheet.notice(f"totals were not used: {sheet.lines(skipped)}")
    if sheet.delimiter and not sheet.former_lines:
        _check_widths(sheet, headings, rows)
    return rows


def _is_sum(sheet: Sheet, row: Row, lead: str, first: int, work: list[int]) -> bool:
    """A row of totals, which may end the table under a name of its own, or a spreadsheet's `Shaft Total`."""
    if is_total(lead):
        last_alone = row is sheet.rows[-1] and sheet.rows[-2].at(row.filled[0]) != lead
        return row.at(first + 1) in (None, lead) or last_alone
    return bool(work) and all(row.at(k) is None for k in work) and any(map(is_amount, row.cells))


def too_wide(sheet: Sheet, row: Row, width: int) -> InputError:
    hint = "; put quotes round a cell with a comma, such as a decimal comma" * (sheet.delimiter == ",")
    return sheet.error(f"{len(row.cells)} cells, but the header has {width}{hint}", row)


def _check_widths(sheet: Sheet, header: Row, rows: list[Row]) -> None:
    width = header.filled[-1] + 1 if header.filled else len(header.cells)
    for row in rows:
        if len(row.cells) > len(header.cells) and row.filled[-1] >= len(header.cells):
            raise too_wide(sheet, row, width)
    short = [row for row in rows if len(row.cells) < width and any(map(is_amount, row.cells))]
    if sheet.ends_in_mid_line and rows and len(rows[-1].cells) < width and len(short) <= 1:
        short = short or rows[-1:]
    if not short:
        return
    cause = f"{counted(len(short[0].cells), 'cell')}, but the header has {width}"
    if short[0] is rows[-1]:
        blank = (
            "write - for each empty cell"
            if sheet.delimiter in (" ", "\t")
            else f"add a {sheet.delimiter!r} for each empty cell"
        )
        raise sheet.error(f"{cause}; the file seems cut off. If the row is complete, {blank}", short[0])
    if sheet.delimiter == " ":
        raise sheet.error(f"{cause}; between spaces, write - for an empty cell", short[0])
    lines = sheet.lines(row.line for row in short)
    sheet.doubt(
        f"rows with fewer cells than the header were read as ending in blanks: {lines}", "give each column a cell"
    )


def first_cells(rows: Sequence[Row]) -> dict[int, Cell]:
    """The first cell of each column that has one."""
    found: dict[int, Cell] = {}
    missing: list[int] = []
    width = 0
    for _, cells in rows:
        if len(cells) > width:
            missing, width = [*missing, *range(width, len(cells))], len(cells)
        if missing and (new := {k: cells[k] for k in missing[: len(cells)] if k < len(cells) and cells[k] is not None}):
            found |= new
            missing = [k for k in missing if k not in new]
    return found
