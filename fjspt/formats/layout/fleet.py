"""The sheet of vehicles: a row for each, or their number, listed down or across."""

from fjspt.formats.cells.sheet import Sheet
from fjspt.formats.layout.meanings import IGNORE, MEANINGS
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

    if not expected:
        return find_worded(survey, sheet, "vehicles", {"vehicle": FLEET_WORDS["vehicle"]}, fits) and find_fleet(
            survey, sheet, expected=True
        )
    across = [sheet.transposed(_MOST_TRANSPOSED)] if len(sheet.rows) <= _MOST_TRANSPOSED else []
    found = (find_worded(survey, each, "vehicles", FLEET_WORDS, fits, sheet) for each in (sheet, *across))
    return max(filter(None, found), key=lambda table: len(table.surely(*MEANINGS)), default=None)


def settle_fleet(table: Table) -> Table:
    table.adopt("sure", "by its title or its headings")
    for column in table.columns:
        if column.meaning == "name" or (column.meaning == "vehicles" and not table.has_amounts(column)):
            column.meaning = "vehicle"
        elif column.meaning == "vehicles" and len(table.rows) > 1 and column.certainty != "given":
            if column is table.columns[0]:  # it numbers them
                column.meaning = "vehicle"
        elif column.meaning == "machine-count":
            column.meaning = "load"
    for column in table.having("vehicle")[1:]:
        column.take(None, "likely", "another column has the names")
    for meaning in ("vehicles", *POWERS):
        table.choose(meaning)
    for column in table.having("rate", *POWERS):
        if len(table.distinct(column)) > 1:
            way = f"make them agree, or give {table.advice(column, IGNORE)}"
            table.stop(f"the vehicles differ under {called(column)}, but fjspt takes them to be alike; {way}", [column])
    set_aside(table, ("vehicle", "vehicles", *POWERS), ("load", "shift", "release", "deadline", "efficiency"))
    table.voice_doubts()
    return table
