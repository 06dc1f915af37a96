"""Plans the coolings that lower the lateness, and the makespan or the tardiness."""

import math
from dataclasses import replace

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
from fjspt.heuristics.tasks.timing import open_between


class Haste:
    """How hot a hurried cooling is. It follows from a schedule, so the user's units do not matter."""

    def __init__(self, codec: TaskCodec, solution: Solution, rng: np.random.Generator) -> None:
        self._p, self._rng = codec.problem, rng
        d, vehicles = codec.decode(solution), max(1, codec.plant.fleet.vehicles)
        g = d.graph
        order = g.order[: g.count]
        trips, operations = order[order % 2 == 0], order[order % 2 == 1]
        working = max(open_between(codec.plant, g, k, 0.0, d.figures.makespan) for k in range(self._p.machines))
        self.fleet_use = float((g.time[trips] + g.gap[trips]).sum()) / vehicles / working
        carrying = min(1.0, self.fleet_use / tuning.BOTTLENECK) ** 2
        self._operation = float(g.time[operations].mean())
        self._trip = carrying * float(g.time[trips].sum()) / max(1, len(trips)) / vehicles
        self._hope = tuning.HOPE * self._trip + tuning.OPERATION_HOPE * (1 - carrying) * self._operation

    def usual(self, parent: Solution, heats: tuple[float, float]) -> Cooling:
        hot = between(self._rng, *heats)
        thrift = tuning.THRIFT ** min(1.0, hot / tuning.HOT[0])
        return Cooling(
            self._p, parent, [self._course(hot, min(tuning.COLD, hot / 2), thrift, 1.0, tuning.MAKESPAN_PRICE)]
        )

    def punctual(self, parent: Solution, effort: float, heat: float) -> Cooling:
        """For the tardiness. It is the hotter, the more evaluations it has for each operation."""
        hot = float(np.clip(math.sqrt(effort / tuning.TARDY_EFFORT), *tuning.TARDY_HOT))
        hot *= heat * between(self._rng, *tuning.HOT) * self._operation
        hope, price = tuning.TARDY_HOPE * self._operation, tuning.TARDY_PRICE
        return Cooling(
            self._p, parent, [Course(hot, hot / tuning.TARDY_COOLING, 1.0, tuning.PENALTY, hope, True, True, price)]
        )

    def wild(self, parent: Solution) -> Cooling:
        """Short coolings along a `Trail`. All their numbers differ, since each set of prices shuns some optima."""

        def course() -> Course:
            hot, cooling, thrift, hope, price = (between(self._rng, *limits) for limits in tuning.WILD)
            hot *= between(self._rng, *tuning.TARDY_WILD) if self._p.for_tardiness else 1.0
            drawn = self._course(price * hot, price * hot / cooling, thrift, hope, price)
            return replace(drawn, departure=tuning.DEPARTURE)

        return Cooling(self._p, parent, [course() for _ in range(tuning.WILD_COURSES)])

    def _course(self, hot: float, cold: float, thrift: float, hope: float, makespan_price: float) -> Course:
        """The unit is what a mean trip costs, or a share of an operation's time if that is more."""
        unit, penalty = max(self._trip, tuning.OPERATION_SHARE * self._operation), tuning.PENALTY
        return Course(hot * unit, cold * unit, thrift, penalty, hope * self._hope, True, True, makespan_price)


def hurry(phase: Phase, codec: TaskCodec, rng: np.random.Generator) -> None:
    """Coolings grow in length, so that an easy shop is done at once, a hard one gets one long run, and a small many."""
    search, workers, size = phase.team.search, phase.team.workers, codec.problem.size

    def cool(parents: list[Solution], heats: tuple[float, float], length: float) -> None:
        if not phase.is_over():
            haste = Haste(codec, search.best().solution, rng)
            phase.run([haste.usual(parent, heats) for parent in parents], length)

    def best() -> list[Solution]:
        return [search.best().solution] * len(workers)

    length, longest = tuning.FIRST_ROUND * size, longest_cooling(size)
    while not phase.is_over() and length < min(longest, tuning.WARM_SHARE * phase.left()):
        cool(best(), tuning.HOT, length)
        length *= tuning.GROWTH
    follow_trail(phase.part(float(np.interp(size, (tuning.TINY, tuning.SMALL), (1.0, 0.0)))), codec, rng)
    while not phase.is_over() and phase.left() > 2 * longest:
        ranked = ranking(search.problem, search.archive)
        cool([elite(search.archive, near_first(ranked, rng)) for _ in workers], tuning.HOT, longest)
    cool(best(), tuning.HOT, tuning.MAIN_SHARE * phase.left())
    while not phase.is_over():
        cool(best(), tuning.MILD, math.inf)


def follow_trail(phase: Phase, codec: TaskCodec, rng: np.random.Generator) -> None:
    while not phase.is_over():
        best = phase.team.search.best().solution
        haste, length = Haste(codec, best, rng), tuning.WILD_COURSES * tuning.WILD_LENGTH * codec.problem.size
        phase.run([haste.wild(best) for _ in phase.team.workers], length)


def longest_cooling(size: int) -> float:
    return max(tuning.REPEAT, tuning.REPEAT_BY_SIZE * size) * size
