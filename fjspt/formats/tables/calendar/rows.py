"""What each row of a table of shifts, breaks or machines says about open and closed time."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import timedelta
from itertools import zip_longest

from fjspt.errors import InputError
from fjspt.formats.cells.amounts import is_amount, is_blank, rough_number, spelling
from fjspt.formats.cells.sheet import Cell, Row, text_of
from fjspt.formats.layout.calendar import words
from fjspt.formats.layout.headings import spaced
from fjspt.formats.layout.model import Column
from fjspt.formats.layout.table import Table
from fjspt.formats.layout.vocabulary import YES
from fjspt.formats.tables.calendar.cells import CalendarCells, Dated
from fjspt.formats.tables.calendar.entries import Entry, less, on_day
from fjspt.instances.shifts import DAY, WEEK, weekly_minutes
from fjspt.instances.timebase import TimeBase

_NO_END = "this has no end; write when it ends, or your best guess if that is not yet known"


class RowReader(CalendarCells):
    """`columns` has the machines that a column is for, where its heading names them."""

    def __init__(self, table: Table, base: TimeBase, columns: Mapping[Column, tuple[str, ...]]) -> None:
        super().__init__(table, base)
        self.columns = columns

    def entries(self, row: Row, machines: tuple[str, ...]) -> list[Entry]:
        if self._is_usual_day(row):
            return []
        entry = self._with_days(Entry(self, row, is_extra=self._is_extra(row), machines=machines))
        own = [*self._pairs(entry, "shift"), *self._texts(entry, "shift")]
        breaks = [replace(each, closed=True) for each in (*self._pairs(entry, "break"), *self._texts(entry, "break"))]
        timed = [*own, *breaks] if self.table.holds == "breaks" else own
        if any(not each.refers for each in timed) or self.table.having("weekday") or self._is_labelled_closed(row):
            named = [each for each in own if each.refers and self.table.holds == "machines"]
            own = [each for each in own if not each.refers] or named
        own = list(self._by_weekday(entry, own)) if self.table.having("weekday") else own
        if any(
            spelling(cell) in words.OFF and re.fullmatch(words.WORKED, spaced(c.heading))
            for cell, c in self._filled(row, "shift")
        ):
            own = []
        if not (own or breaks) and (entry.first or entry.weekdays) and self.table.holds != "machines":
            own = list(self._whole_days(entry))
        elif self.table.holds == "machines" and all(each.closed for each in own) and not self.table.having("weekday"):
            breaks += self._other_days(entry)
        labels = (text_of(cell) for cell, _ in self._filled(row, "shift", "name"))
        names = tuple(label for label in labels if not words.hours_in(spelling(label)))
        if self.table.holds == "breaks" or self._is_labelled_closed(row):
            return [replace(each, closed=True) for each in (*own, *breaks)]
        if any(each.hours for each in own):  # a break in a shift's row is that shift's, and may be after midnight
            holes = [(a + day, b + day) for each in breaks for a, b in each.hours for day in (0, DAY)]
            own = [replace(e, hours=tuple(less(e.hours, holes)), text=None) if holes else e for e in own]
            breaks = [each for each in breaks if not each.hours]
        return [*(replace(each, names=names) for each in own), *breaks]

    def _filled(self, row: Row, *meanings: str) -> list[tuple[Cell, Column]]:
        columns = (column for column in self.table.columns if column.meaning in meanings)
        return [(row.at(each.index), each) for each in columns if not is_blank(row.at(each.index))]

    def _is_extra(self, row: Row) -> bool:
        labels = (self.table.sheet.title, *(cell for cell, _ in self._filled(row, "shift", "name", "description")))
        return any(re.search(rf"\b({words.EXTRA})\b", spaced(text_of(label))) for label in labels)

    def _closed_marks(self, row: Row) -> list[bool]:
        """Whether the row says yes under each heading such as `Holiday` that only asks yes or no."""
        asking = (c for c in self.table.having("break") if {*map(spelling, self.table.distinct(c))} <= words.MARKS)
        return [spelling(row.at(each.index)) in YES for each in asking if self.table.distinct(each)]

    def _is_usual_day(self, row: Row) -> bool:
        """A works calendar lists every date, and calls most of them a `Workday`, or no `Holiday`."""
        if self.table.holds == "machines" or self._filled(row, "shift", "shift-start", "break-start", "weekday"):
            return False
        marks, labels = self._closed_marks(row), (spaced(text_of(cell)) for cell, _ in self._filled(row, "name"))
        return not any(marks) and (bool(marks) or any(re.fullmatch(words.WORKED, label) for label in labels))

    def _other_days(self, entry: Entry) -> Iterator[Entry]:
        """A machine that has only its working days keeps the shop's hours on those."""
        if entry.weekdays and (others := tuple(day for day in words.EVERY_DAY if day not in entry.weekdays)):
            yield replace(entry, closed=True, weekdays=others, hours=((0, DAY),))

    def _is_labelled_closed(self, row: Row) -> bool:
        """Whether a row among shifts is called `Lunch` or `Holiday`."""
        if self.table.holds == "shifts" and any(self._closed_marks(row)):
            return True
        labels = [] if self.table.holds != "shifts" else self._filled(row, "shift", "name", "description")
        for text, column in ((spaced(text_of(cell)), column) for cell, column in labels):
            if re.fullmatch(rf"({words.CLOSED})( \d)?", text) and column.meaning != "description":
                return True
            if re.search(rf"\b({words.CLOSED})\b", text) and not re.search(
                rf"\b({words.OPEN}|no|incl\w*|with|ohne|mit)\b", text
            ):
                way = "if it is a shift, call it so"
                self.table.sheet.doubt(f"{text_of(row.at(column.index))!r} was taken for closed time", way)
                return True
        return False

    def _with_days(self, entry: Entry) -> Entry:
        for cell, column in self._filled(entry.row, "days", "last-day"):
            if column.meaning == "days" and (hours := words.hours_in(spelling(cell))) and hours[0][0]:
                continue
            entry = self._on(entry, cell, column)
        if entry.last and not entry.first:
            entry = replace(entry, first=Dated(self.base.to_date(0).replace(tzinfo=None), False))
        elif entry.first and entry.last and entry.last.when.date() < entry.first.when.date():
            raise self.error("this ends before it begins; mend its dates", entry.row)
        return entry

    def _on(self, entry: Entry, cell: Cell, column: Column) -> Entry:
        """The entry on the days that the cell names."""
        if self.is_date(cell, column):
            ends = words.ends_of(spelling(cell))
            first, *last = (self.date(each, entry.row, column) for each in (ends if ends[1:] else [cell]))
            if column.meaning == "last-day":
                return replace(entry, last=first)
            return replace(entry, first=first, last=last[0] if last else entry.last)
        if days := words.weekdays_in(spelling(cell)):
            if column.meaning != "last-day":
                return replace(entry, weekdays=days)
            if entry.weekdays and len(entry.weekdays) == len(days) == 1:
                count = (days[0] - entry.weekdays[0]) % 7 + 1
                return replace(entry, weekdays=tuple((entry.weekdays[0] + n) % 7 for n in range(count)))
        raise self.refusal("names no days; write them as Mon-Fri, or as a date such as 2027-03-15", entry.row, column)

    def _whole_days(self, entry: Entry) -> Iterator[Entry]:
        """A row with days but no hours."""
        marks = {spelling(cell) for cell, _ in self._filled(entry.row, "shift")}
        closed = self.table.holds == "breaks" or self._is_labelled_closed(entry.row)
        for cell, column in self._filled(entry.row, "time") if not entry.last else ():
            if closed and column.unit == "days" and entry.first and (count := rough_number(cell)) in range(1, 367):
                entry = replace(entry, last=Dated(entry.first.when + timedelta(days=(count or 1) - 1), True))
            elif rough_number(cell) != 0:
                raise self.refusal("does not say when; write from when until when", entry.row, column)
        if not closed and marks & {*YES}:
            self.table.sheet.doubt("days that are only marked as worked keep their weekly hours", "give their hours")
        elif entry.first and len(entry.weekdays or ()) < 2:
            ends = (
                self.to_time(entry.first, entry.row),
                self.to_time(entry.last or entry.first, entry.row, closing=True),
            )
            if ends[0] >= ends[1] and not entry.last:
                raise self.error(_NO_END, entry.row)
            if not (closed or marks & {*words.OFF}):
                self.table.sheet.doubt(
                    "dates without hours were taken for closed days", "give their hours if they are not"
                )
            yield replace(entry, closed=True, span=ends)
        elif closed:
            yield replace(entry, hours=((0, DAY),))

    def _texts(self, entry: Entry, kind: str) -> Iterator[Entry]:
        """From cells that hold a whole span, such as `06:00-14:00`, or the name of a shift."""
        row = entry.row
        for cell, column in self._filled(row, kind, *["days"] * (kind == "shift")):
            text, own = spelling(cell), replace(entry, machines=self.columns.get(column, entry.machines))
            if found := words.hours_in(text):
                exact = _as_a_shop_has_it(cell)
                yield from (replace(own, weekdays=days or own.weekdays, hours=(h,), text=exact) for days, h in found)
            elif column.meaning == "days" or (text in YES and text != "1"):
                continue
            elif text in words.OFF:
                if kind == "shift" and self.table.holds == "machines":
                    raise self.refusal("leaves the machine no time to work; give it hours", row, column)
            elif kind == "shift":
                yield replace(own, refers=column)
            elif self.is_date(cell, column):
                yield from (replace(each, closed=True) for each in self._days_off(own, cell, column))
            elif not (is_amount(cell) and self._filled(row, "break-start")):
                raise self.refusal("does not say when the break is; write it as 12:00-12:30", row, column)

    def _days_off(self, entry: Entry, cell: Cell, column: Column) -> Iterator[Entry]:
        entry = self._on(replace(entry, weekdays=None, last=None), cell, column)
        assert entry.first
        if not (entry.last or entry.first.is_bare):
            raise self.refusal("has no end; write both, as in 2027-03-15 08:00 to 2027-03-15 12:00", entry.row, column)
        last = entry.last or entry.first
        yield replace(entry, span=(self.to_time(entry.first, entry.row), self.to_time(last, entry.row, closing=True)))

    def _by_weekday(self, entry: Entry, own: Sequence[Entry]) -> Iterator[Entry]:
        """A cell under a day has its hours, or the name of a shift, or a mark for the hours of the row."""
        for column in self.table.having("weekday"):
            cell, text = entry.row.at(column.index), spelling(entry.row.at(column.index))
            day = self._on(entry, self.table.header.row.at(column.index), column)
            if found := words.hours_in(text):
                yield from (replace(day, hours=(hours,)) for _, hours in found)
            elif text in YES and own:
                yield from (replace(each, weekdays=day.weekdays, first=day.first, text=None) for each in own)
            elif text in YES and self.table.holds == "breaks":
                yield replace(day, hours=((0, DAY),))
            elif (not is_blank(cell) or text in YES) and (text not in words.OFF or (text == "n" and not own)):
                yield replace(day, refers=column)

    def _pairs(self, entry: Entry, kind: str) -> Iterator[Entry]:
        starts, ends = ([c for c in self.table.columns if c.meaning == f"{kind}-{side}"] for side in ("start", "end"))
        if len(starts) == 2 and len(ends) in (0, 2) and self._are_day_and_clock(entry.row, starts):
            entry = self._on(entry, entry.row.at(starts[0].index), starts[0])
            if ends and not is_blank(cell := entry.row.at(ends[0].index)):
                entry = replace(entry, last=self.date(cell, entry.row, ends[0]))
            starts, ends = starts[1:], ends[1:]
        for pair in zip_longest(starts, ends):
            given = [c if c and not is_blank(entry.row.at(c.index)) else None for c in pair]
            if given[0] and spelling(entry.row.at(given[0].index)) in words.ALL_DAY:
                yield replace(entry, hours=((0, DAY),))
            elif given[0] and given[1] and (stretch := self._over_days(entry, given[0], given[1])):
                yield stretch
            elif any(c and spelling(entry.row.at(c.index)) not in (*words.OFF, "") for c in given) or all(
                c and rough_number(entry.row.at(c.index)) is not None for c in given
            ):
                days = words.weekdays_in(spaced(pair[0].heading).partition(" ")[0]) if pair[0] else None
                yield from self._between(replace(entry, weekdays=days or entry.weekdays), kind, *given)

    def _over_days(self, entry: Entry, start: Column, end: Column) -> Entry | None:
        """From Sunday 22:00 to Friday 22:00 without a stop, if each time has its own weekday before it."""
        texts = [spelling(entry.row.at(each.index)) for each in (start, end)]
        beside = [spelling(cell) for cell, _ in self._filled(entry.row, "days", "last-day")]
        if len(beside) == 2 and any(start.index < each.index < end.index for each in self.table.having("last-day")):
            texts = [f"{day} {text}" for day, text in zip(beside, texts, strict=True)]
        begin, stop = map(words.minutes_in_week, texts)
        if begin is None or stop is None:
            return None
        self.require_start(entry.row)
        day, first = divmod(begin, DAY)
        return replace(entry, weekdays=(day % 7,), hours=((first, first + ((stop - begin) % WEEK or WEEK)),))

    def _are_day_and_clock(self, row: Row, columns: Sequence[Column]) -> bool:
        day, clock = (row.at(column.index) for column in columns)
        return self.is_date(day, columns[0]) and not self.is_date(clock, columns[1])

    def _between(self, entry: Entry, kind: str, start: Column | None, end: Column | None) -> Iterator[Entry]:
        row, is_limit = entry.row, self.table.holds == "machines" and kind == "shift"
        has_days = bool(entry.first or entry.weekdays or self.table.having("weekday"))
        begin, stop = (self._moment(row, each, has_days=has_days) if each else None for each in (start, end))
        lengths = [each for each in self._filled(row, "time", *["break"] * (kind == "break")) if is_amount(each[0])]
        length = self.number(lengths[-1][0], row, lengths[-1][1]) if stop is None and lengths else None
        is_once = self.table.holds == "breaks" and entry.first and not (entry.last or entry.weekdays)
        if isinstance(begin, int) and length is not None and not is_once:  # else the clocks may change meanwhile
            minutes = self._minutes(length, row)
            stop = (begin + round(minutes)) % DAY if 0 < minutes <= DAY else stop
        if isinstance(begin, int) and isinstance(stop, int) and self._is_daily(entry, kind):
            self.require_start(row)
            if begin == stop and not self.table.sheet.ours:
                self.table.sheet.doubt(
                    "hours that end as they begin were taken for 24", "write 00:00 and 24:00, or none"
                )
            stop += stop == DAY - 1 and kind == "shift" and not self.table.sheet.ours  # 23:59 is meant as midnight
            yield replace(entry, hours=(words.over_midnight(begin, stop),))
            return
        if isinstance(begin, Dated) and isinstance(stop, int):
            stop += DAY * (on_day(begin.when.date(), stop) <= begin.when.replace(tzinfo=None))
            entry = replace(entry, first=begin)
        whole_day = begin if isinstance(begin, Dated) and begin.is_bare and not is_limit else None
        since = self._time(entry.first if begin is None else begin, entry.first, row)
        last = (entry.last or whole_day) if stop is None else stop
        until = self._time(last, entry.last or entry.first, row, closing=True)
        until = since + length if since is not None and length is not None else until
        if since is not None and until is not None and until < since:
            raise self.error("this ends before it begins; mend its times", row)
        if is_limit:
            outside = [(0.0, since)] * bool(since and since > 0) + [(until, math.inf)] * (until not in (None, math.inf))
            yield from (replace(entry, closed=True, span=span) for span in outside)  # type: ignore[arg-type]
        elif since is None or until is None or (until == math.inf and kind == "shift"):
            raise self.error("this has no start; write when it begins" if since is None else _NO_END, row)
        else:
            yield replace(entry, span=(since, until))

    def _is_daily(self, entry: Entry, kind: str) -> bool:
        """Whether two times of day hold on each of the entry's days, and not from its first day to its last."""
        if entry.weekdays or not (entry.first and entry.last):
            return True
        if is_daily := kind == "shift" and (entry.last.when.date() - entry.first.when.date()).days > 1:
            self.table.sheet.doubt("hours between two dates were taken to be worked on each day", "add a column 'Days'")
        return is_daily

    def _minutes(self, length: float, row: Row) -> float:
        self.require_start(row)
        return length * self.base.unit_seconds / 60

    def _moment(self, row: Row, column: Column, *, has_days: bool) -> Dated | int | float:
        """A date, the minutes of a time of day as an int, or one of the shop's times as a float."""
        cell = row.at(column.index)
        if self.is_date(cell, column):
            return self.date(cell, row, column)
        is_clock = (has_days and self.table.holds != "machines") or self.is_clock(cell, column)
        return self.clock(cell, row, column) if is_clock else self.number(cell, row, column)

    def _time(
        self, moment: Dated | float | None, day: Dated | None, row: Row, *, closing: bool = False
    ) -> float | None:
        if isinstance(moment, int):
            self.require_start(row)
            on = day.when.date() if day else self.base.to_date(0).date()
            moment = Dated(on_day(on, moment), False)
        return self.to_time(moment, row, closing=closing) if isinstance(moment, Dated) else moment


def _as_a_shop_has_it(cell: Cell) -> str | None:
    try:
        return str(cell) if weekly_minutes([str(cell)]) else None
    except InputError:
        return None
