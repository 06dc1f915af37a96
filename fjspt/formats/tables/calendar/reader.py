"""The shifts and breaks of a shop, from its sheets, from further files and from its table of machines."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from os import PathLike

from fjspt.formats.cells.amounts import is_blank, spelling
from fjspt.formats.cells.sheet import Sheet, text_of
from fjspt.formats.cells.source import Source
from fjspt.formats.csv_text import Exact
from fjspt.formats.layout.calendar import words
from fjspt.formats.layout.calendar.sheets import COLUMNS, KINDS, settle_calendar, without_calendars
from fjspt.formats.layout.headings import spaced, squeezed
from fjspt.formats.layout.names import Machines, by_name, loose, match
from fjspt.formats.layout.survey import Survey, sheet_option
from fjspt.formats.layout.table import Table, called
from fjspt.formats.layout.vocabulary import EVERY, YES
from fjspt.formats.messages import some
from fjspt.formats.overrides import with_rules
from fjspt.formats.reading import Request
from fjspt.formats.tables.calendar.cells import CalendarCells
from fjspt.formats.tables.calendar.entries import Entry
from fjspt.formats.tables.calendar.hours import laid_out
from fjspt.formats.tables.calendar.rows import RowReader
from fjspt.instances.checks import suggestion
from fjspt.instances.shop import Instance


def with_calendars(
    shop: Instance, survey: Survey, asked: Request, machines: Machines, rosters: Sequence[Table]
) -> Instance:
    """`machines` are those that each name stands for, and `rosters` the tables of machines.

    The file of `asked.shifts` replaces the shop's own shifts, and those of `asked.breaks` add to its breaks.
    """
    sheets = [sheet for sheet, layout in survey.sheets.items() if layout.holds in KINDS]
    if asked.shifts is not None:
        shop, sheets = _without_shifts(shop, survey, sheets)
        sheets += _further(survey, asked.shifts, "shifts")
    for path in [asked.breaks] if isinstance(asked.breaks, str | PathLike) else asked.breaks or ():
        sheets += _further(survey, path, "breaks")
    tables = [
        *(settle_calendar(survey, sheet, [*machines]) for sheet in sheets),
        *(t for t in rosters if t.having(*COLUMNS)),
    ]
    if not tables:
        return shop
    survey.settle()
    for table in rosters:
        shop = _with_pauses(shop, table, machines)
    entries = [entry for table in tables for entry in _entries(table, shop, machines)]
    deadline = with_rules(shop, asked.deadline, None, survey.reading).deadline
    return laid_out(shop, _resolved(entries, shop), deadline)


def _with_pauses(shop: Instance, table: Table, machines: Machines) -> Instance:
    if not (column := table.one("pauses")):
        return shop
    unbroken: set[str] = set()
    for row, subjects in zip(table.rows, _subjects(table, machines), strict=True):
        text = spelling(row.at(column.index))
        if text not in (*YES, *words.OFF) and not is_blank(row.at(column.index)):
            raise CalendarCells(table, shop.timebase).refusal("is neither yes nor no; write one of them", row, column)
        unbroken.update(subjects or () if text in words.OFF else ())
    return replace(shop, machines=[replace(m, pauses=False) if m.name in unbroken else m for m in shop.machines])


def _without_shifts(shop: Instance, survey: Survey, sheets: list[Sheet]) -> tuple[Instance, list[Sheet]]:
    for sheet in sheets:
        if survey.sheets[sheet].holds == "shifts":
            survey.set_aside(sheet, "--shifts")
    if shop.shifts or any(machine.shifts for machine in shop.machines):
        survey.reading.notice(shop.name, "its own shifts were not used, since --shifts replaces them")
        shop = replace(shop, shifts=(), machines=[replace(machine, shifts=()) for machine in shop.machines])
    return shop, [sheet for sheet in sheets if survey.sheets[sheet].holds]


def _further(survey: Survey, path: str | PathLike[str], holds: str) -> list[Sheet]:
    """Of a workbook with several sheets, those that are known as calendars."""
    source = Source(path, survey.reading)
    if source.is_json:
        raise source.error(f"--{holds} takes a table; in JSON, {holds} belong in the shop's own file")
    sheets = survey.read_sheets(source)
    if not sheets[1:] and not survey.said(sheets[0]):
        survey.take(sheets[0], holds, "given", f"by --{holds}")
    without_calendars(survey, sheets)
    if not any(survey.sheets[sheet].holds == holds for sheet in sheets):
        raise source.error(f"found no sheet of {holds}; name it, as in {sheet_option(sheets[0], holds)}")
    return [sheet for sheet in sheets if survey.sheets[sheet].holds in KINDS]


def _entries(table: Table, shop: Instance, machines: Machines) -> list[Entry]:
    headed = by_name((column.heading for column in table.having("shift", "break")), list(machines))
    columns = {each: tuple(machines[headed[each.heading]]) for each in table.columns if each.heading in headed}
    reader = RowReader(table, shop.timebase, columns if table.holds in KINDS else {})
    found: list[Entry] = []
    is_silent = bool(table.rows) and table.holds in KINDS
    for row, subjects in zip(table.rows, _subjects(table, machines), strict=True):
        entries = [] if subjects is None else reader.entries(row, subjects)
        is_silent &= subjects is not None and not entries
        if subjects and table.holds == "shifts" and table.having("weekday") and not entries:
            raise reader.error("this leaves the machine no time to work; give it hours", row)
        found += map(_placed, entries)
    if is_silent:
        table.sheet.doubt("its rows give no hours, and so change nothing", "add them under From and To")
    _doubt_undated(table, found)
    return found


def _doubt_undated(table: Table, entries: Sequence[Entry]) -> None:
    """A breakdown that lacks its date would stop the machine again every day."""
    is_dated = table.holds == "breaks" and not all(entry.is_weekly for entry in entries)
    lines = {
        entry.row.line: None
        for entry in entries
        if entry.closed and entry.is_weekly and table.holds in KINDS
        if not any(words.weekdays_in(spelling(entry.row.at(each.index))) for each in table.having("days"))
        if (is_dated and entry.machines) or _says_once(entry)
    }
    if lines:
        text = f"closed time without a date was taken to recur in every week: {table.sheet.lines(lines)}"
        table.sheet.doubt(text, "add the date if it happens once, or else name its weekdays in a column 'Days'")


def _says_once(entry: Entry) -> bool:
    texts = (entry.cells.table.sheet.title, *entry.row.cells)
    return any(re.search(words.ONCE, spaced(text_of(text))) for text in texts)


def _placed(entry: Entry) -> Entry:
    """Under a title such as `Calendar`, a span that nothing calls a shift or a break may be either."""
    table = entry.cells.table
    layout = table.survey.sheets[table.origin]
    if entry.closed or entry.is_weekly or table.holds != "shifts" or layout.certainty == "given":
        return entry
    texts = (table.sheet.title, *table.header.row.cells, *entry.row.cells)
    if not any(re.search(rf"\b({words.OPEN}|availab\w+|verfugbar\w*)\b", spaced(text_of(text))) for text in texts):
        shifts, breaks = (sheet_option(table.sheet, holds) for holds in KINDS)
        ways = f"give {breaks} if it is closed, or {shifts} if it is open"
        raise entry.cells.error(f"nothing says whether this time is open or closed; {ways}", entry.row)
    return entry


def _subjects(table: Table, machines: Machines) -> list[tuple[str, ...] | None]:
    """The machines that each row is about: none for the whole shop, and None if the shop has none of them."""
    columns = table.having("machine", "group")[: 1 if table.holds == "machines" else 2]
    if not columns:
        return [_titled(table, machines)] * len(table.rows)
    cells = [next(filter(None, names), "") for names in zip(*map(table.names, columns), strict=True)]
    whole = by_name({*cells}, list(machines))
    lists = {cell: [cell] if cell in whole else words.parts_of(cell) or [cell] for cell in {*cells}}
    labels = {label for each in lists.values() for label in each}
    found = match(labels, list(machines), table.sheet)

    def is_everyone(cell: str) -> bool:
        named = isinstance(cell, Exact) or (cell in found and not table.sheet.ours) or table.holds == "machines"
        return not named and (is_blank(cell) or loose(cell) in EVERY)

    unknown = {label: cell for cell in cells if not is_everyone(cell) for label in lists[cell] if label not in found}
    for label, cell in unknown.items() if table.holds in KINDS else ():
        alike = [name for name in machines if not label[-1].isdigit() or squeezed(name) == squeezed(label)]
        if hint := suggestion(label, alike):
            raise table.sheet.error(f"there is no machine {label!r}{hint}", table.rows[cells.index(cell)])
    if unknown and table.holds in KINDS:
        text = f"the shop has no machine {some(map(repr, unknown))}, so those rows were not used"
        table.sheet.doubt(text, "mend the names, or take the rows out")
    if table.holds == "shifts" and cells and not is_everyone(cells[0]) and "" in cells:
        table.sheet.doubt("rows without a machine were taken for the whole shop", "write 'all' or the machine in them")
    meant = ([name for label in lists[cell] if label in found for name in machines[found[label]]] for cell in cells)
    return [() if is_everyone(cell) else tuple(names) or None for cell, names in zip(cells, meant, strict=True)]


def _titled(table: Table, machines: Machines) -> tuple[str, ...]:
    """A table without a column for the machine may name it in its title, as `Shifts Mill` does."""
    title = spaced(table.sheet.title or "")
    named = [name for name in machines if spaced(name) and f" {spaced(name)} " in f" {title} " and not name.isdigit()]
    if named := [name for name in named if not any(spaced(name) in spaced(other) != spaced(name) for other in named)]:
        table.sheet.notice(f"by its title, it is about {some(map(repr, named))}")
    elif table.rows and re.search(words.OF_SOME, title):
        table.sheet.doubt("it was taken to close every machine", "add a column 'Machine', with 'all' if that is right")
    return tuple(machine for name in named for machine in machines[name])


def _resolved(entries: list[Entry], shop: Instance) -> list[Entry]:
    """Each mention of a shift's name as that shift's hours."""
    if not (referring := [entry for entry in entries if entry.refers]):
        return entries
    plain = [entry for entry in entries if not entry.refers]
    named: dict[str, list[Entry]] = {}
    for entry in plain:
        for name in entry.names if entry.cells.table.holds == "shifts" and not entry.machines else ():
            named.setdefault(loose(name), []).append(entry)
    used = [each for entry in referring for name in _names(entry, named) for each in _borrowed(entry, named[name])]
    covered = {name for entry in (*used, *plain) if not entry.closed for name in entry.machines}
    defining = {id(entry) for each in named.values() for entry in each if not entry.closed}
    by_day = any(entry.first or entry.weekdays for entry in referring if not entry.machines)
    if (others := [each.name for each in shop.machines if each.name not in covered]) and not by_day:
        if any(entry.machines for entry in used):
            text = f"machines that name no shift work all of them: {some(map(repr, others))}"
            referring[0].cells.table.sheet.doubt(text, "name their shifts")
        defining = set()
    kept = (e for e in plain if id(e) not in defining or (by_day and (e.first or e.weekdays) and others))
    return [*kept, *used]


def _names(entry: Entry, named: Mapping[str, list[Entry]]) -> list[str]:
    """The shifts that the cell means. Under `Shifts`, a number counts them."""
    assert entry.refers
    column, table = entry.refers, entry.cells.table
    text = spelling(entry.row.at(column.index))
    count = re.fullmatch(r"(\d)[ -]?(shifts?|schicht\w*)?", text)
    counts = count and (text not in named or re.search(r"shifts|schichten", spaced(column.heading)))
    if counts and count and 0 < int(count[1]) <= len(named) and not (count[2] and text in named):
        way = "write their names in its place"
        table.sheet.doubt(f"a number under {called(column)} was taken to mean so many of the first shifts", way)
        return list(named)[: int(count[1])]
    parts = [text] if text in named else words.parts_of(text)
    fits = [
        [name for name in named if name == part] or [name for name in named if name.startswith(part)] for part in parts
    ]
    if parts and all(len(each) == 1 for each in fits):
        return [each[0] for each in fits]
    if text == "n":  # for `no`, where there is no night shift
        return []
    known = f"one of the shifts {some(map(repr, named))}" if named else "a shift that a table of shifts names"
    cause = f"does not say when the work is; write hours such as Mon-Fri 06:00-22:00, or {known}"
    raise entry.cells.refusal(cause, entry.row, column)


def _borrowed(entry: Entry, shifts: Iterable[Entry]) -> Iterator[Entry]:
    for shift in shifts:
        days = {"weekdays": entry.weekdays, "first": entry.first, "last": entry.last, "text": None}
        if entry.weekdays and shift.weekdays:
            days["weekdays"] = tuple(day for day in entry.weekdays if day in shift.weekdays) or entry.weekdays
        own = days if (entry.first or entry.weekdays) and shift.is_weekly else {}
        yield replace(shift, machines=entry.machines, closed=entry.closed or shift.closed, **own)  # type: ignore[arg-type]
