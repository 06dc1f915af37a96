"""Holds the makespan down to the end of some job, where a later one could lower the bill."""

from fjspt.clock import Clock
from fjspt.model.formulation.families import Model, Rows, add_families, binaries, end, total
from fjspt.model.formulation.rates import has_negative_prices
from fjspt.model.formulation.rules.idle_policy import stays_on
from fjspt.model.formulation.scope import Scope, Step

PAST = ""
"""In the place of a job: the work that had started when the shop was planned again."""


def candidates(scope: Scope) -> list[Step]:
    """The jobs' last operations, if the makespan gains by negative prices or by leaving the time for a restart."""
    by_price = has_negative_prices(scope.shop) and (stays_on(scope) or scope.shop.base_power > 0)
    by_restart = stays_on(scope) and any(k.restart for k in scope.powered)
    return [o for o in scope.steps if not o.after] if by_price or by_restart else []


def soonest_makespan(scope: Scope) -> float:
    return max(scope.last_end, *(min(c.end(c.earliest) for c in o.choices) for o in scope.steps if not o.after))


def add_variables(m: Model, scope: Scope) -> None:
    jobs = [o.key[0] for o in candidates(scope)]
    m.last = binaries([*jobs, PAST] if jobs and scope.last_end else jobs, "1 if the job ends last")


def add_rows(m: Model, scope: Scope, clock: Clock) -> None:
    add_families(m, scope, (one_last, makespan_reached), clock)


def one_last(m: Model, scope: Scope) -> Rows:
    """sum last[.] = 1"""
    if m.last:
        yield "all", total(m.last.values()) == 1


def makespan_reached(m: Model, scope: Scope) -> Rows:
    """makespan <= B[i, last] + T[i, last] + pause[i, last] + L (1 - last[i])"""
    for o in candidates(scope):
        large = max(0.0, scope.horizon - min(c.earliest + c.time for c in o.choices))
        yield o.key[0], m.makespan <= end(m, o) + large * (1 - m.last[o.key[0]])
    if PAST in m.last:
        yield PAST, m.makespan <= scope.last_end + (scope.horizon - scope.last_end) * (1 - m.last[PAST])
