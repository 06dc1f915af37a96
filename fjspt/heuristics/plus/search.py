"""qqd-plus: builds first solutions, then spends the budget on annealing and tabu runs from the best elites."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from typing import Any

import numpy as np

from fjspt.clock import Clock
from fjspt.heuristics.archive import Archive, absorb, make_room, new_archive, offer
from fjspt.heuristics.decoder import decode_into
from fjspt.heuristics.jit.arrays import Indices
from fjspt.heuristics.jit.rng import Rng, new_rng
from fjspt.heuristics.learner import operator_counts
from fjspt.heuristics.plus import tuning
from fjspt.heuristics.plus.annealing import anneal
from fjspt.heuristics.plus.annealing.cooling import lower_energy
from fjspt.heuristics.plus.annealing.estimates import share_prices
from fjspt.heuristics.plus.annealing.moves import MOVES
from fjspt.heuristics.plus.construct import list_schedules, route_energy, routes
from fjspt.heuristics.plus.routing import route_jobs
from fjspt.heuristics.plus.tabu import steps as tabu
from fjspt.heuristics.plus.tabu.shortening import shorten
from fjspt.heuristics.plus.team import Enough, Phase, Team, never
from fjspt.heuristics.plus.worker import PlainWorker, Worker
from fjspt.heuristics.problem import Problem, Solution, as_good_as, mean_power
from fjspt.heuristics.search import Budget, Search
from fjspt.instances.rules import rules_of
from fjspt.instances.shop import Instance
from fjspt.schedules.result import OperatorCounts
from fjspt.settings import SearchSettings


class QQDPlus(Search):
    """A subclass has the workers and the first solutions for its kind of shop, and its way to save time."""

    moves: Sequence[str]

    def __init__(self, shop: Instance, objective: str, seed: int, settings: SearchSettings, threads: int) -> None:
        super().__init__(shop, objective, tuning.ARCHIVE_BYTES, tuning.MOST_CELLS if settings.archive else 1)
        self._settings = settings
        self._rng = np.random.default_rng(seed)
        self._kernel_rng = new_rng(seed)
        self._floor = 0.0  # the energy of the cheapest routes, where they were sought
        self._workers: list[Any] = []
        for stream in range(1, threads + 1):
            finds = new_archive(self.codec.width, min(tuning.WORKER_CELLS, self.archive.limit), self.codec.times)
            make_room(finds, finds.limit)
            self._workers.append(self._new_worker(finds, new_rng(seed, stream)))

    @classmethod
    def kernels(cls, shop: Instance, objective: str) -> list[Any]:
        """Those that it calls for this shop and objective."""
        return [offer, absorb, route_jobs, *([share_prices] if "until_makespan" in rules_of(shop) else [])]

    def _new_worker(self, finds: Archive, rng: Rng) -> Worker:
        raise NotImplementedError

    def _first_solutions(self, choices: Indices) -> Iterator[Solution]:
        raise NotImplementedError

    def _shorten(self, phase: Phase) -> None:
        """Lowers the lateness and then the makespan or the tardiness."""
        raise NotImplementedError

    def _save_energy(self, phase: Phase, p: Problem, *, brief: bool) -> None:
        """It is `brief` where the energy is only the second objective."""
        lower_energy(phase, p, self._floor, self._rng, brief)

    def run(self, budget: Budget) -> None:
        def meets_bound(best: float | None) -> bool:
            return best is not None and budget.suffices(best)

        with ThreadPoolExecutor(len(self._workers), "fjspt-search") as pool:
            team = Team(self, self._workers, pool, budget)
            self._spend(team, meets_bound)
            self.evaluations = team.evaluations

    def _spend(self, team: Team, meets_bound: Enough) -> None:
        p = self.problem
        self._construct(Phase(team, tuning.FIRST_SOLUTIONS, meets_bound), self._constructed(team.budget.clock))
        if p.hurries:
            self._shorten(Phase(team, 1 - tuning.ENERGY_AT_MAKESPAN, meets_bound))
            value = self.best_value()
            frugal = p if value is None else as_good_as(p, value)
            share = tuning.ENERGY_AT_MAKESPAN / max(tuning.ENERGY_AT_MAKESPAN, 1 - team.spent(team.evaluations))
            share = 1.0 if p.for_tardiness else share  # many plans are on time, and they differ much in energy
            self._save_energy(Phase(team, share, never), frugal, brief=True)
        else:
            self._shorten(Phase(team, tuning.REACHING_DEADLINES, lambda best: best is not None))
            self._save_energy(Phase(team, 1.0, meets_bound), p, brief=False)

    def operator_counts(self) -> tuple[OperatorCounts, ...]:
        return operator_counts(self.moves, [worker.annealer.learner for worker in self._workers])

    def _construct(self, phase: Phase, solutions: Iterator[Solution]) -> None:
        for solution in solutions:
            self.add(solution)
            self.exchange()
            phase.team.built += 1
            phase.team.report()
            if phase.is_over():
                return

    def _constructed(self, clock: Clock) -> Iterator[Solution]:
        """The cheapest routes come first. Where time matters too, ever quicker and better balanced ones follow."""
        p = self.problem
        power = (mean_power(p) + float(p.idling.power.mean())) or 1.0
        hurried = p.deadlines.exist or p.idling.stays_on
        hastes = tuning.HASTE_FOR_MAKESPAN if p.hurries else tuning.HASTE_WHERE_TIME_COSTS if hurried else (0,)
        for haste in hastes:
            ms = routes(p, haste * power, self._kernel_rng, clock)
            self._floor = self._floor if haste else route_energy(p, ms)
            yield from self._first_solutions(ms)


class PlainSearch(QQDPlus):
    moves = MOVES

    @classmethod
    def kernels(cls, shop: Instance, objective: str) -> list[Any]:
        hurried = objective == "makespan" or "deadline" in rules_of(shop)
        return [decode_into, anneal.anneal, *super().kernels(shop, objective), *[tabu.begin, tabu.search] * hurried]

    def _new_worker(self, finds: Archive, rng: Rng) -> Worker:
        return PlainWorker(self.problem, self._settings, finds, rng)

    def _first_solutions(self, choices: Indices) -> Iterator[Solution]:
        return islice(list_schedules(self.problem, choices), tuning.LIST_SCHEDULES)

    def _shorten(self, phase: Phase) -> None:
        shorten(phase, self._workers, self._rng)
