"""How a column writes its times and moments: as plain numbers, as durations, as dates, or as rates."""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta

from fjspt.formats.cells import dates
from fjspt.formats.cells.amounts import (
    CLOCK,
    is_amount,
    is_date,
    moment_in,
    rough_number,
    spelling,
    two_parts,
)
from fjspt.formats.cells.sheet import Cell, Elapsed, text_of
from fjspt.formats.cells.units import DATE_FORMS, PLAIN, RATES, SECONDS_IN
from fjspt.formats.layout.headings import spaced, unit_of
from fjspt.formats.layout.lengths import POINTED, ask_for_form, settle_length, settle_point
from fjspt.formats.layout.meanings import IGNORE, MEANINGS
from fjspt.formats.layout.model import Column
from fjspt.formats.layout.table import Table, called, listed
from fjspt.formats.messages import DATE_ORDER, confirming
from fjspt.instances.checks import shown

_SAYS_DATE = re.compile(r"\bdate\b|datum|termin|fecha|echeance|期|дата")
_SAYS_WEEK = re.compile(r"\b(week|wk|kw|cw|semaine|semana)\b|woche|周")
_WEEK = re.compile(r"(\d{4}[-/ ]?)?(w|wk|kw|cw|week)\.? ?\d\d?([-/. ]\d{2,4})?")
_YEAR_AND_WEEK = r"20[2-6]\d[.,]?[0-5]\d"
_LIKE_A_DATE = rf"{_YEAR_AND_WEEK}|1?[2-6]\d[01]\d[0-3]\d|[0-2]?\d[.,][0-5]\d"


def settle_times(table: Table, columns: Sequence[Column]) -> None:
    """Columns that hold lengths of time. Only those of processing may be rates, which the quantities will settle."""
    for column in columns:
        _settle_format(table, column)
    may_be_rates = table.having("time", "machine-time") if table.holds == "operations" else []
    refuse_rates(table, [column for column in columns if column not in may_be_rates])
    for column in columns:
        if column.meaning and not _has_form(column):
            settle_length(table, column)


def refuse_rates(table: Table, columns: Sequence[Column], other_way: str = "write times instead") -> None:
    rates = [column for column in columns if column.unit in RATES and not _has_form(column)]
    if rates:
        way = " ".join(table.advice(column, f"{column.meaning}:{column.unit}") for column in rates)
        table.stop(
            f"under {listed(rates)} is a rate, not a time, so the faster machine has the larger number; "
            f"to plan one piece of each job, give {way}; else {other_way}",
            rates,
        )


def _settle_format(table: Table, column: Column) -> None:
    """A number format such as `0 "h"` shows a unit that the cells do not hold."""
    texts = sorted(table.sheet.format_texts.get(column.index, ())) if not table.sheet.former_lines else []
    units = {"week" if re.search("KW|CW|[Ww]eek", text) else unit_of(text, "time") for text in texts} - {None}
    if column.unit_is_given or not units:
        return
    if len(units) == 1 and "week" not in units:
        column.unit = units.pop()
    else:
        way = f"write plain numbers in one unit, or give {table.advice(column, f'{column.meaning}:{PLAIN}')}"
        table.stop(
            f"the cells under {called(column)} are formatted as {' and '.join(map(repr, texts))}; {way}", [column]
        )


def _has_form(column: Column) -> bool:
    """Whether the user has named the form. A plain unit leaves open how `1:30` is meant."""
    return column.unit_is_given and column.unit not in SECONDS_IN


def settle_moments(table: Table) -> None:
    """Releases, deadlines, starts and ends. In a table that fjspt wrote, numbers are numbers."""
    columns = [each for each in table.columns if each.meaning in MEANINGS and MEANINGS[each.meaning].kind == "moment"]
    for column in sorted(
        columns, key=lambda each: each.unit_is_given or not any(map(_shows_order, table.distinct(each)))
    ):
        _settle_format(table, column)
        cells = table.values(column)
        if not cells or column.unit_is_given or not column.meaning:
            continue
        if dated := [cell for cell in cells if is_date(cell)] or _in_digits(table, column, cells):
            _settle_dates(table, column, cells, dated)
        elif all(map(_may_be_time_of_day, cells)):
            if column.unit == "mm:ss" or (table.survey.reading.origin is None and _count_from_zero(table, columns)):
                settle_length(table, column)
            else:
                column.unit = "clock"
        elif table.holds != "schedule" and (
            any(_WEEK.fullmatch(spelling(cell)) for cell in cells) or _SAYS_WEEK.search(spaced(column.heading))
        ):
            way = f"write dates in its place, or give {table.advice(column, IGNORE)} to plan without it"
            table.stop(f"{called(column)} holds week numbers, which name no moment; {way}", [column])
        elif not table.is_ours:
            _settle_numbers(table, column, cells)
        elif _have_lost_their_format(table, column, cells):
            column.unit = "serial"


