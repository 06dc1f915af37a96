"""Dates as work lists show them: without the year, as `Tue 5 Jan 06:40` is, or with only the weekday."""

import re
from datetime import datetime, timedelta
from functools import cache, partial

from fjspt.formats.cells import dates
from fjspt.formats.cells.amounts import is_date, moment_in, rough_number, spelling
from fjspt.formats.cells.sheet import HEADER_DEPTH, Cell, Sheet
from fjspt.formats.layout.headings import spaced
from fjspt.formats.layout.plan_days import DAY

_CLOCK = r"((?:[01]?\d|2[0-3]):[0-5]\d(?::[0-5]\d)?(?: ?[ap]m)?)"
_WEEKDAY = re.compile(rf"({'|'.join(dates.WEEKDAY_OF)})(?:[., ]+{_CLOCK})?")
_WEEK, _DAY = timedelta(days=7), timedelta(days=1)
_EARLY = timedelta(hours=6)  # work is more often late than early


def complete_dates(sheet: Sheet) -> None:
    """Put full dates in their place. The year is the one nearest to the start.

    A weekday is the next after the row's first date, or else after the start. Alone it counts only under `Day`.
    """
    if not sheet.reading.has_date or not (origin := sheet.reading.origin):
        return
    origin = origin.replace(tzinfo=None)
    texts = ((k, cell) for row in sheet.rows[:HEADER_DEPTH] for k, cell in enumerate(row.cells) if type(cell) is str)
    days = {k for k, cell in texts if DAY.fullmatch(spaced(cell))}
    with_year, weekday = cache(partial(_with_year, origin)), cache(lambda cell: _WEEKDAY.fullmatch(spelling(cell)))
    for _, cells in sheet.rows:
        words = [(k, cell) for k, cell in enumerate(cells) if type(cell) is str and len(cell) < 30]
        full = {k: when for k, cell in words if (when := with_year(cell))}
        short = {k: found for k, cell in words if (found := weekday(cell)) and (found[2] or k in days)}
        if short and not full and any(map(is_date, cells)):
            continue
        if short and not full:
            sheet.doubt("weekdays were taken to lie within a week after the start", "write dates in their place")
        for k, found in short.items():
            full[k] = _next(found, next(iter(full.values()), origin))
        for k, when in full.items():
            cells[k] = when


def moment_near(
    cell: Cell, near: datetime | None, order: str | None = None, since: datetime | None = None
) -> datetime | None:
    """A date with its time of day or, `near` a planned moment, one that lacks the year or the day.

    A time of day lies from 6 hours before that moment to 18 after it, and a weekday within half a week; but neither
    lies before `since`.
    """
    if not isinstance(cell, str) or rough_number(cell) is not None:
        return cell if isinstance(cell, datetime) else None
    text = spelling(cell)
    forms = [order or "day-first"] if order or "." in text[:3] else ["day-first", "month-first"]
    full = {read[0] for form in forms if (read := moment_in(cell, form)) and not read[1]}
    if near is None:
        return full.pop() if len(full) == 1 else None
    if full:
        return min(full, key=lambda when: abs(when.replace(tzinfo=None) - near))
    if (clock := dates.time_of_day(text)) is not None:
        first = max(near - _EARLY, since or datetime.min)
        return first + (datetime.combine(first, datetime.min.time()) + clock - first) % _DAY
    if (found := _WEEKDAY.fullmatch(text)) and found[2]:
        return _next(found, max(near - _WEEK / 2, since or datetime.min))
    return _with_year(near, cell)


def _with_year(near: datetime, cell: str) -> datetime | None:
    found = dates.with_year(spelling(cell), near) if ":" in cell else None
    return found[0] if found else None


def _next(found: re.Match[str], since: datetime) -> datetime:
    midnight = datetime.combine(since, datetime.min.time())
    day = midnight + timedelta(days=(dates.WEEKDAY_OF[found[1]] - since.weekday()) % 7)
    clock = dates.time_of_day(found[2] or "")
    return day if clock is None else since + (day + clock - since) % _WEEK
