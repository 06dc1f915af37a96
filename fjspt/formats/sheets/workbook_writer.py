"""Workbooks in which text stays text and numbers keep every digit."""

import io
import re
from collections.abc import Iterable, Sequence
from itertools import chain, islice
from typing import Any, NamedTuple

from fjspt.errors import InputError
from fjspt.formats.output import needs_guard
from fjspt.formats.reading import plain
from fjspt.instances.checks import shown

CREATOR = "fjspt"
MAX_SHEET_ROWS = 1_048_576
MAX_CELL_TEXT = 32_767

# What XML cannot carry, and text that would be mistaken for its escape.
_UNSAFE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")


class Page(NamedTuple):
    """A sheet to write. The first row is its header; `frozen` columns stay in view, and printing breaks at `breaks`."""

    title: str
    rows: Iterable[Sequence[object]]
    frozen: int = 0
    breaks: Sequence[int] = ()


def workbook_bytes(pages: Iterable[Page]) -> bytes:
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    book.properties.creator = CREATOR
    buffer = io.BytesIO()
    try:
        for page in pages:
            _write_page(book.create_sheet(page.title), page)
    finally:
        book.save(buffer)  # also after a refusal, since this removes openpyxl's temporary files
    return buffer.getvalue()


def _write_page(sheet: Any, page: Page) -> None:
    from openpyxl.styles import Font, PatternFill
    from openpyxl.utils import get_column_letter
    from openpyxl.worksheet.pagebreak import Break

    rows = iter(page.rows)
    first = list(islice(rows, 200))
    for k in range(len(first[0])):
        longest = max(len(str(plain(row[k]))) for row in first if k < len(row))  # type: ignore[arg-type]
        sheet.column_dimensions[get_column_letter(k + 1)].width = min(max(longest + 3, 8), 100 if k else 40)
    sheet.freeze_panes = f"{get_column_letter(page.frozen + 1)}2"
    sheet.print_title_rows = "1:1"
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.fitToHeight = 0
    for line in page.breaks:
        sheet.row_breaks.append(Break(id=line))
    header = [_cell(sheet, value, styled=True) for value in first[0]]
    for cell in header:
        cell.font, cell.fill = Font(bold=True), PatternFill("solid", start_color="DDE6F0")
    sheet.append(header)
    for line, row in enumerate(chain(first[1:], rows), 2):
        if line > MAX_SHEET_ROWS:
            raise InputError(f"a sheet holds at most {MAX_SHEET_ROWS:,} rows, which is too few; write JSON instead")
        sheet.append([value if value is None else _cell(sheet, value) for value in row])


def _cell(sheet: Any, value: object, *, styled: bool = False) -> Any:
    if isinstance(value, float) and value.is_integer() and not styled:
        return plain(value)
    if isinstance(value, int) and not styled:
        return value
    from openpyxl.cell import WriteOnlyCell

    cell = WriteOnlyCell(sheet)
    if isinstance(value, float):
        cell.value, cell.data_type = repr(float(value)), "n"  # openpyxl itself writes 16 digits, and a float has 17
    elif isinstance(value, str):
        text = _UNSAFE.sub(lambda match: f"_x{ord(match[0]):04X}_", value)
        if len(text) > MAX_CELL_TEXT:
            raise InputError(f"{shown(value)} is longer than the {MAX_CELL_TEXT:,} characters that a cell holds")
        cell.value, cell.data_type = text, "s"
        if needs_guard(value) or value[:1].isdigit():
            cell.quotePrefix = True
    return cell
