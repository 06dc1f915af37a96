"""The plant's own draw, from time 0 until the makespan."""

from typing import Any

from fjspt.model.formulation.families import Model
from fjspt.model.formulation.scope import Scope


def energy(m: Model, scope: Scope) -> Any:
    return scope.shop.base_power * m.makespan if scope.shop.base_power else 0
