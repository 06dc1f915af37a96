"""Workbooks in which text stays text and numbers keep every digit."""

import io
import re
from collections.abc import Iterable, Sequence
from functools import cache, partial
from html import escape
from itertools import chain, islice
from typing import Any, NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile

from fjspt.errors import InputError
from fjspt.formats.cells.sheet import letters
from fjspt.formats.csv_text import needs_guard
from fjspt.formats.messages import plain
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
    from openpyxl.cell import Cell
    from openpyxl.worksheet.pagebreak import Break

    rows = iter(page.rows)
    first = list(islice(rows, 200))
    width = len(first[0])
    for k in range(width):
        longest = max(len(str(plain(row[k]))) for row in first if k < len(row))  # type: ignore[arg-type]
        sheet.column_dimensions[letters(k)].width = min(max(longest + 3, 8), 100 if k else 40)
    sheet.freeze_panes = f"{letters(page.frozen)}2"
    sheet.print_title_rows = "1:1"
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.fitToHeight = 0
    for line in page.breaks:
        sheet.row_breaks.append(Break(id=line))
    _write_header(sheet, first[0])
    marked = Cell(sheet)
    marked.quotePrefix = True
    texts, column = cache(partial(_text_xml, marked.style_id)), cache(letters)
    body = []
    for line, row in enumerate(chain(first[1:], rows), 2):
        if line > MAX_SHEET_ROWS:
            raise InputError(f"a sheet holds at most {MAX_SHEET_ROWS:,} rows, which is too few; write JSON instead")
        width = max(width, len(row))
        cells = "".join(
            f'<c r="{column(k)}{line}"{texts(value, type(value)) if isinstance(value, str) else _number_xml(value)}</c>'
            for k, value in enumerate(row)
            if value is not None
        )
        body.append(f'<row r="{line}">{cells}</row>'.encode())
    return body, f"A1:{letters(width - 1)}{len(body) + 1}"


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


def _text_xml(marked_style: int, text: str, kind: type) -> str:
    """`kind` keeps a name and the equal Exact one apart in a cache."""
    style = f' s="{marked_style}"' if _is_marked(text) else ""
    return f'{style} t="inlineStr"><is><t xml:space="preserve">{escape(_carried(text), quote=False)}</t></is>'


def _is_marked(text: str) -> bool:
    """Whether the cell gets the mark of typed text, which keeps it text when it is edited."""
    return needs_guard(text) or text[:1].isdigit()


def _carried(text: str) -> str:
    safe = _UNSAFE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
    if len(safe) > MAX_CELL_TEXT:
        raise InputError(f"{shown(text)} is longer than the {MAX_CELL_TEXT:,} characters that a cell holds")
    return safe
