"""The times that a planner has typed into a work list. They replace the planned ones before those are read."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from functools import lru_cache
from math import isclose
from typing import NamedTuple

from fjspt.formats.cells.amounts import is_blank, rough_number
from fjspt.formats.cells.sheet import HEADER_DEPTH, Cell, Row, Sheet, Unreadable, text_of
from fjspt.formats.layout.headings import spaced, split_unit
from fjspt.formats.layout.names import by_name, number_in
from fjspt.formats.layout.own_plans import ACTUAL, AS_WRITTEN, TOURS_TITLE, TRIPS_TITLE, mark_of, marks_in
from fjspt.formats.layout.short_dates import moment_near
from fjspt.formats.layout.survey import Survey
from fjspt.formats.messages import some
from fjspt.instances.checks import shown
from fjspt.instances.shop import Instance

Step = tuple[str, int]


class Typed(NamedTuple):
    """The operations that were given an actual time, and those whose trips were."""

    operations: set[Step]
    trips: set[Step]


class _List:
    """A sheet whose columns are known by our own headings."""

    def __init__(self, sheet: Sheet, top: int) -> None:
        self.sheet, self.header, self.rows = sheet, sheet.rows[top], sheet.rows[top + 1 :]
        self._columns = {_heading(self.header.cells[k]): k for k in reversed(self.header.filled)}
        self.planned = ("Start", "End") if self.column("Start") is not None else ("Leaves", "Arrives")

    def column(self, *headings: str) -> int | None:
        return next((self._columns[key] for key in map(_heading, headings) if key in self._columns), None)

    def at(self, row: Row, *headings: str) -> Cell:
        return None if is_blank(cell := row.at(self.column(*headings))) else cell

    def put(self, row: Row, heading: str, cell: Cell) -> None:
        if (k := self.column(heading)) is not None:
            row.cells.extend([None] * (k + 1 - len(row.cells)))
            row.cells[k] = cell

    def step(self, row: Row) -> Step:
        job, number = (
            text_of(row.at(self.column(*each))) for each in (("Order", "Job"), ("To operation", "Operation"))
        )
        return job, number_in(number) or 0

    def place(self, row: Row, heading: str) -> str:
        return self.sheet.place(row, self.column(heading))

    def error(self, cause: str, row: Row, heading: str) -> Exception:
        return self.sheet.error(cause, row, self.column(heading))


def take_typed_times(survey: Survey, sheets: Sequence[Sheet], shop: Instance) -> Typed:
    """Afterwards the sheets have no columns for actual times. A user who names such a column keeps it."""
    named = {_heading(answer.heading) for answer in survey.answers}
    lists = [each for sheet in sheets if (each := _list_on(sheet))]
    lists = [each for each in lists if named.isdisjoint(map(_heading, ACTUAL))]
    tours, trips = (
        next((each for each in lists if each.sheet.title == title), None) for title in (TOURS_TITLE, TRIPS_TITLE)
    )
    typed = Typed(set(), set())
    for each in lists:
        is_read = each.planned[0] == "Start" or (each is trips and each.column("Vehicle") is not None)
        _take_overwritten(each, (*each.planned, "Vehicle") if is_read else ())
        _settle_actual(each)
    if tours and trips:
        _hand_over(tours, trips)
    for each in lists:
        if each is not tours or not trips:
            (typed.operations if each.planned[0] == "Start" else typed.trips).update(_apply(each, shop))
        _drop_columns(each)
    return typed


@lru_cache(maxsize=1024)
def _heading(cell: Cell) -> str:
    return spaced(split_unit(text_of(cell))[0]).removeprefix("planned ")


def _list_on(sheet: Sheet) -> _List | None:
    """Actual times need planned ones to replace."""
    start, end = map(_heading, ACTUAL)
    for top, row in enumerate(sheet.rows[:HEADER_DEPTH]):
        headings = {_heading(cell) for cell in row.cells[:100] if isinstance(cell, str)}
        has_end = headings & {"end", "arrives"} or end not in headings
        if _heading(AS_WRITTEN) in headings or (headings & {"start", "leaves"} and has_end and headings & {start, end}):
            return _List(sheet, top)
    return None


def _take_overwritten(each: _List, read: Sequence[str]) -> None:
    """A cell that is `read` may have been given a mere time of day. Of any other that was changed the user is told."""
    unread = []
    for row in each.rows:
        for heading, mark in marks_in(each.at(row, AS_WRITTEN)).items():
            if (cell := each.at(row, heading)) is None or _is_as_written(cell, mark):
                continue
            if heading not in read:
                unread.append(each.place(row, heading).rpartition(" ")[2])
            elif heading in each.planned:
                near = moment_near(mark, None)
                each.put(row, heading, (near and moment_near(cell, near, each.sheet.reading.date_order)) or cell)
                _keep_overwritten(each, row, heading)
    if unread:
        where = f"type actual times under {ACTUAL[0]!r} and {ACTUAL[1]!r}, on the work list or with a trip"
        each.sheet.notice(f"changed cells were not read, since they follow from others: {some(unread)}; {where}")


def _is_as_written(cell: Cell, mark: str) -> bool:
    """A spreadsheet keeps only 15 digits."""
    if isinstance(cell, int | float) and (number := rough_number(mark)) is not None:
        return isclose(cell, number, rel_tol=1e-10)
    return mark_of(cell) == mark


def _keep_overwritten(each: _List, row: Row, heading: str) -> None:
    """An end that was typed over does not move along with an actual start."""
    if each.at(row, ACTUAL[each.planned.index(heading)]) is not None:
        each.sheet.notice("where a planned time was typed over and also has an actual time, the actual one counts")
    elif heading == each.planned[1] and each.at(row, ACTUAL[0]) is not None:
        each.put(row, ACTUAL[1], each.at(row, heading))


def _settle_actual(each: _List) -> None:
    """Each actual time becomes a date or a number, like the planned ones."""
    for row in each.rows:
        if all(each.at(row, heading) is None for heading in ACTUAL):
            continue
        start, end = (_planned(each, row, heading) for heading in each.planned)
        began = _actual(each, row, ACTUAL[0], start)
        if isinstance(start, datetime) and isinstance(end, datetime) and isinstance(began, datetime):
            end += _local(began) - start
        ended = _actual(each, row, ACTUAL[1], start if end is None else end, began or start)
        if _is_before(ended, began or start):
            remedy = "correct one of them" if began is not None else "give the actual start too"
            cause = f"the actual end, {text_of(ended)}, lies before the start, {text_of(began or start)}; {remedy}"
            raise each.error(cause, row, ACTUAL[1])


def _planned(each: _List, row: Row, heading: str) -> Cell:
    cell = each.at(row, heading)
    when = moment_near(cell, None, each.sheet.reading.date_order)
    return _local(when) if when else cell if (number := rough_number(cell)) is None else number


def _actual(each: _List, row: Row, heading: str, planned: Cell, earliest: Cell = None) -> Cell:
    if (cell := each.at(row, heading)) is None:
        return None
    if isinstance(cell, Unreadable):
        raise each.error(f"{shown(cell.text)} {cell.cause}", row, heading)
    if not isinstance(planned, datetime):
        if isinstance(planned, int | float) and rough_number(cell) is None:
            raise each.error(
                f"the planned times are numbers, so this must be one too, not {shown(text_of(cell))}", row, heading
            )
        return cell if (number := rough_number(cell)) is None else number
    since = _local(earliest) if isinstance(earliest, datetime) else None
    if (when := moment_near(cell, planned, each.sheet.reading.date_order, since)) is None:
        ways = f"write it as {planned:%H:%M} or {planned:%Y-%m-%d %H:%M}"
        raise each.error(f"{shown(text_of(cell))} is no time that can be read; {ways}", row, heading)
    if when.date() != planned.date() and moment_near(cell, None) is None:
        each.sheet.notice(
            f"{shown(text_of(cell))} in {each.sheet.lines([row.line])} was taken to mean {when:%a %Y-%m-%d %H:%M}"
        )
    each.put(row, heading, when)
    return when


def _local(when: datetime) -> datetime:
    return when.replace(tzinfo=None)


def _is_before(one: Cell, other: Cell) -> bool:
    """Where the clocks go back, times with an offset from UTC are left to the audit."""
    if isinstance(one, datetime) and isinstance(other, datetime):
        return not (one.tzinfo or other.tzinfo) and one < other - timedelta(seconds=0.01)
    return isinstance(one, int | float) and isinstance(other, int | float) and one < other


def _hand_over(tours: _List, trips: _List) -> None:
    """A driver's times go to the same trip on the sheet of trips."""
    listed = {trips.step(row): row for row in trips.rows}
    loaded = {tours.step(row): row for row in tours.rows if tours.at(row, "Run") != "empty"}
    for row in tours.rows:
        for heading in (heading for heading in ACTUAL if tours.at(row, heading) is not None):
            cell, other = tours.at(row, heading), listed.get(tours.step(row))
            if tours.at(row, "Run") == "empty":
                tours.sheet.notice("actual times of empty runs were not read, since those follow from the trips")
            elif other is None:
                cause = f"this trip has an actual time, but was taken off the sheet {TRIPS_TITLE!r}"
                raise tours.error(f"{cause}; put it back there, or delete this time", row, heading)
            elif (own := trips.at(other, heading)) is not None and mark_of(own) != mark_of(cell):
                cause = f"this says {text_of(cell)}, but {trips.place(other, heading)} says {text_of(own)}"
                raise tours.error(f"{cause} for the same trip; correct one of them", row, heading)
            else:
                trips.put(other, heading, cell)
    if kept := [row.line for step, row in listed.items() if step not in loaded and trips.at(row, "Vehicle")]:
        where = trips.sheet.lines(kept)
        trips.sheet.notice(f"trips that are not on the sheet {TOURS_TITLE!r} count until deleted here too: {where}")


