"""Stand-ins for the jobs that a schedule with a history has and its shop no longer has, so that they can be counted."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from numbers import Integral

from fjspt.errors import InputError
from fjspt.instances.shop import Instance, Job, Operation
from fjspt.limits import MAX_OPERATIONS, TOLERANCE
from fjspt.schedules.schedule import Schedule, StepRecord
from fjspt.validate.findings import finite

_NO_TIME = 2 * TOLERANCE  # the least that an operation can take


def gone_jobs(shop: Instance, schedule: Schedule) -> Iterator[Job]:
    """They have no due date, and an operation takes as long as the schedule says."""
    if schedule.now is None:
        return
    known, machines = {job.name for job in shop.jobs}, {machine.name for machine in shop.machines}
    records = {(each.job, each.operation): each for each in schedule.records}
    steps: dict[str, dict[int, Operation]] = defaultdict(dict)
    places = [(each.job, each.operation, each.machine, 0.0, 0.0) for each in schedule.records]
    for job, number, machine, start, end in (*places, *reversed(schedule.operations)):
        if job not in known and machine in machines and isinstance(number, Integral) and 0 < number <= MAX_OPERATIONS:
            time = 0.0 if (until := finite(end)) is None else until - (finite(start) or 0.0)
            with suppress(InputError):
                steps[job][int(number)] = _operation(machine, max(time, _NO_TIME), records.get((job, number)))
    for job, operations in steps.items():
        unlisted = Operation({shop.machines[0].name: _NO_TIME})
        with suppress(InputError):  # its rows stay unknown
            yield Job(job, [operations.get(number, unlisted) for number in range(1, max(operations, default=0) + 1)])


def _operation(machine: str, time: float, record: StepRecord | None) -> Operation:
    if not record:
        return Operation({machine: time})
    powers = {machine: record.power} if record.power is not None and record.machine == machine else {}
    return Operation({machine: time}, powers, family=record.family, setup=record.setup)
