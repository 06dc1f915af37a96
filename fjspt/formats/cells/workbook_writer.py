"""Workbooks in which text stays text and numbers keep every digit."""

import io
import math
import re
import textwrap
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date, datetime, timedelta
from functools import cache, lru_cache, partial
from html import escape
from itertools import accumulate, chain, islice
from typing import Any, NamedTuple
from unicodedata import east_asian_width
from zipfile import ZIP_DEFLATED, ZipFile

from fjspt.errors import InputError
from fjspt.formats.cells.dates import serial_moment
from fjspt.formats.cells.sheet import HELP, letters
from fjspt.formats.csv_text import needs_guard
from fjspt.formats.messages import plain
from fjspt.instances.checks import shown

CREATOR = "fjspt"
MAX_SHEET_ROWS = 1_048_576
MAX_CELL_TEXT = 32_767
DATE_FORMAT = "ddd d mmm yyyy hh:mm"
CELL_YEARS = range(1901, 7000)
"""Those that every spreadsheet can show in a date cell."""

_TYPED_FORMAT, _TYPED_WIDTH = "[<1]hh:mm;ddd hh:mm", 10  # a time of day alone has no weekday
_SERIAL_ZERO, _DAY = serial_moment(0), timedelta(days=1)
_WRAP_AT, _LONG_WORD = 14, 26  # characters, on a page for printing
_PAPER_WIDTH, _STILL_LEGIBLE = 150, 175  # characters, at full size and shrunk to fit
_HELP_WIDTH, _USUAL_WIDTH = 90, 8.4  # characters, of a line of help and of a column
_LINE_HEIGHT = 14.5  # points

# What XML cannot carry, and text that would be mistaken for its escape.
_UNSAFE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")


class Page(NamedTuple):
    """A sheet to write. The first row is its header; `frozen` columns stay in view, and printing breaks at `breaks`.

    A datetime in a row is a date cell, by the local clock, and a timedelta a time of day. `formats` are number
    formats by the column's index. A page that is `printed` is laid out for paper: in landscape, ruled, and with its
    long texts wrapped. Its last `spare` columns are printed only as far as the print stays legible. A line of `help`
    stands above the header. The columns in `to_fill` are empty, and show what is typed into them as a time.
    """

    title: str
    rows: Iterable[Sequence[object]]
    frozen: int = 0
    breaks: Sequence[int] = ()
    formats: Mapping[int, str] = {}
    hidden: Sequence[int] = ()
    printed: bool = False
    help: str = ""
    spare: int = 0
    to_fill: Sequence[int] = ()


