"""Plans the annealing rounds: from which elites they start, how long they are and how hot."""

import math

import numpy as np

from fjspt.heuristics.archive import elite, ranking
from fjspt.heuristics.decoder import decode
from fjspt.heuristics.plus import tuning
from fjspt.heuristics.plus.team import Phase
from fjspt.heuristics.plus.worker import Cooling
from fjspt.heuristics.problem import Problem


def lower_energy(phase: Phase, p: Problem, floor: float, rng: np.random.Generator, brief: bool = False) -> None:
    """Coolings grow in length, so that an easy shop is done at once and a hard one gets one long run.

    `floor` is the energy of the cheapest routes. A `brief` phase ends once more rounds would be mere repeats.
    """
    length, longest = tuning.FIRST_ROUND * p.size, max(tuning.GROWTH * tuning.FIRST_ROUND * p.size, p.size**3)

    def run(evaluations: float, low: float, high: float) -> None:
        heats = low * (high / low) ** rng.random(len(phase.team.workers))
        roams = high > tuning.MILD[1]
        phase.run([_cooling(phase, p, floor, heat, roams and i > 0, rng) for i, heat in enumerate(heats)], evaluations)

    while not phase.is_over() and not (brief and phase.evaluations > 40 * longest):
        following = min(tuning.GROWTH * length, longest)
        if phase.left() >= length + following:
            run(length, *(tuning.ANY if length == longest else tuning.HOT))
        else:
            run(tuning.MAIN_SHARE * phase.left(), *tuning.HOT)
            if not phase.is_over():
                run(math.inf, *tuning.MILD)
        length = following


def _cooling(phase: Phase, p: Problem, floor: float, hot: float, roams: bool, rng: np.random.Generator) -> Cooling:
    archive = phase.team.search.archive
    slots = ranking(phase.team.search.problem, archive)
    slot = slots[min(len(slots), rng.geometric(1 - tuning.RUNNER_UP)) - 1 if roams else 0]
    ms, best = archive.ms[archive.best], archive.cells[archive.best]
    unit = float(np.mean(p.time[ms] * p.idling.power[p.machine[ms]]) + 0.02 * p.energy[ms].mean()) or 1.0
    # Where little is left to gain, nearly every job belongs on its cheapest route, and heat must not scatter them.
    excess = max(1e-4, (best["energy"] - floor) / (p.size * unit)) if best["lateness"] == 0 else 1.0
    damping = min(1.0, (excess / tuning.LITTLE_EXCESS) ** 0.5)
    # Where much idling is unavoidable, holding jobs to cheap routes only adds to it.
    idle = max(1e-4, decode(p, elite(archive, archive.best)).figures.idle / (p.size * unit))
    thrift = min(1.2 * excess ** (-1 / 3), (tuning.MUCH_IDLING / idle) ** 0.5)
    return Cooling(
        p,
        elite(archive, slot),
        hot=hot * unit * damping,
        cold=tuning.COLD * unit * damping,
        thrift=float(np.clip(thrift, 1, tuning.MOST_THRIFT)) ** min(1.0, hot / tuning.HOT[0]),
        unit=unit,
        penalty=unit / float(p.time[ms].mean()),
    )
