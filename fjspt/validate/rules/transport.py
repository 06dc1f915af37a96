"""A job travels between machines, and its next operation waits until it has arrived."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any, NamedTuple

from fjspt.instances.rules.transport import DEFAULT_TRANSPORT_POWER
from fjspt.instances.shop import Instance, Job
from fjspt.instances.timebase import TimeBase
from fjspt.validate.findings import Step, Violation, later
from fjspt.validate.placement import Run, too_early
from fjspt.validate.rules.wait import ready


class Trip(NamedTuple):
    """A job's move to `operation`. `origin` is None for the depot. Without a `vehicle` it leaves as soon as it can."""

    job: str
    operation: int
    origin: str | None
    destination: str
    start: float
    time: float
    power: float
    vehicle: int | None = None
    history: bool = False

    @property
    def end(self) -> float:
        return self.start + self.time

    @property
    def energy(self) -> float:
        return self.time * self.power


def trips(
    shop: Instance, job: Job, runs: Mapping[Step, Run], places: Mapping[Step, str], index: Mapping[str, int]
) -> Iterator[Trip]:
    """`places` has the machine of each operation, also of one that has no run yet."""
    for number in range(2, len(job.operations) + 1):
        before, machine = runs.get((job.name, number - 1)), places.get((job.name, number))
        if before and machine and before.machine != machine:
            time, power = way(shop, job, number, (index[before.machine], index[machine]))
            yield Trip(job.name, number, before.machine, machine, ready(job, before), time, power)


def way(shop: Instance, job: Job, number: int, pair: tuple[int, int]) -> tuple[float, float]:
    """The time and the power of the job's trip to this operation, between these two machines."""
    levels = [level for level in (job.operations[number - 1].transport, job.transport, shop.transport) if level]
    time = _innermost([level.times for level in levels], pair, 0.0)
    return time, _innermost([level.power for level in levels], pair, DEFAULT_TRANSPORT_POWER)


def violations(base: TimeBase, runs: list[Run], trips: Mapping[Step, Trip]) -> Iterator[Violation]:
    for before, run in pairwise(runs):
        if trip := trips.get(run.step):
            yield from started_on_the_way(base, run, trip, before)


def started_on_the_way(base: TimeBase, run: Run, trip: Trip, before: Run | None = None) -> Iterator[Violation]:
    """A start before the trip even leaves breaks the release or the job's order, and is reported as that alone."""
    if not run.history and later(trip.end, run.start) and not later(trip.start, run.start):
        cause = f"it arrives on {run.machine} from {trip.origin or 'the depot'} at {base.moment(trip.end)}"
        yield too_early(base, "transport", run, trip.end, cause, before)


def _innermost(values: list[Any], pair: tuple[int, int], otherwise: float) -> float:
    """The first value that is given, or its entry for this pair of machines if it is a matrix."""
    for value in values:
        if value is not None:
            return value[pair[0]][pair[1]] if isinstance(value, tuple) else value
    return otherwise
