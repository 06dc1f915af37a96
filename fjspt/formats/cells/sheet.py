"""Rows of cells that know where they came from."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from fjspt.errors import InputError
from fjspt.formats.messages import some
from fjspt.formats.reading import Reading

MAX_CELLS = 100_000_000
MAX_COLUMNS = 16_384
HELP = "Help: "
"""So begins a first line that is no part of its sheet's table."""
HEADER_DEPTH = 60
"""A header is looked for in this many rows."""


@dataclass(frozen=True)
class Unreadable:
    """A cell that holds no value, such as `#DIV/0!`. It is an error only if it is needed."""

    text: str
    cause: str


class Clocked(datetime):
    """A date cell whose format shows the time of day."""


class Midnight(Clocked):
    """A DataFrame's 00:00 among other times of day. It may be just that, or a date that was given without a time."""


class Elapsed(str):
    """Text such as `1:30:00` that is known to be a duration, and so no time of day."""


Cell = str | float | datetime | Unreadable | None


class Row(NamedTuple):
    line: int
    cells: list[Cell]

    def at(self, column: int | None) -> Cell:
        return self.cells[column] if column is not None and column < len(self.cells) else None

    def with_cell(self, column: int, cell: Cell) -> "Row":
        return Row(self.line, [*map(self.at, range(column)), cell, *self.cells[column + 1 :]])

    @property
    def filled(self) -> list[int]:
        return [column for column, cell in enumerate(self.cells) if cell is not None]


@dataclass(eq=False)
class Sheet:
    """The rows that are not empty. A workbook's sheet has a `title`; text has a `delimiter`, a space for any gap."""

    file: Path
    reading: Reading
    rows: list[Row]
    title: str | None = None
    delimiter: str | None = None
    ends_in_mid_line: bool = False
    ours: bool = False  # of a workbook that fjspt wrote
    hidden: bool = False
    # For each column, the words that its number formats show beside the numbers.
    format_texts: dict[int, set[str]] = field(default_factory=dict)
    hidden_lines: list[int] = field(default_factory=list)
    # Of a transposed sheet: the line that each column was.
    former_lines: list[int] | None = None
    # The decimal marks that the sheet's numbers show beyond doubt, once a doubtful number has asked.
    decimal_marks: set[str] | None = field(default=None, repr=False)

    def place(self, row: Row, column: int | None = None) -> str:
        line: int | None = row.line
        if self.former_lines:
            line, column = None if column is None else self.former_lines[column], row.line
        if self.title is None:
            parts = [f"line {line}" if line else "", "" if column is None else f"column {column + 1}"]
            return ", ".join(part for part in parts if part)
        if column is None:
            return f"sheet {self.title!r}, row {line}"
        return f"sheet {self.title!r}, " + (f"cell {letters(column)}{line}" if line else f"column {letters(column)}")

    def lines(self, numbers: Iterable[object]) -> str:
        """These rows, by the word for them in the program that shows the file."""
        return f"{'line' if self.title is None else 'row'} {some(numbers)}"

    def error(self, cause: str, row: Row | None = None, column: int | None = None) -> InputError:
        whole = None if self.title is None else f"sheet {self.title!r}"
        return InputError(cause, file=self.file, place=self.place(row, column) if row else whole)

    def notice(self, text: str) -> None:
        self.reading.notice(self.file, self._about(text))

    def doubt(self, text: str, advice: str) -> None:
        self.reading.doubt(self.file, self._about(text), advice)

    def _about(self, text: str) -> str:
        return text if self.title is None else f"sheet {self.title!r}: {text}"

    def transposed(self, most: int) -> "Sheet":
        """The first `most` rows as columns."""
        rows = self.rows[:most]
        columns = [Row(k, list(cells)) for k, cells in enumerate(zip_longest(*(row.cells for row in rows)))]
        kept = [row for row in columns if row.filled]
        return replace(self, rows=kept, former_lines=[row.line for row in rows], ends_in_mid_line=False)


def without_help(rows: list[Row]) -> list[Row]:
    """Less the template's line of help."""
    has_help = rows and len(rows[0].cells) == 1 and text_of(rows[0].cells[0]).startswith(HELP)
    return rows[1:] if has_help else rows


def letters(column: int) -> str:
    """A spreadsheet's name for the column with this index."""
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def text_of(cell: Cell) -> str:
    """A cell as a person sees it."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, Unreadable):
        return cell.text
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    if isinstance(cell, datetime):
        return str(cell).removesuffix(" 00:00:00")
    return "" if cell is None else str(cell)
