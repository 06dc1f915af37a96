"""solve(): runs a method, and turns what it found into an audited result."""

import inspect
import math
import threading
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from operator import attrgetter
from types import SimpleNamespace
from typing import Any

from fjspt.clock import Clock
from fjspt.errors import InternalError
from fjspt.heuristics.codec import Codec
from fjspt.heuristics.problem import known_until
from fjspt.heuristics.search import Found, Search
from fjspt.instances.objectives import bill_of, shop_for
from fjspt.instances.rules import rules_of, tariff
from fjspt.instances.shop import Instance
from fjspt.instances.timebase import iso_text
from fjspt.model.bounds.obstacles import obstacles
from fjspt.model.bounds.quick import quick_bound
from fjspt.model.outcome import meets
from fjspt.schedules.records import with_records
from fjspt.schedules.result import Elite, LateSchedule, Progress, Result
from fjspt.schedules.schedule import Schedule
from fjspt.settings import SearchSettings
from fjspt.solver.interrupts import stoppable
from fjspt.solver.methods import prepare, run_method
from fjspt.solver.options import Options, checked_options
from fjspt.solver.scoreboard import Scoreboard
from fjspt.solver.vetting import Vetted, bill_in, rank, value_slack, vet, vet_elite, vet_start

# Kept back from the time limit for each operation. Some rules add to the audit and to the search's last step.
AUDIT_SECONDS = 3e-5
MORE_SECONDS = {"fleet": 6e-5, "setup": 4e-5, "calendar": 3e-5, "restart": 2e-5, "tariff": 6e-5}
_RECORDED = {"calendar": "calendar", "pin": "pins", "wait": "waits", "due": "due_dates", "restart": "restarts"}


