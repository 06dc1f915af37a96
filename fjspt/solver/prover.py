"""HiGHS's part of a solve, in a thread of its own: the relaxation's bound, then the whole model."""

import math
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from importlib import import_module
from typing import TYPE_CHECKING

from fjspt.clock import Clock
from fjspt.heuristics.archive import value_of
from fjspt.heuristics.search import Search
from fjspt.instances.objectives import bill_of
from fjspt.model.bounds.quick import quick_bound
from fjspt.model.outcome import Outcome
from fjspt.schedules.schedule import Schedule
from fjspt.solver.options import Options
from fjspt.solver.scoreboard import Scoreboard
from fjspt.solver.vetting import best_of

if TYPE_CHECKING:
    from fjspt.model.proof.exact import Cap

POLL_SECONDS = 0.005


def load_model() -> None:
    import_module("fjspt.model.bounds.relaxation")
    import_module("fjspt.model.proof.exact")


class Prover:
    def __init__(self, search: Search, options: Options, board: Scoreboard, clock: Clock) -> None:
        self.search, self.options, self.board = search, options, board
        self.clock = clock.stage()
        self.schedule: Schedule | None = None  # the best that HiGHS has returned
        self.bill_bound: float | None = None  # for the schedules that are as good as the best by the objective

    @contextmanager
    def beside(self, work: Callable[[], None]) -> Iterator[Future[None]]:
        """Does the work in the background for as long as the block runs."""
        with ThreadPoolExecutor(1, "fjspt-prover") as pool:
            future = pool.submit(work)
            try:
                yield future
            finally:
                self.clock.stop()
        future.result()

    def complete(self, work: Callable[[], None]) -> None:
        """Does the work to its end, while this thread keeps the user informed."""
        with self.beside(work) as future:
            while wait([future], 10 * POLL_SECONDS).not_done:
                self.board.tick()

    def pause(self, seconds: float) -> None:
        pause = self.clock.stage(seconds)
        while not (pause.expired() or self.board.is_settled()):
            time.sleep(POLL_SECONDS)

    def relax(self, seconds: float) -> None:
        if self.clock.expired() or self.board.is_settled():
            return
        shop, objective, clock = self.search.shop, self.options.objective, self.clock.stage(seconds)

        def post(bound: float) -> None:
            self.board.post(bound=bound)
            if self.board.is_settled():
                clock.stop()

        if objective == "tardiness":
            from fjspt.model.bounds.prices import priced_tardiness

            post(priced_tardiness(shop, clock, post))
            if self.board.best is not None or clock.expired():  # the relaxation can add only that there is no schedule
                return
        elif objective != "makespan" and (shop.tariff or shop.base_power):
            from fjspt.model.bounds.rents import rented_bill

            post(rented_bill(shop, clock if shop.tariff else clock.stage(seconds / 2), post))
            if shop.tariff or clock.expired():  # the relaxation knows no prices
                return
        self._load()
        from fjspt.model.bounds.relaxation import relaxation_bound

        cutoff = self.board.best
        self._take(relaxation_bound(shop, clock, objective=objective, cutoff=cutoff, on_progress=lambda _, b: post(b)))

    def prove(self, *, shares_schedules: bool = True) -> None:
        """Solves the whole model from the best known schedule, and starts anew whenever the search beats that."""
        while not (self.clock.expired() or self.board.is_settled()):
            self._load()
            if not self._prove_once(shares_schedules):
                return

    def lower_bill(self, seconds: float) -> None:
        """After a solve for the makespan or the tardiness: the least bill at that value, and a bound on it."""
        start, value = self._incumbent()
        if value is None or self.clock.expired():
            return
        self._load()
        from fjspt.model.proof.exact import Cap

        cap, bill = Cap(self.options.objective, value, self.board.suffices(value)), bill_of(self.search.shop)
        outcome = self._solve(self.clock.stage(seconds), bill, start, quick_bound(self.search.shop, bill), None, cap)
        if outcome.schedule is not None:
            self.schedule, self.bill_bound = outcome.schedule, outcome.bound

    def _load(self) -> None:
        """Pyomo takes longer to load than an easy shop to solve. So it loads at need, while the solve stands still."""
        with self.clock.paused():
            load_model()

    def _prove_once(self, shares_schedules: bool) -> bool:
        """Gives whether the search overtook HiGHS."""
        start, value = self._incumbent()
        own = math.inf if value is None else value

        def on_progress(best: float | None, bound: float) -> None:
            nonlocal own
            own = own if best is None else min(own, best)
            self.board.post(best if shares_schedules else None, bound)

        def overtaken() -> bool:
            found = self.search.champion and value_of(self.search.problem, self.search.champion)
            return found is not None and found + 1e-9 * abs(found) < own

        clock = Clock(parent=self.clock, stop_when=overtaken)
        before = self.board.bound
        outcome = self._solve(clock, self.options.objective, start, before, on_progress)
        self.board.withdraw(max(before, outcome.bound))  # HiGHS's running bounds may not have stood up to the checks
        self._take(outcome)
        if outcome.schedule is not None:
            self.schedule = outcome.schedule
            if shares_schedules:
                self.search.inbox.put(outcome.schedule)
        return overtaken()

    def _incumbent(self) -> tuple[Schedule | None, float | None]:
        """The better of the search's schedule and HiGHS's, and its value."""
        search, champion = self.search, self.search.champion
        known = [self.schedule] if self.schedule else []
        if champion is not None and champion.lateness == 0:
            known.append(search.codec.schedule(champion.solution))
        best = best_of(search.shop, known, self.options.objective)
        return (best.schedule, best.value) if best else (None, None)

    def _solve(
        self,
        clock: Clock,
        objective: str,
        start: Schedule | None,
        bound: float,
        on_progress: Callable[[float | None, float], None] | None,
        cap: "Cap | None" = None,
    ) -> Outcome:
        from fjspt.model.proof.exact import solve_exact

        return solve_exact(
            self.search.shop,
            clock,
            formulation=self.options.formulation,
            objective=objective,
            start=start,
            known_bound=bound,
            seed=self.options.seed,
            on_progress=on_progress,
            cap=cap,
        )

    def _take(self, outcome: Outcome) -> None:
        if outcome.infeasible:
            self.board.infeasible = True
        else:
            self.board.post(bound=outcome.bound)
