"""One run: call the method, audit what it returns, and sum it up. This is what workers execute."""

import json
import math
import pickle
import time
import traceback
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import msgspec

from fjspt.errors import InputError, InternalError
from fjspt.instances.checks import shown
from fjspt.instances.shop import Instance
from fjspt.schedules.result import Progress, Result
from fjspt.schedules.schedule import Schedule, from_starts, to_rides, to_starts
from fjspt.study.execution.claims import search_record
from fjspt.study.methods import keywords_of, solve_options
from fjspt.study.records import Key, MethodEntry, Run, storable

_TRACE_POINTS = 100
_FIGURES = ("energy", "makespan", "tardiness", "cost", "num_idle", "num_trans")


class Trial(NamedTuple):
    """All that a run needs. The shop and a user's function stay pickled until the run's own process opens them."""

    key: Key
    shop: bytes
    method: MethodEntry
    function: bytes | None
    options: dict[str, Any]  # seed, evaluations, time_limit, objective, threads
    schedule_file: str


class Finished(NamedTuple):
    run: Run
    schedule: bytes | None = None


class _Rejected(Exception):
    """A method returned something that cannot count."""


def failure(trial: Trial, error: str) -> Finished:
    instance, method, seed = trial.key
    text = storable(" ".join(error.split())[:1000])
    return Finished(Run(instance=instance, method=method, seed=seed, status="failed", error=text))


def execute(trial: Trial) -> Finished:
    try:
        shop = pickle.loads(trial.shop)
        result = _call_own(shop, trial, trial.function) if trial.function else _call_ours(shop, trial)
        return _summed_up(trial, _audited(shop, result))
    except (_Rejected, InputError, InternalError) as error:
        return failure(trial, str(error))
    except (Exception, SystemExit) as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        return failure(trial, f"{type(error).__name__}: {error} (in {place.name}, line {place.lineno})")


def _call_ours(shop: Instance, trial: Trial) -> Result:
    from fjspt.solver import solve

    return solve(shop, **solve_options(trial.method) | trial.options)


def _call_own(shop: Instance, trial: Trial, pickled: bytes) -> Result:
    """Only the schedule and the record of the search are taken on trust: the bound and the status are ours."""
    from fjspt.model.bounds.quick import quick_bound
    from fjspt.solver.solving import recorded_rules as recorded_rules

    function = pickle.loads(pickled)
    keywords = {name: trial.options[name] for name in keywords_of(function)}
    started = time.perf_counter()
    answer = function(shop, **keywords)
    seconds = time.perf_counter() - started
    objective = trial.options["objective"]
    ours: dict[str, Any] = {
        "status": "unknown",
        "objective": objective,
        "lower_bound": quick_bound(shop, objective),
        "method": trial.method.name,
        "seed": trial.options["seed"],
        **dict.fromkeys(("energy_bound", "cost_bound", "baseline")),
        "rules": recorded_rules(shop),
        "timebase": shop.timebase,
    }
    if isinstance(answer, Result):
        return replace(answer, **search_record(answer, objective), **ours)
    if answer is None or isinstance(answer, Schedule):
        return Result(instance=shop.name, schedule=answer, seconds=seconds, **ours)
    raise _Rejected(f"the method must return a Schedule, a Result or None, not {shown(answer)}")


def _audited(shop: Instance, result: Result) -> Result:
    from fjspt.model.outcome import meets
    from fjspt.validate.rule_audit import check_plan, with_found_trips

    if result.schedule is None:
        unknown: dict[str, Any] = dict.fromkeys(_FIGURES)
        return replace(result, **unknown)
    audit = check_plan(shop, result.schedule)
    if not audit.feasible:
        first, count = audit.violations[0], len(audit.violations)
        raise _Rejected(f"the audit rejects the schedule ({first.rule}, violation 1 of {count}): {first.message}")
    figures = {name: getattr(audit, name) for name in (*_FIGURES, "energy_split")}
    given = with_found_trips(result.schedule, audit)
    result = replace(result, schedule=from_starts(shop, *to_starts(shop, given), to_rides(shop, given)), **figures)
    assert result.value is not None
    return replace(result, status="optimal" if meets(result.value, result.lower_bound) else "feasible")


def _summed_up(trial: Trial, result: Result) -> Finished:
    from fjspt.formats.schedule_json import result_document

    instance, method, seed = trial.key
    total, processing, idle, transport = map(float, result.energy) if result.energy else (None,) * 4
    run = Run(
        instance=instance,
        method=method,
        seed=seed,
        status=result.status,
        energy=total,
        processing=processing,
        idle=idle,
        transport=transport,
        makespan=None if result.makespan is None else float(result.makespan),
        tardiness=None if result.tardiness is None else float(result.tardiness),
        cost=None if result.cost is None else float(result.cost),
        num_idle=result.num_idle,
        num_trans=result.num_trans,
        lower_bound=float(result.lower_bound) if math.isfinite(result.lower_bound) else None,
        evaluations=int(result.evaluations) or None,
        seconds=round(float(result.seconds), 6),
        schedule=trial.schedule_file if result.energy else None,
        trace=_thinned(result.trace),
        operators=result.operators,
    )
    msgspec.json.encode(run)  # what the journal cannot hold must fail here, and not in the study's process
    if run.schedule is None:
        return Finished(run)
    document = result_document(replace(result, archive=(), trace=(), operators=()))
    return Finished(run, json.dumps(document, separators=(",", ":")).encode())


def _thinned(trace: Sequence[Progress]) -> tuple[tuple[float, int, float], ...]:
    """The first point with a value, and the last in each hundredth of the run."""
    points = [(round(p.seconds, 6), int(p.evaluations), float(p.best)) for p in trace if p.best is not None]
    if len(points) <= _TRACE_POINTS:
        return tuple(points)
    axis = 1 if points[-1][1] else 0
    last = {math.ceil(point[axis] * _TRACE_POINTS / (points[-1][axis] or 1)): point for point in points[1:]}
    return points[0], *last.values()
