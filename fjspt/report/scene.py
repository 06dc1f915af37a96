"""What there is to see in one schedule. The Matplotlib chart and the page both draw from this."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from fjspt.errors import InputError
from fjspt.instances.open_time import open_times
from fjspt.instances.rules import POWER_RULES, rules_of
from fjspt.instances.shifts import Span
from fjspt.instances.shop import Instance
from fjspt.report.critical_chain import Link, critical_chain
from fjspt.schedules.schedule import Schedule
from fjspt.validate.findings import Audit, Step, Violation, later
from fjspt.validate.lateness import LateJob, late_jobs
from fjspt.validate.load import Level, load
from fjspt.validate.placement import Run
from fjspt.validate.rule_audit import check_plan, with_found_trips
from fjspt.validate.timeline import Timeline, timeline

DEPOT = "Depot"
_MOST_TIERS = 3


class Scene(NamedTuple):
    events: Timeline
    faults: Mapping[Step, Sequence[Violation]]  # for the operations that could be placed
    critical: frozenset[Link]  # empty if the schedule breaks a rule other than a deadline
    tiers: Mapping[Step, tuple[float, float]]  # where operations overlap: the share of a bar's height that each gets
    span: tuple[float, float]  # the stretch of time worth showing
    closed: Mapping[str, Sequence[Span]]  # by machine, within the span; those with one calendar share the list
    late: Sequence[LateJob]
    load: list[Level]  # if the shop has restarts, a base load or a tariff


def audited(shop: Instance, schedule: Schedule) -> Audit:
    if not isinstance(shop, Instance) or not isinstance(schedule, Schedule):
        given = f"{type(shop).__name__} and {type(schedule).__name__}"
        raise InputError(f"this plot needs an Instance and a Schedule (of a Result: its .schedule), not {given}")
    return check_plan(shop, schedule)


def scene(shop: Instance, schedule: Schedule, found: Audit | None = None) -> Scene:
    """`found` spares the audit to a caller who already has it."""
    found = found or check_plan(shop, schedule)
    violations, events = found.violations, timeline(shop, with_found_trips(schedule, found))
    faults: dict[Step, list[Violation]] = {}
    for violation in violations:
        for step in violation.operations:
            if step in events.runs:
                faults.setdefault(step, []).append(violation)
    ordered = all(violation.rule in ("deadline", "claim") for violation in violations)
    critical = _critical(shop, schedule, events) if ordered else []
    tiers = {} if ordered and events.now is None else dict(pair for lane in events.lanes for pair in _tiers(lane.runs))
    span, hours = time_span(shop, events), open_times(shop)
    spans = {own: [] if own.is_always else own.closed(*span) for own in set(hours.values())}
    closed = {name: spans[own] for name, own in hours.items()}
    late = found.late_jobs or late_jobs(shop, events)
    levels = [] if rules_of(shop).isdisjoint(POWER_RULES) else load(events)
    return Scene(events, faults, frozenset(critical), tiers, span, closed, late, levels)


def _critical(shop: Instance, schedule: Schedule, events: Timeline) -> list[Link]:
    if events.now is not None or not rules_of(shop).isdisjoint(
        ("fleet", "setup", "calendar", "pin", "wait", *POWER_RULES)
    ):
        return critical_chain(shop, events)
    from fjspt.heuristics.critical_graph import critical_operations

    return [("run", step) for step in critical_operations(shop, schedule)]


def _tiers(runs: Sequence[Run]) -> Iterator[tuple[Step, tuple[float, float]]]:
    """Stack the runs of a machine that overlap, so that none hides another unless more than three are at once."""
    piles: list[tuple[list[float], dict[Step, int]]] = []  # when each tier is free, and each run's tier
    for run in runs:
        if not piles or not later(max(piles[-1][0]), run.start):
            piles.append(([run.start], {}))
        free, tier_of = piles[-1]
        if later(min(free), run.start) and len(free) < _MOST_TIERS:
            free.append(run.start)
        tier = tier_of[run.step] = free.index(min(free))
        free[tier] = max(free[tier], run.end)
    for free, tier_of in piles:
        if len(free) > 1:
            yield from ((step, (tier / len(free), (tier + 1) / len(free))) for step, tier in tier_of.items())


def time_span(shop: Instance, events: Timeline) -> tuple[float, float]:
    """From time 0 to the jobs' dates, unless either lies so far off that the work would shrink to a sliver."""
    starts = [each.start for lane in events.lanes for each in lane.busy[:1]]
    starts += [tour.trips[0].start for tour in events.tours if tour.trips]
    starts += [each.draws_from for each in events.switch_offs]
    first = min(starts, default=0.0)
    end = max([events.makespan, *(tour.trips[-1].end for tour in events.tours if tour.trips)])
    last = min(end, 1e30)  # a faulty schedule can state an end at which drawing overflows
    length = last - first or max(1.0, abs(first))
    dates = (shop.deadline, events.now, *(date for job in shop.jobs for date in (job.deadline, job.due)))
    end = max((date for date in dates if date is not None and last < date <= last + length / 2), default=first + length)
    return (0.0 if 0 <= first <= length else first - length / 50), end + length / 50
