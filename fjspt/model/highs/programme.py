"""A Pyomo model as HiGHS takes it, and HiGHS's answer.

It hands plain matrices to highspy. Pyomo's own interfaces redirect the standard streams and swallow Ctrl-C, and two
of them cannot run in one process at once.
"""

import math
from collections.abc import Callable, Iterable
from typing import Any, Literal, NamedTuple

import highspy
import numpy as np
from pyomo.core import Binary, ConcreteModel, Constraint, Reals, SortComponents, UnitInterval, Var
from pyomo.repn.linear import LinearRepnVisitor
from pyomo.repn.util import VarRecorder

from fjspt.clock import Clock
from fjspt.model.highs.branching import Branching
from fjspt.model.highs.linear import Linear
from fjspt.model.highs.run import Run
from fjspt.model.outcome import keep_time

_TIME_SCALE = 2**10  # the horizon and the objective are scaled, by powers of 2, to about these sizes
_VALUE_SCALE = 2**13
_ERROR = 1e-5  # how far HiGHS's bound can be off, in the scaled objective
_FEASIBILITY = 1e-7  # and how far a scaled time can
_COMPLETING_NODES = 500

_OPTIONS: dict[str, Any] = {"threads": 1, "mip_rel_gap": 0.0, "mip_allow_cut_separation_at_nodes": False}
PROVE_ONLY: dict[str, Any] = {
    "mip_heuristic_effort": 0.0,
    "mip_find_analytic_centre": False,
    **{f"mip_heuristic_run_{name}": False for name in ("feasibility_jump", "rins", "rens", "root_reduced_cost")},
}
"""Options for a run that is to raise the bound, and spend no time on finding solutions."""
AS_STATED: dict[str, Any] = {"presolve": "off"}
"""Options for a model with prices. Presolving gains it nothing, and has been seen to cut off its optimum."""

_STATUS = highspy.HighsModelStatus


class Answer(NamedTuple):
    """`solved`: the search is complete. `bound` can be too high by the programme's `error`."""

    status: Literal["solved", "infeasible", "stopped", "failed"]
    bound: float
    value: float | None  # of the solution now in the model's variables, if there is one


