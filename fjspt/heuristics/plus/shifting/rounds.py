"""Plans the coolings that lower the bill."""

import math
from itertools import count

import numpy as np

from fjspt.heuristics.archive import elite, ranking
from fjspt.heuristics.plus.annealing.scouting import near_first
from fjspt.heuristics.plus.shifting import tuning
from fjspt.heuristics.plus.shifting.aiming import Scales
from fjspt.heuristics.plus.shifting.heat import heat_for, usual, wild
from fjspt.heuristics.plus.shifting.spreading import spread
from fjspt.heuristics.plus.team import Phase
from fjspt.heuristics.plus.worker import Cooling
from fjspt.heuristics.problem import Problem, Solution
from fjspt.heuristics.timed.codec import TimedCodec


def lower_bill(phase: Phase, codec: TimedCodec, p: Problem, scales: Scales, rng: np.random.Generator) -> None:
    """A small shop gets many short coolings, and a large one a single long one."""
    search, workers = phase.team.search, phase.team.workers

    def cool(part: Phase, parent: Solution, heat: float, length: float = math.inf) -> None:
        if not part.is_over():
            part.run([Cooling(p, parent, [usual(scales, heat)]) for _ in workers], length)

    packs = not p.priced and p.size <= tuning.SMALL
    length = (tuning.PACKED_LENGTH if packs else tuning.REPEAT_LENGTH) * p.size * max(p.size, tuning.TINY)
    cool(phase.part(tuning.FIRST_SHARE), search.best().solution, tuning.MILD, tuning.FIRST_LENGTH * p.size)
    if p.priced and not phase.is_over():
        parent = spread(codec, p, search.best().solution, scales.tick)
        cool(phase.part(tuning.SPREAD_SHARE), parent, tuning.MILD, length)

    def repeat() -> Cooling:
        share = packs * (tuning.PACKED_SHARE if p.size > tuning.TINY else 0.5)
        parent = elite(search.archive, near_first(ranking(search.problem, search.archive), rng))
        return Cooling(p, parent, [wild(scales, rng, packs=rng.random() < share) for _ in range(tuning.COURSES)])

    for number in count():
        if phase.is_over() or (search.problem.hurries and number >= tuning.BRIEF_ROUNDS):
            return
        if packs or phase.left() > 2 * tuning.COURSES * length:
            phase.run([repeat() for _ in workers], tuning.COURSES * length)
        else:
            cool(phase, search.best().solution, heat_for(phase.left() / p.size, priced=p.priced))
