"""One thread's share of a round: a cooling or a tabu run from one parent, in short calls to the kernels."""

import math
from collections.abc import Callable
from typing import NamedTuple

from fjspt.clock import Clock
from fjspt.heuristics.archive import Archive, best_value, offer
from fjspt.heuristics.decoder import decode_into
from fjspt.heuristics.jit.rng import Rng
from fjspt.heuristics.plus import tuning
from fjspt.heuristics.plus.annealing import anneal
from fjspt.heuristics.plus.tabu import steps as tabu
from fjspt.heuristics.problem import Problem, Solution
from fjspt.settings import SearchSettings

# Calls are sized by work, never by the clock, so that a run on evaluations repeats exactly.
WORK_PER_CALL = 600_000
STEPS_PER_CALL = 200_000  # tabu steps times operations


class Cooling(NamedTuple):
    problem: Problem
    parent: Solution
    hot: float
    cold: float
    thrift: float  # how much more processing and transport energy weigh than idle energy, at the start
    penalty: float  # the usual price of a unit of lateness
    hope: float  # the most idle energy that one move is believed to win back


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
    def __init__(self, p: Problem, settings: SearchSettings, archive: Archive, rng: Rng) -> None:
        self.judge = p
        self.archive = archive  # its finds in this round, which no other thread touches
        self.annealer = anneal.new_annealer(p, settings, rng)
        self.tabu = tabu.new_tabu(p, rng)
        self.best: float | None = None

    @property
    def evaluations(self) -> int:
        return self.annealer.evaluations + self.tabu.evaluations

    def work(self, task: Cooling | Descent, turn: Turn) -> None:
        if isinstance(task, Cooling):
            self._cool(task, turn)
        else:
            self._descend(task, turn)

    def _cool(self, task: Cooling, turn: Turn) -> None:
        p, a = task.problem, self.annealer
        a.walk.penalty = task.penalty * (a.walk.penalty / a.base_penalty if a.base_penalty and task.hope < math.inf else 1.0)
        a.base_penalty = task.penalty
        anneal.begin(p, a, task.parent)
        first, a.walk.most_hope = a.evaluations, task.hope
        while (done := a.evaluations - first) < turn.evaluations and not turn.clock.expired():
            cooled = max(done / turn.evaluations, turn.clock.fraction_spent() if turn.by_clock else 0.0)
            stop = first + math.ceil(min(turn.evaluations, done + turn.evaluations / tuning.TEMPERATURE_STEPS, 2**60))
            temperature = task.hot * (task.cold / task.hot) ** cooled * min(1.0, (1.002 - cooled) / tuning.QUENCH)
            a.walk.thrift = task.thrift ** max(0.0, 1 - cooled / tuning.THRIFTY)
            anneal.anneal(p, self.judge, self.archive, a, WORK_PER_CALL, stop, temperature, cooled, turn.spent(done))
            if self._has_enough(turn):
                return

    def _descend(self, task: Descent, turn: Turn) -> None:
        p, t, a = self.judge, self.tabu, self.annealer
        tabu.begin(p, t, task.parent, task.far)
        stop, offered = int(min(t.evaluations + turn.evaluations, 2**60)), None
        while True:
            tabu.search(p, t, max(1, STEPS_PER_CALL // p.size), stop)
            if offered != (t.overdue, t.makespan):
                offered = t.overdue, t.makespan
                decode_into(p, t.best, a.decoded, a.network)
                offer(p, self.archive, t.best, a.decoded.figures)
            if self._has_enough(turn) or t.stuck or t.evaluations >= stop or turn.clock.expired():
                return

    def _has_enough(self, turn: Turn) -> bool:
        self.best = best_value(self.judge, self.archive)
        return turn.enough(self.best)
