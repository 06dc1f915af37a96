"""The amounts in a table's columns, and the facts that they state about jobs and machines."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from fjspt.errors import InputError
from fjspt.formats.cells.amounts import Amounts
from fjspt.formats.cells.sheet import Row, text_of
from fjspt.formats.cells.units import WATTS_IN
from fjspt.formats.layout.companions import units_in
from fjspt.formats.layout.lists.urgency import weights_of
from fjspt.formats.layout.meanings import IGNORE, MEANINGS
from fjspt.formats.layout.model import Column
from fjspt.formats.layout.table import Table, listed
from fjspt.formats.layout.unusable import changes_nothing
from fjspt.formats.messages import OVERDUE, plain, some
from fjspt.formats.reading import Reading
from fjspt.formats.schedule_json import MAX_TIME
from fjspt.instances.checks import shown
from fjspt.instances.shop import Instance, Job
from fjspt.limits import MAX_MAGNITUDE, TOLERANCE

PLAN_RANGE = {"least": -TOLERANCE, "most": MAX_TIME}  # a MILP solver's zero can be -1e-13
_FIELDS = {"soft-due": "due", "priority": "weight"}


def amounts_of(table: Table, column: Column, **options: Any) -> Amounts:
    assert column.meaning
    kind, closes = MEANINGS[column.meaning].kind, column.meaning in ("deadline", "soft-due")
    needed = column.meaning in ("time", "start") or (column.meaning == "machine-time" and column.certainty != "likely")
    usual: dict[str, Any] = {
        "kind": "time" if kind == "moment" else kind,
        "unit": None
        if kind == "quantity"
        else column.unit or (_power_unit(table, column) if kind == "power" else None),
        "endless": closes,
        "closes": closes,
        "clock": column.clock and column.clock.index,
        "way_out": "" if needed else f"; to go on without this column, give {table.advice(column, IGNORE)}",
    }
    return Amounts(table.sheet, **(usual | options))


def _power_unit(table: Table, bare: Column) -> str | None:
    """Where other powers are converted to kW, one without a unit is taken to be in theirs if they share its table."""
    columns = (column for sheet in table.survey.sheets.values() for column in sheet.columns)
    if not (table.survey.reading.shop_unit and any(each.unit in WATTS_IN.keys() - {"kW"} for each in columns)):
        return None
    unit = next((each.unit for each in table.columns if each.unit in WATTS_IN), "kW")
    if not table.is_empty(bare):
        table.doubt_unit(bare, unit)
    return unit


def amounts_by_row(table: Table, column: Column, **options: Any) -> list[Amounts]:
    """A column of units may give each row its own."""
    usual = amounts_of(table, column, **options)
    if column.units is None:
        return [usual] * len(table.rows)
    named = {
        cell: amounts_of(table, column, **options, unit=unit) for cell, unit in units_in(table, column.units).items()
    }
    return [named.get(cell, usual) for cell in table.cells(column.units)]


def values_of(table: Table, column: Column | None, **options: Any) -> list[float | None]:
    """The amount in each row."""
    if column is None:
        return [None] * len(table.rows)
    cells = zip(amounts_by_row(table, column, **options), table.cells(column), table.rows, strict=True)
    return [amounts.of(cell, row, column.index) for amounts, cell, row in cells]


def with_job_facts(job: Job, facts: Mapping[str, Any]) -> Job:
    """A deadline before the start, which only soft deadlines allow, is at once a due date."""
    if (deadline := facts.get("deadline", 0)) < 0:
        due = facts.get("due", job.due)
        facts = {**facts, "deadline": None, "due": deadline if due is None else min(due, deadline)}
    return replace(job, **facts)


def _facts_in(table: Table, column: Column) -> Sequence[Any]:
    if column.meaning == "family":
        return table.families(column)
    if column.meaning == "priority":
        return list(map(weights_of(table, column).get, table.cells(column)))
    return values_of(table, column, least=-MAX_MAGNITUDE if column.meaning in ("deadline", "soft-due") else 0)


def _overdue(table: Table, column: Column, jobs: Mapping[str, Row]) -> InputError:
    (job, row), *others = jobs.items()
    more = f", like those of {some((repr(name) for name, _ in others), 5)}," if others else ""
    cause = f"the deadline {shown(text_of(row.at(column.index)))} of job {job!r}{more} {OVERDUE}"
    way = f"or to plan without deadlines, {table.advice(column, IGNORE)}"
    return table.sheet.error(f"{cause}, {way}", row, column.index)


class Facts(dict[str, dict[str, Any]]):
    """For each job or machine, its fields as the tables give them. They must agree."""

    def gather(self, table: Table, subjects: Sequence[Iterable[str]], meanings: Iterable[str]) -> "Facts":
        """`subjects` are the names that each row is about."""
        for column in table.having(*meanings):
            key = _FIELDS.get(column.meaning or "") or (column.meaning or "").replace("-", "_")
            if key == "setup" and changes_nothing(table, column):
                continue
            values = _facts_in(table, column)
            if key == "deadline" and not table.survey.reading.soft_deadlines:
                rows = zip(subjects, values, table.rows, strict=True)
                if late := {name: row for names, value, row in rows if value and value < 0 for name in names}:
                    raise _overdue(table, column, late)
            for names, value, row in zip(subjects, values, table.rows, strict=True):
                if value is None:
                    continue
                for name in names:
                    if (earlier := self.setdefault(name, {}).setdefault(key, value)) != value:
                        keys = listed(
                            table.having("machine")
                            if "power" in key or table.holds == "machines"
                            else table.having("job", "part")
                        )
                        cause = f"{name!r}{keys and f' under {keys}'} has two values for its {key.replace('_', ' ')}"
                        way = f"make them agree, or give {table.advice(column, IGNORE)}"
                        raise table.sheet.error(
                            f"{cause}: {plain(earlier)} and {plain(value)}; {way}", row, column.index
                        )
        return self

    def taken(self, key: str) -> dict[str, Any]:
        """Remove a fact that is no field of theirs, and return it for each name that has it."""
        return {name: values.pop(key) for name, values in self.items() if key in values}

    def transport_power(self, table: Table) -> float | None:
        """The vehicles' power, which some keep in the table of machines."""
        powers = set(self.taken("transport_power").values())
        if len(powers) > 1:
            raise table.sheet.error("the transport power differs by machine; give one value, or a matrix")
        return powers.pop() if powers else None

    def about_machines(self, shop: Instance, reading: Reading) -> Instance:
        for key in ("processing_power", "idle_power"):
            reading.defaults[key] = [name for name in reading.defaults.get(key, ()) if key not in self.get(name, ())]
        machines = [replace(each, **self[each.name]) if each.name in self else each for each in shop.machines]
        return replace(shop, machines=machines) if self else shop

    def about_jobs(self, shop: Instance) -> Instance:
        jobs = [with_job_facts(job, self[job.name]) if job.name in self else job for job in shop.jobs]
        return replace(shop, jobs=jobs) if self else shop
