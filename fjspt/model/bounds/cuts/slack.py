"""The energy or the cost of a known schedule as a row of the model, by which HiGHS can fix variables."""

import math

from fjspt.model.bounds.validity import holds_under
from fjspt.model.formulation.families import Model, Rows, total
from fjspt.model.formulation.rules import fleet, setup
from fjspt.model.formulation.scope import Scope


@holds_under(
    "transport depot release deadline fleet setup calendar pin wait due from_zero first_to_last until_makespan "
    "restart base_load tariff outset",
    otherwise=(),
)
def within_slack(m: Model, scope: Scope) -> Rows:
    """The energy above the route bound <= that of a known schedule. No term is negative, so each is bounded by it."""
    if scope.slack < math.inf:
        terms = [c.excess * m.X[c.key] for c in scope.choices if not c.step.before]
        terms += [(t.energy + t.target.energy + t.target.onward - t.source.onward) * m.Z[t.key] for t in scope.trips]
        yield "energy", total(terms) + m.TI + setup.energy(m, scope) + fleet.energy(m, scope) <= scope.slack


@holds_under(
    "transport depot release deadline fleet setup calendar pin wait due from_zero first_to_last until_makespan "
    "restart base_load tariff outset",
    otherwise=(),
)
def most_cost(m: Model, scope: Scope) -> Rows:
    """cost <= that of a known schedule"""
    if scope.most_cost < math.inf:
        yield "all", m.cost <= scope.most_cost
