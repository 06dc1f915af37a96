"""Match a schedule's rows to the shop's operations: each once, on a machine that can run it, for the right time."""

from collections import Counter
from collections.abc import Iterable, Iterator
from numbers import Integral
from typing import NamedTuple

from fjspt.instances.checks import shown
from fjspt.instances.open_time import OpenTime, open_times
from fjspt.instances.shop import Instance, Machine, Operation
from fjspt.instances.timebase import TimeBase
from fjspt.limits import ROUNDING
from fjspt.schedules.schedule import Schedule, ScheduledOperation
from fjspt.validate.findings import Step, Violation, finite, later, named
from fjspt.validate.gone_jobs import gone_jobs


class Run(NamedTuple):
    """An operation on a machine. It lasts until the shop's time for it has passed in the machine's open time,
    whatever end the schedule states.

    On a machine that cannot run it, it lasts as stated and has no energy. History ends as stated, on any machine.
    """

    job: str
    operation: int
    machine: str
    start: float
    end: float
    energy: float
    history: bool = False

    @property
    def step(self) -> Step:
        return self.job, self.operation


class Placement(NamedTuple):
    runs: dict[Step, Run]  # from the first row of each operation, where that has a known machine and a start
    violations: list[Violation]
    complete: bool  # rows and operations match one to one, on eligible machines


def place(shop: Instance, schedule: Schedule) -> Placement:
    operations = {(job.name, n): operation for job in shop.jobs for n, operation in enumerate(job.operations, 1)}
    gone = {(job.name, n): each for job in gone_jobs(shop, schedule) for n, each in enumerate(job.operations, 1)}
    job_sizes = {job.name: len(job.operations) for job in shop.jobs}
    machines = {machine.name: machine for machine in shop.machines}
    hours = open_times(shop)
    listed: Counter[Step] = Counter()
    runs: dict[Step, Run] = {}
    violations: list[Violation] = []

    for row in schedule:
        history = schedule.now is not None and (start := finite(row.start)) is not None and schedule.is_history(start)
        operation = operations.get((row.job, row.operation)) or gone.get((row.job, row.operation))
        if not operation or not (history or row.job in job_sizes):
            violations.append(_unknown_operation(row, job_sizes))
        if not operation:
            continue
        step = row.job, int(row.operation)
        listed[step] += 1
        if row.machine not in machines:
            message = f"{named(step)} is on {shown(row.machine)}, which is no machine of the shop"
            violations.append(Violation("unknown", message, (step,)))
        elif (run := _run(step, row, operation, machines[row.machine], hours[row.machine])) is None:
            message = f"{named(step)} starts at {shown(row.start)}, which is no usable time"
            violations.append(Violation("duration", message, (step,)))
        elif history or step in gone:
            runs.setdefault(step, _as_stated(run, row, operation, machines[row.machine], hours[row.machine], history))
            violations.extend(_unusable_end(shop, run, row))
        else:
            runs.setdefault(step, run)
            violations.extend(_machine_and_duration(shop, run, row, operation))

    violations.extend(_not_once([*operations, *(step for step in gone if step in listed)], listed))
    matched = all(violation.rule not in ("ineligible", "missing", "unknown") for violation in violations)
    return Placement(runs, violations, matched and len(runs) == len(schedule))


def judged(runs: Iterable[Run]) -> list[Run]:
    return [run for run in runs if not run.history]


def too_early(base: TimeBase, rule: str, run: Run, earliest: float, cause: str, before: Run | None = None) -> Violation:
    amount = earliest - run.start
    message = f"{named(run.step)} starts at {base.moment(run.start)}, {base.length(amount)} before {cause}"
    return Violation(rule, message, (before.step, run.step) if before else (run.step,), amount)


def _not_once(steps: Iterable[Step], listed: Counter[Step]) -> Iterator[Violation]:
    for step in steps:
        if listed[step] == 0:
            yield Violation("missing", f"{named(step)} is not in the schedule", (step,))
        elif listed[step] > 1:
            yield Violation("duplicate", f"{named(step)} is listed {listed[step]} times", (step,), listed[step] - 1)


