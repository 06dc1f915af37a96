"""Which columns of a table of prices say when a price holds. Their cells tell more than their headings."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Literal, NamedTuple

from fjspt.formats.cells.amounts import rough_number, spelling
from fjspt.formats.cells.dates import is_serial
from fjspt.formats.cells.price_units import unit_in
from fjspt.formats.cells.sheet import Cell, Row, text_of
from fjspt.formats.cells.stamps import ends_in, stamp_of, zone_in
from fjspt.formats.cells.units import DATE_FORMS, PLAIN
from fjspt.formats.layout.calendar.words import minutes_in
from fjspt.formats.layout.headings import spaced, split_unit, unit_of
from fjspt.formats.layout.meanings import IGNORE
from fjspt.formats.layout.model import Column
from fjspt.formats.layout.table import Table, called
from fjspt.formats.messages import confirming, option
from fjspt.formats.prices import words
from fjspt.formats.prices.days import fill_dates_down, join_date_parts, take_day_lines
from fjspt.formats.prices.sheets import HOLDS, PriceTable
from fjspt.formats.prices.words import TIMES, Kind, kind_of
from fjspt.instances.shifts import DAY

Form = Literal["dated", "weekly", "plain"]
MEANINGS = ("start", "end", "days", "last-day", "hour")
_SAMPLE = 200


class Entry(NamedTuple):
    """One price with the cells that say when it holds. `hour` counts the hours or quarter hours of a day from 0."""

    row: Row
    column: Column
    day: Cell
    last_day: Cell
    start: Cell
    end: Cell
    hour: int | None


def kind_in(table: Table, column: Column) -> Kind:
    """What most of its cells are. A column of moments has some at midnight, and one of times may say `otherwise`."""
    cells = list(islice(table.distinct(column), _SAMPLE))
    kinds: Counter[Kind] = Counter(kind_of(cell) for cell in cells if not words.OTHERWISE.fullmatch(spelling(cell)))
    del kinds["blank"]
    if column.unit == "serial":
        return "moment" if any((rough_number(cell) or 0) % 1 for cell in cells) else "date"
    kind = max(kinds, key=lambda each: (kinds[each], each != "text")) if kinds else "blank"
    return "moment" if kind == "date" and kinds["moment"] else kind


def settle_times(prices: PriceTable) -> Form:
    table = prices.table
    for column in table.columns:
        if column.certainty != "given":
            column.take(None, "likely", "the prices do not depend on it")
        if not column.unit_is_given and _holds_serials(table, column):
            column.unit = "serial"
    _take_across(prices)
    if not prices.across:
        join_date_parts(table)
    free = {column: kind_in(table, column) for column in table.having(None) if column not in prices.prices}

    def of_kind(*kinds: Kind) -> list[Column]:
        return [column for column, kind in free.items() if kind in kinds and not column.meaning]

    if prices.across != "hours":
        _take_pair(prices, of_kind("moment"), "start", "end")
    if not any(kind_in(table, column) == "moment" for column in table.having("start", "end")):
        if prices.across != "days":
            _take_pair(prices, of_kind("date"), "days", "last-day")
            _take_pair(prices, of_kind("weekdays")[:1], "days", "days")
        if prices.across != "hours":
            _take_pair(prices, of_kind("clock", "hours"), "start", "end")
            _take_numbers(prices, of_kind("number"))
    elif not table.having("end") and (ends := list(filter(_says_end, of_kind("clock", "date")))):
        ends[0].take("end", "sure", "by its heading")
    for column in of_kind(*TIMES):
        column.take(IGNORE, "sure", "another column has the times")
    if not (table.having(*MEANINGS) or prices.across):
        way = option("map", f"[{table.sheet.title or HOLDS}]HEADING=start")
        raise table.sheet.error(f"found no column that says when a price holds; name it, as in {way}", table.header.row)
    _drop_footers(table)
    if not (prices.across or table.having("days")) and _has_times_of_day(table):
        take_day_lines(table)
    if (days := table.one("days")) and kind_in(table, days) == "date" and table.having("start", "end", "hour"):
        fill_dates_down(table, days)
    _take_ends_for_starts(table)
    return _form(prices)


def _holds_serials(table: Table, column: Column) -> bool:
    """A spreadsheet's counts of days. In a shop without dates, such numbers are more likely plain times."""
    heading, numbers = spaced(column.heading), map(rough_number, islice(table.distinct(column), _SAMPLE))
    is_timed = words.WHEN.search(heading) or words.START.search(heading) or words.END.search(heading)
    fits = is_timed and table.distinct(column) and all(map(is_serial, numbers))
    return bool(fits) and not table.sheet.ours and not unit_in(column.heading).energy