def workbook_bytes(pages: Iterable[Page], creator: str = CREATOR) -> bytes:
    """openpyxl makes the workbook with its headers. The other rows go in as XML, which is many times quicker."""
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.active)
    book.properties.creator = creator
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
    width, widths = len(first[0]), _widths(page, first)
    for k in range(width):
        sheet.column_dimensions[letters(k)].width = widths[k]
        sheet.column_dimensions[letters(k)].hidden = k in page.hidden
    for k in page.to_fill:
        sheet.column_dimensions[letters(k)].number_format = _TYPED_FORMAT
    top = 2 if page.help else 1
    sheet.freeze_panes = f"{letters(page.frozen)}{top + 1}"
    sheet.print_title_rows = f"{top}:{top}"
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.fitToHeight, sheet.page_setup.paperSize = 0, sheet.PAPERSIZE_A4
    if page.printed or page.help:
        sheet.page_setup.orientation = "landscape"
    for line in page.breaks:
        sheet.row_breaks.append(Break(id=line))
    _write_header(sheet, top, first[0])
    if page.help:
        _write_help(sheet, page.help, width)
    if page.printed:
        _prepare_printing(sheet, f"A1:{letters(width - 1)}{len(first)}")
        sheet.row_dimensions[1].height = _height(page, widths, first[0])
        if (kept := _columns_on_paper(page, widths)) < width:
            sheet.print_area = f"A1:{letters(kept - 1)}{len(first)}"
    style = cache(partial(_style_xml, sheet, page))
    texts, column = cache(partial(_text_xml, style)), cache(letters)

    def cell(k: int, value: Any) -> str:
        if isinstance(value, str):
            return texts(value, type(value))
        if isinstance(value, timedelta):
            return style("[hh]:mm") + _number_xml(value / _DAY)
        if type(value) is date:
            return style(DATE_FORMAT.removesuffix(" hh:mm")) + _number_xml((value - _SERIAL_ZERO.date()).days)
        if isinstance(value, datetime):
            days = ((value.replace(tzinfo=None) if value.tzinfo else value) - _SERIAL_ZERO) / _DAY
            return style(page.formats.get(k, DATE_FORMAT)) + _number_xml(days)
        return style(page.formats.get(k)) + _number_xml(value)

    body = []
    for line, row in enumerate(chain(first[1:], rows), top + 1):
        if line > MAX_SHEET_ROWS:
            raise InputError(f"a sheet holds at most {MAX_SHEET_ROWS:,} rows, which is too few; write JSON instead")
        width = max(width, len(row))
        cells = "".join(
            f'<c r="{column(k)}{line}"{cell(k, value)}</c>' for k, value in enumerate(row) if value is not None
        )
        height = f' ht="{tall}" customHeight="1"' if page.printed and (tall := _height(page, widths, row)) else ""
        body.append(f'<row r="{line}"{height}>{cells}</row>'.encode())
    return body, f"A1:{letters(width - 1)}{len(body) + top}"


def _widths(page: Page, rows: Sequence[Sequence[Any]]) -> list[int]:
    """A date that does not fit would show as ####. On paper, long texts share the room that the rest leaves."""

    def length(k: int, cell: Any) -> int:
        if isinstance(cell, date):
            return len(page.formats.get(k, DATE_FORMAT)) + 1
        if page.printed and isinstance(cell, float):
            return max(len(f"{cell:.2f}"), len(f"{cell:.4g}"))
        return _breadth(cell) if page.printed and isinstance(cell, str) else len(str(plain(cell)))

    columns = [{row[k] for row in rows[page.printed :] if k < len(row)} for k in range(len(rows[0]))]
    if not page.printed:
        return [
            min(max(5, *(length(k, cell) for cell in cells)) + 3, 100 if k else 40) for k, cells in enumerate(columns)
        ]
    needs, floors = [], []
    for k, heading in enumerate(rows[0]):
        room = ["0" * _TYPED_WIDTH] * (k in page.to_fill)
        cells = {*str(heading).split(), *room, *columns[k]}  # a heading may take several lines
        pieces = {piece for cell in cells for piece in (cell.split() if isinstance(cell, str) else [cell])}
        needs.append(max(length(k, cell) for cell in cells) + 1)
        floors.append(min(max(length(k, piece) for piece in pieces) + 1, _LONG_WORD))

    def wrapped_at(most: int) -> list[int]:
        return [0 if k in page.hidden else max(floors[k], min(need, most)) for k, need in enumerate(needs)]

    fitting = (most for most in range(_PAPER_WIDTH, _WRAP_AT, -1) if sum(wrapped_at(most)) <= _PAPER_WIDTH)
    return [width or _WRAP_AT for width in wrapped_at(next(fitting, _WRAP_AT))]


def _columns_on_paper(page: Page, widths: Sequence[int]) -> int:
    fitting = sum(total <= _STILL_LEGIBLE for total in accumulate(widths))
    return max(fitting, len(widths) - page.spare)


def _breadth(text: str) -> int:
    """In digits. Capitals are broader, and East Asian letters twice as broad."""
    wide = 0 if text.isascii() else sum(east_asian_width(letter) in "WF" for letter in text)
    return len(text) + wide + sum(map(str.isupper, text)) // 3


