"""Puts a model together from the formulation and the cuts, and hands it to HiGHS."""

import numpy as np

from fjspt.clock import Clock
from fjspt.instances.flat import flat_power, flat_shop
from fjspt.model.bounds.cuts.changeovers import add_setup_cuts, first_follows_none
from fjspt.model.bounds.cuts.loads import load_after_opening, load_before_makespan
from fjspt.model.bounds.cuts.phases import add_phase_cuts
from fjspt.model.bounds.cuts.slack import most_cost, within_slack
from fjspt.model.bounds.cuts.startup import add_first_waits, first_opens
from fjspt.model.bounds.cuts.vehicles import add_vehicle_cuts
from fjspt.model.formulation import bill, positional, precedence, stretches, ticks
from fjspt.model.formulation.equations import add_job_times, add_machine_times, routing_model
from fjspt.model.formulation.families import Model, add_families
from fjspt.model.formulation.rules import calendar, due, fleet
from fjspt.model.formulation.scope import Scope
from fjspt.model.highs.programme import Programme

SEQUENCING = {"positional": positional, "precedence": precedence}
_FEW_SLOTS = 2000  # with more, a relaxation leaves the closed time within and before each operation free


def lean_model(scope: Scope, clock: Clock) -> Model:
    """The relaxation that knows routes and loads, and of time only the earliest arrivals."""
    m = routing_model(scope, clock)
    add_first_waits(m, scope, clock)
    add_setup_cuts(m, scope, clock)
    add_vehicle_cuts(m, scope, clock)
    add_families(m, scope, (load_after_opening, load_before_makespan), clock)
    return m


def add_times(m: Model, scope: Scope, clock: Clock, *, whole: bool = False) -> None:
    """Makes a lean model the relaxation that lacks only sequencing. For a `whole` model it has slots, however many."""
    add_job_times(m, scope, clock)
    if whole or calendar.slot_count(scope) <= _FEW_SLOTS:
        calendar.add_slots(m, scope, clock, calendar.possible(scope, clock))
    add_families(m, scope, (within_slack, first_opens), clock)
    add_machine_times(m, scope, clock)


def assemble(scope: Scope, formulation: str | None, clock: Clock) -> Model:
    """The model of a formulation or, without one, the relaxation that lacks only sequencing."""
    m = lean_model(scope, clock)
    add_times(m, scope, clock, whole=formulation is not None)
    if formulation:
        SEQUENCING[formulation].add_sequencing(m, scope, clock)
        add_families(m, scope, (first_follows_none,), clock)
    return m


def add_bill(m: Model, scope: Scope, clock: Clock) -> None:
    """Makes the energy and the cost of a whole model exact under restarts and prices."""
    if stretches.stations(scope):
        bill.add_figures(m, scope, stretches.possible(scope), {})
        bill.add_rows(m, scope, clock, precedence.pairs(m, scope))
        add_families(m, scope, (most_cost,), clock)
        add_phase_cuts(m, scope, clock)


def tick_model(scope: Scope, clock: Clock, tick: float) -> Model:
    """The whole model for the cost, with all starts on a grid."""
    m = routing_model(scope, clock)
    add_job_times(m, scope, clock)
    calendar.add_slots(m, scope, clock, calendar.possible(scope, clock))
    ticks.add_paths(m, scope, clock, tick)
    fleet.add_sequencing(m, scope, clock, fleet.possible(scope, clock))
    fleet.forbid_cycles(m, scope, clock)
    add_families(m, scope, (most_cost,), clock)
    return m


def translate(m: Model, scope: Scope, clock: Clock) -> Programme:
    magnitude = scope.horizon
    if scope.objective in ("energy", "cost"):
        least = sum(min(c.energy + c.lead_energy for c in o.choices) for o in scope.steps)
        idling = (float(np.max(flat_shop(scope.shop).idle_power)) + scope.shop.base_power) * scope.horizon
        magnitude = least + (scope.slack if scope.slack < np.inf else min(least, idling) if least else idling)
        magnitude *= float(np.abs(flat_power(scope.shop).rates).mean()) if scope.objective == "cost" else 1.0
        if scope.most_cost < np.inf:  # dear and negative prices can cancel
            magnitude = max(abs(scope.most_cost), magnitude / 100)
    elif scope.objective == "tardiness":
        most = sum(o.weight * max(scope.horizon, scope.horizon - o.due) for o in due.last_steps(scope))
        magnitude = min(most, scope.most_tardiness + 1e-3 * most)
    return Programme(m, clock, horizon=scope.horizon, magnitude=magnitude)
