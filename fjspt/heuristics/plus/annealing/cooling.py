"""Plans the annealing rounds: from which elites they start, and how long they are."""

import math

import numpy as np

from fjspt.heuristics.archive import elite, ranking
from fjspt.heuristics.plus import tuning
from fjspt.heuristics.plus.annealing.heat import Heat
from fjspt.heuristics.plus.annealing.kicks import kicked
from fjspt.heuristics.plus.annealing.scouting import near_first, scout
from fjspt.heuristics.plus.team import Phase
from fjspt.heuristics.plus.worker import Cooling
from fjspt.heuristics.problem import Problem


def lower_energy(phase: Phase, p: Problem, floor: float, rng: np.random.Generator, brief: bool = False) -> None:
    """Coolings grow in length, so that an easy shop is done at once, a hard one gets one long run and a small one many.

    `floor` is the energy of the cheapest routes. A `brief` phase ends once more rounds would be mere repeats.
    """
    rounds = _Rounds(phase, p, floor, rng)
    length, longest = tuning.FIRST_ROUND * p.size, max(tuning.REPEAT, tuning.REPEAT_SQUARED * p.size**2) * p.size
    if phase.left() > 2 * length:
        rounds.cool(length, tuning.HOT)
    if not phase.is_over() and not rounds.heat().is_close:
        scout(phase.part(tuning.SCOUT_SHARE), p, rounds.heat(), rng)
    while not phase.is_over() and (length := tuning.GROWTH * length) < min(longest, rounds.longest_warm_up()):
        rounds.cool(length, tuning.HOT)
    while not phase.is_over() and phase.left() > 2 * longest:
        if brief and phase.evaluations > tuning.BRIEF_REPEATS * longest:
            return
        phase.run([rounds.repeat() for _ in phase.team.workers], longest)
    rounds.cool(tuning.MAIN_SHARE * phase.left(), tuning.HOT)
    while not phase.is_over():
        rounds.cool(math.inf, tuning.MILD)


class _Rounds:
    def __init__(self, phase: Phase, p: Problem, floor: float, rng: np.random.Generator) -> None:
        self._phase, self._p, self._floor, self._rng = phase, p, floor, rng
        self._search = phase.team.search
        self._heats: dict[float, Heat] = {}  # by the best energy

    def heat(self) -> Heat:
        best = self._search.best()
        if best.energy not in self._heats:
            self._heats = {best.energy: Heat(self._search.codec, self._p, best.solution, self._floor, self._rng)}
        return self._heats[best.energy]

    def longest_warm_up(self) -> float:
        return self._phase.left() * (tuning.CLOSE_WARM_SHARE if self.heat().is_close else tuning.WARM_SHARE)

    def cool(self, evaluations: float, heats: tuple[float, float]) -> None:
        """All workers start from the best elite."""
        if not self._phase.is_over():
            heat, parent = self.heat(), self._search.best().solution
            self._phase.run([heat.usual(parent, heats) for _ in self._phase.team.workers], evaluations)

    def repeat(self) -> Cooling:
        archive, rng = self._search.archive, self._rng
        parent = elite(archive, near_first(ranking(self._search.problem, archive), rng))
        if rng.random() < tuning.WILD * min(1.0, (tuning.WILD_SIZE / self._p.size) ** 2):
            return self.heat().wild(kicked(self._p, parent, rng))
        return self.heat().usual(parent, tuning.ANY)
