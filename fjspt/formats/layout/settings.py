"""The sheet of settings: a row for each value that concerns the whole shop."""

from dataclasses import replace

from fjspt.formats.cells.amounts import Amounts, is_amount
from fjspt.formats.cells.sheet import Row, Sheet
from fjspt.formats.json_text import INSTANCE_FORMAT, SCHEDULE_FORMAT, check_version
from fjspt.formats.layout import forms
from fjspt.formats.layout.headings import guess, squeezed
from fjspt.formats.layout.meanings import IGNORE
from fjspt.formats.layout.own_words import meaning_by
from fjspt.formats.layout.rows import Header
from fjspt.formats.layout.survey import Survey
from fjspt.formats.layout.table import Table, called
from fjspt.formats.layout.unusable import changes_nothing, set_aside
from fjspt.formats.layout.vocabulary import FLEET_WORDS
from fjspt.formats.messages import placed

_POWERS = ("transport-power", "depot-power", "empty-power", "processing-power", "idle-power", "setup-power")
AMOUNTS = ("deadline", *_POWERS, "setup")
_USABLE = (*AMOUNTS, "vehicles", "name", "idle-policy", "real-times")
_TELLING = ("deadline", *_POWERS, "idle-policy", "real-times", "vehicles", "setup", "shift")
_WEIGHTY = {"vehicles": "the number of vehicles", "setup": "every operation's set-up time"}
"""A label that may mean one of these is neither taken nor left out on a guess."""


def holds_settings(sheet: Sheet) -> bool:
    def is_setting(row: Row) -> bool:
        label, value = row.cells[row.filled[0]], row.at(row.filled[0] + 1)
        found = guess(label) if len(row.cells) <= 4 else None
        if found is None or found.meaning not in _TELLING:
            return False
        return found.sure if found.meaning in _USABLE and found.meaning not in _WEIGHTY else is_amount(value)

    return len(sheet.rows) < 60 and any(map(is_setting, sheet.rows))


def stated_format(sheet: Sheet) -> str | None:
    """The name of the format, on a sheet that fjspt wrote. One from a later fjspt is refused."""
    named = (row.at(1) for row in sheet.rows[:5] if row.at(0) == "Format")
    name = next((str(name) for name in named if name in (INSTANCE_FORMAT, SCHEDULE_FORMAT)), None)
    for row in sheet.rows[:5] if name else ():
        if row.at(0) == "Version":
            with placed(sheet.file):
                check_version(Amounts(sheet, "version").required(row, 1))
    return name


def settle_settings(survey: Survey, sheet: Sheet) -> Table:
    """The settings as a table of one row, in which each label is a heading."""
    labelled = [(row, row.filled[0]) for row in sheet.rows if row.at(row.filled[0] + 1) is not None]
    labelled = [(row, k) for row, k in labelled if row.cells[k] not in ("Setting", "Format", "Version")]
    left = labelled[0][1] if labelled else 0
    labels, values = (Row(left + side, [row.cells[k + side] for row, k in labelled]) for side in (0, 1))
    turned = replace(sheet, rows=[labels, values][: 2 * bool(labelled)], former_lines=[row.line for row, _ in labelled])
    table = Table(survey, turned, Header(labels, [], 1), "settings", sheet)
    table.rows = [values]  # even if it reads like a total or a comment
    table.adopt("sure", "by its labels")
    for column in table.columns:
        if column.certainty == "likely" and meaning_by(FLEET_WORDS, column.heading) == "vehicle":
            column.meaning = "vehicles" if table.has_amounts(column) else None
        if column.certainty == "likely" and column.meaning in _WEIGHTY and not changes_nothing(table, column):
            way = f"give {table.advice(column, column.meaning)} if it is, or {table.advice(column, IGNORE)}"
            table.stop(f"{called(column)} may be {_WEIGHTY[column.meaning]}; {way}", [column])
        elif column.certainty == "likely" and column.meaning in _USABLE:
            column.meaning = "other"
    for column in table.having("name"):
        if squeezed(column.heading) != "name" and column.certainty != "given":
            column.meaning = "other"
    for meaning in (*AMOUNTS, "vehicles", "name", "idle-policy"):
        table.choose(meaning)
    set_aside(table, _USABLE, ("shift", "teardown", "setup-energy", "restart", "tariff", "efficiency"))
    forms.settle_times(table, table.having("setup"))
    forms.settle_moments(table)
    forms.require_start(table)
    table.voice_doubts()
    return table
