"""At its release a job leaves the depot for its first machine. A start before it arrives counts as `transport`."""

from collections.abc import Iterator, Mapping

from fjspt.instances.shop import Instance, Job
from fjspt.instances.timebase import TimeBase
from fjspt.validate.findings import Step, Violation
from fjspt.validate.placement import Run
from fjspt.validate.rules.transport import Trip, started_on_the_way


def trips(shop: Instance, job: Job, places: Mapping[Step, str], index: Mapping[str, int]) -> Iterator[Trip]:
    if shop.depot and (first := places.get((job.name, 1))):
        time = shop.depot.times[index[first]]
        yield Trip(job.name, 1, None, first, job.release, time, shop.depot.power)


def violations(base: TimeBase, runs: list[Run], trips: Mapping[Step, Trip]) -> Iterator[Violation]:
    if runs and (trip := trips.get(runs[0].step)):
        yield from started_on_the_way(base, runs[0], trip)
