"""Workbooks in which text stays text and numbers keep every digit."""

import io
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import datetime, timedelta
from functools import cache, partial
from html import escape
from itertools import chain, islice
from typing import Any, NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile

from fjspt.errors import InputError
from fjspt.formats.cells.dates import serial_moment
from fjspt.formats.cells.sheet import letters
from fjspt.formats.csv_text import needs_guard
from fjspt.formats.messages import plain
from fjspt.instances.checks import shown

CREATOR = "fjspt"
MAX_SHEET_ROWS = 1_048_576
MAX_CELL_TEXT = 32_767
DATE_FORMAT = "ddd d mmm yyyy hh:mm"

_SERIAL_ZERO, _DAY = serial_moment(0), timedelta(days=1)
_WRAP_AT = 36  # characters, on a page for printing

# What XML cannot carry, and text that would be mistaken for its escape.
_UNSAFE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")


class Page(NamedTuple):
    """A sheet to write. The first row is its header; `frozen` columns stay in view, and printing breaks at `breaks`.

    A datetime in a row is a date cell, by the local clock. `formats` are number formats by the column's index.
    A page that is `printed` is laid out for paper: in landscape, ruled, and with its long texts wrapped.
    """

    title: str
    rows: Iterable[Sequence[object]]
    frozen: int = 0
    breaks: Sequence[int] = ()
    formats: Mapping[int, str] = {}
    hidden: Sequence[int] = ()
    printed: bool = False


def workbook_bytes(pages: Iterable[Page]) -> bytes:
    """openpyxl makes the workbook with its headers. The other rows go in as XML, which is many times quicker."""
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.active)
    book.properties.creator = CREATOR
    bodies = {
        f"xl/worksheets/sheet{number}.xml": _lay_out(book.create_sheet(page.title), page)
        for number, page in enumerate(pages, 1)
    }
    frame, whole = io.BytesIO(), io.BytesIO()
    book.save(frame)
    with ZipFile(frame) as parts, ZipFile(whole, "w", ZIP_DEFLATED, compresslevel=3) as archive:
        for name in parts.namelist():
            archive.writestr(name, _filled(parts.read(name), *bodies[name]) if name in bodies else parts.read(name))
    return whole.getvalue()


def _filled(sheet: bytes, rows: list[bytes], extent: str) -> bytes:
    head, tail = re.sub(rb'(?<=<dimension ref=")[^"]*', extent.encode(), sheet, count=1).split(b"</sheetData>")
    return b"".join([head, *rows, b"</sheetData>", tail])


def _lay_out(sheet: Any, page: Page) -> tuple[list[bytes], str]:
    """Set up the sheet and its header. Returns the other rows as XML, and the range that all of them cover."""
    from openpyxl.worksheet.pagebreak import Break

    rows = iter(page.rows)
    first = list(rows if page.printed else islice(rows, 200))
    width = len(first[0])
    for k in range(width):
        sheet.column_dimensions[letters(k)].width = _width(page, k, [row[k] for row in first if k < len(row)])
        sheet.column_dimensions[letters(k)].hidden = k in page.hidden
    sheet.freeze_panes = f"{letters(page.frozen)}2"
    sheet.print_title_rows = "1:1"
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.fitToHeight = 0
    for line in page.breaks:
        sheet.row_breaks.append(Break(id=line))
    _write_header(sheet, first[0])
    if page.printed:
        _prepare_printing(sheet, f"A1:{letters(width - 1)}{len(first)}")
    style = cache(partial(_style_xml, sheet, page.printed))
    texts, column = cache(partial(_text_xml, style)), cache(letters)

    def cell(k: int, value: Any) -> str:
        if isinstance(value, str):
            return texts(value, type(value))
        if isinstance(value, datetime):
            days = (value.replace(tzinfo=None) - _SERIAL_ZERO) / _DAY
            return style(page.formats.get(k, DATE_FORMAT)) + _number_xml(days)
        return style(page.formats.get(k)) + _number_xml(value)

    body = []
    for line, row in enumerate(chain(first[1:], rows), 2):
        if line > MAX_SHEET_ROWS:
            raise InputError(f"a sheet holds at most {MAX_SHEET_ROWS:,} rows, which is too few; write JSON instead")
        width = max(width, len(row))
        cells = "".join(
            f'<c r="{column(k)}{line}"{cell(k, value)}</c>' for k, value in enumerate(row) if value is not None
        )
        body.append(f'<row r="{line}">{cells}</row>'.encode())
    return body, f"A1:{letters(width - 1)}{len(body) + 1}"


