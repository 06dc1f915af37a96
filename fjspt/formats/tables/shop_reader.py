"""A shop from the tables of its layout."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache

from fjspt.formats.cells.source import Source
from fjspt.formats.csv_text import Exact
from fjspt.formats.layout.names import code_of, is_counting, loose, match
from fjspt.formats.layout.placeholders import suspects
from fjspt.formats.layout.routings.operations import OF_THE_JOB, Routing
from fjspt.formats.layout.shop import ShopLayout, routed_in
from fjspt.formats.messages import placed
from fjspt.formats.no_time import without_no_time
from fjspt.formats.overrides import with_travel
from fjspt.formats.tables.copies import for_members
from fjspt.formats.tables.draft import Draft
from fjspt.formats.tables.fleet import read_fleet
from fjspt.formats.tables.routings.quantities import Batch, Lot
from fjspt.formats.tables.routings.reader import Routes, read_routes
from fjspt.formats.tables.routings.step_values import Work
from fjspt.formats.tables.routings.waits import fold_waits
from fjspt.formats.tables.settings import Settings, read_settings
from fjspt.formats.tables.special_trips import Owner, read_special_trips
from fjspt.formats.tables.travel import read_travel
from fjspt.formats.tables.values import Facts
from fjspt.instances.checks import suggestion
from fjspt.instances.shop import Instance, Job, Machine, Operation, Transport
from fjspt.limits import TOLERANCE

# In the table of operations a family and a set-up time are the operation's, and these are its machine's or its job's.
_OF_A_MACHINE = ("processing-power", "idle-power", "setup-power")
_OF_THE_FLEET = ("vehicles", "empty_power")


def read_table_shop(layout: ShopLayout, source: Source) -> Draft:
    routing, settings, routes = layout.routing, read_settings(layout.settings), read_routes(layout.routing)
    if layout.fleet:
        read_fleet(layout.fleet, settings.amounts)
    source.reading.stated_fleet = {key: value for key, value in settings.amounts.items() if key in _OF_THE_FLEET}
    source.reading.stated_tariff = settings.tariff
    for work, entry in _matched(routes, layout.powers, routing.machines):
        work.powers |= entry.values
    for work, entry in _matched(routes, layout.setup_times, routing.machines):
        _add_setups(work, entry, layout)
    _keep_setups(routes)
    ends = fold_waits(routes)
    _check_times(routes, settings, layout)
    for work in (work for chain in routes.jobs.values() for work in chain) if layout.groups else ():
        work.values, work.powers = (for_members(part, layout.groups) for part in (work.values, work.powers))
        work.lots = for_members(work.lots, layout.groups)
        work.setup = for_members(work.setup, layout.groups) if isinstance(work.setup, dict) else work.setup
    special = read_special_trips(layout.special_trips, routes.jobs, layout.machines) if layout.special_trips else {}
    with placed(source.path):
        shop = _build(routes, layout.machines, special, settings, source)
    draft = Draft(shop, layout.ordered, _numbered(layout.machines, "M"), _numbered(list(routing.steps), "J"))
    draft.ends = ends
    draft.batches = {
        job: [Batch(work.quantity, work.lots) for work in chain]
        for job, chain in routes.jobs.items()
        if any(work.quantity or work.lots for work in chain)
    }
    draft.changeovers, draft.setups.exact = layout.changeovers, routes.sheet.ours
    draft.setups.usual = (
        dict.fromkeys(layout.machines, settings.amounts["setup"]) if "setup" in settings.amounts else {}
    )
    draft.setups.tables += [each.table for each in (routing, layout.setup_times) if isinstance(each, Routing)]
    machines, jobs = Facts(), Facts()
    if isinstance(routing, Routing):
        if part := routing.table.one("part"):
            draft.take_parts(routing.table, zip(routing.jobs_by_row, routing.table.names(part), strict=True))
        draft.steps, draft.naming, draft.orders = routing.table, routed_in(routing.table), routing.orders
        draft.counted += [routing.table] * bool(routing.table.having("quantity"))
        if not routing.wide and routing.table.having(*_OF_A_MACHINE):
            machines.gather(routing.table, _own_machines(routing, layout.groups), _OF_A_MACHINE)
        if routing.table.having(*OF_THE_JOB):
            jobs.gather(routing.table, [(job,) for job in routing.jobs_by_row], OF_THE_JOB)
    powers = [settings.amounts.get("transport_power")]
    # Orders come before a list of parts, and both before the machines, so a family is spelt as its jobs spell it.
    for roster in sorted(layout.rosters, key=lambda each: (each.table.holds, each.lists_parts)):
        if roster.table.holds == "machines":
            powers.append(draft.take_machines(roster, machines))
        else:
            draft.take_jobs(roster, jobs)
    shop = jobs.about_jobs(machines.about_machines(draft.shop, source.reading))
    draft.shop = _with_trips(shop, layout, settings, next((each for each in powers if each is not None), None))
    if any(work.travel for chain in routes.jobs.values() for work in chain) and not draft.shop.transport:
        source.reading.defaults["transport_power"] = ["trips"]
    return draft


def _own_machines(routing: Routing, groups: Mapping[str, list[str]]) -> list[list[str]]:
    """Those that each row's powers are about, which its alternates are not."""
    rows = list(zip(routing.machines_by_row, *routing.alternates, strict=True))
    own = {row: [name for name in row[0] if not any(name in others for others in row[1:])] for row in {*rows}}
    members = {row: [*for_members(dict.fromkeys(names), groups)] for row, names in own.items()}
    return [members[row] for row in rows]


