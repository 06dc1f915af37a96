"""A pinned operation starts exactly at its stated time."""

from fjspt.model.formulation.families import Model, Rows
from fjspt.model.formulation.scope import Choice, Scope


def window(c: Choice) -> tuple[float, float]:
    """The starts for which a choice needs slots. Those of a pin must not include a closing that comes just then."""
    return c.earliest if c.step.pin is None else max(c.earliest, c.step.pin), c.latest


def pinned(m: Model, scope: Scope) -> Rows:
    """B[i, j] = pin[i, j]"""
    for o in scope.steps:
        if o.pin is not None:
            yield o.key, (o.pin, m.B[o.key], o.pin + scope.grace) if scope.grace else m.B[o.key] == o.pin
