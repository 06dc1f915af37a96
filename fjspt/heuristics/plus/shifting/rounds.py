"""Plans the coolings that lower the bill."""

import math
from itertools import count, cycle, islice

import numpy as np

from fjspt.heuristics.archive import elite, ranking
from fjspt.heuristics.plus.annealing.scouting import near_first
from fjspt.heuristics.plus.shifting import tuning
from fjspt.heuristics.plus.shifting.aiming import Scales
from fjspt.heuristics.plus.shifting.heat import heat_for, usual, wild
from fjspt.heuristics.plus.shifting.spreading import spreads
from fjspt.heuristics.plus.team import Phase
from fjspt.heuristics.plus.worker import Cooling
from fjspt.heuristics.problem import Problem, Solution
from fjspt.heuristics.timed.codec import TimedCodec


def lower_bill(
    phase: Phase, codec: TimedCodec, p: Problem, rivals: list[Solution], scales: Scales, rng: np.random.Generator
) -> None:
    """The best plan races its `rivals`. Then a small shop gets many short coolings, and a large one a long one."""
    search, workers = phase.team.search, phase.team.workers

    def cool(part: Phase, parent: Solution, heat: float, length: float = math.inf) -> None:
        if not part.is_over():
            part.run([Cooling(p, parent, [usual(scales, heat)]) for _ in workers], length)

    packs = not p.priced and p.size <= tuning.SMALL
    length = (tuning.PACKED_LENGTH if packs else tuning.REPEAT_LENGTH) * p.size * max(p.size, tuning.TINY)
    cool(phase.part(tuning.FIRST_SHARE), search.best().solution, tuning.MILD, tuning.FIRST_LENGTH * p.size)
    if p.priced and not phase.is_over():
        rivals = [*rivals, *spreads(codec, p, search.best().solution, scales.tick)]
    if rivals:
        _race(phase.part(tuning.RACE_SHARE), p, [search.best().solution, *rivals], scales, length)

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


def _race(phase: Phase, p: Problem, parents: list[Solution], scales: Scales, longest: float) -> None:
    """Each parent gets an equal cooling. The archive tells which has won."""
    workers, turns = len(phase.team.workers), cycle(parents)
    for left in range(math.ceil(len(parents) / workers), 0, -1):
        if not (part := phase.part(1 / left)).is_over():
            course = usual(scales, heat_for(min(longest, part.left()) / p.size, priced=p.priced))
            coolings = [Cooling(p, parent, [course]) for parent in islice(turns, workers)]
            part.run(coolings, longest)