def _take_across(prices: PriceTable) -> None:
    table = prices.table
    usable = [column for column in table.columns if column.meaning in (None, "price")]
    headings = {column: table.header.row.at(column.index) for column in usable}
    hours = [column for column, heading in headings.items() if words.names_hour(heading)]
    days = [column for column in usable if kind_of(_day_heading(table, column)) in ("date", "weekdays")]
    days = [column for column in days if kind_in(table, column) in ("number", "blank")]
    if len(hours) >= 23:
        prices.across, prices.prices = "hours", hours
    elif days[1:] or (days and kind_of(headings[days[0]]) == "date"):
        prices.across, prices.prices = "days", days
    for column in prices.prices:
        column.take("price", "sure", f"its heading names its {str(prices.across)[:-1]}")
    for column in table.having(None) if prices.across == "hours" else ():
        if column.index > hours[-1].index:
            column.take(IGNORE, "sure", "it follows the hours")


def _day_heading(table: Table, column: Column) -> Cell:
    """`Mon-Fri (ct/kWh)` as `Mon-Fri`."""
    heading = table.header.row.at(column.index)
    return re.sub(r"\s*[(\[].*", "", heading) if isinstance(heading, str) else heading


def _says_end(column: Column) -> bool:
    heading = spaced(column.heading)
    return bool(words.END.search(heading)) and not words.START.search(heading)


def _take_pair(prices: PriceTable, columns: Sequence[Column], first: str, second: str) -> None:
    """Of several columns of starts, the best is one that needs no local clock. The end must go by the same clock."""
    table = prices.table
    most = max((len(table.distinct(column)) for column in columns), default=0)

    def clock(column: Column) -> tuple[bool, str]:
        found = stamp_of(ends_in(spelling(next(iter(table.distinct(column)), None)))[0], "day-first")
        return bool(found and found[0].tzinfo), str(zone_in(prices.caption(column)) or "")

    def merit(column: Column) -> tuple[bool, ...]:
        has_offset, zone = clock(column)
        says_start = bool(words.START.search(spaced(column.heading)))
        return 2 * len(table.distinct(column)) > most, has_offset, zone == "UTC", says_start, bool(zone)

    starts = [column for column in columns if not _says_end(column)]
    if starts and not table.having(first):
        max(starts, key=merit).take(first, "sure", "by its values")
    start = table.one(first)
    ends = [each for each in columns if not each.meaning and (_says_end(each) or not each.heading)]
    ends = [each for each in ends if not start or clock(each)[1] in ("", clock(start)[1])]
    if ends and not table.having(second):
        ends[0].take(second, "sure", "by its heading" if ends[0].heading else "it follows the start")


def _take_numbers(prices: PriceTable, columns: Sequence[Column]) -> None:
    """Numbers are plain times, or they are hours of the day: by the clock under From and To, and else counted."""
    table = prices.table
    has_days = bool(table.having("days") or prices.across)
    for column in columns if not table.having("start", "hour") else ():
        heading = spaced(column.heading)
        if any(unit_in(prices.caption(column))) or "price" in heading:
            continue
        is_hour = words.HOUR.search(spaced(split_unit(column.heading)[0])) and not words.START.search(heading)
        if is_hour and (has_days or (len(table.rows) == 24 and table.survey.reading.has_date)):
            column.take("hour", "sure", "by its heading")
            return
        if _says_end(column) and not table.having("end"):
            column.take("end", "sure", "by its heading")
        elif (is_hour or words.START.search(heading) or words.WHEN.fullmatch(heading)) and not table.having("start"):
            column.take("start", "sure", "by its heading")
    if columns[1:] and not table.having("start", "hour") and not (has_days or columns[0].meaning):
        columns[0].take("start", "likely", "it comes first")
    for column in table.having("start", "end"):
        if column in columns and not has_days:
            column.unit = unit_of(column.heading, "time")


def _drop_footers(table: Table) -> None:
    """Rows such as `Source: ...` or a header again. In a short table without dates, text may say when."""
    when = table.having("start", "end", "hour", "days")
    if not when or not (len(table.rows) > 23 or any(kind_in(table, each) in ("moment", "date") for each in when)):
        return
    is_weekly = any(kind_in(table, column) == "weekdays" for column in when)
    kept, dropped = list[Row](), list[Row]()
    for row in table.rows:
        filled = [each.index for each in when if row.at(each.index) is not None] or row.filled[:1]
        is_text = all(_is_remark(row.cells[k]) for k in filled) and not (is_weekly and len(row.filled) > 1)
        (dropped if is_text else kept).append(row)
    if dropped:
        table.sheet.notice(f"rows without a time were not used: {table.sheet.lines(row.line for row in dropped)}")
        table.take_rows(kept)


