"""Hold what a schedule's file states against what the audit recomputed. A claim that is null or absent is no claim."""

from collections.abc import Iterator, Mapping, Sequence
from math import fsum
from typing import Any, NamedTuple, get_args

from fjspt.instances.checks import shown
from fjspt.instances.objectives import bill_of, shop_for
from fjspt.instances.open_time import open_times
from fjspt.instances.rules.tariff import transport_price
from fjspt.instances.shop import Instance
from fjspt.limits import ROUNDING, TOLERANCE
from fjspt.schedules.result import Objective, Status, relative_gap
from fjspt.schedules.schedule import Energy
from fjspt.validate.findings import Violation, figure, finite
from fjspt.validate.placement import Run
from fjspt.validate.rules.idle_policy import switched_on
from fjspt.validate.rules.setup import Setup
from fjspt.validate.rules.tariff import transport_cost
from fjspt.validate.timeline import SPLIT_NAMES, Timeline

SUMMING = 1e-10
"""The relative error of 100,000 terms summed in any order, with room to spare."""

GAP_TOLERANCE = 1e-6


class _Measured(NamedTuple):
    value: float
    tolerance: float


def claimed_shop(shop: Instance, claims: Mapping[str, Any]) -> Instance:
    """The figures of a schedule that was made for the objective energy are those of the shop without its tariff."""
    return shop_for(shop, claims.get("objective"), quietly=True) if claims.get("cost") is None else shop


def energy_tolerance(shop: Instance, events: Timeline) -> float:
    """By how much two correct computations of this schedule's energy can differ.

    Beside rounding, they differ over the slivers between times that count as equal. The timeline leaves these out
    of the idle time; a machine's switched-on time less its processing time has them in.
    """
    tolerance = TOLERANCE + SUMMING * events.energy.total
    for machine, lane in zip(shop.machines, events.lanes, strict=True):
        on, off = switched_on(shop, lane.busy, events.makespan)
        between = open_times(shop)[machine.name].between
        busy = [(run.start, run.end) for run in lane.busy] if events.now is None else _each_moment_once(lane.busy, on)
        counted = fsum(between(*span) for span in busy) + fsum(gap.time for gap in lane.idle)
        slivers = abs(between(on, max(on, off)) - counted)
        tolerance += machine.idle_power * (slivers + ROUNDING * abs(off) * len(lane.busy))
    return tolerance


def _each_moment_once(busy: Sequence[Run | Setup], since: float) -> Iterator[tuple[float, float]]:
    """History may overlap, and lie before the machine is switched on."""
    for run in busy:
        yield max(since, run.start), (since := max(since, run.end))


def _measured(events: Timeline) -> dict[str, _Measured]:
    """For each objective that the shop can have."""
    shop, time = events.shop, TOLERANCE + ROUNDING * abs(events.makespan)
    energy = _Measured(events.energy.total, energy_tolerance(shop, events))
    measured = {"energy": energy, "makespan": _Measured(events.makespan, time)}
    if events.tardiness is not None:
        slack = time * max(1.0, events.due_weight) + SUMMING * events.tardiness
        measured["tardiness"] = _Measured(events.tardiness, slack)
    if shop.tariff and events.cost is not None:  # prices of both signs cancel, but their errors do not
        dearest = max(transport_price(shop.tariff), *(abs(price) for _, price in shop.tariff.prices))
        measured["cost"] = _Measured(events.cost, TOLERANCE + dearest * shop.timebase.hours(energy.tolerance))
    return measured


def figure_claims(claims: Mapping[str, Any], events: Timeline, *, own_trips: bool) -> Iterator[Violation]:
    """The energy, as a total or in its parts, the cost, the makespan, the tardiness and the two features.

    Unless the timeline has the schedule's `own_trips`, its author's may have run empty for any time.
    """
    parts, empty = _stated_parts(claims), events.energy_split.get("empty_runs", 0.0)
    measured = _measured(events)
    tolerance = measured.pop("energy").tolerance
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
    for name, (value, slack) in measured.items():
        if own_trips or name != "cost":
            yield from _compare(name, claims.get(name), value, slack)
        else:
            yield from _at_least(name, claims.get(name), value - transport_cost(events.shop, empty), slack)
    yield from _compare("num_idle", claims.get("num_idle"), events.num_idle, 0)
    yield from _compare("num_trans", claims.get("num_trans"), events.num_trans, 0)


