"""The shop as flat arrays, for the model and the search. The rule audit reads the Instance instead.

Operations are numbered from 0 in job order. A *choice* is an operation together with one of its eligible machines.
"""

from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fjspt.instances.shop import DEFAULT_TRANSPORT_POWER, Instance, Transport

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


class FlatShop(NamedTuple):
    first_op: Ints  # job j has the operations first_op[j]:first_op[j + 1]
    job_of: Ints  # by operation
    first_choice: Ints  # operation o has the choices first_choice[o]:first_choice[o + 1], by rising machine
    machine: Ints  # by choice
    time: Floats  # by choice
    energy: Floats  # by choice: its processing energy
    idle_power: Floats  # by machine
    release: Floats  # by job
    due: Floats  # by job: the earlier of its own deadline and the shop's; infinite without either
    depot_time: Floats  # by machine; zeros without a depot
    depot_energy: Floats
    layouts: Floats  # [layout, from, to], each distinct matrix once, with a zero diagonal
    time_layout: Ints  # by operation: the layout that holds the times of the trip to it
    energy_layout: Ints  # by operation: the layout that, times energy_scale, gives that trip's energy
    energy_scale: Floats


def flat_shop(shop: Instance) -> FlatShop:
    """The shop's arrays, built once. They are shared, so never write to them."""
    return shop._tables


def choices(t: FlatShop, op: int) -> slice:
    return slice(t.first_choice[op], t.first_choice[op + 1])


def is_first(t: FlatShop, op: int) -> bool:
    return bool(t.first_op[t.job_of[op]] == op)


def trip_times(t: FlatShop, op: int) -> Floats:
    """Times of the trip to `op`, by [predecessor's choice, own choice]. A job's first has one row: the depot."""
    return _between(t, op, t.depot_time, t.time_layout[op])


def trip_energies(t: FlatShop, op: int) -> Floats:
    """Energies of the trip to `op`, laid out as `trip_times`."""
    energies = _between(t, op, t.depot_energy, t.energy_layout[op])
    return energies if is_first(t, op) else energies * t.energy_scale[op]


def _between(t: FlatShop, op: int, from_depot: Floats, layout: int) -> Floats:
    here = t.machine[choices(t, op)]
    if is_first(t, op):
        return from_depot[here][None, :]
    before = t.machine[choices(t, op - 1)]
    if len(before) == len(here) == len(t.idle_power):
        return t.layouts[layout]
    return t.layouts[layout][before[:, None], here]


def flatten(shop: Instance) -> FlatShop:
    operations = [operation for job in shop.jobs for operation in job.operations]
    index = {machine.name: k for k, machine in enumerate(shop.machines)}
    job_sizes = [len(job.operations) for job in shop.jobs]
    widths = [len(operation.times) for operation in operations]
    first_choice = np.cumsum([0, *widths], dtype=np.int64)

    names = chain.from_iterable(operation.times for operation in operations)
    machine = np.fromiter(map(index.__getitem__, names), np.int64)
    time = np.fromiter(chain.from_iterable(operation.times.values() for operation in operations), np.float64)
    power = np.array([m.processing_power for m in shop.machines])[machine]
    for op, operation in enumerate(operations):
        if operation.powers:
            for choice, name in enumerate(operation.times, first_choice[op]):
                power[choice] = operation.powers.get(name, power[choice])
    by_machine = np.argsort(np.repeat(np.arange(len(widths)), widths) * len(index) + machine, kind="stable")

    deadlines = [[np.inf if d is None else d for d in (job.deadline, shop.deadline)] for job in shop.jobs]
    depot_time = np.array(shop.depot.times) if shop.depot else np.zeros(len(index))
    return FlatShop(
        np.cumsum([0, *job_sizes], dtype=np.int64),
        np.repeat(np.arange(len(job_sizes), dtype=np.int64), job_sizes),
        first_choice,
        machine[by_machine],
        time[by_machine],
        (time * power)[by_machine],
        np.array([m.idle_power for m in shop.machines]),
        np.array([job.release for job in shop.jobs]),
        np.min(deadlines, axis=1),
        depot_time,
        depot_time * (shop.depot.power if shop.depot else 0.0),
        *_trips(shop),
    )


def _trips(shop: Instance) -> tuple[Floats, Ints, Ints, Floats]:
    size = len(shop.machines)
    layouts = [np.zeros((size, size))]
    known: dict[tuple[int, int], int] = {}

    def layout(times: Any, power: Any = None) -> int:
        if times is None:
            return 0
        key = id(times), id(power)
        if key not in known:
            known[key] = len(layouts)
            layouts.append(np.array(times) * (1.0 if power is None else np.array(power)) * (1 - np.eye(size)))
        return known[key]

    def innermost(levels: tuple[Transport | None, ...], part: str) -> Any:
        return next((getattr(level, part) for level in levels if getattr(level, part, None) is not None), None)

    rows = []
    for job in shop.jobs:
        for operation in job.operations:
            levels = operation.transport, job.transport, shop.transport
            times, power = innermost(levels, "times"), innermost(levels, "power")
            if isinstance(power, tuple):
                rows.append((layout(times), layout(times, power), 1.0))
            else:
                rows.append((layout(times), layout(times), DEFAULT_TRANSPORT_POWER if power is None else power))
    time_layout, energy_layout, scale = zip(*rows, strict=True)
    return np.array(layouts), np.array(time_layout, np.int64), np.array(energy_layout, np.int64), np.array(scale)
