"""The instance file."""

import dataclasses
from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import Any, TypeVar

from fjspt.errors import InputError
from fjspt.formats.cells.source import Source
from fjspt.formats.json_text import INSTANCE_FORMAT, check_kind, fields, parse
from fjspt.formats.messages import OVERDUE, TIME_UNIT, option, placed, plain
from fjspt.formats.reading import Reading
from fjspt.instances.checks import listed, shown, signed, suggestion
from fjspt.instances.rules.setup import families_in
from fjspt.instances.shop import Depot, Fleet, Instance, Job, Machine, Operation, Restart, Tariff, Transport
from fjspt.instances.timebase import TimeBase, iso_text
from fjspt.limits import MAX_MACHINES, MAX_OPERATIONS

T = TypeVar("T")


def to_document(shop: Instance) -> dict[str, Any]:
    return _present(
        format=INSTANCE_FORMAT,
        version=version_of(shop),
        name=shop.name,
        time_unit=shop.time_unit,
        start=shop.start and iso_text(shop.start),
        timezone=shop.timezone,
        shifts=list(shop.shifts) or None,
        breaks=_numbers(shop.breaks) or None,
        idle_policy=None if shop.idle_policy == "from_zero" else shop.idle_policy,
        deadline=_numbers(shop.deadline),
        machines=[_machine_document(machine) for machine in shop.machines],
        transport=_layout_document(shop.transport),
        depot=_layout_document(shop.depot),
        fleet=shop.fleet and _present(vehicles=shop.fleet.vehicles, empty_power=_numbers(shop.fleet.empty_power)),
        base_power=plain(shop.base_power) or None,
        tariff=shop.tariff and _present(**{key: _numbers(value) for key, value in vars(shop.tariff).items()}),
        jobs=[_job_document(job) for job in shop.jobs],
    )


def version_of(shop: Instance) -> int:
    """The oldest version of the format that holds the shop."""
    owners: list[Any] = [shop, *shop.machines, *shop.jobs, *(each for job in shop.jobs for each in job.operations)]
    later = (getattr(owner, name) != default for owner in owners for name, default in _later_fields(owner.__class__))
    return 2 if (shop.depot and shop.depot.return_times) or any(later) else 1


@cache
def _later_fields(kind: Any) -> list[tuple[str, Any]]:
    """What version 1 lacks is keyword-only. These are the names, each with its default."""
    return [(each.name, each.default) for each in dataclasses.fields(kind) if each.kw_only and each.compare]


def _present(**members: Any) -> dict[str, Any]:
    return {key: value for key, value in members.items() if value is not None}


def _numbers(value: Any) -> Any:
    if isinstance(value, tuple):
        return [_numbers(item) for item in value]
    if isinstance(value, Mapping):
        return {name: int(number) if number.is_integer() else number for name, number in value.items()}
    return plain(value)


def _layout_document(layout: Transport | Depot | None) -> dict[str, Any] | None:
    parts = {key: _numbers(getattr(layout, key, None)) for key in ("power", "times", "return_times")}
    return None if layout is None else _present(**parts)


def _machine_document(machine: Machine) -> dict[str, Any]:
    return _present(
        name=machine.name,
        **{key: _numbers(getattr(machine, key)) for key in ("processing_power", "idle_power", "setup_power")},
        family=machine.family,
        setups={before: _numbers(row) for before, row in machine.setups.items()} or None,
        shifts=list(machine.shifts) or None,
        breaks=_numbers(machine.breaks) or None,
        pauses=None if machine.pauses else False,
        restart=machine.restart and _numbers(vars(machine.restart)),
    )


def _job_document(job: Job) -> dict[str, Any]:
    return _present(
        name=job.name,
        family=job.family,
        part=job.part,
        quantity=_numbers(job.quantity),
        release=plain(job.release) or None,
        deadline=_numbers(job.deadline),
        due=_numbers(job.due),
        weight=None if job.weight == 1 else plain(job.weight),
        transport=_layout_document(job.transport),
        operations=[
            _present(
                name=operation.name,
                times=_numbers(operation.times),
                powers=_numbers(operation.powers) or None,
                transport=_layout_document(operation.transport),
                family=operation.family,
                setup=_numbers(operation.setup),
                start=_numbers(operation.start),
                wait=plain(operation.wait) or None,
            )
            for operation in job.operations
        ],
    )


