"""What there is to see in one schedule. The Matplotlib chart and the page both draw from this."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from fjspt.instances.shop import Instance
from fjspt.schedules.schedule import Schedule
from fjspt.validate.findings import Step, Violation
from fjspt.validate.rules import check_rules
from fjspt.validate.timeline import Timeline, timeline

DEPOT = "Load station"


class Scene(NamedTuple):
    events: Timeline
    faults: Mapping[Step, Sequence[Violation]]  # for the operations that could be placed
    critical: frozenset[Step]  # empty if the schedule breaks a rule other than a deadline
    span: tuple[float, float]  # the stretch of time worth showing


def scene(shop: Instance, schedule: Schedule, violations: Sequence[Violation] | None = None) -> Scene:
    """`violations` spares the audit to a caller who already knows them."""
    from fjspt.heuristics.critical_graph import critical_operations

    if violations is None:
        violations = check_rules(shop, schedule).violations
    events = timeline(shop, schedule)
    faults: dict[Step, list[Violation]] = {}
    for violation in violations:
        for step in violation.operations:
            if step in events.runs:
                faults.setdefault(step, []).append(violation)
    ordered = all(violation.rule in ("deadline", "claim") for violation in violations)
    critical = critical_operations(shop, schedule) if ordered else ()
    return Scene(events, faults, frozenset(critical), _span(shop, events))


def _span(shop: Instance, events: Timeline) -> tuple[float, float]:
    """From time 0 to the deadlines, unless either lies so far off that the work would shrink to a sliver."""
    first = min((run.start for run in events.runs.values()), default=0.0)
    last = events.makespan
    length = last - first or max(1.0, abs(first))
    deadlines = (deadline for deadline in (shop.deadline, *(job.deadline for job in shop.jobs)) if deadline is not None)
    end = max((deadline for deadline in deadlines if last < deadline <= last + length / 2), default=first + length)
    return (0.0 if 0 <= first <= length else first - length / 50), end + length / 50
