"""Like machines that a table gives as one name and a count."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from fjspt.instances.shop import Instance, Operation, Transport


def copies_of(shop: Instance, counts: Mapping[str, float]) -> dict[str, list[str]]:
    """The names that each machine gets: its own, or `Mill 1`, `Mill 2` and so on."""
    taken, copies = {machine.name for machine in shop.machines}, {}
    for machine in shop.machines:
        count, mark = int(counts.get(machine.name, 1)), "-" if machine.name[-1].isdigit() else " "
        while count > 1 and taken & {*(names := [f"{machine.name}{mark}{n + 1}" for n in range(count)])}:
            mark += "#"
        copies[machine.name] = names if count > 1 else [machine.name]
        taken.update(copies[machine.name])
    return copies


def for_members(values: Mapping[str, Any], groups: Mapping[str, list[str]]) -> dict[str, Any]:
    """A group's value holds for each of its machines that has none of its own."""
    shared = {str(member): value for name, value in values.items() for member in groups.get(name, ())}
    return shared | {name: value for name, value in values.items() if name not in groups}


def spread(values: Sequence[Any], copies: Mapping[str, list[str]]) -> tuple[Any, ...]:
    """From a value for each machine to one for each copy."""
    return tuple(value for value, names in zip(values, copies.values(), strict=True) for _ in names)


def with_copies(shop: Instance, copies: Mapping[str, list[str]]) -> Instance:
    """Each machine gives way to those under its names. They stand together, so a trip between them takes no time."""
    if all(len(names) == 1 for names in copies.values()):
        return _with_names(shop, copies, lambda transport: transport)
    done: dict[int, Transport] = {}

    def widened(transport: Transport | None) -> Transport | None:
        if transport and id(transport) not in done:
            times, power = transport.times, transport.power
            times = times and [[time * (a != b) for b, time in enumerate(row)] for a, row in enumerate(times)]
            parts = (
                spread([spread(r, copies) for r in m], copies) if isinstance(m, Sequence) else m for m in (times, power)
            )
            done[id(transport)] = Transport(*parts)  # type: ignore[arg-type]
        return transport and done[id(transport)]

    return _with_names(shop, copies, widened)


def _with_names(shop: Instance, copies: Mapping[str, list[str]], widened: Any) -> Instance:
    def renamed(operation: Operation) -> Operation:
        parts = {key: part for key in ("times", "powers", "setup") if isinstance(part := getattr(operation, key), dict)}
        changed: dict[str, Any] = {key: for_members(part, copies) for key, part in parts.items()}
        return replace(operation, **changed, transport=widened(operation.transport))

    depot = shop.depot
    if depot:
        back = depot.return_times and spread(depot.return_times, copies)
        depot = replace(depot, times=spread(depot.times, copies), return_times=back)
    jobs = [
        replace(job, operations=list(map(renamed, job.operations)), transport=widened(job.transport))
        for job in shop.jobs
    ]
    machines = [replace(machine, name=name) for machine in shop.machines for name in copies[machine.name]]
    return replace(shop, machines=machines, jobs=jobs, transport=widened(shop.transport), depot=depot)
