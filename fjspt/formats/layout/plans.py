"""The layout of a schedule: which sheets hold it, and which of their columns and labels mean what."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from fjspt.errors import InputError
from fjspt.formats.cells import dates
from fjspt.formats.cells.amounts import moment_in, rough_number, spelling
from fjspt.formats.cells.sheet import Cell, Sheet
from fjspt.formats.cells.units import DATE_FORMS, SECONDS_IN
from fjspt.formats.json_text import INSTANCE_FORMAT
from fjspt.formats.layout import forms
from fjspt.formats.layout.bare_plans import NAME_THEM, drop_closing_figures, without_header
from fjspt.formats.layout.contents import pick_sheet
from fjspt.formats.layout.keys import is_numbered, job_columns
from fjspt.formats.layout.meanings import IGNORE
from fjspt.formats.layout.model import Column
from fjspt.formats.layout.names import by_name, number_in, with_part
from fjspt.formats.layout.settings import stated_format
from fjspt.formats.layout.survey import Survey
from fjspt.formats.layout.table import Table, any_table, find_table, listed
from fjspt.formats.layout.unusable import set_aside
from fjspt.formats.messages import option, some
from fjspt.formats.schedule_json import MAX_ROWS
from fjspt.instances.rules import rules_of
from fjspt.instances.shop import Instance

TRIPS_TITLE = "Trips"
DERIVED_HEADINGS = ("Comes from", "Arrives", "Goes to", "Trip time")
"""Columns of our work list for the reader's eye, which follow from the others and are not read back."""

_JOB_AND_STEP = re.compile(r"(.+?)[ ._/,:#-]+(?:(?:operation|op|o|step|task)[ ._#-]*)?(\d{1,9})\)?", re.IGNORECASE)


@dataclass
class PlanTable:
    """The labels of each row's job, operation and machine. Those of the operations may all be blank."""

    table: Table
    jobs: list[str]
    operations: list[str]
    machines: list[str]
    # Whether the table has no headings, so that its columns were taken in the usual order.
    guessed: bool


def find_plan(
    survey: Survey, sheets: Sequence[Sheet], shop: Instance, wanted: str | None, headings: list[str] | None
) -> list[PlanTable]:
    """The tables that hold the schedule, which may be one for each machine."""
    file = sheets[0].file
    formats = {sheet: stated_format(sheet) for sheet in sheets}
    if INSTANCE_FORMAT in formats.values():
        raise InputError("this is a shop, but a schedule is needed here", file=file)
    derived = [sheet for sheet in sheets if formats[sheet] or (any(formats.values()) and sheet.title == TRIPS_TITLE)]
    for sheet in derived:
        survey.take(sheet, IGNORE, "sure", "it follows from the schedule")
    candidates = [sheet for sheet in sheets if sheet not in derived] or derived
    if wanted is not None and sheets[0].title:
        pick_sheet(survey, candidates, wanted, "schedule", "--schedule-sheet")
    if chosen := [sheet for sheet in candidates if survey.said(sheet) == "schedule"]:
        for sheet in {*candidates} - {*chosen}:
            survey.take(sheet, None, "sure", "another sheet was chosen")
        candidates = chosen
    for sheet in candidates:
        drop_closing_figures(sheet, shop)
    tables = [] if headings else _headed(survey, candidates)
    if not tables and len(candidates) > 1:
        raise InputError(
            "no sheet has the headings job, operation, machine and start; "
            f"name the one to read, as in {option('schedule_sheet', candidates[0].title)}",
            file=file,
        )
    guessed = not tables and not headings
    tables = tables or [without_header(survey, candidates[0], shop, headings)]
    for table in tables:
        _settle_columns(table)
    _settle_clock(tables, shop)
    survey.settle()
    if len(tables) > 1:
        survey.reading.notice(
            file, f"read one schedule from the sheets {some((repr(t.sheet.title) for t in tables), 30)}"
        )
    return [_labels(table, shop, guessed) for table in tables]


def _headed(survey: Survey, sheets: Sequence[Sheet]) -> list[Table]:
    def fits(meanings: set[str]) -> object:
        return "start" in meanings and meanings & {"job", "part", "operation"}

    for likely in (False, True):
        if tables := [
            table for sheet in sheets if (table := find_table(survey, sheet, "schedule", fits, likely=likely))
        ]:
            return tables
    return [table for sheet in sheets if (table := any_table(survey, sheet, "schedule")) and table.surely("start")]


def _settle_columns(table: Table) -> None:
    table.adopt("sure", "by its headings")
    if len(table.rows) > MAX_ROWS:
        raise table.sheet.error(f"the schedule has {len(table.rows):,} rows; the limit is {MAX_ROWS:,}")
    for column in table.columns:
        if column.heading in (*DERIVED_HEADINGS, "-") and column.certainty != "given":
            column.take(IGNORE, "sure", "it follows from the others")
    steps = sorted(table.having("operation"), key=lambda column: not is_numbered(table, column))
    job = next(iter(job_columns(table) or steps[-1:]), None)  # a Gantt chart's `Task` is the job
    parts = [column for column in table.having("part") if column is not job][:1]
    steps = [column for column in steps if column is not job][:1]
    for column in table.having("job", "part", "operation"):
        if column is job:
            column.meaning = "job"
        elif column not in (*steps, *parts):
            column.take(None, "likely", "another column says that")
    for meaning in ("start", "end", "time"):
        table.choose(meaning)
    set_aside(table, ("job", "part", "operation", "start", "end", "time", "machine"), binding=False)
    for column in [*table.having("machine")[1:], *(table.having("time") if table.one("end") else ())]:
        column.take(None, "likely", "another column says that")
    if not (job and table.one("start")) and not table.survey.problems:
        _ask_for(table, "start" if job else "job")
    forms.settle_times(table, table.having("time"))
    forms.settle_moments(table, ours=True)


