"""The operations of each job, from a table whose layout is known."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache

from fjspt.formats.cells.amounts import Amounts
from fjspt.formats.cells.sheet import Row, Sheet, text_of
from fjspt.formats.cells.units import JOULES_IN, SECONDS_IN, WATTS_IN
from fjspt.formats.layout.meanings import IGNORE
from fjspt.formats.layout.operations import Routing, Value
from fjspt.formats.layout.steps import Step
from fjspt.formats.layout.table import called, listed
from fjspt.formats.layout.two_matrices import TwoMatrices
from fjspt.formats.layout.unusable import changes_nothing
from fjspt.formats.messages import plain, some
from fjspt.formats.tables.values import amounts_of, values_of
from fjspt.limits import TOLERANCE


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


@dataclass
class Routes:
    sheet: Sheet
    jobs: dict[str, list[Work]]
    # Times written with a plus sign, which are real however made-up they look.
    real: set[float] = field(default_factory=set)


def read_routes(routing: Routing | TwoMatrices) -> Routes:
    if isinstance(routing, Routing):
        return _Reader(routing).read()
    amounts = Amounts(routing.times, "time", routing.unit)
    jobs = {
        job: [Work(str(n), row, {name: amounts.required(row, k)}) for n, (name, row, k) in enumerate(visits, 1)]
        for job, visits in routing.steps.items()
    }
    return Routes(routing.times, jobs)


class _Reader:
    def __init__(self, routing: Routing) -> None:
        self.routing, self.table = routing, routing.table
        self.kind = {"operations": "time", "powers": "power", "setup-times": "set-up time"}[self.table.holds]
        self.repeats: dict[int, None] = {}
        cannot = self.table.sheet.reading.cannot
        self.options = {"cannot": "none" if cannot is None else cannot, "endless": True}
        self.values = [self._values(index) for index in range(len(routing.values))]
        self.machines = [str(value.machine) for value in routing.values]

    def read(self) -> Routes:
        table, work = self.table, self._wide if self.routing.wide else self._long
        jobs = {
            str(job): [Work(step.label, table.rows[step.rows[0]], work(step)) for step in steps]
            for job, steps in self.routing.steps.items()
        }
        if self.kind == "time":
            self._add_powers(jobs)
            self._add_travel(jobs)
            self._add_families(jobs)
        for value in self.routing.setups:
            if table.is_ours or value.machine or not changes_nothing(table, value.column):
                self._add_setups(jobs, value)
        if self.repeats:
            repeats = f"rows that repeat an earlier one were read once: line {some(sorted(self.repeats))}"
            table.sheet.doubt(repeats, "remove them, or give the second job a name of its own")
        real = {
            values[table.cells(column).index(cell)] or 0
            for (column, _), values in zip(self.routing.values, self.values, strict=True)
            for cell in table.distinct(column)
            if isinstance(cell, str) and cell.startswith("+")
        }
        return Routes(table.sheet, jobs, real)

    def _values(self, index: int) -> list[float | None]:
        table, column, lists = self.table, self.routing.values[index].column, self.routing.time_lists
        if not (self.routing.units_by_row or lists):
            return values_of(table, column, **self.options)
        self.amounts = cache(lambda unit: amounts_of(table, column, **self.options, unit=unit or column.unit))
        self.units = self.routing.units_by_row or [None] * len(table.rows)
        return [
            None if k in lists else self.amounts(self.units[k]).optional(row, column.index)
            for k, row in enumerate(table.rows)
        ]

    def _named(self, step: Step) -> str:
        return f"step {step.label!r} under {listed(self.table.having('operation'))}"

    def _wide(self, step: Step) -> dict[str, float]:
        first, *others = (
            {
                name: value
                for name, values in zip(self.machines, self.values, strict=True)
                if (value := values[k]) is not None
            }
            for k in step.rows
        )
        for k, other in zip(step.rows[1:], others, strict=True):
            if other != first:
                line = self.table.rows[step.rows[0]].line
                raise self.table.sheet.error(
                    f"line {line} gives {self._named(step)} other {self.kind}s", self.table.rows[k]
                )
            self.repeats[self.table.rows[k].line] = None
        return first

    def _long(self, step: Step) -> dict[str, float]:
        found: dict[str, float] = {}
        values, machines = self.values[0], self.routing.machines_by_row
        for k in step.rows:
            names, value = machines[k], values[k]
            if len(names) == 1 and value is not None and names[0] not in found:
                found[str(names[0])] = value
            else:
                self._add_row(step, k, found)
        return found

    def _add_row(self, step: Step, k: int, found: dict[str, float]) -> None:
        """A row that lists machines, repeats one, or lacks something."""
        sheet, row, column = self.table.sheet, self.table.rows[k], self.routing.values[0].column.index
        names = self.routing.machines_by_row[k]
        if not names:
            machine = self.table.having("machine")[0]
            raise sheet.error(
                f"the machine is missing under {called(machine)}. If the step is done outside, fjspt cannot plan it "
                "as a wait; name a machine of its own for it, such as 'Outside 1'",
                row,
                machine.index,
            )
        if row.at(column) is None and self.kind == "time":
            missing = f"the time is missing under {called(self.routing.values[0].column)}"
            raise sheet.error(f'{missing}; write - for "cannot"', row, column)
        times = [self.amounts(self.units[k]).of(cell, row, column) for cell in self.routing.time_lists.get(k, ())]
        for name, value in zip(names, times or [self.values[0][k]] * len(names), strict=True):
            earlier = found.get(name)
            if earlier and value and earlier != value:
                operation = f"{self._named(step)} (from line {self.table.rows[step.rows[0]].line})"
                cause = f"{operation} has two {self.kind}s on {name!r}: {plain(earlier)} and {plain(value)}"
                raise sheet.error(cause, row, column)
            if value is not None:
                self.repeats.update({row.line: None} if earlier == value else {})
                found[str(name)] = earlier or value

    def _rows(self, jobs: dict[str, list[Work]]) -> Iterator[tuple[Work, int]]:
        for chain, steps in zip(jobs.values(), self.routing.steps.values(), strict=True):
            yield from ((work, k) for work, step in zip(chain, steps, strict=True) for k in step.rows)

    def _add_powers(self, jobs: dict[str, list[Work]]) -> None:
        """The operations' own, as given or as an energy over the time."""
        table = self.table
        given = [column for column in table.having("operation-power", "energy") if not table.is_empty(column)]
        if not given:
            return
        column, reading, scale = given[0], table.sheet.reading, 1.0
        if column.meaning == "energy" and column.unit:
            assert reading.shop_unit
            powers = (each.unit for sheet in table.survey.sheets.values() for each in sheet.columns)
            unit = next((each for each in powers if each in WATTS_IN), "kW")
            scale = JOULES_IN[column.unit] / WATTS_IN[unit] / SECONDS_IN[reading.shop_unit]
            table.sheet.notice(
                f"the energies were turned into powers, so the plan's is in {unit} × {reading.shop_unit}"
            )
        amounts = values_of(table, column)
        for work, k in self._rows(jobs):
            for name in self.routing.machines_by_row[k] if (amount := amounts[k]) is not None else ():
                assert amount is not None
                if work.values.get(name, 0) > TOLERANCE:
                    power = amount * scale / work.values[name] if column.meaning == "energy" else amount
                    if work.powers.setdefault(str(name), power) != power:
                        cause = f"operation {work.label!r} has two powers on {name!r}"
                        raise table.sheet.error(cause, table.rows[k], column.index)

    def _add_families(self, jobs: dict[str, list[Work]]) -> None:
        """Like its name, a job's family may stand on its first row only."""
        table = self.table
        if (column := table.one("family")) is None:
            return
        families = table.families(column)
        for work, k in self._rows(jobs):
            if families[k] and work.family not in (None, families[k]):
                cause = f"operation {work.label!r} has two families, {work.family!r} and {families[k]!r}"
                way = f"make them agree, or give {table.advice(column, IGNORE)}"
                raise table.sheet.error(f"{cause}; {way}", table.rows[k], column.index)
            work.family = families[k] or work.family
        chains = [chain for chain in jobs.values() if len(chain) > 1]
        if table.is_ours or any(work.family for chain in chains for work in chain[1:]):
            return
        for first, *later in chains:
            for work in later:
                work.family = first.family
        if any(chain[0].family for chain in chains):
            table.sheet.notice(f"{called(column)} is filled in at first steps only, and holds for their whole jobs")

    def _add_setups(self, jobs: dict[str, list[Work]], value: Value) -> None:
        table, column, routing = self.table, value.column, self.routing
        units = [] if column.unit else routing.units_by_row
        amounts, blanks = cache(lambda unit: amounts_of(table, column, unit=unit)), []
        for work, k in self._rows(jobs):
            row, names = table.rows[k], [value.machine] if routing.wide else routing.machines_by_row[k]
            if k in routing.time_lists and re.search(r"\d[,;/| ]+\d", text_of(row.at(column.index))):
                cause = f"{called(column)} seems to list a time for each machine; give each machine a row of its own"
                raise table.sheet.error(cause, row, column.index)
            if (time := amounts(units[k] if units else column.unit).optional(row, column.index)) is None:
                blanks += [(work, row.line)] * (row.at(column.index) is None and not routing.wide)
            elif names == [None] or (table.sheet.ours and not value.machine):
                work.setup = time
            else:
                if not isinstance(work.setup, dict):
                    work.setup = {} if work.setup is None else dict.fromkeys(work.values, work.setup)
                if not routing.wide and any(work.setup.get(str(name), time) != time for name in names):
                    raise table.sheet.error(f"operation {work.label!r} has two set-up times", row, column.index)
                work.setup |= dict.fromkeys(map(str, names), time)
        lines = [line for work, line in blanks if isinstance(work.setup, dict) and any(work.setup.values())]
        if lines and not table.is_ours:
            text = f"a blank under {called(column)} is no set-up, though the step's other machines have one"
            table.sheet.doubt(f"{text}: line {some(lines)}", "write 0 there if that is right")

    def _add_travel(self, jobs: dict[str, list[Work]]) -> None:
        """Each operation gets the time of the trip that leads to it."""
        table = self.table
        if (column := table.one("travel-after", "travel-before")) is None:
            return
        times = values_of(table, column)
        for work, k in self._rows(jobs):
            if times[k] is not None and work.travel not in (None, times[k]):
                raise table.sheet.error(f"operation {work.label!r} has two travel times", table.rows[k], column.index)
            work.travel = work.travel if times[k] is None else times[k]
        after, unused = column.meaning == "travel-after", []
        for chain in jobs.values():
            trips = [work.travel for work in chain]
            unused += [chain[-after].row.line] * bool(trips[-after])
            for work, trip in zip(chain, [None, *(trips[:-1] if after else trips[1:])], strict=True):
                work.travel = trip
        if unused:
            end = "after a job's last step" if after else "before a job's first step"
            table.sheet.doubt(f"travel times {end} were not used: line {some(unused)}", "write 0 there")
