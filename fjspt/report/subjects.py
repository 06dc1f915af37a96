"""Which schedule a result, a trade-off or an audit puts in front of its reader."""

from collections.abc import Sequence
from operator import attrgetter

from fjspt.errors import InputError
from fjspt.instances.objectives import shop_for
from fjspt.instances.shop import Instance
from fjspt.schedules.result import Elite, Result
from fjspt.schedules.schedule import Schedule
from fjspt.schedules.tradeoff import Tradeoff
from fjspt.validate.findings import Audit

Subject = Result | Tradeoff | Audit


def checked(shop: Instance, subject: Subject, schedule: Schedule | None) -> tuple[Instance, Subject]:
    """The shop as it was solved, and the subject to show: of a trade-off without points, the result that says why."""
    if not isinstance(shop, Instance) or not isinstance(subject, Subject):
        given = f"{type(shop).__name__} and {type(subject).__name__}"
        raise InputError(f"expected an Instance and a Result, Tradeoff or Audit, not {given}")
    if isinstance(subject, Audit) != isinstance(schedule, Schedule):
        raise InputError("give schedule= with an Audit (the schedule that was audited), and only then")
    if isinstance(subject, Result):
        return shop_for(shop, subject.objective, quietly=True), subject
    if not isinstance(subject, Tradeoff) or subject.points:
        return shop, subject
    if subject.failure is None:
        raise InputError("the trade-off has no points")
    return shop, subject.failure


def shown_schedule(result: Result) -> Schedule | None:
    """The result's schedule or, failing that, the least-late one."""
    return result.least_late.schedule if result.schedule is None and result.least_late else result.schedule


def bounds_in_view(tradeoff: Tradeoff) -> bool:
    """Whether the points' lower bounds lie near enough to be drawn without flattening the curve."""
    values = [point.value for point in tradeoff.points if point.value is not None]
    depth = min(values) - min(point.lower_bound for point in tradeoff.points)
    return len(values) == 1 or depth <= 3 * (max(values) - min(values))


def elite_values(result: Result) -> Sequence[tuple[Elite, float]]:
    """The archive's elites, each with the value of the result's objective, best first."""
    pairs = [(elite, getattr(elite, result.objective)) for elite in result.archive]
    bill = attrgetter("energy" if result.cost is None else "cost")
    return sorted(pairs, key=lambda pair: (pair[1], bill(pair[0])) if result.objective == "tardiness" else pair[1])
