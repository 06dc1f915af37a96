"""Each trip needs a vehicle, which must have had the time to run empty to where it collects the job."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import groupby
from math import fsum, inf
from numbers import Integral
from typing import NamedTuple

from fjspt.instances.checks import shown
from fjspt.instances.rules.transport import DEFAULT_TRANSPORT_POWER
from fjspt.instances.shop import Instance
from fjspt.instances.timebase import TimeBase
from fjspt.limits import MAX_VEHICLES, ROUNDING
from fjspt.schedules.schedule import Schedule, ScheduledTrip, in_running_order
from fjspt.validate.findings import Step, Violation, finite, later, named
from fjspt.validate.placement import Run, too_early
from fjspt.validate.rules.transport import Trip

Place = str | None
"""A machine, or None for the depot."""


class EmptyRun(NamedTuple):
    """A vehicle's way to collect a job for that operation. It is as late as it can be."""

    vehicle: int
    job: str
    operation: int
    origin: Place
    destination: Place
    start: float
    end: float
    energy: float


class Tour(NamedTuple):
    """One vehicle's day: its trips, and the empty runs that take time, each in order."""

    vehicle: int
    trips: tuple[Trip, ...]
    empty_runs: tuple[EmptyRun, ...]

    @property
    def loaded_time(self) -> float:
        return fsum(trip.time for trip in self.trips)

    @property
    def empty_time(self) -> float:
        return fsum(run.end - run.start for run in self.empty_runs)


class Carriage(NamedTuple):
    trips: dict[Step, Trip]  # all that are needed, at the schedule's times where it gives them a vehicle
    tours: tuple[Tour, ...]  # one for each vehicle
    violations: list[Violation]
    complete: bool  # the trips that are needed and those that are listed match one to one


def empty_times(shop: Instance) -> Callable[[Place, Place], float]:
    """Gives the time of an empty run from one place to another."""
    index = {machine.name: k for k, machine in enumerate(shop.machines)}
    between, depot = shop.transport and shop.transport.times, shop.depot

    def time(origin: Place, destination: Place) -> float:
        if origin is not None and destination is not None:
            return between[index[origin]][index[destination]] if between and origin != destination else 0.0
        if depot and destination is not None:
            return depot.times[index[destination]]
        return (depot.return_times or depot.times)[index[origin]] if depot and origin is not None else 0.0

    return time


def carriage(shop: Instance, runs: Mapping[Step, Run], needed: Mapping[Step, Trip], schedule: Schedule) -> Carriage:
    """`needed` are the trips as they would be with a vehicle always at hand. One that is history need not be listed."""
    assert shop.fleet
    usable, violations = _match(shop, runs, needed, schedule)
    complete = not violations
    trips, tours = dict(needed), {vehicle: Tour(vehicle, (), ()) for vehicle in range(1, shop.fleet.vehicles + 1)}
    empty_time = empty_times(shop)
    waited = {(job.name, n) for job in shop.jobs for n, each in enumerate(job.operations, 2) if each.wait}
    for vehicle, rows in groupby(in_running_order(usable), key=lambda row: row.vehicle):
        own = []
        for row in rows:
            step = row.job, row.operation
            free = needed[step]
            trips[step] = trip = _as_listed(free, row, history=schedule.is_history(row.depart))
            own.append(trip)
            if not trip.history:
                violations.extend(_against_the_job(shop.timebase, row, free, waits=step in waited))
            # What even a trip without delay could not reach is reported as `transport` or `precedence` alone.
            if step in runs and (trip.history or not later(free.end, runs[step].start)):
                violations.extend(_brought_too_late(shop.timebase, trip, runs[step]))
        tours[vehicle] = Tour(vehicle, tuple(own), tuple(_empty_runs(own, empty_time, _empty_power(shop))))
        violations.extend(_against_each_other(shop.timebase, own, empty_time))
    return Carriage(trips, tuple(tours.values()), violations, complete)


def _as_listed(free: Trip, row: ScheduledTrip, *, history: bool) -> Trip:
    """History keeps its stated arrival."""
    arrive = finite(row.arrive) if history else None
    time = free.time if arrive is None else max(0.0, arrive - row.depart)
    return free._replace(start=row.depart, time=time, vehicle=row.vehicle, history=history)


def _empty_power(shop: Instance) -> float:
    assert shop.fleet
    if shop.fleet.empty_power is not None:
        return shop.fleet.empty_power
    power = shop.transport.power if shop.transport else None
    return power if isinstance(power, float) else DEFAULT_TRANSPORT_POWER


