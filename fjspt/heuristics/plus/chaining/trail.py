"""A small shop's many short coolings form a trail: each starts from an earlier one's outcome.

Starting from the best elite would search the same surroundings again and again, and starting afresh would seldom get as
low. So the trail takes every outcome that is no worse, and now and then one that is a little worse.
"""

import math

import numpy as np

from fjspt.heuristics.plus.chaining import tuning
from fjspt.heuristics.plus.chaining.anneal import TaskAnnealer
from fjspt.heuristics.problem import Solution, copied


class Trail:
    def __init__(self, rng: np.random.Generator) -> None:
        self._rng = rng
        self._solution: Solution | None = None
        self._late = self._value = math.inf

    def follow(self, a: TaskAnnealer) -> Solution | None:
        """Considers the outcome of the annealer's last cooling, and gives the next one's parent, if it has one yet."""
        leniency = 1 + self._rng.exponential(tuning.LENIENCY)
        if a.course.hurries and (a.least_late, a.least) < (leniency * self._late, leniency * self._value):
            self._solution = copied(a.best)
            self._late, self._value = a.least_late, a.least
        return self._solution