class Programme:
    """A model as scaled matrices. `horizon` and `magnitude` are the rough sizes of its times and its objective."""

    def __init__(self, m: ConcreteModel, clock: Clock, *, horizon: float, magnitude: float) -> None:
        self._variables = [v for v in m.component_data_objects(Var) if not v.fixed]
        self._column = {id(v): i for i, v in enumerate(self._variables)}
        is_time = np.array([v.domain is Reals for v in self._variables], bool)
        self._unit = np.where(is_time, _power_of_two(horizon / _TIME_SCALE), 1.0)
        self._value_unit = _power_of_two(magnitude / _VALUE_SCALE)
        self._lp = highspy.HighsLp()
        known = {id(v): v for v in self._variables}
        self._terms = LinearRepnVisitor({}, var_recorder=VarRecorder(known, SortComponents.UNSORTED)).walk_expression
        self._set_columns(m)
        self._set_rows(m, clock, is_time)
        self.rows: int = self._lp.num_row_
        self.error = (_ERROR + _FEASIBILITY * float(np.abs(self._lp.col_cost_)[is_time].sum())) * self._value_unit

    def solve(
        self,
        clock: Clock,
        *,
        start: Iterable[tuple[Any, float]] = (),
        watch: Callable[[float], bool | None] | None = None,
        on_solution: Callable[[], None] | None = None,
        gap: float = 0.0,
        **options: float | str,
    ) -> Answer:
        """Runs HiGHS until it is done or the clock is. `watch` sees the bound as it rises, and stops it by True.

        `on_solution` is called with each better solution in the model's variables. The search is complete once the
        bound is within `gap` of a solution.
        """
        keep_time(clock)
        run = Run(_OPTIONS | options | {"mip_abs_gap": gap / self._value_unit})
        if run.highs.passModel(self._lp) == highspy.HighsStatus.kError:
            return Answer("failed", -math.inf, None)
        if given := self._completed({self._column[id(v)]: x for v, x in start}, clock, options):
            run.highs.setSolution(len(given), np.array(list(given), np.int32), np.array(list(given.values()), float))

        def is_enough() -> bool:
            if on_solution and run.solutions:
                self._load(run.solutions.pop())
                on_solution()
            return bool(watch and watch(run.bound * self._value_unit))

        if run.finish(clock, is_enough, whole=self._whole):
            return self._answer(run.highs)
        is_enough()
        return Answer("stopped", run.bound * self._value_unit, None)

    def _completed(self, given: dict[int, float], clock: Clock, options: dict[str, Any]) -> dict[int, float]:
        """A start with a value for every whole variable, or none.

        HiGHS would complete it by a search of its own, and report the bounds of that search as the whole model's.
        """
        if not given or all(i in given for i, v in enumerate(self._variables) if v.domain is Binary):
            return given
        run, values = (
            Run(_OPTIONS | options | {"mip_max_nodes": _COMPLETING_NODES}),
            np.array(list(given.values()), float),
        )
        run.highs.passModel(self._lp)
        run.highs.changeColsBounds(len(given), np.array(list(given), np.int32), values, values)
        is_done = run.finish(clock, lambda: False, whole=True)
        if is_done and run.highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible:
            return dict(enumerate(run.highs.getSolution().col_value))
        keep_time(clock)
        return {}

    def branch(self, clock: Clock, first: Var, most_nodes: int, on_solution: Callable[[], None], gap: float) -> Answer:
        """As `solve`, by plain branching on at most so many nodes. The variables in `first` are decided first."""
        ranks = np.array([v.domain is Binary for v in self._variables], float)
        ranks[[self._column[id(v)] for v in first.values() if not v.fixed]] = 2

        def take(columns: Any) -> None:
            self._load(columns)
            on_solution()

        tree = Branching(self._lp, ranks, clock)
        is_complete = tree.run(most_nodes, gap / self._value_unit, take)
        value = tree.best * self._value_unit if tree.best < math.inf else None
        if not is_complete:
            return Answer("stopped", tree.bound * self._value_unit, value)
        return Answer("infeasible" if value is None else "solved", tree.bound * self._value_unit, value)

    def solve_lowest(self, clock: Clock, variables: Iterable[Any]) -> bool:
        """For a linear programme: loads the optimum with the least sum of these variables, and tells whether it did.

        The optima are the solutions that keep each column and row with a dual value where one optimum has it.
        """
        first, second = Run(_OPTIONS), Run(_OPTIONS)
        for run in (first, second):
            run.highs.passModel(self._lp)
        if not first.finish(clock, lambda: False, whole=False) or self._answer(first.highs).status != "solved":
            return False
        found, highs, count = first.highs.getSolution(), second.highs, len(self._variables)
        for change, duals, values in (
            (highs.changeColsBounds, found.col_dual, found.col_value),
            (highs.changeRowsBounds, found.row_dual, found.row_value),  # type: ignore[attr-defined]
        ):
            kept = np.flatnonzero(np.abs(duals) > _FEASIBILITY).astype(np.int32)
            change(len(kept), kept, np.array(values)[kept], np.array(values)[kept])
        cost = np.zeros(count)
        cost[[self._column[id(v)] for v in variables]] = 1
        highs.changeColsCost(count, np.arange(count, dtype=np.int32), cost)
        if second.finish(clock, lambda: False, whole=False) and highs.getModelStatus() == _STATUS.kOptimal:
            self._load(highs.getSolution().col_value)
        return True

    def linear_bound(self, clock: Clock) -> float:
        """The optimum of the linear relaxation: infinite if it has no solution, and minus infinity if unknown."""
        run = Run(_OPTIONS | {"solve_relaxation": True, "presolve": "off"})  # presolving takes most of the time
        run.highs.passModel(self._lp)
        status = run.highs.getModelStatus() if run.finish(clock, lambda: False, whole=False) else None
        if status == _STATUS.kOptimal:
            return float(run.highs.getInfo().objective_function_value * self._value_unit)
        return math.inf if status == _STATUS.kInfeasible else -math.inf

    def linear(self, clock: Clock) -> Linear:
        return Linear(self._lp, self._column, self._unit, clock)

    def _load(self, columns: Any) -> None:
        for variable, x in zip(self._variables, (np.asarray(columns) * self._unit).tolist(), strict=True):
            variable.set_value(x, skip_validation=True)

    def _answer(self, highs: highspy.Highs) -> Answer:
        status, info = highs.getModelStatus(), highs.getInfo()
        value = None
        if info.primal_solution_status == highspy.kSolutionStatusFeasible:
            value = info.objective_function_value * self._value_unit
            self._load(highs.getSolution().col_value)
        bound = info.mip_dual_bound * self._value_unit if self._whole else -math.inf
        if status == _STATUS.kOptimal and value is not None:
            return Answer("solved", bound if self._whole else value, value)
        if status in (_STATUS.kInfeasible, _STATUS.kUnboundedOrInfeasible):
            return Answer("infeasible", math.inf, None)
        if status in (_STATUS.kTimeLimit, _STATUS.kInterrupt, _STATUS.kSolutionLimit):
            return Answer("stopped", bound, value)
        return Answer("failed", -math.inf, value)

    def _set_columns(self, m: ConcreteModel) -> None:
        lp, objective = self._lp, self._terms(m.objective.expr)
        cost = np.zeros(len(self._variables))
        cost[[self._column[v] for v in objective.linear]] = list(objective.linear.values())
        bounds = np.array(
            [(0, 1) if v.domain is Binary or v.domain is UnitInterval else v.bounds for v in self._variables], float
        )
        lp.num_col_, (lp.col_lower_, lp.col_upper_) = len(cost), bounds.T / self._unit
        lp.col_cost_, lp.offset_ = cost * self._unit / self._value_unit, objective.constant / self._value_unit
        whole = [v.domain is Binary for v in self._variables]
        self._whole = any(whole)
        if self._whole:
            lp.integrality_ = [highspy.HighsVarType(int(binary)) for binary in whole]

    def _set_rows(self, m: ConcreteModel, clock: Clock, is_time: Any) -> None:
        starts, columns, values, sides = [0], [], [], []
        for count, row in enumerate(m.component_data_objects(Constraint, active=True)):
            if not count % 256:
                keep_time(clock)
            low, body, high = row.to_bounded_expression(evaluate_bounds=True)
            terms = self._terms(body)
            columns += [self._column[v] for v in terms.linear]
            values += terms.linear.values()
            starts.append(len(columns))
            low, high = -math.inf if low is None else low, math.inf if high is None else high
            sides.append((low - terms.constant, high - terms.constant))
        index, row_of = np.array(columns, np.int32), np.repeat(np.arange(len(sides)), np.diff(starts))
        largest = np.ones(len(sides))  # a row can measure time by shares alone
        np.maximum.at(largest, row_of, np.abs(values))
        row_unit = 2.0 ** np.floor(np.log2(largest))
        row_unit[row_of[is_time[index]]] = self._unit[is_time][0]
        lp, matrix = self._lp, self._lp.a_matrix_
        lp.num_row_ = len(sides)
        lp.row_lower_, lp.row_upper_ = np.array(sides).T / row_unit
        matrix.format_, matrix.num_col_, matrix.num_row_ = highspy.MatrixFormat.kRowwise, lp.num_col_, lp.num_row_
        matrix.start_, matrix.index_ = np.array(starts, np.int32), index
        matrix.value_ = np.array(values) * self._unit[index] / row_unit[row_of]


def _power_of_two(size: float) -> float:
    return 2.0 ** math.ceil(math.log2(size)) if size > 0 else 1.0
