"""Inequalities that tie the jobs' times to the machines' and need no sequencing. Every schedule satisfies them."""

import math

from fjspt.clock import Clock
from fjspt.model.bounds.cuts.startup import add_startup
from fjspt.model.formulation.equations import has_makespan
from fjspt.model.formulation.families import Model, Rows, add_families, load, total
from fjspt.model.formulation.scope import Scope


def add_load_cuts(m: Model, scope: Scope, clock: Clock) -> None:
    add_startup(m, scope, clock)
    add_families(m, scope, (load_after_opening, load_before_makespan), clock)


def add_time_cuts(m: Model, scope: Scope, clock: Clock) -> None:
    add_families(m, scope, (within_slack, first_opens), clock)


def within_slack(m: Model, scope: Scope) -> Rows:
    """The energy above the route bound <= that of a known schedule. No term is negative, so each is bounded by it."""
    if scope.slack < math.inf:
        terms = [c.excess * m.X[c.key] for c in scope.choices if not c.step.before]
        terms += [(t.energy + t.target.energy + t.target.onward - t.source.onward) * m.Z[t.key] for t in scope.trips]
        yield "energy", total(terms) + m.TI <= scope.slack


def first_opens(m: Model, scope: Scope) -> Rows:
    """B[i, j] - L (1 - F[i, j, k]) <= opens[k]"""
    for c in scope.choices:
        if c.may_open and c.step.before:
            yield c.key, m.B[c.step.key] - c.step.latest * (1 - m.F[c.key]) <= m.opens[c.station.key]


def load_after_opening(m: Model, scope: Scope) -> Rows:
    """opens[k] + sum T X[., k] <= off[k]"""
    for k in scope.stations:
        yield k.key, m.opens[k.key] + load(m, k) <= m.off[k.key]


def load_before_makespan(m: Model, scope: Scope) -> Rows:
    """opens[k] + sum T X[., k] + the least time that follows an operation on k <= makespan"""
    if has_makespan(scope):
        for k in scope.stations:
            tail = min(c.tail for c in k.choices)
            yield k.key, m.opens[k.key] + load(m, k) + tail * m.U[k.key] <= m.makespan
