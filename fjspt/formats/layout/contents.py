"""What each sheet of a workbook holds, told by the user, by its headings or by its title."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from fjspt.errors import InputError
from fjspt.formats.cells.sheet import HEADER_DEPTH, Row, Sheet, text_of
from fjspt.formats.json_text import SCHEDULE_FORMAT
from fjspt.formats.layout.headings import meaning_of, spaced, squeezed
from fjspt.formats.layout.lists.fleet import find_fleet
from fjspt.formats.layout.lists.orders import without_orders
from fjspt.formats.layout.lists.rosters import FACTS, RESTART, find_roster
from fjspt.formats.layout.matrices.changeovers import changeover_list, says_changeovers
from fjspt.formats.layout.matrices.grids import (
    NOT_TRAVEL_WORDS,
    POWER_WORDS,
    linked_labels,
)
from fjspt.formats.layout.matrices.sheets import may_be_setups, take_untitled
from fjspt.formats.layout.meanings import MEANINGS
from fjspt.formats.layout.model import UNUSED
from fjspt.formats.layout.names import by_name, loose
from fjspt.formats.layout.routings.operations import find_operations
from fjspt.formats.layout.routings.two_matrices import TwoMatrices, find_two_matrices
from fjspt.formats.layout.settings import holds_settings, stated_format
from fjspt.formats.layout.survey import Survey
from fjspt.formats.layout.table import Table, any_table, find_table, table_at
from fjspt.formats.layout.vocabulary import SHEET_CLUES
from fjspt.formats.messages import option, some
from fjspt.instances.checks import shown, suggestion

SPECIAL_TRIPS = ("Job", "To operation", "What", "Any trip", "From")
"""The first headings on the sheet for the trips of single jobs and operations."""
CHANGEOVERS_TITLE, SETUP_TIMES_TITLE = "Changeovers", "Set-up times"

_NOT_TIMES = re.compile(rf"{NOT_TRAVEL_WORDS.pattern}|idle|travel|transport|schedule|result", re.IGNORECASE)
_STOCK = re.compile(r"^(stock|inventory|on hand|lager|bestand)(?! orders?)")
_TITLES = {"machines": ("machine", "group", "processing-power"), "jobs": ("job", "deadline", "release")}
_SHEET_LACKS = {"setup", "teardown", "shift", "predecessor", "wait", "restart", *RESTART}
_OWN_TITLES = {"Operations": "operations", "Machines": "machines", "Jobs": "jobs", "Travel times": "travel"}
_OWN_TITLES |= {CHANGEOVERS_TITLE: "setups", SETUP_TIMES_TITLE: "setup-times"}


@dataclass
class Contents:
    operations: Table | TwoMatrices
    powers: Table | None = None
    rosters: list[Table] = field(default_factory=list)
    settings: Sheet | None = None
    special_trips: Sheet | None = None
    setup_times: Table | None = None
    changeovers: list[Sheet] = field(default_factory=list)
    fleet: Table | None = None
    # Not yet placed: the travel matrix is known by its labels, and so only once the machines are.
    rest: list[Sheet] = field(default_factory=list)

    @cached_property
    def mentioned(self) -> set[str]:
        """The loose texts in the first rows of the operations."""
        sheet = self.operations.sheet if isinstance(self.operations, Table) else self.operations.times
        return {loose(text_of(cell)) for row in sheet.rows[:500] for cell in row.cells[:50] if cell is not None}


def pick_sheet(survey: Survey, sheets: Sequence[Sheet], wanted: str, holds: str, flag: str) -> Sheet:
    titles = [sheet.title or "" for sheet in sheets]
    if found := by_name([wanted], titles):
        sheet = sheets[titles.index(found[wanted])]
        survey.take(sheet, holds, "given", f"by {flag}")
        return sheet
    hint = suggestion(wanted, titles) or f"; there are {some(map(repr, titles))}" if titles[0] else ""
    raise InputError(f"there is no sheet {shown(wanted)}{hint}", file=sheets[0].file)


def sort_sheets(survey: Survey, sheets: Sequence[Sheet], wanted: str | None) -> Contents:
    formats = {sheet: stated_format(sheet) for sheet in sheets}
    if SCHEDULE_FORMAT in formats.values():
        raise InputError("this is a schedule, but a shop is needed here", file=sheets[0].file)
    if wanted is not None:
        pick_sheet(survey, sheets, wanted, "operations", "--sheet")
    # What a sheet holds beyond doubt: by the user's word, or by the marks of the workbook that fjspt writes.
    marked = {sheet: "settings" if formats[sheet] else _own_sheet(sheet, any(formats.values())) for sheet in sheets}
    stated = {sheet: survey.said(sheet) or marked[sheet] for sheet in sheets}
    matrices = find_two_matrices(survey, sheets) if "operations" not in stated.values() else None
    free = [sheet for sheet in sheets if not stated[sheet] and not survey.sheets[sheet].holds]
    routings = [table for sheet in free if (table := find_operations(survey, sheet))]
    contents = Contents(matrices or _operations(survey, sheets, stated, routings))
    powers = [sheet for sheet in sheets if stated[sheet] == "powers"] or [
        table.sheet for table in routings if table is not contents.operations and _holds_powers(table)
    ]
    if len(powers) == 1 and not matrices:
        contents.powers = _table_on(survey, powers[0], "powers")
        contents.powers.adopt("sure", "by its title or its headings")
    for sheet in sheets:
        if survey.sheets[sheet].holds not in ("operations", "powers", "machine-order", "step-times"):
            _place(survey, contents, sheet, stated[sheet], any(sheet is table.sheet for table in routings))
    tables = [table for table in (contents.operations, *contents.rosters) if isinstance(table, Table)]
    contents.changeovers += take_untitled(survey, contents.rest, tables) if tables else []
    contents.rest = [sheet for sheet in contents.rest if survey.sheets[sheet].taken_for == UNUSED]
    return contents


def _own_sheet(sheet: Sheet, ours: bool) -> str | None:
    if [squeezed(text_of(cell)) for cell in sheet.rows[0].cells[:5]] == list(map(squeezed, SPECIAL_TRIPS)):
        return "special-trips"
    return _OWN_TITLES.get(sheet.title or "") if ours and sheet.ours else None


def _place(survey: Survey, contents: Contents, sheet: Sheet, stated: str | None, has_steps: bool) -> None:
    if stated == "special-trips" and not contents.special_trips:
        contents.special_trips = sheet
        survey.take(sheet, stated, "sure", "by its headings")
        return
    lack = None if stated else _lack_by_title(sheet, has_steps)
    if _place_setups(survey, contents, sheet, stated, lack) or _place_fleet(survey, contents, sheet, stated, lack):
        return
    for holds, titles in _TITLES.items():
        if stated == holds or not (stated or has_steps or _STOCK.search(spaced(sheet.title or ""))):
            expected = bool(stated) or meaning_of(sheet.title) in titles
            table = find_roster(survey, sheet, holds, expected=expected, mentioned=contents.mentioned)
            if table and (not lack or table.surely(*FACTS[holds])):
                contents.rosters.append(table)
                return
            if stated:
                way = option("map", f"[{sheet.title}]HEADING={holds[:-1]}")
                raise sheet.error(f"found no table of {holds}; say which column names them, as in {way}")
    if not contents.settings and (stated == "settings" or (not stated and not has_steps and holds_settings(sheet))):
        contents.settings = sheet
    elif stated in ("travel", "travel-power"):
        survey.take(sheet, stated, "sure", "by its title")
    elif lack == "vehicles" and linked_labels(survey, sheet):
        contents.rest.append(sheet)
    elif lack == "setup" or (not (lack or has_steps) and may_be_setups(sheet) and says_changeovers(survey, sheet)):
        survey.take(sheet, "setups", "sure", "by its title or its headings")
        contents.changeovers.append(sheet)
    elif lack := lack or (None if has_steps else _lack_by_headings(survey, sheet)):
        _refuse_sheet(survey, sheet, lack)
    elif has_steps:
        survey.take(sheet, None, "likely", "another sheet holds the operations")
    else:
        contents.rest.append(sheet)


def _place_setups(survey: Survey, contents: Contents, sheet: Sheet, stated: str | None, lack: str | None) -> bool:
    """Those that could pass for a table of operations, machines or jobs. A matrix can wait until those are tried."""
    if stated == "setup-times" or lack == "setup":
        table = _table_on(survey, sheet, stated) if stated else find_operations(survey, sheet, "setup-times")
        if table and (stated or table.surely("operation")):
            if contents.setup_times or not table.having("operation") or POWER_WORDS.search(sheet.title or ""):
                _refuse_sheet(survey, sheet, "setup")
            else:
                contents.setup_times = table
                table.adopt("sure", "by its title")
            return True
    listing = None if stated or lack not in (None, "setup") else changeover_list(survey, sheet)
    if lack == "setup" and not listing and find_table(survey, sheet, "jobs", _is_by_job):
        _refuse_sheet(survey, sheet, lack)
        return True
    by_title = listing and lack and not _says_state(listing)
    if stated == "setups" or by_title or (listing and listing.having("from") and listing.having("setup")):
        survey.take(sheet, "setups", "sure", "by its title or its headings")
        contents.changeovers.append(sheet)
        return True
    return False


def _is_by_job(meanings: set[str]) -> bool:
    """One time for a job may be meant once, or for each of its operations."""
    return "setup" in meanings and bool(meanings & {"job", "part"})


def _says_state(table: Table) -> bool:
    """Whether its families are what the machines are set up for, so that it is a table of machines."""
    states = (re.search(r"\b(for|initial|current)\b", spaced(column.heading)) for column in table.having("family"))
    return (
        not table.having("from")
        and bool(table.having("machine"))
        and (any(states) or bool(table.having("setup-power")))
    )


def _place_fleet(survey: Survey, contents: Contents, sheet: Sheet, stated: str | None, lack: str | None) -> bool:
    expected = stated == "vehicles" or (lack == "vehicles" and not linked_labels(survey, sheet))
    if contents.fleet or not (expected or not (stated or lack or holds_settings(sheet))):
        return False
    contents.fleet = find_fleet(survey, sheet, expected=expected)
    if expected and not contents.fleet and (stated or not holds_settings(sheet)):
        cause = "found no vehicles: list them under the heading 'Vehicle', or give their number as 'Vehicles'"
        raise sheet.error(f"{cause}; to plan without, give {survey.ignoring_sheet(sheet)}")
    return contents.fleet is not None


def _refuse_sheet(survey: Survey, sheet: Sheet, meaning: str) -> None:
    cause = f"fjspt cannot plan with {MEANINGS[meaning].lack}"
    survey.take(sheet, None, "open", cause)
    way = f"to plan without, give {survey.ignoring_sheet(sheet)}"
    survey.problems.append(sheet.error(f"this would change the plan, but {cause}; {way}"))


def _lack_by_title(sheet: Sheet, has_steps: bool) -> str | None:
    """A sheet with headings and nothing below them is an empty form, and one with steps may be a shift's routing."""
    title = spaced(sheet.title or "")
    found = next((meaning for meaning, clue in SHEET_CLUES if re.search(clue, title)), None)
    if has_steps:
        return found if found == "setup" else "energy" if "energ" in title else None
    figures = any(re.search(r"\d", text_of(cell)) for row in sheet.rows[:HEADER_DEPTH] for cell in row.cells)
    return found if len(sheet.rows) > 1 and (figures or found != "setup") else None


