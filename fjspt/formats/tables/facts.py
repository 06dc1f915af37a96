"""Tables of machines with their powers, and of jobs with their releases and deadlines."""

from collections.abc import Sequence
from dataclasses import replace

from fjspt.formats.cells.sheet import Row, Sheet
from fjspt.formats.cells.table import Table, find_table
from fjspt.formats.reading import plain, some
from fjspt.formats.tables.names import Spellings, match
from fjspt.instances.checks import suggestion
from fjspt.instances.shop import Instance
from fjspt.limits import MAX_MACHINES, MAX_OPERATIONS

_KEYS = {"machine": ("processing_power", "idle_power", "transport_power"), "job": ("release", "deadline")}
_MOST_TRANSPOSED = 40


class Facts:
    """Named things, in the order listed, and what a sheet says about each."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.values: dict[str, dict[str, float]] = {}
        self.rows: dict[str, Row] = {}

    def add(self, name: str, key: str, value: float | None, row: Row) -> None:
        if name not in self.rows:
            self.rows[name], self.values[name] = row, {}
        if value is not None and self.values[name].setdefault(key, value) != value:
            both = f"{plain(self.values[name][key])} and {plain(value)}"
            raise self.sheet.error(f"{name!r} has two values for its {key.replace('_', ' ')}: {both}", row)

    def matched(self, names: Sequence[str], kind: str, *, others: bool = False) -> dict[str, str]:
        """For each of these names that is listed, how it is spelt here. Unless `others`, no more may be listed."""
        found = match(self.rows, names, self.sheet)
        labels: dict[str, str] = {}
        for label, row in self.rows.items():
            if label in found and labels.setdefault(found[label], label) != label:
                raise self.sheet.error(f"{kind} {found[label]!r} is listed twice", row)
            if label not in found and not others:
                hint = suggestion(label, names[:2000]) or f"; it has {some(map(repr, names))}"
                raise self.sheet.error(f"the shop's operations have no {kind} {label!r}{hint}", row)
        return labels


def find_facts(sheet: Sheet, kind: str, *, expected: bool) -> Table | None:
    """The table of machines or of jobs, listed down or across. Where it is `expected`, `Name` will do as a heading."""
    leads = {kind, "name"} if expected else {kind}
    keys = set(_KEYS[kind])
    across = [sheet.transposed(_MOST_TRANSPOSED)] if len(sheet.rows) <= _MOST_TRANSPOSED else []
    for candidate in (sheet, *across):
        if table := find_table(candidate, lambda roles: leads & {*roles} and keys & {*roles}):
            return table
    if expected:
        table = find_table(sheet, lambda roles: keys & {*roles})
        if table and table.header.at(0) is None and any(row.at(0) for row in sheet.rows):
            return table  # the names have no heading
        if across and sheet.rows[0].at(0) is None and (table := find_table(across[0], lambda roles: keys & {*roles})):
            return table
        lists = [index for index, row in enumerate(sheet.rows[:5]) if leads & Table(sheet, index).roles.keys()]
        return Table(sheet, lists[-1]) if lists else None
    return None


def read_facts(table: Table, kind: str) -> Facts:
    facts, spellings = Facts(table.sheet), Spellings()
    names = table.column(kind, "name") or 0
    table.used.add(names)
    columns = {key: k for key in _KEYS[kind] if (k := table.column(key, sole=True)) is not None}
    amounts = {key: table.amounts(k, "power" if kind == "machine" else "time") for key, k in columns.items()}
    rows = table.body()
    limit = MAX_MACHINES if kind == "machine" else MAX_OPERATIONS
    for row in rows:
        values = {key: amounts[key].optional(row, k) for key, k in columns.items()}
        if name := table.name(row, names):
            for key, value in (values or {"": None}).items():
                facts.add(spellings[name], key, value, row)
        elif any(value is not None for value in values.values()):
            raise table.sheet.error(f"the {kind}'s name is missing", row, names)
        if len(facts.rows) > limit:
            raise table.sheet.error(f"there are more than the limit of {limit:,} {kind}s", row)
    spellings.report(table.sheet)
    table.report_unused(rows)
    return facts


def transport_power(facts: Facts) -> float | None:
    """The vehicles' power, which some keep in the table of machines."""
    powers = {values["transport_power"] for values in facts.values.values() if "transport_power" in values}
    if len(powers) > 1:
        raise facts.sheet.error("the transport power differs by machine; give one value, or a matrix")
    return powers.pop() if powers else None


def with_machine_facts(shop: Instance, facts: Facts) -> Instance:
    labels = facts.matched([machine.name for machine in shop.machines], "machine")
    given = {name: facts.values[label] for name, label in labels.items()}
    keys = ("processing_power", "idle_power")
    defaults = facts.sheet.reading.defaults
    for key in keys:
        defaults[key] = [name for name in defaults.get(key, ()) if key not in given.get(name, ())]
    changes = {name: {key: values[key] for key in keys if key in values} for name, values in given.items()}
    return replace(shop, machines=[replace(m, **changes.get(m.name, {})) for m in shop.machines])  # type: ignore[arg-type]


def with_job_facts(shop: Instance, facts: Facts) -> Instance:
    labels = facts.matched([job.name for job in shop.jobs], "job")
    changes = {name: values for name, label in labels.items() if (values := facts.values[label])}
    jobs = [replace(job, **changes[job.name]) if job.name in changes else job for job in shop.jobs]  # type: ignore[arg-type]
    return replace(shop, jobs=jobs)
