"""The table of operations, in long form (a row for each choice of machine) or wide form (a column for each)."""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from functools import cache

from fjspt.formats.cells.amounts import TIME_UNIT_WORDS, Amounts, is_amount, is_blank
from fjspt.formats.cells.headings import role_of, split_unit, squeezed, unit_of, unit_word
from fjspt.formats.cells.sheet import Row, Sheet, Unreadable, text_of
from fjspt.formats.cells.table import Table, find_table
from fjspt.formats.csv_text import Exact
from fjspt.formats.reading import option, plain, some
from fjspt.formats.tables.facts import Facts
from fjspt.formats.tables.names import Spellings, is_counting, loose, number_in
from fjspt.formats.tables.steps import Step, Steps, code_of
from fjspt.limits import MAX_MACHINES, TOLERANCE

_AMOUNT_WORDS = re.compile(r"(?<![a-z])(?:time|power|energy|kwh?|cost|set-?up)(?![a-z])")


@dataclass
class Routing:
    sheet: Sheet
    jobs: dict[str, list[Step]]
    machines: list[str]
    wide: bool
    # What further columns say about jobs and about machines.
    job_facts: Facts
    machine_facts: Facts
    # Times written with a plus sign, which are real however made-up they look.
    real: set[float] = field(default_factory=set)


def find_routing(sheet: Sheet) -> Table | None:
    """The sheet's table, if it has jobs and either operations, or machines with times, or a column for each machine."""
    table = find_table(
        sheet, lambda roles: "job" in roles and ("operation" in roles or {"machine", "time"} <= {*roles})
    )
    if table is None and (table := find_table(sheet, lambda roles: "job" in roles and "machine" not in roles)):
        return table if sum(number_in(table.heading(k)) is not None for k in table.header.filled) > 1 else None
    return table


def read_routing(table: Table, declared: Collection[str] = (), kind: str = "time") -> Routing:
    """`declared` are the machines that another sheet lists. With `kind` "power", the values are powers."""
    return _Reader(table, declared, kind).read()