def _has_times_of_day(table: Table) -> bool:
    return bool(table.having("hour")) or any(
        kind_in(table, each) in ("clock", "hours") for each in table.having("start")
    )


def _is_remark(cell: Cell) -> bool:
    text = spelling(cell)
    is_timed = re.match(r"h?\d", text) or words.OTHERWISE.fullmatch(text)
    return isinstance(cell, str) and not is_timed and kind_of(cell) in ("text", "blank")


def _take_ends_for_starts(table: Table) -> None:
    """Times of day that run up to 24:00, and never are 00:00, are those at which the hours end."""
    if (
        (start := table.one("start"))
        and table.having("days")
        and not table.having("end")
        and start.certainty != "given"
    ):
        minutes = {minutes_in(spelling(cell)) for cell in table.distinct(start)}
        if DAY in minutes and 0 not in minutes:
            start.take("end", "sure", "its times run up to 24:00")


def _form(prices: PriceTable) -> Form:
    table = prices.table
    ends = table.having("start", "end")
    kinds = {kind_in(table, column) for column in table.having(*MEANINGS)} - {"blank"}
    kinds |= {kind_of(_day_heading(table, column)) for column in prices.prices if prices.across == "days"}
    if any(each.unit_is_given and each.unit not in DATE_FORMS for each in ends) and not table.having("days"):
        return "plain"
    if kinds & {"moment", "date"}:
        return "dated"
    if kinds != {"number"} or prices.across or table.having("hour") or any(each.unit == "clock" for each in ends):
        return "weekly"
    numbers = {rough_number(cell) for column in ends for cell in table.distinct(column)} - {None}
    is_daily = ends[1:] and table.survey.reading.has_date and numbers <= {*range(25)} and not table.sheet.ours
    if is_daily and not any(column.unit for column in ends):
        as_clock, as_number = (" ".join(table.advice(c, f"{c.meaning}:{u}") for c in ends) for u in ("clock", PLAIN))
        text = f"the numbers under {called(ends[0])} were read as hours of each day"
        table.sheet.doubt(text, confirming(as_clock, as_number))
        return "weekly"
    return "plain"


def entries_of(prices: PriceTable) -> Iterator[Entry]:
    table = prices.table
    day, last_day, start, end = (
        column.index if (column := table.one(meaning)) else None for meaning in ("days", "last-day", "start", "end")
    )
    hours, across = _hours_down(table), _hours_across(prices)
    for row, hour in zip(table.rows, hours, strict=True):
        for column in prices.prices:
            own = _day_heading(table, column) if prices.across == "days" else row.at(day)
            yield Entry(row, column, own, row.at(last_day), row.at(start), row.at(end), across.get(column, hour))


def _hours_down(table: Table) -> Sequence[int | None]:
    """They count from 1 unless there is a 0."""
    if not (column := table.one("hour")):
        return [None] * len(table.rows)
    numbers = {}
    for row, cell in zip(table.rows, table.cells(column), strict=True):
        if not (found := re.fullmatch(r"h?(\d{1,3})(?:[.,]0+| ?[ab])?", spelling(cell))):
            raise table.sheet.error(f"{text_of(cell)!r} is not the number of an hour", row, column.index)
        numbers[cell] = int(found[1])
    first = min(1, *numbers.values())
    return [numbers[cell] - first for cell in table.cells(column)]


def _hours_across(prices: PriceTable) -> dict[Column, int]:
    """The second turn of the hour that the clocks repeat, as in `Hour 3B`, has the number of the column before it."""
    numbers, seen, hour = {}, set(), -1
    for column in prices.prices if prices.across == "hours" else ():
        heading = spelling(column.heading)
        numbers[column] = hour = hour + (heading not in seen and not re.search(r"\d ?b\b", heading))
        seen.add(heading)
    return numbers


def parts_of_day(entries: Sequence[Entry]) -> int:
    """Into how many parts the numbered hours divide a day. The day on which the clocks go back has some more."""
    most = max(entry.hour or 0 for entry in entries)
    return next((parts for parts in (24, 48, 96) if most < parts * 25 / 24), 288)
