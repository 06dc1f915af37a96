"""What happens in the shop under a schedule: the trips, the paid idle stretches and each machine's energy."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from math import fsum
from typing import NamedTuple

from fjspt.instances.shop import Instance
from fjspt.schedules.schedule import Energy, Schedule
from fjspt.validate.findings import Step
from fjspt.validate.placement import Run, place
from fjspt.validate.rules import depot, transport
from fjspt.validate.rules.idle_policy import IdleStretch, idle_stretches
from fjspt.validate.rules.transport import Trip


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
    trips = {
        (trip.job, trip.operation): trip
        for job in shop.jobs
        for rule in (depot, transport)
        for trip in rule.trips(shop, job, runs, index)
    }
    makespan = max((run.end for run in runs.values()), default=0.0)

    queues: dict[str, list[Run]] = {name: [] for name in index}
    for run in sorted(runs.values(), key=lambda run: (run.start, run.end)):
        queues[run.machine].append(run)
    lanes = []
    for machine in shop.machines:
        queue = queues[machine.name]
        idle = tuple(idle_stretches(shop, machine, queue, makespan))
        energies = fsum(run.energy for run in queue), fsum(stretch.energy for stretch in idle)
        lanes.append(Lane(machine.name, tuple(queue), idle, *energies))
    return Timeline(runs, trips, tuple(lanes), makespan)
