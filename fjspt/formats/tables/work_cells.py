"""Moments, lengths of time and energies as the cells of a work list, in the units that the shop has."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from typing import Any

from fjspt.formats.cells.workbook_writer import CELL_YEARS, Page
from fjspt.formats.layout.own_plans import ACTUAL, AS_WRITTEN, EXACT, NOW, RECORD, SPARE, SWITCHING, marks
from fjspt.formats.messages import plain
from fjspt.instances.timebase import MONTHS, WEEKDAYS, TimeBase, is_repeated

Record = Mapping[str, Any]
"""A row by its headings, in the shop's own numbers."""

_BESIDE_START = ("Set-up starts", "End", "Arrives", *SWITCHING)
_PLANNED = frozenset(["Start", *_BESIDE_START, "Leaves", "Departs", "Due", "Deadline", "Ends"])
_MOMENTS = _PLANNED | {*ACTUAL, NOW}
_HIDDEN = (NOW, RECORD, EXACT, AS_WRITTEN)
_LENGTHS = frozenset(["Run time", "Wait after", "Late by"])
_SHORT = {"seconds": "s", "minutes": "min", "hours": "h", "days": "days"}
_WITHIN_A_WEEK = timedelta(days=6)


class Cells:
    """`date_format` is that of a workbook's date cells. Without one, dates are ISO text."""

    def __init__(self, base: TimeBase, date_format: str | None, *, workbook: bool) -> None:
        self.base, self.date_format, self.workbook = base, date_format, workbook
        self._dates: dict[float, object] = {}

    def heading(self, name: str, unit: str | None = None) -> str:
        """With the `unit` that its amount has in a shop with units."""
        if not self.base.time_unit:
            return name
        if name in _MOMENTS and not self.base.has_dates:
            unit = _SHORT[self.base.time_unit]
        unit = unit or ("h" if name in _LENGTHS else "kWh" if name == "Energy" else None)
        return f"{name} ({unit})" if unit else name

    def amount(self, amount: float) -> float:
        """A length of time in hours or an energy in kWh, with the digits that a person can use."""
        if not self.base.time_unit:
            return amount
        hours = self.base.hours(amount)
        return round(hours, 2) if abs(hours) >= 0.1 else float(f"{hours:.2g}")

    def money(self, cost: float) -> float:
        """With the digits that a person can use."""
        if not self.base.time_unit:
            return float(f"{cost:.12g}")
        return round(cost, 2) if abs(cost) >= 1 else float(f"{cost:.3g}")

    def moment(self, time: float) -> object:
        if not self.base.has_dates:
            return time
        if time not in self._dates:
            when = self._date(time)
            self._dates[time] = self.base.moment(time) if when is None else self._date_cell(when)
        return self._dates[time]

    def span(self, begin: float, end: float, near: float) -> str:
        """With only the weekdays for dates, if it is within a week of a moment that has its date."""
        text = f"{self.base.moment(begin)} to {self.base.moment(end)}"
        if (
            self.base.has_dates
            and (max(end, near) - min(begin, near)) * self.base.unit_seconds < _WITHIN_A_WEEK.total_seconds()
        ):
            return re.sub(r" \d+ [A-Z][a-z]{2}( \d{4})?(?= \d\d:)", "", text)
        return text

    def weekday(self, time: float) -> str | None:
        when = self._date(time)
        return WEEKDAYS[when.weekday()] if when else None

    def _date(self, time: float) -> datetime | None:
        try:
            return self.base.to_date(to_the_second(self.base, time))
        except (OverflowError, ValueError):
            return None

    def _date_cell(self, when: datetime) -> object:
        """A date cell cannot say which of two equal local times it means, so those are text with their offset."""
        local, repeated = when.replace(tzinfo=None), is_repeated(when)
        if not self.date_format:
            return (when if repeated else local).isoformat(" ", "seconds")
        if not repeated and when.year in CELL_YEARS:
            return local
        day = f"{WEEKDAYS[when.weekday()]} {when.day} {MONTHS[when.month - 1]} {when.year:04}"
        return f"{day} {when:%H:%M:%S}".removesuffix(":00") + f" (UTC{when:%z})" * repeated

    def rows(
        self, headings: Sequence[str], records: Iterable[Record], read: Sequence[str] = ()
    ) -> Iterator[list[object]]:
        """The header and the rows. The moments under the headings in `read` must come back as they were."""
        records = list(records)
        exact = [self._exact(record, read) for record in records] if self.base.has_dates else []
        more = any(exact)
        yield [*map(self.heading, headings), *[EXACT] * more, *[AS_WRITTEN] * self.workbook]
        marked = [(name, k) for k, name in enumerate(headings) if name in _PLANNED or name == "Vehicle"]
        ways = [
            (name, self.moment if name in _MOMENTS else self.amount if name in (*_LENGTHS, "Energy") else None)
            for name in headings
        ]
        for k, record in enumerate(records):
            values = ((record.get(name), way) for name, way in ways)
            row = [way(value) if way and value is not None else value for value, way in values]
            row += [exact[k]] if more else []
            yield [*row, marks({name: row[column] for name, column in marked})] if self.workbook else row

    def _exact(self, record: Record, read: Sequence[str]) -> str | None:
        """As text, which no spreadsheet rounds."""
        times = ((name, record.get(name)) for name in read)
        odd = ((name, time) for name, time in times if time is not None and time != to_the_second(self.base, time))
        return " ".join(f"{name}={plain(float(time))}" for name, time in odd) or None

    def page(self, title: str, rows: Iterable[Sequence[object]], *, printed: bool, apart: bool = False) -> Page:
        """`apart`, each machine or vehicle in the first column starts a page of its own."""
        header, *body = rows
        breaks = [k + 1 for k in range(1, len(body)) if apart and body[k][0] != body[k - 1][0]]
        formats = {k: "0.00###" for k, name in enumerate(header) if str(name).endswith(("(h)", "(kWh)"))}
        formats |= {k: self.date_format for k, name in enumerate(header) if name in _MOMENTS and self.date_format}
        formats |= dict.fromkeys(
            _near_the_start(header, body), (self.date_format or "").replace(" d mmm", "").replace(" yyyy", "")
        )
        unseen, spared = ({*map(self.heading, names)} for names in (_HIDDEN, SPARE))
        hidden = [k for k, name in enumerate(header) if name in unseen]
        spare = len(hidden) + sum(name in spared for name in header) if apart else 0
        to_fill = [k for k, name in enumerate(header) if name in ACTUAL and self.date_format]
        return Page(title, [header, *body], int(apart), breaks, formats, hidden, printed, spare=spare, to_fill=to_fill)


def _near_the_start(header: Sequence[object], rows: Sequence[Sequence[Any]]) -> Iterator[int]:
    """The columns whose dates are all so near their row's start that the weekday tells them."""
    start = header.index("Start") if "Start" in header else None
    for k, name in enumerate(header):
        if start is not None and name in _BESIDE_START:
            pairs = [(row[start], row[k]) for row in rows if isinstance(row[k], datetime)]
            if pairs and all(isinstance(one, datetime) and abs(one - other) < _WITHIN_A_WEEK for one, other in pairs):
                yield k


def to_the_second(base: TimeBase, time: float) -> float:
    """The time of the date that a work list shows for this one."""
    return round(time * base.unit_seconds) / base.unit_seconds
