"""A job ends by the earlier of its own deadline and the shop's."""

import math

from fjspt.model.formulation.families import Model, Rows
from fjspt.model.formulation.scope import Scope


def deadline(m: Model, scope: Scope) -> Rows:
    """B[i, last] + T[i, last] <= deadline[i]"""
    for o in scope.steps:
        if not o.after and o.due < math.inf:
            yield o.key, m.B[o.key] + m.T[o.key] <= o.due
