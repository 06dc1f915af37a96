"""Weights and priorities, which say how much it matters that a job is late."""

import re
from collections.abc import Mapping

from fjspt.formats.cells.amounts import rough_number, spelling
from fjspt.formats.cells.sheet import Cell, text_of
from fjspt.formats.layout.by_content import numbers_in, varies
from fjspt.formats.layout.headings import spaced
from fjspt.formats.layout.meanings import IGNORE
from fjspt.formats.layout.model import Column
from fjspt.formats.layout.table import Table, called
from fjspt.formats.layout.vocabulary import PRIORITY, PRIORITY_WORDS, WEIGHT
from fjspt.formats.messages import confirming, plain, some
from fjspt.instances.checks import shown

_LEVEL_OF = {word: level for level, words in enumerate(PRIORITY_WORDS, 1) for word in words.split(",")}
_MOST_RANKS = 10
"""Beyond this number, priorities are taken for points, of which more are more urgent."""


def settle_urgency(table: Table, *, has_dues: bool = False) -> None:
    """They count only where due dates are soft. Elsewhere a `Weight` may well be in kilograms."""
    survey = table.survey
    columns = (column for sheet in survey.sheets.values() for column in sheet.columns)
    in_tables = any(column.meaning == "soft-due" and column.sample for column in columns)
    is_soft = has_dues or in_tables or survey.reading.soft_deadlines
    for column in table.having(None, "other"):
        heading = spaced(column.heading)
        meaning = "weight" if re.fullmatch(WEIGHT, heading) else "priority" if re.search(PRIORITY, heading) else None
        if not meaning or column.certainty in ("given", "open") or not column.sample:
            continue
        if table.holds == "operations" and varies(table, column):  # it ranks the choices of machine
            continue
        if meaning == "weight" and numbers_in(table, column):
            is_sure = table.is_ours or table.having("soft-due") or heading not in ("weight", "gewicht")
            if is_sure or is_soft:
                column.take(meaning, "sure" if is_sure else "likely", "by its heading")
        elif is_soft and meaning == "priority":
            column.take(meaning, "sure", "by its heading")
        elif meaning == "priority" and table.having("deadline"):
            column.take(None, "sure", "it counts only where deadlines are soft")
            way = f"give {table.advice(column, IGNORE)} if that is right, or else --soft-deadlines"
            if not column.was_seen:
                table.sheet.doubt(f"{called(column)} was not used, since the deadlines are hard", way)
    if (chosen := table.choose("weight", table.having("weight", "priority"))) and chosen.meaning == "priority":
        _settle_priority(table, chosen)


def _settle_priority(table: Table, column: Column) -> None:
    ranks = _ranks(table, column)
    if odd := [cell for cell, rank in ranks.items() if rank is None]:
        cause = f"{called(column)} holds {shown(text_of(odd[0]))}, and it is not known how urgent that is"
        way = f"write numbers, or low, normal, high and urgent, or give {table.advice(column, IGNORE)}"
        table.stop(f"{cause}; {way}", [column], table.row_of(column, odd[0]))
        return
    if column.unit or len({*ranks.values()}) + (None in table.cells(column)) < 2:
        return
    numbers = [rank or 0 for rank in ranks.values()]
    in_words = all(spaced(text_of(cell)) in _LEVEL_OF for cell in ranks)
    column.unit = "9-first" if in_words or min(numbers) <= 0 or max(numbers) > _MOST_RANKS else "1-first"
    weights = [pair for pair in weights_of(table, column).items() if pair[0] in table.cells(column)]
    weights.sort(key=lambda pair: -pair[1])
    listing = some((f"{plain(weight)} for {text_of(cell)!r}" for cell, weight in weights), 5)
    right, other = (table.advice(column, f"priority:{unit}") for unit in (column.unit, _other(column.unit)))
    table.sheet.doubt(
        f"under {called(column)}, {text_of(weights[0][0])!r} was taken for the most urgent: the weights are {listing}",
        confirming(right, "a column Weight" if in_words else other),
    )


def _other(unit: str) -> str:
    return "9-first" if unit == "1-first" else "1-first"


def _ranks(table: Table, column: Column) -> Mapping[Cell, float | None]:
    """A number as it is, also in `1 - High`; A as 1; and a word by its level. They must all be of one kind."""
    cells = table.values(column)
    levels = {cell: _LEVEL_OF.get(spaced(text_of(cell))) for cell in cells}
    letters = {cell: "abcdef".index(text) + 1 if (text := spelling(cell)) in [*"abcdef"] else None for cell in cells}
    leading = {cell: re.fullmatch(r"(?:p|prio\w*)? ?(\d{1,6})(\W+\D*)?", spelling(cell)) for cell in cells}
    numbers = {cell: float(found[1]) if found else rough_number(cell) for cell, found in leading.items()}
    kinds: list[Mapping[Cell, float | None]] = [numbers, levels, letters]
    return min(kinds, key=lambda ranks: sum(rank is None for rank in ranks.values()))


def weights_of(table: Table, column: Column) -> dict[Cell, float]:
    """The least urgent priority weighs 1, or itself where the larger number is the more urgent."""
    ranks = {cell: rank or 0 for cell, rank in _ranks(table, column).items()}
    if column.unit is None or not ranks:
        return {}
    least, most = min(ranks.values()), max(ranks.values())
    if column.unit == "1-first":
        return {cell: most + 1 - rank for cell, rank in ranks.items()}
    blank = {None: 2.0} if all(spaced(text_of(cell)) in _LEVEL_OF for cell in ranks) else {}  # that of `normal`
    return {**blank, **{cell: rank + max(1 - least, 0) for cell, rank in ranks.items()}}  # type: ignore[dict-item]
