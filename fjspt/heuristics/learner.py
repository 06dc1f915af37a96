"""Q-learning of which operator to apply, Eqs. (19)-(21), and the tally of what each operator did."""

from collections.abc import Sequence

import numpy as np

from fjspt.heuristics.archive import IMPROVED, NEW_CELL
from fjspt.heuristics.jit.arrays import FloatRows, IntRows
from fjspt.heuristics.jit.bundle import Bundle
from fjspt.heuristics.jit.kernels import compiled, kernel
from fjspt.heuristics.jit.rng import Rng, below, uniform
from fjspt.schedules.result import OperatorCounts
from fjspt.settings import SearchSettings

FINAL_ALPHA = 0.01
_NEW_CELL, _OWN_CELL, _OTHER_CELL, _FIRST_TENTH = range(4)


class Learner(Bundle):
    q: FloatRows  # [state, operator]
    tally: IntRows  # [operator, column]: three kinds of success, then how often it was chosen in each tenth of the run
    alpha: float
    gamma: float
    epsilon: float
    decay: float
    least_epsilon: float


def new_learner(settings: SearchSettings, states: int, operators: int, least_epsilon: float = 0.0) -> Learner:
    q, tally = np.zeros((states, operators)), np.zeros((operators, _FIRST_TENTH + 10), np.int64)
    epsilon, least_epsilon = (settings.epsilon, least_epsilon) if settings.learning else (1.0, 1.0)
    return Learner(q, tally, settings.alpha, settings.gamma, epsilon, settings.epsilon_decay, least_epsilon)


@kernel
def choose(learner: Learner, state: int, rng: Rng) -> int:
    """Eq. (19): a random operator with probability epsilon, else the state's best."""
    explore = uniform(rng) < learner.epsilon
    # The floor also keeps epsilon out of the denormal range, where multiplying is slow.
    learner.epsilon = max(learner.epsilon * learner.decay, learner.least_epsilon, 1e-30)
    return below(rng, len(learner.q[state])) if explore else _best(learner, state)


@kernel
def learn(learner: Learner, state: int, operator: int, reward: float, next_state: int, spent: float) -> None:
    """Eq. (20), with max for the printed arg max, and Eq. (21). `spent` is the used fraction of the budget."""
    q = learner.q
    target = reward + learner.gamma * q[next_state, _best(learner, next_state)]
    q[state, operator] += learner.alpha * (target - q[state, operator])
    learner.alpha -= (learner.alpha - FINAL_ALPHA) * spent


@compiled
def _best(learner: Learner, state: int) -> int:
    best = 0
    for operator in range(1, len(learner.q[state])):
        if learner.q[state, operator] > learner.q[state, best]:
            best = operator
    return best


@compiled
def count_choices(learner: Learner, operator: int, times: int, spent: float) -> None:
    learner.tally[operator, _FIRST_TENTH + min(9, int(10 * spent))] += times


@compiled
def count_outcome(learner: Learner, operator: int, outcome: int, same_slot: bool) -> None:
    if outcome == NEW_CELL:
        learner.tally[operator, _NEW_CELL] += 1
    elif outcome == IMPROVED:
        learner.tally[operator, _OWN_CELL if same_slot else _OTHER_CELL] += 1


def operator_counts(names: Sequence[str], learners: Sequence[Learner]) -> tuple[OperatorCounts, ...]:
    rows = np.sum([learner.tally for learner in learners], axis=0).tolist()
    return tuple(
        OperatorCounts(name, sum(tenths), new_cell, own_cell, other_cell, tuple(tenths))
        for name, (new_cell, own_cell, other_cell, *tenths) in zip(names, rows, strict=True)
    )
