"""replan(): keeps what has happened, solves the work that is left, and moves no more than that gains."""

import math
import threading
from collections.abc import Callable
from dataclasses import replace
from datetime import date
from types import SimpleNamespace
from typing import Any

from fjspt.clock import Clock
from fjspt.errors import InputError
from fjspt.heuristics.mending.search import Mender
from fjspt.instances import checks
from fjspt.instances.objectives import shop_for
from fjspt.instances.rules.outset import Outset
from fjspt.instances.shop import Instance
from fjspt.limits import TOLERANCE
from fjspt.model.formulation.size import check_size
from fjspt.schedules.result import Progress, Result
from fjspt.schedules.schedule import Schedule
from fjspt.settings import SearchSettings
from fjspt.solver import freezing
from fjspt.solver.interrupts import stoppable
from fjspt.solver.methods import prepare
from fjspt.solver.options import Options, checked_options, instance_of
from fjspt.solver.rejoining import only_history, rejoined, shifted
from fjspt.solver.solving import solve_checked
from fjspt.validate.changes import changes_between
from fjspt.validate.findings import later
from fjspt.validate.history import history_of
from fjspt.validate.remainder import Remainder, remainder

DEFAULT_SECONDS = 2.0
MENDING = 0.1  # of the time limit: for the freeze, for fitting the plan to the news, and for undoing idle changes
ENDING_SECONDS = 1.5e-4  # kept back for each operation, to audit the whole schedule and list its changes

Moment = float | str | date


def replan(
    shop: Instance,
    plan: Schedule,
    now: Moment,
    *,
    freeze: Moment | None = None,
    method: str = "auto",
    objective: str | None = None,
    time_limit: float | None = None,
    evaluations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    formulation: str | None = None,
    critical_path: str = "compiled",
    settings: SearchSettings | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """A new plan for `shop` as it is at `now`, which keeps all that `plan` has started before then.

    `plan` is the plan in force, with actual times where they differ. `now` and `freeze` are times of the shop, or
    dates and times. What `plan` starts before `freeze` keeps its machine and start wherever that is possible. The other
    keywords are those of `solve`, but the default time limit is 2 s. The result's schedule and figures cover the past
    and the future, and `result.changes` says what has changed. Of equally good plans, it prefers one that moves least.
    """
    shop = shop_for(shop, objective)
    if time_limit is None and evaluations is None and method != "exact":
        time_limit = DEFAULT_SECONDS
    stand_in = like_its_rest(shop)
    options = checked_options(stand_in, SimpleNamespace(**locals(), start_from=None))
    instance_of(plan, Schedule, "plan", "; a result's is result.schedule")
    present = _time(shop, now, "now")
    until = present if freeze is None else _time(shop, freeze, "freeze")
    if later(present, until):
        moments = tuple(map(shop.timebase.moment, (until, present)))
        raise InputError("the freeze is a moment and not a length of time, and {} lies before now, {}".format(*moments))
    prepare(method, options.objective, [stand_in])
    history = history_of(shop, plan, present)
    with stoppable(stop) as event:
        result = _replan(shop, plan, history, until, options, progress, event)
    return replace(result, doubts=(*shop.doubts, *plan.doubts))


def like_its_rest(shop: Instance) -> Instance:
    """A shop with the rules of the work that will be left. It is good for checking options and loading kernels."""
    instance_of(shop, Instance, "shop", "; fjspt.read(path) gives one")
    return replace(shop, outset=Outset(0.0, (), (), ()))


def _time(shop: Instance, moment: Any, what: str) -> float:
    time = shop.timebase.to_time(moment, what) if isinstance(moment, str | date) else checks.signed(moment, what)
    if time < 0:
        raise InputError(f"{what} cannot lie before the shop's start, {shop.timebase.moment(0)}")
    return time


def _replan(
    shop: Instance,
    plan: Schedule,
    history: Schedule,
    until: float,
    options: Options,
    progress: Callable[[Progress], None] | None,
    stop: threading.Event,
) -> Result:
    clock, limit = Clock(stop_when=stop.is_set), options.time_limit
    share = math.inf if options.evaluations is not None or limit is None else MENDING * limit
    left, frozen = remainder(shop, history, plan), freezing.frozen_rows(shop, plan, history, until)
    if left.shop is None:
        result = only_history(left, options)
    else:
        start = in_force = left.rest_of(plan)
        if frozen:
            mender = Mender(left.shop, options.objective, in_force, options.seed, options.evaluations)
            start = mender.keeping(until - TOLERANCE, clock.stage(share))
            rows = {row[:2]: row for row in left.whole(start)}
            kept = {step: row for step, row in frozen.items() if freezing.is_kept(row, rows[step])}
            left = remainder(freezing.with_pins(shop, kept), history, plan)
        result = _solve_rest(left, in_force, start, options, progress, stop, clock, share)
        result = rejoined(shop, left, replace(result, options=options.as_recorded() | {"start_from": True}))
    if result.schedule:
        freed = tuple(freezing.released(shop, history, frozen, result.schedule))
        result = replace(result, changes=changes_between(shop, plan, result.schedule, freed))
    elif result.least_late and frozen:
        result = replace(result, reasons=(*result.reasons, "Frozen work was kept in place. A shorter freeze may help."))
    return replace(result, seconds=result.seconds + clock.elapsed())


def _solve_rest(
    left: Remainder,
    in_force: Schedule,
    start: Schedule,
    options: Options,
    progress: Callable[[Progress], None] | None,
    stop: threading.Event,
    clock: Clock,
    share: float,
) -> Result:
    """`share` is the seconds for each mending."""
    rest, limit, settled = left.shop, options.time_limit, left.settled(options.objective)
    assert rest
    if options.method == "exact":
        check_size(rest, options.formulation, options.objective)
    mender = Mender(rest, options.objective, in_force, options.seed, options.evaluations)
    fitted = mender.fitted(start, clock.stage(share))
    ending = MENDING * (limit or 0.0) + ENDING_SECONDS * left.whole_shop.num_operations
    seconds = limit and max(limit / 2, limit - clock.elapsed() - ending)
    options = replace(options, start_from=fitted, time_limit=seconds)

    def nearest(best: Schedule) -> Schedule:
        return mender.nearest(best, Clock(share))

    with clock.paused():  # the solve has a clock of its own
        return solve_checked(rest, options, progress and (lambda news: progress(shifted(news, settled))), stop, nearest)