def _ask_for(table: Table, meaning: str) -> None:
    free = [column for column in table.having(None) if column.sample]
    way = f"say which of {listed(free)} it is, as in {table.advice(free[0], meaning)}, or" if free else "add one, or"
    cause = f"there is no column headed {meaning!r}; {way} name them all: {NAME_THEM}"
    raise table.sheet.error(cause, table.header.row)


def _settle_clock(tables: Sequence[Table], shop: Instance) -> None:
    """A plan in dates begins with its first start, unless the shop has moments of its own to go by."""
    reading, sheet = tables[0].survey.reading, tables[0].sheet
    starts = [(table, column) for table in tables for column in table.having("start") if column.unit in DATE_FORMS]
    if starts and not reading.shop_unit and (unit := _fitting_unit(tables, shop)):
        reading.shop_unit = unit
        text = f"the shop's times were taken to be in {unit}, which fits the plan's durations"
        reading.doubt(sheet.file, text, f"give {option('time_unit', unit)} if that is right")
    firsts = [first for table, column in starts if (first := forms.first_moment(table, [column]))]
    if firsts and reading.origin is None and not rules_of(shop) & {"release", "deadline"}:
        reading.origin = min(firsts)
        text = f"{min(firsts):%Y-%m-%d %H:%M}"
        way = f"give {option('start', text)} if that is right, or else another start"
        reading.doubt(sheet.file, f"time 0 was taken to be the first start, {text}", way)
    for table in tables:
        forms.require_start(table)
        table.voice_doubts()


def _fitting_unit(tables: Sequence[Table], shop: Instance) -> str | None:
    """The one unit in which most of the plan's durations are times of the shop."""

    def seconds(cell: Cell, column: Column) -> float | None:
        if column.unit == "clock":
            since = dates.time_of_day(spelling(cell))
            return None if since is None else since.total_seconds()
        moment = moment_in(cell, column.unit or "")
        return moment and (moment[0] - dates.NO_DAY).total_seconds()

    lengths = []
    for table in tables:
        if (start := table.one("start")) and (end := table.one("end")):
            pairs = ((seconds(row.at(start.index), start), seconds(row.at(end.index), end)) for row in table.rows[:200])
            lengths += [(b - a) % 86400 if b < a else b - a for a, b in pairs if a is not None and b is not None]
    times = {round(time, 4) for job in shop.jobs for step in job.operations for time in step.times.values()}
    fits = [
        unit
        for unit, size in SECONDS_IN.items()
        if 2 * sum(round(s / size, 4) in times for s in lengths) > len(lengths)
    ]
    return fits[0] if len(fits) == 1 else None


def _labels(table: Table, shop: Instance, guessed: bool) -> PlanTable:
    job, operation, machine = (table.one(meaning) for meaning in ("job", "operation", "machine"))
    title, names = table.sheet.title or "", [each.name for each in shop.jobs]
    if machine is None and not (
        by_name([title], [each.name for each in shop.machines]) or number_in(title) is not None
    ):
        _ask_for(table, "machine")
    jobs, operations = _carried(table, job), table.names(operation)
    if part := table.one("part"):
        pairs = list(zip(jobs, table.names(part), strict=True))
        joined = by_name({f"{order} {name}" for order, name in with_part(pairs)}, names)
        jobs = [joined.get(f"{order} {name}", order) for order, name in pairs]
    if operation is None and (split := _split_labels(jobs, names)):
        table.sheet.notice(f"labels such as {next(iter(split))!r} were read as a job and its operation")
        jobs, operations = ([split.get(label, ("", ""))[side] for label in jobs] for side in (0, 1))
    elif operation is None:
        unknown = [column for column in table.having(None) if column.heading and not column.was_heading_for]
        if any(None not in map(rough_number, table.distinct(column)) and column.sample for column in unknown):
            _ask_for(table, "operation")
    return PlanTable(table, jobs, operations, _carried(table, machine) if machine else [title] * len(jobs), guessed)


def _carried(table: Table, column: Column | None) -> list[str]:
    """The name that the rows are grouped by stands in front, and perhaps on its first row only."""
    last, in_front = "", column is not None and column.index == next(iter(table.header.row.filled), 0)
    return [last := name or last * in_front for name in table.names(column)]


def _split_labels(labels: Sequence[str], jobs: Sequence[str]) -> dict[str, tuple[str, str]] | None:
    """The job and the operation in each label, if all are such as `J1.2` or `Hub op 2`."""
    distinct = [label for label in dict.fromkeys(labels) if label]
    split = {label: (found[1].lstrip("("), found[2]) for label in distinct if (found := _JOB_AND_STEP.fullmatch(label))}
    heads = {head for head, _ in split.values()}
    known = by_name(heads, jobs)
    if by_name(distinct, jobs) or len(split) < len(distinct):
        return None
    return split if known or all(number_in(head) is not None for head in heads) else None
