"""Solves a shop's whole model with HiGHS, and believes no more of the answer than it can check."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from fjspt.clock import Clock
from fjspt.instances.objectives import bill_of, shop_for
from fjspt.instances.shop import Instance
from fjspt.model.bounds.assembly import SEQUENCING, add_bill, assemble, tick_model, translate
from fjspt.model.bounds.cuts.startup import first_variables
from fjspt.model.bounds.grid import deadlines, delay_can_pay, leeway, start_step, value_step
from fjspt.model.bounds.narrowing import narrow, shortlist
from fjspt.model.bounds.tally import Tally
from fjspt.model.formulation import stretches, ticks
from fjspt.model.formulation.families import Model
from fjspt.model.formulation.rates import has_negative_prices
from fjspt.model.formulation.rules import calendar, fleet
from fjspt.model.formulation.scope import Scope
from fjspt.model.formulation.size import MAX_ROWS, check_size, model_size
from fjspt.model.highs.programme import AS_STATED, PROVE_ONLY, Answer, Programme
from fjspt.model.outcome import SUM_ERROR, OnProgress, Outcome, OutOfTime, meets
from fjspt.model.proof.delaying import rebuilt
from fjspt.model.proof.plan import Plan, solved_plan, tours_of
from fjspt.model.proof.probing import probe
from fjspt.model.proof.retiming import Timing, best_timing
from fjspt.schedules.schedule import Schedule, to_rides, to_starts

_PROBE_SECONDS = 10
_BRANCHING_NODES = 5000  # on a grid of ticks, before HiGHS's own search takes over

# A second run follows an answer that did not stand up to the checks. It also confirms that there is no schedule, and
# that there is no better one if HiGHS said so within _SUDDEN seconds, which is how faults in presolving show.
_CAREFUL = {"presolve": "off", "mip_feasibility_tolerance": 1e-9}
_SUDDEN = 0.5
_HAIR = 1e-5  # a relative gap that the tolerance of times can explain
_LEAK = 1e-8  # of the horizon: a start of HiGHS's that is so much too late could push work past a closing


class Cap(NamedTuple):
    """Only the schedules count whose makespan or tardiness is at most `value`. `is_least` if none has less."""

    objective: str
    value: float
    is_least: bool = False


def solve_exact(
    shop: Instance,
    clock: Clock,
    *,
    formulation: str,
    objective: str,
    start: Schedule | None,
    known_bound: float = -math.inf,
    seed: int = 0,
    on_progress: OnProgress | None = None,
    cap: Cap | None = None,
) -> Outcome:
    """The best schedule known when HiGHS or the clock is done, which may be the feasible `start`, and a bound.

    With a `cap` both are for the schedules within it, and a start that is not is ignored. If the prices then make
    the model too large, HiGHS is not asked.
    """
    shop = shop_for(shop, objective)
    check_size(shop, formulation, cap.objective if cap else objective)
    least = -math.inf if objective == "cost" and has_negative_prices(shop) else 0.0
    search = _Search(shop, objective, cap, max(least, known_bound), on_progress)
    if start is not None:
        search.start_from(start)
    infeasible = False
    with suppress(OutOfTime):
        if not search.tally.is_met() and model_size(shop, formulation, objective) <= MAX_ROWS:
            infeasible = search.run(formulation, clock, {"random_seed": seed % 2**31})
    return Outcome(bound=search.tally.bound, infeasible=infeasible, schedule=search.schedule)


class _Search:
    def __init__(
        self, shop: Instance, objective: str, cap: Cap | None, bound: float, on_progress: OnProgress | None
    ) -> None:
        self.shop, self.objective, self.cap = shop, objective, cap
        makespan = cap.value if cap and cap.objective == "makespan" else None
        self.tardiness = cap.value if cap and cap.objective == "tardiness" else math.inf
        self.ends_by = deadlines(shop, makespan)
        self.strictly_by = deadlines(shop, makespan, grace=0.0)  # a plan grants the tolerance itself
        self.leeway = leeway(shop, with_due_dates=True)
        step = value_step(shop, objective, makespan, least_tardy=self.tardiness < math.inf)
        self.tick = start_step(shop, makespan, least_tardy=self.tardiness < math.inf)
        if cap and cap.objective == "tardiness" and not cap.is_least and delay_can_pay(shop):
            step = self.tick = 0.0  # the tardiness that is to spare can buy any fraction of a delay
        self.tally = Tally(step, None, bound, on_progress)
        self.cutoff = math.inf
        self.plan: Plan | None = None
        self.schedule: Schedule | None = None

    def start_from(self, start: Schedule) -> None:
        machines, starts = to_starts(self.shop, start)
        tours = tours_of(to_rides(self.shop, start))
        self._offer(Plan(self.shop, machines, starts, self.strictly_by.tolist(), tours), starts)

    def run(self, formulation: str, clock: Clock, options: dict[str, Any]) -> bool:
        """Improves the schedule and the bound, and tells whether it is proven that no schedule exists."""
        tally = self.tally
        self.cutoff = math.inf if tally.value is None else tally.below(tally.value)
        if not self._refute(formulation, clock, options | (PROVE_ONLY if self.plan else {})) or self._holds_plan():
            return False
        if tally.value is not None:
            tally.offer_bound(tally.value, 0.0)
        return self.plan is None

    def _holds_plan(self) -> bool:
        """Whether the best known schedule is within the cutoff, and so a solution of the model."""
        return self.tally.value is not None and self.tally.value <= self.cutoff

    def _refute(self, formulation: str, clock: Clock, options: dict[str, Any], *, strict: bool = False) -> bool:
        """Searches among the schedules within the cutoff, and tells whether there is none.

        Off the grid, the model lets times overrun their limits by the tolerance, and so can save a hair of energy. If
        that is all which is left of the gap, a `strict` search follows, in which none does.
        """
        ends_by = self.strictly_by if strict else self.ends_by
        scope = narrow(shortlist(self.shop, self.objective, ends_by, self.cutoff, self.tardiness), clock, strict=strict)
        if scope is not None and not (scope.is_legible and calendar.slot_count(scope) <= MAX_ROWS):
            return False
        if scope is None or not probe(scope, clock, clock.stage(min(_PROBE_SECONDS, clock.remaining() / 4))):
            return True
        m = self._model(scope, formulation, clock)
        programme = translate(m, scope, clock)
        status = self._branch(m, programme, clock).status if hasattr(m, "tick") else "stopped"
        if status != "stopped" or self.tally.is_met():
            return status == "infeasible"
        if self.objective == "cost":
            options = options | AS_STATED
        stopwatch = Clock()
        status = self._ask(m, formulation, programme, clock, options).status
        if status == "stopped" or self.tally.is_met():
            return False
        best = self.tally.value
        is_close = status == "solved" and best is not None and best - self.tally.bound <= _HAIR * abs(best)
        if is_close and self.leeway and not strict:
            return self._refute(formulation, clock, options, strict=True)
        if status == "infeasible" and self.plan and not self._holds_plan() and stopwatch.elapsed() > _SUDDEN:
            return True
        return self._ask(m, formulation, programme, clock, options | _CAREFUL).status == "infeasible"

    def _model(self, scope: Scope, formulation: str, clock: Clock) -> Model:
        if self.objective == "cost":
            scope.most_cost = self.cutoff + SUM_ERROR * abs(self.cutoff)
            if not self.leeway and ticks.is_coarse(scope, self.tick):
                return tick_model(scope, clock, self.tick)
        m = assemble(scope, formulation, clock)
        if self.objective == bill_of(self.shop):
            add_bill(m, scope, clock)
        return m

    def _ask(self, m: Model, formulation: str, programme: Programme, clock: Clock, options: dict[str, Any]) -> Answer:
        """One run of HiGHS."""
        tally, error, bound_before = self.tally, programme.error, self.tally.bound

        def watch(bound: float) -> bool:
            return (tally.value is None or bound <= tally.value + error) and tally.offer_bound(bound, error)

        answer = programme.solve(
            clock,
            start=_binaries(m, formulation, self.plan) if self.plan and self._holds_plan() else (),
            watch=watch,
            on_solution=lambda: self._take_solution(m),
            gap=tally.gap_to_close(error),
            **options,
        )
        if answer.value is not None:
            self._take_solution(m)
        return self._believe(m, answer, error, bound_before)

    def _branch(self, m: Model, programme: Programme, clock: Clock) -> Answer:
        stage, gap = clock.stage(0.7 * clock.remaining()), self.tally.gap_to_close(programme.error)
        answer = programme.branch(stage, m.X, _BRANCHING_NODES, lambda: self._take_solution(m), gap)
        return self._believe(m, answer, programme.error, self.tally.bound)

    def _take_solution(self, m: Model) -> None:
        plan = solved_plan(m, self.shop, self.strictly_by.tolist())
        if not stretches.stations(plan.scope):
            leak = self.leeway + _LEAK * max(start.ub for start in m.B.values())
            first = "tardiness" if self.tardiness < math.inf else self.objective
            self._offer(plan, best_timing(plan, first, [max(0.0, start.value - leak) for start in m.B.values()]))
        elif self.objective == bill_of(self.shop):
            plan.scope.most_tardiness = self.tardiness
            self._offer(plan, rebuilt(plan, m, self.leeway))
        elif plan.earliest and not plan.is_late(plan.earliest):
            self._offer(plan, plan.earliest)

    def _believe(self, m: Model, answer: Answer, error: float, bound_before: float) -> Answer:
        """A bound counts only if no schedule in hand contradicts it."""
        tally = self.tally
        if answer.status == "failed" or (self._holds_plan() and answer.bound > (tally.value or 0) + 2 * error):
            tally.bound = bound_before if tally.value is None else min(bound_before, tally.value)
        elif answer.bound <= self._ceiling(m) + 2 * error:
            tally.offer_bound(answer.bound, error)
        return answer

    def _ceiling(self, m: Model) -> float:
        """No solution of the model has a higher value. For the bill it takes a row to enforce the cutoff."""
        row = {"energy": "within_slack", "cost": "most_cost"}.get(self.objective)
        return self.cutoff if row is None or hasattr(m, row) else math.inf

    def _offer(self, plan: Plan, starts: Timing | None) -> None:
        if starts is None or (self.cap and not meets(plan.value(starts, self.cap.objective), self.cap.value)):
            return
        if self.tally.offer_value(plan.value(starts, self.objective)):
            self.plan, self.schedule = plan, plan.schedule(starts)


def _binaries(m: Model, formulation: str, plan: Plan) -> Iterator[tuple[Any, float]]:
    """The value that a plan gives each whole variable. HiGHS finds the others."""
    queues = {k: k.choices for k in plan.scope.stations}
    ones: list[tuple[Any, set[Any]]] = [
        (m.X, {c.key for c in plan.choices}),
        (m.U, {k.key for k in queues}),
        (first_variables(m), {queue[0].key for queue in queues.values()}),
    ]
    for variables, keys in ones:
        yield from ((variable, float(key in keys)) for key, variable in variables.items())
    if not hasattr(m, "tick"):
        yield from SEQUENCING[formulation].order_values(m, queues)
    yield from fleet.order_values(m, plan.runs)
