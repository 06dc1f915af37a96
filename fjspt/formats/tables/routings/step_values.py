"""What the rows of a table of operations give a step besides its times: name, pin, waits, quantity and travel."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from fjspt.formats.cells.amounts import is_blank
from fjspt.formats.cells.sheet import Row
from fjspt.formats.csv_text import Exact
from fjspt.formats.layout.meanings import IGNORE
from fjspt.formats.layout.model import Column
from fjspt.formats.layout.names import code_of, has_name_after_number
from fjspt.formats.layout.routings.operations import Routing
from fjspt.formats.layout.routings.quantities import names_parts
from fjspt.formats.layout.table import Table, called
from fjspt.formats.tables.routings.quantities import Lot
from fjspt.formats.tables.values import values_of
from fjspt.limits import MAX_MAGNITUDE


@dataclass(slots=True)
class Work:
    """An operation. `values` holds its time, or its power, on each machine that has one; a time may be 0."""

    label: str
    row: Row
    values: dict[str, float]
    powers: dict[str, float] = field(default_factory=dict)
    travel: float | None = None
    family: str | None = None
    setup: float | dict[str, float] | None = None
    name: str | None = None
    start: float | None = None
    wait: float = 0.0
    wait_before: float = 0.0
    is_outside: bool = False
    quantity: float | None = None
    lots: dict[str, Lot] = field(default_factory=dict)


Jobs = dict[str, list[Work]]


def rows_of(routing: Routing, jobs: Jobs) -> Iterator[tuple[Work, int]]:
    for chain, steps in zip(jobs.values(), routing.steps.values(), strict=True):
        yield from ((work, k) for work, step in zip(chain, steps, strict=True) for k in step.rows)


def by_step(routing: Routing, jobs: Jobs, column: Column, values: Sequence[Any]) -> list[tuple[Work, Any]]:
    """The steps that have a value in this column. The rows of one step must agree."""
    table, found = routing.table, dict[int, tuple[Work, Any]]()
    for work, k in rows_of(routing, jobs):
        if values[k] is not None and found.setdefault(id(work), (work, values[k]))[1] != values[k]:
            cause = f"operation {work.label!r} has two values under {called(column)}"
            way = f"make them agree, or give {table.advice(column, IGNORE)}"
            raise table.sheet.error(f"{cause}; {way}", table.rows[k], column.index)
    return list(found.values())


def add_step_values(routing: Routing, jobs: Jobs) -> None:
    table = routing.table

    def given(meaning: str, **options: Any) -> Iterator[tuple[Work, float]]:
        for column in table.having(meaning):
            yield from by_step(routing, jobs, column, values_of(table, column, **options))

    for work, value in given("pinned-start", least=-MAX_MAGNITUDE):
        work.start = value
    for work, value in given("quantity"):
        work.quantity = value
    for work, value in given("outside-time"):
        work.wait = value if work.is_outside and value else work.wait
    for work, value in given("wait"):
        work.wait += value
    for work, value in given("wait-before"):
        work.wait_before += value
    for work, k in rows_of(routing, jobs) if routing.outside else ():
        if (
            work.is_outside
            and not work.wait
            and all(is_blank(table.rows[k].at(each.index)) for each in _lengths(table))
        ):
            raise table.sheet.error(
                "this step is done outside, but its time is missing; write how long it takes", work.row
            )
        if work.is_outside and work.start is not None:
            raise table.sheet.error("this step is done outside, so it cannot be pinned; pin the next one", work.row)
    _add_names(routing, jobs)
    _add_families(routing, jobs)
    if column := table.one("travel-after", "travel-before"):
        _add_travel(routing, jobs, column)


def _lengths(table: Table) -> list[Column]:
    return table.having("time", "lot-time", "wait", "outside-time")


def _add_names(routing: Routing, jobs: Jobs) -> None:
    """As in `20 Turn`. A bare number is kept only in a planner's table, where it is not the step's place anyway."""
    table = routing.table
    for column in table.having("step-name")[:1]:
        names = [name if isinstance(name, Exact) or name not in ("", "-") else None for name in table.names(column)]
        for work, k in rows_of(routing, jobs):
            work.name = work.name or (names[k] and str(names[k]))
    is_planners = (
        table.survey.reading.shop_unit or table.having("part", "quantity") or names_parts(table.having("job")[0])
    )
    for job, chain in jobs.items():
        labels = [work.label for work in chain]
        if not labels[0] or any(labels == [str(n + first) for n in range(len(labels))] for first in (0, 1)):
            continue
        for work in chain:
            is_worded = code_of(work.label, job) is None or has_name_after_number(work.label)
            if work.name and not work.name.startswith(f"{work.label} ") and work.name != work.label:
                work.name = f"{work.label} {work.name}"
            elif not work.name and (is_worded or (is_planners and work.label[0].isdigit())):
                work.name = str(work.label)


def _add_families(routing: Routing, jobs: Jobs) -> None:
    """Like its name, a job's family may stand on its first row only."""
    table = routing.table
    if (column := table.one("family")) is None:
        return
    for work, family in by_step(routing, jobs, column, table.families(column)):
        work.family = family
    chains = [chain for chain in jobs.values() if len(chain) > 1]
    if table.is_ours or any(work.family for chain in chains for work in chain[1:]):
        return
    for first, *later in chains:
        for work in later:
            work.family = first.family
    if any(chain[0].family for chain in chains):
        table.sheet.notice(f"{called(column)} is filled in at first steps only, and holds for their whole jobs")


def _add_travel(routing: Routing, jobs: Jobs, column: Column) -> None:
    """Each operation gets the time of the trip that leads to it."""
    for work, time in by_step(routing, jobs, column, values_of(routing.table, column)):
        work.travel = time
    after, unused = column.meaning == "travel-after", []
    for chain in jobs.values():
        trips = [work.travel for work in chain]
        unused += [chain[-after].row.line] * bool(trips[-after])
        for work, trip in zip(chain, [None, *(trips[:-1] if after else trips[1:])], strict=True):
            work.travel = trip
    if unused:
        end = "after a job's last step" if after else "before a job's first step"
        routing.table.sheet.doubt(
            f"travel times {end} were not used: {routing.table.sheet.lines(unused)}", "write 0 there"
        )