def _apply(each: _List, shop: Instance) -> Iterator[Step]:
    rows = [row for row in each.rows if any(each.at(row, heading) is not None for heading in ACTUAL)]
    known = by_name({each.step(row)[0] for row in rows}, [job.name for job in shop.jobs]) if rows else {}
    start, end = each.planned
    if rows and each.column(AS_WRITTEN) is None:
        where = each.sheet.lines(row.line for row in rows)
        each.sheet.notice(f"actual times were read in place of the planned ones: {where}")
    for row in rows:
        job, number = each.step(row)
        if start == "Leaves" and each.column("Vehicle") is not None and each.at(row, "Vehicle") is None:
            raise each.error("this trip has an actual time, so it needs its vehicle", row, "Vehicle")
        began, ended = (each.at(row, heading) for heading in ACTUAL)
        if began is not None and mark_of(began) != mark_of(_planned(each, row, start)):
            each.put(row, end, None if job in known else _moved_end(each, row))
            each.put(row, start, began)
        if ended is not None:
            each.put(row, end, ended)
        yield known.get(job, job), number


def _moved_end(each: _List, row: Row) -> Cell:
    """The shop no longer says how long it takes, so it takes as long as planned."""
    start, end, began = (_planned(each, row, heading) for heading in (*each.planned, ACTUAL[0]))
    if isinstance(start, datetime) and isinstance(end, datetime) and isinstance(began, datetime):
        return began + (end - start)
    if isinstance(start, int | float) and isinstance(end, int | float) and isinstance(began, int | float):
        return began + (end - start)
    return None


def _drop_columns(each: _List) -> None:
    for row in (each.header, *each.rows):
        for k in (each.column(heading) for heading in (*ACTUAL, AS_WRITTEN)):
            if k is not None and k < len(row.cells):
                row.cells[k] = None
    each.sheet.rows[:] = [row for row in each.sheet.rows if any(cell is not None for cell in row.cells)]
