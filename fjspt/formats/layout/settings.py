"""The sheet of settings: a row for each value that concerns the whole shop."""

from collections.abc import Sequence
from dataclasses import replace

from fjspt.errors import InputError
from fjspt.formats.cells.amounts import Amounts, is_amount, is_blank, is_date, moment_in, rough_number, spelling
from fjspt.formats.cells.dates import parse_start, time_of_day
from fjspt.formats.cells.sheet import Cell, Row, Sheet, text_of
from fjspt.formats.cells.units import TIME_UNIT_WORDS
from fjspt.formats.json_text import INSTANCE_FORMAT, SCHEDULE_FORMAT, check_version
from fjspt.formats.layout import forms
from fjspt.formats.layout.headings import guess, squeezed
from fjspt.formats.layout.lists.rosters import RESTART
from fjspt.formats.layout.meanings import IGNORE
from fjspt.formats.layout.model import Column
from fjspt.formats.layout.own_words import meaning_by, take_words
from fjspt.formats.layout.rows import Header
from fjspt.formats.layout.survey import Survey
from fjspt.formats.layout.table import Table, called
from fjspt.formats.layout.unusable import changes_nothing, set_aside
from fjspt.formats.layout.vocabulary import FLEET_WORDS
from fjspt.formats.messages import placed
from fjspt.instances.timebase import TimeBase, zone_named

_POWERS = tuple(f"{each}-power" for each in ("transport", "depot", "empty", "processing", "idle", "setup", "base"))
AMOUNTS = ("deadline", *_POWERS, "setup", "price-period")
_TIMEBASE = {
    "unit": r"time ?units?|units? of time|(zeit)?einheit|unit",
    "start": r"((plan\w*|schedule|horizon) )?(start|begin\w*)( ?(date|time|datum|zeit|of (the )?plan\w*))?"
    r"|plan\w*(start|beginn)|time (0|zero)",
    "timezone": r"time ?zone|zone|zeitzone|tz",
}
_USABLE = (*AMOUNTS, *_TIMEBASE, "vehicles", "name", "idle-policy", "real-times", "transport-price")
_TELLING = ("transport-price", "deadline", *_POWERS, "idle-policy", "real-times", "vehicles", "setup", "shift")
_WEIGHTY = {
    "vehicles": "the number of vehicles",
    "setup": "every operation's set-up time",
    "base-power": "the base load",
}
"""A label that may mean one of these is neither taken nor left out on a guess."""


def holds_settings(sheet: Sheet) -> bool:
    def is_setting(row: Row) -> bool:
        label, value = row.cells[row.filled[0]], row.at(row.filled[0] + 1)
        found = guess(label) if len(row.cells) <= 4 else None
        if len(row.cells) <= 4 and _states(meaning_by(_TIMEBASE, label), value):
            return True
        if found is None or found.meaning not in _TELLING:
            return False
        return found.sure if found.meaning in _USABLE and found.meaning not in _WEIGHTY else is_amount(value)

    return len(sheet.rows) < 60 and any(map(is_setting, sheet.rows))


def _states(meaning: str | None, value: Cell) -> bool:
    """Whether the value is one for this part of the time base. A `Unit` may as well be kW."""
    if meaning == "unit":
        return spelling(value) in TIME_UNIT_WORDS
    if meaning == "start":
        return is_date(value) or bool(moment_in(value, "date"))
    return meaning == "timezone" and not is_blank(value) and not is_amount(value)


def stated_format(sheet: Sheet) -> str | None:
    """The name of the format, on a sheet that fjspt wrote. One from a later fjspt is refused."""
    named = (row.at(1) for row in sheet.rows[:5] if row.at(0) == "Format")
    name = next((str(name) for name in named if name in (INSTANCE_FORMAT, SCHEDULE_FORMAT)), None)
    for row in sheet.rows[:5] if name else ():
        if row.at(0) == "Version":
            with placed(sheet.file):
                check_version(Amounts(sheet, "version").required(row, 1))
    return name


def _turned(survey: Survey, sheet: Sheet) -> Table:
    """The settings as a table of one row, in which each label is a heading."""
    labelled = [(row, row.filled[0]) for row in sheet.rows if row.at(row.filled[0] + 1) is not None]
    labelled = [(row, k) for row, k in labelled if row.cells[k] not in ("Setting", "Format", "Version")]
    left = labelled[0][1] if labelled else 0
    labels, values = (Row(left + side, [row.cells[k + side] for row, k in labelled]) for side in (0, 1))
    turned = replace(sheet, rows=[labels, values][: 2 * bool(labelled)], former_lines=[row.line for row, _ in labelled])
    table = Table(survey, turned, Header(labels, [], 1), "settings", sheet)
    table.rows = [values]  # even if it reads like a total or a comment
    return take_words(table, _TIMEBASE)


def settle_settings(survey: Survey, sheet: Sheet) -> Table:
    table = _turned(survey, sheet)
    table.adopt("sure", "by its labels")
    stated = _timebase_columns(table)
    for column in {*table.having(*_TIMEBASE)} - {*stated}:
        column.take(None, "likely", "its value is no unit of time, date or zone")
    for column in stated:
        column.meaning = IGNORE  # they have been read, and so are kept from the checks below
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
    for meaning in (*AMOUNTS, "vehicles", "name", "idle-policy", "transport-price"):
        table.choose(meaning)
    set_aside(
        table, _USABLE, ("shift", "teardown", "setup-energy", "restart", *RESTART, "price", "tariff", "efficiency")
    )
    forms.settle_times(table, table.having("setup", "price-period"))
    forms.settle_moments(table)
    forms.require_start(table)
    for column, meaning in stated.items():
        column.meaning = meaning
    table.voice_doubts()
    return table


def take_timebase(survey: Survey, sheets: Sequence[Sheet]) -> None:
    """The settings' unit of time, start and time zone, by which the other tables are read."""
    for sheet in sheets if sheets[1:] else ():
        said = survey.said(sheet)
        if said == "settings" or (not said and holds_settings(sheet) and all(len(r.cells) <= 4 for r in sheet.rows)):
            table = _turned(survey, sheet)
            if stated := _timebase_columns(table):
                _adopt(table, stated)
                return


def _timebase_columns(table: Table) -> dict[Column, str]:
    """A start's time of day may have a row of its own."""
    values = {column: table.rows[0].at(column.index) for column in table.having(*_TIMEBASE)}
    return {
        column: str(column.meaning)
        for column, value in values.items()
        if column.certainty == "given"
        or _states(column.meaning, value)
        or (column.meaning == "start" and time_of_day(spelling(value)) is not None and rough_number(value) is None)
    }


def _adopt(table: Table, stated: dict[Column, str]) -> None:
    reading, row = table.survey.reading, table.rows[0]
    for meaning in _TIMEBASE:
        columns = sorted((c for c in stated if stated[c] == meaning), key=lambda each: not is_date(row.at(each.index)))
        text = " ".join(text_of(row.at(column.index)) for column in columns).strip()
        try:
            if text and meaning == "unit":
                reading.adopt(time_unit=TimeBase(TIME_UNIT_WORDS.get(text.lower(), text)).time_unit)
            elif text and meaning == "start":
                found = moment_in(text, columns[0].unit or reading.date_order or "date")
                reading.adopt(start=found[0] if found else parse_start(text, reading.date_order))
            elif text:
                zone_named(text)
                reading.adopt(timezone=str(text))
        except InputError as error:
            raise table.sheet.error(error.cause, row, columns[0].index) from None