class _Reader:
    def __init__(self, table: Table, declared: Collection[str], kind: str) -> None:
        self.table, self.sheet, self.kind = table, table.sheet, kind
        self.declared = {loose(name) for name in declared}
        self.rows = table.body()
        self.steps = Steps(table.sheet)
        self.job_names, self.machine_names = Spellings(), Spellings()
        self.job_facts, self.machine_facts = Facts(table.sheet), Facts(table.sheet)
        self.real: set[float] = set()
        self.repeats: list[int] = []
        if not self.rows:
            raise self.sheet.error("there are no rows below the header", table.header)
        if {"start", "machine"} <= table.roles.keys():
            raise self.sheet.error(
                "this has start times, so it is a schedule, but a shop is needed here; "
                f"if it is one, give {option('ignore_columns', table.heading(table.roles['start'][0]))}",
                table.header,
            )
        self.job = self._job_column()
        self.operation = table.numbering_column("operation", self.rows, lambda label: code_of(label, ""))

    def read(self) -> Routing:
        value = ("time",) if self.kind == "time" else ("operation_power", "processing_power")
        roles = self.table.roles
        long = "machine" in roles and (any(role in roles for role in value) or self._is_text(roles["machine"][0]))
        machines = self._read_long(value) if long else self._read_wide()
        self.table.report_unused(self.rows)
        self.job_names.report(self.sheet)
        self.machine_names.report(self.sheet)
        if self.repeats:
            self.sheet.notice(f"rows that repeat an earlier one were read once: line {some(self.repeats)}")
        if not self.steps.jobs:
            raise self.sheet.error("there are no operations below the header", self.table.header)
        jobs = self.steps.in_order()
        return Routing(self.sheet, jobs, machines, not long, self.job_facts, self.machine_facts, self.real)

    def _job_column(self) -> int:
        """Of several, such as `Order` and `Part`, the best must settle the others, or distinct jobs would merge."""
        job = self.table.column("job")
        if job is None:
            raise self.sheet.error("there is no column for the job", self.table.header)
        for rival in self.table.roles["job"][1:]:
            seen: dict[object, object] = {}
            for row in self.rows:
                name, other = row.at(job), row.at(rival)
                if name is not None and other is not None and seen.setdefault(name, other) != other:
                    first, second = self.table.heading(job), self.table.heading(rival)
                    raise self.sheet.error(
                        f"{first!r} and {second!r} may each name the job, and they disagree; "
                        f"leave one out, as in {option('ignore_columns', second)}",
                        row,
                    )
        return job

    def _is_text(self, column: int) -> bool:
        cells = [row.at(column) for row in self.rows]
        return not any(map(is_amount, cells)) and not all(map(is_blank, cells))

    def _placed(self, columns: list[int], *, wide: bool) -> Iterator[tuple[Row, Step]]:
        """Each row that has something in these columns, with its operation. Blank names continue the row above."""
        name = self.table.name
        facts = self._fact_columns("release", "deadline", kind="time")
        job, label, headings = "", "", {}
        for row in self.rows:
            stated = name(row, self.job)
            if stated and self.job_names[stated] != job:
                job, label = self.job_names[stated], ""
            for key, column, amounts in facts if job else ():
                self.job_facts.add(job, key, amounts.optional(row, column), row)
            own = name(row, self.operation)
            if not own and all(row.at(k) is None for k in columns):
                if stated:
                    headings[job] = row
                continue
            if not job:
                raise self.sheet.error("the job is missing", row, self.job)
            label = own or ("" if wide else label)
            if not label and self.operation is not None:
                raise self.sheet.error("the operation is missing", row, self.operation)
            yield row, self.steps.find(job, label, row, wide=wide)
        if idle := [f"{row.line} ({job[:40]!r})" for job, row in headings.items() if job not in self.steps.jobs]:
            self.sheet.notice(f"rows without an operation were not used: line {some(idle)}")

    def _fact_columns(self, *keys: str, kind: str) -> list[tuple[str, int, Amounts]]:
        free = [key for key in keys if self.kind == "time" and not self.table.used & {*self.table.roles.get(key, ())}]
        columns = {key: self.table.column(key, sole=True) for key in free}
        return [(key, k, self.table.amounts(k, kind)) for key, k in columns.items() if k is not None]

    def _amounts(self, unit: str | None) -> Amounts:
        titles = [cell for row in self.table.preamble for cell in row.cells if isinstance(cell, str)]
        stated = (unit_of(text, self.kind) for text in (*titles, self.sheet.title or "") if text.endswith((")", "]")))
        cannot = "none" if self.sheet.reading.cannot is None else self.sheet.reading.cannot
        return Amounts(self.sheet, self.kind, unit or next(filter(None, stated), None), cannot=cannot, endless=True)

    def _put(self, step: Step, machine: str, value: float, row: Row, column: int) -> None:
        if self.kind == "time" and value <= TOLERANCE:
            if value:
                raise self.sheet.error(f"a time must be above {TOLERANCE:g}, but is {value:g}", row, column)
            return
        if machine in step.values:
            if step.values[machine] != value:
                raise self.sheet.error(
                    f"operation {step.label!r} (from line {step.row.line}) has two {self.kind}s on {machine!r}: "
                    f"{plain(step.values[machine])} and {plain(value)}",
                    row,
                    column,
                )
            self.repeats.append(row.line)
        step.values[machine] = value
        if value >= 99 and isinstance(cell := row.cells[column], str) and cell.startswith("+"):
            self.real.add(value)

    def _read_long(self, roles: tuple[str, ...]) -> list[str]:
        table = self.table
        machine, column = table.column("machine"), table.column(*roles, sole=True)
        if column is None or self.operation is None:
            missing = self.kind if column is None else "operation"
            raise self.sheet.error(
                f"there is a column for the machine, but none headed {missing!r}; rename one", table.header
            )
        assert machine is not None
        units = self._unit_column()
        amounts = cache(lambda unit: self._amounts(unit or unit_of(table.header.at(column), self.kind)))
        own = self._fact_columns("operation_power", kind="power")
        general = self._fact_columns("processing_power", "idle_power", kind="power")
        if general and general[0][0] == "processing_power" and not own and self._varies(general[0][1], machine):
            own = [general.pop(0)]
        first_rows: dict[str, Row] = {}
        for row, step in self._placed([machine, column], wide=False):
            value = amounts(unit_of(text_of(row.at(units)).lower(), self.kind)).optional(row, column)
            if not (name := table.name(row, machine)):
                raise self.sheet.error("the machine is missing", row, machine)
            name = self.machine_names[name]
            first_rows.setdefault(name, row)
            self._check_count(len(first_rows), row)
            for key, k, powers in general:
                self.machine_facts.add(name, key, powers.optional(row, k), row)
            if value is not None:
                self._put(step, name, value, row, column)
            elif row.at(column) is None and self.kind == "time":
                raise self.sheet.error('the time is missing; write - for "cannot"', row, column)
            for _, k, powers in own:
                power = powers.optional(row, k)
                if power is not None and step.powers.setdefault(name, power) != power:
                    raise self.sheet.error(f"operation {step.label!r} has two powers on {name!r}", row, k)
        self._refuse_lists(first_rows, machine)
        if is_counting(first_rows) and not any(isinstance(name, Exact) for name in first_rows):
            return sorted(first_rows, key=lambda name: number_in(name) or 0)
        return list(first_rows)

    def _unit_column(self) -> int | None:
        """A column that gives each row's unit of time."""
        for k in self.table.roles.get("other", ()) if self.kind == "time" else ():
            words = {unit_word(row.at(k)) for row in self.rows if row.at(k) is not None}
            if squeezed(self.table.heading(k)) in ("unit", "units", "timeunit", "uom") and words <= {*TIME_UNIT_WORDS}:
                self.table.used.add(k)
                return k
        return None

    def _varies(self, power: int, machine: int) -> bool:
        """Whether a column of powers differs within a machine, and so is the operation's."""
        pairs = {(row.at(machine), row.at(power)) for row in self.rows if row.at(power) is not None}
        return len(pairs) > len({name for name, _ in pairs})

    def _refuse_lists(self, first_rows: dict[str, Row], column: int) -> None:
        known = {loose(name) for name in first_rows}
        for name, row in first_rows.items():
            parts = [loose(part) for part in re.split(r"[,;/|&+]| or ", name) if part.strip()]
            meant = isinstance(name, Exact) or loose(name) in self.declared or len(parts) < 2
            if not meant and (known.intersection(parts) or all(number_in(part) is not None for part in parts)):
                raise self.sheet.error(f"{name!r} seems to list machines; give each a row of its own", row, column)

    def _check_count(self, machines: int, row: Row) -> None:
        if machines > MAX_MACHINES:
            raise self.sheet.error(f"there are more than the limit of {MAX_MACHINES} machines", row)

    def _read_wide(self) -> list[str]:
        columns = self._machine_columns()
        self._refuse_ticks(columns)
        units = {unit: self._amounts(unit) for _, unit in columns.values()}
        readers = [(k, name, units[unit]) for k, (name, unit) in columns.items()]
        for row, step in self._placed(list(columns), wide=True):
            before, repeats = dict(step.values), len(self.repeats)
            for k, name, amounts in readers:
                if value := amounts.optional(row, k):
                    self._put(step, name, value, row, k)
                elif value is not None and self.kind == "power":
                    step.values[name] = value
            if step.row is not row:
                if not len(step.values) == len(before) == len(self.repeats) - repeats:
                    raise self.sheet.error(f"line {step.row.line} gives this operation other {self.kind}s", row)
                self.repeats[repeats:] = [row.line]
        names = [name for name, _ in columns.values()]
        if self.kind == "time" and not self.declared and not is_counting(names):
            self.sheet.notice(
                f"these columns were read as machines: {some(map(repr, names), 30)}; "
                f"leave out any that is not with {option('ignore_columns', 'NAME')}"
            )
        return names

    def _refuse_ticks(self, columns: Collection[int]) -> None:
        """Beside a column of times, the 1s under the machines only say which of them can."""
        for k in self.table.roles.get("time", ()):
            marks = (row.at(machine) for row in self.rows for machine in columns)
            ticks = all(is_blank(mark) or text_of(mark) in ("0", "1") for mark in marks)
            if ticks and k not in columns and any(is_amount(row.at(k)) for row in self.rows):
                raise self.sheet.error(
                    f"the machines seem only to be ticked, with the time under {self.table.heading(k)!r}; put the "
                    f"time in place of each tick, or give {option('ignore_columns', self.table.heading(k))}",
                    self.table.header,
                    k,
                )

    def _machine_columns(self) -> dict[int, tuple[str, str | None]]:
        """The name and the unit of each column that is a machine."""
        header, columns = self.table.header, {}
        for k in range(max(len(row.cells) for row in (header, *self.rows))):
            name, unit = split_unit(self.table.heading(k))
            if k in self.table.used:
                continue
            if not name and k > self.job and sum(is_amount(row.at(k)) for row in self.rows) > len(self.rows) / 5:
                raise self.sheet.error("this column has numbers but no heading; name its machine", header, k)
            listed = isinstance(name, Exact) or loose(name) in self.declared or number_in(name) is not None
            if name and (listed or not (role_of(header.cells[k]) or self._is_note(k))):
                columns[k] = self.machine_names[name], unit
                self._check_count(len(columns), header)
        names = [name for name, _ in columns.values()]
        if not names:
            raise self.sheet.error("expected the columns machine and time, or a column for each machine", header)
        for k, (name, _) in columns.items():
            if names.count(name) > 1:
                raise self.sheet.error(f"two columns are headed {name!r}", header, k)
            if not isinstance(name, Exact) and role_of(name.rstrip("0123456789")) in ("time", "start", "end"):
                raise self.sheet.error(f"{name!r} is no machine; give each choice of machine its own row", header, k)
        self._refuse_other_amounts({k: name for k, (name, _) in columns.items()})
        self.table.used.update(columns)
        return columns

    def _refuse_other_amounts(self, names: dict[int, str]) -> None:
        """`M1 power` beside `M1` or `M1 time` is no further machine."""
        stems = {k: _AMOUNT_WORDS.sub("", loose(name)).strip(" _-()[]") for k, name in names.items()}
        counts = Counter(stems.values())
        others = [
            k
            for k, name in names.items()
            if counts[stems[k]] > 1
            and not (isinstance(name, Exact) or loose(name) in self.declared)
            and any(word != "time" for word in _AMOUNT_WORDS.findall(loose(name)))
            and (loose(name).startswith(stems[k]) or number_in(stems[k]) is not None)  # but `Power saw` is a machine
        ]
        if others and self.kind == "time":
            ignore = option("ignore_columns", ",".join(map(self.table.heading, others[:30])))
            raise self.sheet.error(
                f"{names[others[0]]!r} is no machine; use the long form, with a row for each choice of machine, "
                f"or give {ignore}",
                self.table.header,
                others[0],
            )

    def _is_note(self, column: int) -> bool:
        cells = [row.at(column) for row in self.rows]
        return not any(isinstance(cell, Unreadable) for cell in cells) and self._is_text(column)
