"""Hold what a schedule's file states against what the audit recomputed. A claim that is null or absent is no claim."""

from collections.abc import Iterator, Mapping
from math import fsum
from typing import Any, get_args

from fjspt.instances.checks import shown
from fjspt.instances.open_time import open_times
from fjspt.instances.shop import Instance
from fjspt.limits import ROUNDING, TOLERANCE
from fjspt.schedules.result import Objective, Status, relative_gap
from fjspt.schedules.schedule import Energy
from fjspt.validate.findings import Violation, figure, finite
from fjspt.validate.rules.idle_policy import switched_on
from fjspt.validate.timeline import SPLIT_NAMES, Timeline

SUMMING = 1e-10
"""The relative error of 100,000 terms summed in any order, with room to spare."""

GAP_TOLERANCE = 1e-6


def energy_tolerance(shop: Instance, events: Timeline) -> float:
    """By how much two correct computations of this schedule's energy can differ.

    Beside rounding, they differ over the slivers between times that count as equal. The timeline leaves these out
    of the idle time; a machine's switched-on time less its processing time has them in.
    """
    tolerance = TOLERANCE + SUMMING * events.energy.total
    for machine, lane in zip(shop.machines, events.lanes, strict=True):
        on, off = switched_on(shop, lane.busy, events.makespan)
        between = open_times(shop)[machine.name].between
        counted = fsum(between(run.start, run.end) for run in lane.busy) + fsum(gap.time for gap in lane.idle)
        slivers = abs(between(on, off) - counted)
        tolerance += machine.idle_power * (slivers + ROUNDING * abs(off) * len(lane.busy))
    return tolerance


def figure_claims(
    claims: Mapping[str, Any], events: Timeline, tolerance: float, *, own_trips: bool
) -> Iterator[Violation]:
    """The energy, as a total or in its parts, the makespan and the two features.

    Unless the timeline has the schedule's `own_trips`, its author's may have run empty for any time.
    """
    parts, empty = _stated_parts(claims), events.energy_split.get("empty_runs", 0.0)
    for part, value in zip(Energy._fields, events.energy, strict=True):
        if own_trips or part in ("processing", "idle"):
            yield from _compare(f"{part} energy", parts.get(part), value, tolerance)
        else:
            yield from _at_least(f"{part} energy", parts.get(part), value - empty, tolerance)
    split = claims.get("energy_split")
    if isinstance(split, Mapping):
        for part, value in events.energy_split.items():
            if own_trips or part != "empty_runs":
                yield from _compare(f"energy of the {SPLIT_NAMES[part]}", split.get(part), value, tolerance)
    yield from _compare("makespan", claims.get("makespan"), events.makespan, _time_tolerance(events))
    if events.tardiness is not None:
        yield from _compare("tardiness", claims.get("tardiness"), events.tardiness, _tardiness_tolerance(events))
    yield from _compare("num_idle", claims.get("num_idle"), events.num_idle, 0)
    yield from _compare("num_trans", claims.get("num_trans"), events.num_trans, 0)


def quality_claims(
    claims: Mapping[str, Any], events: Timeline | None, tolerance: float, *, own_trips: bool
) -> Iterator[Violation]:
    """The status, the bound and the gap, as far as the schedule refutes them. `events` is None if it is infeasible."""
    status, objective = claims.get("status"), claims.get("objective") or "energy"
    if events is None:
        if status in ("optimal", "feasible"):
            yield Violation("claim", f"the status is stated as {status}, but the schedule breaks the shop's rules")
        return
    if status in ("infeasible", "unknown"):
        yield Violation("claim", f"the status is stated as {status}, but this schedule is feasible")
    elif status is not None and status not in get_args(Status):
        yield Violation("claim", f"the status is stated as {shown(status)}, not one of {', '.join(get_args(Status))}")
    if own_trips and (bound := finite(claims.get("energy_bound"))) and bound > events.energy.total + tolerance:
        message = (
            f"the bound on the energy is stated as {figure(bound)}, above this schedule's {figure(events.energy.total)}"
        )
        yield Violation("claim", message, (), bound - events.energy.total)
    if objective not in get_args(Objective):
        yield Violation("claim", f"the objective is stated as {shown(objective)}, not energy, makespan or tardiness")
    elif objective == "tardiness":  # without due dates the claims are about another shop, as its recorded rules tell
        if events.tardiness is not None:
            yield from _bound_claims(claims, objective, events.tardiness, _tardiness_tolerance(events))
    elif objective == "energy" and own_trips:
        yield from _bound_claims(claims, objective, events.energy.total, tolerance)
    elif objective == "energy" and (stated := stated_energy(claims)) is not None:
        yield from _bound_claims(claims, objective, stated, tolerance)
    elif objective == "energy":  # no bound lies above a feasible schedule, whoever chose its trips
        yield from _bound_claims({"lower_bound": claims.get("lower_bound")}, objective, events.energy.total, tolerance)
    else:
        yield from _bound_claims(claims, objective, events.makespan, _time_tolerance(events))


