"""What an audit's retiming achieves."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fjspt.instances.rules import POWER_RULES, rules_of
from fjspt.instances.shop import Instance
from fjspt.report.units import bill_in

if TYPE_CHECKING:
    from fjspt.validate.findings import Audit


def retimed_bill(audit: Audit) -> float | None:
    """The cost, or without a tariff the energy, with other start times alone. None if no timing is feasible."""
    if audit.model is None:
        return None
    return audit.model.best_timing_energy if audit.cost is None else audit.model.best_timing_cost


def may_save_more(shop: Instance, audit: Audit) -> bool:
    """Whether start times were searched for, and not proven best."""
    return bool(audit.model and not audit.model.best_timing_proven) and not rules_of(shop).isdisjoint(POWER_RULES)


def retiming_saves(audit: Audit) -> float:
    """0 if it is within the solver's accuracy or unknown."""
    if not audit.energy or (best := retimed_bill(audit)) is None:
        return 0.0
    _, value = bill_in(audit)
    return value - best if value - best > 1e-6 + 1e-9 * abs(value) else 0.0
