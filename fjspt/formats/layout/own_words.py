"""Tables in which some headings mean what they mean nowhere else, as `After` does in a list of changeovers."""

import re
from collections.abc import Callable, Mapping

from fjspt.formats.cells.amounts import is_amount
from fjspt.formats.cells.sheet import HEADER_DEPTH, Cell, Row, Sheet
from fjspt.formats.layout.headings import spaced, split_unit
from fjspt.formats.layout.survey import Survey
from fjspt.formats.layout.table import Table, table_at

Words = Mapping[str, str]
"""For each meaning, a pattern for the whole heading, in lower case and without its unit."""


def meaning_by(words: Words, cell: Cell) -> str | None:
    if type(cell) is not str:
        return None
    text = spaced(split_unit(cell)[0])
    return next((meaning for meaning, pattern in words.items() if re.fullmatch(pattern, text)), None)


def take_words(table: Table, words: Words) -> Table:
    for column in table.columns:
        if column.certainty != "given" and (meaning := meaning_by(words, table.header.row.at(column.index))):
            column.take(meaning, "sure", "by its heading")
            column.unit = table.stated_unit(column)
    return table


def find_worded(
    survey: Survey,
    sheet: Sheet,
    holds: str,
    words: Words,
    fits: Callable[[set[str]], object],
    origin: Sheet | None = None,
) -> Table | None:
    """As `find_table`, where these words come before the usual ones. A header has no numbers."""
    for index, row in enumerate(sheet.rows[:HEADER_DEPTH]):
        if any(map(is_amount, row.cells)):
            continue
        own = {cell: meaning_by(words, cell) for cell in row.cells[:100]}
        usual = survey.meanings_in(Row(0, [cell for cell, meaning in own.items() if not meaning]))
        if fits(usual | {*filter(None, own.values())}):
            return take_words(table_at(survey, sheet, index, holds, origin), words)
    return None
