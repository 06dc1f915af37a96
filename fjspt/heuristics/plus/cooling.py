"""Plans the annealing rounds: from which elites they start, how long they are and how hot."""

import math

import numpy as np

from fjspt.heuristics.archive import elite, ranking
from fjspt.heuristics.decoder import decode
from fjspt.heuristics.plus.team import Phase
from fjspt.heuristics.plus.worker import Cooling
from fjspt.heuristics.problem import Problem

# Lengths of rounds, in evaluations for each worker.
FIRST_ROUND = 100  # for each operation
GROWTH = 5
MAIN_SHARE = 0.75  # of what is left when no whole round fits any more; a milder round takes the rest

# Temperatures, in units of the idle energy of one operation's time.
# A round starts at one drawn from a range.
HOT = 0.5, 0.75
MILD = 0.2, 0.3
ANY = 0.25, 3.0  # for the repeated rounds of a small shop
COLD = 0.07
MUCH_IDLING = 0.3  # for each operation
LITTLE_EXCESS = 0.005  # for each operation, above the cheapest routes; with less, temperatures are lowered

RUNNER_UP = 0.5  # the chance of passing over an elite for the next best


def lower_energy(phase: Phase, p: Problem, floor: float, rng: np.random.Generator, brief: bool = False) -> None:
    """Coolings grow in length, so that an easy shop is done at once and a hard one gets one long run.

    `floor` is the energy of the cheapest routes. A `brief` phase ends once more rounds would be mere repeats.
    """
    length, longest = FIRST_ROUND * p.size, max(GROWTH * FIRST_ROUND * p.size, p.size**3)

    def run(evaluations: float, low: float, high: float) -> None:
        heats = low * (high / low) ** rng.random(len(phase.team.workers))
        roams = high > MILD[1]
        phase.run([_cooling(phase, p, floor, heat, roams and i > 0, rng) for i, heat in enumerate(heats)], evaluations)

    while not phase.is_over() and not (brief and phase.evaluations > 40 * longest):
        following = min(GROWTH * length, longest)
        if phase.left() >= length + following:
            run(length, *(ANY if length == longest else HOT))
        else:
            run(MAIN_SHARE * phase.left(), *HOT)
            if not phase.is_over():
                run(math.inf, *MILD)
        length = following


def _cooling(phase: Phase, p: Problem, floor: float, hot: float, roams: bool, rng: np.random.Generator) -> Cooling:
    archive = phase.team.search.archive
    slots = ranking(phase.team.search.problem, archive)
    slot = slots[min(len(slots), rng.geometric(1 - RUNNER_UP)) - 1 if roams else 0]
    ms, best = archive.ms[archive.best], archive.cells[archive.best]
    unit = float(np.mean(p.time[ms] * p.idling.power[p.machine[ms]]) + 0.02 * p.energy[ms].mean()) or 1.0
    # Where little is left to gain, nearly every job belongs on its cheapest route, and heat must not scatter them.
    excess = max(1e-4, (best["energy"] - floor) / (p.size * unit)) if best["lateness"] == 0 else 1.0
    damping = min(1.0, (excess / LITTLE_EXCESS) ** 0.5)
    # Where much idling is unavoidable, holding jobs to cheap routes only adds to it.
    idle = max(1e-4, decode(p, elite(archive, archive.best)).figures.idle / (p.size * unit))
    thrift = min(1.2 * excess ** (-1 / 3), (MUCH_IDLING / idle) ** 0.5)
    return Cooling(
        p,
        elite(archive, slot),
        hot=hot * unit * damping,
        cold=COLD * unit * damping,
        thrift=float(np.clip(thrift, 1, 8)) ** min(1.0, hot / HOT[0]),
        penalty=unit / float(p.time[ms].mean()),
    )
