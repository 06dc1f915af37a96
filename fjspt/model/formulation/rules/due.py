"""Due dates. They bind nothing, so a model has them only where it minimises or limits the tardiness."""

import math

from pyomo.core import Expression

from fjspt.model.formulation.families import Model, Rows, end, times, total
from fjspt.model.formulation.scope import Scope, Step


def last_steps(scope: Scope) -> list[Step]:
    """Those whose delay counts."""
    return [o for o in scope.steps if o.weight and not o.after] if has_tardiness(scope) else []


def has_tardiness(scope: Scope) -> bool:
    return scope.objective == "tardiness" or scope.most_tardiness < math.inf


def add_variables(m: Model, scope: Scope) -> None:
    if has_tardiness(scope):
        steps = last_steps(scope)
        m.late = times({o.key[0]: (0, max(0.0, scope.horizon - o.due)) for o in steps}, "the job's delay")
        m.tardiness = Expression(expr=total(o.weight * m.late[o.key[0]] for o in steps), doc="the weighted delays")


def ends_late(m: Model, scope: Scope) -> Rows:
    """B[i, last] + T[i, last] + pause[i, last] - due[i] <= late[i]"""
    for o in last_steps(scope):
        yield o.key[0], end(m, o) - o.due <= m.late[o.key[0]]


def most_tardiness(m: Model, scope: Scope) -> Rows:
    """sum weight[i] late[i] <= the tardiness of a schedule worth finding"""
    if scope.most_tardiness < math.inf and last_steps(scope):
        yield "all", m.tardiness <= scope.most_tardiness
