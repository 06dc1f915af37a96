"""The whole audit: the rules, a lower bound, the model's cross-check, and whether they agree."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from fjspt.errors import InputError, InternalError
from fjspt.instances.objectives import bill_of
from fjspt.instances.shop import Instance
from fjspt.limits import ROUNDING, TOLERANCE
from fjspt.schedules.schedule import Schedule
from fjspt.validate.claims import SUMMING, retiming_claims, stated_value
from fjspt.validate.findings import Audit, Violation, later
from fjspt.validate.remainder import Remainder, left_by
from fjspt.validate.rule_audit import check_plan, check_rules, with_found_trips
from fjspt.validate.rules.tariff import transport_cost
from fjspt.validate.timeline import timeline

if TYPE_CHECKING:
    from fjspt.validate.cross_check import ModelCheck


def audit(shop: Instance, schedule: Schedule, *, cross_check: bool = True) -> Audit:
    """Hold a schedule against every rule of the shop, recompute its figures and check its claims.

    With `cross_check` it is also put into the MILP, which must agree, and which finds the best timing for its
    machines and order that adds to no job's tardiness. Raises InternalError if the two disagree.

    Of a schedule that records `now` the model sees the work that is left, and the bounds hold for that past.

    In a shop with a fleet, a schedule that lists no trips is judged with trips that fit its times: see `Audit.trips`.
    """
    return run_audit(shop, schedule, cross_check)


def run_audit(
    shop: Instance, schedule: Schedule, cross_check: bool, prepare: Callable[[], None] | None = None
) -> Audit:
    """`prepare` is called before the search for start times, if that is needed."""
    if not isinstance(shop, Instance) or not isinstance(schedule, Schedule):
        given = f"{type(shop).__name__} and {type(schedule).__name__}"
        raise InputError(f"audit needs an Instance and a Schedule (of a Result: its .schedule), not {given}")
    doubts = (*shop.doubts, *schedule.doubts)
    found = replace(check_plan(shop, schedule), doubts=doubts)
    schedule = with_found_trips(schedule, found)
    left = None if schedule.now is None or found.energy is None else left_by(shop, schedule)
    if schedule.now is not None and left is None:
        return found
    found = _with_bounds(shop, left, found)
    if not cross_check or found.trips in ("impossible", "unknown"):  # the model needs the vehicles' orders
        return found
    if (model := _ask_model(shop, schedule, left, found, prepare)) is None:
        return found
    _require_agreement(shop, schedule, found, model)
    if model.retimed is None:
        return replace(found, model=model)
    retimed = _audit_retimed(shop, model.retimed, model)
    refuted = _refuted_by_retiming(shop, schedule, found, retimed)
    return replace(found, model=model, violations=found.violations + refuted)


def _ask_model(
    shop: Instance, schedule: Schedule, left: Remainder | None, found: Audit, prepare: Callable[[], None] | None
) -> ModelCheck | None:
    """None if no work is left, or if a fault lies with the past, such as a pin that has passed: no model sees that."""
    if left and not left.shop:
        return None
    from fjspt.validate import cross_check as model_side

    if not left:
        return model_side.cross_check(shop, schedule, prepare)
    model = model_side.cross_check_rest(left, schedule, prepare)
    if not found.feasible and (model.feasible or (model.retimed and check_rules(shop, model.retimed).violations)):
        return None
    return model


def _with_bounds(shop: Instance, left: Remainder | None, found: Audit) -> Audit:
    """After a past they hold for the schedules with that past.

    A schedule that runs past the deadline may use prices that are open to no other, and so beat the cost's bound.
    """
    from fjspt.model.bounds.quick import quick_bound

    def bound(objective: str) -> float | None:
        if not left:
            return quick_bound(shop, objective)
        if left.shop:
            return left.settled(objective) + quick_bound(left.shop, objective)
        return found.cost if objective == "cost" else found.energy and found.energy.total

    cost_bound = bound("cost") if shop.tariff else None
    if not found.feasible and cost_bound is not None and found.cost is not None and found.cost < cost_bound:
        cost_bound = None
    return replace(found, lower_bound=bound("energy"), cost_bound=cost_bound)


def _margin(shop: Instance, energy: float, figure: str = "energy") -> float:
    """The energy or cost that hangs on times which count as equal, were every one of them off by the tolerance."""
    power = max(max(each.idle_power, each.restart.power if each.restart else 0.0) for each in shop.machines)
    hanging = TOLERANCE * (1 + shop.base_power + power * (shop.num_operations + len(shop.machines))) + SUMMING * energy
    if figure == "energy" or not shop.tariff:
        return hanging
    dearest = max(shop.tariff.transport_price or 0.0, *(abs(price) for _, price in shop.tariff.prices))
    return TOLERANCE + dearest * shop.timebase.hours(hanging)


def _require_agreement(shop: Instance, schedule: Schedule, found: Audit, model: ModelCheck) -> None:
    """Right at the tolerance, rounding may put the two on different sides; that is no disagreement."""
    clearly = 2 * TOLERANCE + SUMMING * abs(found.makespan or 0.0)
    if model.feasible:
        for violation in found.violations:
            if violation.rule != "claim" and (violation.amount is None or violation.amount > clearly):
                raise InternalError(f"the model accepts a schedule in which {violation.message}")
    if not found.feasible or found.energy is None:
        return
    for broken in model.broken:
        if broken.amount > clearly:
            raise InternalError(f"the rule audit accepts a schedule that breaks the model: {broken}")
    _require_same(shop, schedule, found, model.energy, model.cost, "the schedule")


def _audit_retimed(shop: Instance, retimed: Schedule, model: ModelCheck) -> Audit:
    found = check_rules(shop, retimed)
    if found.violations or found.energy is None:
        raise InternalError(f"in the model's best timing, {found.violations[0].message}")
    _require_same(shop, retimed, found, model.best_timing_energy, model.best_timing_cost, "the best timing")
    return found


def _require_same(
    shop: Instance, schedule: Schedule, found: Audit, energy: float | None, cost: float | None, what: str
) -> None:
    assert found.energy
    for figure, by_rules, by_model in (("energy", found.energy.total, energy), ("cost", found.cost, cost)):
        if by_rules is None:
            continue
        agree = by_model is not None and abs(by_model - by_rules) <= _margin(shop, found.energy.total, figure)
        if not agree and not _hangs_on_rounding(shop, schedule):
            named = "an energy" if figure == "energy" else "a cost"
            raise InternalError(f"for {what} the rule audit finds {named} of {by_rules!r}, and the model {by_model!r}")


def _hangs_on_rounding(shop: Instance, schedule: Schedule) -> bool:
    """Whether an idle stretch is too short for a restart by just the tolerance."""
    return any(
        abs(machine.restart.time - stretch.time - TOLERANCE) <= 100 * ROUNDING * stretch.end
        for machine, lane in zip(shop.machines, timeline(shop, schedule).lanes, strict=True)
        if machine.restart
        for stretch in lane.idle
    )


def _refuted_by_retiming(shop: Instance, schedule: Schedule, found: Audit, retimed: Audit) -> tuple[Violation, ...]:
    """After planning again other times may be barred by a freeze, or by what the plan in force had not begun."""
    if not (found.feasible and found.energy and retimed.energy) or schedule.now is not None:
        return ()
    figure = bill_of(shop)
    bill, better = found.energy.total, retimed.energy.total
    if found.cost is not None and retimed.cost is not None:
        bill, better = found.cost, retimed.cost
    if found.trips == "found":  # the author's trips may have run empty for less than ours
        stated, empty = stated_value(schedule.claims, figure), found.energy_split["empty_runs"]
        bill = bill - (transport_cost(shop, empty) if shop.tariff else empty) if stated is None else min(bill, stated)
    # A point of a trade-off claims only to be the best of those that end no later.
    if better > bill - _margin(shop, found.energy.total, figure) or later(retimed.makespan or 0, found.makespan or 0):
        return ()
    if later(retimed.tardiness or 0, found.tardiness or 0):  # the schedule was in time only by the tolerance
        return ()
    return tuple(retiming_claims(schedule.claims, bill, better, figure))
