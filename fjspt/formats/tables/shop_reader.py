"""A shop from the sheets of a workbook, or from one table."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from fjspt.formats.cells.files import read_sheets
from fjspt.formats.cells.table import Table
from fjspt.formats.csv_text import Exact
from fjspt.formats.overrides import with_travel
from fjspt.formats.reading import placed, some
from fjspt.formats.source import Source
from fjspt.formats.tables import facts
from fjspt.formats.tables.contents import Contents, sort_sheets, take_matrices
from fjspt.formats.tables.names import is_counting, loose, match
from fjspt.formats.tables.placeholders import suspects
from fjspt.formats.tables.routing import Routing, read_routing
from fjspt.formats.tables.settings import Settings, read_settings
from fjspt.formats.tables.special_trips import Owner, read_special_trips
from fjspt.formats.tables.steps import Step, code_of
from fjspt.formats.tables.travel import read_travel
from fjspt.instances.checks import suggestion
from fjspt.instances.shop import Instance, Job, Machine, Operation, Transport


class Draft(NamedTuple):
    """A shop that further files can still refer to by the names in its own."""

    shop: Instance
    # Whether the order of the machines is the user's, so that a matrix without labels can follow it.
    ordered: bool = True
    # Final names for the machines and the jobs that the file only numbers.
    renamed: tuple[dict[str, str], dict[str, str]] = ({}, {})


def read_table_shop(source: Source, wanted: str | None, listed: facts.Facts | None, *, has_travel: bool) -> Draft:
    """`listed` is the table of machines from a further file. With `has_travel`, travel times come from elsewhere."""
    contents = sort_sheets(read_sheets(source), wanted)
    settings = read_settings(contents.settings) if contents.settings else Settings()
    lists = [facts.read_facts(table, "machine") for table in contents.machines]
    declared = [*lists, listed] if listed else lists
    routing = read_routing(contents.times, [name for each in declared for name in each.rows])
    _check_times(routing, settings)
    machines, ordered = _machines(routing, declared)
    if contents.powers:
        _add_powers(routing, contents.powers, machines)
    special = read_special_trips(contents.special_trips, routing.jobs, machines) if contents.special_trips else {}
    with placed(source.path):
        shop = _build(routing, machines, special, settings, source)
    shop = _with_facts(shop, "machine", [routing.machine_facts, *lists])
    shop = _with_facts(shop, "job", [routing.job_facts, *(facts.read_facts(table, "job") for table in contents.jobs)])
    powers = [settings.amounts.get("transport_power"), *map(facts.transport_power, lists)]
    power = next((value for value in powers if value is not None), None)
    shop = _with_layout(shop, contents, settings, power, ordered=ordered, has_travel=has_travel)
    if contents.rest:
        source.notice(f"sheets not used: {some((repr(sheet.title) for sheet in contents.rest), 30)}")
    return Draft(shop, ordered, (_numbered(machines, "M"), _numbered(list(routing.jobs), "J")))


def _check_times(routing: Routing, settings: Settings) -> None:
    sheet = routing.sheet
    for job, steps in routing.jobs.items():
        for step in steps:
            if not step.values:
                raise sheet.error(f"job {job!r}: no machine can run this operation", step.row)
    if sheet.reading.cannot == "none":
        return
    steps = [step for job in routing.jobs.values() for step in job]
    for suspect in suspects([step.values for step in steps], routing.real | settings.real_times)[:3]:
        if suspect.strong and sheet.reading.cannot is None:
            raise sheet.error(suspect.message(), next(s.row for s in steps if suspect.value in s.values.values()))
        sheet.notice(suspect._replace(strong=False).message())


def _machines(routing: Routing, declared: Sequence[facts.Facts]) -> tuple[list[str], bool]:
    """All the machines, and whether their order is certain."""
    if not declared:
        return routing.machines, routing.wide or is_counting(routing.machines)
    sheet = declared[0].sheet
    labels = declared[0].matched(routing.machines, "machine", others=True)
    taken = set(labels.values())
    spare = [label for label in declared[0].rows if label not in taken]
    for name in routing.machines:
        if name not in labels and not any(name in each.matched([name], "machine", others=True) for each in declared):
            remedy = "add it" + (f", or give --ignore-columns {name!r} if it is none" if routing.wide else "")
            raise sheet.error(
                f"machine {name!r} has times but is not listed here{suggestion(name, spare) or '; ' + remedy}"
            )
    named = {label: name for name, label in labels.items()}
    listed = [named.get(label, label) for label in declared[0].rows]
    listed += [name for name in routing.machines if name not in labels]
    if spare and routing.wide:
        sheet.notice(f"machines without a column of times run nothing: {some(map(repr, spare))}")
    return listed, not routing.wide or [name for name in listed if name in routing.machines] == routing.machines


def _add_powers(routing: Routing, table: Table, machines: Sequence[str]) -> None:
    """Give operations the powers that a table shaped like that of the times has for them."""
    own = read_routing(table, machines, "power")
    jobs = match(own.jobs, list(routing.jobs), own.sheet)
    names = match(own.machines, machines, own.sheet)
    if unknown := [name for name in own.machines if name not in names]:
        raise own.sheet.error(f"there is no machine {unknown[0]!r}{suggestion(unknown[0], machines)}", table.header)
    for job, entries in own.jobs.items():
        steps = routing.jobs[jobs[job]] if job in jobs else []
        keyed = {_key(step, job, n): step for n, step in enumerate(steps)}
        for n, entry in enumerate(entries):
            if (step := keyed.get(_key(entry, job, n))) is None:
                raise own.sheet.error(f"job {job!r} has no operation {entry.label!r} with times", entry.row)
            step.powers.update({names[label]: power for label, power in entry.values.items()})


def _key(step: Step, job: str, position: int) -> object:
    return code_of(step.label, job) or (loose(step.label), position)


def _build(
    routing: Routing, machines: Sequence[str], special: dict[Owner, Transport], settings: Settings, source: Source
) -> Instance:
    def operation(step: Step, owner: Owner) -> Operation:
        powers = {name: power for name, power in step.powers.items() if name in step.values}
        return Operation(_plain_keys(step.values), _plain_keys(powers), special.get(owner))

    jobs = [
        Job(job, [operation(step, (job, n)) for n, step in enumerate(steps, 1)], transport=special.get((job, None)))
        for job, steps in routing.jobs.items()
    ]
    common = {key: settings.amounts[key] for key in ("processing_power", "idle_power") if key in settings.amounts}
    source.reading.defaults = {key: list(machines) for key in ("processing_power", "idle_power") if key not in common}
    return Instance(
        machines=[Machine(name, **common) for name in machines],
        jobs=jobs,
        transport=special.get((None, None)),
        deadline=settings.amounts.get("deadline"),
        idle_policy=settings.idle_policy,
        name=settings.name or source.name,
    )


def _plain_keys(values: dict[str, float]) -> dict[str, float]:
    return dict(zip(map(str, values), values.values(), strict=True))


def _with_facts(shop: Instance, kind: str, tables: Sequence[facts.Facts]) -> Instance:
    """The shop with what these tables say, which must agree."""
    names = [item.name for item in (shop.machines if kind == "machine" else shop.jobs)]
    merged = facts.Facts(tables[0].sheet)
    for table in tables:
        merged.sheet = table.sheet
        for name, label in table.matched(names, kind).items() if table.rows else ():
            for key, value in table.values[label].items():
                merged.add(name, key, value, table.rows[label])
    if not merged.rows:
        return shop
    return facts.with_machine_facts(shop, merged) if kind == "machine" else facts.with_job_facts(shop, merged)


def _with_layout(
    shop: Instance, contents: Contents, settings: Settings, power: float | None, *, ordered: bool, has_travel: bool
) -> Instance:
    machines = [machine.name for machine in shop.machines]
    times, powers = (None, None) if has_travel else take_matrices(contents.rest, machines)
    if powers:
        matrix, from_depot = read_travel(powers, machines, ordered=ordered, kind="power")
        if from_depot:
            powers.notice("the depot's row was not used: its trips have one power, the setting 'Depot power'")
        shop = replace(shop, transport=replace(shop.transport or Transport(), power=matrix))
    elif power is not None and not (shop.transport and shop.transport.power):
        shop = replace(shop, transport=replace(shop.transport or Transport(), power=power))
    if times:
        shop = with_travel(shop, read_travel(times, machines, ordered=ordered), times.reading)
    if shop.depot and "depot_power" in settings.amounts:
        shop = replace(shop, depot=replace(shop.depot, power=settings.amounts["depot_power"]))
        unset = contents.times.sheet.reading.defaults.get("transport_power", [])
        unset[:] = [name for name in unset if name != "the depot"]
    return shop


def _numbered(names: Sequence[str], letter: str) -> dict[str, str]:
    """J1, J2 and so on, for things that the file only counts."""
    if not all(name.isdigit() and not isinstance(name, Exact) for name in names) or not is_counting(names):
        return {}
    return {name: f"{letter}{number}" for number, name in enumerate(sorted(names, key=int), 1)}


def finish(draft: Draft, defaults: dict[str, list[str]]) -> Instance:
    """The shop under its final names."""
    shop, (machines, jobs) = draft.shop, draft.renamed
    if jobs:
        ordered = sorted(shop.jobs, key=lambda job: int(job.name))
        shop = replace(shop, jobs=[replace(job, name=jobs[job.name]) for job in ordered])
    if not machines:
        return shop
    for names in defaults.values():
        names[:] = [machines.get(name, name) for name in names]

    def renamed(operation: Operation) -> Operation:
        times, powers = ({machines[k]: v for k, v in part.items()} for part in (operation.times, operation.powers))
        return replace(operation, times=times, powers=powers)

    return replace(
        shop,
        machines=[replace(machine, name=machines[machine.name]) for machine in shop.machines],
        jobs=[replace(job, operations=list(map(renamed, job.operations))) for job in shop.jobs],
    )
