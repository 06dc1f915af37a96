"""What a plan starts before some moment is pinned, as far as it can still be kept. The rest is released and named."""

from collections.abc import Iterator
from dataclasses import replace

from fjspt.instances.open_time import open_times
from fjspt.instances.shop import Instance, Operation, only_on
from fjspt.schedules.changes import Released
from fjspt.schedules.schedule import Schedule, ScheduledOperation
from fjspt.validate.findings import Step, later


def frozen_rows(shop: Instance, plan: Schedule, history: Schedule, until: float) -> dict[Step, ScheduledOperation]:
    jobs = {job.name for job in shop.jobs}
    rows = (row for row in plan if row.job in jobs and not history.is_history(row.start) and later(until, row.start))
    return {(row.job, row.operation): row for row in rows}


def is_kept(row: ScheduledOperation, found: ScheduledOperation) -> bool:
    return row.machine == found.machine and not later(row.start, found.start) and not later(found.start, row.start)


def with_pins(shop: Instance, rows: dict[Step, ScheduledOperation]) -> Instance:
    def pinned(operation: Operation, row: ScheduledOperation | None) -> Operation:
        return replace(only_on(operation, [row.machine]), start=row.start) if row else operation

    names = {job for job, _ in rows}
    jobs = (
        replace(job, operations=[pinned(each, rows.get((job.name, n))) for n, each in enumerate(job.operations, 1)])
        if job.name in names
        else job
        for job in shop.jobs
    )
    return replace(shop, jobs=list(jobs)) if rows else shop


def released(
    shop: Instance, history: Schedule, frozen: dict[Step, ScheduledOperation], answer: Schedule
) -> Iterator[Released]:
    """The pins that have passed, and the frozen rows that the answer does not keep."""
    rows, moment = {row[:2]: row for row in answer}, shop.timebase.moment
    for job in shop.jobs:
        for n, operation in enumerate(job.operations, 1):
            row, meant, pin = rows[job.name, n], frozen.get((job.name, n)), operation.start
            if pin is not None and history.is_history(pin) and not history.is_history(row.start):
                yield Released(job.name, n, f"it was pinned to {moment(pin)}, which has passed")
            elif meant and not is_kept(meant, row):
                cause = _cause(shop, operation, meant, rows.get((job.name, n - 1)))
                yield Released(job.name, n, f"it was to start on {meant.machine} at {moment(meant.start)}, but {cause}")


def _cause(shop: Instance, operation: Operation, meant: ScheduledOperation, before: ScheduledOperation | None) -> str:
    if meant.machine not in operation.times:
        return "it can no longer run there"
    if operation.start is not None and (later(operation.start, meant.start) or later(meant.start, operation.start)):
        return f"it is pinned to {shop.timebase.moment(operation.start)}"
    if later(open_times(shop)[meant.machine].next_open(meant.start), meant.start):
        return "that machine is closed then"
    if before and before.end is not None and later(before.end, meant.start):
        return "the operation before it is not done by then"
    return "the machine or the job cannot be ready for it then"
