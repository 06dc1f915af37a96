"""Sheets of shifts and of breaks, and the columns about them in a table of machines."""

import re
from collections.abc import Sequence
from itertools import pairwise

from fjspt.formats.cells.amounts import is_amount, is_blank, is_date, spelling
from fjspt.formats.cells.dates import time_of_day
from fjspt.formats.cells.sheet import HEADER_DEPTH, Cell, Row, Sheet, text_of
from fjspt.formats.layout.by_content import holds_counts
from fjspt.formats.layout.calendar import words
from fjspt.formats.layout.exported_dates import take_fractions
from fjspt.formats.layout.headings import meaning_of, spaced, unit_of
from fjspt.formats.layout.meanings import IGNORE
from fjspt.formats.layout.model import Certainty, Column
from fjspt.formats.layout.names import by_name
from fjspt.formats.layout.own_words import meaning_by, take_words
from fjspt.formats.layout.rows import Header
from fjspt.formats.layout.survey import Survey
from fjspt.formats.layout.table import Table, table_at
from fjspt.formats.layout.unusable import set_aside
from fjspt.formats.layout.vocabulary import SHEET_CLUES, YES
from fjspt.formats.messages import option
from fjspt.instances.timebase import WEEKDAYS

KINDS = ("shifts", "breaks")
COLUMNS = (
    *("days", "last-day", "weekday", "shift", "shift-start", "shift-end"),
    *("break", "break-start", "break-end", "pauses"),
)
_LABELS = ("machine", "group", "name", "description")
_OF_OTHER_TABLES = {"job", "part", "operation", "processing-power", "idle-power", "setup", "travel-time", "family"}
_ENDS = {"start": "start", "from": "start", "end": "end", "to": "end"}


def without_calendars(survey: Survey, sheets: Sequence[Sheet]) -> list[Sheet]:
    """Mark the sheets of shifts and of breaks, and return the others. They are read once the machines are known."""
    for sheet in sheets if sheets[1:] else ():
        if not survey.said(sheet) and (found := _recognised(survey, sheet)):
            survey.take(sheet, *found)
    return [sheet for sheet in sheets if survey.sheets[sheet].holds not in KINDS] or list(sheets)


def _recognised(survey: Survey, sheet: Sheet) -> tuple[str, Certainty, str] | None:
    """A title such as `Calendar` leaves it to each row whether it is about open or closed time."""
    title, index = spaced(sheet.title or ""), _header_index(survey, sheet)
    meanings = set() if index is None else _meanings(survey, sheet.rows[index])
    closed, opened, either = (re.search(rf"\b({each})\b", title) for each in (words.CLOSED, words.OPEN, words.EITHER))
    is_dated = "machine" in meanings and meanings & {"start", "break-start", "days"}
    is_upkeep = is_dated and re.search(f"{words.OF_SOME}|{words.UPKEEP}", title)
    own = "job" if meanings >= {"job", "start"} else "operation"  # upkeep may have orders or tasks of its own
    others = _OF_OTHER_TABLES - ({own} if is_upkeep else set())
    if any(_meanings(survey, row) & others for row in sheet.rows[: 1 + (index or 0)]):
        return None
    if is_upkeep and not opened:
        return "breaks", "sure", "by its title"
    found = closed or opened or either  # but a `Cost breakdown` is no breakdown, and `Closed orders` no closed time
    leads = found and title.startswith(found[0]) and _has_times(sheet)
    is_plain = leads or re.search(dict(SHEET_CLUES)["shift"], title)
    if found and (is_plain or meanings >= {"start", "end"} or meanings >= {"machine", "days"}):
        return "breaks" if closed and not opened else "shifts", "sure", "by its title"
    spans = meanings >= {"start", "end"} and "time" not in meanings and _has_moments(sheet)
    telling = {"weekday", "shift-start", "break-start"} & meanings or meanings >= {"break", "days"}
    if (
        (spans or telling)
        and meaning_of(sheet.title) not in ("machine", "other")
        and not _is_matrix(survey, sheet, index or 0)
    ):
        return "shifts", "sure", "by its headings"
    return None


def _is_matrix(survey: Survey, sheet: Sheet, index: int) -> bool:
    """Machines and families may be named like weekdays, as `FR` and `SA` are. In a matrix they also head the rows."""
    across = {text_of(cell) for cell in sheet.rows[index].cells[1:400] if _meanings(survey, Row(0, [cell]))}
    down = {text_of(cell) for row in sheet.rows[index + 1 :] for cell in row.cells[:2]}
    return bool(across) and across <= down


def _has_moments(sheet: Sheet) -> bool:
    """Under `From` and `To`, a list of trips or of changeovers has names."""
    return any(sum(map(_is_value, row.cells[:100])) > 1 for row in sheet.rows[:HEADER_DEPTH])


def _has_times(sheet: Sheet) -> bool:
    cells = (cell for row in sheet.rows[:HEADER_DEPTH] for cell in row.cells[:100])
    return not sheet.rows[1:] or any(_is_value(cell) or words.weekdays_in(spelling(cell)) for cell in cells)


