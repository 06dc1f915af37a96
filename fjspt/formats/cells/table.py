"""A header row found in a sheet, the rows below it, and which of its columns were used."""

from collections.abc import Callable, Collection
from itertools import zip_longest

from fjspt.formats.cells.amounts import Amounts, is_amount, is_blank
from fjspt.formats.cells.headings import is_total, meaning, role_of, squeezed, unit_of, unit_word
from fjspt.formats.cells.sheet import Row, Sheet, Unreadable, letters, text_of
from fjspt.formats.csv_text import Exact
from fjspt.formats.reading import counted, some
from fjspt.instances.checks import shown

HEADER_DEPTH = 60
"""The header is looked for in this many rows."""


class Table:
    def __init__(self, sheet: Sheet, index: int) -> None:
        self.sheet = sheet
        self.preamble = sheet.rows[:index]
        self.header = sheet.rows[index]
        self._first = index + 1
        self._take_units_row()
        self._take_second_header_row()
        self._take_units_row()
        ignored = {squeezed(name) for name in sheet.reading.ignore_columns}
        self.used = {k for k in self.header.filled if squeezed(self.heading(k)) in ignored}
        self.roles: dict[str, list[int]] = {}
        found = [(meant, k) for k in self.header.filled if (meant := meaning(self.header.cells[k]))]
        for (role, _), k in sorted(found):
            if k not in self.used:
                self.roles.setdefault(role, []).append(k)
        orders = [k for k in self.roles.get("job", [])[1:] if squeezed(self.heading(k)) == "order"]
        if orders and "operation" not in self.roles and "machine" in self.roles:  # `Order` beside `Job` is a sequence
            self.roles["job"].remove(orders[0])
            self.roles["operation"] = orders[:1]

    def _take_units_row(self) -> None:
        """A row of units below the header belongs to its headings."""
        for below in self.sheet.rows[self._first : self._first + 1]:
            units = {k: unit_word(below.cells[k]) for k in below.filled if not is_blank(below.cells[k])}
            if all(units.values()) and below.at(self.header.filled[0]) in ((None, "-") if units else (None,)):
                cells = [
                    f"{text_of(cell)} ({units[k]})" if cell and k in units else cell
                    for k, cell in enumerate(self.header.cells)
                ]
                self.header = Row(self.header.line, list(cells))
                self._first += 1

    def _take_second_header_row(self) -> None:
        """Machines are often named one row down, under a common heading such as `Processing time`."""
        keys = [k for k in self.header.filled if role_of(self.header.cells[k]) in ("job", "operation")]
        if not keys or self._first == len(self.sheet.rows):
            return
        below = self.sheet.rows[self._first]
        spanned = any(self.header.at(k) in (None, self.header.at(k - 1)) for k in below.filled if k)
        if spanned and len(below.filled) > 1 and all(below.at(k) in (None, self.header.cells[k]) for k in keys):
            cells = [upper if lower is None else lower for upper, lower in zip_longest(self.header.cells, below.cells)]
            self.preamble = [*self.preamble, self.header]
            self.header = Row(below.line, cells)
            self._first += 1

    def heading(self, column: int) -> str:
        return text_of(self.header.at(column))

    def column(self, *roles: str, sole: bool = False) -> int | None:
        """The best column for the first of these roles that has one. It then counts as used."""
        for role in roles:
            if columns := self.roles.get(role):
                headings = [self.heading(k) for k in columns]
                if len(columns) > 1 and (sole or squeezed(headings[0]) == squeezed(headings[1])):
                    raise self.sheet.error(
                        f"the columns {some(map(repr, headings))} may each be the {role.replace('_', ' ')}; "
                        "rename or remove all but one",
                        self.header,
                    )
                self.used.add(columns[0])
                return columns[0]
        return None

    def numbering_column(self, role: str, rows: list[Row], is_number: Callable[[str], object]) -> int | None:
        """Of several columns for one role, such as `Step` and `Operation`, the first that holds numbers."""
        if not (columns := self.roles.get(role)):
            return None
        numbering = (k for k in columns if all(is_number(text_of(row.at(k)) or "0") for row in rows[:200]))
        column = next(numbering, columns[0])
        self.used.add(column)
        return column

    def amounts(self, column: int | None, kind: str) -> Amounts:
        heading = self.header.at(column)
        return Amounts(self.sheet, kind, unit_of(heading, kind), endless=role_of(heading) == "deadline")

    def name(self, row: Row, column: int | None) -> str:
        """The name in a cell, or "" for a blank."""
        cell = row.at(column)
        if isinstance(cell, Unreadable) and not cell.text.startswith(("TRUE", "FALSE")):
            cause = "is a date; type it as text" if "date" in cell.cause else cell.cause
            raise self.sheet.error(f"{shown(cell.text)} {cause}", row, column)
        text = text_of(cell)
        return text if text.strip() else ""

    def body(self) -> list[Row]:
        """The rows of data: no comments, repeated headers or totals, and none that has slipped or is cut off."""
        rows, skipped = [], []
        first = self.header.filled[0]
        for row in self.sheet.rows[self._first :]:
            lead = row.cells[0] if row.cells[0] is not None else row.cells[row.filled[0]]
            if type(lead) is not str:
                rows.append(row)
            elif lead == "#" or lead.startswith(("# ", "// ")) or (lead[0] == "#" and len(row.filled) == 1):
                continue
            elif self._is_sum(lead, row):
                skipped.append(row.line)
            elif row.at(first) != self.header.cells[first] or row.cells != self.header.cells:
                rows.append(row)
        if skipped:
            self.sheet.notice(f"totals were not used: line {some(skipped)}")
        if self.sheet.delimiter and not self.sheet.former_lines:
            self._check_widths(rows)
        return rows

    def _is_sum(self, lead: str, row: Row) -> bool:
        """A row of totals, or a spreadsheet's `Shaft Total`, which names no operation and no machine."""
        if is_total(lead):
            return row.at(self.header.filled[0] + 1) in (None, lead) or self._is_last_alone(row)
        name, _, word = lead.rpartition(" ")
        if not (name and is_total(word) and "operation" in self.roles):
            return False
        named = any(row.at(k) is not None for role in ("operation", "machine") for k in self.roles.get(role, ()))
        return not named and any(map(is_amount, row.cells))

    def _is_last_alone(self, row: Row) -> bool:
        """Whether the row ends the table under a name of its own, as a sum does."""
        first = row.filled[0]
        return row is self.sheet.rows[-1] and self.sheet.rows[-2].at(first) != row.cells[first]

    def _check_widths(self, rows: list[Row]) -> None:
        width = self.header.filled[-1] + 1
        for row in rows:
            if len(row.cells) > len(self.header.cells) and row.filled[-1] >= len(self.header.cells):
                hint = "; put quotes round a number with a decimal comma" if self.sheet.delimiter == "," else ""
                raise self.sheet.error(f"{len(row.cells)} cells, but the header has {width}{hint}", row)
        short = [row for row in rows if len(row.cells) < width and any(map(is_amount, row.cells))]
        if self.sheet.ends_in_mid_line and rows and len(rows[-1].cells) < width and len(short) <= 1:
            short = short or rows[-1:]
        if not short:
            return
        cause = f"{counted(len(short[0].cells), 'cell')}, but the header has {width}"
        if short[0] is rows[-1]:
            raise self.sheet.error(f"{cause}; the file seems cut off", short[0])
        if self.sheet.delimiter == " ":
            raise self.sheet.error(f"{cause}; between spaces, write - for an empty cell", short[0])
        lines = some(row.line for row in short)
        self.sheet.notice(f"rows with fewer cells than the header were read as ending in blanks: line {lines}")

    def report_unused(self, rows: list[Row]) -> None:
        width = max((len(row.cells) for row in rows), default=0)
        unused = [k for k in range(width) if k not in self.used and any(row.at(k) is not None for row in rows)]
        if unused:
            names = [shown(self.heading(k)) if self.heading(k) else f"{letters(k)} (no heading)" for k in unused]
            kind = "rows" if self.sheet.former_lines else "columns"
            counts = any(k in unused for k in self.roles.get("quantity", ()))
            fact = "times are not multiplied by a quantity" if "job" in self.roles else "each name is one machine"
            aside = f"; {fact}" if counts and self.roles.keys() & {"job", "machine"} else ""
            self.sheet.notice(f"{kind} not used: {some(names, 30)}{aside}")


def roles_in(row: Row) -> set[str]:
    return {role for cell in row.cells[:2000] if not isinstance(cell, Exact) and (role := role_of(cell))}


def find_table(sheet: Sheet, fits: Callable[[Collection[str]], object]) -> Table | None:
    """The table under the first row whose headings' roles fit."""
    for index, row in enumerate(sheet.rows[:HEADER_DEPTH]):
        if fits(roles_in(row)):
            return Table(sheet, index)
    return None
