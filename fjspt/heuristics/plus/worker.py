"""One thread's share of a round: a cooling or a tabu run from one parent, in short calls to the kernels."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from fjspt.clock import Clock
from fjspt.heuristics.archive import Archive, best_value, offer
from fjspt.heuristics.decoder import decode_into
from fjspt.heuristics.jit.rng import Rng
from fjspt.heuristics.plus import tuning
from fjspt.heuristics.plus.annealing import anneal
from fjspt.heuristics.plus.course import Course
from fjspt.heuristics.plus.tabu import steps as tabu
from fjspt.heuristics.problem import Problem, Solution
from fjspt.settings import SearchSettings


class Cooling(NamedTuple):
    problem: Problem
    parent: Solution
    courses: Sequence[Course]  # each starts from the parent, and has an equal share of the turn


class Descent(NamedTuple):
    parent: Solution
    far: float  # a time after every deadline and every sensible makespan


class Turn(NamedTuple):
    """It ends after `evaluations` or with `clock`, and early once `enough` accepts the worker's best value."""

    evaluations: float
    clock: Clock
    by_clock: bool  # whether the clock may hurry a cooling
    enough: Callable[[float | None], bool]
    spent: Callable[[int], float]  # the used fraction of the whole search, after so many evaluations of this turn


class Worker:
    """It runs coolings. A subclass has the annealer for its kind of shop."""

    annealer: Any

    def __init__(self, p: Problem, archive: Archive) -> None:
        self.judge = p
        self.archive = archive  # its finds in this round, which no other thread touches
        self.best: float | None = None

    @property
    def evaluations(self) -> int:
        return self.annealer.evaluations

    def work(self, task: Any, turn: Turn) -> None:
        assert isinstance(task, Cooling)
        p, a, first = task.problem, self.annealer, self.annealer.evaluations
        for number, course in enumerate(task.courses, 1):
            if number > 1 and turn.clock.expired():
                return
            stop = first + turn.evaluations * number / len(task.courses)
            self._begin(p, task.parent, course, stop)
            while a.evaluations < stop and not turn.clock.expired():
                hurried = turn.clock.fraction_spent() if turn.by_clock else 0.0
                self._go_on(p, hurried, turn.spent(a.evaluations - first))
                if self._has_enough(turn):
                    return

    def _begin(self, p: Problem, parent: Solution, course: Course, stop: float) -> None:
        raise NotImplementedError

    def _go_on(self, p: Problem, hurried: float, spent: float) -> None:
        raise NotImplementedError

    def _has_enough(self, turn: Turn) -> bool:
        self.best = best_value(self.judge, self.archive)
        return turn.enough(self.best)


class PlainWorker(Worker):
    annealer: anneal.Annealer

    def __init__(self, p: Problem, settings: SearchSettings, archive: Archive, rng: Rng) -> None:
        super().__init__(p, archive)
        self.annealer = anneal.new_annealer(p, settings, rng)
        self.tabu = tabu.new_tabu(p, rng)

    @property
    def evaluations(self) -> int:
        return self.annealer.evaluations + self.tabu.evaluations

    def work(self, task: Cooling | Descent, turn: Turn) -> None:
        if isinstance(task, Descent):
            self._descend(task, turn)
        else:
            super().work(task, turn)

    def _begin(self, p: Problem, parent: Solution, course: Course, stop: float) -> None:
        anneal.begin(p, self.annealer, parent, course, stop)

    def _go_on(self, p: Problem, hurried: float, spent: float) -> None:
        anneal.anneal(p, self.judge, self.archive, self.annealer, tuning.WORK_PER_CALL, hurried, spent)

    def _descend(self, task: Descent, turn: Turn) -> None:
        p, t, a = self.judge, self.tabu, self.annealer
        tabu.begin(p, t, task.parent, task.far)
        stop, offered = int(min(t.evaluations + turn.evaluations, 2**60)), None
        while True:
            tabu.search(p, t, max(1, tuning.TABU_WORK_PER_CALL // p.size), stop)
            if offered != (t.overdue, t.makespan):
                offered = t.overdue, t.makespan
                decode_into(p, t.best, a.decoded, a.network)
                offer(p, self.archive, t.best, a.decoded.figures)
            if self._has_enough(turn) or t.stuck or t.evaluations >= stop or turn.clock.expired():
                return
