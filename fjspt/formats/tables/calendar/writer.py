"""A shop's moments as dates, and its shifts and breaks as sheets."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime, time, timedelta

from fjspt.formats.cells.workbook_writer import CELL_YEARS
from fjspt.formats.csv_text import Exact
from fjspt.formats.tables.calendar.hours import shift_texts
from fjspt.instances.shifts import weekly_minutes
from fjspt.instances.shop import Instance, Machine
from fjspt.instances.timebase import TimeBase, is_repeated, iso_text

Rows = Iterator[Sequence[object]]
Moment = float | date | str | None


def moment_cells(base: TimeBase, times: Sequence[float | None], *, closing: bool = False) -> Sequence[Moment]:
    """A column of moments: as dates if that keeps every one of them exactly, and otherwise as the numbers they are.

    A moment that is `closing` and at midnight is the bare date of the day that it ends.
    """
    cells = {at: _as_date(base, at, closing) for at in {*times} if at is not None} if base.has_dates else {}
    return [None if at is None else cells[at] for at in times] if cells and all(cells.values()) else times


def _as_date(base: TimeBase, at: float, closing: bool) -> Moment:
    try:
        when = base.to_date(at)
    except (OverflowError, ValueError):
        return None
    if when.microsecond or when.year not in CELL_YEARS:
        return None
    cell: date | str = iso_text(when) if is_repeated(when) else when.replace(tzinfo=None)
    if closing and isinstance(cell, datetime) and cell.time() == time():
        cell = cell.date() - timedelta(days=1)
    return cell if base.to_time(cell, closing=closing) == at else None


def start_cell(start: datetime | None) -> Moment:
    return iso_text(start) if start and (start.tzinfo or start.microsecond or start.year not in CELL_YEARS) else start


def _owners(shop: Instance, labels: Mapping[str, str]) -> list[tuple[str, Instance | Machine]]:
    return [("all", shop), *((labels[machine.name], machine) for machine in shop.machines)]


def shift_rows(shop: Instance, labels: Mapping[str, str]) -> Rows:
    """A shift that is spelt in a way of its own stays in one piece."""
    yield "Machine", "Days", "From", "To"
    for name, owner in _owners(shop, labels):
        for shift in owner.shifts:
            if shift_texts(weekly_minutes([shift])) == (shift,):
                days, hours = shift.split()
                yield name, days, *(timedelta(hours=int(at[:2]), minutes=int(at[3:])) for at in hours.split("-"))
            else:
                yield name, Exact(shift)


def break_rows(shop: Instance, labels: Mapping[str, str]) -> Rows:
    yield "Machine", "From", "To"
    breaks = [(name, *span) for name, owner in _owners(shop, labels) for span in owner.breaks]
    begins = moment_cells(shop.timebase, [begin for _, begin, _ in breaks])
    ends = moment_cells(shop.timebase, [end for _, _, end in breaks], closing=True)
    yield from zip((name for name, _, _ in breaks), begins, ends, strict=True)
