"""The operations of each job, from a table whose layout is known."""

import re
from dataclasses import dataclass, field

from fjspt.formats.cells.amounts import Amounts
from fjspt.formats.cells.sheet import Sheet, text_of
from fjspt.formats.cells.units import kw_per
from fjspt.formats.layout.model import Column
from fjspt.formats.layout.routings.operations import Routing, Value
from fjspt.formats.layout.routings.quantities import bases_by_row
from fjspt.formats.layout.routings.steps import Step
from fjspt.formats.layout.routings.two_matrices import TwoMatrices
from fjspt.formats.layout.table import called, listed
from fjspt.formats.layout.unusable import changes_nothing
from fjspt.formats.messages import plain
from fjspt.formats.tables.routings.quantities import Lot
from fjspt.formats.tables.routings.step_values import Jobs, Work, add_step_values, rows_of
from fjspt.formats.tables.values import amounts_by_row, values_of
from fjspt.limits import TOLERANCE


@dataclass
class Routes:
    sheet: Sheet
    jobs: Jobs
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
        self.fixed = values_of(self.table, None if routing.wide else self.table.one("lot-time"))
        self.values = [self._values(value.column) for value in routing.values]
        self.machines = [str(value.machine) for value in routing.values]

    def read(self) -> Routes:
        table, work = self.table, self._wide if self.routing.wide else self._long
        jobs = {
            str(job): [Work(step.label, table.rows[step.rows[0]], work(step)) for step in steps]
            for job, steps in self.routing.steps.items()
        }
        if self.kind == "time":
            if not self.routing.wide:
                self._take_outside(jobs)
                self._take_alternates(jobs)
                self._add_powers(jobs)
                self._add_lots(jobs)
            add_step_values(self.routing, jobs)
        for value in self.routing.setups:
            if table.is_ours or value.machine or not changes_nothing(table, value.column):
                self._add_setups(jobs, value)
        if self.repeats:
            repeats = f"rows that repeat an earlier one were read once: {table.sheet.lines(sorted(self.repeats))}"
            table.sheet.doubt(repeats, "remove them, or give the second job a name of its own")
        real = {
            values[table.cells(column).index(cell)] or 0
            for (column, _), values in zip(self.routing.values, self.values, strict=True)
            for cell in table.distinct(column)
            if isinstance(cell, str) and cell.startswith("+")
        }
        return Routes(table.sheet, jobs, real)

    def _values(self, column: Column) -> list[float | None]:
        """In long form, a row's time for the lot is added, and its rate stands in for a time that it lacks."""
        table, lists = self.table, self.routing.time_lists
        if lists:
            self.amounts = amounts_by_row(table, column, **self.options)
            rows = enumerate(zip(self.amounts, table.rows, strict=True))
            values = [None if k in lists else amounts.optional(row, column.index) for k, (amounts, row) in rows]
        else:
            values = values_of(table, column, **self.options)
        if column.meaning == "time" and (rate := table.one("rate")):
            rates = values_of(table, rate)
            values = [other if value is None else value for value, other in zip(values, rates, strict=True)]
        if any(fixed is not None for fixed in self.fixed):
            values = [a if b is None else (a or 0) + b for a, b in zip(values, self.fixed, strict=True)]
        return values

    def _named(self, step: Step) -> str:
        return f"step {step.label!r} under {listed(self.table.having('operation'))}"

    def _first_line(self, step: Step) -> str:
        return self.table.sheet.lines([self.table.rows[step.rows[0]].line])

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
                line = self._first_line(step)
                raise self.table.sheet.error(f"{line} gives {self._named(step)} other {self.kind}s", self.table.rows[k])
            self.repeats[self.table.rows[k].line] = None
        return first

    def _long(self, step: Step) -> dict[str, float]:
        found: dict[str, float] = {}
        values, machines = self.values[0], self.routing.machines_by_row
        for k in step.rows:
            names, value = machines[k], values[k]
            if len(names) == 1 and value is not None and names[0] not in found:
                found[str(names[0])] = value
            elif k not in self.routing.outside:
                self._add_row(step, k, found)
        return found

    def _add_row(self, step: Step, k: int, found: dict[str, float]) -> None:
        """A row that lists machines, repeats one, or lacks something."""
        sheet, row, column = self.table.sheet, self.table.rows[k], self.routing.values[0].column.index
        names = self.routing.machines_by_row[k]
        if not names:
            machine = self.table.having("machine")[0]
            way = "name one, or write Outside and how long that takes"
            raise sheet.error(f"the machine is missing under {called(machine)}; {way}", row, machine.index)
        if row.at(column) is None and self.values[0][k] is None and self.kind == "time":
            missing = f"the time is missing under {called(self.routing.values[0].column)}"
            raise sheet.error(f'{missing}; write - for "cannot"', row, column)
        times = [self.amounts[k].of(cell, row, column) for cell in self.routing.time_lists.get(k, ())]
        times = [time and time + (self.fixed[k] or 0) for time in times + times[:1] * (len(names) - len(times))]
        for name, value in zip(names, times or [self.values[0][k]] * len(names), strict=True):
            earlier = found.get(name)
            if earlier and value and earlier != value:
                operation = f"{self._named(step)} (from {self._first_line(step)})"
                cause = f"{operation} has two {self.kind}s on {name!r}: {plain(earlier)} and {plain(value)}"
                raise sheet.error(cause, row, column)
            if value is not None:
                self.repeats.update({row.line: None} if earlier == value else {})
                found[str(name)] = earlier or value

    def _take_outside(self, jobs: Jobs) -> None:
        for work, k in rows_of(self.routing, jobs):
            if k in self.routing.outside:
                if work.values or work.is_outside:
                    cause = f"step {work.label!r} has both this row, which names no machine, and another; keep one"
                    raise self.table.sheet.error(cause, self.table.rows[k])
                work.is_outside, work.wait = True, self.values[0][k] or 0.0

    def _take_alternates(self, jobs: Jobs) -> None:
        """An alternate machine takes the row's time, unless a column has one for it."""
        columns = [column for column in self.table.columns if column.meaning == "alternative-time"]
        for column, alternates in zip(columns, self.routing.alternates, strict=False):
            times = values_of(self.table, column)
            for work, k in rows_of(self.routing, jobs):
                if time := times[k]:
                    work.values |= dict.fromkeys(map(str, alternates[k]), time + (self.fixed[k] or 0))

    def _add_lots(self, jobs: Jobs) -> None:
        """Afterwards the times are for one piece. So far they were the sum of those in their row."""
        table = self.table
        if not (bases := bases_by_row(table, self.routing.values[0].column)):
            return
        counts, sizes = (values_of(table, table.one(meaning)) for meaning in ("base-quantity", "lot-size"))
        for work, k in rows_of(self.routing, jobs):
            fixed, pieces = self.fixed[k] or 0.0, bases[k].pieces
            for name in map(str, self.routing.machines_by_row[k]):
                if total := work.values.get(name):
                    if pieces is None:
                        lot = Lot(0, 1, total, sizes[k] or counts[k])
                    else:
                        lot = Lot(total - fixed, counts[k] or pieces, fixed, sizes[k])
                    work.lots.setdefault(name, lot)
        for work in (work for chain in jobs.values() for work in chain):
            work.values |= {name: lot.time_for(1) for name, lot in work.lots.items()}

    def _add_powers(self, jobs: Jobs) -> None:
        """The operations' own, as given or as an energy over the time."""
        table = self.table
        given = [column for column in table.having("operation-power", "energy") if not table.is_empty(column)]
        if not given:
            return
        column, reading, scale = given[0], table.sheet.reading, 1.0
        if column.meaning == "energy" and reading.shop_unit:
            scale = kw_per(column.unit or "kWh", reading.shop_unit)
            if column.unit:
                table.sheet.notice("each operation's energy was turned into its power, in kW")
            else:
                table.doubt_unit(column, "kWh")
        amounts = values_of(table, column)
        for work, k in rows_of(self.routing, jobs):
            for name in self.routing.machines_by_row[k] if (amount := amounts[k]) is not None else ():
                assert amount is not None
                if work.values.get(name, 0) > TOLERANCE:
                    power = amount * scale / work.values[name] if column.meaning == "energy" else amount
                    if work.powers.setdefault(str(name), power) != power:
                        cause = f"operation {work.label!r} has two powers on {name!r}"
                        raise table.sheet.error(cause, table.rows[k], column.index)

    def _add_setups(self, jobs: Jobs, value: Value) -> None:
        table, column, routing = self.table, value.column, self.routing
        amounts, blanks = amounts_by_row(table, column), []
        for work, k in rows_of(self.routing, jobs):
            row, names = table.rows[k], [value.machine] if routing.wide else routing.machines_by_row[k]
            if k in routing.time_lists and re.search(r"\d[,;/| ]+\d", text_of(row.at(column.index))):
                cause = f"{called(column)} seems to list a time for each machine; give each machine a row of its own"
                raise table.sheet.error(cause, row, column.index)
            if (time := amounts[k].optional(row, column.index)) is None:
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
            table.sheet.doubt(f"{text}: {table.sheet.lines(lines)}", "write 0 there if that is right")
