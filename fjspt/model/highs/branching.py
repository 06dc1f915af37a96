"""Plain branch and bound over HiGHS's simplex.

Where the relaxation is tight, that ends in a fraction of the time which HiGHS's own search spends on its first cuts.
"""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import highspy
import numpy as np

from fjspt.clock import Clock
from fjspt.instances.flat import Floats

_STATUS = highspy.HighsModelStatus
_OPTIONS: dict[str, Any] = {"output_flag": False, "presolve": "off", "threads": 1, "solve_relaxation": True}
_WHOLE = 1e-7  # a value so near to 0 or 1 counts as that
_SLICE = 0.2  # seconds for which the simplex runs without a look at the clock


class _Node(NamedTuple):
    """A bound on it, and those of the binaries in it."""

    bound: float
    lower: Floats
    upper: Floats


class Branching:
    """`ranks` has for each column 0 if it need not be whole, 2 if it is to be decided first, and otherwise 1."""

    def __init__(self, lp: highspy.HighsLp, ranks: Floats, clock: Clock) -> None:
        self._highs, self._clock = highspy.Highs(), clock.stage()
        for name, value in _OPTIONS.items():
            self._highs.setOptionValue(name, value)
        self._highs.passModel(lp)
        self._whole = np.flatnonzero(ranks).astype(np.int32)
        self._ranks = ranks[self._whole]
        self._open = [_Node(-math.inf, np.zeros(len(self._whole)), np.ones(len(self._whole)))]
        self._closed = math.inf  # the least bound of a node that is done with
        self.best = math.inf

    @property
    def bound(self) -> float:
        return min([self._closed, *(node.bound for node in self._open)])

    def run(self, most_nodes: int, gap: float, on_solution: Callable[[Floats], None]) -> bool:
        """Depth first. Tells whether the search is complete: no solution is more than `gap` below the best.

        It has a thread of its own, for the reason that a `Run` has.
        """
        with ThreadPoolExecutor(1, "fjspt-highs") as pool:
            try:
                return pool.submit(self._search, most_nodes, gap, on_solution).result()
            finally:
                self._clock.stop()
                pool.submit(self._highs.resetThreadScheduler, True)

    def _search(self, most_nodes: int, gap: float, on_solution: Callable[[Floats], None]) -> bool:
        for _ in range(most_nodes):
            if not self._open:
                break
            node = self._open[-1]
            value = node.bound if node.bound >= self.best - gap else self._solve(node)
            if value is None:
                return False
            self._open.pop()
            if value < self.best - gap:
                self._split(node._replace(bound=value), on_solution)
            else:
                self._closed = min(self._closed, value)
        return not self._open

    def _solve(self, node: _Node) -> float | None:
        highs = self._highs
        highs.changeColsBounds(len(self._whole), self._whole, node.lower, node.upper)
        while not self._clock.expired():
            highs.setOptionValue("time_limit", highs.getRunTime() + _SLICE)
            highs.run()
            if (status := highs.getModelStatus()) == _STATUS.kOptimal:
                return float(highs.getInfo().objective_function_value)
            if status != _STATUS.kTimeLimit:
                return math.inf if status == _STATUS.kInfeasible else None
        return None

    def _split(self, node: _Node, on_solution: Callable[[Floats], None]) -> None:
        solution = np.array(self._highs.getSolution().col_value)
        values = solution[self._whole]
        doubt = np.minimum(values, 1 - values)
        if doubt.max(initial=0.0) <= _WHOLE:
            self.best, self._closed = node.bound, min(self._closed, node.bound)
            on_solution(solution)
            return
        i = int(np.argmax((doubt > _WHOLE) * (self._ranks + doubt)))
        for value in (0.0, 1.0) if values[i] > 0.5 else (1.0, 0.0):
            lower, upper = node.lower.copy(), node.upper.copy()
            lower[i] = upper[i] = value
            self._open.append(_Node(node.bound, lower, upper))
