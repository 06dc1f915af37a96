"""Open and closed time, however the tables give it, as the weekly shifts and the breaks that a shop holds."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date, timedelta

from fjspt.formats.cells.dates import clock_text
from fjspt.formats.layout.calendar.words import Hours
from fjspt.formats.messages import some
from fjspt.formats.tables.calendar.entries import Entry, less
from fjspt.formats.tables.calendar.reach import reach_of
from fjspt.instances.open_time import open_spans
from fjspt.instances.shifts import DAY, WEEK, Span, shift_times, weekly_minutes
from fjspt.instances.shop import Instance, Machine
from fjspt.instances.timebase import WEEKDAYS
from fjspt.limits import MAX_MAGNITUDE, TOLERANCE

Calendar = tuple[Sequence[str], list[Span]]
"""Shifts and breaks."""

_ALWAYS = ("Mon-Sun 00:00-24:00",)
_ROOM = 100
"""A break without an end lasts this many times as long as all the work."""


def laid_out(shop: Instance, entries: Sequence[Entry], deadline: float | None) -> Instance:
    """A break of the shop's would hold for every machine, so only what is closed for all of them becomes one."""
    if shop.start:
        reach = reach_of(shop, entries, deadline)
        entries = [replace(entry, reach=reach) for entry in entries]
    common = [entry for entry in entries if not entry.machines]
    own: dict[str, list[Entry]] = {}
    for entry in entries:
        for name in entry.machines:
            own.setdefault(name, []).append(entry)
    regular = _weekly(common) or tuple(shop.shifts)
    dated = (entry for entry in entries if not (entry.is_weekly or entry.closed))
    last = max((end for entry in dated for _, end in entry.spans()), default=0.0)
    shifts, gaps = _open_time(shop, regular, common, last)
    differing = [m for m in shop.machines if m.shifts or any(map(_shapes_shifts, own.get(m.name, ())))]
    calendars: dict[str, Calendar] = {}
    for machine in shop.machines:
        mine = own.get(machine.name, [])
        if machine in differing:
            weekly = _weekly(mine) or tuple(machine.shifts)
            _doubt_replacing(mine, weekly, regular)
            shared = [entry for entry in common if entry.closed or not weekly]
            hours, closed = _open_time(shop, weekly or regular, [*shared, *mine], last)
        else:
            hours, closed = (), gaps * bool(differing)
        calendars[machine.name] = hours, [*machine.breaks, *_closed(mine), *closed]
    breaks = [*shop.breaks, *_closed(common), *gaps * (not differing)]
    return _with_ends(replace(shop, shifts=shifts), breaks, calendars, entries)


def _shapes_shifts(entry: Entry) -> bool:
    return entry.is_weekly or not entry.closed


def _closed(entries: Iterable[Entry]) -> list[Span]:
    return [span for entry in entries if entry.closed and not entry.is_weekly for span in entry.spans()]


def _weekly(entries: Iterable[Entry]) -> tuple[str, ...]:
    shifts: list[str] = []
    for entry in (entry for entry in entries if entry.is_weekly and not entry.closed):
        entry.cells.require_start(entry.row)
        if not entry.weekdays:
            way = "add a column 'Days', with Mon-Fri or Mon-Sun"
            entry.cells.table.sheet.doubt("shifts that name no days were taken to be worked on all seven", way)
        shifts += [entry.text] if entry.text else shift_texts(entry.minutes())
    return tuple(shifts)


def _doubt_replacing(entries: Sequence[Entry], weekly: Sequence[str], regular: Sequence[str]) -> None:
    """Hours that the shop does not work at all look like extra ones."""
    hours = weekly_minutes(weekly)
    sheet = next((entry.cells.table.sheet for entry in entries if entry.is_weekly and not entry.closed), None)
    if sheet and regular and not sheet.ours and less(hours, weekly_minutes(regular)) == hours:
        text = f"a machine's own shifts replace the shop's, so one works only {some(weekly)}"
        sheet.doubt(text, "to add them to the shop's, give that machine a row for those too")


def _open_time(shop: Instance, weekly: Sequence[str], entries: Sequence[Entry], end: float) -> Calendar:
    """The shifts, and the breaks that leave of them only what the entries say is open. No dated shift passes `end`."""
    once = [entry for entry in entries if not (entry.closed or entry.is_weekly)]
    if once and not shop.start:
        return (), open_spans(shop, Machine("open", breaks=[span for each in once for span in each.spans()]), math.inf)
    shifts, gaps = _with_dated(shop, weekly, once, end) if once else (weekly, [])
    if pauses := [entry for entry in entries if entry.closed and entry.is_weekly]:
        pauses[0].cells.require_start(pauses[0].row)
        holes = [(a + week, b + week) for entry in pauses for a, b in entry.minutes() for week in (-WEEK, 0, WEEK)]
        if not (shifts := shift_texts(less(weekly_minutes(shifts or _ALWAYS), holes))):
            raise pauses[0].cells.error("the breaks leave no time to work; shorten them", pauses[0].row)
    return shifts, gaps