def _is_value(cell: Cell) -> bool:
    text = spelling(cell)
    return is_amount(cell) or is_date(cell) or time_of_day(text) is not None or bool(words.hours_in(text))


def _own_meaning(cell: Cell) -> str | None:
    return "weekday" if type(cell) is str and _names_days(cell) else meaning_by(words.HEADINGS, cell)


def _names_days(heading: Cell) -> bool:
    return bool(words.weekdays_in(spelling(heading))) and not meaning_by(words.HEADINGS, heading)


def _meanings(survey: Survey, row: Row) -> set[str]:
    own = {cell: _own_meaning(cell) for cell in row.cells[:400]}
    usual = survey.meanings_in(Row(0, [cell for cell, meaning in own.items() if not meaning]))
    return {_ENDS.get(meaning, meaning) for meaning in (*usual, *filter(None, own.values()))}


def _header_index(survey: Survey, sheet: Sheet) -> int | None:
    """The last of the first rows that have no values, if it has a known heading. A header may have dates across."""
    found = None
    for index, row in enumerate(sheet.rows[:HEADER_DEPTH]):
        meanings = _meanings(survey, row) & {*COLUMNS, *_LABELS, "start", "end"}
        values = list(filter(_is_value, row.cells[:400]))
        if len(row.filled) == 1 and not (values or (found is not None and len(sheet.rows[found].filled) > 1)):
            found = index if meanings else found
        elif meanings - {"break", "weekday"} and (not values or (len(values) > 2 and all(map(is_date, values)))):
            return index
        elif values:
            break
        elif meanings:
            return index
    return found


def settle_calendar(survey: Survey, sheet: Sheet, machines: Sequence[str]) -> Table:
    """The table on a sheet that is marked as one of shifts or of breaks. A list of dates needs no headings."""
    layout, index = survey.sheets[sheet], _header_index(survey, sheet)
    holds = layout.holds or "shifts"
    if _meanings(survey, Row(0, [row.at(0) for row in sheet.rows])) >= {"start", "end"}:  # it is listed across
        turned = sheet.transposed(HEADER_DEPTH)
        table = Table(survey, turned, Header(turned.rows[0], [], 1), holds, sheet)
    elif index is None:
        first = next((k for k, row in enumerate(sheet.rows) if re.search(r"\d", " ".join(map(text_of, row.cells)))), 0)
        headed = first and len(sheet.rows[first - 1].filled) >= len(sheet.rows[first].filled)
        blank = Header(Row(sheet.rows[first].line, [None] * max(len(row.cells) for row in sheet.rows)), [], first)
        table = table_at(survey, sheet, first - 1, holds) if headed else Table(survey, sheet, blank, holds)
        table.rows = sheet.rows[first:]
    else:
        table = table_at(survey, sheet, index, holds)
    take_words(table, words.HEADINGS).adopt(layout.certainty, layout.reason)
    _take_days(table)
    for column in () if table.having("machine", "group") else table.having("name", None):
        if column.certainty != "given" and by_name(map(text_of, table.distinct(column)), machines):
            column.take("machine", "sure", "it names machines")
    for column in table.columns:
        if column.certainty != "given" and not table.is_empty(column):
            _take_by_content(table, column)
    _take_ends(table, holds[:-1])
    if table.having("days", "weekday"):
        take_fractions(table, table.having("shift-start", "shift-end", "break-start", "break-end"))
    set_aside(table, (*COLUMNS, *_LABELS, "time"), ("machine-count", "efficiency", "operator"))
    if table.rows and not table.having(*COLUMNS) and not survey.problems:
        way = f"name others as in {option('map', f'[{sheet.title or holds}]HEADING={holds[:-1]}-start')}"
        way += f", or give {survey.ignoring_sheet(sheet)} to plan without" * bool(sheet.title)
        raise sheet.error(f"found no table of {holds}: it needs the headings Days or Date, From and To; {way}")
    table.voice_doubts()
    return table


def _take_days(table: Table) -> None:
    _spell_out_days(table)
    for column in table.columns:
        heading = table.header.row.at(column.index)
        if column.certainty != "given" and (_names_days(heading) or (table.holds in KINDS and is_date(heading))):
            column.take("weekday", "sure", "by its heading")


def _spell_out_days(table: Table) -> None:
    """`M`, `T` and `W` are weekdays only in a run of at least five."""
    cells = list(table.header.row.cells)
    initials = "".join(text[0] if 0 < len(text := spelling(cell)) < 3 else " " for cell in cells)
    if run := re.search("|".join(f"{each[:5]}({each[5]}{each[6]}?)?" for each in words.INITIALS), initials):
        cells[run.start() : run.end()] = WEEKDAYS[: len(run[0])]
        table.header = table.header._replace(row=Row(table.header.row.line, cells))


