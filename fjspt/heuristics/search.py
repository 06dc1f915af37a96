"""What both searches offer their caller: a budget to run on, an archive to add to, and the elites in it."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from queue import SimpleQueue
from typing import NamedTuple

from fjspt.clock import Clock
from fjspt.heuristics.archive import Scores, best_value, figures_at, make_room, new_archive, offer, ranking
from fjspt.heuristics.codec import new_codec
from fjspt.heuristics.forward import Figures
from fjspt.heuristics.problem import Solution, copied
from fjspt.instances.shop import Instance
from fjspt.schedules.result import OperatorCounts
from fjspt.schedules.schedule import Schedule

CHUNK_SECONDS = 0.01


@dataclass(frozen=True)
class Budget:
    """A search ends when the clock expires, after `evaluations`, or once `suffices` accepts its best value.

    `report` gets the evaluations so far and the best value that meets the deadlines, in the caller's thread.
    """

    clock: Clock
    evaluations: int | None = None
    report: Callable[[int, float | None], None] = lambda evaluations, best: None
    suffices: Callable[[float], bool] = lambda best: False


class Pace:
    """Sizes the calls to a kernel so that each takes about CHUNK_SECONDS, whatever the shop."""

    def __init__(self) -> None:
        self.steps = 1
        self._started = 0.0

    def __enter__(self) -> int:
        self._started = time.perf_counter()
        return self.steps

    def __exit__(self, *error: object) -> None:
        taken = max(time.perf_counter() - self._started, 1e-9)
        self.steps = max(1, min(4 * self.steps, round(self.steps * CHUNK_SECONDS / taken)))


class Found(NamedTuple):
    """An elite: the decoder's figures, and the encoding to build its schedule from."""

    energy: float
    makespan: float
    lateness: float
    num_idle: int
    num_trans: int
    tardiness: float
    cost: float
    solution: Solution

    @classmethod
    def of(cls, figures: Scores, solution: Solution) -> "Found":
        return cls._make([*(getattr(figures, name) for name in cls._fields[:-1]), solution])


class Search:
    """Other threads may read `champion`, the best elite as of the last `exchange()`, and put into `inbox`."""

    def __init__(self, shop: Instance, objective: str, archive_bytes: int, most_cells: int) -> None:
        self.shop, self.objective = shop, objective
        self.codec = new_codec(shop, objective)
        self.problem = self.codec.problem
        cells = min(most_cells, archive_bytes // (12 * self.codec.width))
        self.archive = new_archive(self.codec.width, cells, self.codec.times)
        self.evaluations = 0
        self.champion: Found | None = None
        self.inbox: SimpleQueue[Schedule] = SimpleQueue()

    def run(self, budget: Budget) -> None:
        """However small the budget, it leaves at least one elite."""
        raise NotImplementedError

    def operator_counts(self) -> tuple[OperatorCounts, ...]:
        raise NotImplementedError

    def add(self, solution: Solution) -> Figures:
        figures = self.codec.figures(solution)
        make_room(self.archive, 1)
        offer(self.problem, self.archive, solution, figures)
        return figures

    def exchange(self) -> None:
        """Offers the archive the machines and order of each schedule in the inbox, and publishes the best elite."""
        while not self.inbox.empty():
            self.add(self.codec.encode(self.inbox.get()))
        if self.archive.count:
            self.champion = self.best()

    def best_value(self) -> float | None:
        return best_value(self.problem, self.archive)

    def best(self) -> Found:
        found = self._found(self.archive.best)
        return found._replace(solution=copied(found.solution))

    def elites(self) -> list[Found]:
        """Best first. Their encodings are views of the archive, so the search must be over."""
        return [self._found(slot) for slot in ranking(self.problem, self.archive)]

    def _found(self, slot: int) -> Found:
        a = self.archive
        return Found.of(figures_at(a, slot), Solution(a.os[slot], a.ms[slot], a.times[slot]))
