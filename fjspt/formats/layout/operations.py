"""The table of operations, in long form (a row for each choice of machine) or wide form (a column for each)."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from fjspt.formats.cells.amounts import is_date, rough_number
from fjspt.formats.cells.sheet import Cell, Sheet, text_of
from fjspt.formats.cells.units import RATES, SECONDS_IN, time_unit_of
from fjspt.formats.csv_text import Exact
from fjspt.formats.layout import forms
from fjspt.formats.layout.headings import unit_of
from fjspt.formats.layout.keys import settle_keys
from fjspt.formats.layout.machine_cells import machines_by_row, times_by_machine
from fjspt.formats.layout.meanings import IGNORE
from fjspt.formats.layout.model import Column
from fjspt.formats.layout.names import Spellings, is_counting, number_in
from fjspt.formats.layout.step_facts import check_job_dates, settle_energy, settle_travel
from fjspt.formats.layout.steps import Step, find_steps, jobs_by_row, refuse_unnamed_order
from fjspt.formats.layout.survey import Survey
from fjspt.formats.layout.table import Table, called, find_table, listed
from fjspt.formats.layout.unusable import set_aside
from fjspt.formats.layout.wide import Known, evidence, long_form, machine_name, settle_wide
from fjspt.limits import MAX_MACHINES

OWN_HEADINGS = ["job", "operation", "machine", "time", "processing power", "idle power"]
"""With these begins the table that fjspt writes."""

_KEYS = ("job", "part", "operation", "step-name")
_OF_THE_JOB = ("release", "deadline")
_TRAVEL = ("travel-time", "travel-after", "travel-before")
_POWERS = ("processing-power", "idle-power", "operation-power")
_USABLE = {
    ("operations", "long"): (*_KEYS, "machine", "time", "unit", *_POWERS, "energy", *_OF_THE_JOB, *_TRAVEL),
    ("operations", "wide"): (*_KEYS, "machine-time", *_OF_THE_JOB, *_TRAVEL),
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


def is_ours(table: Table) -> bool:
    return table.sheet.ours or table.header.row.cells[: len(OWN_HEADINGS)] == OWN_HEADINGS


def settle_columns(table: Table, known: Known) -> None:
    """Decide what each column is. An open question is left as one of the survey's problems."""
    if not table.rows:
        raise table.sheet.error("there are no rows below the header", table.header.row)
    settle_keys(table)
    if not table.one("job"):
        _ask_for_job(table)
        return
    _refuse_schedule(table)
    value = "machine-time" if table.holds == "operations" else "machine-power"
    form = "long" if _is_long(table, known) else "wide"
    if form == "long":
        _refuse_both_forms(table, known)
        _settle_long(table)
    else:
        settle_wide(table, known, value)
        if not table.having(value) and not table.survey.problems:
            numeric = [column for column in table.columns if not column.meaning and table.has_amounts(column)]
            cause = "expected the columns machine and time, or a column for each machine"
            table.stop(f"{cause}; name them, as in {long_form(table, numeric)}" if numeric else cause, [])
    set_aside(table, _USABLE[table.holds, form])
    if table.holds == "operations":
        _settle_amounts(table)
    refuse_unnamed_order(table)


def _ask_for_job(table: Table) -> None:
    free = [column for column in table.having(None) if column.sample] or table.having("name", "operation")
    headed = any(column.heading for column in table.columns)
    cause = "no heading is known to mean the job" if headed else "the table has no headings"
    if not free:
        table.stop(f"{cause}; add a column headed 'job'", [])
        return
    free.sort(key=lambda column: headed and (table.has_amounts(column) or any(map(is_date, table.distinct(column)))))
    free[0].meaning = "job"
    ways = table.advice(free[0], "job")
    if len(free) <= 4:
        ways += " " + long_form(table, [column for column in table.having(None) if table.has_amounts(column)])
    table.stop(f"{cause}; say which column is which, as in {ways.rstrip()}", free[:1])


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


def _is_long(table: Table, known: Known) -> bool:
    machines = {column for column in table.columns if evidence(table, column, known)}
    named = [column for column in table.having("machine") if column not in machines]
    named = [column for column in named if not (machines and table.is_empty(column))]
    values = table.having("time") if table.holds == "operations" else table.having(*_POWERS)
    values = [column for column in values if column not in machines]
    given = [column for column in named if column.certainty == "given"]
    if table.having("machine-time", "machine-power") or (len(given) > 1 and all(map(table.has_amounts, given))):
        return False
    if not named or named[0].certainty == "likely":
        return bool(values) and not machines and (bool(named) or values[0].certainty != "likely")
    sure_of_values = bool(values) and values[0].certainty != "likely"
    return sure_of_values or not machines or not table.has_amounts(named[0])


def _refuse_both_forms(table: Table, known: Known) -> None:
    """Columns with the times of single machines, in a table that also has a column for the machine."""
    timed = [column for column in table.columns if evidence(table, column, known) and table.has_amounts(column)]
    timed = [column for column in timed if not {*map(rough_number, table.distinct(column))} <= {0, 1, None}]
    if timed and (named := table.having("machine")):
        table.stop(
            f"{called(named[0])} seems to name each row's machine, but {listed(timed)} to hold the times on machines; "
            f"give {table.advice(timed, IGNORE)} or {table.advice(named[0], IGNORE)}",
            timed,
        )


