"""Reading a schedule, whatever the format."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, time
from typing import Any

from fjspt.errors import InputError
from fjspt.formats import schedule_json
from fjspt.formats.cells.frames import PathOrFrames, stand_in
from fjspt.formats.cells.sheet import Sheet, text_of
from fjspt.formats.cells.source import Source
from fjspt.formats.json_text import SCHEDULE_FORMAT
from fjspt.formats.layout.answers import Answers, Map
from fjspt.formats.layout.bare_plans import parse_columns
from fjspt.formats.layout.listing import read_listing
from fjspt.formats.layout.numbering import parse_count_from
from fjspt.formats.layout.plans import find_plan
from fjspt.formats.layout.settings import stated_format
from fjspt.formats.layout.survey import Survey
from fjspt.formats.layout.tagged import read_tagged
from fjspt.formats.layout.typed_times import take_typed_times
from fjspt.formats.messages import option, placed
from fjspt.formats.tables.schedule_reader import read_plan, with_actual
from fjspt.formats.tables.work_summary import DOUBT, VEHICLES, compare
from fjspt.instances.checks import shown
from fjspt.instances.shop import Instance
from fjspt.schedules.schedule import Schedule, claimed_vehicles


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
    firsts, headings = parse_count_from(count_from), parse_columns(columns)
    clock: dict[str, Any] = {"time_unit": time_unit, "start": start, "timezone": timezone, "date_order": date_order}
    survey = Survey(map, encoding=encoding, decimal=decimal, strict=strict, **clock)
    survey.reading.adopt(shop.time_unit, shop.start, shop.timezone)
    if shop.start and survey.reading.timebase != shop.timebase:
        raise InputError("start or timezone is not the shop's own; leave them out here, or read the shop with them")
    names = [job.name for job in shop.jobs] + [machine.name for machine in shop.machines]
    source = Source(stand_in(path, "schedule", names), survey.reading)
    with survey.work():
        if source.is_workbook or not source.is_json:
            sheets = _sheets(survey, source, bare=headings is not None)
            summary = [row for sheet in sheets if stated_format(sheet) == SCHEDULE_FORMAT for row in sheet.rows]
            stated = {text_of(row.at(0)): text_of(row.at(1)) for row in summary}
            compare(stated, shop, source)
            typed = take_typed_times(survey, [] if headings else sheets, shop)
            schedule = read_plan(*find_plan(survey, sheets, shop, schedule_sheet, headings), shop, firsts)
            schedule = with_actual(schedule, typed, shop)
            if recorded := [text_of(row.at(1)) for row in summary if row.at(0) == DOUBT]:
                schedule = replace(schedule, claims={"doubts": recorded})
            made_for: object = stated.get(VEHICLES)
        else:
            with placed(source.path):
                schedule, notices = schedule_json.from_text(source.text, shop.timebase)
            if count_from is not None or columns is not None:
                notices.append("--count-from and --columns have no effect on JSON, which has names and counts from 1")
            for notice in notices:
                source.notice(notice)
            made_for = claimed_vehicles(schedule)
        if not shop.fleet and (made_for or schedule.trips):
            count = made_for or max(1, *(trip.vehicle for trip in schedule.trips))
            text = "its trips are not checked, since the shop has no fleet"
            source.notice(f"{text}; {option('vehicles', count)} gives it one")
        doubts = survey.close()
    survey.reading.announce()
    return replace(schedule, doubts=doubts) if doubts else schedule


def _sheets(survey: Survey, source: Source, *, bare: bool) -> list[Sheet]:
    """The user names the columns of a `bare` file, so its lines have neither tags nor labels."""
    if not (source.is_workbook or bare) and (found := read_tagged(source) or [*filter(None, [read_listing(source)])]):
        return list(map(survey.add, found))
    return survey.read_sheets(source)
