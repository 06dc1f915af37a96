"""An XLSX workbook as sheets."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Collection
from typing import Any

from openpyxl import load_workbook
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from fjspt.errors import InputError
from fjspt.formats.cells.amounts import date_cell
from fjspt.formats.cells.delimited import tidy
from fjspt.formats.cells.sheet import MAX_CELLS, MAX_COLUMNS, Cell, Row, Sheet, Unreadable
from fjspt.formats.cells.workbook_writer import CREATOR
from fjspt.formats.csv_text import Exact
from fjspt.formats.reading import some
from fjspt.formats.source import Source

MAX_UNPACKED_BYTES = 512 * 2**20
MAX_SHEETS = 1000

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_UNCOMPUTED = Unreadable("=...", "is a formula that was never computed; open the workbook in a spreadsheet and save it")


class _Parser(WorkSheetParser):
    """openpyxl's public rows show an uncomputed formula as a blank, which would read as "cannot"."""

    def parse_cell(self, element: Any) -> dict[str, Any]:
        cell: dict[str, Any] = super().parse_cell(element)
        if cell["value"] is None and cell["data_type"] != "str" and element.find(FORMULA_TAG) is not None:
            cell["value"] = _UNCOMPUTED
        return cell


def read_workbook(source: Source, derived: Collection[str]) -> list[Sheet]:
    """The visible sheets that hold something."""
    try:
        _check_archive(source)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions, which hold no data
            book = load_workbook(io.BytesIO(source.data), read_only=True, data_only=True, keep_links=False)
            skipped = derived if book.properties.creator == CREATOR else ()
            pages = [page for page in book.worksheets if page.sheet_state == "visible" and page.title not in skipped]
            budget = _Budget(source)
            sheets = [_read_sheet(source, book, page, budget) for page in pages]
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl has no error class of its own for a damaged part
        raise source.error(f"the workbook is damaged or cut off ({type(error).__name__})") from None
    if hidden := [repr(page.title) for page in book.worksheets if page.sheet_state != "visible"]:
        source.notice(f"hidden sheets were not used: {some(hidden, 30)}")
    if not any(sheet.rows for sheet in sheets):
        raise source.error("the workbook is empty")
    return [sheet for sheet in sheets if sheet.rows]


def _check_archive(source: Source) -> None:
    """zipfile stops at each part's stated size, so the stated sizes are a true bound."""
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        parts = archive.infolist()
    if not any(part.filename.endswith("workbook.xml") for part in parts):
        raise source.error("this archive is not an Excel workbook; save the data as .xlsx or CSV")
    if sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
        raise source.error(f"the workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 20} MB")
    if sum("/worksheets/sheet" in part.filename for part in parts) > MAX_SHEETS:
        raise source.error(f"the workbook has more than the limit of {MAX_SHEETS:,} sheets")


class _Budget:
    """Counts cells, with the blanks before them: a small file can name a cell very far away."""

    def __init__(self, source: Source) -> None:
        self.source, self.left = source, MAX_CELLS

    def spend(self, cells: int, width: int) -> None:
        self.left -= cells
        if self.left < 0 or width > MAX_COLUMNS:
            raise self.source.error(f"the workbook spans more than the limit of {MAX_CELLS:,} cells")


def _read_sheet(source: Source, book: Any, page: Any, budget: _Budget) -> Sheet:
    # Only in our own workbooks does the mark of typed text mean more: elsewhere it spreads with copied formats.
    ours = book.properties.creator == CREATOR
    exact = {k for k, style in enumerate(book._cell_styles) if ours and style.quotePrefix}
    rows: dict[int, Row] = {}
    with page._get_source() as xml:
        parser = _Parser(xml, page._shared_strings, True, book.epoch, book._date_formats, book._timedelta_formats)
        for line, found in parser.parse():
            values = {c["column"]: _cell(c, exact) for c in found if c["value"] is not None}
            if width := max((column for column, cell in values.items() if cell is not None), default=0):
                budget.spend(width, width)
                rows[line] = Row(line, list(map(values.get, range(1, width + 1))))
    for merged in parser.merged_cells.mergeCell if parser.merged_cells else ():
        _spread(rows, merged.bounds, budget)
    sheet = Sheet(source.path, source.reading, [rows[line] for line in sorted(rows)], title=page.title)
    flagged = [int(line) for line, row in parser.row_dimensions.items() if row.get("hidden") in ("1", "true")]
    if hidden := [line for line in flagged if line in rows]:
        sheet.notice(f"hidden rows are read like any other: {some(hidden)}")
    return sheet


def _spread(rows: dict[int, Row], bounds: tuple[int, int, int, int], budget: _Budget) -> None:
    """A merged cell's value holds for each cell that it covers, unless it is alone in its row, as a title is."""
    left, top, right, bottom = bounds
    value = rows[top].at(left - 1) if top in rows else None
    if value is None or (top == bottom and len(rows[top].filled) == 1):
        return
    budget.spend((bottom - top + 1) * right, right)
    for line in range(top, bottom + 1):
        if line in rows:
            cells = rows[line].cells
            cells.extend([None] * (right - len(cells)))
            cells[left - 1 : right] = [value] * (right - left + 1)


def _cell(found: dict[str, Any], exact: set[int]) -> Cell:
    value = found["value"]
    if type(value) in (int, float):
        return value if abs(value) < 1e300 else Unreadable("inf", "is not a finite number")
    if isinstance(value, str):
        if found["data_type"] == "e":
            return Unreadable(value, "is a spreadsheet error; mend its formula")
        text = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), value) if "_x" in value else value
        return Exact(text) if found["style_id"] in exact and text.strip() else tidy(text)
    if isinstance(value, bool):
        return Unreadable(str(value).upper(), "is not a number")
    if isinstance(value, datetime.time):
        return datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.date):
        return date_cell(str(value).removesuffix(" 00:00:00"))
    return value