def retiming_claims(claims: Mapping[str, Any], energy: float, retimed_energy: float) -> Iterator[Violation]:
    """The claims that a cheaper schedule refutes. The caller vouches that it is cheaper and ends no later."""
    if (claims.get("objective") or "energy") != "energy":
        return
    proof = f"but retiming alone gives an energy of {figure(retimed_energy)}"
    bound = finite(claims.get("lower_bound"))
    if claims.get("status") == "optimal":
        yield Violation("claim", f"the status is stated as optimal, {proof}", (), energy - retimed_energy)
    elif bound is not None and bound <= energy and (relative_gap(bound, retimed_energy) or 0) > GAP_TOLERANCE:
        yield Violation("claim", f"the lower bound is stated as {figure(bound)}, {proof}", (), bound - retimed_energy)


def stated_energy(claims: Mapping[str, Any]) -> float | None:
    return finite(_stated_parts(claims).get("total"))


def _stated_parts(claims: Mapping[str, Any]) -> Mapping[str, Any]:
    energy = claims.get("energy")
    return energy if isinstance(energy, Mapping) else {"total": energy}


def _bound_claims(claims: Mapping[str, Any], objective: str, value: float, tolerance: float) -> Iterator[Violation]:
    if claims.get("lower_bound") is None:
        return
    bound = finite(claims["lower_bound"])
    if bound is None:
        yield _no_number("lower bound", claims["lower_bound"])
    elif bound > value + tolerance:
        message = f"the lower bound is stated as {figure(bound)}, above this schedule's {objective} of {figure(value)}"
        yield Violation("claim", message, (), bound - value)
    else:
        gap = relative_gap(value, bound) or 0.0
        slack = GAP_TOLERANCE + (tolerance / value if value else 0.0)
        if claims.get("status") == "optimal" and gap > slack:
            message = (
                f"the status is stated as optimal, but the {objective} of {figure(value)} "
                f"does not meet the stated lower bound of {figure(bound)}"
            )
            yield Violation("claim", message, (), value - bound)
        yield from _compare("gap", claims.get("gap"), gap, slack)


def _time_tolerance(events: Timeline) -> float:
    return TOLERANCE + ROUNDING * abs(events.makespan)


def _tardiness_tolerance(events: Timeline) -> float:
    return _time_tolerance(events) * max(1.0, events.due_weight) + SUMMING * (events.tardiness or 0.0)


def _compare(what: str, claim: Any, actual: float, tolerance: float) -> Iterator[Violation]:
    if claim is None:
        return
    stated = finite(claim)
    if stated is None:
        yield _no_number(what, claim)
    elif abs(stated - actual) > tolerance:
        message = f"the {what} is stated as {figure(stated)}, but is {figure(actual)}"
        yield Violation("claim", message, (), abs(stated - actual))


def _at_least(what: str, claim: Any, least: float, tolerance: float) -> Iterator[Violation]:
    stated = finite(claim)
    if stated is None and claim is not None:
        yield _no_number(what, claim)
    elif stated is not None and stated < least - tolerance:
        message = f"the {what} is stated as {figure(stated)}, but is {figure(least)} even without empty runs"
        yield Violation("claim", message, (), least - stated)


def _no_number(what: str, claim: Any) -> Violation:
    return Violation("claim", f"the {what} is stated as {shown(claim)}, which is no finite number")