def _width(page: Page, k: int, cells: Sequence[Any]) -> int:
    """Of the column with these cells. A date that does not fit would show as ####."""

    def length(cell: Any) -> int:
        if isinstance(cell, datetime):
            return len(page.formats.get(k, DATE_FORMAT)) + 1
        if page.printed and isinstance(cell, float):
            return len(f"{cell:.2f}")
        return len(str(plain(cell)))

    if not page.printed:
        return min(max(*map(length, cells), 5) + 3, 100 if k else 40)
    words = str(cells[0]).split()  # a heading may take several lines
    return min(max(map(length, {*words, *cells[1:]})), _WRAP_AT) + 2


def _prepare_printing(sheet: Any, extent: str) -> None:
    from openpyxl.styles import Alignment

    sheet.page_setup.orientation, sheet.page_setup.paperSize = "landscape", sheet.PAPERSIZE_A4
    sheet.page_margins.left = sheet.page_margins.right = sheet.page_margins.footer = 0.4
    sheet.page_margins.top, sheet.page_margins.bottom = 0.6, 0.8
    sheet.print_options.gridLines = True
    sheet.oddFooter.left.text, sheet.oddFooter.right.text = "&F: &A", "&P / &N"
    sheet.auto_filter.ref = extent
    for cell in sheet[1]:
        cell.alignment = Alignment(vertical="top", wrap_text=True)


def _style_xml(sheet: Any, printed: bool, number_format: str | None, marked: bool = False, long: bool = False) -> str:
    from openpyxl.cell import Cell
    from openpyxl.styles import Alignment

    cell = Cell(sheet)
    if number_format:
        cell.number_format = number_format
    if marked:
        cell.quotePrefix = True
    if printed:
        cell.alignment = Alignment(vertical="top", wrap_text=long)
    return f' s="{cell.style_id}"' if cell.has_style else ""


def _write_header(sheet: Any, headings: Sequence[object]) -> None:
    from openpyxl.styles import Font, PatternFill

    for column, heading in enumerate(headings, 1):
        cell = sheet.cell(1, column)
        cell.font, cell.fill = Font(bold=True), PatternFill("solid", start_color="DDE6F0")
        if isinstance(heading, str):
            cell.value, cell.data_type = _carried(heading), "s"
            cell.quotePrefix = _is_marked(heading)


def _number_xml(value: Any) -> str:
    return f"><v>{plain(float(value)) if isinstance(value, float) else value}</v>"


def _text_xml(style: Callable[..., str], text: str, kind: type) -> str:
    """`kind` keeps a name and the equal Exact one apart in a cache."""
    own = style(None, _is_marked(text), len(text) > _WRAP_AT)
    return f'{own} t="inlineStr"><is><t xml:space="preserve">{escape(_carried(text), quote=False)}</t></is>'


def _is_marked(text: str) -> bool:
    """Whether the cell gets the mark of typed text, which keeps it text when it is edited."""
    return needs_guard(text) or text[:1].isdigit()


def _carried(text: str) -> str:
    safe = _UNSAFE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
    if len(safe) > MAX_CELL_TEXT:
        raise InputError(f"{shown(text)} is longer than the {MAX_CELL_TEXT:,} characters that a cell holds")
    return safe
