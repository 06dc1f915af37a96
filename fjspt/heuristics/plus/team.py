"""The workers of one search. They run in rounds, side by side, and pool their finds between rounds."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

from fjspt.clock import Clock
from fjspt.heuristics.archive import absorb, make_room
from fjspt.heuristics.plus.worker import Turn, Worker
from fjspt.heuristics.search import Budget, Search

REPORT_SECONDS = 0.02
Task = Any  # a Cooling, or another kind of work that the search's workers know
Enough = Callable[[float | None], bool]  # whether a phase can end at this best value


def never(best: float | None) -> bool:
    return False


class Phase:
    """A share of what is left of the budget, or of a phase: evaluations if the budget counts them, otherwise time."""

    clock: Clock
    _stop: float  # the team's evaluations at which it is over

    def __init__(self, team: "Team", share: float, enough: Enough, within: "Phase | None" = None) -> None:
        budget = team.budget
        clock, stop = (within.clock, within._stop) if within else (budget.clock, budget.evaluations or math.inf)
        self.team, self.enough = team, enough
        self._first = team.evaluations
        if budget.evaluations is None:
            self._stop, self.clock = math.inf, clock.stage(share * clock.remaining())
        else:
            self._stop = self._first + math.ceil(share * (stop - self._first))
            self.clock = clock.stage()
        self._outermost: Phase = within._outermost if within else self

    @property
    def evaluations(self) -> int:
        return self.team.evaluations - self._first

    def is_over(self) -> bool:
        return self.clock.expired() or self.team.evaluations >= self._stop or self.enough(self.team.search.best_value())

    def left(self) -> float:
        """The evaluations that each worker has left: under a time limit, an estimate from their pace so far."""
        if self._stop < math.inf:
            return (self._stop - self.team.evaluations) / len(self.team.workers)
        paced = self._outermost
        if not paced.evaluations:
            return math.inf
        return paced.evaluations / len(self.team.workers) * self.clock.remaining() / paced.clock.elapsed()

    def part(self, share: float) -> "Phase":
        """A share of what is left of this phase."""
        return Phase(self.team, share, self.enough, self)

    def lend(self, search: Search, *, same_values: bool = False) -> None:
        """Spends the phase on another search. Its values are reported only if they hold for this team's shop too."""
        team, before = self.team, self.team.built

        def report(evaluations: int, value: float | None) -> None:
            team.built = before + evaluations
            team.report(value if same_values else None)

        left = None if self._stop == math.inf else int(self._stop) - team.evaluations
        search.run(Budget(self.clock, left, report, self.enough))
        report(search.evaluations, None)

    def run(self, tasks: Sequence[Task], length: float) -> None:
        """One round, of `length` evaluations for each worker, or of all that is left if that is infinite."""
        workers = self.team.workers
        left = self._stop - self.team.evaluations
        length = length if length == math.inf else math.ceil(length)
        shares = [min(length, left if left == math.inf else (left + i) // len(workers)) for i in range(len(workers))]
        clock = self.clock.stage()

        def enough(best: float | None) -> bool:
            found = self.enough(best)
            if found and left == math.inf:
                clock.stop()  # on evaluations the others go on: where they stopped would depend on timing
            return found

        before = self.team.evaluations

        def spent(own: int) -> float:
            return self.team.spent(before + own * len(workers))

        self.team.run(tasks, [Turn(share, clock, left == math.inf, enough, spent) for share in shares], clock)


class Team:
    def __init__(self, search: Search, workers: Sequence[Worker], pool: ThreadPoolExecutor, budget: Budget) -> None:
        self.search, self.workers, self.budget, self._pool = search, workers, budget, pool
        self.built = 0  # evaluations outside the workers: first solutions, and the routes of estimates

    @property
    def evaluations(self) -> int:
        return self.built + sum(worker.evaluations for worker in self.workers)

    def spent(self, evaluations: int) -> float:
        """The used fraction of the budget, once there have been so many evaluations."""
        return evaluations / self.budget.evaluations if self.budget.evaluations else self.budget.clock.fraction_spent()

    def run(self, tasks: Sequence[Task], turns: Sequence[Turn], clock: Clock) -> None:
        jobs = zip(self.workers, tasks, turns, strict=True)
        futures = [self._pool.submit(worker.work, task, turn) for worker, task, turn in jobs]
        try:
            while wait(futures, REPORT_SECONDS).not_done:
                self.report()
        finally:
            clock.stop()  # a failing progress callback must not leave the workers running
        for future, worker in zip(futures, self.workers, strict=True):
            future.result()
            make_room(self.search.archive, worker.archive.count)
            absorb(self.search.problem, self.search.archive, worker.archive)
        self.search.exchange()
        self.report()

    def report(self, lent: float | None = None) -> None:
        values = [lent, self.search.best_value(), *(worker.best for worker in self.workers)]
        self.budget.report(self.evaluations, min((value for value in values if value is not None), default=None))
