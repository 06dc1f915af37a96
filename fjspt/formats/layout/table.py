"""A table: a sheet's header and rows, with what each column is taken for."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from datetime import datetime
from functools import cached_property

from fjspt.formats.cells.amounts import is_amount, is_blank, is_date
from fjspt.formats.cells.sheet import HEADER_DEPTH, Cell, Row, Sheet, Unreadable, text_of
from fjspt.formats.csv_text import Exact
from fjspt.formats.layout.answers import columns_named, position
from fjspt.formats.layout.headings import guess, unit_of
from fjspt.formats.layout.meanings import IGNORE, MEANINGS
from fjspt.formats.layout.model import UNUSED, Certainty, Column
from fjspt.formats.layout.names import loose
from fjspt.formats.layout.rows import Header, data_rows, first_cells, whole_header
from fjspt.formats.layout.survey import Survey
from fjspt.formats.messages import confirming, option, some
from fjspt.instances.checks import shown

OWN_SHOP = ["job", "operation", "machine", "time", "processing power", "idle power"]
OWN_PLAN = ["Machine", "Job", "Operation", "Start", "End", "Comes from", "Arrives", "Goes to", "Trip time"]
"""With these headings begin the tables that fjspt writes. A plan's last four follow from the others."""
OWN_SETUP_COLUMNS = ["Family", "Set-up time"]
OWN_STEP_COLUMNS = ["Step name", "Pinned start", "Wait after"]
OWN_PLAN_SETUPS = ["Set-up starts", "Set-up from", "Set-up to"]

_NOT_FOR_A_SHELL = re.compile(r'["$`\\!%]|^\[|^#\d+$')
_MOST_NAMED = 40
_WORDED = ("name", "machines", "priority")
# Under such a heading, words say something else: `Transport` may name the vehicle.
_OR_WORDS = ("travel-time", "quantity", "rate", "machine-count", "efficiency", "energy")


