"""A job ends by the earlier of its own deadline and the shop's."""

import math

from fjspt.model.formulation.families import Model, Rows, end
from fjspt.model.formulation.scope import Scope


def deadline(m: Model, scope: Scope) -> Rows:
    """B[i, last] + T[i, last] + pause[i, last] <= deadline[i]"""
    for o in scope.steps:
        if not o.after and o.deadline < math.inf:
            yield o.key, end(m, o) <= o.deadline
