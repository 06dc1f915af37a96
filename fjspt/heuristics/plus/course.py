"""What the annealers share: how a cooling runs, and how its bursts teach the learner.

The learner's reward grows with the saving and shrinks with the move's share of recent bursts. Moves work through each
other, so it should find a mix and not a winner.
"""

import math

from fjspt.heuristics.jit.arrays import Floats
from fjspt.heuristics.jit.bundle import Bundle
from fjspt.heuristics.jit.kernels import compiled, inlined
from fjspt.heuristics.jit.rng import Rng, uniform
from fjspt.heuristics.learner import Learner, learn
from fjspt.heuristics.plus import tuning

DRIFT = 1e-13
"""A relative gain this small may be rounding in a walk's running sums."""


class Course(Bundle, constant=True):
    """How a cooling runs. Its temperature falls from `hot` to `cold`, and at the very end to about 0."""

    hot: float = 1.0
    cold: float = 1.0
    thrift: float = 1.0  # how much more processing and transport weigh than waiting, at the start
    penalty: float = 1.0  # the price of a unit of lateness, at the start
    hope: float = math.inf  # the most that one move is believed to win back by its timing
    sweeps: bool = True
    hurries: bool = False  # in a graph of tasks: it lowers the makespan, and all its prices are in units of time
    makespan_price: float = 0.0
    departure: float = 0.0  # there, nothing counts as its best before this share of it, so that it leaves its parent
    packs: bool = False  # in a timed plan: all is timed anew after each change of order


@compiled
def temperature_at(course: Course, cooled: float) -> float:
    quenched = min(1.0, (1 - cooled) / tuning.QUENCH + tuning.LEAST_TEMPERATURE)
    return course.hot * (course.cold / course.hot) ** cooled * quenched


@inlined
def draw_allowance(temperature: float, rng: Rng) -> float:
    """The most that the next move may cost. Drawing this first is what lets a move be given up early."""
    return -temperature * math.log(1.0 - uniform(rng))


@inlined
def thrift_at(course: Course, cooled: float) -> float:
    return course.thrift ** max(0.0, 1 - cooled / tuning.THRIFTY)


@inlined
def stage_at(cooled: float) -> int:
    return min(tuning.STAGES - 1, int(cooled * tuning.STAGES))


@compiled
def next_penalty(course: Course, penalty: float, is_late: bool) -> float:
    penalty *= 1 + tuning.PENALTY_STEP * (is_late - tuning.LATE_SHARE)
    return min(max(penalty, tuning.LEAST_PENALTY * course.penalty), tuning.MOST_PENALTY * course.penalty)


@compiled
def reward(learner: Learner, share: Floats, state: int, action: int, saved: float) -> None:
    """`share` is each move's part of the recent bursts, and `saved` is in temperatures."""
    for other in range(len(share)):
        share[other] += tuning.FORGETTING * ((other == action) - share[other])
    learn(learner, state, action, math.sqrt(saved) / (share[action] + tuning.FORGETTING), state, 0.0)
