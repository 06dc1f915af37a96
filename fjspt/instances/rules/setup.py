"""A machine is set up before an operation, for a time that depends on the family of what it ran last."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from fjspt.errors import InputError
from fjspt.instances import checks
from fjspt.limits import MAX_CHANGEOVERS

if TYPE_CHECKING:
    from fjspt.instances.shop import Instance, Job, Machine, Operation

FIELDS = (
    "Job.family",
    "Operation.family",
    "Operation.setup",
    "Machine.setups",
    "Machine.family",
    "Machine.setup_power",
)

Changeovers = Mapping[str, Mapping[str, float]]
"""The set-up time by the family before, and then by the family after."""


def used_as(shop: Instance) -> str | None:
    """Families alone change nothing."""
    listed = any(any(row.values()) for machine in shop.machines for row in machine.setups.values())
    own = (each.setup for job in shop.jobs for each in job.operations if each.setup)
    return "setup" if listed or any(isinstance(time, float) or any(time.values()) for time in own) else None


def checked_family(family: object) -> str | None:
    return None if family is None else checks.label(family, "a family")


def checked_time(setup: object, times: Mapping[str, float]) -> float | Mapping[str, float] | None:
    if not isinstance(setup, Mapping):
        return None if setup is None else checks.amount(setup, "setup")
    checks.only_eligible(setup, times, "setup")
    return checks.by_machine(setup, "set-up time", positive=False) or None


def checked_changeovers(setups: object) -> Changeovers:
    if not isinstance(setups, Mapping) or not all(isinstance(row, Mapping) for row in setups.values()):
        raise InputError(f"setups must be as in {{family before: {{family after: time}}}}, not {checks.shown(setups)}")
    rows = {}
    for before, row in setups.items():
        what = f"the set-up from {checks.label(before, 'a family in setups')!r} to"
        if row:
            rows[before] = checks.FrozenDict(
                {
                    checks.label(after, "a family in setups"): checks.amount(time, f"{what} {after!r}")
                    for after, time in row.items()
                }
            )
    return checks.FrozenDict(rows)


def check_size(shop: Instance) -> None:
    cells = sum(
        len(machine.setups) * len({after for row in machine.setups.values() for after in row})
        for machine in shop.machines
    )
    if cells > MAX_CHANGEOVERS:
        raise InputError(f"the machines' setups span {cells:,} pairs of families; the limit is {MAX_CHANGEOVERS:,}")


def families_in(setups: Changeovers) -> list[str]:
    """A shop may have no work of some, as when their last order is done but a machine is still set up for it."""
    return list(dict.fromkeys([*setups, *(after for row in setups.values() for after in row)]))


def family_of(job: Job, operation: Operation) -> str | None:
    return operation.family or job.family


def own_time(operation: Operation, machine: str) -> float:
    return operation.setup.get(machine, 0.0) if isinstance(operation.setup, Mapping) else operation.setup or 0.0


def power_of(machine: Machine) -> float:
    return machine.idle_power if machine.setup_power is None else machine.setup_power


def flat(shop: Instance, first_choice: Any, machine: Any) -> tuple[Any, ...]:
    """The arrays of `FlatSetups`, for the choices as the flat shop has them."""
    import numpy as np

    operations = [(job, operation) for job in shop.jobs for operation in job.operations]
    numbers: dict[str | None, int] = {None: -1}
    names = [*(family_of(*pair) for pair in operations), *(each.family for each in shop.machines)]
    widths = np.append(np.diff(first_choice), np.ones(len(shop.machines), int))
    family = np.repeat([numbers.setdefault(name, len(numbers) - 1) for name in names], widths).astype(np.int64)
    machine = np.append(machine, np.arange(len(shop.machines)))

    own = np.zeros(len(machine))
    for (_, operation), first, stop in zip(operations, first_choice.tolist(), first_choice[1:].tolist(), strict=False):
        if isinstance(operation.setup, Mapping):
            own[first:stop] = [own_time(operation, shop.machines[k].name) for k in machine[first:stop].tolist()]
        elif operation.setup:
            own[first:stop] = operation.setup

    tables, (row, column) = [np.full(1, -1.0)], np.zeros((2, len(machine)), np.int64)
    for k, each in enumerate(shop.machines):
        if each.setups:
            table, rows, columns = _table(each.setups, numbers)
            here = machine == k
            row[here] = sum(map(len, tables)) + rows[family[here]] * table.shape[1]
            column[here] = columns[family[here]]
            tables.append(table.ravel())
    return np.concatenate(tables), row, column, family, own, np.array([power_of(each) for each in shop.machines])


def _table(setups: Changeovers, numbers: Mapping[str | None, int]) -> tuple[Any, Any, Any]:
    """One machine's matrix, and each family's row and column in it. The first of each is for those it does not name."""
    import numpy as np

    def places(names: Sequence[str]) -> tuple[dict[str, int], Any]:
        by_name = {name: n for n, name in enumerate(dict.fromkeys(names), 1)}
        return by_name, np.array([by_name.get(name or "", 0) for name in (*list(numbers)[1:], None)])

    (befores, rows), (afters, columns) = places(list(setups)), places([name for row in setups.values() for name in row])
    table = np.full((len(befores) + 1, len(afters) + 1), -1.0)
    for before, times in setups.items():
        table[befores[before], [afters[name] for name in times]] = list(times.values())
    return table, rows, columns
