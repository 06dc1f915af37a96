"""Many small questions to one linear relaxation, each answered from the basis of the last."""

import math
from collections.abc import Mapping
from typing import Any

import highspy
import numpy as np

from fjspt.clock import Clock
from fjspt.instances.flat import Floats

_STATUS = highspy.HighsModelStatus
_LONGEST = 0.5  # seconds for one question, which cannot be interrupted
_MARGIN = 1e-3  # added to a maximum, in scaled time, against the solver's tolerances
_PRIMAL_SIMPLEX = 4


class Linear:
    """Once the clock has expired, or when HiGHS gives no clear answer, it rules nothing out."""

    def __init__(self, lp: highspy.HighsLp, column: Mapping[int, int], unit: Floats, clock: Clock) -> None:
        self._highs, self._column, self._unit, self._clock = highspy.Highs(), column, unit, clock
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("presolve", "off")
        self._highs.setOptionValue("threads", 1)
        self._highs.passModel(lp)
        self._highs.setOptionValue("solve_relaxation", True)
        self._reached = np.zeros(lp.num_col_)
        self._has_costs = True

    def allows(self, variable: Any) -> bool:
        """Whether a variable can be 1. If not, it is 0 in all later questions."""
        i = self._column[id(variable)]
        if self._reached[i] > 1 - 1e-6:
            return True
        self._highs.changeColBounds(i, 1, 1)
        status = self._run()
        if status == _STATUS.kOptimal:
            self._reached = np.maximum(self._reached, self._highs.getSolution().col_value)
        self._highs.changeColBounds(i, 0, float(status != _STATUS.kInfeasible))
        return bool(status != _STATUS.kInfeasible)

    def maximum(self, variable: Any) -> float:
        highs, i = self._highs, self._column[id(variable)]
        if self._has_costs:
            self._has_costs, count = False, len(self._unit)
            highs.changeColsCost(count, np.arange(count, dtype=np.int32), np.zeros(count))
            highs.changeObjectiveOffset(0)
            highs.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX)
        highs.changeColCost(i, -1)
        most = -highs.getInfo().objective_function_value if self._run() == _STATUS.kOptimal else math.inf
        highs.changeColCost(i, 0)
        return float((most + _MARGIN) * self._unit[i])

    def _run(self) -> Any:
        if self._clock.expired():
            return _STATUS.kTimeLimit
        self._highs.setOptionValue("time_limit", self._highs.getRunTime() + _LONGEST)
        self._highs.run()
        return self._highs.getModelStatus()
