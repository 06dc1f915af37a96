"""What both formulations share: the objective, assignment, transport and the shop's rules.

Numbers are those of Qin et al. (2025). docs/milp.md lists where the print had to be corrected, and why.
"""

import math

from pyomo.core import Expression, Objective, Var

from fjspt.clock import Clock
from fjspt.model.formulation.families import Model, Rows, add_families, binaries, load, shares, times, total
from fjspt.model.formulation.scope import Scope


def routing_model(scope: Scope, clock: Clock) -> Model:
    """The variables, the objective and each job's route, with no constraint yet on when operations start."""
    m = Model(name="fjspt")
    _add_variables(m, scope)
    _add_objective(m, scope)
    families = (eq06_idle_time, eq07_trip_from, eq07_trip_to, eq12_one_machine, in_use, on_until_makespan)
    add_families(m, scope, families, clock)
    return m


def add_job_times(m: Model, scope: Scope, clock: Clock) -> None:
    """Each job keeps its order and its rules. A machine may still run many operations at once."""
    add_families(m, scope, (eq09_duration, eq10_job_order, release, deadline, last_end), clock)


def has_makespan(scope: Scope) -> bool:
    return scope.objective == "makespan" or scope.shop.idle_policy == "until_makespan"


def starts_late(scope: Scope) -> bool:
    """Whether a machine's switching on is a decision."""
    return scope.shop.idle_policy == "first_to_last"


def _add_variables(m: Model, scope: Scope) -> None:
    stations, until_makespan = scope.stations, scope.shop.idle_policy == "until_makespan"
    closes = {k.key: (0, scope.horizon if until_makespan else k.closes) for k in stations}
    m.X = binaries((c.key for c in scope.choices), "1 if the operation runs on the machine")
    m.Z = shares(
        (trip.key for trip in scope.trips), "1 if the job comes to the operation from one machine to the other"
    )
    m.U = binaries((k.key for k in stations), "1 if the machine is used")
    m.B = times({o.key: (o.earliest, o.latest) for o in scope.steps}, "the operation's start")
    m.T = times({o.key: (0, max(c.time for c in o.choices)) for o in scope.steps}, "the operation's time")
    m.on = times(closes if starts_late(scope) else dict.fromkeys(closes, (0, 0)), "when the machine is switched on")
    m.off = times(closes, "when the machine is switched off")
    m.idle = times({k.key: (0, min(k.most_idle, scope.horizon)) for k in stations}, "the machine's idle time")
    if has_makespan(scope):
        m.makespan = Var(bounds=(0, scope.horizon), doc="when the last operation ends")


def _add_objective(m: Model, scope: Scope) -> None:
    from_depot = total(c.depot_energy * m.X[c.key] for c in scope.choices if c.depot_energy)
    between = total(trip.energy * m.Z[trip.key] for trip in scope.trips if trip.energy)
    m.TP = Expression(expr=total(c.energy * m.X[c.key] for c in scope.choices), doc="Eqs. (2), (5): processing")
    m.TI = Expression(expr=total(k.idle_power * m.idle[k.key] for k in scope.stations), doc="Eq. (3): idling")
    m.TT = Expression(expr=from_depot + between, doc="Eqs. (4), (7): transport")
    m.energy = Expression(expr=m.TP + m.TI + m.TT, doc="Eq. (1)")
    m.objective = Objective(expr=m.energy if scope.objective == "energy" else m.makespan)


def eq06_idle_time(m: Model, scope: Scope) -> Rows:
    """Eq. (6): idle[k] = off[k] - on[k] - sum T X[., k]"""
    for k in scope.stations:
        yield k.key, m.idle[k.key] == m.off[k.key] - m.on[k.key] - load(m, k)


def eq07_trip_from(m: Model, scope: Scope) -> Rows:
    """Eq. (7): sum over k' of Z[i, j + 1, k, k'] = X[i, j, k]"""
    for c in scope.choices:
        if c.step.after:
            yield c.key, total(m.Z[trip.key] for trip in c.outbound) == m.X[c.key]


def eq07_trip_to(m: Model, scope: Scope) -> Rows:
    """Eq. (7): sum over k of Z[i, j, k, k'] = X[i, j, k']"""
    for c in scope.choices:
        if c.step.before:
            yield c.key, total(m.Z[trip.key] for trip in c.inbound) == m.X[c.key]


def eq09_duration(m: Model, scope: Scope) -> Rows:
    """Eq. (9): sum over k of T[i, j, k] X[i, j, k] = T[i, j]"""
    for o in scope.steps:
        yield o.key, total(c.time * m.X[c.key] for c in o.choices) == m.T[o.key]


def eq10_job_order(m: Model, scope: Scope) -> Rows:
    """Eq. (10): B[i, j - 1] + T[i, j - 1] + sum TR Z[i, j, ., .] <= B[i, j]"""
    for o in scope.steps:
        if o.before:
            travel = total(trip.time * m.Z[trip.key] for c in o.choices for trip in c.inbound if trip.time)
            yield o.key, m.B[o.before.key] + m.T[o.before.key] + travel <= m.B[o.key]


def eq12_one_machine(m: Model, scope: Scope) -> Rows:
    """Eq. (12): sum over k of X[i, j, k] = 1"""
    for o in scope.steps:
        yield o.key, total(m.X[c.key] for c in o.choices) == 1


def release(m: Model, scope: Scope) -> Rows:
    """sum over k of (release[i] + depot time[k]) X[i, 1, k] <= B[i, 1]"""
    for o in scope.steps:
        if not o.before:
            yield o.key, total(c.arrival * m.X[c.key] for c in o.choices) <= m.B[o.key]


def deadline(m: Model, scope: Scope) -> Rows:
    """B[i, last] + T[i, last] <= deadline[i]"""
    for o in scope.steps:
        if not o.after and o.due < math.inf:
            yield o.key, m.B[o.key] + m.T[o.key] <= o.due


def in_use(m: Model, scope: Scope) -> Rows:
    """X[i, j, k] <= U[k]"""
    for k in scope.stations:
        forced = [c for c in k.choices if len(c.step.choices) == 1]
        for c in forced[:1] or k.choices:
            yield c.key, m.X[c.key] <= m.U[k.key]


def last_end(m: Model, scope: Scope) -> Rows:
    """B[i, last] + T[i, last] <= makespan"""
    for o in scope.steps:
        if not o.after and has_makespan(scope):
            yield o.key, m.B[o.key] + m.T[o.key] <= m.makespan


def on_until_makespan(m: Model, scope: Scope) -> Rows:
    """makespan - L (1 - U[k]) <= off[k], under the policy until_makespan"""
    if scope.shop.idle_policy == "until_makespan":
        for k in scope.stations:
            yield k.key, m.makespan - scope.horizon * (1 - m.U[k.key]) <= m.off[k.key]
