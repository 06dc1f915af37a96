"""Plans the annealing rounds: from which elites they start, and how long they are."""

import math
from functools import lru_cache

import numpy as np

from fjspt.heuristics.archive import elite, ranking
from fjspt.heuristics.plus import tuning
from fjspt.heuristics.plus.annealing.heat import Heat, between
from fjspt.heuristics.plus.annealing.scouting import kicked, near_first, scout
from fjspt.heuristics.plus.team import Phase
from fjspt.heuristics.problem import Problem, Solution


def lower_energy(phase: Phase, p: Problem, floor: float, rng: np.random.Generator, brief: bool = False) -> None:
    """Coolings grow in length, so that an easy shop is done at once and a hard one gets one long run.

    `floor` is the energy of the cheapest routes. A `brief` phase ends once more rounds would be mere repeats.
    """
    search, workers = phase.team.search, range(len(phase.team.workers))
    length = tuning.FIRST_ROUND * p.size
    longest = max(tuning.REPEAT * p.size, p.size**3)

    @lru_cache(1)
    def heat_at(energy: float) -> Heat:
        return Heat(p, search.best().solution, floor)

    def heat() -> Heat:
        return heat_at(search.best().energy)

    def near_best() -> Solution:
        return elite(search.archive, near_first(ranking(search.problem, search.archive), rng))

    def cool(evaluations: float, heats: tuple[float, float], parent: Solution | None = None) -> None:
        if not phase.is_over():
            now, parent = heat(), parent or search.best().solution
            phase.run([now.usual(parent, between(rng, *heats)) for _ in workers], evaluations)

    if phase.left() > 2 * length:
        cool(length, tuning.HOT)
    if not phase.is_over() and phase.left() > 2 * tuning.GROWTH * length and tuning.SCOUT_SHARE > 0:
        scout(phase.part(tuning.SCOUT_SHARE), p, heat(), rng)
    while not phase.is_over() and (length := tuning.GROWTH * length) < min(longest, tuning.WARM_SHARE * phase.left()):
        cool(length, tuning.HOT)
    while not phase.is_over() and phase.left() > 2 * longest:
        if brief and phase.evaluations > 40 * longest:
            return
        now = heat()
        tasks = [
            now.wild(kicked(p, near_best(), rng), rng)
            if rng.random() < tuning.WILD
            else now.usual(near_best(), between(rng, *tuning.ANY))
            for _ in workers
        ]
        phase.run(tasks, longest)
    cool(tuning.MAIN_SHARE * phase.left(), tuning.HOT)
    while not phase.is_over():
        cool(math.inf, tuning.MILD)