def _have_lost_their_format(table: Table, column: Column, cells: list[Cell]) -> bool:
    """Whether the dates in one of fjspt's work lists have become a spreadsheet's numbers. Plain times state a unit."""
    serials = all(dates.is_serial(rough_number(cell)) for cell in cells)
    return table.holds == "schedule" and column.unit is None and serials and _lie_near_start(table, cells)


def _may_be_time_of_day(cell: Cell) -> bool:
    is_length = isinstance(cell, Elapsed) or rough_number(cell) is not None
    return not is_length and dates.time_of_day(spelling(cell)) is not None


def _count_from_zero(table: Table, columns: Sequence[Column]) -> bool:
    """Whether moments such as `1:30` are times since 0, and no times of day: as they are if one is 0 or past 24 hours.

    With --time-unit, which is for durations, so are those that all lie in the small hours.
    """
    texts = [(each.meaning, spelling(cell)) for each in columns for cell in table.values(each)]
    hours = [int(found[1]) for _, text in texts if (found := CLOCK.fullmatch(text))]
    at_zero = any(meaning in ("start", "release") and not text.strip("0:") for meaning, text in texts)
    return at_zero or max(hours, default=9) > 24 or (bool(table.survey.reading.time_unit) and max(hours, default=9) < 4)


def _shows_order(cell: Cell) -> bool:
    """Whether it is a date of which the day can be told from the month."""
    return is_date(cell) and bool(moment_in(cell, "day-first")) != bool(moment_in(cell, "month-first"))


def _in_digits(table: Table, column: Column, cells: list[Cell]) -> list[Cell]:
    """Dates such as 20270315 or 15032027. One that is mistyped must not turn them all into plain times."""
    says_date = _SAYS_DATE.search(spaced(column.heading)) or table.survey.reading.has_date
    if table.is_ours or column.unit or table.holds == "schedule" or not says_date:
        return []
    long = [cell for cell in cells if re.fullmatch(r"\d{7,14}", text_of(cell))]
    return long if any(moment_in(cell, form) for cell in long for form in dates.ORDERS) else []


def _settle_dates(table: Table, column: Column, cells: list[Cell], dated: list[Cell]) -> None:
    others = {*cells} - {*dated}
    if numbers := [c for c in cells if c in others and rough_number(c) is not None and not moment_in(c, "date")]:
        mixed = f"{shown(text_of(dated[0]))} is a date, but {shown(text_of(numbers[0]))} in its column is a number"
        table.stop(f"{mixed}; write them all alike", [column], table.row_of(column, dated[0]))
        return
    fits = [form for form in ("date", *dates.ORDERS) if all(moment_in(cell, form) for cell in dated)]
    order = table.survey.reading.date_order
    settled = [order] if order else [each.unit for each in table.columns if each.unit in fits and each.unit != "date"]
    fits = settled[:1] if settled and "date" not in fits and settled[0] in fits else fits  # as in its other columns
    undotted = [cell for cell in dated if not dates.has_points(text_of(cell))]
    if differ := [cell for cell in undotted if len({moment_in(cell, form) for form in fits}) > 1]:
        what = f"{called(column)} holds {shown(text_of(differ[0]))}, a date that can be read in two ways"
        table.stop(f"{what}; {DATE_ORDER}", [column], table.row_of(column, differ[0]))
    elif fits:
        column.unit = fits[0]
    elif all(dates.lacks_year(spelling(cell)) for cell in dated):
        column.unit = "day.month"
    else:
        _refuse_dates(table, column, next((cell for cell in dated if not moment_in(cell, "day-first")), dated[0]))


def _refuse_dates(table: Table, column: Column, cell: Cell) -> None:
    way = "write it as 2027-03-15 or 2027-03-15 14:30, by the local clock"
    way += f", or give {table.advice(column, IGNORE)} to plan without it" * (table.holds != "schedule")
    cause = f"{called(column)} holds {shown(text_of(cell))}, which looks like a date, but is none that can be read"
    table.stop(f"{cause}; {way}", [column], table.row_of(column, cell))


