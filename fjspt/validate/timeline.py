"""What happens in the shop under a schedule: trips, set-ups, the paid idle stretches and each machine's energy."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import fsum
from typing import NamedTuple

from fjspt.instances.open_time import open_times
from fjspt.instances.rules import rules_of
from fjspt.instances.shop import Instance, Job
from fjspt.schedules.schedule import Energy, Schedule, StepRecord
from fjspt.validate.findings import Step, finite
from fjspt.validate.gone_jobs import gone_jobs
from fjspt.validate.placement import Run, place
from fjspt.validate.rules import base_load, depot, due, fleet, restart, setup, tariff, transport
from fjspt.validate.rules.fleet import Carriage, Tour
from fjspt.validate.rules.idle_policy import IdleStretch, idle_stretches
from fjspt.validate.rules.setup import Setup
from fjspt.validate.rules.transport import Trip

SPLIT_NAMES = {"setup": "set-ups", "empty_runs": "empty runs", "restarts": "restarts", "base_load": "base load"}
"""The keys of `Timeline.energy_split`, in words."""
SPLIT_PARTS = {"setup": "processing", "empty_runs": "transport", "restarts": "idle", "base_load": "idle"}
"""The part of the energy that each lies in."""


class Lane(NamedTuple):
    """One machine's day: its runs, set-ups and idle stretches in order of time, and their energy."""

    machine: str
    runs: tuple[Run, ...]
    setups: tuple[Setup, ...]
    idle: tuple[IdleStretch, ...]
    processing_energy: float  # with that of the set-ups
    idle_energy: float

    @property
    def busy(self) -> Sequence[Run | Setup]:
        return _by_start(self.runs, self.setups)


@dataclass(frozen=True, repr=False)
class Timeline:
    runs: Mapping[Step, Run]
    prompt_trips: Mapping[Step, Trip]
    carriage: Carriage | None  # with a fleet
    lanes: tuple[Lane, ...]  # one for each machine, in the shop's order
    makespan: float
    shop: Instance
    tardiness: float | None  # if the shop has due dates
    due_weight: float  # of all jobs that have one
    jobs: Mapping[str, Job]  # by name: the shop's, and stand-ins for those that it no longer has
    now: float | None

    @property
    def trips(self) -> Mapping[Step, Trip]:
        return self.carriage.trips if self.carriage else self.prompt_trips

    @property
    def has_setups(self) -> bool:
        return "setup" in rules_of(self.shop) or any(lane.setups for lane in self.lanes)

    @property
    def tours(self) -> tuple[Tour, ...]:
        return self.carriage.tours if self.carriage else ()

    @cached_property
    def energy(self) -> Energy:
        processing = fsum(lane.processing_energy for lane in self.lanes)
        idle = fsum([*(lane.idle_energy for lane in self.lanes), self.energy_split.get("base_load", 0.0)])
        transport = fsum([*(trip.energy for trip in self.trips.values()), self.energy_split.get("empty_runs", 0.0)])
        return Energy(fsum((processing, idle, transport)), processing, idle, transport)

    @cached_property
    def energy_split(self) -> dict[str, float]:
        """What each of the shop's rules adds within the three parts."""
        split = {}
        if self.has_setups:
            split["setup"] = fsum(each.energy for lane in self.lanes for each in lane.setups)
        if self.carriage:
            split["empty_runs"] = fsum(run.energy for tour in self.tours for run in tour.empty_runs)
        if "restart" in rules_of(self.shop):
            split["restarts"] = fsum(each.energy for each in self.switch_offs)
        if self.shop.base_power:
            split["base_load"] = base_load.energy(self.shop, self.makespan)
        return split

    @property
    def switch_offs(self) -> list[IdleStretch]:
        return [each for lane in self.lanes for each in lane.idle if each.restart is not None]

    @cached_property
    def lane_costs(self) -> list[tuple[float, float]]:
        """With a tariff: what each machine's processing and idle energy cost."""
        return [
            (
                fsum(tariff.cost(self.shop, each.machine, each.start, each.end, each.energy) for each in lane.busy),
                fsum(restart.cost(self.shop, each) for each in lane.idle),
            )
            for lane in self.lanes
        ]

    @cached_property
    def cost_parts(self) -> Energy | None:
        """With a tariff: what the energy and each of its three parts cost."""
        if not (shop := self.shop).tariff:
            return None
        processing, idle = map(fsum, zip(*self.lane_costs, strict=True))
        parts = (
            processing,
            idle + base_load.cost(shop, self.makespan),
            tariff.transport_cost(shop, self.energy.transport),
        )
        return Energy(fsum(parts), *parts)

    @property
    def cost(self) -> float | None:
        return self.cost_parts.total if self.cost_parts else None

    @property
    def num_idle(self) -> int:
        return sum(len(lane.idle) for lane in self.lanes)

    @property
    def num_trans(self) -> int:
        return sum(trip.origin is not None for trip in self.trips.values())