def _keep_setups(routes: Routes) -> None:
    """A step that has only a set-up time still occupies its machine for so long."""
    lines = []
    for work in (work for chain in routes.jobs.values() for work in chain):
        if work.setup and work.values and not any(work.values.values()):
            times = work.setup if isinstance(work.setup, dict) else dict.fromkeys(work.values, work.setup)
            if any(times.values()):
                work.values, work.setup = {name: times.get(name, 0.0) for name in work.values}, None
                work.lots = {name: Lot(0, fixed=time) for name, time in work.values.items()}
                lines.append(work.row.line)
    if lines:
        routes.sheet.notice(f"where a step has only a set-up time, that became its time: {routes.sheet.lines(lines)}")


def _check_times(routes: Routes, settings: Settings, layout: ShopLayout) -> None:
    """Leave out the operations of no time. Beside other times, 0 means "cannot"."""
    sheet, routing = routes.sheet, layout.routing
    wide = isinstance(routing, Routing) and routing.wide
    unless = '0 does not mean "cannot" there' if wide else "the job must travel there" if layout.travel else None
    routes.jobs = without_no_time(routes.jobs, lambda work: work.values, sheet.reading, sheet.file, unless)
    works, zeros = [], []
    for job, chain in routes.jobs.items():
        for work in chain:
            if not work.values:
                raise sheet.error(
                    f"job {job!r}: no machine can run this operation; write its time on at least one", work.row
                )
            if min(work.values.values()) <= TOLERANCE:
                work.values = {name: time for name, time in work.values.items() if time}
                zeros.append(work.row.line)
                if (least := min(work.values.values())) <= TOLERANCE:
                    raise sheet.error(f"a time must be above {TOLERANCE:g}, but is {least:g}", work.row)
        works += chain
    if zeros and isinstance(routing, Routing) and not (wide or routing.table.is_ours or sheet.reading.cannot == 0):
        sheet.doubt(f'a time of 0 beside others was read as "cannot": {sheet.lines(zeros)}', "give --cannot 0 if it is")
    if sheet.reading.cannot == "none":
        return
    for suspect in suspects([work.values for work in works], routes.real | settings.real_times)[:3]:
        if suspect.strong and sheet.reading.cannot is None:
            row = next(work.row for work in works if suspect.value in work.values.values())
            raise sheet.error(f"{suspect.question}; {suspect.advice}", row)
        sheet.doubt(suspect.doubt, suspect.advice)


def _matched(routes: Routes, other: Routing | None, machines: Sequence[str]) -> Iterator[tuple[Work, Work]]:
    """Each operation that another table shaped like that of the times has, and its entry there."""
    if other is None:
        return
    own = read_routes(other)
    jobs, names = match(own.jobs, list(routes.jobs), own.sheet), match(other.machines, machines, own.sheet)
    used = {label for chain in own.jobs.values() for entry in chain for label in entry.values}
    if unknown := [name for name in other.machines if name not in names and name in used]:
        cause = f"there is no machine {unknown[0]!r}{suggestion(unknown[0], machines)}"
        raise own.sheet.error(cause, other.table.header.row)
    for job, entries in own.jobs.items():
        chain = routes.jobs[jobs[job]] if job in jobs else []
        keyed = {_key(work, job, n): work for n, work in enumerate(chain)}
        for n, entry in enumerate(entries):
            if (work := keyed.get(_key(entry, job, n))) is None:
                raise own.sheet.error(f"job {job!r} has no operation {entry.label!r} with times", entry.row)
            yield work, replace(entry, values={str(names[label]): value for label, value in entry.values.items()})


