"""A machine's load lies between its first start and its end, or the makespan."""

from typing import Any

from fjspt.model.bounds.cuts.startup import first_setup_time, opening
from fjspt.model.bounds.validity import holds_under
from fjspt.model.formulation.equations import has_makespan
from fjspt.model.formulation.families import Model, Rows, load, setup_time
from fjspt.model.formulation.scope import Scope, Station


def _busy_from_opening(m: Model, k: Station) -> Any:
    return opening(m, k) + load(m, k) + setup_time(m, k) - first_setup_time(m, k)


@holds_under(
    "transport depot release deadline fleet setup calendar pin wait due from_zero first_to_last until_makespan "
    "restart base_load tariff outset",
    otherwise=(),
)
def load_after_opening(m: Model, scope: Scope) -> Rows:
    """opens[k] + sum T X[., k] + the set-ups after the first <= off[k]"""
    for k in scope.stations:
        yield k.key, _busy_from_opening(m, k) <= m.off[k.key]


@holds_under(
    "transport depot release deadline fleet setup calendar pin wait due from_zero first_to_last until_makespan "
    "restart base_load tariff outset",
    otherwise=(),
)
def load_before_makespan(m: Model, scope: Scope) -> Rows:
    """opens[k] + sum T X[., k] + the later set-ups + the least time that follows an operation on k <= makespan

    The closed time before any of its operations can end is added to the left.
    """
    if has_makespan(scope):
        for k in scope.stations:
            first_end = min(c.end(c.earliest) for c in k.choices)
            tail = min(c.tail for c in k.choices) + (first_end - k.hours.open_by(first_end))
            yield k.key, _busy_from_opening(m, k) + tail * m.U[k.key] <= m.makespan
