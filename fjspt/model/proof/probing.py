"""Narrows a scope further by asking the linear relaxation what a schedule within the slack can still do."""

import math

from fjspt.clock import Clock
from fjspt.model.bounds.assembly import assemble, translate
from fjspt.model.bounds.cuts.startup import first_variables
from fjspt.model.bounds.narrowing import settle
from fjspt.model.bounds.validity import holds_under
from fjspt.model.formulation.scope import Choice, Scope, Trip

_ROUNDS = 2


@holds_under(
    "transport depot release deadline fleet setup calendar pin wait due from_zero first_to_last until_makespan "
    "restart base_load tariff outset",
    otherwise=True,
)
def probe(scope: Scope, clock: Clock, patience: Clock) -> bool:
    """Drops choices and trips and shortens windows until `patience` expires. False if no schedule is left."""
    for _ in range(_ROUNDS if scope.slack < math.inf else 0):
        if patience.expired():
            break
        m = assemble(scope, None, clock)
        linear, firsts = translate(m, scope, clock).linear(patience), first_variables(m)
        ruled_out: set[Choice | Trip] = set()
        for c in sorted(scope.choices, key=lambda c: -c.excess):
            if not linear.allows(m.X[c.key]):
                ruled_out.add(c)
        for c in scope.choices:
            if c not in ruled_out:
                if c.key in firsts:
                    c.may_open = linear.allows(firsts[c.key])
                ruled_out.update(t for t in c.inbound if t.source not in ruled_out and not linear.allows(m.Z[t.key]))
        for k in scope.stations:
            k.close_after(linear.maximum(m.off[k.key]))
            k.most_idle = min(k.most_idle, linear.maximum(m.idle[k.key]))
        if not settle(scope, clock, ruled_out):
            return False
    return True
