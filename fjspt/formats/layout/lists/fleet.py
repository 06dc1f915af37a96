"""The sheet of vehicles: a row for each, or their number, listed down or across."""

from fjspt.formats.cells.amounts import rough_number
from fjspt.formats.cells.sheet import Sheet
from fjspt.formats.layout.meanings import IGNORE, MEANINGS
from fjspt.formats.layout.names import is_counting
from fjspt.formats.layout.own_words import find_worded
from fjspt.formats.layout.survey import Survey
from fjspt.formats.layout.table import Table, called
from fjspt.formats.layout.unusable import set_aside
from fjspt.formats.layout.vocabulary import FLEET_WORDS

POWERS = ("transport-power", "empty-power")
_MOST_TRANSPOSED = 20


def find_fleet(survey: Survey, sheet: Sheet, *, expected: bool) -> Table | None:
    """Where it is not `expected`, a heading must speak of vehicles, and none of anything that they carry."""

    def fits(meanings: set[str]) -> object:
        if meanings & {"job", "part", "operation", "machine", "from", "to"}:
            return False
        return meanings & ({"vehicle", "vehicles", "name", *POWERS} if expected else {"vehicle"})

    across = [sheet.transposed(_MOST_TRANSPOSED)] if expected and len(sheet.rows) <= _MOST_TRANSPOSED else []
    found = (find_worded(survey, each, "vehicles", FLEET_WORDS, fits, sheet) for each in (sheet, *across))
    best = max(filter(None, found), key=_rank, default=None)
    return best if best and best.rows else None


def _rank(table: Table) -> tuple[int, bool]:
    """Vehicles may be named like the heading, as `AGV` is, so a meaning counts only once."""
    return len({column.meaning for column in table.surely(*MEANINGS)}), bool(table.rows)


def settle_fleet(table: Table) -> Table:
    table.adopt("sure", "by its title or its headings")
    for column in table.columns:
        if column.heading == "Setting":
            column.take(IGNORE, "sure", "it heads the labels")
        elif column.meaning == "name" or (column.meaning == "vehicles" and not table.has_amounts(column)):
            column.meaning = "vehicle"
        elif column.meaning == "vehicles" and column is table.columns[0] and is_counting(table.names(column)):
            column.meaning = "vehicles" if column.certainty == "given" else "vehicle"
        elif column.meaning == "machine-count":
            column.meaning = "load"
    for column in table.having("vehicle")[1:]:
        column.take(None, "likely", "another column has the names")
    for column in table.having("vehicle") if len(table.rows) == 1 and not table.one("vehicles") else ():
        if column.certainty != "given" and (rough_number(table.cells(column)[0]) or 0) > 1:
            ways = f"{table.advice(column, 'vehicles')} if it counts them, or {table.advice(column, 'vehicle')}"
            table.stop(f"{called(column)} may count the vehicles or name a single one; give {ways}", [column])
    for meaning in ("vehicles", *POWERS):
        table.choose(meaning)
    for column in table.having("rate", *POWERS):
        if len(table.distinct(column)) > 1:
            way = f"make them agree, or give {table.advice(column, IGNORE)}"
            table.stop(f"the vehicles differ under {called(column)}, but fjspt takes them to be alike; {way}", [column])
    set_aside(table, ("vehicle", "vehicles", *POWERS), ("load", "shift", "release", "deadline", "efficiency"))
    table.voice_doubts()
    return table
