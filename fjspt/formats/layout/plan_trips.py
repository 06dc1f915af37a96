"""Where a schedule has its trips: in a table of their own, or in further columns of each operation's row."""

import re

from fjspt.formats.cells.sheet import Sheet
from fjspt.formats.layout import plan_days
from fjspt.formats.layout.headings import spaced
from fjspt.formats.layout.matrices.grids import TRAVEL_WORDS
from fjspt.formats.layout.meanings import IGNORE
from fjspt.formats.layout.own_plans import EXACT, STATUS
from fjspt.formats.layout.own_words import find_worded, meaning_by
from fjspt.formats.layout.routings.keys import choose_job
from fjspt.formats.layout.survey import Survey
from fjspt.formats.layout.table import Table, listed
from fjspt.formats.layout.unusable import set_aside
from fjspt.formats.layout.vocabulary import TRIP_WORDS
from fjspt.formats.schedule_json import MAX_ROWS

ON_THE_ROW = ("vehicle", "depart", "trip-number")
_USABLE = ("job", "operation", "vehicle", "from", "to", "start", "end", "trip-number")


def titled_vehicle(sheet: Sheet) -> str:
    """The title of a sheet that is one vehicle's list, such as `AGV 2`, or else nothing."""
    title = sheet.title or ""
    return title if re.fullmatch(rf"{TRIP_WORDS['vehicle']}( ?\d+| [a-z])", spaced(title)) else ""


def find_trip_table(survey: Survey, sheet: Sheet, *, needed: bool) -> Table | None:
    """Rows with a vehicle and a job, but no machine, unless a title or the user says that they are trips.

    Where trips are `needed`, such a title is enough for rows with a job and a departure.
    """
    said = survey.said(sheet)
    expected = said == "trips" or TRAVEL_WORDS.search(sheet.title or "") or (needed and titled_vehicle(sheet))

    def fits(meanings: set[str]) -> object:
        departs = needed and expected and "start" in meanings and "machine" not in meanings
        loaded = ("vehicle" in meanings or departs) and meanings & {"job", "part"}
        return (loaded and (expected or "machine" not in meanings)) or (said and len(meanings) > 1)

    return None if said not in (None, "trips") else find_worded(survey, sheet, "schedule", TRIP_WORDS, fits)


def settle_trip_table(table: Table, *, ours: bool) -> None:
    """On our own sheet the places follow from the operations, and stay as they were when those are edited."""
    table.adopt("sure", "by its headings")
    table.survey.take(table.origin, "trips", "sure", "by its headings")
    if len(table.rows) > 2 * MAX_ROWS:
        raise table.sheet.error(f"the schedule has {len(table.rows):,} trips; the limit is {MAX_ROWS:,}")
    table.sheet.ours |= ours
    spans = {} if table.one("start", "depart") else {"from": "start", "to": "end"}
    for column in table.columns:
        if (
            ours
            and (column.meaning in ("from", "to", "energy") or column.heading in (EXACT, STATUS))
            and column.certainty != "given"
        ):
            column.take(IGNORE, "sure", "it follows from the others")
        elif column.meaning in (renamed := spans | {"depart": "start", "machine": "to"}):
            column.meaning = renamed[column.meaning]
    if table.rows:
        choose_job(table)
    plan_days.join_days(table)
    for meaning in _USABLE:
        table.choose(meaning)
    set_aside(table, (*_USABLE, "time-of-day"), binding=())
    for meaning in ("job", "vehicle", "start") if not table.survey.problems else ():
        if not (table.one(meaning) or (meaning == "vehicle" and titled_vehicle(table.origin))):
            free = [column for column in table.having(None) if column.sample]
            way = f"say which of {listed(free)} it is, as in {table.advice(free[0], meaning)}" if free else "add one"
            way += f", or give {table.survey.ignoring_sheet(table.origin)}"
            raise table.sheet.error(f"the trips have no column for the {meaning}; {way}", table.header.row)
    plan_days.settle_moments(table)


def take_trip_columns(table: Table) -> None:
    """In a table of operations, a vehicle is of use only with a departure."""
    found = {}
    for column in table.columns:
        meaning = meaning_by(TRIP_WORDS, table.header.row.at(column.index))
        if column.certainty == "given":
            found[column] = column.meaning
        elif meaning and table.surely("start") != [column]:
            found[column] = "depart" if meaning == "start" else meaning
    complete = {"vehicle", "depart"} <= {*found.values()}
    for column, meaning in found.items():
        if meaning in ON_THE_ROW and complete:
            column.take(meaning, "sure", "by its heading")
            column.unit = column.unit or table.stated_unit(column)
        elif meaning in ON_THE_ROW and column.certainty == "given":
            column.take(None, "likely", "a trip needs both a vehicle and a departure")
    for meaning in ON_THE_ROW:
        table.choose(meaning)