class Table:
    """It begins with what the headings and the user say. Nothing is recorded or said before it is adopted.

    `origin` is the sheet as it was read, where `sheet` has been turned or trimmed.
    """

    def __init__(self, survey: Survey, sheet: Sheet, header: Header, holds: str, origin: Sheet | None = None) -> None:
        self.survey, self.sheet, self.header, self.holds, self.origin = survey, sheet, header, holds, origin or sheet
        self._cells: dict[int, list[Cell]] = {}
        self._distinct: dict[int, dict[Cell, None]] = {}
        self._has_amounts: dict[int, bool] = {}
        self._spellings = Counter(loose(text_of(cell)) for cell in header.row.cells)
        self.columns = [self._column(k) for k in header.row.filled]
        headings = {column.index: column.heading for column in self.columns}
        self._answers = list(columns_named(survey.answers_for(sheet, holds), headings))
        width = max(len(row.cells) for row in (header.row, *sheet.rows[header.end : header.end + HEADER_DEPTH]))
        for answer, indices in self._answers:
            indices[:] = [k for k in indices if k < width]
            for column in map(self._at, indices):
                column.was_seen = answer.value == UNUSED
                if column.was_seen:
                    continue
                column.meaning, unit = answer.for_column() or (None, None)
                column.unit, column.unit_is_given = unit or self.stated_unit(column), unit is not None
                column.certainty, column.reason = "given", f"by {answer.origin}"

    def _column(self, k: int) -> Column:
        heading = text_of(self.header.row.at(k))
        key = " ".join(heading.split())
        if not key.isprintable() or not 0 < len(key) < 80 or _NOT_FOR_A_SHELL.search(key):
            key = f"#{k + 1}"
        column = Column(index=k, heading=heading, key=key if self._spellings[loose(heading)] == 1 else f"#{k + 1}")
        if found := guess(self.header.row.at(k)):
            certainty: Certainty = "sure" if found.sure else "likely"
            column.take(found.meaning, certainty, "by its heading" if found.sure else "by a word of its heading")
            column.unit, column.was_heading_for = self.stated_unit(column), found.meaning
        else:
            column.take(None, "likely", "its heading is not known" if heading else "it has no heading")
        return column

    def _at(self, k: int) -> Column:
        if not (found := [column for column in self.columns if column.index == k]):
            found = [self._column(k)]
            self.columns = sorted([*self.columns, *found], key=lambda column: column.index)
        return found[0]

    def stated_unit(self, column: Column) -> str | None:
        meaning = MEANINGS.get(column.meaning or "")
        return unit_of(self.header.row.at(column.index), meaning.kind) if meaning else None

    def adopt(self, certainty: Certainty, reason: str) -> None:
        """Make it part of the layout, and drop the guesses that the cells belie."""
        samples = first_cells(self.rows)
        for k in samples.keys() - {column.index for column in self.columns}:
            self._at(k)
        self.survey.take(self.origin, self.holds, certainty, reason).columns = self.columns
        self.survey.mapped.seen.update(dict.fromkeys(column.heading for column in self.columns if column.heading))
        for answer, indices in self._answers:
            answer.used |= bool(indices)
        if gone := [
            a.heading for a, indices in self._answers if a.held and not indices and a.value not in (IGNORE, UNUSED)
        ]:
            self.sheet.doubt(f"the saved layout's columns {some(map(repr, gone))} are missing", "save the layout again")
        for column in self.columns:
            column.sample = " ".join(text_of(samples.get(column.index)).split())
            wants_amounts = column.meaning in MEANINGS and MEANINGS[column.meaning].kind not in _WORDED
            worded = column.certainty == "sure" and column.meaning in _OR_WORDS and _is_worded(column)
            if (worded and not self.has_amounts(column)) or (
                column.certainty == "likely" and wants_amounts and not self.has_values(column)
            ):
                column.take(None, "likely", "it holds no numbers")
            elif not column.heading and not column.meaning and self._counts_rows(column):
                column.take(IGNORE, "sure", "it counts the rows")

    def _counts_rows(self, column: Column) -> bool:
        texts = list(map(text_of, self.cells(column)))
        return column.index == 0 and any(texts == [str(k + first) for k in range(len(texts))] for first in (0, 1))

    @cached_property
    def rows(self) -> list[Row]:
        work = self.having("operation", "machine") if self.having("operation") else []
        return data_rows(self.sheet, self.header, [column.index for column in work])

    def take_rows(self, rows: list[Row]) -> None:
        self.rows, self._cells, self._distinct, self._has_amounts = rows, {}, {}, {}

    def rewrite(self, column: Column, new: Mapping[Cell, Cell]) -> None:
        """Put these in place of some of the column's cells."""
        rows = zip(self.rows, self.cells(column), strict=True)
        self.take_rows([row.with_cell(column.index, new[cell]) if cell in new else row for row, cell in rows])

    @property
    def is_ours(self) -> bool:
        """Whether fjspt wrote it, going by the workbook's mark or by the headings."""
        return self.sheet.ours or any(self.header.row.cells[: len(own)] == own for own in (OWN_SHOP, OWN_PLAN))

    def having(self, *meanings: str | None) -> list[Column]:
        """The columns with these meanings, the best first."""

        def rank(column: Column) -> tuple[int, int, int]:
            found = guess(self.header.row.at(column.index))
            surety = ("given", "sure", "likely", "open").index(column.certainty)
            return surety, meanings.index(column.meaning), found.rank if found and surety else 0

        return sorted((column for column in self.columns if column.meaning in meanings), key=rank)

    def one(self, *meanings: str) -> Column | None:
        return next(iter(self.having(*meanings)), None)

    def surely(self, *meanings: str) -> list[Column]:
        return [column for column in self.having(*meanings) if column.certainty in ("given", "sure")]

    def cells(self, column: Column) -> list[Cell]:
        k = column.index
        if k not in self._cells:
            self._cells[k] = [cells[k] if k < len(cells) else None for _, cells in self.rows]
        return self._cells[k]

    def distinct(self, column: Column) -> Collection[Cell]:
        """The cells that are not empty, each once, in order."""
        if column.index not in self._distinct:
            self._distinct[column.index] = dict.fromkeys(self.cells(column))
            self._distinct[column.index].pop(None, None)
        return self._distinct[column.index]

    def values(self, column: Column) -> list[Cell]:
        """As `distinct`, but also without the cells that say that nothing applies, as `-` does."""
        return [cell for cell in self.distinct(column) if not is_blank(cell)]

    def is_empty(self, column: Column) -> bool:
        return all(map(is_blank, self.distinct(column)))

    def has_amounts(self, column: Column) -> bool:
        if column.index not in self._has_amounts:
            cells = self.distinct(column)
            self._has_amounts[column.index] = any(map(is_amount, cells)) or Unreadable in set(map(type, cells))
        return self._has_amounts[column.index]

    def has_values(self, column: Column) -> bool:
        """Whether it holds an amount, a date, or some such thing with digits, like `W12`."""
        short = (cell for cell in self.distinct(column) if re.fullmatch(r"\D{0,4}\d[\d\W]*\D{0,5}\d*", text_of(cell)))
        return self.has_amounts(column) or any(map(is_date, self.distinct(column))) or any(short)

    def names(self, column: Column | None) -> list[str]:
        """The name in each row, or "" for a blank."""
        if column is None:
            return [""] * len(self.rows)
        for cell in self.distinct(column):
            if isinstance(cell, Unreadable | datetime):
                cause = cell.cause if isinstance(cell, Unreadable) else "is a date; type it as text"
                raise self.sheet.error(f"{shown(text_of(cell))} {cause}", self.row_of(column, cell), column.index)
        return [cell if isinstance(cell, str) else text_of(cell) for cell in self.cells(column)]

    def families(self, column: Column | None) -> list[str | None]:
        """The family in each row. `X` is one, though among times it is a blank."""
        names = self.names(column)
        meant = (
            name for name in dict.fromkeys(names) if isinstance(name, Exact) or name in ("x", "X") or not is_blank(name)
        )
        spelt = {name: self.survey.families[name] for name in meant}
        return list(map(spelt.get, names))

    def row_of(self, column: Column, cell: Cell) -> Row:
        return self.rows[list(map(text_of, self.cells(column))).index(text_of(cell))]

    def advice(self, columns: Column | Iterable[Column], meaning: str) -> str:
        """The options that give the columns this meaning."""
        scope = self.sheet.title or self.holds
        alone = self.holds == "operations" and len(self.survey.sheets) == 1
        prefix = "" if alone or _NOT_FOR_A_SHELL.search(scope) else f"[{scope}]"
        chosen = [columns] if isinstance(columns, Column) else list(columns)[:_MOST_NAMED]
        return " ".join(option("map", f"{prefix}{column.key}={meaning}") for column in chosen)

    def doubt_unit(self, column: Column, unit: str) -> None:
        way = confirming(self.advice(column, f"{column.meaning}:{unit}"))
        self.sheet.doubt(f"{called(column)} names no unit, and was taken to be in {unit}", way)

    def stop(self, cause: str, columns: Sequence[Column], row: Row | None = None) -> None:
        """Leave these columns open. The reading stops once the layout is complete."""
        for column in columns:
            column.meaning, column.certainty, column.reason = None, "open", cause.partition("; ")[0]
        index = columns[0].index if len(columns) == 1 else None
        self.survey.problems.append(self.sheet.error(cause, row or self.header.row, index))

    def choose(self, meaning: str, candidates: Sequence[Column] | None = None) -> Column | None:
        """The one column with this meaning. The user's word beats a known heading, and that a mere clue."""
        columns = self.having(meaning) if candidates is None else candidates
        filled = [column for column in columns if column.certainty == "given" or not self.is_empty(column)] or columns
        best = [column for column in filled if column.certainty == filled[0].certainty]
        if any(self.cells(column) != self.cells(best[0]) for column in best[1:]):
            what = meaning.replace("-", " ")
            way = self.advice(best[1:], IGNORE) if best[0].certainty == "given" else self.advice(best[0], meaning)
            self.stop(f"the columns {listed(best)} may each be the {what}; choose one, as in {way}", best)
        for column in columns:
            if column is not best[0] and column.certainty != "open":
                column.take(None, "likely", f"{called(best[0])} was taken for the {meaning.replace('-', ' ')}")
        return best[0] if best and best[0].meaning else None

    def voice_doubts(self) -> None:
        """Once the columns are settled: a doubt names each one that is a guess, or is not used."""
        guessed: dict[str | None, list[Column]] = {}
        for column in self.columns:
            if column.certainty == "likely" and (column.meaning or (column.sample and not column.was_seen)):
                guessed.setdefault(column.meaning, []).append(column)
        kind = "rows" if self.sheet.former_lines else "columns"
        for meaning, columns in guessed.items():
            way = confirming(self.advice(columns, meaning or IGNORE))
            if meaning is None:
                self.sheet.doubt(f"{kind} not used: {listed(columns)}", way)
            elif meaning in ("machine-time", "machine-power", "machine-setup"):
                leave = f"{way}, and write ={IGNORE} there for one that is no machine"
                self.sheet.doubt(f"these {kind} were read as machines: {listed(columns)}", leave)
            else:
                self.sheet.doubt(f"{listed(columns)} was taken for the {meaning.replace('-', ' ')}", way)