def _add_setups(work: Work, entry: Work, layout: ShopLayout) -> None:
    """From the sheet of set-up times. Beside one for all machines, a machine's own wins."""
    common = dict.fromkeys(work.values, entry.setup) if isinstance(entry.setup, float) else {}
    setup = common | entry.values if entry.values else entry.setup
    if setup is not None and work.setup not in (None, setup):
        assert layout.setup_times
        cause = f"operation {entry.label!r} also has a set-up time in the table of operations; keep only one"
        raise layout.setup_times.table.sheet.error(cause, entry.row)
    work.setup = work.setup if setup is None else setup


def _key(work: Work, job: str, position: int) -> object:
    return code_of(work.label, job) or (loose(work.label), position)


def _build(
    routes: Routes, machines: Sequence[str], special: dict[Owner, Transport], settings: Settings, source: Source
) -> Instance:
    @cache
    def any_trip(time: float) -> Transport:
        return Transport([[time * (a != b) for b in machines] for a in machines])

    def operation(work: Work, owner: Owner) -> Operation:
        powers = {name: power for name, power in work.powers.items() if name in work.values}
        transport, setup = special.get(owner, None if work.travel is None else any_trip(work.travel)), work.setup
        if isinstance(setup, dict):
            setup = {name: time for name, time in setup.items() if name in work.values}
            if not routes.sheet.ours and len(setup) == len(work.values) and len(alike := {*setup.values()}) == 1:
                setup = alike.pop()
        return Operation(
            work.values,
            powers,
            transport,
            family=work.family,
            setup=setup,
            start=work.start,
            wait=work.wait,
            name=work.name,
        )

    jobs = [
        Job(
            job,
            [operation(work, (job, n)) for n, work in enumerate(chain, 1)],
            transport=special.get((job, None)),
            quantity=next((work.quantity for work in chain if work.quantity is not None), None),
        )
        for job, chain in routes.jobs.items()
    ]
    common = {key: value for key, value in settings.amounts.items() if key.replace("_", "-") in _OF_A_MACHINE}
    source.reading.defaults = {key: list(machines) for key in ("processing_power", "idle_power") if key not in common}
    return Instance(
        machines=[Machine(name, **common) for name in machines],  # type: ignore[arg-type]
        jobs=jobs,
        transport=special.get((None, None)),
        deadline=settings.amounts.get("deadline"),
        idle_policy=settings.idle_policy,
        name=settings.name or source.name,
        base_power=settings.amounts.get("base_power", 0.0),
    )


def _with_trips(shop: Instance, layout: ShopLayout, settings: Settings, power: float | None) -> Instance:
    if layout.travel_powers:
        matrix, from_depot, _ = read_travel(layout.travel_powers, layout.machines)
        if from_depot:
            unused = "the depot's row was not used, since its trips have one power"
            layout.travel_powers.sheet.doubt(unused, "give that as the setting 'Depot power'")
        shop = replace(shop, transport=replace(shop.transport or Transport(), power=matrix))
    elif power is not None and not (shop.transport and shop.transport.power):
        shop = replace(shop, transport=replace(shop.transport or Transport(), power=power))
    if layout.travel:
        reading = layout.travel.sheet.reading
        shop = with_travel(shop, read_travel(layout.travel, layout.machines), reading)
        if shop.depot and "depot_power" in settings.amounts:
            shop = replace(shop, depot=replace(shop.depot, power=settings.amounts["depot_power"]))
            reading.defaults["transport_power"] = [
                each for each in reading.defaults["transport_power"] if each == "trips"
            ]
    return shop


def _numbered(names: Sequence[str], letter: str) -> dict[str, str]:
    """J1, J2 and so on, for things that the file only counts."""
    if not all(name.isdigit() and not isinstance(name, Exact) for name in names) or not is_counting(names):
        return {}
    return {name: f"{letter}{number}" for number, name in enumerate(sorted(names, key=int), 1)}
