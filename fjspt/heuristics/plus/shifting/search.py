"""qqd-plus where start times are decisions. The search for the shop without those rules gets it on time first."""

from dataclasses import replace
from typing import Any

from fjspt.heuristics.archive import Archive, absorb, bill, offer
from fjspt.heuristics.jit.rng import Rng
from fjspt.heuristics.plus import tuning as shared
from fjspt.heuristics.plus.chaining.search import untimed_search
from fjspt.heuristics.plus.course import Course
from fjspt.heuristics.plus.search import QQDPlus
from fjspt.heuristics.plus.shifting import tuning
from fjspt.heuristics.plus.shifting.anneal import (
    MOVES,
    TimedAnnealer,
    anneal_timed,
    begin,
    new_timed_annealer,
    tidied,
    tidy,
)
from fjspt.heuristics.plus.shifting.heat import scales_of
from fjspt.heuristics.plus.shifting.rounds import lower_bill
from fjspt.heuristics.plus.shifting.spreading import weekends
from fjspt.heuristics.plus.team import Enough, Phase, Team, never
from fjspt.heuristics.plus.worker import Worker
from fjspt.heuristics.problem import Problem, Solution, as_good_as
from fjspt.heuristics.rules.base_load import base_bill
from fjspt.heuristics.tasks.timing import measure_latest
from fjspt.heuristics.timed.codec import TimedCodec
from fjspt.heuristics.timed.decoder import decode_timed
from fjspt.instances.flat import flat_calendar
from fjspt.instances.memo import once_per_shop
from fjspt.instances.shop import Instance


class TimedWorker(Worker):
    def __init__(self, codec: TimedCodec, annealer: TimedAnnealer, archive: Archive) -> None:
        super().__init__(codec.problem, archive)
        self._codec, self.annealer = codec, annealer

    def _begin(self, p: Problem, parent: Solution, course: Course, stop: float) -> None:
        begin(self.annealer, parent, course, stop)

    def _go_on(self, p: Problem, hurried: float, spent: float) -> None:
        k, m = self._codec.plant, self._codec.meter
        anneal_timed(p, k, m, self.judge, self.archive, self.annealer, shared.WORK_PER_CALL, hurried, spent)


class TimedSearch(QQDPlus):
    codec: TimedCodec
    moves = MOVES

    @classmethod
    def kernels(cls, shop: Instance, objective: str) -> list[Any]:
        simpler, goal = _untimed(shop), _untimed_objective(objective)
        return [
            offer,
            absorb,
            decode_timed,
            anneal_timed,
            tidy,
            measure_latest,
            *untimed_search(simpler, goal).kernels(simpler, goal),
        ]

    def _new_worker(self, finds: Archive, rng: Rng) -> Worker:
        annealer = new_timed_annealer(self.codec, scales_of(self.codec, 0.0), self._settings, rng)
        return TimedWorker(self.codec, annealer, finds)

    def _spend(self, team: Team, meets_bound: Enough) -> None:
        p = self.problem
        share = tuning.UNTIMED_SHARE if p.size > tuning.SMALL else tuning.SMALL_UNTIMED_SHARE
        self._plan_untimed(Phase(team, share, meets_bound if p.hurries else never))
        hurry = Phase(team, tuning.HURRIED_SHARE, meets_bound if p.hurries else lambda best: best is not None)
        if not hurry.is_over():
            self._plan_untimed(hurry)
        rivals = [] if p.hurries else self._before_weekend(Phase(team, share, never))
        value, scales = self.best_value(), scales_of(self.codec, self.best().makespan)
        frugal = as_good_as(p, value) if p.hurries and value is not None else p
        for worker in self._workers:
            worker.annealer.plan.scales = worker.annealer.trial.scales = scales
        lower_bill(Phase(team, 1.0, never if p.hurries else meets_bound), self.codec, frugal, rivals, scales, self._rng)
        self.add(tidied(frugal, self.codec, self._workers[0].annealer, self.best().solution))
        self.exchange()

    def _before_weekend(self, phase: Phase) -> list[Solution]:
        """A plan that tries to end before the last weekend, if that would save much base load."""
        best, m = self.best(), self.codec.meter
        for end in weekends(flat_calendar(self.shop), best.makespan)[-1:]:
            saved = base_bill(m.rates, m.base_power, best.makespan) - base_bill(m.rates, m.base_power, end)
            if saved > tuning.WEEKEND_WORTH * abs(bill(self.problem, best)) and not phase.is_over():
                return [self._plan_untimed(phase, end)]
        return []

    def _plan_untimed(self, phase: Phase, deadline: float | None = None) -> Solution:
        shop, objective, seed = _untimed(self.shop), _untimed_objective(self.objective), int(self._rng.integers(2**63))
        shop = shop if deadline is None else replace(shop, deadline=min(deadline, shop.deadline or deadline))
        search = untimed_search(shop, objective)(shop, objective, seed, self._settings, len(self._workers))
        if self.archive.count:
            search.add(search.codec.encode(self.codec.schedule(self.best().solution)))
        phase.lend(search, same_values=self.problem.hurries)
        self.add(found := self.codec.encode(search.codec.schedule(search.best().solution)))
        self.exchange()
        phase.team.report()
        return found


@once_per_shop
def _untimed(shop: Instance) -> Instance:
    """A machine that can be switched off pays less for its waits, and the others share the base load."""
    machines = [
        replace(
            each,
            restart=None,
            idle_power=each.idle_power * (tuning.IDLING_LEFT if each.restart else 1.0)
            + shop.base_power / len(shop.machines),
            setup_power=each.idle_power if each.setup_power is None else each.setup_power,
        )
        for each in shop.machines
    ]
    policy = (
        "from_zero" if (shop.base_power or shop.outset) and shop.idle_policy == "first_to_last" else shop.idle_policy
    )
    return replace(shop, machines=machines, base_power=0.0, tariff=None, idle_policy=policy)


def _untimed_objective(objective: str) -> str:
    return "energy" if objective == "cost" else objective
