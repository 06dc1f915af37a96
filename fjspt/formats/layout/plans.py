"""The layout of a schedule: which sheets hold it, and which of their columns and labels mean what."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from fjspt.errors import InputError
from fjspt.formats.cells.amounts import rough_number
from fjspt.formats.cells.sheet import Sheet, text_of
from fjspt.formats.json_text import INSTANCE_FORMAT
from fjspt.formats.layout import forms, plan_days
from fjspt.formats.layout.bare_plans import drop_closing_figures, without_header
from fjspt.formats.layout.by_content import is_numbered, names_most_of
from fjspt.formats.layout.contents import pick_sheet
from fjspt.formats.layout.meanings import IGNORE
from fjspt.formats.layout.model import Column
from fjspt.formats.layout.names import by_name, loose, number_in, with_part
from fjspt.formats.layout.own_plans import ORDERS_TITLE, TOURS_TITLE, TRIPS_TITLE, set_derived_aside
from fjspt.formats.layout.plan_spans import split_spans
from fjspt.formats.layout.plan_times import settle_clock
from fjspt.formats.layout.plan_trips import ON_THE_ROW, find_trip_table, settle_trip_table, take_trip_columns
from fjspt.formats.layout.routings.keys import choose_job
from fjspt.formats.layout.settings import stated_format
from fjspt.formats.layout.short_dates import complete_dates
from fjspt.formats.layout.step_names import step_spellings
from fjspt.formats.layout.survey import Survey
from fjspt.formats.layout.table import Table, any_table, find_table, listed
from fjspt.formats.layout.unusable import set_aside
from fjspt.formats.messages import option, some
from fjspt.formats.schedule_json import MAX_ROWS
from fjspt.instances.shop import Instance

_OWN_TITLES = (ORDERS_TITLE, TRIPS_TITLE, TOURS_TITLE)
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
) -> tuple[list[PlanTable], list[Table]]:
    """The tables that hold the operations, which may be one for each machine, and those that hold trips."""
    file = sheets[0].file
    formats = {sheet: stated_format(sheet) for sheet in sheets}
    if INSTANCE_FORMAT in formats.values():
        raise InputError("this is a shop, but a schedule is needed here", file=file)
    own = [sheet for sheet in sheets if (sheet.ours or any(formats.values())) and sheet.title in _OWN_TITLES]
    unread = [sheet for sheet in own if sheet.title != TRIPS_TITLE or (sheet.ours and not shop.fleet)]
    others = [sheet for sheet in sheets if not formats[sheet] and sheet not in unread]
    named = by_name([sheet.title or "" for sheet in others if sheet not in own], [each.name for each in shop.machines])
    others = [sheet for sheet in others if sheet.title not in named]
    found = (find_trip_table(survey, sheet, needed=bool(shop.fleet) and sheet not in own) for sheet in others)
    trips = [table for table in found if table] if len(sheets) > 1 else []
    sheets = [sheet for sheet in sheets if not any(sheet is table.origin for table in trips)] or sheets
    trips = [table for table in trips if table.origin not in sheets]
    derived = [sheet for sheet in sheets if formats[sheet] or sheet in own]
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
        split_spans(sheet)
        complete_dates(sheet)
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
        _settle_columns(table, shop)
    for table in trips:
        settle_trip_table(table, ours=table.origin in own)
    settle_clock(tables, trips, shop)
    del survey.problems[1:]  # the message would refer to `info` for these, which reads no schedule
    survey.settle()
    for table in (*tables, *trips):
        table.voice_doubts()
    if len(tables) > 1:
        survey.reading.notice(
            file, f"read one schedule from the sheets {some((repr(t.sheet.title) for t in tables), 30)}"
        )
    return [_labels(table, shop, guessed) for table in tables], trips


def _headed(survey: Survey, sheets: Sequence[Sheet]) -> list[Table]:
    def fits(meanings: set[str]) -> object:
        return ("start" in meanings or {"from", "to"} <= meanings) and meanings & {"job", "part", "operation"}

    for likely in (False, True):
        if tables := [each for sheet in sheets if (each := find_table(survey, sheet, "schedule", fits, likely=likely))]:
            return tables
    shaped = [table for sheet in sheets if (table := any_table(survey, sheet, "schedule"))]
    timed = [table for table in shaped if table.surely("start")]
    lone = [table for table in shaped if len(sheets) == 1 and table.surely("job")]
    return timed or [table for table in lone if not table.one("time") or plan_days.may_be_plan(table)]


def _settle_columns(table: Table, shop: Instance) -> None:
    table.adopt("sure", "by its headings")
    if len(table.rows) > MAX_ROWS:
        raise table.sheet.error(f"the schedule has {len(table.rows):,} rows; the limit is {MAX_ROWS:,}")
    spans = {} if table.one("start") else {"from": "start", "to": "end"}
    set_derived_aside(table)
    for column in table.columns:
        if column.meaning in spans:
            column.meaning = spans[column.meaning]
        elif column.meaning == "time" and column.certainty == "likely":  # such as `Slack`, more often than a duration
            column.meaning = "other"
    plan_days.take_end(table)
    plan_days.take_start(table)
    take_trip_columns(table)
    _settle_keys(table, shop)
    _settle_step_names(table, shop)
    plan_days.join_days(table)
    for meaning in ("start", "end", "time"):
        table.choose(meaning)
    set_aside(
        table, ("job", "part", "operation", "start", "end", "time", "machine", "time-of-day", *ON_THE_ROW), binding=()
    )
    for column in [*table.having("machine")[1:], *(table.having("time") if table.one("end") else ())]:
        column.take(None, "likely", "another column says that")
    if table.rows and not (table.one("job") and table.one("start")) and not table.survey.problems:
        _ask_for(table, "start" if table.one("job") else "job")
    forms.settle_times(table, table.having("time"))
    plan_days.settle_moments(table)


def _settle_keys(table: Table, shop: Instance) -> None:
    """The shop's own names tell the job's and the machine's column, whatever their headings."""
    for meanings, items in ((("job", "part"), shop.jobs), (("machine",), shop.machines)):
        free = [] if table.having(*meanings) else table.having(None, "other", "name", "operation", "machine")
        names = [item.name for item in items]
        if found := [each for each in free if each.certainty != "given" and names_most_of(table, each, names)]:
            found[0].take(meanings[0], "likely", f"it names the shop's {meanings[0]}s")
    rivals = choose_job(table)
    steps = sorted(table.having("operation"), key=lambda column: not is_numbered(table, column))
    if not table.one("job") and steps and _may_be_jobs(table.names(steps[-1]), shop):  # a Gantt chart's `Task`
        steps.pop().meaning = "job"
    parts = [column for column in rivals if column.was_heading_for == "part" or column.certainty == "given"][:1]
    for column in (*steps[1:], *rivals):
        column.take(
            *(("part", "sure", "by its heading") if column in parts else (None, "likely", "another column says that"))
        )


def _settle_step_names(table: Table, shop: Instance) -> None:
    """A column of the shop's names for its operations tells them, unless another does."""
    names = step_spellings(shop)
    for column in table.having("step-name", None, "description", "name", "other") if names else ():
        labels = [text_of(cell) for cell in table.distinct(column) if rough_number(cell) is None]
        if 2 * sum(loose(label) in names for label in labels) > len(table.distinct(column)):
            column.take(IGNORE if table.one("operation") else "operation", "sure", "it names the shop's operations")


def _may_be_jobs(labels: Sequence[str], shop: Instance) -> bool:
    numbered = all(number_in(label) is not None and label[0] in "Jj" for label in labels if label)
    return numbered or bool(_split_labels(labels, [job.name for job in shop.jobs]))


def _ask_for(table: Table, meaning: str) -> None:
    free = [column for column in table.having(None) if column.sample]
    free = [column for column in free if meaning != "start" or table.has_values(column)]
    way = f"say which of {listed(free)} it is, as in {table.advice(free[0], meaning)}" if free else "add one"
    raise table.sheet.error(f"there is no column headed {meaning!r}; {way}", table.header.row)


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
