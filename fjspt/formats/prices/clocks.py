"""The dates of a table of prices as times of the shop, whatever zone they are in and whatever its clocks do."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, time, timedelta, timezone, tzinfo
from itertools import groupby, pairwise
from typing import NamedTuple

from fjspt.errors import InputError
from fjspt.formats.cells.amounts import moment_in, spelling
from fjspt.formats.cells.dates import ORDERS, clock_text, has_points
from fjspt.formats.cells.price_units import PriceUnit
from fjspt.formats.cells.sheet import Cell, Row, text_of
from fjspt.formats.cells.stamps import ends_in, given_zone, shift_at, stamp_of, unmarked, zone_in
from fjspt.formats.layout.calendar.words import hours_in, minutes_in
from fjspt.formats.layout.table import Table
from fjspt.formats.messages import DATE_ORDER, option
from fjspt.formats.prices import words
from fjspt.formats.prices.sheets import PriceTable
from fjspt.formats.prices.steps import Step
from fjspt.formats.prices.times import Entry, parts_of_day
from fjspt.instances.checks import shown
from fjspt.instances.shifts import DAY
from fjspt.instances.timebase import TimeBase, zone_named

_DAY, _HOUR, _NEVER = timedelta(days=1), timedelta(hours=1), timedelta()
_USUAL_ZONE = "Europe/Berlin"
_YEARS = range(1900, 9000)


class Slot(NamedTuple):
    """As the file writes it. A slot with an `hour` begins so many parts of a day after its `begin`."""

    begin: datetime
    end: datetime | None
    price: float | None
    row: Row
    hour: int | None


def dated_steps(
    prices: PriceTable, entries: Sequence[Entry], values: Sequence[float | None], unit: PriceUnit
) -> tuple[list[Step], str]:
    """The steps, and how their times were read, in words."""
    table = prices.table
    slots = list(map(_Slots(table, _date_order(table, entries)).of, entries, values))
    if _wall(slots[0].begin) > _wall(slots[-1].begin):
        slots = slots[::-1] if slots[0].hour is None else slots
    slots = _with_whole_ends(_from_ends(table, slots))
    zone, how = _zone(prices, slots, unit)
    require_start(table, slots, zone)
    table.survey.settle()
    if slots[0].hour is not None:
        slots = list(_numbered(slots, parts_of_day(entries), zone))
    return list(_steps(table, slots, zone, table.survey.reading.timebase)), how


def _wall(when: datetime) -> datetime:
    return when.replace(tzinfo=None) if when.tzinfo else when


def _date_order(table: Table, entries: Sequence[Entry]) -> str:
    """Hours follow one another in only one order. Of a single day's two dates, the one is meant that has the start."""
    reading = table.survey.reading
    texts = {ends_in(spelling(each.day or each.start or each.end))[0]: each for each in entries}
    days = {
        text.partition(" ")[0]: each for text, each in texts.items() if text[:1].isdigit() and not text[:4].isdigit()
    }
    read = {order: [found[0] for day in days if (found := stamp_of(day, order))] for order in ORDERS}
    first, second = read.values()
    if first == second or len(first) != len(second):
        return max(read, key=lambda order: len(read[order]))
    spans = {order: max(dates) - min(dates) for order, dates in read.items()}
    if all(map(has_points, days)):
        return ORDERS[0]
    if len(entries) > 4 * len(days) and len({*spans.values()}) > 1:
        return min(spans, key=spans.__getitem__)
    start = reading.origin.date() if reading.origin and reading.has_date else None
    fits = [order for order, dates in read.items() if len(days) == 1 and start in (None, dates[0].date())]
    if reading.date_order or fits:
        return fits[0] if len(fits) == 1 else reading.date_order or fits[0]
    text, entry = next(iter(days.items()))
    raise table.sheet.error(f"{shown(text)} can be read in two ways; {DATE_ORDER}", entry.row)