def read_shop(source: Source) -> Instance:
    """The shop without its tariff, which the reading keeps until the user's deadline is known."""
    with placed(source.path):
        document = parse(source.text)
        if isinstance(document, dict) and (tariff := document.pop("tariff", None)) is not None:
            with placed(place="tariff"):
                source.reading.stated_tariff = dict(fields(tariff, ("prices",), ("period", "transport_price")))
        shop = from_document(document, name=source.name, reading=source.reading)
        if source.reading.now is None:
            _check_families(shop)
    source.reading.defaults = _default_powers(document)
    return shop


def _check_families(shop: Instance) -> None:
    """Before any order is done, a family that nothing has is most likely misspelt, and its times would never apply."""
    if not (machines := [machine for machine in shop.machines if machine.setups]):
        return
    known = {job.family for job in shop.jobs} | {each.family for job in shop.jobs for each in job.operations}
    known |= {machine.family for machine in shop.machines}
    for machine in machines:
        for family in (family for family in families_in(machine.setups) if family not in known):
            hint = suggestion(family, filter(None, known))
            cause = f"setups names the family {shown(family)}, which no job, operation or machine has{hint}"
            raise InputError(cause, place=f"machine {machine.name!r}")


def from_document(document: Any, *, name: str = "shop", reading: Reading | None = None) -> Instance:
    """The shop that a parsed instance file describes. `name` is for one that states none.

    Under the start and the zone of a `reading`, numbers stay the same numbers, and dates the same dates.
    """
    check_kind(document, INSTANCE_FORMAT)
    optional: tuple[str, ...] = ("format", "version", "name", "transport", "depot", "fleet", "deadline", "idle_policy")
    optional += ("time_unit", "start", "timezone", "shifts", "breaks", "base_power", "tariff")
    if "vehicles" in document:
        raise InputError("""unknown key 'vehicles'; a fleet is written as in "fleet": {"vehicles": 2}""")
    top = fields(document, ("machines", "jobs"), optional)
    reading = reading or Reading()
    base = _timebase(top, reading)
    with placed(place="depot"):
        depot = Depot(**fields(top["depot"], ("times",), ("power", "return_times"))) if "depot" in top else None
    with placed(place="fleet"):
        fleet = Fleet(**fields(top["fleet"], ("vehicles",), ("empty_power",))) if "fleet" in top else None
    return Instance(
        name=top.get("name", name),
        machines=_each(top["machines"], "machine", partial(_machine, base), MAX_MACHINES),
        transport=_transport(top),
        depot=depot,
        fleet=fleet,
        jobs=_each(top["jobs"], "job", partial(_job, base, reading.soft_deadlines), MAX_OPERATIONS),
        deadline=_moment(base, top, "deadline", closing=True),
        **dataclasses.asdict(base),
        shifts=top.get("shifts", ()),
        breaks=_breaks(base, top),
        idle_policy=top.get("idle_policy", "from_zero"),
        base_power=top.get("base_power", 0.0),
        tariff=tariff_from(base, top["tariff"]) if "tariff" in top else None,
    )


def tariff_from(base: TimeBase, entry: Any) -> Tariff:
    def step(pair: Any) -> Any:
        is_pair = isinstance(pair, list) and len(pair) == 2
        return [_moment(base, {"a price's start": pair[0]}, "a price's start"), pair[1]] if is_pair else pair

    with placed(place="tariff"):
        tariff = fields(entry, ("prices",), ("period", "transport_price"))
        return Tariff(**{**tariff, "prices": [step(pair) for pair in listed(tariff["prices"], "prices")]})


def _timebase(top: Mapping[str, Any], reading: Reading) -> TimeBase:
    """The options may give what the file lacks."""
    unit, start = top.get("time_unit", reading.time_unit), top.get("start")
    own = TimeBase(unit, start, None if start is None and reading.has_date else top.get("timezone"))
    reading.adopt(own.time_unit, own.start, top.get("timezone"))
    reading.stated_base = own
    return reading.timebase


