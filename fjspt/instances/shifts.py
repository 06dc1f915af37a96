"""Weekly working hours, as in `Mon-Fri 06:00-22:00`, and the times at which they fall."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from datetime import datetime, time, timedelta
from functools import lru_cache

from fjspt.errors import InputError
from fjspt.instances import checks
from fjspt.instances.timebase import TimeBase

Span = tuple[float, float]

DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
DAY = 24 * 60
WEEK = 7 * DAY
_SHIFT = re.compile(r"\s*(\D+?)\s+(\d\d?):([0-5]\d)\s*[-–]\s*(\d\d?):([0-5]\d)\s*")


def weekly_minutes(shifts: Sequence[str]) -> list[tuple[int, int]]:
    """From when until when each shift runs, in minutes of the clock from Monday 00:00. One may end in the next week."""
    return sorted({span for shift in shifts for span in _parsed(shift)})


def shift_times(shifts: tuple[str, ...], base: TimeBase, weeks: range) -> Iterator[Span]:
    """The shifts that begin in these weeks, in order of their starts. Week 0 holds time 0."""
    for week in weeks:
        yield from _of_week(shifts, base, week)


@lru_cache(maxsize=20_000)
def _of_week(shifts: tuple[str, ...], base: TimeBase, week: int) -> tuple[Span, ...]:
    today = base.to_date(0).date()
    monday = datetime.combine(today, time()) + timedelta(days=7 * week - today.weekday())
    return tuple(
        (base.to_time(monday + timedelta(minutes=begin)), base.to_time(monday + timedelta(minutes=end)))
        for begin, end in weekly_minutes(shifts)
    )


@lru_cache(maxsize=1000)
def _parsed(shift: str) -> tuple[tuple[int, int], ...]:
    """A shift that ends no later than it begins ends on the next day."""
    match = _SHIFT.fullmatch(shift)
    days = match and _days(match[1])
    if match and days:
        begin, end = (60 * int(match[k]) + int(match[k + 1]) for k in (2, 4))
        if begin < DAY and end <= DAY:
            return tuple((day * DAY + begin, day * DAY + end + DAY * (end <= begin)) for day in days)
    raise InputError(f"a shift must be written as in 'Mon-Fri 06:00-22:00', not {checks.shown(shift)}")


def _days(text: str) -> list[int] | None:
    days: list[int] = []
    for part in text.split(","):
        ends = [_day(word.strip().casefold()) for word in re.split("[-–]", part)]
        if len(ends) > 2 or -1 in ends:
            return None
        days += [(ends[0] + n) % 7 for n in range((ends[-1] - ends[0]) % 7 + 1)]
    return days


def _day(word: str) -> int:
    return next((n for n, name in enumerate(DAY_NAMES) if len(word) >= 3 and name.startswith(word)), -1)
