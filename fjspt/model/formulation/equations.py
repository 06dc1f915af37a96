"""What both formulations share: the objective, assignment, each job's order, and the parts that the rules add.

Numbers are those of Qin et al. (2025). docs/milp.md lists where the print had to be corrected, and why.
"""

from pyomo.core import Expression, Objective, Var

from fjspt.clock import Clock
from fjspt.model.formulation.families import Model, Rows, add_families, binaries, end, times, total
from fjspt.model.formulation.rules import (
    base_load,
    calendar,
    deadline,
    depot,
    due,
    fleet,
    idle_policy,
    pin,
    release,
    setup,
    transport,
    wait,
)
from fjspt.model.formulation.scope import Scope


def routing_model(scope: Scope, clock: Clock) -> Model:
    """The variables, the objective and each job's route, with no constraint yet on when operations start."""
    m = Model(name="fjspt")
    _add_variables(m, scope)
    _add_objective(m, scope)
    trips = (transport.eq07_trip_from, transport.eq07_trip_to)
    families = (idle_policy.eq06_idle_time, *trips, eq12_one_machine, in_use, idle_policy.on_until_makespan)
    add_families(m, scope, families, clock)
    return m


def add_job_times(m: Model, scope: Scope, clock: Clock) -> None:
    """Each job keeps its order and its rules. A machine may still run many operations at once."""
    rules = (release.release, deadline.deadline, pin.pinned, due.ends_late, due.most_tardiness)
    add_families(m, scope, (eq09_duration, eq10_job_order, *rules, last_end), clock)


def add_machine_times(m: Model, scope: Scope, clock: Clock) -> None:
    """Each machine is on while it works. A model with positions is right without these, and stronger with them."""
    add_families(m, scope, (idle_policy.ends_before_off, idle_policy.starts_after_on), clock)


def has_makespan(scope: Scope) -> bool:
    return scope.objective == "makespan" or idle_policy.stays_on(scope) or scope.shop.base_power > 0


def _add_variables(m: Model, scope: Scope) -> None:
    m.X = binaries((c.key for c in scope.choices), "1 if the operation runs on the machine")
    transport.add_variables(m, scope)
    m.U = binaries((k.key for k in scope.stations), "1 if the machine is used")
    m.B = times({o.key: (o.earliest, o.latest) for o in scope.steps}, "the operation's start")
    m.T = times({o.key: (0, max(c.time for c in o.choices)) for o in scope.steps}, "the operation's time")
    for rule in (idle_policy, setup, fleet, calendar, due):
        rule.add_variables(m, scope)
    if has_makespan(scope):
        m.makespan = Var(bounds=(scope.last_end, scope.horizon), doc="when the last operation ends")


def _add_objective(m: Model, scope: Scope) -> None:
    processing = total(c.energy * m.X[c.key] for c in scope.choices) + setup.energy(m, scope)
    travel = depot.energy(m, scope) + transport.energy(m, scope) + fleet.energy(m, scope)
    m.TP = Expression(expr=processing, doc="Eqs. (2), (5): processing")
    m.TI = Expression(expr=idle_policy.energy(m, scope) + base_load.energy(m, scope), doc="Eq. (3): idling")
    m.TT = Expression(expr=travel, doc="Eqs. (4), (7): transport")
    m.energy = Expression(expr=m.TP + m.TI + m.TT, doc="Eq. (1)")
    m.objective = Objective(expr=0 if scope.objective == "cost" else m.component(scope.objective))  # see bill.py


def eq09_duration(m: Model, scope: Scope) -> Rows:
    """Eq. (9): sum over k of T[i, j, k] X[i, j, k] = T[i, j]"""
    for o in scope.steps:
        yield o.key, total(c.time * m.X[c.key] for c in o.choices) == m.T[o.key]


def eq10_job_order(m: Model, scope: Scope) -> Rows:
    """Eq. (10): B[i, j - 1] + T[i, j - 1] + its pause and wait + sum TR Z[i, j, ., .] <= B[i, j]"""
    for o in scope.steps:
        if o.before:
            yield o.key, wait.ready(m, o.before) + transport.time_to(m, o) <= m.B[o.key]


def eq12_one_machine(m: Model, scope: Scope) -> Rows:
    """Eq. (12): sum over k of X[i, j, k] = 1"""
    for o in scope.steps:
        yield o.key, total(m.X[c.key] for c in o.choices) == 1


def in_use(m: Model, scope: Scope) -> Rows:
    """X[i, j, k] <= U[k]"""
    for k in scope.stations:
        forced = [c for c in k.choices if len(c.step.choices) == 1]
        for c in forced[:1] or k.choices:
            yield c.key, m.X[c.key] <= m.U[k.key]


def last_end(m: Model, scope: Scope) -> Rows:
    """B[i, last] + T[i, last] + pause[i, last] <= makespan"""
    for o in scope.steps:
        if not o.after and has_makespan(scope):
            yield o.key, end(m, o) <= m.makespan
