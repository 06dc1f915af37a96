"""The wait after an operation. It is part of Eq. (10), and of the rows named `departs_when_ready`."""

from typing import Any

from fjspt.model.formulation.families import Model, end
from fjspt.model.formulation.scope import Step


def ready(m: Model, o: Step) -> Any:
    """When the job can go on or leave after this operation."""
    return end(m, o) + o.wait
