"""Which schedule a result, a trade-off or an audit puts in front of its reader."""

from collections.abc import Sequence

from fjspt.errors import InputError
from fjspt.instances.shop import Instance
from fjspt.schedules.result import Elite, Result
from fjspt.schedules.schedule import Schedule
from fjspt.schedules.tradeoff import Tradeoff
from fjspt.validate.findings import Audit

Subject = Result | Tradeoff | Audit


def checked(shop: Instance, subject: Subject, schedule: Schedule | None) -> Subject:
    """The subject to show. For a trade-off without points that is the result which says why."""
    if not isinstance(shop, Instance) or not isinstance(subject, Subject):
        given = f"{type(shop).__name__} and {type(subject).__name__}"
        raise InputError(f"expected an Instance and a Result, Tradeoff or Audit, not {given}")
    if isinstance(subject, Audit) != isinstance(schedule, Schedule):
        raise InputError("give schedule= with an Audit (the schedule that was audited), and only then")
    if not isinstance(subject, Tradeoff) or subject.points:
        return subject
    if subject.failure is None:
        raise InputError("the trade-off has no points")
    return subject.failure


def shown_schedule(result: Result) -> Schedule | None:
    """The result's schedule or, failing that, the least-late one."""
    return result.least_late.schedule if result.schedule is None and result.least_late else result.schedule


def bounds_in_view(tradeoff: Tradeoff) -> bool:
    """Whether the points' lower bounds lie near enough to be drawn without flattening the curve."""
    energies = [point.energy.total for point in tradeoff.points if point.energy]
    depth = min(energies) - min(point.lower_bound for point in tradeoff.points)
    return len(energies) == 1 or depth <= 3 * (max(energies) - min(energies))


def elite_values(result: Result) -> Sequence[tuple[Elite, float]]:
    """The archive's elites, each with the value of the result's objective, best first."""
    pairs = [(elite, getattr(elite, result.objective)) for elite in result.archive]
    return sorted(pairs, key=lambda pair: (pair[1], pair[0].energy) if result.objective == "tardiness" else pair[1])
