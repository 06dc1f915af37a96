"""The table of operations, in long form (a row for each choice of machine) or wide form (a column for each)."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from fjspt.formats.cells.amounts import is_date, rough_number
from fjspt.formats.cells.sheet import Cell, Sheet, text_of
from fjspt.formats.cells.units import time_unit_of
from fjspt.formats.csv_text import Exact
from fjspt.formats.layout import forms
from fjspt.formats.layout.by_content import names_other_jobs
from fjspt.formats.layout.headings import guess, unit_of
from fjspt.formats.layout.keys import settle_keys
from fjspt.formats.layout.long import POWERS, VALUES, is_long, settle_long
from fjspt.formats.layout.machine_cells import machines_by_row, times_by_machine
from fjspt.formats.layout.meanings import IGNORE
from fjspt.formats.layout.model import Column
from fjspt.formats.layout.names import Spellings, is_counting, number_in
from fjspt.formats.layout.proposals import ask_for_job, long_form
from fjspt.formats.layout.setup_columns import settle_setups, setup_machines
from fjspt.formats.layout.step_facts import check_job_dates, settle_energy, settle_travel
from fjspt.formats.layout.steps import Step, find_steps, jobs_by_row, refuse_unnamed_order
from fjspt.formats.layout.survey import Survey
from fjspt.formats.layout.table import Table, find_table
from fjspt.formats.layout.unusable import changes_nothing, set_aside
from fjspt.formats.layout.wide import Known, machine_name, reserve_declared, settle_wide
from fjspt.limits import MAX_MACHINES

_KEYS = ("job", "part", "operation", "step-name")
_OF_THE_JOB = ("release", "deadline")
_TRAVEL = ("travel-time", "travel-after", "travel-before")
_OF_THE_STEP = ("family", "setup", *_OF_THE_JOB, *_TRAVEL)
_USABLE = {
    ("operations", "long"): (*_KEYS, "machine", "time", "unit", *POWERS, "energy", *_OF_THE_STEP),
    ("operations", "wide"): (*_KEYS, "machine-time", "machine-setup", *_OF_THE_STEP),
    ("setup-times", "long"): (*_KEYS, "machine", "setup"),
    ("setup-times", "wide"): (*_KEYS, "machine-setup", "setup"),
    ("powers", "long"): (*_KEYS, "machine", "operation-power"),
    ("powers", "wide"): (*_KEYS, "machine-power"),
}


class Value(NamedTuple):
    """A column of times or powers. In wide form it is one `machine`'s."""

    column: Column
    machine: str | None = None


@dataclass
class Routing:
    """What the rows of a table of operations mean. The lists by row are as long as the table's rows."""

    table: Table
    steps: dict[str, list[Step]]
    values: list[Value]
    machines: list[str]
    jobs_by_row: list[str]
    # The jobs of each order that has several parts.
    orders: dict[str, list[str]]
    # In long form: each row's machines, and for some rows a time for each, or their unit.
    machines_by_row: list[tuple[str, ...]] = field(default_factory=list)
    time_lists: dict[int, list[Cell]] = field(default_factory=dict)
    units_by_row: list[str | None] = field(default_factory=list)
    # The columns of set-up times. One for a `machine` comes after the one for all, over which it wins.
    setups: list[Value] = field(default_factory=list)

    @property
    def wide(self) -> bool:
        return not self.machines_by_row


def find_operations(survey: Survey, sheet: Sheet, holds: str = "operations", *, likely: bool = False) -> Table | None:
    """The sheet's table, if it has jobs and either steps, or machines with times, or a column for each machine."""

    def fits(meanings: set[str]) -> bool:
        work = {"operation", "machine-time"} & meanings or {"machine", "time"} <= meanings
        return bool({"job", "part"} & meanings and work)

    if table := find_table(survey, sheet, holds, fits, likely=likely):
        return table
    table = find_table(survey, sheet, holds, lambda meanings: {"job", "part"} & meanings and "machine" not in meanings)
    return table if table and sum(number_in(column.heading) is not None for column in table.columns) > 1 else None


def settle_columns(table: Table, known: Known) -> None:
    """Decide what each column is. An open question is left as one of the survey's problems."""
    if not table.rows:
        raise table.sheet.error("there are no rows below the header", table.header.row)
    reserve_declared(table, known)
    settle_keys(table)
    if not table.one("job"):
        ask_for_job(table)
        return
    _refuse_schedule(table)
    for column in table.having(None):
        if column.certainty == "likely" and not column.was_heading_for and names_other_jobs(table, column):
            column.take("predecessor", "likely", "it names other jobs")
    for column in table.having("time") if table.holds == "setup-times" and not table.having("setup") else ():
        column.meaning = "setup"
    value = VALUES[table.holds][1]
    form = "long" if is_long(table, known) else "wide"
    if form == "long":
        settle_long(table, known)
    else:
        settle_wide(table, known, value)
    if table.holds == "operations":
        settle_setups(table, known)
    set_aside(table, _USABLE[table.holds, form])
    if form == "wide" and not table.having(*VALUES[table.holds]) and not table.survey.problems:
        cause, way = "expected the columns machine and time, or a column for each machine", long_form(table)
        table.stop(f"{cause}; name them, as in {way}" if way else cause, [])
    if table.holds == "operations":
        _settle_amounts(table)
    elif table.holds == "setup-times":
        table.choose("setup")
        forms.settle_times(table, _with_common_unit(table, *VALUES[table.holds]))
    refuse_unnamed_order(table)