def solve(
    shop: Instance,
    *,
    method: str = "auto",
    objective: str | None = None,
    time_limit: float | None = None,
    evaluations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    start_from: Schedule | None = None,
    formulation: str | None = None,
    critical_path: str = "compiled",
    settings: SearchSettings | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """The best schedule found, audited, with a proven bound on how much better any could be.

    `method` is "auto", "exact", "qqd" or "qqd-plus". `objective` is "energy", "makespan", "tardiness" or "cost"; by
    default the tardiness if a job has a due date, else the cost if there is a tariff, else the energy. The solve ends
    at `time_limit` seconds or after `evaluations`, whichever comes first; with neither, after 10 s (60 s for "exact",
    the paper's budget for "qqd"). The same `seed`, `threads` and `evaluations` give the same schedule. The result is
    never worse than `start_from`. `progress` is called in this thread with each piece of news. Ctrl-C, or setting
    `stop`, ends the solve early with the best so far and `result.interrupted`.
    """
    shop = shop_for(shop, objective)
    options = checked_options(shop, SimpleNamespace(**locals()))
    prepare(method, options.objective, [shop])
    with stoppable(stop) as event:
        return solve_checked(shop, options, progress, event)


def check_options(shop: Instance, **keywords: Any) -> Options:
    """Takes the keywords of `solve`, with its defaults, and raises the InputError that it would."""
    call = inspect.signature(solve).bind(shop, **keywords)
    call.apply_defaults()
    return checked_options(shop, SimpleNamespace(**call.arguments))


def solve_checked(
    shop: Instance,
    options: Options,
    progress: Callable[[Progress], None] | None,
    stop: threading.Event,
    prefer: Callable[[Schedule], Schedule] | None = None,
) -> Result:
    """`prefer` turns the best schedule into another that is at least as good."""
    limit, objective = options.time_limit, options.objective
    kept_back = shop.num_operations * (AUDIT_SECONDS + sum(MORE_SECONDS.get(rule, 0) for rule in rules_of(shop)))
    clock = Clock(limit and max(limit / 2, limit - kept_back), stop_when=stop.is_set)
    reasons = obstacles(shop)
    board = Scoreboard(clock, quick_bound(shop, objective), progress)
    board.infeasible = bool(reasons)
    start = vet_start(shop, options.start_from, objective) if options.start_from else None
    search, exact, bill_bound = run_method(shop, options, clock, board)

    found = [vet_elite(search.codec, champion) for champion in _soonest_best(search, options.method)]
    found += [vet(shop, exact, objective)] if exact else []
    best = min([*found, *([start] if start else [])], key=rank, default=None)
    if prefer and best and (preferred := prefer(best.schedule)) != best.schedule:
        best = vet(shop, preferred, objective)
    result = Result(
        instance=shop.name,
        status="unknown",
        objective=objective,
        lower_bound=board.bound,
        method=options.method,
        seed=options.seed,
        evaluations=search.evaluations,
        interrupted=stop.is_set(),
        options=options.as_recorded(),
        rules=recorded_rules(shop),
        timebase=shop.timebase,
        doubts=(*shop.doubts, *(options.start_from.doubts if options.start_from else ())),
        start_value=start.value if start and not start.lateness else None,
        archive=_archive(search) if options.method != "exact" else (),
        operators=search.operator_counts() if options.method != "exact" else (),
    )
    if best is None or best.lateness:
        result = _without_schedule(result, best, board, reasons)
    else:
        result = _with_bill_bound(_with_schedule(result, best, shop, board), shop, bill_in(best), bill_bound)
        result = replace(result, baseline=_baseline(search, best.schedule))
    end = Progress(clock.elapsed(), result.evaluations, result.value, result.lower_bound)
    if progress:
        progress(end)
    return replace(result, seconds=end.seconds, trace=(*board.trace, end))


def _soonest_best(search: Search, method: str) -> list[Found]:
    """The best elite, or of equally good ones that which ends first. The paper's method keeps its own.

    There is none if it ends where the search no longer knows the shifts.
    """
    best = search.best()
    if best.makespan > known_until(search.codec.shop):
        return []
    scores = attrgetter("lateness", "tardiness", "cost" if search.problem.priced else "energy")
    equals = [each for each in search.elites() if scores(each) == scores(best)] if method != "qqd" else []
    return [min([best, *equals], key=attrgetter("makespan"))]


def _with_schedule(result: Result, best: Vetted, shop: Instance, board: Scoreboard) -> Result:
    slack = value_slack(shop, result.objective)
    if board.infeasible or board.bound > best.value + 1e-9 * abs(best.value) + slack:
        proof = "that no schedule exists" if board.infeasible else f"a bound of {board.bound!r}"
        raise InternalError(f"the model proves {proof}, but the audit accepts one of value {best.value!r}")
    optimal = meets(best.value, board.bound)
    result = replace(
        result, status="optimal" if optimal else "feasible", lower_bound=best.value if optimal else board.bound
    )
    return with_figures(result, shop, best)


def with_figures(result: Result, shop: Instance, best: Vetted) -> Result:
    return replace(
        result,
        schedule=with_records(shop, best.schedule),
        energy=best.energy,
        energy_split=best.energy_split,
        makespan=best.makespan,
        tardiness=best.tardiness,
        cost=best.cost,
        num_idle=best.num_idle,
        num_trans=best.num_trans,
    )


def _with_bill_bound(result: Result, shop: Instance, bill: float, proven: float | None) -> Result:
    """Where another objective is proven, the cost or the energy that comes second gets a bound too."""
    if result.objective == (second := bill_of(shop)) or result.status != "optimal":
        return result
    bound = max(-math.inf if proven is None else proven, quick_bound(shop, second))
    if bound > bill + 1e-9 * abs(bill) + value_slack(shop, second):
        raise InternalError(f"the model proves that the {second} is at least {bound!r}, but the audit accepts {bill!r}")
    stated: dict[str, Any] = {f"{second}_bound": bill if meets(bill, bound) else bound}
    return replace(result, **stated)


def _baseline(search: Search, schedule: Schedule) -> float | None:
    if rules_of(search.shop).isdisjoint(("restart", "tariff")):
        return None
    from fjspt.heuristics.timed.codec import TimedCodec

    assert isinstance(search.codec, TimedCodec)
    return search.codec.baseline(schedule)


def _without_schedule(result: Result, best: Vetted | None, board: Scoreboard, reasons: list[str]) -> Result:
    limits = "deadlines and pinned starts" if "pins" in result.rules else "deadlines"
    if board.infeasible:
        reasons = reasons or [f"It is proven that no choice of machines and order meets all {limits} together."]
    elif best is None:
        reasons = ["No schedule was found that fits into the machines' open time. Check the shifts and the breaks."]
    else:
        reasons = [
            f"No schedule that meets the {limits} was found, nor a proof that there is none. More time may help."
        ]
    late = LateSchedule(best.schedule, best.lateness, best.energy, best.makespan) if best else None
    return replace(
        result, status="infeasible" if board.infeasible else "unknown", reasons=tuple(reasons), least_late=late
    )


def _archive(search: Search) -> tuple[Elite, ...]:
    def elite(found: Found) -> Elite:
        figures = found.num_idle, found.num_trans, found.energy, found.makespan
        tardiness = found.tardiness if search.problem.for_tardiness else None
        cost = found.cost if search.problem.priced else None
        return Elite(*figures, partial(_elite_schedule, search.codec, found), tardiness=tardiness, cost=cost)

    return tuple(elite(found) for found in search.elites() if found.lateness == 0)


def _elite_schedule(codec: Codec, found: Found) -> Schedule:
    return vet_elite(codec, found).schedule


def recorded_rules(shop: Instance) -> dict[str, Any]:
    return {
        "idle_policy": shop.idle_policy,
        "deadline": shop.deadline,
        "depot": "depot" in rules_of(shop),
        "releases": "release" in rules_of(shop),
        "job_deadlines": any(job.deadline is not None for job in shop.jobs),
        **({"vehicles": shop.fleet.vehicles} if shop.fleet else {}),
        **({"setups": True} if "setup" in rules_of(shop) else {}),
        **{key: True for rule, key in _RECORDED.items() if rule in rules_of(shop)},
        **({"base_power": shop.base_power} if shop.base_power else {}),
        **({"tariff": tariff.recorded(shop.tariff)} if shop.tariff else {}),
        **({"soft_deadlines": True} if shop.soft_deadlines else {}),
        **({"time_unit": shop.time_unit} if shop.time_unit else {}),
        **({"start": iso_text(shop.start), "timezone": shop.timezone} if shop.start else {}),
    }
