"""An XLSX workbook as sheets."""

from datetime import datetime
from functools import lru_cache
from xml.etree.ElementTree import Element

from fjspt.errors import InputError
from fjspt.formats.cells.dates import serial_moment
from fjspt.formats.cells.delimited import tidy
from fjspt.formats.cells.ooxml import Archive, Page, Style, is_set, rich_text, unescaped
from fjspt.formats.cells.sheet import MAX_CELLS, MAX_COLUMNS, Cell, Clocked, Row, Sheet, Unreadable, without_help
from fjspt.formats.cells.source import Source
from fjspt.formats.cells.workbook_writer import CREATOR
from fjspt.formats.csv_text import Exact

_RECOMPUTE = "open the workbook in a spreadsheet, recalculate it and save it"
_UNCOMPUTED = Unreadable("=...", f"is a formula that was never computed; {_RECOMPUTE}")
_PLAIN = Style()


def read_workbook(source: Source) -> list[Sheet]:
    """The sheets that hold something, and the hidden ones without their rows."""
    try:
        book = _Book(source)
        sheets = [book.sheet(page) for page in book.archive.pages]
    except (InputError, MemoryError):
        raise
    except Exception as error:  # zipfile, zlib and expat each have errors of their own for a damaged part
        raise source.error(f"the workbook is damaged or cut off ({type(error).__name__})") from None
    if not any(sheet.rows for sheet in sheets):
        raise source.error("the workbook is empty")
    if book.results == {"0"}:  # LibreOffice keeps another program's zeros, and saves them as if it had computed them
        source.doubt("every formula gives 0, as in a workbook that was never computed", _RECOMPUTE)
    return [sheet for sheet in sheets if sheet.rows or sheet.hidden]


class _Book:
    def __init__(self, source: Source) -> None:
        self.source, self.archive = source, Archive(source)
        self.ours = self.archive.creator == CREATOR
        self.results: set[str] = set()  # a few of the values that formulas have
        self._cells_left = MAX_CELLS
        self._worded = {number: style.words for number, style in self.archive.styles.items() if style.words}

    def sheet(self, page: Page) -> Sheet:
        sheet = Sheet(self.source.path, self.source.reading, [], title=page.title, ours=self.ours)
        sheet.hidden = not page.visible
        rows: dict[int, Row] = {}
        line = 0
        for name, element in self.archive.elements(page.part if page.visible else None):
            if name == "row":
                line = int(float(element.get("r") or line + 1))
                if cells := self._cells(element, sheet):
                    rows[line] = Row(line, cells)
                    sheet.hidden_lines += [line] * is_set(element, "hidden")
            elif name == "mergeCell":
                self._spread(rows, element.attrib["ref"])
        sheet.rows = without_help([rows[line] for line in sorted(rows)])
        return sheet

    def _spend(self, cells: int, width: int) -> None:
        """Counts cells, with the blanks before them: a small file can name a cell very far away."""
        self._cells_left -= cells
        if self._cells_left < 0 or width > MAX_COLUMNS:
            raise self.source.error(f"the workbook spans more than the limit of {MAX_CELLS:,} cells")

    def _cells(self, row: Element, sheet: Sheet) -> list[Cell]:
        cells: dict[int, Cell] = {}
        column, space = -1, row.tag.removesuffix("row")
        value, formula, inline = space + "v", space + "f", space + "is"
        for element in row:
            place = element.get("r")
            column = _column(place.rstrip("0123456789")) if place else column + 1
            if len(element):
                kind = element.get("t")
                runs = element.find(inline) if kind == "inlineStr" else None
                text = element.findtext(value) if runs is None else rich_text(runs)
                if element.find(formula) is not None and not self._is_computed(text, kind):
                    cells[column] = _UNCOMPUTED
                elif text and (cell := self._cell(text, kind, element.get("s"))) is not None:
                    cells[column] = cell
                    if self._worded and (words := self._worded.get(element.get("s"))) and kind in (None, "n"):
                        sheet.format_texts.setdefault(column, set()).add(words)
        width = max(cells, default=-1) + 1
        self._spend(width, width)
        return list(map(cells.get, range(width)))

    def _is_computed(self, text: str | None, kind: str | None) -> bool:
        """A program that cannot compute writes no value, or writes 0 and asks the spreadsheet to compute on opening."""
        result = "0" if text == "0.0" else text or ""
        if (not result and kind != "str") or (self.archive.awaits_computing and result in ("", "0")):
            return False
        if len(self.results) < 2:
            self.results.add(result)
        return True

    def _cell(self, text: str, kind: str | None, style_number: str | None) -> Cell:
        style = self.archive.styles.get(style_number, _PLAIN)
        if kind is None or kind == "n":
            number = int(text) if text.isdigit() and len(text) < 100 else float(text)
            if not abs(number) < 1e300:
                return Unreadable(text, "is not a finite number")
            return self._date_or_time(number, style.shows) if style.shows else number
        if kind == "e":
            return Unreadable(text, "is a spreadsheet error; mend its formula")
        if kind == "b":
            return "TRUE" if text in ("1", "true") else "FALSE"
        if kind == "d":
            return datetime.fromisoformat(text).replace(tzinfo=None) if "-" in text[:5] else text.strip("TZ")
        text = self.archive.texts[int(text)] if kind == "s" else unescaped(text) if kind == "str" else text
        # Only in our own workbooks does the mark of typed text mean more: elsewhere it spreads with copied formats.
        return Exact(text) if style.marked_as_text and self.ours and text.strip() else tidy(text)

    def _date_or_time(self, days: float, shows: str) -> Cell:
        """A time becomes the text that the spreadsheet shows, since only its column can tell what that means."""
        if not 0 <= days < 2e6:
            return Unreadable(str(days), "has the format of a date or a time, but is none")
        if days >= (1 if shows in ("date", "date-time", "either") else 20_000):
            moment = serial_moment(days, since_1904=self.archive.since_1904)
            return Clocked.combine(moment.date(), moment.time()) if shows == "date-time" else moment
        minutes, milliseconds = divmod(round(days * 86_400_000), 60_000)
        seconds = f":{milliseconds / 1000:06.3f}".removesuffix(".000") if milliseconds or shows == "h:mm:ss" else ""
        return f"{minutes // 60}:{minutes % 60:02}{seconds}"

    def _spread(self, rows: dict[int, Row], extent: str) -> None:
        """A merged cell's value holds for each cell that it covers, unless it is alone in its row, as a title is."""
        first, _, last = extent.replace("$", "").partition(":")
        (top, left), (bottom, right) = _place(first), _place(last or first)
        value = rows[top].at(left) if top in rows else None
        if value is None or right < left or (top >= bottom and len(rows[top].filled) == 1):
            return
        self._spend(max(bottom - top + 1, 0) * (right + 1), right + 1)
        for line in range(top, bottom + 1):
            if line in rows:
                cells = rows[line].cells
                cells.extend([None] * (right + 1 - len(cells)))
                cells[left : right + 1] = [value] * (right + 1 - left)


def _place(name: str) -> tuple[int, int]:
    letters = name.rstrip("0123456789")
    return int(name[len(letters) :]), _column(letters)


@lru_cache(maxsize=MAX_COLUMNS)
def _column(letters: str) -> int:
    if not (letters.isascii() and letters.isalpha() and len(letters) < 5):
        raise ValueError(letters)
    return (26 * (_column(letters[:-1]) + 1) if letters[1:] else 0) + ord(letters[-1].upper()) - ord("A")
