"""One stretch of open or closed time, as a row of a table gives it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import TypeVar

from fjspt.formats.cells.sheet import Row
from fjspt.formats.layout.calendar.words import EVERY_DAY, Hours
from fjspt.formats.layout.model import Column
from fjspt.formats.tables.calendar.cells import CalendarCells, Dated
from fjspt.instances.shifts import DAY, Span

T = TypeVar("T", int, float)

YEAR = timedelta(days=371)


@dataclass(frozen=True)
class Entry:
    """Open or `closed` time. That is one `span` of the shop's time, or `hours` on some days of the week or on some
    dates, or else the hours of the shifts that it `refers` to by name.
    """

    cells: CalendarCells
    row: Row
    closed: bool = False
    is_extra: bool = False  # overtime, which replaces no weekly hours
    machines: tuple[str, ...] = ()  # none for the whole shop
    names: tuple[str, ...] = ()
    weekdays: tuple[int, ...] | None = None
    first: Dated | None = None
    last: Dated | None = None
    hours: tuple[Hours, ...] = ()
    span: Span | None = None
    refers: Column | None = None
    text: str | None = None  # a shift that is written as a shop has it
    reach: timedelta = YEAR  # for how long its dates are laid out

    def dates(self) -> list[date]:
        """With weekdays and a first day but no last, they go on."""
        assert self.first
        base, first = self.cells.base, self.first.when.date()
        today = base.to_date(0).date()
        ranged = len(self.weekdays or ()) > 1 or (self.weekdays and self.cells.table.having("last-day"))
        last = self.last.when.date() if self.last else date.max if ranged else first
        first, last = max(first, today - timedelta(days=1)), min(last, max(first, today) + self.reach)
        days = (first + timedelta(days=n) for n in range((last - first).days + 1))
        return [day for day in days if day.weekday() in (self.weekdays or EVERY_DAY)]

    def spans(self) -> list[Span]:
        """Of one that is not weekly."""
        if self.span:
            return [self.span]
        to_time = self.cells.base.to_time
        return [(to_time(on_day(day, a)), to_time(on_day(day, b))) for day in self.dates() for a, b in self.hours]

    def minutes(self) -> list[Hours]:
        """Of one that is weekly, since Monday's start."""
        return [(day * DAY + a, day * DAY + b) for a, b in self.hours for day in self.weekdays or EVERY_DAY]

    @property
    def is_weekly(self) -> bool:
        return not (self.span or self.first)


def on_day(day: date, minutes: float) -> datetime:
    return datetime.combine(day, time()) + timedelta(minutes=minutes)


def less(spans: Sequence[tuple[T, T]], holes: Sequence[tuple[T, T]]) -> list[tuple[T, T]]:
    kept = list(spans)
    for begin, end in holes:
        kept = [(a, b) for low, high in kept for a, b in ((low, min(high, begin)), (max(low, end), high)) if a < b]
    return kept
