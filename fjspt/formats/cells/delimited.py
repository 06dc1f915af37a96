"""Text as a sheet: CSV, TSV, or columns between spaces."""

import csv
import io
import re
from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import islice

from fjspt.errors import InputError
from fjspt.formats.cells.sheet import HEADER_DEPTH, MAX_CELLS, MAX_COLUMNS, Cell, Row, Sheet
from fjspt.formats.cells.source import Source
from fjspt.formats.csv_text import csv_cell
from fjspt.limits import MAX_CHOICES

Known = Callable[[Row], Collection[str]]
"""The meanings of a row's cells, were they headings. The right way to split a file reveals the most of them."""

_SEP_LINE = re.compile(r'\s*"?sep=(.)"?[^\r\n]*', re.IGNORECASE)
_WORD = re.compile(r'"([^"]*)"|(\S+(?: [(\[][^\s\d]+[)\]])?)')
_RULE = re.compile(r"[-=+:]{3,}")
_TUPLE = re.compile(r"^[ \t]*\(([^()\r\n]*,[^()\r\n]*,[^()\r\n]*)\),?[ \t]*(?=\r?$)", re.MULTILINE)
_GAP = re.compile(r"\s{2,}")
_INVISIBLE = "\ufeff\u200b\u200e\u200f"


class _Cells(dict[str, Cell]):
    """Each distinct text is tidied once and then shared, which keeps a large table small."""

    def __missing__(self, text: str) -> Cell:
        cell = self[text] = csv_cell(text) if text.startswith("'") and text[1:].strip() else tidy(text)
        return cell


def tidy(text: str) -> str | None:
    return text.strip().strip(_INVISIBLE).strip() or None


def read_delimited(source: Source, known: Known, *, most: int | None = None) -> Sheet:
    """The file's rows, or just the first `most`."""
    text = _TUPLE.sub(r"\1", source.text) if source.text.lstrip().startswith("(") else source.text
    if stated := _SEP_LINE.match(text):
        delimiter, text = stated[1], "\n" * stated[0].count("\n") + text[stated.end() :]
    else:
        delimiter = _delimiter(text[:500_000], known)
    try:
        rows = list(islice(_rows(text[:500_000] if most else text, delimiter, known, strict=not most), most))
    except InputError as error:
        raise error.in_file(source.path) from None
    if delimiter == " ":
        rows = _regrouped(text, rows, known) or _with_blank_corner(text, rows, known)
    return Sheet(source.path, source.reading, rows, delimiter=delimiter, ends_in_mid_line=text[-1:] not in "\r\n")


def _regrouped(text: str, rows: list[Row], known: Known) -> list[Row] | None:
    """The rows split at wider gaps only, if that makes an even table, as with `Start time` or `Job 1` in a cell."""
    top = next((k for k, row in enumerate(rows[:HEADER_DEPTH]) if len(known(row)) > 2), None)
    if top is None:
        return None
    lines, cells = io.StringIO(text, newline="").readlines(), _Cells()

    def split(row: Row) -> Row:
        return Row(row.line, [cells[part] for part in _GAP.split(lines[row.line - 1].strip())])

    header = split(rows[top])
    width = len(header.cells)
    if width < 3 or any(" " in str(cell) and not known(Row(0, [cell])) for cell in header.cells):
        return None
    below = rows[top + 1 :]
    if any(
        len(split(row).cells) != width or set('"#') & set(lines[row.line - 1])
        for row in below
        if row.cells[width - 1 :]
    ):
        return None
    return [*rows[:top], header, *(split(row) if row.cells[width - 1 :] else row for row in below)]


def _with_blank_corner(text: str, rows: list[Row], known: Known) -> list[Row]:
    """A printed data frame counts its rows in a first column that has no heading."""
    if len(rows) < 2 or not text.lstrip("\r\n").startswith(" ") or "job" not in known(rows[0]):
        return rows
    width = len(rows[0].cells) + 1
    if all(len(row.cells) == width and row.cells[0] == str(k) for k, row in enumerate(rows[1:])):
        return [Row(rows[0].line, [None, *rows[0].cells]), *rows[1:]]
    return rows


