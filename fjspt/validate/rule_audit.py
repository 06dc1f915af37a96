"""The rule audit. It reads the Instance itself and shares no arithmetic with the search or the model."""

import heapq
from collections.abc import Iterator
from itertools import pairwise

from fjspt.instances.shop import Instance
from fjspt.schedules.schedule import Schedule
from fjspt.validate.claims import energy_tolerance, figure_claims, quality_claims
from fjspt.validate.findings import RULES, Audit, Violation, figure, later, named
from fjspt.validate.placement import Run, place, too_early
from fjspt.validate.rules import deadline, depot, release, setup, transport
from fjspt.validate.timeline import Lane, timeline_of_runs

PAIRS_LISTED = 3
"""An operation that starts while more than this many run on its machine gets one violation, not one for each."""


def check_rules(shop: Instance, schedule: Schedule) -> Audit:
    """Every violation, in the order of RULES, and the recomputed figures; no bound and no cross-check."""
    runs, violations, complete = place(shop, schedule)
    events = timeline_of_runs(shop, runs, schedule.trips)
    for job in shop.jobs:
        own = [runs[job.name, n] for n in range(1, len(job.operations) + 1) if (job.name, n) in runs]
        violations.extend(_out_of_order(own))
        violations.extend(release.violations(job, own))
        violations.extend(depot.violations(own, events.prompt_trips))
        violations.extend(transport.violations(own, events.prompt_trips))
        violations.extend(deadline.violations(shop, job, own))
    for lane in events.lanes:
        violations.extend(_overlaps(lane))
        violations.extend(setup.violations(lane.runs, lane.setups))
    if events.carriage:
        violations.extend(events.carriage.violations)
        complete &= events.carriage.complete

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
        energy_split=events.energy_split,
        makespan=events.makespan,
        num_idle=events.num_idle,
        num_trans=events.num_trans,
    )


def _out_of_order(runs: list[Run]) -> Iterator[Violation]:
    """An operation waits for the one before it in its job."""
    for before, run in pairwise(runs):
        if later(before.end, run.start):
            cause = f"operation {before.operation} ends at {figure(before.end)}"
            yield too_early("precedence", run, before.end, cause, before)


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