def _settle_numbers(table: Table, column: Column, cells: list[Cell]) -> None:
    """Numbers that may be dates or times of day. Without a second sign of that, they are numbers with a doubt."""
    says_date = column.unit is None and _SAYS_DATE.search(spaced(column.heading))
    plainly = table.advice(column, f"{column.meaning}:{PLAIN}")

    def all_are(pattern: str) -> bool:
        return all(re.fullmatch(pattern, text_of(cell)) for cell in cells)

    padded = any(re.match(r"0\d", text_of(cell)) for cell in cells)
    serials = all(dates.is_serial(rough_number(cell)) for cell in cells)
    if all(moment_in(cell, "date") for cell in cells):
        column.unit = "date"
    elif serials and (says_date or column.clock or (table.holds == "schedule" and not all_are(r"\d+"))):
        column.unit = "serial"
    elif serials and table.holds != "schedule" and column.unit is None and _lie_near_start(table, cells):
        column.unit, right = "serial", table.advice(column, f"{column.meaning}:serial")
        text = f"{called(column)} was read as a spreadsheet's dates, since as such they lie near the start"
        table.sheet.doubt(text, confirming(right, plainly))
    elif says_date and all_are(_YEAR_AND_WEEK):
        way = f"write dates in its place, or give {plainly} if they are plain times"
        table.stop(f"{called(column)} seems to hold week numbers, such as {text_of(cells[0])}; {way}", [column])
    elif (says_date or padded or column.clock) and table.holds != "schedule" and _are_days_and_months(cells):
        column.unit = "day.month"
    elif any(each.unit == "clock" for each in table.columns) and all_are(r"\d\d[.,]?[0-5]\d"):
        column.unit = "clock"
    elif padded and all(dates.time_of_day(two_parts(cell)) is not None for cell in cells):
        ask_for_form(table, column, cells[0], "which may be a time of day", clock="if it is", number="for a plain time")
    elif column.unit in POINTED or (column.unit == "hours" and table.holds != "schedule"):
        settle_point(table, column)
    elif column.unit is None and (serials or all_are(_LIKE_A_DATE if table.holds != "schedule" else r"\d{10,14}")):
        text = f"{called(column)} was read as plain times, though {text_of(cells[0])} may be a date or a time of day"
        table.sheet.doubt(text, confirming(plainly))
    elif says_date and all_are(r"\d\d?[.,]\d\d?"):
        ask_for_form(table, column, cells[0], "which may be a date without its year", number="if it is a plain time")


def _lie_near_start(table: Table, serials: list[Cell]) -> bool:
    start = table.survey.reading.origin
    years = (dates.serial_moment(rough_number(cell) or 0).year for cell in serials)
    return start is not None and all(abs(year - start.year) <= 1 for year in years)


def _are_days_and_months(cells: list[Cell]) -> bool:
    """As `15.03` is, where a spreadsheet may have made 15.1 of `15.10`."""
    two_places = any(re.fullmatch(r"\d\d?[.,]\d\d", text_of(cell)) for cell in cells)
    return two_places and all(moment_in(cell, "day.month", datetime(2028, 7, 1)) for cell in cells)


def _first_moment(table: Table, columns: Sequence[Column]) -> datetime | None:
    """The earliest of the dates in these columns."""
    moments = (moment_in(cell, column.unit or "") for column in columns for cell in table.distinct(column))
    return min((each[0] for each in moments if each), key=lambda when: when.replace(tzinfo=None), default=None)


def _first_time_of_day(table: Table, columns: Sequence[Column]) -> str:
    """The one after the longest pause, since a night's work runs over midnight. Near a tie, the earliest."""
    day = timedelta(days=1)
    opening = [column for column in columns if column.meaning in ("start", "release")] or columns
    firsts, every = (
        {(dates.time_of_day(two_parts(cell)) or timedelta()) % day for column in each for cell in table.values(column)}
        for each in (opening, columns)
    )
    clocks = sorted(every)
    pauses = {clock: (clock - before) % day for before, clock in zip([clocks[-1], *clocks], clocks, strict=False)}
    first = max(sorted(firsts), key=lambda clock: pauses[clock] + (clock == min(firsts)) * timedelta(hours=4))
    return f"{dates.NO_DAY + first:%H:%M}"


def require_start(table: Table) -> None:
    """Dates and times of day are counted from the start of the plan, in the shop's unit, so both must be known."""
    reading, columns = table.survey.reading, [column for column in table.columns if column.unit in DATE_FORMS]
    columns = [column for column in columns if column.meaning and not table.is_empty(column)]
    dated = [column for column in columns if column.unit != "clock"]
    lacks_start = reading.origin is None or (dated and not reading.has_date)
    if columns and (lacks_start or not reading.shop_unit):
        if first := _first_moment(table, dated):
            opening = [column for column in dated if column.meaning not in ("deadline", "soft-due")]
            first -= timedelta(days=7) * (_first_moment(table, opening) != first and first.year > 1900)  # time to work
            example = f"{first:%Y-%m-%d %H:%M}"
        elif dated:
            example = f"{datetime.now():%Y-%m-%d} 06:00"
        else:
            example = _first_time_of_day(table, columns)
        asking = reading.asking_for_clock(example if lacks_start else None)
        plain = PLAIN if dated else "h:mm"
        numbers = [column for column in columns if all(is_amount(cell) for cell in table.values(column))]
        elapsed = " ".join(table.advice(column, f"{column.meaning}:{plain}") for column in numbers)
        others = [f"give {elapsed} if they count from time 0"] if numbers else []
        others += [f"give {table.advice(columns, IGNORE)} to plan without them"] * (table.holds != "schedule")
        held = f"{listed(columns)} {'hold' if columns[1:] else 'holds'} {'dates' if dated else 'times of day'}"
        cause = f"{held}, such as {shown(columns[0].sample)}; {', or '.join([str(asking), *others])}"
        table.survey.problems.append(table.sheet.error(cause, table.header.row))
    elif clocks := [column for column in columns if column.unit == "clock"]:
        text = f"the times of day under {listed(clocks)} were taken to lie within 24 hours after the start"
        table.sheet.doubt(text, "add the dates to them")
