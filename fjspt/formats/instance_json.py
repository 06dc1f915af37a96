"""The instance file."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from fjspt.errors import InputError
from fjspt.formats.cells.source import Source
from fjspt.formats.json_text import INSTANCE_FORMAT, check_kind, fields, parse
from fjspt.formats.messages import placed, plain
from fjspt.instances.checks import listed, shown
from fjspt.instances.shop import Depot, Fleet, Instance, Job, Machine, Operation, Transport
from fjspt.limits import MAX_MACHINES, MAX_OPERATIONS

T = TypeVar("T")


def to_document(shop: Instance) -> dict[str, Any]:
    return _present(
        format=INSTANCE_FORMAT,
        version=version_of(shop),
        name=shop.name,
        idle_policy=None if shop.idle_policy == "from_zero" else shop.idle_policy,
        deadline=_numbers(shop.deadline),
        machines=[_machine_document(machine) for machine in shop.machines],
        transport=_layout_document(shop.transport),
        depot=_layout_document(shop.depot),
        fleet=shop.fleet and _present(vehicles=shop.fleet.vehicles, empty_power=_numbers(shop.fleet.empty_power)),
        jobs=[_job_document(job) for job in shop.jobs],
    )


def version_of(shop: Instance) -> int:
    """The oldest version of the format that holds the shop."""
    machines = (m.setups or m.family or m.setup_power is not None for m in shop.machines)
    jobs = (job.family or any(each.family or each.setup is not None for each in job.operations) for job in shop.jobs)
    return 2 if shop.fleet or (shop.depot and shop.depot.return_times) or any(machines) or any(jobs) else 1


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
    )


def _job_document(job: Job) -> dict[str, Any]:
    return _present(
        name=job.name,
        family=job.family,
        release=plain(job.release) or None,
        deadline=_numbers(job.deadline),
        transport=_layout_document(job.transport),
        operations=[
            _present(
                times=_numbers(operation.times),
                powers=_numbers(operation.powers) or None,
                transport=_layout_document(operation.transport),
                family=operation.family,
                setup=_numbers(operation.setup),
            )
            for operation in job.operations
        ],
    )


def read_shop(source: Source) -> Instance:
    with placed(source.path):
        document = parse(source.text)
        shop = from_document(document, name=source.name)
    source.reading.defaults = _default_powers(document)
    return shop


def from_document(document: Any, *, name: str = "shop") -> Instance:
    """The shop that a parsed instance file describes. `name` is for one that states none."""
    check_kind(document, INSTANCE_FORMAT)
    optional = ("format", "version", "name", "transport", "depot", "fleet", "deadline", "idle_policy")
    if "vehicles" in document:
        raise InputError("""unknown key 'vehicles'; a fleet is written as in "fleet": {"vehicles": 2}""")
    top = fields(document, ("machines", "jobs"), optional)
    with placed(place="depot"):
        depot = Depot(**fields(top["depot"], ("times",), ("power", "return_times"))) if "depot" in top else None
    with placed(place="fleet"):
        fleet = Fleet(**fields(top["fleet"], ("vehicles",), ("empty_power",))) if "fleet" in top else None
    return Instance(
        name=top.get("name", name),
        machines=_each(top["machines"], "machine", _machine, MAX_MACHINES),
        transport=_transport(top),
        depot=depot,
        fleet=fleet,
        jobs=_each(top["jobs"], "job", _job, MAX_OPERATIONS),
        deadline=top.get("deadline"),
        idle_policy=top.get("idle_policy", "from_zero"),
    )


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


def _machine(entry: Any) -> Machine:
    return Machine(**fields(entry, ("name",), ("processing_power", "idle_power", "setups", "family", "setup_power")))


def _transport(owner: Mapping[str, Any]) -> Transport | None:
    if "transport" not in owner:
        return None
    with placed(place="transport"):
        return Transport(**fields(owner["transport"], (), ("times", "power")))


def _job(entry: Any) -> Job:
    job = fields(entry, ("name", "operations"), ("release", "deadline", "transport", "family"))
    operations = _each(job["operations"], "operation", _operation, MAX_OPERATIONS)
    release, deadline = job.get("release", 0), job.get("deadline")
    return Job(job["name"], operations, release, deadline, _transport(job), family=job.get("family"))


def _operation(entry: Any) -> Operation:
    operation = fields(entry, ("times",), ("powers", "transport", "family", "setup"))
    return Operation(**{**operation, "transport": _transport(operation)})
