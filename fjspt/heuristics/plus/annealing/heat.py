"""How hot a cooling is. Temperatures follow from the best schedule so far, so the user's units do not matter."""

from dataclasses import replace

import numpy as np

from fjspt.heuristics.codec import Codec
from fjspt.heuristics.plus import tuning
from fjspt.heuristics.plus.course import Course
from fjspt.heuristics.plus.worker import Cooling
from fjspt.heuristics.problem import Problem, Solution


class Heat:
    """`floor` is the energy of the cheapest routes. The best schedule `is_close` if it takes hardly more."""

    def __init__(self, codec: Codec, p: Problem, best: Solution, floor: float, rng: np.random.Generator) -> None:
        self._p, self._best, self._rng = p, best, rng
        ms, figures = best.ms[: p.size], codec.figures(best, p)
        waiting = p.time[ms] * p.idling.power[p.machine[ms]]
        self._unit = unit = float(waiting.mean() + tuning.UNIT_ENERGY * p.energy[ms].mean()) or 1.0
        self._time = float(p.time[ms].mean())
        # The largest step that may lie between two schedules.
        self._barrier = max(unit, float(p.idling.power.max()) * figures.makespan, float(p.energy.max()))
        excess = max(tuning.NEGLIGIBLE, (figures.energy - floor) / (p.size * unit))
        excess = excess if figures.lateness == 0 else tuning.LATE_EXCESS
        idle = max(tuning.NEGLIGIBLE, figures.idle / (p.size * unit))
        self.is_close = excess < tuning.CLOSE
        self._damping = min(1.0, (excess / tuning.LITTLE_EXCESS) ** 0.5)
        thrift = min(tuning.THRIFT * excess ** (-1 / 3), (tuning.MUCH_IDLING / idle) ** 0.5)
        self._thrift = float(np.clip(thrift, *tuning.THRIFT_RANGE))

    def usual(self, parent: Solution, heats: tuple[float, float]) -> Cooling:
        """From a temperature in that range, in units of the idle energy of one operation's time."""
        hot, unit = between(self._rng, *heats), self._unit * self._damping
        thrift = self._thrift ** min(1.0, hot / tuning.HOT[0])
        penalty, hope = tuning.PENALTY * self._unit / self._time, tuning.HOPE * self._unit
        hot *= tuning.CLOSE_HEAT if self.is_close else 1.0
        course = Course(hot * unit, tuning.COLD * unit, thrift, penalty, hope, sweeps=not self.is_close)
        return Cooling(self._p, parent, [course])

    def polish(self, parent: Solution, *, firm: bool) -> Cooling:
        """So cold that it keeps the parent's order on the machines. If `firm`, it hardly ever gets late."""
        hot, cold = between(self._rng, *tuning.POLISH) * self._unit, tuning.POLISH_COLD * self._unit
        penalty = tuning.PENALTY * (tuning.FIRM if firm else 1.0) * self._unit / self._time
        return Cooling(self._p, parent, [Course(hot, cold, 1.0, penalty, tuning.HOPE * self._unit)])

    def wild(self, parent: Solution) -> Cooling:
        """On any scale of energy that the shop has, and perhaps barred from some of the best schedule's choices."""
        courses = [self._wild_course() for _ in range(tuning.WILD_COURSES)]
        return Cooling(self._tilted() if self._rng.random() < tuning.TILT else self._p, parent, courses)

    def _wild_course(self) -> Course:
        hot = between(self._rng, tuning.ANY[0] * self._unit, self._barrier)
        cold = between(self._rng, tuning.COLD * self._unit / tuning.WILD_COLD, hot / tuning.WILD_COOLING)
        thrift = between(self._rng, 1 / tuning.WILD_THRIFT, tuning.WILD_THRIFT)
        return Course(hot, cold, thrift, between(self._rng, 1, tuning.WILD_PENALTY) * hot / self._time)

    def _tilted(self) -> Problem:
        """Every cooling tends to the widest valley, and the deepest may be narrow. So we block the known one."""
        p, rng, energy = self._p, self._rng, self._p.energy.copy()
        for op in rng.integers(p.size, size=1 + rng.integers(tuning.MOST_BARRED)):
            choices = np.arange(p.first_choice[op], p.first_choice[op + 1])
            barred = choices != rng.choice(choices) if rng.random() < tuning.PIN else choices == self._best.ms[op]
            energy[choices[barred]] += self._barrier
        return replace(p, energy=energy)


def between(rng: np.random.Generator, low: float, high: float) -> float:
    """A draw in which every order of magnitude is as likely as any other."""
    return low * (high / low) ** rng.random()
