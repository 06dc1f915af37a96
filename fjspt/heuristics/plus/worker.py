"""One thread's share of a round: a cooling or a tabu run from one parent, in short calls to the kernels."""

import math
from collections.abc import Callable
from typing import NamedTuple

from fjspt.clock import Clock
from fjspt.heuristics.archive import Archive, best_value, offer
from fjspt.heuristics.decoder import decode
from fjspt.heuristics.plus import anneal, tabu
from fjspt.heuristics.problem import Problem, Solution
from fjspt.heuristics.rng import Rng
from fjspt.settings import SearchSettings

# Calls are sized by work, never by the clock, so that a run on evaluations repeats exactly.
OPERATIONS_PER_CALL = 10_000  # bursts times operations
STEPS_PER_CALL = 200_000  # tabu steps times operations
TEMPERATURE_STEPS = 50
QUENCH = 0.05  # the last part of a cooling, in which the temperature falls to about zero


class Round(NamedTuple):
    """It ends after `evaluations` or with `clock`, and early once `enough` accepts the worker's best value."""

    evaluations: float
    clock: Clock
    enough: Callable[[float | None], bool]
    spent: Callable[[], float]  # the used fraction of the whole search


class Heat(NamedTuple):
    hot: float
    cold: float
    penalty: float  # on a unit of lateness, to begin with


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

    def cool(self, p: Problem, parent: Solution, heat: Heat, turn: Round) -> None:
        a = self.annealer
        a.base_penalty, a.walk.penalty = heat.penalty, a.walk.penalty or heat.penalty
        anneal.begin(p, a, parent)
        first, bursts = a.evaluations, max(1, OPERATIONS_PER_CALL // p.size)
        while (done := a.evaluations - first) < turn.evaluations and not turn.clock.expired():
            cooled = done / turn.evaluations if turn.evaluations < math.inf else turn.clock.fraction_spent()
            stop = first + math.ceil(min(turn.evaluations, done + turn.evaluations / TEMPERATURE_STEPS, 2**60))
            temperature = heat.hot * (heat.cold / heat.hot) ** cooled * min(1.0, (1.002 - cooled) / QUENCH)
            anneal.anneal(p, self.judge, self.archive, a, bursts, stop, temperature, cooled, turn.spent())
            if self._has_enough(turn):
                return

    def descend(self, parent: Solution, far: float, turn: Round) -> None:
        p, t, a = self.judge, self.tabu, self.annealer
        tabu.begin(p, t, parent, far)
        stop, offered = int(min(t.evaluations + turn.evaluations, 2**60)), None
        while True:
            tabu.search(p, t, max(1, STEPS_PER_CALL // p.size), stop)
            if offered != (t.overdue, t.makespan):
                offered = t.overdue, t.makespan
                decode(p, t.best, a.decoded, a.network)
                offer(p, self.archive, t.best, a.decoded.figures)
            if self._has_enough(turn) or t.stuck or t.evaluations >= stop or turn.clock.expired():
                return

    def _has_enough(self, turn: Round) -> bool:
        self.best = best_value(self.judge, self.archive)
        return turn.enough(self.best)
