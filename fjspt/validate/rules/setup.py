"""A set-up takes the machine's last open time before an operation, and must fit after the operation before it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from fjspt.instances.open_time import OpenTime, open_times
from fjspt.instances.shop import Instance, Job, Machine, Operation
from fjspt.validate.findings import Step, Violation, later, named
from fjspt.validate.placement import Run


class Setup(NamedTuple):
    """It prepares the machine for that operation of that job. `before` and `after` are families, or None."""

    machine: str
    job: str
    operation: int
    start: float
    end: float
    energy: float
    before: str | None
    after: str | None
    time: float  # the open time from its start to its end


Needs = Mapping[Step, tuple[Operation, str | None]]
"""Each operation with its family."""


def needs(jobs: Iterable[Job]) -> Needs:
    return {
        (job.name, n): (operation, job.family if operation.family is None else operation.family)
        for job in jobs
        for n, operation in enumerate(job.operations, 1)
    }


def setups(machine: Machine, hours: OpenTime, queue: Sequence[Run], needed: Needs) -> Iterator[Setup]:
    """Those that take time, for the machine's runs in order of start."""
    power = machine.idle_power if machine.setup_power is None else machine.setup_power
    before = machine.family
    for run in queue:
        operation, after = needed[run.step]
        if time := time_for(machine, before, after, operation):
            start = hours.start_before(run.start, time)
            end = run.start if hours.is_always else min(run.start, hours.end_after(start, time))
            yield Setup(machine.name, *run.step, start, end, time * power, before, after, time)
        before = after


def time_for(machine: Machine, before: str | None, after: str | None, operation: Operation) -> float:
    if before is not None and after is not None:
        if after in machine.setups.get(before, ()):
            return machine.setups[before][after]
        if before == after:
            return 0.0
    return operation.setup.get(machine.name, 0.0) if isinstance(operation.setup, Mapping) else operation.setup or 0.0


def violations(shop: Instance, queue: Sequence[Run], made: Sequence[Setup]) -> Iterator[Violation]:
    """Where the operations themselves overlap, or one starts before time 0, that is reported alone."""
    by_step, base = {(setup.job, setup.operation): setup for setup in made}, shop.timebase
    before = None
    for previous, run in zip((None, *queue), queue if made else (), strict=False):
        if not (before and previous and before.history and before.end > previous.end):  # history may overlap
            before = previous
        free = before.end if before else 0.0
        if run.history:
            continue
        if (setup := by_step.get(run.step)) and later(free, setup.start) and not later(free, run.start):
            change = f" from {setup.before} to {setup.after}" if setup.before and setup.after else ""
            since = f"{named(before.step)} ends at {base.moment(free)}" if before else "time 0"
            short = open_times(shop)[run.machine].between(setup.start, free)
            message = (
                f"{named(run.step)} starts on {run.machine} at {base.moment(run.start)}, {base.length(short)} too "
                f"early for its set-up{change}, which takes {base.length(setup.time)} after {since}"
            )
            yield Violation("setup", message, (before.step, run.step) if before else (run.step,), short)