def quality_claims(claims: Mapping[str, Any], events: Timeline | None, *, own_trips: bool) -> Iterator[Violation]:
    """The status, the bound and the gap, as far as the schedule refutes them. `events` is None if it is infeasible."""
    status = claims.get("status")
    if events is None:
        if status in ("optimal", "feasible"):
            yield Violation("claim", f"the status is stated as {status}, but the schedule breaks the shop's rules")
        return
    if status in ("infeasible", "unknown"):
        yield Violation("claim", f"the status is stated as {status}, but this schedule is feasible")
    elif status is not None and status not in get_args(Status):
        yield Violation("claim", f"the status is stated as {shown(status)}, not one of {', '.join(get_args(Status))}")
    objective, measured = claims.get("objective") or bill_of(events.shop), _measured(events)
    for bill in ("energy", "cost") if own_trips else ():
        bound = finite(claims.get(f"{bill}_bound"))
        if (
            bill in measured
            and bound is not None
            and bound > (value := measured[bill].value) + measured[bill].tolerance
        ):
            message = f"the bound on the {bill} is stated as {figure(bound)}, above this schedule's {figure(value)}"
            yield Violation("claim", message, (), bound - value)
    if objective not in get_args(Objective):
        known = ", ".join(get_args(Objective))
        yield Violation("claim", f"the objective is stated as {shown(objective)}, not one of {known}")
    elif objective not in measured:  # the claims are about another shop, as its recorded rules tell
        return
    elif own_trips or objective not in ("energy", "cost"):
        yield from _bound_claims(claims, objective, *measured[objective])
    elif (stated := stated_value(claims, objective)) is not None:
        yield from _bound_claims(claims, objective, stated, measured[objective].tolerance)
    else:  # no bound lies above a feasible schedule, whoever chose its trips
        yield from _bound_claims({"lower_bound": claims.get("lower_bound")}, objective, *measured[objective])


def retiming_claims(claims: Mapping[str, Any], bill: float, retimed_bill: float, objective: str) -> Iterator[Violation]:
    """The claims that a cheaper schedule refutes. The caller vouches that it is cheaper and ends no later."""
    if (claims.get("objective") or objective) != objective:
        return
    proof = (
        f"but other start times alone give {'a cost' if objective == 'cost' else 'an energy'} of {figure(retimed_bill)}"
    )
    bound = finite(claims.get("lower_bound"))
    if claims.get("status") == "optimal":
        yield Violation("claim", f"the status is stated as optimal, {proof}", (), bill - retimed_bill)
    elif bound is not None and bound <= bill and bound - retimed_bill > GAP_TOLERANCE * (abs(bound) or 1.0):
        yield Violation("claim", f"the lower bound is stated as {figure(bound)}, {proof}", (), bound - retimed_bill)


def stated_value(claims: Mapping[str, Any], objective: str) -> float | None:
    return finite(_stated_parts(claims).get("total") if objective == "energy" else claims.get(objective))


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
        if claims.get("status") == "optimal" and value - bound > tolerance + GAP_TOLERANCE * abs(value):
            message = (
                f"the status is stated as optimal, but the {objective} of {figure(value)} "
                f"does not meet the stated lower bound of {figure(bound)}"
            )
            yield Violation("claim", message, (), value - bound)
        yield from _gap_claim(claims.get("gap"), value, bound, tolerance)


def _gap_claim(claim: Any, value: float, bound: float, tolerance: float) -> Iterator[Violation]:
    """The nearer the value is to 0, the more its rounding moves the gap."""
    if (gap := relative_gap(value, bound)) is not None or value - bound <= tolerance:
        leverage = max(1.0, abs(bound / value)) / abs(value) if value else 0.0
        yield from _compare("gap", claim, gap or 0.0, GAP_TOLERANCE + tolerance * leverage)
    elif claim is not None:
        yield Violation("claim", f"the gap is stated as {shown(claim)}, but a value of 0 above its bound has none")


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
