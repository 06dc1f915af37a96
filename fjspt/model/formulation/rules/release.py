"""A job's first operation waits for its release, and for the trip from the depot."""

from fjspt.model.formulation.families import Model, Rows, total
from fjspt.model.formulation.scope import Scope


def release(m: Model, scope: Scope) -> Rows:
    """sum over k of (release[i] + depot time[k]) X[i, 1, k] <= B[i, 1]"""
    for o in scope.steps:
        if not o.before:
            yield o.key, total(c.arrival * m.X[c.key] for c in o.choices) <= m.B[o.key]
