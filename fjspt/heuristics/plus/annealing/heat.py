"""How hot a cooling is. Temperatures follow from the best schedule so far, so the user's units do not matter."""

from dataclasses import replace

import numpy as np

from fjspt.heuristics.decoder import decode
from fjspt.heuristics.plus import tuning
from fjspt.heuristics.plus.annealing.anneal import Course
from fjspt.heuristics.plus.worker import Cooling
from fjspt.heuristics.problem import Problem, Solution


def between(rng: np.random.Generator, low: float, high: float) -> float:
    """A draw in which every order of magnitude is as likely as any other."""
    return low * (high / low) ** rng.random()


class Heat:
    """`floor` is the energy of the cheapest routes."""

    def __init__(self, p: Problem, best: Solution, floor: float) -> None:
        self._p, ms, figures = p, best.ms, decode(p, best).figures
        waiting = p.time[ms] * p.idling.power[p.machine[ms]]
        self._unit = unit = float(waiting.mean() + tuning.UNIT_ENERGY * p.energy[ms].mean()) or 1.0
        self._time = float(p.time[ms].mean())
        # Where little is left to gain, nearly every job belongs on its cheapest route, and heat must not scatter them.
        excess = max(1e-4, (figures.energy - floor) / (p.size * unit)) if figures.lateness == 0 else 1.0
        self._damping = min(1.0, (excess / tuning.LITTLE_EXCESS) ** 0.5)
        # Where much idling is unavoidable, holding jobs to cheap routes only adds to it.
        idle = max(1e-4, figures.idle / (p.size * unit))
        thrift = min(tuning.THRIFT * excess ** (-1 / 3), (tuning.MUCH_IDLING / idle) ** 0.5)
        self._thrift = min(max(thrift, 1.0) * tuning.MORE_THRIFT, tuning.MOST_THRIFT)
        self._best = ms
        self._barrier = max(unit, float(p.idling.power.max()) * figures.makespan, float(p.energy.max()))

    def usual(self, parent: Solution, hot: float) -> Cooling:
        """From `hot` times the idle energy of one operation's time."""
        unit, thrift = self._unit * self._damping, self._thrift ** min(1.0, hot / tuning.HOT[0])
        penalty, hope = tuning.PENALTY * self._unit / self._time, tuning.HOPE * self._unit
        return Cooling(self._p, parent, [Course(hot * unit, tuning.COLD * unit, thrift, penalty, hope)])

    def wild(self, parent: Solution, rng: np.random.Generator) -> Cooling:
        """On any scale of energy that the shop has, and perhaps barred from some of the best schedule's choices."""
        courses = [self._wild_course(rng) for _ in range(tuning.WILD_COURSES)]
        return Cooling(self._tilted(rng) if rng.random() < tuning.TILT else self._p, parent, courses)

    def _wild_course(self, rng: np.random.Generator) -> Course:
        hot = between(rng, tuning.ANY[0] * self._unit, self._barrier)
        cold = between(rng, tuning.COLD * self._unit / tuning.WILD_COLD, hot / 5)
        thrift = between(rng, 1 / tuning.WILD_THRIFT, tuning.WILD_THRIFT)
        return Course(hot, cold, thrift, between(rng, 1, tuning.WILD_PENALTY) * hot / self._time)

    def _tilted(self, rng: np.random.Generator) -> Problem:
        """Every cooling tends to the widest valley, and the deepest may be narrow. So we block the known one."""
        p, energy = self._p, self._p.energy.copy()
        for op in rng.integers(p.size, size=1 + rng.integers(tuning.MOST_BANS)):
            choices = np.arange(p.first_choice[op], p.first_choice[op + 1])
            banned = choices != rng.choice(choices) if rng.random() < tuning.PIN else choices == self._best[op]
            energy[choices[banned]] += self._barrier
        return replace(p, energy=energy)
