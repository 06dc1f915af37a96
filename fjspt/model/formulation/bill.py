"""Completes the bill of a sequenced model under restarts and prices.

Before that, a model has no cost, and its energy leaves out the idling of the machines that can be switched off.
"""

from collections.abc import Iterable, Mapping

from pyomo.core import Expression

from fjspt.clock import Clock
from fjspt.model.formulation import last_job, periods, stretches
from fjspt.model.formulation.families import Model
from fjspt.model.formulation.machine_hours import ALWAYS
from fjspt.model.formulation.rates import rates_until
from fjspt.model.formulation.rules import restart, tariff
from fjspt.model.formulation.scope import Key, Scope
from fjspt.model.formulation.stretches import MAKESPAN, Pair, Stretch


def add_figures(m: Model, scope: Scope, own: Iterable[Stretch], at: Mapping[Key, float]) -> None:
    """The variables, the energy and the cost. If `at` is not empty, it holds each moment to the period of that time."""
    m.rates = rates_until(scope.shop, scope.horizon, 2 * scope.grace)
    last_job.add_variables(m, scope)
    stretches.add_variables(m, own)
    restart.add_variables(m)
    periods.add_variables(m, [*stretches.makespan_moment(m, scope, at), *tariff.moments(m, scope, at)])
    m.TI.expr += restart.energy(m)
    if scope.shop.tariff:
        m.cost = Expression(expr=tariff.cost(m, scope), doc="the price times the power, summed over time")
    if scope.objective == "cost":
        m.objective.expr = m.cost


def add_rows(m: Model, scope: Scope, clock: Clock, pairs: Iterable[Pair]) -> None:
    """`pairs` must hold each two choices that can follow each other at once."""
    rates = m.rates[ALWAYS].rates
    last_job.add_rows(m, scope, clock)
    stretches.add_rows(m, scope, clock, pairs)
    restart.add_rows(m, scope, clock)
    periods.add_order(m, scope, clock, lambda group, p: group == MAKESPAN or rates[p] != rates[p + 1])
    tariff.add_rows(m, scope, clock)