def _unknown_operation(row: ScheduledOperation, job_sizes: dict[str, int]) -> Violation:
    if row.job in job_sizes:
        message = f"{row.job} has no operation {shown(row.operation)}; it has 1 to {job_sizes[row.job]}"
    else:
        message = f"the shop has no job {shown(row.job)} (operation {shown(row.operation)})"
    steps = ((str(row.job), int(row.operation)),) if isinstance(row.operation, Integral) else ()
    return Violation("unknown", message, steps)


def _run(step: Step, row: ScheduledOperation, operation: Operation, machine: Machine, hours: OpenTime) -> Run | None:
    start = finite(row.start)
    # So far from zero that rounding swallows the operation's time, no overlap could be seen.
    if start is None or abs(start) * ROUNDING > operation.times.get(machine.name, 1.0):
        return None
    if machine.name not in operation.times:
        end = finite(row.end)
        return Run(*step, machine.name, start, start if end is None else max(start, end), 0.0)
    time = operation.times[machine.name]
    power = operation.powers.get(machine.name, machine.processing_power)
    return Run(*step, machine.name, start, hours.end_after(start, time), time * power)


def _as_stated(
    run: Run, row: ScheduledOperation, operation: Operation, machine: Machine, hours: OpenTime, history: bool
) -> Run:
    """It draws its power for the open time until its stated end, or for all that time if none is open.

    Without an end it takes its processing time or, on a machine that cannot run it, its shortest.
    """
    stated, takes = finite(row.end), operation.times.get(run.machine) or min(operation.times.values())
    end = hours.end_after(run.start, takes) if stated is None else max(run.start, stated)
    time = hours.between(run.start, end)
    power = operation.powers.get(machine.name, machine.processing_power)
    return run._replace(end=end, energy=power * (time if later(time, 0.0) else end - run.start), history=history)


def _unusable_end(shop: Instance, run: Run, row: ScheduledOperation) -> Iterator[Violation]:
    if row.end is not None and (end := finite(row.end)) is None:
        yield Violation("duration", f"{named(run.step)} ends at {shown(row.end)}, which is no usable time", (run.step,))
    elif row.end is not None and end is not None and later(run.start, end):
        ends, starts = map(shop.timebase.moment, (end, run.start))
        message = f"{named(run.step)} ends at {ends}, before it starts at {starts}"
        yield Violation("duration", message, (run.step,), run.start - end)


def _machine_and_duration(
    shop: Instance, run: Run, row: ScheduledOperation, operation: Operation
) -> Iterator[Violation]:
    if run.machine not in operation.times:
        names = list(operation.times)
        able = ", ".join(names) if len(names) <= 5 else f"{', '.join(names[:4])} and {len(names) - 4} more"
        yield Violation("ineligible", f"{named(run.step)} cannot run on {run.machine}, only on {able}", (run.step,))
    elif (end := finite(row.end)) is None:
        yield from _unusable_end(shop, run, row)
    elif later(end, run.end) or later(run.end, end):
        yield _wrong_end(shop, run, end, operation.times[run.machine])


def _wrong_end(shop: Instance, run: Run, end: float, time: float) -> Violation:
    """An end that would be right but for closed time breaks the rule `break`."""
    base, hours = shop.timebase, open_times(shop)[run.machine]
    takes = f"{named(run.step)} takes {base.length(time)} on {run.machine}"
    span = f"from {base.moment(run.start)} to {base.moment(end)}"
    if not (closed := hours.closed(run.start, max(end, run.end))):
        message = f"{takes}, but is given {base.length(end - run.start)} ({span})"
    else:
        message = (
            f"{takes}, which closes at {base.moment(closed[0][0])}, so it ends at {base.moment(run.end)}; "
            f"it is planned {span}"
        )
    ignored = closed and not later(end, run.start + time) and not later(run.start + time, end)
    return Violation("break" if ignored else "duration", message, (run.step,), abs(end - run.end))