def _match(
    shop: Instance, runs: Mapping[Step, Run], needed: Mapping[Step, Trip], schedule: Schedule
) -> tuple[list[ScheduledTrip], list[Violation]]:
    """Each needed trip's first row, if that has a vehicle and a time, and what is wrong with the list."""
    assert shop.fleet
    sizes = {job.name: len(job.operations) for job in shop.jobs}
    counts: Counter[Step] = Counter()
    usable: list[ScheduledTrip] = []
    violations: list[Violation] = []

    def refuse(step: Step, fault: str, amount: float | None = None) -> None:
        violations.append(Violation("vehicle", f"the trip to {named(step)} {fault}", (step,), amount))

    for row in schedule.trips:
        history = (depart := finite(row.depart)) is not None and schedule.is_history(depart)
        if not isinstance(row.operation, Integral) or not (
            1 <= row.operation <= sizes.get(row.job, 0) or history or (row.job, int(row.operation)) in needed
        ):
            message = (
                f"a trip leads to operation {shown(row.operation)} of {shown(row.job)}, which the shop does not have"
            )
            violations.append(Violation("unknown", message))
            continue
        step = row.job, int(row.operation)
        counts[step] += 1
        if step not in needed:
            if (
                step in runs
                and not (history and runs[step].history)
                and (step[1] == 1 or (step[0], step[1] - 1) in runs)
            ):
                reason = "the shop has no depot" if step[1] == 1 else f"the job stays on {runs[step].machine}"
                refuse(step, f"is not needed, since {reason}")
        elif finite(row.vehicle) not in range(1, (MAX_VEHICLES if history else shop.fleet.vehicles) + 1):
            fleet = "only vehicle 1" if shop.fleet.vehicles == 1 else f"the vehicles 1 to {shop.fleet.vehicles}"
            refuse(step, f"is given to vehicle {shown(row.vehicle)}, but the fleet has {fleet}")
        elif depart is None or abs(depart) * ROUNDING > 1:
            refuse(step, f"departs at {shown(row.depart)}, which is no usable time")
        elif counts[step] == 1:
            usable.append(ScheduledTrip(*step, int(row.vehicle), depart, row.arrive))
    for step, trip in needed.items():
        if not counts[step] and not trip.history:
            refuse(step, f"is missing: no vehicle brings the job from {_called(trip.origin)} to {trip.destination}")
        elif counts[step] > 1:
            refuse(step, f"is listed {counts[step]} times", counts[step] - 1)
    return usable, violations


def _against_the_job(base: TimeBase, row: ScheduledTrip, free: Trip, *, waits: bool) -> Iterator[Violation]:
    step, end = (row.job, row.operation), row.depart + free.time
    subject = f"the trip to {named(step)}"
    if later(free.start, row.depart):
        ready = f"{'the wait after ' * waits}operation {step[1] - 1} ends" if free.origin else "the job is released"
        early = free.start - row.depart
        message = (
            f"{subject} departs at {base.moment(row.depart)}, {base.length(early)} before "
            f"{ready} at {base.moment(free.start)}"
        )
        yield Violation("vehicle", message, (step,), early)
    if row.arrive is not None and (arrive := finite(row.arrive)) is None:
        yield Violation("vehicle", f"{subject} arrives at {shown(row.arrive)}, which is no usable time", (step,))
    elif row.arrive is not None and arrive is not None and (later(arrive, end) or later(end, arrive)):
        message = f"{subject} takes {base.length(free.time)}, but is given {base.length(arrive - row.depart)}"
        yield Violation("vehicle", message, (step,), abs(arrive - end))


def _brought_too_late(base: TimeBase, trip: Trip, run: Run) -> Iterator[Violation]:
    if later(trip.end, run.start) and not (trip.history and run.history):
        cause = f"vehicle {trip.vehicle} brings it to {run.machine} at {base.moment(trip.end)}"
        yield too_early(base, "vehicle", run, trip.end, cause)


def _empty_runs(trips: Sequence[Trip], time_of: Callable[[Place, Place], float], power: float) -> Iterator[EmptyRun]:
    """Without a depot, the way from None takes no time: the vehicle starts where it is first needed."""
    for origin, trip in zip((None, *(trip.destination for trip in trips)), trips, strict=False):
        if time := time_of(origin, trip.origin):
            assert trip.vehicle
            times = trip.start - time, trip.start
            yield EmptyRun(trip.vehicle, trip.job, trip.operation, origin, trip.origin, *times, time * power)


def _against_each_other(
    base: TimeBase, trips: Sequence[Trip], time_of: Callable[[Place, Place], float]
) -> Iterator[Violation]:
    past = max((trip.end for trip in trips if trip.history), default=-inf)  # history may overlap
    for before, trip in zip((None, *trips), trips, strict=False):
        place, free = (before.destination, max(before.end, past)) if before else (None, 0.0)
        way = time_of(place, trip.origin)
        if not trip.history and (before or way) and later(free + way, trip.start):
            step, early = (trip.job, trip.operation), free + way - trip.start
            busy = f"it delivers {before.job} to {place} at {base.moment(free)}" if before else ""
            comes = f" and needs {base.length(way)} to come" if way else ""
            message = (
                f"vehicle {trip.vehicle} collects {trip.job} from {_called(trip.origin)} at {base.moment(trip.start)}, "
                f"{base.length(early)} before it can be there: {busy or 'it starts at the depot'}{comes}"
            )
            yield Violation("vehicle", message, ((before.job, before.operation), step) if before else (step,), early)


def _called(place: Place) -> str:
    return "the depot" if place is None else place
