"""The rule audit. It reads the Instance itself and shares no arithmetic with the search or the model."""

import heapq
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from fjspt.instances.rules import POWER_RULES, rules_of
from fjspt.instances.shop import Instance
from fjspt.instances.timebase import TimeBase
from fjspt.schedules.schedule import Schedule
from fjspt.validate.claims import claimed_shop, figure_claims, quality_claims
from fjspt.validate.findings import RULES, Audit, Violation, later, named, with_labels
from fjspt.validate.lateness import late_jobs
from fjspt.validate.load import load, peak
from fjspt.validate.placement import Run, place
from fjspt.validate.rules import calendar, deadline, depot, pin, release, setup, transport, wait
from fjspt.validate.timeline import Lane, Timeline, timeline_of_runs
from fjspt.validate.usage import setup_use, switch_offs, vehicle_use

PAIRS_LISTED = 3
"""An operation that starts while more than this many run on its machine gets one violation, not one for each."""


def check_rules(shop: Instance, schedule: Schedule) -> Audit:
    """Every violation, in the order of RULES, and the recomputed figures; no bound, late jobs or cross-check.

    A trip that the schedule does not list is a violation.
    """
    return _check(shop, schedule, "listed" if shop.fleet else None)


def check_plan(shop: Instance, schedule: Schedule) -> Audit:
    """As `check_rules`, but a schedule that lists no trips at all is judged with trips that fit its times.

    It also explains the late jobs and finds the peak load, which a solver that vets its schedules has no use for.
    """
    check = partial(_check, shop, explain=True)
    if not shop.fleet or schedule.trips:
        return check(schedule, "listed" if shop.fleet else None)
    from fjspt.validate.trip_fitting import fit_with_culprits

    fit, culprits = fit_with_culprits(shop, schedule)
    if fit.schedule is not None:
        return check(fit.schedule, "found" if fit.schedule.trips else "listed")
    verdict = "none can fit its times" if fit.outcome == "impossible" else "it is not known whether any fit its times"
    unfit = Violation("vehicle", f"the schedule lists no trips, and {verdict}: {fit.reason}", culprits)
    return check(schedule, fit.outcome, unfit)


def with_found_trips(schedule: Schedule, found: Audit) -> Schedule:
    return replace(schedule, trips=found.found_trips) if found.found_trips else schedule


def _check(
    shop: Instance, schedule: Schedule, trips: Any, unfit: Violation | None = None, *, explain: bool = False
) -> Audit:
    """`trips` is for the Audit. `unfit` stands for all the missing trips."""
    runs, violations, placed = place(shop, schedule)
    events = timeline_of_runs(shop, runs, schedule)
    violations.extend(_timing(shop, events))
    if unfit:
        # Where the job itself cannot be there in time, another rule has said so.
        if placed and not any(each.rule in ("precedence", "transport", "release") for each in violations):
            violations.append(unfit)
    elif events.carriage:
        violations.extend(events.carriage.violations)
    found_trips = schedule.trips if trips == "found" else ()
    found = Audit(violations=tuple(violations), trips=trips, found_trips=found_trips, now=schedule.now)
    complete = placed and (not events.carriage or events.carriage.complete)

    if claims := schedule.claims:
        meant = claimed_shop(shop, claims)
        own = events if meant is shop else timeline_of_runs(meant, runs, schedule)
        listed = complete and trips != "found"
        if placed:
            violations.extend(figure_claims(claims, own, own_trips=listed))
        if not found.undecided:
            violations.extend(quality_claims(claims, own if found.feasible else None, own_trips=listed))

    if violations:
        labels = {(job.name, n): op.name for job in shop.jobs for n, op in enumerate(job.operations, 1) if op.name}
        violations = [with_labels(violation, labels) for violation in violations]
    found = replace(found, violations=tuple(sorted(violations, key=lambda violation: RULES.index(violation.rule))))
    if placed:
        found = replace(found, makespan=events.makespan, tardiness=events.tardiness)
        found = replace(found, num_idle=events.num_idle, num_trans=events.num_trans)
        if explain and events.tardiness is not None:
            found = replace(found, late_jobs=late_jobs(shop, events))
    if not complete:
        return found
    uses: dict[str, Any] = {"vehicle_use": vehicle_use(events), "setup_use": setup_use(events)}
    if explain and not rules_of(shop).isdisjoint(POWER_RULES):
        uses |= {"switch_offs": switch_offs(events), "peak_load": peak(load(events)), "cost_parts": events.cost_parts}
    return replace(found, energy=events.energy, energy_split=events.energy_split, cost=events.cost, **uses)


def _timing(shop: Instance, events: Timeline) -> Iterator[Violation]:
    base, trips = shop.timebase, events.prompt_trips
    if events.now is not None:  # a trip that is history arrives when it did
        trips = {step: trip for step, trip in trips.items() if not events.trips[step].history}
    for job in shop.jobs:
        steps = ((job.name, n) for n in range(1, len(job.operations) + 1))
        own = [events.runs[step] for step in steps if step in events.runs]
        yield from wait.violations(base, job, own)
        yield from release.violations(base, job, own)
        yield from depot.violations(base, own, trips)
        yield from transport.violations(base, own, trips)
        yield from pin.violations(base, job, own, events.now)
        yield from deadline.violations(shop, job, own)
    for machine, lane in zip(shop.machines, events.lanes, strict=True):
        yield from _overlaps(base, lane)
        yield from setup.violations(shop, lane.runs, lane.setups)
        yield from calendar.violations(shop, machine, lane.runs)


def _overlaps(base: TimeBase, lane: Lane) -> Iterator[Violation]:
    """A machine runs one operation at a time."""
    running: list[tuple[float, Run]] = []  # a heap, by end
    longest = None
    for run in lane.runs:
        while running and not later(running[0][0], run.start):
            heapq.heappop(running)
        if not run.history and longest and len(running) > PAIRS_LISTED:
            yield _overlap(base, longest, run, f"; {len(running) - 1:,} more run there as the second starts")
        elif not run.history:
            yield from (_overlap(base, other, run) for _, other in running)
        heapq.heappush(running, (run.end, run))
        if not longest or run.end > longest.end:
            longest = run


def _overlap(base: TimeBase, first: Run, second: Run, remark: str = "") -> Violation:
    until = min(first.end, second.end)
    message = (
        f"{named(first.step)} and {named(second.step)} overlap on {first.machine} "
        f"for {base.length(until - second.start)}, from {base.moment(second.start)} to {base.moment(until)}{remark}"
    )
    return Violation("overlap", message, (first.step, second.step), until - second.start)
