"""qqd-plus: builds first solutions, then spends the budget on annealing and tabu runs from the best elites."""

from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from typing import Any

import numpy as np

from fjspt.heuristics.archive import absorb, make_room, new_archive, offer
from fjspt.heuristics.decoder import decode_into
from fjspt.heuristics.jit.rng import new_rng
from fjspt.heuristics.learner import operator_counts
from fjspt.heuristics.plus import tuning
from fjspt.heuristics.plus.annealing import anneal
from fjspt.heuristics.plus.annealing.cooling import lower_energy
from fjspt.heuristics.plus.annealing.estimates import share_prices
from fjspt.heuristics.plus.annealing.moves import MOVES
from fjspt.heuristics.plus.construct import list_schedules, routes
from fjspt.heuristics.plus.routing import route_jobs
from fjspt.heuristics.plus.tabu import steps as tabu
from fjspt.heuristics.plus.tabu.shortening import shorten
from fjspt.heuristics.plus.team import Phase, Team
from fjspt.heuristics.plus.worker import Worker
from fjspt.heuristics.problem import ending_by
from fjspt.heuristics.search import Budget, Search
from fjspt.instances.rules import rules_of
from fjspt.instances.shop import Instance
from fjspt.schedules.result import OperatorCounts
from fjspt.settings import SearchSettings


def kernels(shop: Instance, objective: str) -> list[Any]:
    """Those that a search calls for this shop and objective."""
    rules = rules_of(shop)
    needed: list[Any] = [decode_into, offer, absorb, route_jobs, anneal.anneal]
    needed += [tabu.begin, tabu.search] if objective == "makespan" or "deadline" in rules else []
    return [*needed, share_prices] if "until_makespan" in rules else needed


class QQDPlus(Search):
    def __init__(self, shop: Instance, objective: str, seed: int, settings: SearchSettings, threads: int) -> None:
        super().__init__(shop, objective, tuning.ARCHIVE_BYTES, tuning.MOST_CELLS if settings.archive else 1)
        self._rng = np.random.default_rng(seed)
        self._kernel_rng = new_rng(seed)
        self._floor = 0.0  # the energy of the cheapest routes, where they were sought
        self._workers = []
        for stream in range(1, threads + 1):
            finds = new_archive(self.problem, min(tuning.WORKER_CELLS, self.archive.limit))
            make_room(finds, finds.limit)
            self._workers.append(Worker(self.problem, settings, finds, new_rng(seed, stream)))

    def run(self, budget: Budget) -> None:
        p = self.problem

        def meets_bound(best: float | None) -> bool:
            return best is not None and budget.suffices(best)

        with ThreadPoolExecutor(len(self._workers), "fjspt-search") as pool:
            team = Team(self, self._workers, pool, budget)
            self._construct(Phase(team, tuning.FIRST_SOLUTIONS, meets_bound))
            if p.for_makespan:
                shorten(Phase(team, 1 - tuning.ENERGY_AT_MAKESPAN, meets_bound), self._rng)
                makespan = self.best_value()
                frugal = p if makespan is None else ending_by(p, makespan)
                share = tuning.ENERGY_AT_MAKESPAN / max(tuning.ENERGY_AT_MAKESPAN, 1 - team.spent(team.evaluations))
                lower_energy(Phase(team, share, lambda best: False), frugal, self._floor, self._rng, brief=True)
            else:
                shorten(Phase(team, tuning.REACHING_DEADLINES, lambda best: best is not None), self._rng)
                lower_energy(Phase(team, 1.0, meets_bound), p, self._floor, self._rng)
            self.evaluations = team.evaluations

    def operator_counts(self) -> tuple[OperatorCounts, ...]:
        return operator_counts(MOVES, [worker.annealer.learner for worker in self._workers])

    def _construct(self, phase: Phase) -> None:
        """The cheapest routes come first. Where time matters too, ever quicker and better balanced ones follow."""
        p = self.problem
        power = float(p.energy.sum() / p.time.sum() + p.idling.power.mean()) or 1.0
        hurried = p.deadlines.exist or p.idling.stays_on
        hastes = tuning.HASTE_FOR_MAKESPAN if p.for_makespan else tuning.HASTE_WHERE_TIME_COSTS if hurried else (0,)
        for haste in hastes:
            ms = routes(p, haste * power, self._kernel_rng, phase.team.budget.clock)
            for solution in islice(list_schedules(p, ms), tuning.LIST_SCHEDULES):
                figures = self.add(solution)
                self._floor = self._floor if haste else figures.processing + figures.transport
                self.exchange()
                phase.team.built += 1
                phase.team.report()
                if phase.is_over():
                    return
