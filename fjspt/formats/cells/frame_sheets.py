"""DataFrames as sheets: the headings are line 1, and each value becomes the cell that says the same in a file."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from fjspt.formats.cells.delimited import tidy
from fjspt.formats.cells.sheet import (
    MAX_CELLS,
    MAX_COLUMNS,
    Cell,
    Clocked,
    Elapsed,
    Midnight,
    Row,
    Sheet,
    Unreadable,
    without_help,
)
from fjspt.formats.cells.source import Source
from fjspt.formats.csv_text import Exact
from fjspt.instances.checks import shown

# What pandas' own readers make of a blank heading, and of a repeated one.
_BLANK, _REPEATED = re.compile(r"Unnamed: \d+"), re.compile(r"(.+)\.1")


@dataclass(eq=False)
class _FrameSheet(Sheet):
    labels: dict[int, Any] = field(default_factory=dict)  # each line's, in the frame's index

    def place(self, row: Row, column: int | None = None) -> str:
        named = not self.former_lines and row.line in self.labels
        return super().place(row, column) + (f" (index {shown(self.labels[row.line])})" if named else "")


def read_frames(source: Source) -> list[Sheet]:
    """The sheets that hold something."""
    assert source.frames
    sheets: list[Sheet] = []
    for title, frame in source.frames.by_title.items():
        sheet = _FrameSheet(source.path, source.reading, [], title=title)
        _fill(sheet, pd.DataFrame(frame), source.frames.names)
        sheets += [sheet] if sheet.rows else []
    if not sheets:
        raise source.error("it is empty")
    return sheets


def _fill(sheet: _FrameSheet, frame: pd.DataFrame, names: frozenset[str]) -> None:
    if frame.size > MAX_CELLS or frame.shape[1] > MAX_COLUMNS:
        raise sheet.error(f"it has more than the limit of {MAX_CELLS:,} cells or {MAX_COLUMNS:,} columns")
    if frame.columns.nlevels > 1:
        way = "join them first, as with frame.columns = [' '.join(map(str, each)) for each in frame.columns]"
        raise sheet.error(f"its columns have {frame.columns.nlevels} levels of headings; {way}")
    levels = _telling_levels(frame)
    columns = [*levels, *(column for _, column in frame.items())]
    headings = _headings(frame, levels)
    _doubt_renamed(sheet, headings)
    body = zip(*(_cells(column, names) for column in columns), strict=True)
    rows = [_row(line, cells) for line, cells in enumerate([headings, *body] if headings else body, 1)]
    sheet.rows = without_help([row for row in rows if row.cells])
    sheet.labels = dict(enumerate(frame.index.tolist(), 1 + bool(headings)))


def _row(line: int, cells: Sequence[Cell]) -> Row:
    width = max((k + 1 for k, cell in enumerate(cells) if cell is not None), default=0)
    return Row(line, list(cells[:width]))


def _telling_levels(frame: pd.DataFrame) -> list[pd.Index]:
    """The levels of the index that are data, and are not among the columns already.

    Whole numbers without a name only count the rows, unless they label a matrix as its columns do.
    """
    levels = [frame.index.get_level_values(k) for k in range(frame.index.nlevels)]
    is_matrix = set(frame.index) == set(frame.columns) and not (_counts(frame.index) and _counts(frame.columns))
    return [
        level
        for level in levels
        if (level.name is not None or is_matrix or level.inferred_type not in ("integer", "empty"))
        and not any(name == level.name and level.tolist() == column.tolist() for name, column in frame.items())
    ]


def _counts(labels: pd.Index) -> bool:
    """Whether they are 0, 1, 2 and so on, as pandas numbers what has no labels."""
    return labels.name is None and labels.tolist() == list(range(len(labels)))


def _headings(frame: pd.DataFrame, levels: Sequence[pd.Index]) -> list[Cell]:
    """None at all if they only number the columns, as after `header=None`."""
    corner, across = [level.name for level in levels], frame.columns
    labels = [*corner, *across]
    is_numbered = across.name is None and all(isinstance(label, Integral) for label in labels)
    if is_numbered and labels == sorted(labels):
        return []
    if len(corner) == 1 and corner[0] and across.name and set(across) & set(levels[0]):
        labels[0] = f"{corner[0]}/{across.name}"  # a pivoted matrix, which may run to/from
    return [None if isinstance(label, str) and _BLANK.fullmatch(label) else _cell(label) for label in labels]


def _doubt_renamed(sheet: Sheet, headings: Sequence[Cell]) -> None:
    for heading in headings:
        if isinstance(heading, str) and (found := _REPEATED.fullmatch(heading)) and found[1] in headings:
            text = f"the heading {heading!r} was read as it stands, though pandas also calls a second {found[1]!r} so"
            sheet.doubt(text, "if it is that, rename it, or read the file with header=None")


def _cells(column: Any, names: frozenset[str]) -> list[Cell]:
    values = column.array  # unlike the column itself, it keeps a float32 as one
    cells = [Exact(value) if isinstance(value, str) and value in names else _cell(value) for value in values]
    stamps = {cell for cell in cells if isinstance(cell, Clocked)}
    midnights: dict[Cell, Cell] = {when: Midnight.combine(when, time()) for when in stamps if when.time() == time()}
    if len(midnights) == len(stamps):
        return cells
    return [midnights.get(cell, cell) if isinstance(cell, Clocked) else cell for cell in cells]


def _cell(value: Any) -> Cell:
    if isinstance(value, str):
        return tidy(str(value))
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return None
    if isinstance(value, bool | np.bool_):
        return "TRUE" if value else "FALSE"
    if isinstance(value, timedelta | np.timedelta64):
        return _duration(pd.Timedelta(value))
    if isinstance(value, Real | Decimal):
        return _number(value)
    if isinstance(value, datetime | np.datetime64):
        when = pd.Timestamp(value)
        return when.isoformat(" ", "microseconds") if when.tz else Clocked.combine(when.date(), when.time())
    if isinstance(value, date):
        return datetime.combine(value, time())
    if isinstance(value, time) and not value.tzinfo:
        return value.isoformat("auto" if value.second or value.microsecond else "minutes")
    return Unreadable(str(value), f"is of the type {type(value).__name__}; give text, a number, a date or a duration")


def _number(value: Any) -> Cell:
    if value in (math.inf, -math.inf):
        return str(float(value))
    value = float(str(value)) if isinstance(value, np.floating) else value  # a float32's 0.1 stays 0.1
    if not -1e300 < value < 1e300:
        return Unreadable(shown(value), "is too large")
    return int(value) if isinstance(value, Integral) else float(value)


def _duration(length: pd.Timedelta) -> Cell:
    if length < timedelta():
        return Unreadable(str(length), "is a negative duration")
    minutes, rest = divmod(length, timedelta(minutes=1))
    return Elapsed(
        f"{minutes // 60}:{minutes % 60:02}:{rest.seconds:02}.{rest.microseconds:06}".removesuffix(".000000")
    )
