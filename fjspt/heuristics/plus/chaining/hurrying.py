"""Plans the coolings that lower the lateness and the makespan."""

import math

import numpy as np

from fjspt.heuristics.archive import elite, ranking
from fjspt.heuristics.plus.annealing.heat import between
from fjspt.heuristics.plus.annealing.scouting import near_first
from fjspt.heuristics.plus.chaining import tuning
from fjspt.heuristics.plus.course import Course
from fjspt.heuristics.plus.team import Phase
from fjspt.heuristics.plus.worker import Cooling
from fjspt.heuristics.problem import Solution
from fjspt.heuristics.tasks.codec import TaskCodec


class Haste:
    """How hot a hurried cooling is. It follows from a schedule, so the user's units do not matter."""

    def __init__(self, codec: TaskCodec, solution: Solution, rng: np.random.Generator) -> None:
        self._p, self._rng = codec.problem, rng
        d, vehicles = codec.decode(solution), max(1, codec.plant.fleet.vehicles)
        g = d.graph
        order = g.order[: g.count]
        trips, operations = order[order % 2 == 0], order[order % 2 == 1]
        self.fleet_use = float((g.time[trips] + g.gap[trips]).sum()) / vehicles / d.figures.makespan
        carrying = min(1.0, self.fleet_use / tuning.BOTTLENECK) ** 2
        self._operation = float(g.time[operations].mean())
        self._trip = carrying * float(g.time[trips].sum()) / max(1, len(trips)) / vehicles
        self._hope = tuning.HOPE * self._trip + tuning.OPERATION_HOPE * (1 - carrying) * self._operation

    def cooling(self, parent: Solution, heats: tuple[float, float]) -> Cooling:
        """Its unit is what a mean trip costs, or a share of an operation's time if that is more."""
        unit = max(self._trip, tuning.OPERATION_SHARE * self._operation)
        hot = between(self._rng, *heats)
        thrift, cold = tuning.THRIFT ** min(1.0, hot / tuning.HOT[0]), min(tuning.COLD, hot / 2)
        course = Course(hot * unit, cold * unit, thrift, tuning.PENALTY, self._hope, hurries=True)
        return Cooling(self._p, parent, [course])


def hurry(phase: Phase, codec: TaskCodec, rng: np.random.Generator) -> None:
    """Coolings grow in length, so that an easy shop is done at once, a hard one gets one long run, and a small many."""
    search, workers, size = phase.team.search, phase.team.workers, codec.problem.size

    def cool(parents: list[Solution], heats: tuple[float, float], length: float) -> None:
        if not phase.is_over():
            haste = Haste(codec, search.best().solution, rng)
            phase.run([haste.cooling(parent, heats) for parent in parents], length)

    def best() -> list[Solution]:
        return [search.best().solution] * len(workers)

    length, longest = tuning.FIRST_ROUND * size, longest_cooling(size)
    while not phase.is_over() and length < min(longest, tuning.WARM_SHARE * phase.left()):
        cool(best(), tuning.HOT, length)
        length *= tuning.GROWTH
    while not phase.is_over() and phase.left() > 2 * longest:
        ranked = ranking(search.problem, search.archive)
        cool([elite(search.archive, near_first(ranked, rng)) for _ in workers], tuning.ANY, longest)
    cool(best(), tuning.HOT, tuning.MAIN_SHARE * phase.left())
    while not phase.is_over():
        cool(best(), tuning.MILD, math.inf)


def longest_cooling(size: int) -> float:
    return max(tuning.REPEAT, tuning.REPEAT_BY_SIZE * size) * size