def _take_by_content(table: Table, column: Column) -> None:
    cells = [cell for cell in table.distinct(column) if not is_blank(cell) and spelling(cell) not in words.OFF]
    texts, unknown = list(map(spelling, cells)), column.meaning not in (*COLUMNS, *_ENDS, "machine", "group", IGNORE)
    dated = all(map(is_date, cells))
    marks = {*map(spelling, table.distinct(column))} <= words.MARKS
    heading = spaced(column.heading)
    if marks and table.holds == "shifts" and re.fullmatch(words.WORKED, heading):
        column.take("shift", "sure", "it says whether the row is worked")
    elif marks and column.meaning == "break" and table.holds in KINDS:
        column.reason = "it says whether the day is closed"
    elif unknown and re.fullmatch(words.PAST, heading):
        column.take(None, "likely", "it is about the past")
    elif column.meaning == "days" and _counts_days(table, column):
        column.meaning, column.unit = "time", "days"
    elif cells and not (column.heading or column.meaning) and all(time_of_day(text) is not None for text in texts):
        column.take("end" if table.having("start") else "start", "likely", "it holds times of day")
    elif column.meaning == "break" and not any(re.search(r"\d", text) for text in texts):
        column.meaning = "name"  # as under `Holiday`
    elif cells and unknown and (dated or all(map(words.weekdays_in, texts))):
        firsts = table.having("days", *() if table.having("end", "break-end") else ("start", "break-start"))
        follows = dated and any(any(map(is_date, table.distinct(each))) for each in firsts)
        column.take("last-day" if follows else "days", "likely" if follows else "sure", "by its values")
    elif cells and unknown and all(map(words.hours_in, texts)):
        column.take(table.holds[:-1], "sure", "by its values")
    elif unknown and not column.heading and table.holds == "breaks" and not table.has_amounts(column):
        column.take("description", "likely", "it has no heading")


def _counts_days(table: Table, column: Column) -> bool:
    """As a column `Days` does beside the first day of a holiday."""
    dated = (each for each in table.having("days", "start") if any(map(is_date, table.distinct(each))))
    return table.holds == "breaks" and any(dated) and holds_counts(table, column, 366)


def _take_ends(table: Table, kind: str) -> None:
    """A plain `From` and `To` are those of a shift or of a break, as the table is."""
    for day, clock in pairwise(table.columns):
        is_clock = clock.certainty != "given" and spaced(clock.heading) in ("time", "zeit", "uhrzeit", "at", "um")
        if is_clock and day.meaning in (*_ENDS, "days", "last-day") and any(map(is_date, table.distinct(day))):
            side = {**_ENDS, "days": "start", "last-day": "end"}[day.meaning]
            if not any(words.hours_in(spelling(cell)) for cell in table.distinct(clock)):
                day.meaning = "days" if side == "start" else "last-day"
                clock.take(side, "sure", "it follows a date")
    for column in table.having(*_ENDS):
        column.meaning = f"{kind}-{_ENDS[str(column.meaning)]}"
    for column in table.having(*{*COLUMNS} - {"days"}):
        column.unit = column.unit or unit_of(column.heading, "time")


def take_calendar_columns(table: Table) -> None:
    """In a table of machines, where every column about a calendar has so far been taken for `shift`."""
    take_words(table, {"pauses": words.PAUSES, **words.MACHINE_HEADINGS})
    _take_days(table)
    for lone in table.having("weekday") if len(table.having("weekday")) == 1 else ():
        if not any(words.hours_in(spelling(cell)) for cell in table.distinct(lone)):
            lone.take(None, "likely", "its heading is not known")  # a short heading may only look like a weekday
    for column in table.having("shift"):
        if column.certainty != "given" and re.match("last|letzte", spaced(column.heading)):
            column.take(None, "likely", "it is about the past")
    for column in table.columns:
        if column.certainty != "given" and not table.is_empty(column):
            _check_by_content(table, column)
    for column in table.having("shift"):
        side = {**_ENDS, "release": "start", "deadline": "end"}.get(column.was_heading_for or "")
        if side and not all(spelling(cell) in (*YES, *words.OFF, "") for cell in table.cells(column)):
            column.meaning = f"shift-{side}"
    _take_ends(table, "shift")


def _check_by_content(table: Table, column: Column) -> None:
    """In a table of machines, `Hours` may hold shifts, whereas `Repairs` may count them and `From` name the maker."""
    cells = table.values(column)
    heading = spaced(column.heading)
    if column.meaning in (None, "time") and re.search("hours|time|zeit", heading):
        if all(words.hours_in(spelling(cell)) for cell in cells):
            column.take("shift", "sure", "by its values")
    elif column.was_heading_for != "shift" and column.meaning in ("days", "break") and all(map(is_amount, cells)):
        if not table.having("shift-start", "break-start"):
            column.take(None, "likely", "it holds only amounts")
    elif column.was_heading_for in ("from", "to") and not any(re.search(r"\d", text_of(cell)) for cell in cells):
        column.take(None, "likely", "it holds no times")