def _refuse_schedule(table: Table) -> None:
    """`Planned start` dates beside a column of times are an ERP system's earlier plan. Other starts make a schedule."""
    starts = [column for column in table.surely("start") if not table.is_empty(column)]
    planned = [column for column in starts if table.having("time") and any(map(is_date, table.distinct(column)))]
    starts = [column for column in starts if column not in planned or not re.match("(?i)plan|sched", column.heading)]
    if starts and table.having("machine"):
        table.stop(
            "this has start times, so it is a schedule, but a shop is needed here; "
            f"if it is one, give {table.advice(starts, IGNORE)}, or {table.advice(starts[0], 'release')}",
            starts,
        )


def _unit_in_caption(text: str) -> str | None:
    """A unit in brackets, as in `Times (min)`, or words that speak of a rate."""
    unit, found = unit_of(text, "time"), guess(text)
    if found and found.meaning == "rate":
        return unit or "per-hour"
    return unit if text.endswith((")", "]")) else None


def _with_common_unit(table: Table, *meanings: str) -> list[Column]:
    """The columns with these meanings. One that names no unit gets that of a caption or of the sheet's title."""
    times = [column for column in table.columns if column.meaning in meanings]
    above = [text for row in table.header.above for text in row.cells if isinstance(text, str)]
    common = next(filter(None, map(_unit_in_caption, [*above, table.sheet.title or ""])), None)
    for column in times:
        column.unit = column.unit or common
    return times


def _settle_amounts(table: Table) -> None:
    times, setups = (_with_common_unit(table, *VALUES[holds]) for holds in ("operations", "setup-times"))
    setups = [column for column in setups if column.meaning != "setup" or not changes_nothing(table, column)]
    for meaning in ("family", *_OF_THE_JOB):
        table.choose(meaning)
    table.choose("travel-time", table.having(*_TRAVEL))
    forms.settle_times(table, [*times, *setups, *table.having(*_TRAVEL)])
    reading, units = table.survey.reading, {time_unit_of(column.unit) for column in times}
    if unit := table.one("unit"):
        units = {unit_of(text_of(cell).lower(), "time") for cell in table.distinct(unit)}
    reading.shop_unit = reading.shop_unit or (units.pop() if len(units) == 1 else None)
    forms.settle_moments(table)
    forms.require_start(table)
    if not unit:
        forms.compare_units(table, times)
    settle_energy(table)


def settle_rows(table: Table, known: Known) -> Routing:
    """Once no column is open: which rows are which job's steps, and which machines they name."""
    jobs, orders = jobs_by_row(table)
    spellings, machine = Spellings(), table.one("machine")
    columns = [column for column in table.columns if column.meaning == VALUES[table.holds][machine is None]]
    if machine is None:
        values = [Value(column, spellings[machine_name(column, known)]) for column in columns]
        steps = find_steps(table, jobs, columns, wide=True)
        routing = Routing(table, steps, values, [value.machine or "" for value in values], jobs, orders)
        if table.holds != "setup-times":
            _doubt_flow_shop(routing)
    else:
        column = columns[0]
        by_row = machines_by_row(table, machine, spellings, known.declared)
        names = list(dict.fromkeys(name for each in dict.fromkeys(by_row) for name in each))
        if is_counting(names) and not any(isinstance(name, Exact) for name in names):
            names.sort(key=lambda name: number_in(name) or 0)
        steps = find_steps(table, jobs, [machine, column], wide=False)
        lists = times_by_machine(table, column, by_row)
        units = table.units_in(unit) if (unit := table.one("unit")) else []
        routing = Routing(table, steps, [Value(column)], names, jobs, orders, by_row, lists, units)
    routing.setups = [Value(column) for column in table.having("setup") if column not in columns]
    for column, name in setup_machines(table, known).items():
        routing.setups += [Value(column, spellings[name])] * (column.meaning == "machine-setup")
    if len(routing.machines) > MAX_MACHINES:
        beyond = next(
            (k for k, each in enumerate(routing.machines_by_row) if routing.machines[MAX_MACHINES] in each), 0
        )
        raise table.sheet.error(f"there are more than the limit of {MAX_MACHINES} machines", table.rows[beyond])
    spellings.report(table.sheet, "machine", known.declared)
    check_job_dates(table, jobs, steps)
    settle_travel(table, steps)
    table.voice_doubts()
    return routing


def _doubt_flow_shop(routing: Routing) -> None:
    """With one row for each job and no steps, the columns may be the machines that a job passes one after another."""
    table, columns = routing.table, [value.column for value in routing.values]
    if table.one("operation") or len(routing.steps) < len(table.rows) or columns[0].certainty == "given":
        return
    if any(sum(bool(rough_number(row.at(each.index))) for each in columns) > 1 for row in table.rows[:100]):
        table.stop(
            "each job has one row, with times on several machines; if it needs them one after another, give each step "
            f"a row of its own, and if it needs only one of them, give {table.advice(columns, 'machine-time')}",
            [],
        )
