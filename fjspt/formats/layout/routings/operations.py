"""The table of operations, in long form (a row for each choice of machine) or wide form (a column for each)."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import NamedTuple

from fjspt.formats.cells.amounts import is_date, rough_number
from fjspt.formats.cells.sheet import Cell, Sheet
from fjspt.formats.csv_text import Exact
from fjspt.formats.layout import forms
from fjspt.formats.layout.by_content import names_other_jobs
from fjspt.formats.layout.companions import compare_units, join_clocks, settle_shop_unit
from fjspt.formats.layout.headings import guess, unit_of
from fjspt.formats.layout.lists.orders import lists_orders
from fjspt.formats.layout.lists.urgency import settle_urgency
from fjspt.formats.layout.meanings import IGNORE
from fjspt.formats.layout.model import Column
from fjspt.formats.layout.names import Spellings, is_counting, number_in
from fjspt.formats.layout.routings.keys import settle_keys
from fjspt.formats.layout.routings.long import POWERS, VALUES, is_long, settle_long
from fjspt.formats.layout.routings.machine_cells import machines_by_row, times_by_machine
from fjspt.formats.layout.routings.outside import outside_rows, voice_outside
from fjspt.formats.layout.routings.proposals import ask_for_job, long_form
from fjspt.formats.layout.routings.quantities import settle_quantity
from fjspt.formats.layout.routings.setup_columns import settle_setups, setup_machines
from fjspt.formats.layout.routings.step_facts import (
    check_job_dates,
    settle_energy,
    settle_step_names,
    settle_travel,
    settle_waits,
)
from fjspt.formats.layout.routings.steps import Step, find_steps, jobs_by_row, refuse_unnamed_order
from fjspt.formats.layout.routings.wide import Known, machine_name, reserve_declared, settle_wide
from fjspt.formats.layout.survey import Survey
from fjspt.formats.layout.table import Table, find_table
from fjspt.formats.layout.unusable import changes_nothing, set_aside
from fjspt.limits import MAX_MACHINES

_KEYS = ("job", "part", "operation", "step-name")
OF_THE_JOB = ("release", "deadline", "soft-due", "weight", "priority")
_TRAVEL = ("travel-time", "travel-after", "travel-before")
WAITS = ("wait", "wait-before", "outside-time")
_OF_THE_STEP = ("family", "setup", "quantity", "pinned-start", "time-of-day", *OF_THE_JOB, *_TRAVEL, *WAITS)
_OF_THE_TIME = ("time", "unit", "rate", "lot-time", "basis", "base-quantity", "lot-size")
_OF_THE_CHOICE = ("machine", "alternative", "alternative-time", "outside", *POWERS, "energy")
_USABLE = {
    ("operations", "long"): (*_KEYS, *_OF_THE_CHOICE, *_OF_THE_TIME, *_OF_THE_STEP),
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
    # In long form: each row's machines, and for some rows a time for each.
    machines_by_row: list[tuple[str, ...]] = field(default_factory=list)
    time_lists: dict[int, list[Cell]] = field(default_factory=dict)
    # Of each column of alternates: those of each row, which are among its machines too.
    alternates: list[list[tuple[str, ...]]] = field(default_factory=list)
    # The rows of steps that are done outside.
    outside: Collection[int] = ()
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
        return None if lists_orders(table) else table
    table = find_table(survey, sheet, holds, lambda meanings: {"job", "part"} & meanings and "machine" not in meanings)
    return table if table and sum(number_in(column.heading) is not None for column in table.columns) > 1 else None


def settle_columns(table: Table, known: Known, *, ordered: bool = False) -> None:
    """Decide what each column is. An open question is left as one of the survey's problems.

    `ordered` says that another table has the quantities.
    """
    if not table.rows:
        raise table.sheet.error("there are no rows below the header", table.header.row)
    reserve_declared(table, known)
    settle_keys(table)
    if not table.one("job"):
        ask_for_job(table)
        return
    _refuse_schedule(table)
    join_clocks(table)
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
        settle_quantity(table, ordered=ordered)
        settle_waits(table)
        settle_step_names(table)
        settle_urgency(table)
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
    for meaning in ("family", "release", "deadline", "soft-due", "pinned-start"):
        table.choose(meaning)
    table.choose("travel-time", table.having(*_TRAVEL))
    further = [*_with_common_unit(table, "lot-time", "alternative-time"), *table.having(*_TRAVEL, *WAITS)]
    forms.settle_times(table, [*times, *setups, *further])
    settle_shop_unit(table, times)
    forms.settle_moments(table)
    forms.require_start(table)
    compare_units(table, times)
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
        routing = _long_routing(table, known, spellings, jobs, orders)
    routing.setups = [Value(column) for column in table.having("setup") if column not in columns]
    for column, name in setup_machines(table, known).items():
        routing.setups += [Value(column, spellings[name])] * (column.meaning == "machine-setup")
    if len(routing.machines) > MAX_MACHINES:
        beyond = next(
            (k for k, each in enumerate(routing.machines_by_row) if routing.machines[MAX_MACHINES] in each), 0
        )
        raise table.sheet.error(f"there are more than the limit of {MAX_MACHINES} machines", table.rows[beyond])
    spellings.report(table.sheet, "machine", known.declared)
    check_job_dates(table, jobs, routing.steps)
    settle_travel(table, routing.steps)
    table.voice_doubts()
    return routing


def _long_routing(
    table: Table, known: Known, spellings: Spellings, jobs: list[str], orders: dict[str, list[str]]
) -> Routing:
    machine, column = table.having("machine")[0], table.having(VALUES[table.holds][0])[0]
    outside = outside_rows(table, known) if table.holds == "operations" else {}
    voice_outside(table, outside)
    naming = [
        machine,
        *(each for each in table.columns if each.meaning == "alternative" and table.holds == "operations"),
    ]
    by_row, *alternates = (machines_by_row(table, each, spellings, known.declared, outside) for each in naming)
    lists = times_by_machine(table, column, by_row)
    for others in alternates:
        others[:] = [tuple(name for name in new if name not in old) for old, new in zip(by_row, others, strict=True)]
        by_row = [old and old + new for old, new in zip(by_row, others, strict=True)]
    names = list(dict.fromkeys(name for each in dict.fromkeys(by_row) for name in each))
    if is_counting(names) and not any(isinstance(name, Exact) for name in names):
        names.sort(key=lambda name: number_in(name) or 0)
    steps = find_steps(table, jobs, [machine, column, *table.having("lot-time", *WAITS)], wide=False)
    return Routing(table, steps, [Value(column)], names, jobs, orders, by_row, lists, alternates, outside)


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
