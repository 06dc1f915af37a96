"""How hot a cooling is. Temperatures follow from the best schedule so far, so the user's units do not matter."""

import numpy as np

from fjspt.heuristics.decoder import decode
from fjspt.heuristics.plus import tuning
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
        self._barrier = max(unit, float(p.idling.power.max()) * figures.makespan, float(p.energy.max()))

    def usual(self, parent: Solution, hot: float) -> Cooling:
        """From `hot` times the idle energy of one operation's time."""
        unit = self._unit * self._damping
        thrift = self._thrift ** min(1.0, hot / tuning.HOT[0])
        return Cooling(self._p, parent, hot * unit, tuning.COLD * unit, thrift, self._unit / self._time, tuning.HOPE * self._unit)

    def wild(self, parent: Solution, rng: np.random.Generator) -> Cooling:
        """On any scale of energy that the shop has, up to a machine's idling from start to end."""
        hot = between(rng, tuning.ANY[0] * self._unit, self._barrier)
        cold = between(rng, tuning.COLD * self._unit / 10, hot / 5)
        return Cooling(self._p, parent, hot, cold, 1.0, between(rng, 1, 100) * hot / self._time, np.inf)
