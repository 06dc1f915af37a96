"""What a schedule notes about its jobs, so that their history can be counted once the shop no longer has them."""

from dataclasses import replace
from typing import Any

from fjspt.instances.rules.setup import family_of, own_time
from fjspt.instances.shop import Instance, Job
from fjspt.schedules.schedule import Schedule, StepRecord


def with_records(shop: Instance, schedule: Schedule) -> Schedule:
    """The operations of the shop's jobs get a fresh record where they have something of their own.

    The other records stay: those of jobs that have gone, and those of operations that have no row.
    """
    jobs = {job.name: job for job in shop.jobs}
    index = {machine.name: k for k, machine in enumerate(shop.machines)}
    places = {row[:2]: row.machine for row in schedule}
    records = [each for each in schedule.records if each.job not in jobs or each[:2] not in places]
    for (name, number), machine in places.items():
        if (job := jobs.get(name)) and number in range(1, len(job.operations) + 1) and machine in index:
            origin = index.get(places.get((name, number - 1), machine), index[machine])
            own = _own_values(job, int(number), machine, origin, index[machine])
            if own.count(None) < len(own):
                records.append(StepRecord(name, number, machine, *own))
    return replace(schedule, records=tuple(records)) if records or schedule.records else schedule


def _own_values(job: Job, number: int, machine: str, origin: int, destination: int) -> tuple[Any, ...]:
    operation = job.operations[number - 1]
    travel: list[Any] = [None, None]
    for level in (job.transport, operation.transport) if origin != destination else ():
        for k, value in enumerate((level.times, level.power) if level else ()):
            if value is not None:
                travel[k] = value[origin][destination] if isinstance(value, tuple) else value
    return operation.powers.get(machine), family_of(job, operation), own_time(operation, machine) or None, *travel
