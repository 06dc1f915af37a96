"""Which objective a shop is solved for."""

from typing import Any

from fjspt.errors import InputError
from fjspt.instances.checks import shown, suggestion
from fjspt.instances.rules import rules_of
from fjspt.instances.shop import Instance
from fjspt.settings import OBJECTIVES


def objective_for(shop: Instance, asked: Any) -> Any:
    """Unless one is asked for, it is the tardiness if a job has a due date, and otherwise the energy."""
    has_dues = "due" in rules_of(shop)
    if asked is None:
        return "tardiness" if has_dues else "energy"
    if asked not in OBJECTIVES:
        hint = suggestion(str(asked), OBJECTIVES)
        raise InputError(f"the objective must be one of {', '.join(OBJECTIVES)}, not {shown(asked)}{hint}")
    if asked == "tardiness" and not has_dues:
        deadlines = any(job.deadline is not None for job in shop.jobs)
        way = "; --soft-deadlines turns the jobs' deadlines into due dates" if deadlines else ""
        raise InputError(f"the objective tardiness needs a job with a due date, and this shop has none{way}")
    return asked
