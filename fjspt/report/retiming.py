"""What an audit's retiming achieves."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fjspt.instances.rules import POWER_RULES, rules_of
from fjspt.instances.shop import Instance
from fjspt.report.units import Units, bill_in
from fjspt.report.wording import share

if TYPE_CHECKING:
    from fjspt.validate.findings import Audit


def _retimed_bill(audit: Audit) -> float | None:
    """The cost, or without a tariff the energy, with other start times alone. None if no timing is feasible."""
    if audit.model is None:
        return None
    return audit.model.best_timing_energy if audit.cost is None else audit.model.best_timing_cost


def retiming_saves(shop: Instance, audit: Audit) -> float:
    """0 if it is unknown, within the solver's accuracy, or too little to show."""
    if not audit.energy or (best := _retimed_bill(audit)) is None:
        return 0.0
    units, (bill, value) = Units(shop.timebase), bill_in(audit)
    shows = units.value(bill, best) != units.value(bill, value)
    return value - best if shows and value - best > 1e-6 + 1e-9 * abs(value) else 0.0


def retiming_in_words(shop: Instance, audit: Audit) -> str | None:
    """What other start times would do, with the same machines and the same order of work."""
    if audit.model is None or audit.energy is None:
        return None
    units, (bill, value), best = Units(shop.timebase), bill_in(audit), _retimed_bill(audit)
    unproven = not audit.model.best_timing_proven and not rules_of(shop).isdisjoint(POWER_RULES)
    if best is None:
        return None if audit.feasible else "no other start times were found that make it feasible"
    if not audit.feasible:
        named = "a cost" if bill == "cost" else "an energy"
        return f"other start times alone would make it feasible, with {named} of {units.value(bill, best)}"
    if saving := retiming_saves(shop, audit):
        amount = "at least " * unproven + units.value(bill, saving) + " in cost" * (bill == "cost")
        return f"other start times alone would save {amount}{share(saving, value)}"
    if unproven:
        return "no better start times were found, though there may be some"
    if shop.idle_policy == "first_to_last" and "calendar" in rules_of(shop):
        return "other start times in the same shifts would save nothing"
    return "other start times alone would save nothing"
