"""Which sheet has the prices, and where its table begins among titles, rows of units and footers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import islice, zip_longest

from fjspt.formats.cells.amounts import spelling
from fjspt.formats.cells.price_units import PRICE_WORDS, unit_in
from fjspt.formats.cells.sheet import HEADER_DEPTH, Row, Sheet, text_of
from fjspt.formats.layout.headings import spaced
from fjspt.formats.layout.model import Column
from fjspt.formats.layout.rows import Header, too_wide
from fjspt.formats.layout.survey import Survey
from fjspt.formats.layout.table import Table
from fjspt.formats.layout.vocabulary import SHEET_CLUES
from fjspt.formats.prices import words
from fjspt.formats.prices.words import TIMES, kind_of

HOLDS = "prices"
_LATER_HOURS = [str(hour) for hour in range(4, 24)]
_OF_OTHER_TABLES = {"job", "operation", "machine"}


@dataclass
class PriceTable:
    """`across` is what the headings of its columns of prices name, if it has one for each day or each hour."""

    table: Table
    units: Row  # the row of units below the headings
    across: str | None = None
    prices: list[Column] = field(default_factory=list)

    @property
    def titles(self) -> list[str]:
        lines = (" ".join(map(text_of, row.cells[:20])) for row in self.table.header.above)
        return [*lines, self.table.sheet.title or ""]

    def caption(self, column: Column) -> str:
        return f"{column.heading} {text_of(self.units.at(column.index))}".strip()


def without_prices(survey: Survey, sheets: Sequence[Sheet]) -> list[Sheet]:
    """Mark the sheets of prices, and return the others. They are read once the shop is complete."""
    for sheet in sheets if sheets[1:] else ():
        if not survey.said(sheet) and (reason := _recognised(survey, sheet)):
            survey.take(sheet, HOLDS, "sure", reason)
    return [sheet for sheet in sheets if survey.sheets[sheet].holds != HOLDS] or list(sheets)


def _recognised(survey: Survey, sheet: Sheet) -> str | None:
    """A mere `Prices` may be those of parts, and a price for a kWh may stand among the settings."""
    title, top = spaced(sheet.title or ""), sheet.rows[: HEADER_DEPTH // 6]
    is_plain = re.search(dict(SHEET_CLUES)["tariff"], title)
    headers = [row for row in top if len(row.filled) > 1 and not _has_price(row)]
    has_unit = any(unit_in(cell).energy for row in headers for cell in row.cells[:100] if isinstance(cell, str))
    if not (is_plain or has_unit or words.TITLE.search(title)):
        return None
    if any(survey.meanings_in(row) & (_OF_OTHER_TABLES | (set() if has_unit else {"part"})) for row in headers[:2]):
        return None
    headings = [spaced(text_of(cell)) for row in headers[:2] for cell in row.cells[:100] if len(text_of(cell)) < 30]
    is_dated = sum(kind_of(cell) in TIMES for row in top for cell in row.cells[:3]) > 2
    is_timed = is_dated or any(map(words.START.search, headings))
    if is_plain or (words.TITLE.search(title) and (is_timed or has_unit)):
        return "by its title"
    return "by its headings" if has_unit and is_timed and not _lists_settings(survey, sheet) else None


def _lists_settings(survey: Survey, sheet: Sheet) -> bool:
    return len(survey.meanings_in(Row(0, [row.at(0) for row in sheet.rows[:HEADER_DEPTH]])) - {"other"}) > 1


def _has_price(row: Row) -> bool:
    """Whether it has a number, and something that says when. A header may have the hours across."""
    kinds = [kind_of(cell) for cell in row.cells[:400]]
    is_timed = kinds.count("number") > 1 or any(kind in TIMES for kind in kinds)
    is_rest = any(words.OTHERWISE.fullmatch(spelling(cell)) for cell in row.cells[:8])
    return "number" in kinds and (is_timed or is_rest) and not _counts_hours(row)


def marks_of(row: Row) -> tuple[str, ...]:
    """What shows that a line of text was split in the right way."""
    return ("start", "price") if _has_price(row) else ()


def _counts_hours(row: Row) -> bool:
    texts = [text_of(cell) for cell in row.cells[:400]]
    return any(texts[k : k + 20] == _LATER_HOURS for k in range(10)) and kind_of(row.at(0)) not in TIMES


def _first_row(sheet: Sheet) -> int | None:
    """The index of the first row of data, which need not have a price. A title may have a date and a number too."""
    rows = sheet.rows
    priced = list(islice((k for k, row in enumerate(rows) if _has_price(row)), HEADER_DEPTH))
    if not priced:
        return None
    first = next((k for k in priced[:-1] if _is_like(rows[k + 1], rows[k])), priced[-1])
    anchor = rows[first]
    while first and _is_like(rows[first - 1], anchor):
        first -= 1
    return first


def _is_like(row: Row, anchor: Row) -> bool:
    """Whether it is a row of data as well: it has times where that one has, or else numbers or blanks."""
    pairs = [(kind_of(row.at(k)), kind_of(cell)) for k, cell in enumerate(anchor.cells[:400])]
    times = {own for own, other in pairs if other in TIMES} - {"blank"}
    is_headed = any(PRICE_WORDS.search(spelling(cell)) or any(unit_in(text_of(cell))) for cell in row.cells[:400])
    if times and times <= {*TIMES} and len(row.filled) > 1 and not (is_headed and times == {"weekdays"}):
        return True  # though its price may be damaged
    under_numbers = {own for own, other in pairs if other == "number"}
    has_value = any(own in ("number", *TIMES) and other not in ("text", "blank") for own, other in pairs)
    is_header = _counts_hours(row) or (len(row.filled) == 1 and not any(own == other in TIMES for own, other in pairs))
    return has_value and bool(under_numbers & {"number"} or under_numbers == {"blank"}) and not is_header


def find_prices(survey: Survey, sheet: Sheet) -> PriceTable | None:
    """The table on a sheet of prices. It is None for a form that has none."""
    if (first := _first_row(sheet)) is None:
        return None
    above, rows = sheet.rows[:first], sheet.rows[first:]
    width = max(len(row.cells) for row in rows[:HEADER_DEPTH])
    headings, units = Row(rows[0].line, [None] * width), Row(0, [])
    lone = [above.pop()] if above[1:] and len(above[-1].filled) == 1 and above[-1].at(0) is not None else []
    if above and (len(above[-1].filled) > 1 or above[-1].at(0) is None):
        headings = above.pop()
        if above and len(above[-1].filled) > 1 and _completes(headings, above[-1]):
            units, headings = headings, _joined(above.pop(), headings)
    table = Table(survey, sheet, Header(headings, above + lone, first), HOLDS)
    if len(survey.meanings_in(headings) & _OF_OTHER_TABLES) > 1:
        return None
    table.rows = [row for row in rows if row.cells != headings.cells and not _is_comment(row)]
    if sheet.delimiter:
        _check_widths(table)
    return PriceTable(table, units)


def _is_comment(row: Row) -> bool:
    lead = text_of(row.at(0))
    return (lead == "*" and len(row.filled) == 1) or (lead[:1] == "#" and type(row.at(0)) is str and lead[1:2] != "#")


def _is_unit(text: str) -> bool:
    return bool(re.fullmatch(r"\S+|.*[(\[].*[)\]]", text) and (any(unit_in(text)) or re.search(r"\b[kMG]Wh?\b", text)))


def _completes(lower: Row, upper: Row) -> bool:
    """Whether the lower row is the second of a header: one of units, or of the areas under a common heading."""
    lead = lower.at(0)
    is_blank_below = lead is None and len(upper.filled) >= len(lower.filled)
    has_units = any(_is_unit(text_of(cell)) for cell in lower.cells[1:]) and len(upper.filled) >= len(lower.filled)
    is_short = all(len(text_of(cell).split()) < 2 or text_of(cell)[0] in "([" for cell in lower.cells)
    return is_blank_below or (lead is not None and lead == upper.at(0)) or (has_units and is_short)


def _joined(upper: Row, lower: Row) -> Row:
    pairs = ((text_of(a), text_of(b)) for a, b in zip_longest(upper.cells, lower.cells))
    return Row(upper.line, [(a if a and (a == b or _is_unit(b)) else f"{a} {b}".strip()) or None for a, b in pairs])


def _check_widths(table: Table) -> None:
    sheet, width = table.sheet, len(table.header.row.cells)
    for row in table.rows:
        if row.filled[-1] >= width and kind_of(row.cells[row.filled[-1]]) == "number":
            raise too_wide(sheet, row, width)
    *others, last = table.rows
    is_short = others[2:] and len(last.cells) < min(len(row.cells) for row in others)
    if sheet.ends_in_mid_line and is_short and text_of(last.at(0))[:1].isdigit():
        raise sheet.error("the last row has too few cells; the file seems cut off", last)
