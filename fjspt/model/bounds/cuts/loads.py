"""A machine's load lies between its first start and its end, or the makespan."""

from fjspt.model.bounds.cuts.startup import opening
from fjspt.model.bounds.validity import holds_under
from fjspt.model.formulation.equations import has_makespan
from fjspt.model.formulation.families import Model, Rows, load
from fjspt.model.formulation.scope import Scope


@holds_under("transport", "depot", "release", "deadline", "from_zero", "first_to_last", "until_makespan", otherwise=())
def load_after_opening(m: Model, scope: Scope) -> Rows:
    """opens[k] + sum T X[., k] <= off[k]"""
    for k in scope.stations:
        yield k.key, opening(m, k) + load(m, k) <= m.off[k.key]


@holds_under("transport", "depot", "release", "deadline", "from_zero", "first_to_last", "until_makespan", otherwise=())
def load_before_makespan(m: Model, scope: Scope) -> Rows:
    """opens[k] + sum T X[., k] + the least time that follows an operation on k <= makespan"""
    if has_makespan(scope):
        for k in scope.stations:
            tail = min(c.tail for c in k.choices)
            yield k.key, opening(m, k) + load(m, k) + tail * m.U[k.key] <= m.makespan