def _rows(text: str, delimiter: str, known: Known, *, strict: bool) -> Iterator[Row]:
    cells, count = _Cells(), 0
    for line, texts in _records(text, delimiter, known, strict):
        count += len(texts)
        if len(texts) > MAX_COLUMNS or count > MAX_CELLS or line > 2 * MAX_CHOICES:
            limits = f"{MAX_COLUMNS:,} columns, {2 * MAX_CHOICES:,} lines and {MAX_CELLS:,} cells"
            raise InputError(f"the table is past the limits of {limits}", place=f"line {line}")
        row = [cells[text] for text in texts]
        if any(cell is not None and not (type(cell) is str and _RULE.fullmatch(cell)) for cell in row):
            yield Row(line, row)


def _records(text: str, delimiter: str, known: Known, strict: bool) -> Iterator[tuple[int, list[str]]]:
    lines = io.StringIO(text, newline="")
    if delimiter == " ":
        yield from enumerate((_words(line, known) for line in lines), 1)
        return
    if delimiter in '"\r\n':
        raise InputError(f"{delimiter!r} cannot separate cells", place="line 1")
    ended = False

    def feed() -> Iterable[str]:
        nonlocal ended
        yield from lines
        ended = True

    reader = csv.reader(feed(), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for texts in reader:
            if ended and strict:  # only an open quote makes the reader look past the last line for a row's end
                raise InputError("a quote is never closed; the file may be cut off", place=f"line {line}")
            yield line, texts
            line = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise InputError(f"not a table ({error}); is a quote never closed?", place=f"line {line}") from None


def _words(line: str, known: Known) -> list[str]:
    """A line of columns between spaces. A comment is dropped, unless it is the header."""
    if re.match(r"\s*(#|//|%)", line):
        words = _words(line.lstrip("#/% \t").replace(",", " "), known)[:100]
        while words and words[0].endswith(":"):
            del words[0]
        roles = known(Row(0, list(words)))
        return words if "job" in roles and len(roles) >= max(3, len(words) - 1) else []
    line = re.split(r"\s(?:#|//)(?:\s|$)", line, maxsplit=1)[0]
    if '"' not in line and "(" not in line and "[" not in line:
        return line.split()
    return [quoted or bare for quoted, bare in _WORD.findall(line)]


def _delimiter(sample: str, known: Known) -> str:
    """The one that reveals most headings; failing that, the first that splits most lines."""

    def merit(delimiter: str) -> tuple[int, bool]:
        try:
            rows = list(islice(_rows(sample, delimiter, known, strict=False), 2 * HEADER_DEPTH))
        except InputError:
            return 0, False
        rows = [row for row in rows if len(row.cells) > 1 or not str(row.cells[0]).startswith("#")]
        splits = 2 * sum(len(row.cells) > 1 for row in rows) >= max(len(rows), 1)
        headings = max((len(known(row)) for row in rows[:HEADER_DEPTH]), default=0)
        if delimiter == "," and headings < 3:  # between spaces, commas are decimal ones
            splits &= not any(re.fullmatch(r"[\d.]+( +[\d.]+)+", str(cell)) for row in rows for cell in row.cells)
        return (min(headings, 2) if splits and headings > 1 else 0), splits

    merits = {delimiter: merit(delimiter) for delimiter in "\t;|, "}
    # Spaces also split a title or the words of a heading, so they win only where nothing else splits the lines.
    marks = [mark for mark in "\t;|," if merits[mark][1]]
    best = max(marks, key=merits.__getitem__, default=" ")
    return " " if best in "\t," and not merits[best][0] and merits[" "][0] and _is_even(sample) else best


def _is_even(sample: str) -> bool:
    """Whether spaces split the last lines into equally many cells, and into several."""
    widths = {len(line.split()) for line in sample.splitlines()[:200][-4:-1]}
    return len(widths) == 1 and min(widths) >= 4
