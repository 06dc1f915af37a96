"""A schedule: where and when each operation runs. It is a statement, which only an audit vouches for."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from numbers import Real
from typing import TYPE_CHECKING, Any, NamedTuple

from fjspt.errors import InputError
from fjspt.instances.open_time import open_times
from fjspt.instances.shop import Instance
from fjspt.limits import ROUNDING, TOLERANCE
from fjspt.schedules import frames

if TYPE_CHECKING:
    from pandas import DataFrame


class ScheduledOperation(NamedTuple):
    """`operation` counts from 1 within its job. Without an `end`, the operation takes its time on that machine."""

    job: str
    operation: int
    machine: str
    start: float
    end: float | None = None


class ScheduledTrip(NamedTuple):
    """A vehicle, counted from 1, brings a job to `operation`. Without `arrive` it takes the job's travel time."""

    job: str
    operation: int
    vehicle: int
    depart: float
    arrive: float | None = None


class StepRecord(NamedTuple):
    """What is needed to count an operation on `machine`, and the trip to it, once the shop no longer has the job.

    None stands for the machine's power, no family, no set-up of its own, and the shop's travel time and power.
    """

    job: str
    operation: int
    machine: str
    power: float | None = None
    family: str | None = None
    setup: float | None = None
    travel_time: float | None = None
    travel_power: float | None = None


class Energy(NamedTuple):
    total: float
    processing: float
    idle: float
    transport: float


@dataclass(frozen=True, repr=False)
class Schedule:
    """Operations in any order. `claims` holds the other keys of the file that it came from, for the audit to check.

    `trips` are for a shop with a fleet. A vehicle makes its own in order of departure, and as listed where that ties.

    A schedule that was planned again has that moment as `now`. What starts or departs before it is history, which an
    audit counts and does not judge. `records` serve to count the history of jobs that the shop no longer has.
    """

    operations: tuple[ScheduledOperation, ...]
    claims: Mapping[str, Any] = field(default_factory=dict, compare=False)
    trips: tuple[ScheduledTrip, ...] = field(default=(), kw_only=True)
    now: float | None = field(default=None, kw_only=True)
    records: tuple[StepRecord, ...] = field(default=(), compare=False, kw_only=True)
    # The operations and trips for which its file gives actual times.
    actual: tuple[ScheduledOperation | ScheduledTrip, ...] = field(default=(), compare=False, kw_only=True)
    # What the reader of its file had to guess.
    doubts: tuple[str, ...] = field(default=(), compare=False, kw_only=True)

    def __post_init__(self) -> None:
        if self.now is not None and not (isinstance(self.now, Real) and math.isfinite(self.now)):
            raise InputError(f"a schedule's now must be a finite number, not {self.now!r}")
        rows = tuple(row if type(row) is ScheduledOperation else ScheduledOperation(*row) for row in self.operations)
        object.__setattr__(self, "operations", rows)
        trips = tuple(row if type(row) is ScheduledTrip else ScheduledTrip(*row) for row in self.trips)
        object.__setattr__(self, "trips", trips)
        object.__setattr__(self, "records", tuple(StepRecord(*record) for record in self.records))

    def is_history(self, start: float) -> bool:
        """Whether what starts or departs at this time is history."""
        return self.now is not None and self.now - start > TOLERANCE + ROUNDING * abs(self.now)

    def __iter__(self) -> Iterator[ScheduledOperation]:
        return iter(self.operations)

    def __len__(self) -> int:
        return len(self.operations)

    def to_dataframe(self, shop: Instance | None = None) -> "DataFrame":
        """The operations, for pandas. The shop adds missing ends and the steps' names, and dates if it has a start."""
        return frames.of_operations(with_ends(shop, self) if isinstance(shop, Instance) else self.operations, shop)

    def trips_to_dataframe(self, shop: Instance | None = None) -> "DataFrame":
        """The vehicles' trips, for pandas. If the shop has a start, their times are dates."""
        return frames.of_trips(self.trips, shop)

    def __repr__(self) -> str:
        return f"<Schedule of {len(self)} operations{f' and {len(self.trips)} trips' if self.trips else ''}>"