class _Slots:
    """Reads the cells that say when a price holds."""

    def __init__(self, table: Table, order: str) -> None:
        self.sheet, self.order = table.sheet, order
        self.has_serials = any(column.unit == "serial" for column in table.columns)
        self.has_starts = bool(table.having("start"))

    def of(self, entry: Entry, price: float | None) -> Slot:
        row, (day, last_day) = entry.row, self._days(entry)
        if day and entry.start is None and entry.end is None:
            return Slot(day, last_day, price, row, entry.hour)
        first, last = (entry.start, entry.end) if self.has_starts else (entry.end, None)
        if len(ends := _parts(first)) > 1:
            first, last = ends
        begin = self._moment(first, row, day)
        if words.is_missing(last):
            return Slot(begin, None, price, row, None)
        end = self._moment(last, row, last_day or begin.replace(hour=0, minute=0, second=0, fold=0))
        is_next_day = _wall(end) < _wall(begin) - _HOUR and not last_day and _clock_in(last) is not None
        return Slot(begin, end + _DAY if is_next_day else end, price, row, None)

    def _days(self, entry: Entry) -> tuple[datetime | None, datetime | None]:
        first, last, *_ = *_parts(entry.day), entry.last_day
        day = None if first is None else self._moment(first, entry.row)
        return day, None if last is None else self._moment(last, entry.row)

    def _moment(self, cell: Cell, row: Row, day: datetime | None = None) -> datetime:
        """A mere time of day lies in the `day`."""
        if isinstance(cell, datetime):
            return cell if self.sheet.ours else (cell + timedelta(seconds=0.5)).replace(microsecond=0)
        found = stamp_of(spelling(cell), self.order) or (moment_in(cell, "serial") if self.has_serials else None)
        if found and found[0].year in _YEARS:
            return found[0]
        if day and (clock := _clock_in(cell)):
            return (day + timedelta(minutes=clock[0])).replace(fold=clock[1])
        what = "the time is missing" if cell is None else f"{shown(text_of(cell))} is no date or time that can be read"
        raise self.sheet.error(f"{what}; write it as 2027-03-15 14:30", row)


def _parts(cell: Cell) -> Sequence[Cell]:
    """An interval as its two ends, also if it is as short as `6-7`."""
    if not isinstance(cell, str):
        return [cell]
    ends = ends_in(text := spelling(cell))
    if not ends[1:] and len(text) < 18 and text.count("-") == 1 and (hours := hours_in(text)):
        return [clock_text(minutes % DAY) for minutes in hours[0][1]]
    return ends if ends[1:] else [cell]


def _clock_in(cell: Cell) -> tuple[int, int] | None:
    """The minutes since midnight, and 1 for the second turn of a repeated hour."""
    text, _, fold = unmarked(spelling(cell))
    return None if (minutes := minutes_in(text)) is None else (minutes, fold)


def _from_ends(table: Table, slots: list[Slot]) -> list[Slot]:
    """Some markets name only the moment at which each interval ends."""
    if table.having("start") or not table.having("end") or slots[0].end:
        return slots
    gaps = Counter(_wall(b.begin) - _wall(a.begin) for a, b in pairwise(slots))
    length = max(gaps, key=gaps.__getitem__, default=_HOUR)
    return [slot._replace(begin=slot.begin - length) for slot in slots]


def _with_whole_ends(slots: list[Slot]) -> list[Slot]:
    """An end may name the last second, minute or day that the price holds, if no end is another's start."""
    ends = [slot.end for slot in slots if slot.end]
    if not ends or {*map(_wall, ends)} & {_wall(slot.begin) for slot in slots if slot.begin != slot.end}:
        return slots
    if all(end.second == 59 for end in ends):
        more = timedelta(seconds=1) - timedelta(microseconds=ends[0].microsecond)
    elif all(end.minute % 5 == 4 for end in ends):
        more = timedelta(minutes=1)
    else:
        more = _DAY * all(when.time() == time() for when in (*ends, *(slot.begin for slot in slots)))
    return [slot._replace(end=slot.end + more) if slot.end else slot for slot in slots]


def stated_zone(prices: PriceTable) -> tzinfo | None:
    """By the user's word, the headings of the times, a column of zones, or a title."""
    table = prices.table
    if (name := table.survey.reading.tariff_timezone) is not None:
        return given_zone(name)
    texts = [prices.caption(column) for column in table.having("start", "hour", "days", "end")]
    texts += [text_of(cell) for column in table.having("timezone") for cell in table.distinct(column)]
    texts += [prices.caption(column) for column in prices.prices[:1]]
    return next(filter(None, map(zone_in, [*texts, *prices.titles[:-1]])), None)


def _zone(prices: PriceTable, slots: Sequence[Slot], unit: PriceUnit) -> tuple[tzinfo | None, str]:
    """The zone of the times that carry no offset. A market's export must tell it; other tables go by the shop's."""
    table, reading = prices.table, prices.table.survey.reading
    local = [slot for slot in slots if not slot.begin.tzinfo]
    marked = next((slot.begin.tzinfo for slot in slots if hasattr(slot.begin.tzinfo, "key")), None)
    if not local and not marked:
        return None, "by their offsets from UTC"
    zone = stated_zone(prices) or marked
    if not zone and any(words.GERMAN_MARKET.search(spelling(column.heading)) for column in table.columns):
        zone = zone_named(_USUAL_ZONE)
    if zone:
        return zone, f"in {zone}"
    own = zone_named(reading.zone) if reading.zone else reading.origin.tzinfo if reading.origin else None
    is_own = table.sheet.title and any(
        each.holds == "operations" for each in table.survey.sheets.values() if each.file == table.sheet.file.name
    )
    if own and not (is_own or _shows_change(local, own)):
        same, utc = option("tariff_timezone", own), option("tariff_timezone", "UTC")
        way = f"give {same} if they go by the shop's clocks, or else their zone, as in {utc}"
        if unit.energy == "mwh":
            table.survey.problems.append(table.sheet.error(f"the file does not say in which zone its times are; {way}"))
        else:
            table.sheet.doubt(f"the file names no time zone, so its times were taken to be in {own}", way)
    return own, f"in {own}" if own else "by the shop's clocks"