def _default_powers(document: Mapping[str, Any]) -> dict[str, list[str]]:
    """The powers that a valid instance file leaves out, in the form of `Reading.defaults`."""
    defaults = {
        key: [machine["name"] for machine in document["machines"] if machine.get(key) is None]
        for key in ("processing_power", "idle_power")
    }
    layouts = {"trips": document.get("transport"), "the depot": document.get("depot")}
    defaults["transport_power"] = [name for name, layout in layouts.items() if layout and layout.get("power") is None]
    return defaults


def _each(values: Any, kind: str, build: Callable[[Any], T], limit: int) -> list[T]:
    entries = listed(values, f"{kind}s")
    if len(entries) > limit:
        raise InputError(f"there are {len(entries):,} {kind}s; the limit is {limit:,}")
    built: list[T] = []
    try:
        for entry in entries:
            built.append(build(entry))
    except InputError:
        name = entry.get("name") if isinstance(entry, Mapping) else None
        with placed(place=f"{kind} {shown(name) if isinstance(name, str) else len(built) + 1}"):
            raise
    return built


def _moment(base: TimeBase, owner: Mapping[str, Any], key: str, *, closing: bool = False) -> Any:
    value = owner.get(key)
    if not (isinstance(value, str) and value[4:5] == "-"):
        return value
    try:
        return base.to_time(value, key, closing=closing)
    except InputError as error:
        if base.has_dates or "needs a start" not in error.cause:
            raise
        unit = "" if base.time_unit else f" {TIME_UNIT}"
        raise InputError(f"{error.cause}; state them, or give {option('start', value[:10])}{unit}") from None


def _breaks(base: TimeBase, owner: Mapping[str, Any]) -> list[Any]:
    def span(ends: Any) -> Any:
        if not isinstance(ends, list) or len(ends) != 2:
            return ends
        named = dict(zip(("a break's start", "a break's end"), ends, strict=True))
        return [_moment(base, named, key, closing=key.endswith("end")) for key in named]

    return [span(ends) for ends in listed(owner.get("breaks", ()), "breaks")]


def _machine(base: TimeBase, entry: Any) -> Machine:
    optional = ("processing_power", "idle_power", "setups", "family", "setup_power", "shifts", "breaks", "pauses")
    machine = fields(entry, ("name",), (*optional, "restart"))
    with placed(place="restart"):
        restart = Restart(**fields(machine["restart"], ("time", "power"), ())) if "restart" in machine else None
    return Machine(**{**machine, "breaks": _breaks(base, machine), "restart": restart})


def _transport(owner: Mapping[str, Any]) -> Transport | None:
    if "transport" not in owner:
        return None
    with placed(place="transport"):
        return Transport(**fields(owner["transport"], (), ("times", "power")))


def _job(base: TimeBase, soft_deadlines: bool, entry: Any) -> Job:
    optional = ("release", "deadline", "transport", "family", "due", "weight", "part", "quantity")
    job = dict(fields(entry, ("name", "operations"), optional))
    job["operations"] = _each(job["operations"], "operation", partial(_operation, base), MAX_OPERATIONS)
    if (release := _moment(base, job, "release")) is not job.get("release"):
        job["release"] = max(release, 0.0)  # what was released before the start is there at the start
    ends = {key: _moment(base, job, key, closing=True) for key in ("deadline", "due")}
    if isinstance(deadline := ends["deadline"], int | float) and deadline < 0:
        if not soft_deadlines:
            raise InputError(f"the deadline {shown(job['deadline'])} {OVERDUE}")
        ends = {"due": deadline if ends["due"] is None else min(deadline, signed(ends["due"], "due")), "deadline": None}
    return Job(**{**job, **ends, "transport": _transport(job)})


def _operation(base: TimeBase, entry: Any) -> Operation:
    operation = fields(entry, ("times",), ("powers", "transport", "family", "setup", "start", "wait", "name"))
    return Operation(**{**operation, "transport": _transport(operation), "start": _moment(base, operation, "start")})
