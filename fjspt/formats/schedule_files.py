"""Reading a schedule, whatever the format. JSON is read without loading the readers of tables."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, time
from typing import TYPE_CHECKING, Any

from fjspt.errors import InputError
from fjspt.formats import schedule_json
from fjspt.formats.cells.frames import PathOrFrames, stand_in
from fjspt.formats.cells.source import Source
from fjspt.formats.messages import option, placed
from fjspt.formats.reading import Reading, without_collecting
from fjspt.instances.checks import shown
from fjspt.instances.shop import Instance
from fjspt.schedules.schedule import Schedule, claimed_vehicles

if TYPE_CHECKING:
    from fjspt.formats.layout.answers import Answers, Map


def read_schedule(
    path: PathOrFrames,
    shop: Instance,
    *,
    count_from: int | str | Sequence[int] | None = None,
    columns: str | Sequence[str] | None = None,
    schedule_sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    time_unit: str | None = None,
    start: str | date | time | None = None,
    map: Map | Answers | None = None,
    strict: bool = False,
    timezone: str | None = None,
    date_order: str | None = None,
) -> Schedule:
    """The schedule in a JSON, XLSX, CSV or text file, right or wrong: judging it is the audit's job.

    In place of the file there may be a pandas DataFrame, or a dict of them by sheet name.
    The options settle what a table leaves open, and a message names the one that is needed:

    - `count_from`: 0 or 1, or one each for job, operation and machine
    - `columns`: what the columns hold, as in "job,operation,machine,start,end"; "-" skips one
    - `schedule_sheet`: the sheet to read
    - `encoding`, `decimal`, `time_unit`, `start`, `timezone`, `date_order`, `map` and `strict`: as for `read`

    Dates count from the shop's own start, in its own unit and zone, as far as it has them.
    """
    if not isinstance(shop, Instance):
        raise InputError(f"read_schedule takes a path and then the shop, not {shown(shop)}")
    clock: dict[str, Any] = {"time_unit": time_unit, "start": start, "timezone": timezone, "date_order": date_order}
    reading = Reading(encoding=encoding, decimal=decimal, strict=strict, **clock)
    reading.adopt(shop.time_unit, shop.start, shop.timezone)
    if shop.start and reading.timebase != shop.timebase:
        raise InputError("start or timezone is not the shop's own; leave them out here, or read the shop with them")
    source = Source(stand_in(path, "schedule", _names(shop)), reading)
    made_for: object
    if is_json := not source.is_workbook and source.is_json:
        schedule = _from_json(source, shop, has_table_options=count_from is not None or columns is not None)
        made_for, doubts = claimed_vehicles(schedule), reading.settled_doubts()
    if not is_json or map is not None:  # a map that names nothing is refused also for JSON
        from fjspt.formats.layout.survey import Survey

        with (survey := Survey(map, reading=reading)).work():
            if not is_json:
                from fjspt.formats.schedule_tables import read_tables

                schedule, made_for = read_tables(survey, source, shop, count_from, columns, schedule_sheet)
            doubts = survey.close()
    if not shop.fleet and (made_for or schedule.trips):
        count = made_for or max(1, *(trip.vehicle for trip in schedule.trips))
        text = "its trips are not checked, since the shop has no fleet"
        source.notice(f"{text}; {option('vehicles', count)} gives it one")
    reading.announce()
    return replace(schedule, doubts=doubts) if doubts else schedule


def _names(shop: Instance) -> list[str]:
    return [job.name for job in shop.jobs] + [machine.name for machine in shop.machines]


def _from_json(source: Source, shop: Instance, *, has_table_options: bool) -> Schedule:
    with placed(source.path), without_collecting():
        schedule, notices = schedule_json.from_text(source.text, shop.timebase)
    if has_table_options:
        notices.append("--count-from and --columns have no effect on JSON, which has names and counts from 1")
    for notice in notices:
        source.notice(notice)
    return _with_accents_of(shop, schedule)


def _with_accents_of(shop: Instance, schedule: Schedule) -> Schedule:
    """A letter and its accent may be stored as one character or as two. The shop's way holds."""
    own = {name for name in _names(shop) if not name.isascii()}
    forms = ((unicodedata.normalize(form, name), name) for name in sorted(own) for form in ("NFC", "NFD"))
    if not (others := {form: name for form, name in forms if form not in own}):
        return schedule

    def respelt(rows: Sequence[Any]) -> tuple[Any, ...]:
        return tuple(row._make(others.get(cell, cell) for cell in row) for row in rows)

    rows: dict[str, Any] = {key: respelt(getattr(schedule, key)) for key in ("operations", "trips", "records")}
    return replace(schedule, **rows)