def _shows_change(slots: Sequence[Slot], zone: tzinfo) -> bool:
    """Whether the rows skip or repeat an hour just where this zone's clocks do."""
    for a, b in pairwise(slot.begin for slot in slots if slot.price is not None and slot.hour is None):
        if b <= a and shift_at(b.replace(tzinfo=zone)) < _NEVER:
            return True
        if _HOUR < b - a <= 2 * _HOUR and shift_at((b - _HOUR).replace(tzinfo=zone)) > _NEVER:
            return True
    return False


def require_start(table: Table, slots: Sequence[Slot] = (), zone: tzinfo | None = None) -> None:
    """The shop needs a start and a unit, and a zone if the prices have one."""
    reading, today = table.survey.reading, datetime.now().replace(hour=6, minute=0)
    first = next((slot.begin for slot in slots if slot.price is not None), today + -today.weekday() % 7 * _DAY)
    first = first if first.tzinfo else first.replace(tzinfo=zone)
    own = reading.zone or getattr(first.tzinfo, "key", _USUAL_ZONE)
    local = first.astimezone(zone_named(own)) if first.tzinfo else first
    lacks_zone = first.tzinfo and not (reading.zone or (reading.origin and reading.origin.tzinfo))
    start = None if reading.has_date else f"{local:%Y-%m-%d %H:%M}"
    if asking := reading.asking_for_clock(start, own if lacks_zone else None):
        table.survey.problems.append(table.sheet.error(f"the prices go by the calendar; {asking}"))


def _numbered(slots: Sequence[Slot], parts: int, zone: tzinfo | None) -> Iterator[Slot]:
    """A day's prices follow one another from midnight. If the clocks change, only a complete day can be placed."""
    length = _DAY / parts
    ordered = sorted(slots, key=lambda slot: (_wall(slot.begin), slot.hour or 0))
    for day, group in groupby(ordered, key=lambda slot: slot.begin):
        own = day.tzinfo or zone
        begin, end = (each.replace(tzinfo=own).astimezone(UTC) if own else each for each in (day, day + _DAY))
        priced = [slot for slot in group if slot.price is not None]
        if end - begin != _DAY:
            is_whole = len(priced) * length == end - begin
            priced = [slot._replace(hour=k) for k, slot in enumerate(priced)] if is_whole else []
        for slot in priced:
            at = begin + (slot.hour or 0) * length
            yield slot._replace(begin=at, end=at + length)


def _steps(table: Table, slots: Sequence[Slot], zone: tzinfo | None, base: TimeBase) -> Iterator[Step]:
    """Of two rows for a time that the clocks repeat, the earlier is for its first turn."""
    seen: set[datetime] = set()
    for slot in slots:
        begin = slot.begin if slot.begin.tzinfo else slot.begin.replace(tzinfo=zone)
        shift = shift_at(begin)
        if shift > _NEVER:
            if slot.price is not None:
                raise _skipped(table, slot, begin)
            continue
        if shift and not slot.begin.tzinfo:
            begin = begin.replace(fold=int(begin.fold or slot.begin in seen))
            seen.add(slot.begin)
        at = base.to_time(begin)
        yield Step(at, _ends(slot, begin, at, base) if slot.end else (), slot.price, slot.row)


def _ends(slot: Slot, begin: datetime, at: float, base: TimeBase) -> tuple[float, ...]:
    """Round a change of the clocks, portals write an end by the old time or by the new, so it may be either."""
    assert slot.end
    end = slot.end if slot.end.tzinfo else slot.end.replace(tzinfo=begin.tzinfo)
    if begin.utcoffset() == end.utcoffset() and not (shift_at(begin) or shift_at(end)):
        return (base.to_time(end),)
    by_the_clock = at + (_wall(end) - _wall(begin)).total_seconds() / base.unit_seconds
    turns = [base.to_time(end.replace(fold=fold)) for fold in (0, 1)]
    ends = sorted([by_the_clock, *turns]) if shift_at(begin) else [*turns, by_the_clock]
    return tuple(each for each in ends if each > at) or (at,)


def _skipped(table: Table, slot: Slot, begin: datetime) -> InputError:
    fixed = option("tariff_timezone", timezone(begin.replace(fold=0).utcoffset() or _NEVER))
    cause = f"there is a price for {begin:%Y-%m-%d %H:%M}, which the clocks of {begin.tzinfo} skip"
    way = f"give the file's zone, as in {fixed} if its clocks never change, or else take the row out"
    return table.sheet.error(f"{cause}; {way}", slot.row)