def _settle_long(table: Table) -> None:
    machine = _choose_machine(table)
    if table.holds == "powers":
        for column in table.having("processing-power"):
            column.meaning = "operation-power"
    meaning = "time" if table.holds == "operations" else "operation-power"
    rivals = [column for column in table.having(meaning) if table.has_amounts(column)]
    if rivals and rivals[0].certainty == "sure":  # `Time` beside `Labour time` does not say which is meant
        for column in rivals[1:]:
            column.certainty = "sure" if table.cells(column) != table.cells(rivals[0]) else column.certainty
    value = table.choose(meaning)
    if (machine is None or value is None) and not table.survey.problems:
        _ask_for(table, "machine" if machine is None else meaning)
    for each in (*_POWERS, "energy"):
        table.choose(each)
    if machine and (power := table.one("processing-power")) and not table.one("operation-power"):
        pairs = {pair for pair in zip(table.cells(machine), table.cells(power), strict=True) if pair[1] is not None}
        if len(pairs) > len({name for name, _ in pairs}):
            power.meaning, power.reason = "operation-power", "it differs between the operations of one machine"
    for column in table.having("unit"):
        units = {unit_of(text_of(cell).lower(), "time") for cell in table.distinct(column)}
        if units & {*RATES}:
            column.meaning = "rate"
        elif not units <= {*SECONDS_IN} or column is not table.one("unit"):
            column.take(None, "likely", "it holds no units of time")


def _choose_machine(table: Table) -> Column | None:
    """Of `Machine` and `Work centre`, the first must settle the second, or they would be two things needed at once."""
    columns = table.having("machine") or table.having("group")
    best, *rivals = [column for column in columns if not table.is_empty(column)] or columns or [None]  # type: ignore[list-item]
    for rival in columns:
        if rival is best:
            rival.meaning = "machine"
            continue
        pairs = {pair for pair in zip(table.cells(best), table.cells(rival), strict=True) if pair[1] is not None}
        names = {name for name, _ in pairs}
        if rival in rivals and rival.certainty == best.certainty and (len(pairs) > len(names) or None in names):
            way = f"choose one, as in {table.advice(rival, IGNORE)}"
            table.stop(f"the columns {listed([best, rival])} may each be the machine, and disagree; {way}", [rival])
        else:
            rival.take(None, "likely", f"{called(best)} was taken for the machine")
    return best


def _ask_for(table: Table, meaning: str) -> None:
    if rates := table.having("rate") if meaning == "time" else []:
        rates[0].meaning, rates[0].unit = "time", unit_of(rates[0].heading, "time") or "per-hour"
        return
    free = [column for column in table.columns if column.meaning in (None, "other", "name", "group") and column.sample]
    free = [column for column in free if meaning == "machine" or table.has_amounts(column)]
    free.sort(key=lambda column: (bool(column.meaning), table.has_amounts(column)))
    cause = f"no column is known to hold the {meaning.replace('-', ' ')}"
    way = f"say which of {listed(free)} does, as in {table.advice(free[0], meaning)}" if free else "add one"
    table.stop(f"{cause}; {way}", [])


def _settle_amounts(table: Table) -> None:
    times = [column for column in table.columns if column.meaning in ("time", "machine-time")]
    captions = [text for row in table.header.above for text in row.cells if isinstance(text, str)]
    stated = (unit_of(text, "time") for text in (*captions, table.sheet.title or "") if text.endswith((")", "]")))
    common = next(filter(None, stated), None)
    for column in times:
        column.unit = column.unit or common
    for meaning in _OF_THE_JOB:
        table.choose(meaning)
    table.choose("travel-time", table.having(*_TRAVEL))
    forms.settle_times(table, [*times, *table.having(*_TRAVEL)])
    reading, units = table.survey.reading, {time_unit_of(column.unit) for column in times}
    if unit := table.one("unit"):
        units = {unit_of(text_of(cell).lower(), "time") for cell in table.distinct(unit)}
    reading.shop_unit = reading.shop_unit or (units.pop() if len(units) == 1 else None)
    forms.settle_moments(table, ours=is_ours(table))
    forms.require_start(table)
    if not unit:
        forms.compare_units(table, times)
    settle_energy(table)


def settle_rows(table: Table, known: Known) -> Routing:
    """Once no column is open: which rows are which job's steps, and which machines they name."""
    jobs, orders = jobs_by_row(table)
    spellings, machine = Spellings(), table.one("machine")
    columns = [c for c in table.columns if c.meaning in ("machine-time", "machine-power", "time")]
    if machine is None:
        values = [Value(column, spellings[machine_name(column, known)]) for column in columns]
        steps = find_steps(table, jobs, columns, wide=True)
        routing = Routing(table, steps, values, [value.machine or "" for value in values], jobs, orders)
        _doubt_flow_shop(routing)
    else:
        column = (columns or table.having("operation-power"))[0]
        by_row = machines_by_row(table, machine, spellings, known.declared, ours=is_ours(table))
        names = list(dict.fromkeys(name for each in dict.fromkeys(by_row) for name in each))
        if is_counting(names) and not any(isinstance(name, Exact) for name in names):
            names.sort(key=lambda name: number_in(name) or 0)
        steps = find_steps(table, jobs, [machine, column], wide=False)
        lists = times_by_machine(table, column, by_row)
        units = [unit_of(text_of(cell).lower(), "time") for cell in table.cells(u)] if (u := table.one("unit")) else []
        routing = Routing(table, steps, [Value(column)], names, jobs, orders, by_row, lists, units)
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