def _lack_by_headings(survey: Survey, sheet: Sheet) -> str | None:
    for row in sheet.rows[:-1][: HEADER_DEPTH // 10]:
        meanings = survey.meanings_in(row, likely=len(row.filled) > 1)
        spans = meanings >= {"start", "end"} or meanings >= {"machine", "from", "to"}
        if spans and not meanings & {"job", "part", "operation", "time", "travel-time"} and not _heads_rows(sheet, row):
            return "shift"
        if meanings & {"job", "part", "machine", "from", "to"} and (lacks := meanings & _SHEET_LACKS):
            return min(lacks)
    return None


def _heads_rows(sheet: Sheet, header: Row) -> bool:
    """As the labels of a matrix do, whatever they are called."""
    return {*header.cells[1:]} - {None} <= {row.at(0) for row in sheet.rows}


def _holds_powers(table: Table) -> bool:
    if table.surely("machine"):
        return not table.surely("time") and bool(table.surely("processing-power", "operation-power"))
    caption = " ".join([table.sheet.title or "", *(text_of(cell) for row in table.header.above for cell in row.cells)])
    return bool(POWER_WORDS.search(caption)) and not _NOT_TIMES.search(caption)


def _table_on(survey: Survey, sheet: Sheet, holds: str) -> Table:
    """The table on a sheet that must have one, under known headings or else under any."""
    table = find_operations(survey, sheet, holds) or find_operations(survey, sheet, holds, likely=True)
    if table := table or any_table(survey, sheet, holds):
        return table
    if len(sheet.rows[0].filled) > 1 and survey.meanings_in(sheet.rows[0]):
        return table_at(survey, sheet, 0, holds)
    raise sheet.error(
        "found no table of operations: it needs the headings job, operation, machine and time, "
        "or job, operation and a column for each machine"
    )


def _operations(survey: Survey, sheets: Sequence[Sheet], stated: dict[Sheet, str | None], found: list[Table]) -> Table:
    chosen = [sheet for sheet in sheets if survey.said(sheet) == "operations"]
    chosen = chosen or [sheet for sheet in sheets if stated[sheet] == "operations"]
    if chosen:
        found = [_table_on(survey, sheet, "operations") for sheet in chosen]
    elif len(found) > 1:
        others = [table for table in found if not (_holds_powers(table) or table.surely("start"))] or found
        found = [table for table in others if not _NOT_TIMES.search(table.sheet.title or "")] or others
    elif not found:
        free = [sheet for sheet in sheets if not stated[sheet]] or sheets
        likely = [sheet for sheet in free if find_operations(survey, sheet, likely=True)]
        if not likely:
            free = without_orders(survey, free)
        shaped = likely or [sheet for sheet in free if any_table(survey, sheet, "operations")] or free[:1]
        found = [_table_on(survey, sheet, "operations") for sheet in shaped]
    if len(found) > 1:
        titles = [table.sheet.title for table in found]
        cause = f"the sheets {some(map(repr, titles))} may each hold the processing times"
        raise InputError(f"{cause}; choose one, as in {option('sheet', titles[0])}", file=sheets[0].file)
    found[0].adopt("sure", "by its headings")
    return found[0]
