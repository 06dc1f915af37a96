"""Puts a model together from its parts, and says beforehand how large it will be."""

import numpy as np

from fjspt.clock import Clock
from fjspt.instances.tables import tables
from fjspt.model import positional, precedence
from fjspt.model.cuts import add_cuts
from fjspt.model.equations import base_model
from fjspt.model.families import Model
from fjspt.model.highs import Programme
from fjspt.model.scope import Scope
from fjspt.model.startup import MOST_TRIPS

SEQUENCING = {"positional": positional, "precedence": precedence}


def assemble(scope: Scope, formulation: str | None, clock: Clock) -> Model:
    """The model of a formulation or, without one, the relaxation that has no sequencing."""
    m = base_model(scope, clock)
    if formulation:
        SEQUENCING[formulation].add_sequencing(m, scope, clock)
    add_cuts(m, scope, clock, lean=not formulation and len(scope.trips) > MOST_TRIPS)
    return m


def translate(m: Model, scope: Scope, clock: Clock) -> Programme:
    magnitude = scope.horizon
    if scope.objective == "energy":
        least = sum(min(c.energy + c.depot_energy for c in o.choices) for o in scope.steps)
        idling = float(np.max(tables(scope.shop).idle_power)) * scope.horizon
        magnitude = least + (scope.slack if scope.slack < np.inf else min(least, idling) if least else idling)
    return Programme(m, clock, horizon=scope.horizon, magnitude=magnitude)
