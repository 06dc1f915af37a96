"""The trip from the depot. Its time is part of a first choice's `arrival`, and so of the rows named `release`."""

from typing import Any

from fjspt.model.formulation.families import Model, total
from fjspt.model.formulation.scope import Scope


def energy(m: Model, scope: Scope) -> Any:
    return total(c.lead_energy * m.X[c.key] for c in scope.choices if c.lead_energy)
