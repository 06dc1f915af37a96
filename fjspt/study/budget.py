"""How much work each run is given."""

import math
from numbers import Integral, Real
from typing import Any

from fjspt.errors import InputError
from fjspt.instances.checks import shown
from fjspt.study.records import Conditions, InstanceEntry, MethodEntry


def whole(value: Any, what: str, least: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= int(value) < 2**63:
        raise InputError(f"{what} must be a whole number of at least {least}, not {shown(value)}")
    return int(value)


def check_budget(evaluations: Any, time_limit: Any) -> tuple[int | None, float | None]:
    if time_limit is not None and not (isinstance(time_limit, Real) and 0 < float(time_limit) < math.inf):
        raise InputError(f"the time limit must be a positive number of seconds, not {shown(time_limit)}")
    return (
        None if evaluations is None else whole(evaluations, "evaluations"),
        None if time_limit is None else float(time_limit),
    )


def budget(conditions: Conditions, instance: InstanceEntry, method: MethodEntry) -> dict[str, Any]:
    """A run's `evaluations` and `time_limit`: the method's own, else the study's, else the paper's."""
    evaluations, time_limit = method.options.get("evaluations"), method.options.get("time_limit")
    if evaluations is None and time_limit is None:
        evaluations, time_limit = conditions.evaluations, conditions.time_limit
    if evaluations is None and time_limit is None:
        evaluations = 20 * instance.operations * instance.machines
    return {"evaluations": None if method.solver == "exact" else evaluations, "time_limit": time_limit}