def timeline(shop: Instance, schedule: Schedule) -> Timeline:
    """The timeline of any schedule. Of a faulty one it holds what can be placed: see `Placement.runs`."""
    return timeline_of_runs(shop, place(shop, schedule).runs, schedule)


def _prompt_trips(
    shop: Instance, jobs: Sequence[Job], runs: Mapping[Step, Run], schedule: Schedule
) -> dict[Step, Trip]:
    """The trips that the runs need, by the operation that each leads to, if no job waited for a vehicle.

    A trip that is history may lead to an operation that has no run, and then its record says where to.
    """
    index = {machine.name: k for k, machine in enumerate(shop.machines)}
    records = {(each.job, each.operation): each for each in schedule.records if each.machine in index}
    listed = schedule.trips if shop.fleet and records else ()
    left = {
        (row.job, row.operation) for row in listed if finite(row.depart) is not None and schedule.is_history(row.depart)
    }
    places = {step: records[step].machine for step in left & records.keys()}
    places |= {step: run.machine for step, run in runs.items()}
    trips = {
        (trip.job, trip.operation): trip
        for job in jobs
        for trip in (*depot.trips(shop, job, places, index), *transport.trips(shop, job, runs, places, index))
    }
    if schedule.now is not None:
        gone = {job.name for job in jobs[len(shop.jobs) :]}
        for step, trip in trips.items():
            trip = _as_recorded(trip, records.get(step)) if trip.job in gone else trip
            trips[step] = trip._replace(history=step not in runs or runs[step].history)
    return trips


def _as_recorded(trip: Trip, record: StepRecord | None) -> Trip:
    if not record or record.machine != trip.destination:
        return trip
    time = trip.time if record.travel_time is None else record.travel_time
    return trip._replace(time=time, power=trip.power if record.travel_power is None else record.travel_power)


def timeline_of_runs(shop: Instance, runs: Mapping[Step, Run], schedule: Schedule) -> Timeline:
    gone = tuple(gone_jobs(shop, schedule))
    jobs = (*shop.jobs, *gone)
    trips = _prompt_trips(shop, jobs, runs, schedule)
    makespan = max((run.end for run in runs.values()), default=0.0)
    makespan = makespan if schedule.now is None else max(makespan, 0.0)  # history may lie before time 0
    carriage = fleet.carriage(shop, runs, trips, schedule) if shop.fleet else None
    needs = setup.needs(jobs) if gone or "setup" in rules_of(shop) else None

    queues: dict[str, list[Run]] = {machine.name: [] for machine in shop.machines}
    for run in sorted(runs.values(), key=lambda run: (run.start, run.end)):
        queues[run.machine].append(run)
    lanes = []
    for machine in shop.machines:
        queue = queues[machine.name]
        setups = tuple(setup.setups(machine, open_times(shop)[machine.name], queue, needs)) if needs else ()
        busy = _by_start(queue, setups)
        idle = tuple(restart.cheaper_way(shop, machine, on) for on in idle_stretches(shop, machine, busy, makespan))
        energies = fsum(each.energy for each in busy), fsum(stretch.energy for stretch in idle)
        lanes.append(Lane(machine.name, tuple(queue), setups, idle, *energies))
    tardiness = due.tardiness(shop, runs) if "due" in rules_of(shop) else None
    weight = fsum(job.weight for job in shop.jobs if job.due is not None)
    by_name = {job.name: job for job in jobs}
    return Timeline(runs, trips, carriage, tuple(lanes), makespan, shop, tardiness, weight, by_name, schedule.now)


def _by_start(runs: Sequence[Run], setups: Sequence[Setup]) -> Sequence[Run | Setup]:
    both: list[Run | Setup] = [*setups, *runs]
    return sorted(both, key=lambda each: each.start) if setups else both
