"""The whole audit: the rules, a lower bound, the model's cross-check, and whether they agree."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from fjspt.errors import InputError, InternalError
from fjspt.instances.shop import Instance
from fjspt.limits import TOLERANCE
from fjspt.schedules.schedule import Schedule
from fjspt.validate.claims import SUMMING, retiming_claims
from fjspt.validate.findings import Audit, Violation, later
from fjspt.validate.rules import check_rules

if TYPE_CHECKING:
    from fjspt.validate.cross_check import ModelCheck

# The model sees machines and starts. A wrongly stated end is for the rule audit alone to find.
_TIMING_RULES = ("precedence", "transport", "overlap", "release", "deadline")


def audit(shop: Instance, schedule: Schedule, *, cross_check: bool = True) -> Audit:
    """Hold a schedule against every rule of the shop, recompute its figures and check its claims.

    With `cross_check` it is also put into the MILP, which must agree, and which finds the best timing for its
    machines and order. Raises InternalError if the two disagree.
    """
    from fjspt.model.bounds import quick_bound

    if not isinstance(shop, Instance) or not isinstance(schedule, Schedule):
        given = f"{type(shop).__name__} and {type(schedule).__name__}"
        raise InputError(f"audit needs an Instance and a Schedule (of a Result: its .schedule), not {given}")
    found = replace(check_rules(shop, schedule), lower_bound=quick_bound(shop, "energy"))
    if not cross_check:
        return found

    from fjspt.validate import cross_check as model_side

    model = model_side.cross_check(shop, schedule)
    _require_agreement(shop, found, model)
    return replace(found, model=model, violations=found.violations + _refuted_by_retiming(shop, schedule, found, model))


def _margin(shop: Instance, energy: float) -> float:
    """The energy that hangs on times which count as equal, were every one of them off by the tolerance."""
    power = max(machine.idle_power for machine in shop.machines)
    return TOLERANCE * (1 + power * (shop.num_operations + len(shop.machines))) + SUMMING * energy


def _require_agreement(shop: Instance, found: Audit, model: ModelCheck) -> None:
    """Right at the tolerance, rounding may put the two on different sides; that is no disagreement."""
    clearly = 2 * TOLERANCE + SUMMING * abs(found.makespan or 0.0)
    if model.feasible:
        for violation in found.violations:
            if violation.rule in _TIMING_RULES and (violation.amount or 0.0) > clearly:
                raise InternalError(f"the model accepts a schedule in which {violation.message}")
    if not found.feasible or found.energy is None:
        return
    for broken in model.broken:
        if broken.amount > clearly:
            raise InternalError(f"the rule audit accepts a schedule that breaks the model: {broken}")
    energy = found.energy.total
    if model.energy is None or abs(model.energy - energy) > _margin(shop, energy):
        raise InternalError(f"the rule audit finds an energy of {energy!r}, and the model {model.energy!r}")


def _refuted_by_retiming(shop: Instance, schedule: Schedule, found: Audit, model: ModelCheck) -> tuple[Violation, ...]:
    if not (schedule.claims and model.retimed and found.feasible and found.energy):
        return ()
    retimed, energy = check_rules(shop, model.retimed), found.energy.total
    if not retimed.feasible or not retimed.energy:
        raise InternalError(f"in the model's best timing, {retimed.violations[0].message}")
    # A point of a trade-off claims only to be the best of those that end no later.
    if retimed.energy.total > energy - _margin(shop, energy) or later(retimed.makespan or 0, found.makespan or 0):
        return ()
    return tuple(retiming_claims(schedule.claims, energy, retimed.energy.total))
