"""Peak and off-peak hours: prices by the weekday and the local clock, which repeat."""

from collections.abc import Sequence
from datetime import datetime, time, timedelta
from typing import NamedTuple

from fjspt.errors import InputError
from fjspt.formats.cells.amounts import spelling
from fjspt.formats.cells.dates import clock_text
from fjspt.formats.cells.sheet import Cell, Row, Sheet, text_of
from fjspt.formats.layout.calendar.words import EVERY_DAY, hours_in, minutes_in, over_midnight, weekdays_in
from fjspt.formats.prices import words
from fjspt.formats.prices.steps import Listing, lengths_of
from fjspt.formats.prices.times import Entry, parts_of_day
from fjspt.instances.checks import shown
from fjspt.instances.shifts import DAY, WEEK
from fjspt.instances.timebase import WEEKDAYS, TimeBase


class _Band(NamedTuple):
    """Minutes of the clock on some days. Without an `end` it lasts until the next one begins."""

    days: tuple[int, ...]
    begin: int
    end: int | None
    price: float
    row: Row
    is_rest: bool


def weekly_listing(sheet: Sheet, entries: Sequence[Entry], values: Sequence[float | None], base: TimeBase) -> Listing:
    length = DAY // parts_of_day(entries)
    bands = [band for entry, value in zip(entries, values, strict=True) for band in _bands(sheet, entry, value, length)]
    bands = _with_ends(bands)
    try:
        week = _painted(sheet, bands, same_day=False)
    except InputError as error:
        try:
            week = _painted(sheet, bands, same_day=True)
        except InputError:
            raise error from None
        sheet.notice("hours over midnight were taken for the early and the late hours of each day that they name")
    return _laid_out(week[:DAY] if week == week[:DAY] * 7 else week, base)


def _bands(sheet: Sheet, entry: Entry, price: float | None, length: int) -> list[_Band]:
    def refusal(cell: Cell, wanted: str) -> InputError:
        return sheet.error(f"{shown(text_of(cell))} is not {wanted}, nor 'otherwise'", entry.row)

    def minutes(cell: Cell) -> int:
        if (found := minutes_in(spelling(cell))) is None:
            raise refusal(cell, "a time of day such as 06:30")
        return found

    cells = entry.day, entry.start, entry.end
    day, start, end = (None if words.is_missing(c) or words.OTHERWISE.fullmatch(spelling(c)) else c for c in cells)
    if price is None:
        if start is None and day is None:  # a note below the table
            return []
        raise sheet.error("the price is missing", entry.row, entry.column.index)
    is_rest = (
        any(words.OTHERWISE.fullmatch(spelling(cell)) for cell in cells) or (day, start, entry.hour) == (None,) * 3
    )
    spans = hours_in(spelling(start)) or hours_in(spelling(day))
    days = weekdays_in(spelling(day)) or (EVERY_DAY if day is None or hours_in(spelling(day)) else None)
    if days is None:
        raise refusal(day, "a list of days such as Mon-Fri")
    hours: tuple[int, int | None] = 0, DAY
    if entry.hour is not None:
        hours = entry.hour * length, (entry.hour + 1) * length
    elif not spans and (start is not None or end is not None):
        hours = (minutes(start) % DAY, None) if end is None else over_midnight(minutes(start), minutes(end))
    found = [(own or days, *span) for own, span in spans] if spans else [(days, *hours)]
    # An end such as 21:59 names the last minute.
    return [_Band(on, begin, to and to + (to % 5 == 4), price, entry.row, is_rest) for on, begin, to in found]


def _with_ends(bands: Sequence[_Band]) -> list[_Band]:
    begins = sorted({day * DAY + band.begin for band in bands if not band.is_rest for day in band.days})
    following = dict(zip(begins, [*begins[1:], *(begin + WEEK for begin in begins[:1])], strict=True))
    lengths = dict(zip(begins, lengths_of(begins) or (), strict=False))
    ended = [band for band in bands if band.end is not None]
    for band in (band for band in bands if band.end is None):
        for day in band.days:
            at = day * DAY + band.begin
            length = following.get(at, at + DAY) - at
            length = min(length, round(lengths[at])) if lengths.get(at, DAY) <= 60 else length  # a row may be missing
            ended.append(band._replace(days=(day,), end=band.begin + length))
    return ended


def _painted(sheet: Sheet, bands: Sequence[_Band], *, same_day: bool) -> list[float]:
    """The price of each minute of the week. Hours that lie within others are an exception to those."""

    def minutes_of(band: _Band) -> frozenset[int]:
        hours = range(band.begin, band.end or DAY)
        return frozenset((day * DAY + (at % DAY if same_day else at)) % WEEK for day in band.days for at in hours)

    owners: list[tuple[_Band, frozenset[int]] | None] = [None] * WEEK
    spread = sorted(((band, minutes_of(band)) for band in bands), key=lambda each: (not each[0].is_rest, -len(each[1])))
    for owner in spread:
        band, minutes = owner
        for at in {id(owners[at]): at for at in sorted(minutes, reverse=True)}.values():  # where each other begins
            other, wider = owners[at] or owner
            if other.price != band.price and other.is_rest <= band.is_rest and not minutes < wider:
                cause = f"there is another price for {_moment(at)} in {sheet.place(other.row)}"
                raise sheet.error(f"{cause}; let the hours end where the others begin", band.row)
        for at in minutes:
            owners[at] = owner
    if None in owners:
        begin = owners.index(None)
        end = next((at for at in range(begin, WEEK) if owners[at]), WEEK)
        way = "add a row for those hours, or one that says 'otherwise'"
        raise sheet.error(f"there is no price from {_moment(begin)} until {_moment(end)}; {way}")
    return [owner[0].price for owner in owners if owner]


def _moment(minutes: int) -> str:
    return f"{WEEKDAYS[minutes // DAY % 7]} {clock_text(minutes % DAY)}"


def _laid_out(prices: Sequence[float], base: TimeBase) -> Listing:
    """One day or week of changes, which begins no later than the start and in which the clocks do not change."""
    changes = [(at, price) for at, price in enumerate(prices) if price != prices[at - 1]]
    if not changes:
        return Listing([(0.0, prices[0])])
    start, period = base.to_date(0), timedelta(minutes=len(prices))
    first = datetime.combine(start.date(), time()) - timedelta(days=start.weekday() % period.days)
    length = period.total_seconds() / base.unit_seconds
    while True:
        listed = [(base.to_time(first + timedelta(minutes=at)), price) for at, price in changes]
        if listed[0][0] <= 0 and abs(base.to_time(first + period) - base.to_time(first) - length) < length / 1000:
            return Listing(listed, length)
        first -= period