class Ride(NamedTuple):
    """A trip in the numbers of the flat shop: operations count through all jobs, and they and vehicles from 0."""

    op: int
    vehicle: int
    depart: float
    arrive: float | None


def from_starts(
    shop: Instance, machines: Iterable[int], starts: Iterable[float], rides: Iterable[Ride] = ()
) -> Schedule:
    """The schedule that gives the shop's operations, in job order, these machine indices and start times.

    Each vehicle's `rides` must be in its order.
    """
    steps = [(job.name, n, operation) for job in shop.jobs for n, operation in enumerate(job.operations, 1)]
    rows, hours = [], open_times(shop)
    for (job, number, operation), k, start in zip(steps, machines, starts, strict=True):
        name = shop.machines[k].name
        end = hours[name].end_after(float(start), operation.times[name])
        rows.append(ScheduledOperation(job, number, name, float(start), end))
    rides = sorted(rides, key=lambda ride: ride.vehicle)
    trips = (ScheduledTrip(*steps[op][:2], vehicle + 1, depart, arrive) for op, vehicle, depart, arrive in rides)
    return Schedule(tuple(rows), trips=tuple(trips))


def to_starts(shop: Instance, schedule: Schedule) -> tuple[list[int], list[float]]:
    """The inverse of `from_starts`, for a schedule that holds each of the shop's operations once."""
    index = {machine.name: k for k, machine in enumerate(shop.machines)}
    by_step = {(row.job, row.operation): row for row in schedule}
    rows = [by_step[job.name, n] for job in shop.jobs for n in range(1, len(job.operations) + 1)]
    return [index[row.machine] for row in rows], [row.start for row in rows]


def to_rides(shop: Instance, schedule: Schedule) -> list[Ride]:
    """The rides for `from_starts`, of a schedule whose trips keep the rules. There are none without a fleet."""
    steps = ((job.name, n) for job in shop.jobs for n in range(1, len(job.operations) + 1))
    index = {step: op for op, step in enumerate(steps)} if shop.fleet else {}
    trips = in_running_order(schedule.trips) if shop.fleet else []
    return [Ride(index[trip.job, trip.operation], int(trip.vehicle) - 1, trip.depart, trip.arrive) for trip in trips]


def with_ends(shop: Instance, schedule: Schedule) -> list[ScheduledOperation]:
    """The schedule's rows, with each missing end filled in where the shop knows the time."""
    jobs = {job.name: job.operations for job in shop.jobs}
    rows = []
    for number, row in enumerate(schedule, 1):
        if not (math.isfinite(row.start) and math.isfinite(row.end or 0)):
            raise InputError("start and end must be finite numbers", place=f"row {number} of the schedule")
        if row.end is None and 1 <= row.operation <= len(jobs.get(row.job, ())):
            time = jobs[row.job][row.operation - 1].times.get(row.machine)
            row = row._replace(end=None if time is None else open_times(shop)[row.machine].end_after(row.start, time))
        rows.append(row)
    return rows


def claimed_vehicles(schedule: Schedule) -> int | None:
    """The size of the fleet that it says it was made for, if that is a count."""
    rules = schedule.claims.get("rules")
    vehicles = rules.get("vehicles") if isinstance(rules, Mapping) else None
    return vehicles if type(vehicles) is int and vehicles > 0 else None


def in_running_order(trips: Iterable[ScheduledTrip]) -> list[ScheduledTrip]:
    """By vehicle, then by departure, and as given where departures count as equal."""
    keyed, tied = [], None
    for place, trip in sorted(enumerate(trips), key=lambda pair: (pair[1].vehicle, pair[1].depart)):
        if tied is None or trip.vehicle != tied.vehicle or trip.depart - tied.depart > TOLERANCE:
            tied = trip
        keyed.append((trip.vehicle, tied.depart, place, trip))
    return [trip for *_, trip in sorted(keyed)]
