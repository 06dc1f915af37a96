"""What happens in the shop under a schedule: the trips, the paid idle stretches and each machine's energy."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import fsum
from typing import Any, NamedTuple

from fjspt.instances.rules.transport import DEFAULT_TRANSPORT_POWER
from fjspt.instances.shop import Instance, Job
from fjspt.schedules.schedule import Energy, Schedule
from fjspt.validate.findings import Step, later
from fjspt.validate.placement import Run, place


class Trip(NamedTuple):
    """A job's move to `operation`. It leaves as soon as it can; `origin` is None for the depot."""

    job: str
    operation: int
    origin: str | None
    destination: str
    start: float
    end: float
    energy: float


class IdleStretch(NamedTuple):
    """A time when a machine is switched on and runs nothing."""

    machine: str
    start: float
    end: float
    energy: float


class Lane(NamedTuple):
    """One machine's day: its runs and idle stretches in order of time, and their energy."""

    machine: str
    runs: tuple[Run, ...]
    idle: tuple[IdleStretch, ...]
    processing_energy: float
    idle_energy: float


@dataclass(frozen=True, repr=False)
class Timeline:
    runs: Mapping[Step, Run]
    trips: Mapping[Step, Trip]  # by the operation that the trip leads to
    lanes: tuple[Lane, ...]  # one for each machine, in the shop's order
    makespan: float

    @cached_property
    def energy(self) -> Energy:
        processing = fsum(lane.processing_energy for lane in self.lanes)
        idle = fsum(lane.idle_energy for lane in self.lanes)
        transport = fsum(trip.energy for trip in self.trips.values())
        return Energy(fsum((processing, idle, transport)), processing, idle, transport)

    @property
    def num_idle(self) -> int:
        return sum(len(lane.idle) for lane in self.lanes)

    @property
    def num_trans(self) -> int:
        return sum(trip.origin is not None for trip in self.trips.values())


def timeline(shop: Instance, schedule: Schedule) -> Timeline:
    """The timeline of any schedule. Of a faulty one it holds what can be placed: see `Placement.runs`."""
    return timeline_of_runs(shop, place(shop, schedule).runs)


def timeline_of_runs(shop: Instance, runs: Mapping[Step, Run]) -> Timeline:
    index = {machine.name: k for k, machine in enumerate(shop.machines)}
    trips = {(trip.job, trip.operation): trip for job in shop.jobs for trip in _trips(shop, job, runs, index)}
    makespan = max((run.end for run in runs.values()), default=0.0)

    queues: dict[str, list[Run]] = {name: [] for name in index}
    for run in sorted(runs.values(), key=lambda run: (run.start, run.end)):
        queues[run.machine].append(run)
    lanes = []
    for machine in shop.machines:
        queue = queues[machine.name]
        idle = tuple(
            IdleStretch(machine.name, start, end, (end - start) * machine.idle_power)
            for start, end in _gaps(shop, queue, makespan)
        )
        energies = fsum(run.energy for run in queue), fsum(stretch.energy for stretch in idle)
        lanes.append(Lane(machine.name, tuple(queue), idle, *energies))
    return Timeline(runs, trips, tuple(lanes), makespan)


def switched_on(shop: Instance, queue: Sequence[Run], makespan: float) -> tuple[float, float]:
    """From when until when the machine with these runs, in order of start, is on."""
    if not queue:
        return 0.0, 0.0
    on = queue[0].start if shop.idle_policy == "first_to_last" else 0.0
    off = makespan if shop.idle_policy == "until_makespan" else max(run.end for run in queue)
    return on, off


def _gaps(shop: Instance, queue: Sequence[Run], makespan: float) -> Iterator[tuple[float, float]]:
    free, off = switched_on(shop, queue, makespan)
    for run in queue:
        if later(run.start, free):
            yield free, run.start
        free = max(free, run.end)
    if later(off, free):
        yield free, off


def _trips(shop: Instance, job: Job, runs: Mapping[Step, Run], index: Mapping[str, int]) -> Iterator[Trip]:
    if shop.depot and (first := runs.get((job.name, 1))):
        time = shop.depot.times[index[first.machine]]
        yield Trip(job.name, 1, None, first.machine, job.release, job.release + time, time * shop.depot.power)
    for number, operation in enumerate(job.operations[1:], 2):
        before, run = runs.get((job.name, number - 1)), runs.get((job.name, number))
        if before and run and before.machine != run.machine:
            levels = [level for level in (operation.transport, job.transport, shop.transport) if level]
            pair = index[before.machine], index[run.machine]
            time = _innermost([level.times for level in levels], pair, 0.0)
            power = _innermost([level.power for level in levels], pair, DEFAULT_TRANSPORT_POWER)
            yield Trip(job.name, number, before.machine, run.machine, before.end, before.end + time, time * power)


def _innermost(values: list[Any], pair: tuple[int, int], otherwise: float) -> float:
    """The first value that is given, or its entry for this pair of machines if it is a matrix."""
    for value in values:
        if value is not None:
            return value[pair[0]][pair[1]] if isinstance(value, tuple) else value
    return otherwise