def _is_worded(column: Column) -> bool:
    """A quantity may be `50 pcs`."""
    return bool(column.sample) and not (column.meaning == "quantity" and column.sample[0].isdigit())


def called(column: Column) -> str:
    """The column, for a message."""
    if column.heading and position(column.key) is None:
        return shown(column.heading)
    return f"{shown(column.heading)} ({column.key})" if column.heading else f"column {column.key}"


def listed(columns: Iterable[Column]) -> str:
    return some(map(called, columns), _MOST_NAMED)


def table_at(survey: Survey, sheet: Sheet, index: int, holds: str, origin: Sheet | None = None) -> Table:
    """The table whose header begins at this row."""
    top = sheet.rows[index]
    keys = [k for k in top.filled if survey.meanings_in(Row(0, [top.cells[k]])) & {"job", "part", "operation"}]
    return Table(survey, sheet, whole_header(sheet, index, keys), holds, origin)


def find_table(
    survey: Survey,
    sheet: Sheet,
    holds: str,
    fits: Callable[[set[str]], object],
    *,
    likely: bool = False,
    origin: Sheet | None = None,
) -> Table | None:
    """The table under the first row whose headings' meanings fit. With `likely`, clues count as well."""
    for index, row in enumerate(sheet.rows[:HEADER_DEPTH]):
        if fits(survey.meanings_in(row, likely=likely)) and not (likely and any(map(is_amount, row.cells))):
            return table_at(survey, sheet, index, holds, origin)
    return None


def any_table(survey: Survey, sheet: Sheet, holds: str) -> Table | None:
    """Whatever is shaped like a table, with three columns or more, under unknown headings or under none."""
    rows = sheet.rows[:HEADER_DEPTH]
    extents = [row.filled[-1] + 1 for row in rows]
    first = next((k for k, row in enumerate(rows) if len(row.filled) >= 3 and extents[k] == max(extents[k:])), None)
    if first is None or (sheet.delimiter and len({len(row.cells) for row in rows[first:]}) > 1):
        return None
    if not any(map(is_amount, rows[first].cells)):
        return table_at(survey, sheet, first, holds) if any(any(map(is_amount, row.cells)) for row in rows) else None
    if any(any(map(is_amount, row.cells)) for row in rows[:first]) or len(rows) < first + 2:
        return None
    return Table(
        survey, sheet, Header(Row(rows[first].line, [None] * len(rows[first].cells)), rows[:first], first), holds
    )