def _height(page: Page, widths: Sequence[int], row: Sequence[object]) -> float | None:
    """Of a row with wrapped text, which not every spreadsheet would work out."""
    lines = [_lines(cell, widths[k]) for k, cell in enumerate(row) if isinstance(cell, str) and k not in page.hidden]
    return min(_LINE_HEIGHT * most, 400) if (most := max(lines, default=1)) > 1 else None


@lru_cache(maxsize=4096)
def _lines(text: str, width: int) -> int:
    breadth = _breadth(text)
    return 1 if breadth < width else len(textwrap.wrap(text, max(1, (width - 1) * len(text) // breadth)))


def _prepare_printing(sheet: Any, extent: str) -> None:
    from openpyxl.styles import Alignment, Font

    sheet.page_margins.left = sheet.page_margins.right = sheet.page_margins.footer = 0.3
    sheet.page_margins.top, sheet.page_margins.bottom = 0.6, 0.7
    sheet.print_options.gridLines = True
    sheet.oddFooter.left.text, sheet.oddFooter.right.text = "&F: &A", "&P / &N"
    sheet.auto_filter.ref = extent
    for cell in sheet[1]:
        cell.font, cell.alignment = Font("Calibri", 10, bold=True), Alignment(vertical="top", wrap_text=True)


def _style_xml(sheet: Any, page: Page, number_format: str | None, marked: bool | None = None) -> str:
    """`marked` is None for what is no text."""
    from openpyxl.cell import Cell
    from openpyxl.styles import Alignment

    cell = Cell(sheet)
    if number_format:
        cell.number_format = number_format
    if marked:
        cell.quotePrefix = True
    if page.help and marked is None:
        cell.alignment = Alignment("left")  # under its heading
    if page.printed:
        cell.alignment = Alignment("center", "top") if marked is None else Alignment(vertical="top", wrap_text=True)
    return f' s="{cell.style_id}"' if cell.has_style else ""


def _write_help(sheet: Any, text: str, columns: int) -> None:
    """In one cell that spans the table, or more if that is narrow."""
    from openpyxl.styles import Alignment, Font

    width = sum(sheet.column_dimensions[letters(k)].width for k in range(columns))
    spare = max(math.ceil((_HELP_WIDTH - width) / _USUAL_WIDTH), 0)
    cell = sheet.cell(1, 1, HELP + text)
    cell.font, cell.alignment = Font("Calibri", 11, i=True, color="555555"), Alignment(vertical="top", wrap_text=True)
    sheet.merge_cells(f"A1:{letters(columns + spare - 1)}1")
    sheet.row_dimensions[1].height = 6 + 15 * math.ceil(len(cell.value) / (width + spare * _USUAL_WIDTH))


def _write_header(sheet: Any, line: int, headings: Sequence[object]) -> None:
    from openpyxl.styles import Font, PatternFill

    for column, heading in enumerate(headings, 1):
        cell = sheet.cell(line, column)
        cell.font, cell.fill = Font("Calibri", 11, bold=True), PatternFill("solid", start_color="DDE6F0")
        if isinstance(heading, str):
            cell.value, cell.data_type = _carried(heading), "s"
            cell.quotePrefix = _is_marked(heading)


def _number_xml(value: Any) -> str:
    return f"><v>{plain(float(value)) if isinstance(value, float) else value}</v>"


def _text_xml(style: Callable[..., str], text: str, kind: type) -> str:
    """`kind` keeps a name and the equal Exact one apart in a cache."""
    own = style(None, _is_marked(text))
    return f'{own} t="inlineStr"><is><t xml:space="preserve">{escape(_carried(text), quote=False)}</t></is>'


def _is_marked(text: str) -> bool:
    """Whether the cell gets the mark of typed text, which keeps it text when it is edited."""
    return needs_guard(text) or text[:1].isdigit()


def _carried(text: str) -> str:
    safe = _UNSAFE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
    if len(safe) > MAX_CELL_TEXT:
        raise InputError(f"{shown(text)} is longer than the {MAX_CELL_TEXT:,} characters that a cell holds")
    return safe