def _with_dated(shop: Instance, weekly: Sequence[str], dated: Sequence[Entry], end: float) -> Calendar:
    """Shifts on single dates become weekly ones, which a break closes in every other week."""
    base, sheet = shop.timebase, dated[0].cells.table.sheet
    spans = sorted(span for entry in dated for span in entry.spans() if span[1] > 0)
    if not (spans or weekly):
        raise dated[-1].cells.error("every shift lies before the start; add later ones", dated[-1].row)
    last = base.to_date(max(end, 0.0) - TOLERANCE).date()
    extra = shift_texts(less([_in_week(shop, span) for span in spans], weekly_minutes(weekly)))
    if not weekly:
        text = f"its shifts end on {last}; after that, the same hours were taken to recur each week"
        sheet.doubt(text, "list the shifts for as long as the plan lasts")
    elif extra:
        last = max(last, base.to_date(0).date() + dated[0].reach)
        sheet.notice(f"overtime holds only on its own dates in any plan that ends by {last}")
    until = base.to_time(last, closing=True)
    weeks = range(-1, int(until * base.unit_seconds / 60 / WEEK) + 2)
    usual: dict[date, list[Span]] = {}
    for span in shift_times(tuple(weekly), base, weeks):
        usual.setdefault(base.to_date(span[0]).date(), []).append(span)
    instead = (span for entry in dated if not entry.is_extra for span in entry.spans() if span[1] > 0)
    days = [(base.to_date(span[0]).date(), span) for span in instead]
    if changed := sorted({day for day, span in days if less([span], usual.get(day, ())) != [span]}):
        sheet.notice(f"the hours of {some(changed)} replace the weekly ones on that day")
    worked = [*spans, *(span for day, each in usual.items() if day not in changed for span in each)]
    shifts = (*weekly, *extra)
    return shifts, open_spans(shop, Machine("open", shifts=shifts, breaks=worked), until)


def _in_week(shop: Instance, span: Span) -> Hours:
    """In whole minutes of the clock since Monday."""
    begin, end = (shop.to_date(time).replace(tzinfo=None) for time in span)
    monday = begin.replace(hour=0, minute=0, second=0, microsecond=0) - timedelta(days=begin.weekday())
    first, last = ((each - monday).total_seconds() / 60 for each in (begin, end))
    return math.floor(round(first, 4)), min(math.ceil(round(last, 4)), math.floor(first) + WEEK)


def shift_texts(spans: Iterable[Hours]) -> tuple[str, ...]:
    """Minutes since Monday as shifts, such as `Mon-Fri 06:00-22:00`."""
    days: dict[Hours, set[int]] = {}
    for begin, end in spans:
        while begin < end:
            day, first = divmod(begin, DAY)
            length = end - begin if end - begin <= DAY else DAY - first
            days.setdefault((first, first + length), set()).add(day % 7)
            begin += length
    return tuple(f"{_days_text(each)} {_clock(begin)}-{_clock(end)}" for (begin, end), each in days.items())


def _clock(minutes: int) -> str:
    return clock_text(minutes - DAY * (minutes > DAY))


def _days_text(days: set[int]) -> str:
    firsts = [day for day in sorted(days) if (day - 1) % 7 not in days] or [0]
    runs = [(first, next((n for n in range(7) if (first + n) % 7 not in days), 7)) for first in firsts]
    return ",".join(WEEKDAYS[first] + f"-{WEEKDAYS[(first + count - 1) % 7]}" * (count > 1) for first, count in runs)


def _with_ends(
    shop: Instance, breaks: list[Span], calendars: dict[str, Calendar], entries: Sequence[Entry]
) -> Instance:
    """A shop holds no endless break. If every machine closes for good, the last of those moments is a deadline."""
    ends = {
        name: min(closings)
        for name, (_, own) in calendars.items()
        if (closings := [begin for begin, end in (*breaks, *own) if end == math.inf])
    }
    far = 0.0
    if ends:
        sheet = next(e.cells.table.sheet for e in entries if e.span and (not e.closed or e.span[1] == math.inf))
        base, last = shop.timebase, max(0.0, *ends.values())
        work = sum(max(step.times.values()) + step.wait for job in shop.jobs for step in job.operations)
        room = entries[0].reach.total_seconds() / base.unit_seconds if base.has_dates else _ROOM * work
        far = min(math.ceil(max(last, *(job.release for job in shop.jobs)) + room), MAX_MAGNITUDE)
        if len(ends) == len(calendars):
            sheet.notice(f"no machine works after {base.moment(last)}, so every job must end by then")
            shop = replace(shop, deadline=last if shop.deadline is None else min(last, shop.deadline))
        else:
            sheet.notice(f"after their last hours, {some(map(repr, ends))} stay closed until {base.moment(far)}")

    def finite(spans: Iterable[Span]) -> list[Span]:
        return [(begin, far if end == math.inf else end) for begin, end in spans]

    machines = [
        replace(each, shifts=calendars[each.name][0], breaks=finite(calendars[each.name][1])) for each in shop.machines
    ]
    return replace(shop, breaks=finite(breaks), machines=machines)
