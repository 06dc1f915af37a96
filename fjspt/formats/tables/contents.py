"""What each sheet of a workbook is for, told by its headings and its title."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from fjspt.errors import InputError
from fjspt.formats.cells.headings import role_of
from fjspt.formats.cells.sheet import Sheet, text_of
from fjspt.formats.cells.table import Table
from fjspt.formats.json_text import SCHEDULE_FORMAT
from fjspt.formats.reading import option, some
from fjspt.formats.tables.facts import find_facts
from fjspt.formats.tables.matrix import NOT_TRAVEL_WORDS, TRAVEL_WORDS, holds_matrix
from fjspt.formats.tables.names import by_name
from fjspt.formats.tables.routing import find_routing
from fjspt.formats.tables.settings import holds_settings, stated_format
from fjspt.formats.tables.special_trips import holds_special_trips
from fjspt.instances.checks import shown, suggestion

POWER_WORDS = re.compile(r"power|leistung|puissance|功率|мощн", re.IGNORECASE)
_NOT_TIMES = re.compile(rf"{NOT_TRAVEL_WORDS.pattern}|idle|travel|transport|schedule|result", re.IGNORECASE)


@dataclass
class Contents:
    times: Table
    powers: Table | None = None
    machines: list[Table] = field(default_factory=list)
    jobs: list[Table] = field(default_factory=list)
    settings: Sheet | None = None
    special_trips: Sheet | None = None
    # Not yet placed: the travel matrix is known by its labels, and so only once the machines are.
    rest: list[Sheet] = field(default_factory=list)


def pick_sheet(sheets: Sequence[Sheet], wanted: str) -> Sheet:
    titles = [sheet.title or "" for sheet in sheets]
    if found := by_name([wanted], titles):
        return sheets[titles.index(found[wanted])]
    hint = suggestion(wanted, titles) or f"; there are {some(map(repr, titles))}" if titles[0] else ""
    raise InputError(f"there is no sheet {shown(wanted)}{hint}", file=sheets[0].file)


def sort_sheets(sheets: Sequence[Sheet], wanted: str | None) -> Contents:
    if any(stated_format(sheet) == SCHEDULE_FORMAT for sheet in sheets):
        raise InputError("this is a schedule, but a shop is needed here", file=sheets[0].file)
    routings = [table for sheet in sheets if not holds_special_trips(sheet) and (table := find_routing(sheet))]
    contents = Contents(_times(sheets, routings, wanted))
    powers = [table for table in routings if table is not contents.times and _holds_powers(table)]
    contents.powers = powers[0] if len(powers) == 1 else None
    contents.settings = next(filter(stated_format, sheets), None)
    placed = (contents.times.sheet, contents.powers and contents.powers.sheet, contents.settings)
    for sheet in sheets:
        if any(sheet is other for other in placed):
            continue
        title = role_of(sheet.title)
        if holds_special_trips(sheet) and not contents.special_trips:
            contents.special_trips = sheet
        elif any(sheet is table.sheet for table in routings):
            contents.rest.append(sheet)
        elif table := find_facts(sheet, "machine", expected=title in ("machine", "processing_power")):
            contents.machines.append(table)
        elif table := find_facts(sheet, "job", expected=title in ("job", "deadline", "release")):
            contents.jobs.append(table)
        elif holds_settings(sheet) and not contents.settings:
            contents.settings = sheet
        else:
            contents.rest.append(sheet)
    return contents


def _caption(table: Table) -> str:
    """The sheet's title and what stands above its header."""
    return " ".join([table.sheet.title or "", *(text_of(cell) for row in table.preamble for cell in row.cells)])


def _holds_powers(table: Table) -> bool:
    if {"machine", "time"} <= table.roles.keys():
        return False
    if "machine" in table.roles:
        return bool({"processing_power", "operation_power"} & table.roles.keys())
    return bool(POWER_WORDS.search(_caption(table))) and not _NOT_TIMES.search(_caption(table))


def _times(sheets: Sequence[Sheet], routings: list[Table], wanted: str | None) -> Table:
    file = sheets[0].file
    if wanted is not None:
        sheet = pick_sheet(sheets, wanted)
        routings = [table for table in routings if table.sheet is sheet]
    elif len(routings) > 1:
        others = [t for t in routings if not (_holds_powers(t) or "start" in t.roles)] or routings
        routings = [table for table in others if not _NOT_TIMES.search(table.sheet.title or "")] or others
    if len(routings) > 1:
        titles = [table.sheet.title for table in routings]
        cause = f"the sheets {some(map(repr, titles))} may each hold the processing times"
        raise InputError(f"{cause}; choose one, as in {option('sheet', titles[0])}", file=file)
    if not routings:
        raise InputError(
            "found no table of operations: it needs the headings job, operation, machine and time, "
            "or job, operation and a column for each machine",
            file=file,
        )
    return routings[0]


def take_matrices(sheets: list[Sheet], machines: Sequence[str]) -> tuple[Sheet | None, Sheet | None]:
    """Remove from `sheets` and return the one with the travel times and the one with their powers."""
    named = [s for s in sheets if TRAVEL_WORDS.search(s.title or "") and not find_routing(s)]
    powers = [sheet for sheet in named if POWER_WORDS.search(sheet.title or "") and holds_matrix(sheet, machines)][:1]

    def may_be_travel(sheet: Sheet) -> bool:
        return not NOT_TRAVEL_WORDS.search(sheet.title or "") and not POWER_WORDS.search(sheet.title or "")

    times = [sheet for sheet in named if may_be_travel(sheet)]
    if len(times) != 1:
        times = [s for s in times or sheets if may_be_travel(s) and not find_routing(s) and holds_matrix(s, machines)]
        if len(times) > 1:
            titles = some(repr(sheet.title) for sheet in times)
            cause = f"the sheets {titles} may each hold the travel times; hide all but one, or give --transport FILE"
            raise InputError(cause, file=sheets[0].file)
        for sheet in times:
            sheet.notice("read as the travel times")
    sheets[:] = [sheet for sheet in sheets if not any(sheet is taken for taken in (*times, *powers))]
    return next(iter(times), None), next(iter(powers), None)
