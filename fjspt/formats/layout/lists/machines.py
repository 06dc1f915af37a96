"""What is special in a table of machines: calendars, counts of like machines, and groups that list their members."""

import re

from fjspt.formats.layout.by_content import holds_counts, holds_words
from fjspt.formats.layout.calendar.sheets import take_calendar_columns
from fjspt.formats.layout.headings import spaced, squeezed
from fjspt.formats.layout.meanings import IGNORE
from fjspt.formats.layout.model import Column
from fjspt.formats.layout.table import Table, called
from fjspt.formats.layout.unusable import changes_nothing

_COUNTS = ("machines", "maschinen", "stations", "number", "units", "maximum")
_MEMBERS = ("machines", "maschinen", "members", "resources", "stations")
_SET_UP_FOR = re.compile(r"(current|initial|last|present) (set ?up|part|product)( state)?|set ?up state")
_AND = r"[,;|\n]| / "
_LIKE_A_COUNT = 6
"""A `Capacity` above this is as likely hours a day, or pieces."""


def machine_columns(table: Table) -> tuple[Column, Column | None]:
    """The column with the machines' names, and the one with their groups."""
    _settle_words(table)
    take_calendar_columns(table)
    members = [each for each in table.columns if squeezed(each.heading) in _MEMBERS and holds_words(table, each)]
    members = [each for each in members if each.certainty != "given" or each.meaning == "machine"]
    unheaded = [column for column in table.columns[:1] if not column.heading and not column.meaning]
    named = [*table.surely("machine"), *table.having("name"), *unheaded, *table.having("machine", "group")]
    key = [*members, *named, *table.columns][0]
    group = next((each for each in (*table.surely("group"), *table.surely("machine")) if each is not key), None)
    if members and group and key.unit != "name":
        _give_each_a_row(table, key)
    elif group and _lists_groups(table, group):
        _give_each_a_row(table, group)
    if count := table.choose("machine-count"):
        _settle_count(table, count, group)
    return key, group


def _settle_words(table: Table) -> None:
    """Any moment is part of a calendar, and any small count is one of machines."""
    for column in table.columns:
        counts = (
            squeezed(column.heading) in _COUNTS and column is not table.columns[0] and holds_counts(table, column, 99)
        )
        spans = column.meaning in ("from", "to") and table.one("from", "shift") and table.one("to")
        if column.meaning in ("release", "deadline", "start", "end") or spans:
            column.meaning = "shift"
        elif (
            column.meaning != "family" and column.certainty != "given" and _SET_UP_FOR.fullmatch(spaced(column.heading))
        ):
            column.take("family", "likely", "it says how the machine is set up")
        elif column.meaning == "quantity" or (counts and column.certainty != "given"):
            column.meaning = "machine-count"
        elif column.meaning == "processing-power" and len(column.heading.split()) == 1 and column.certainty == "likely":
            column.certainty = "sure"  # as `Running` is


def _lists_groups(table: Table, group: Column) -> bool:
    """Whether a machine is in several, as in `Turning, Milling`."""
    cells = [cell for cell in table.distinct(group) if type(cell) is str]
    return any(name.strip() in cells for cell in cells for name in re.split(_AND, cell) if name != cell)


def _give_each_a_row(table: Table, members: Column) -> None:
    k, rows = members.index, []
    for row in table.rows:
        cell = row.at(k)
        names = [name.strip() for name in re.split(_AND, cell)] if type(cell) is str else []
        rows += [row.with_cell(k, name) for name in names if name] or [row]
    table.take_rows(rows)


def _settle_count(table: Table, count: Column, group: Column | None) -> None:
    if count.certainty == "given" or changes_nothing(table, count):
        return
    groups = table.cells(group) if group else []
    sizes = [str(groups.count(name)) for name in groups]
    if sizes and sizes == table.names(count):
        count.take(None, "sure", "it counts the machines that are listed for the group")
    elif not re.search("capacit|kapazit|maximum", spaced(count.heading)):
        count.certainty = "sure"
    elif holds_counts(table, count, _LIKE_A_COUNT):
        count.take("machine-count", "likely", "it holds small whole numbers")
    else:
        ways = f"{table.advice(count, 'machine-count')} if it does, or {table.advice(count, IGNORE)}"
        table.stop(f"{called(count)} may count several machines under one name; give {ways}", [count])
