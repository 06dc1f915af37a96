"""The table in a further file, which an option such as `--machines` gives beside a shop of any format."""

from collections.abc import Sequence

from fjspt.formats.cells.sheet import Sheet
from fjspt.formats.layout.lists.rosters import find_roster
from fjspt.formats.layout.matrices.grids import SETUP_WORDS
from fjspt.formats.layout.matrices.sheets import may_be_setups, take_matrices
from fjspt.formats.layout.matrices.travel import Trips, find_trips
from fjspt.formats.layout.routings.operations import find_operations
from fjspt.formats.layout.survey import Survey, sheet_option
from fjspt.formats.layout.table import Table
from fjspt.formats.messages import option


def find_further_roster(survey: Survey, sheets: Sequence[Sheet], holds: str) -> Table:
    """The table of machines or of jobs in a file that was given for it."""
    chosen = [sheet for sheet in sheets if survey.said(sheet) == holds] or sheets
    for expected in (False, True):
        for sheet in chosen:
            if not find_operations(survey, sheet) and (table := find_roster(survey, sheet, holds, expected=expected)):
                if not table.rows:
                    raise sheet.error("there are no rows below the header", table.header.row)
                return table
    if holds == "jobs" and find_operations(survey, chosen[0]):
        way = "if these are the routings, give them with --routings, and the orders as the first file"
        raise chosen[0].error(f"this has operations, but a table of jobs or orders is needed here; {way}")
    headings = (
        "machine, processing power and idle power"
        if holds == "machines"
        else "job or order, and part, quantity, release or deadline"
    )
    example = option("map", f"[{holds}]HEADING={holds[:-1]}")
    raise chosen[0].error(f"found no table of {holds}: it needs the headings {headings}; name others as in {example}")


def find_further_changeovers(survey: Survey, sheets: Sequence[Sheet]) -> list[Sheet]:
    """The sheets with changeovers in a file that was given for them."""
    titled = [each for each in sheets if survey.said(each) == "setups" or SETUP_WORDS.search(each.title or "")]
    chosen = titled or [sheet for sheet in sheets if may_be_setups(sheet)] or sheets[:1]
    for sheet in chosen:
        survey.take(sheet, "setups", "given", "by --setups")
    return list(chosen)


def find_further_trips(survey: Survey, sheets: Sequence[Sheet], machines: Sequence[str], *, ordered: bool) -> Trips:
    """The travel times in a file that was given for them."""
    sheet = sheets[0] if len(sheets) == 1 else take_matrices(survey, sheets, machines)[0]
    if sheet is None:
        way = sheet_option(sheets[0], "travel")
        raise sheets[0].error(f"found no sheet with travel times; name it, as in {way}")
    survey.take(sheet, "travel", "given", "by --transport")
    trips = find_trips(survey, sheet, machines, ordered=ordered)
    survey.settle()
    return trips
