"""The rule audit. It reads the Instance itself and shares no arithmetic with the search or the model."""

import heapq
from collections.abc import Iterator

from fjspt.instances.shop import Instance, Job
from fjspt.schedules.schedule import Schedule
from fjspt.validate.claims import energy_tolerance, figure_claims, quality_claims
from fjspt.validate.findings import RULES, Audit, Violation, figure, later, named
from fjspt.validate.placement import Run, place
from fjspt.validate.timeline import Lane, Timeline, timeline_of_runs

PAIRS_LISTED = 3
"""An operation that starts while more than this many run on its machine gets one violation, not one for each."""


def check_rules(shop: Instance, schedule: Schedule) -> Audit:
    """Every violation, in the order of RULES, and the recomputed figures; no bound and no cross-check."""
    runs, violations, complete = place(shop, schedule)
    events = timeline_of_runs(shop, runs)
    for job in shop.jobs:
        own = [runs[job.name, n] for n in range(1, len(job.operations) + 1) if (job.name, n) in runs]
        violations.extend(_too_early(job, own, events))
        violations.extend(_too_late(shop, job, own))
    for lane in events.lanes:
        violations.extend(_overlaps(lane))

    feasible = not violations
    if schedule.claims:
        tolerance = energy_tolerance(shop, events)
        if complete:
            violations.extend(figure_claims(schedule.claims, events, tolerance))
        violations.extend(quality_claims(schedule.claims, events if feasible else None, tolerance))

    listed = tuple(sorted(violations, key=lambda violation: RULES.index(violation.rule)))
    if not complete:
        return Audit(violations=listed)
    return Audit(
        violations=listed,
        energy=events.energy,
        makespan=events.makespan,
        num_idle=events.num_idle,
        num_trans=events.num_trans,
    )


def _too_early(job: Job, runs: list[Run], events: Timeline) -> Iterator[Violation]:
    """An operation waits for its job's release, for the operation before it, and then for the trip."""
    before = None
    for run in runs:
        unreleased = later(job.release, run.start)
        if unreleased:
            cause = f"the job's release at {figure(job.release)}" if job.release else "time 0"
            yield _early("release", run, job.release, cause)
        if before and later(before.end, run.start):
            cause = f"operation {before.operation} ends at {figure(before.end)}"
            yield _early("precedence", run, before.end, cause, before)
        elif (trip := events.trips.get(run.step)) and later(trip.end, run.start) and (before or not unreleased):
            cause = f"it arrives on {run.machine} from {trip.origin or 'the depot'} at {figure(trip.end)}"
            yield _early("transport", run, trip.end, cause, before)
        before = run


def _early(rule: str, run: Run, earliest: float, cause: str, before: Run | None = None) -> Violation:
    amount = earliest - run.start
    message = f"{named(run.step)} starts at {figure(run.start)}, {figure(amount)} before {cause}"
    return Violation(rule, message, (before.step, run.step) if before else (run.step,), amount)


def _too_late(shop: Instance, job: Job, runs: list[Run]) -> Iterator[Violation]:
    """A job ends by its own deadline and by the shop's. The earlier of the two is the one reported."""
    candidates = (job.deadline, "its"), (shop.deadline, "the shop's")
    deadlines = [(time, whose) for time, whose in candidates if time is not None]
    if runs and deadlines:
        deadline, whose = min(deadlines)
        last = max(runs, key=lambda run: run.end)
        if later(last.end, deadline):
            amount = last.end - deadline
            message = (
                f"{job.name} ends at {figure(last.end)}, {figure(amount)} after {whose} deadline of {figure(deadline)}"
            )
            yield Violation("deadline", message, (last.step,), amount)


def _overlaps(lane: Lane) -> Iterator[Violation]:
    """A machine runs one operation at a time."""
    running: list[tuple[float, Run]] = []  # a heap, by end
    longest = None
    for run in lane.runs:
        while running and not later(running[0][0], run.start):
            heapq.heappop(running)
        if longest and len(running) > PAIRS_LISTED:
            yield _overlap(longest, run, f"; {len(running) - 1:,} more run there as the second starts")
        else:
            yield from (_overlap(other, run) for _, other in running)
        heapq.heappush(running, (run.end, run))
        if not longest or run.end > longest.end:
            longest = run


def _overlap(first: Run, second: Run, remark: str = "") -> Violation:
    until = min(first.end, second.end)
    message = (
        f"{named(first.step)} and {named(second.step)} overlap on {first.machine} "
        f"for {figure(until - second.start)}, from {figure(second.start)} to {figure(until)}{remark}"
    )
    return Violation("overlap", message, (first.step, second.step), until - second.start)
