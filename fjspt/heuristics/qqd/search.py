"""Drives QQD's loop: keeps to the budget, makes room in the archive, and supplies networkx's critical paths."""

import math

from fjspt.heuristics.archive import make_room, offer
from fjspt.heuristics.decoder import decode_into
from fjspt.heuristics.learner import operator_counts
from fjspt.heuristics.qqd.loop import NEEDS_PATH, NEW_BEST, advance, new_run
from fjspt.heuristics.qqd.operators import BLIND_MUTATIONS, LOCAL_SEARCHES
from fjspt.heuristics.search import Budget, Pace, Search
from fjspt.instances.flat import flat_shop
from fjspt.instances.shop import Instance
from fjspt.schedules.result import OperatorCounts
from fjspt.settings import SearchSettings, paper_budget

KERNELS = decode_into, offer, advance

# Far beyond what shops of the paper's size fill, so that there no elite is ever dropped.
ARCHIVE_BYTES = 2**30
MOST_CELLS = 10**6
MOST_STEPS = 2000  # in one call of the kernel, since each may need a new cell


class QQD(Search):
    def __init__(
        self, shop: Instance, objective: str, seed: int, settings: SearchSettings, critical_path: str = "compiled"
    ) -> None:
        super().__init__(shop, objective, ARCHIVE_BYTES, MOST_CELLS)
        self._run = new_run(self.problem, settings, seed, critical_path == "compiled")
        self._names = LOCAL_SEARCHES if settings.local_search else BLIND_MUTATIONS

    def run(self, budget: Budget) -> None:
        """As published, it spends its whole budget, even once it has met the bound."""
        clock, pace = budget.clock, Pace()
        limit = budget.evaluations or math.inf
        while self.evaluations < limit and not (clock.expired() and self.archive.count):
            time_spent = -1.0 if budget.evaluations else clock.fraction_spent()
            with pace as steps:
                stop = int(min(limit, self.evaluations + steps))
                self._advance(stop, budget, time_spent)
            pace.steps = min(pace.steps, MOST_STEPS)
            budget.report(self.evaluations, self.best_value())

    def operator_counts(self) -> tuple[OperatorCounts, ...]:
        return operator_counts(self._names, [self._run.learner])

    def _advance(self, stop: int, budget: Budget, time_spent: float) -> None:
        make_room(self.archive, stop - self.evaluations)
        planned = budget.evaluations or paper_budget(self.problem.size, len(self.shop.machines))
        while self.evaluations < stop:
            reason = advance(self.problem, self.archive, self._run, stop, planned, time_spent)
            self.evaluations = int(self._run.evaluations)
            if reason == NEW_BEST:
                budget.report(self.evaluations, self.best_value())
            elif reason == NEEDS_PATH:
                self._supply_path()
                if budget.clock.expired():
                    return

    def _supply_path(self) -> None:
        from fjspt.heuristics.critical_graph import longest_path

        d, parent = self._run.decoded, self._run.parent
        path = longest_path(
            flat_shop(self.shop), d.timing.machine[:-1].tolist(), d.timing.time[:-1].tolist(), d.order.tolist()
        )
        self.archive.path[parent, : len(path)] = path
        self.archive.cells[parent]["path_length"] = len(path)
