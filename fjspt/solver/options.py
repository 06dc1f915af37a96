"""The options of a solve: checked, and with the method's defaults filled in."""

import math
import os
from dataclasses import asdict, dataclass
from numbers import Integral, Real
from types import SimpleNamespace
from typing import Any

from fjspt.errors import InputError
from fjspt.instances.checks import one_of, shown
from fjspt.instances.objectives import objective_for
from fjspt.instances.rules import refuse_later_rules
from fjspt.instances.shop import Instance
from fjspt.model.formulation.size import check_size
from fjspt.schedules.result import Objective
from fjspt.schedules.schedule import Schedule
from fjspt.settings import CRITICAL_PATHS, FORMULATIONS, METHODS, SearchSettings, paper_budget
from fjspt.validate.rule_audit import check_plan, with_found_trips

DEFAULT_SECONDS = {"auto": 10.0, "qqd-plus": 10.0, "exact": 60.0}
MOST_THREADS = 256


@dataclass(frozen=True, kw_only=True)
class Options:
    method: str
    objective: Objective
    time_limit: float | None
    evaluations: int | None
    seed: int
    threads: int
    start_from: Schedule | None
    formulation: str
    critical_path: str
    settings: SearchSettings

    def as_recorded(self) -> dict[str, Any]:
        """Those that the method used, as JSON values."""
        recorded: dict[str, Any] = {name: getattr(self, name) for name in ("time_limit", "evaluations", "threads")}
        recorded["start_from"] = self.start_from is not None
        if self.method in ("auto", "exact"):
            recorded["formulation"] = self.formulation
        if self.method == "qqd":
            recorded["critical_path"] = self.critical_path
        if self.method != "exact":
            recorded["settings"] = asdict(self.settings)
        return recorded


def checked_options(shop: Instance, given: SimpleNamespace) -> Options:
    """`given` has every keyword of `solve`, as the user gave it."""
    method, formulation = given.method, FORMULATIONS[0] if given.formulation is None else given.formulation
    instance_of(shop, Instance, "shop", "; fjspt.read(path) gives one")
    one_of(method, METHODS, "method")
    objective = objective_for(shop, given.objective)
    one_of(formulation, FORMULATIONS, "formulation")
    one_of(given.critical_path, CRITICAL_PATHS, "critical path")
    if given.settings is not None:
        instance_of(given.settings, SearchSettings, "settings")
    chosen = given.settings or SearchSettings()
    for is_set, what, methods in (
        (given.formulation is not None, "a formulation", ("auto", "exact")),
        (given.critical_path != "compiled", "the networkx critical path", ("qqd",)),
        (given.evaluations is not None, "a number of schedules to try (evaluations)", ("auto", "qqd", "qqd-plus")),
        (chosen != SearchSettings(), "a search setting", ("auto", "qqd", "qqd-plus")),
        (chosen.batch != SearchSettings.batch, "the setting batch", ("qqd",)),
        (not chosen.local_search, "the setting local_search", ("qqd",)),
    ):
        if is_set and method not in methods:
            raise InputError(f"{what} has no effect on the method {method}; it is for {' or '.join(methods)}")
    if method == "qqd":
        refuse_later_rules(shop, "the method qqd", "qqd-plus or auto", objective)
    if given.formulation == "positional":
        refuse_later_rules(shop, "the positional model", "the formulation precedence", objective)
    if method == "exact" and not shop.outset:  # `replan` checks that once it knows what is left
        check_size(shop, formulation, objective)
    start = None if given.start_from is None else _checked_start(shop, given.start_from)

    time_limit, evaluations = given.time_limit, given.evaluations
    if time_limit is None and evaluations is None:
        time_limit = DEFAULT_SECONDS.get(method)
        evaluations = paper_budget(shop.num_operations, len(shop.machines)) if method == "qqd" else None
    threads = _cores() if given.threads is None else whole(given.threads, "threads", 1, MOST_THREADS)
    return Options(
        method=method,
        objective=objective,
        time_limit=None if time_limit is None else _seconds(time_limit),
        evaluations=None if evaluations is None else whole(evaluations, "evaluations", 1, 10**15),
        seed=whole(given.seed, "the seed", 0, 2**63 - 1),
        threads=1 if method == "qqd" else threads,
        start_from=start,
        formulation=formulation,
        critical_path=given.critical_path,
        settings=chosen,
    )


def whole(value: Any, what: str, least: int, most: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= int(value) <= most:
        raise InputError(f"{what} must be a whole number from {least} to {most:,}, not {shown(value)}")
    return int(value)


def _seconds(value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < math.inf:
        raise InputError(f"the time limit must be a positive number of seconds, not {shown(value)}")
    return float(value)


def instance_of(value: Any, kind: type, what: str, hint: str = "") -> None:
    if not isinstance(value, kind):
        raise InputError(f"{what} must be of the class {kind.__name__}, not {shown(value)}{hint}")


def _checked_start(shop: Instance, start: Schedule) -> Schedule:
    """A start may be late, since mending that is a good use of it. One that names no trips gets some that fit."""
    instance_of(start, Schedule, "start_from", "; a result's is result.schedule")
    if start.now is not None:
        made = shop.timebase.moment(start.now)
        raise InputError(
            f"the schedule to start from has a history until {made}, which solve would change; use replan to keep it"
        )
    found = check_plan(shop, start)
    faults = [fault for fault in found.violations if fault.rule not in ("deadline", "claim")]
    if faults:
        more = f" (and {len(faults) - 1:,} more: an audit lists them)" if len(faults) > 1 else ""
        raise InputError(f"the schedule to start from breaks the shop's rules: {faults[0].message}{more}")
    return with_found_trips(start, found)


def _cores() -> int:
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(count or 1, MOST_THREADS)
