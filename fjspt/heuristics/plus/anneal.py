"""Simulated annealing in bursts of equal work, for each of which the learner picks one kind of move.

Its reward grows with the energy saved and shrinks with the move's share of recent bursts. Moves work through each
other, so the learner should find a mix and not a winner.
"""

import math

import numpy as np

from fjspt.heuristics.archive import Archive, offer
from fjspt.heuristics.decoder import decode_into
from fjspt.heuristics.forward import Decoded, new_decoded
from fjspt.heuristics.jit.arrays import Floats
from fjspt.heuristics.jit.bundle import Bundle
from fjspt.heuristics.jit.kernels import compiled, kernel
from fjspt.heuristics.jit.rng import Rng, uniform
from fjspt.heuristics.learner import Learner, choose, count_choices, count_outcome, learn, new_learner
from fjspt.heuristics.plus.moves import MOVES, propose
from fjspt.heuristics.plus.routing import Router, new_router
from fjspt.heuristics.plus.walk import Walk, energy, lateness, load, new_walk, settle, sort_by_start, store
from fjspt.heuristics.problem import Problem, Solution, new_solution
from fjspt.heuristics.switch_on import Network, new_network
from fjspt.limits import TOLERANCE
from fjspt.settings import SearchSettings

STAGES = 5  # the learner's states: equal parts of a cooling
LEAST_EPSILON = 0.2
FORGETTING = 0.02
BURST_WORK = 40  # in units of re-timing the whole schedule
MOVE_WORK = 8  # the charge for proposing a move, in re-timed operations
BURSTS_PER_OFFER = 8
PENALTY_STEP = 1.01


class Annealer(Bundle):
    walk: Walk
    router: Router
    learner: Learner
    best: Solution
    solution: Solution  # scratch
    decoded: Decoded
    network: Network
    rng: Rng
    share: Floats  # by move: its part of the recent bursts
    evaluations: int = 0
    bursts: int = 0
    least: float = math.inf  # the energy of `best`
    least_late: float = math.inf  # and its lateness
    improver: int = -1  # the move that found `best`, or -1 once the archive has been offered it
    slot: int = -1  # the cell of the last offer
    base_penalty: float = 0.0


def new_annealer(p: Problem, settings: SearchSettings, rng: Rng) -> Annealer:
    learner = new_learner(settings, STAGES, len(MOVES), LEAST_EPSILON)
    solutions = new_solution(p), new_solution(p)
    return Annealer(
        new_walk(p), new_router(p), learner, *solutions, new_decoded(p), new_network(p), rng, np.zeros(len(MOVES))
    )


@kernel
def begin(p: Problem, a: Annealer, solution: Solution) -> None:
    decode_into(p, solution, a.decoded, a.network)
    load(p, a.walk, solution, a.decoded)
    a.least, a.least_late, a.improver = np.inf, np.inf, -1


@kernel
def anneal(
    p: Problem,
    judge: Problem,
    archive: Archive,
    a: Annealer,
    bursts: int,
    stop: int,
    temperature: float,
    cooled: float,
    spent: float,
) -> None:
    """Runs some bursts, but not past `stop` evaluations, and offers the archive what it finds.

    The archive ranks by `judge`, whose objective may be the makespan. `cooled` is how far this cooling has come,
    and `spent` the whole search.
    """
    w = a.walk
    stage = min(STAGES - 1, int(cooled * STAGES))
    timing_work = len(a.network.span) ** 3 + len(a.network.span) * p.size  # of a decoding under first_to_last
    bursts_per_offer = BURSTS_PER_OFFER + timing_work // (BURST_WORK * p.size)
    for _ in range(bursts):
        if a.evaluations >= stop:
            break
        move, before = choose(a.learner, stage, a.rng), a.evaluations
        saved = _burst(p, a, move, stop, temperature)
        for other in range(len(MOVES)):
            a.share[other] += FORGETTING * ((other == move) - a.share[other])
        learn(a.learner, stage, move, math.sqrt(saved / temperature) / (a.share[move] + FORGETTING), stage, 0.0)
        count_choices(a.learner, move, a.evaluations - before, spent)
        if p.deadlines.exist:
            penalty = w.penalty * (PENALTY_STEP if lateness(w) > TOLERANCE / 2 else 1 / PENALTY_STEP)
            w.penalty = min(max(penalty, 0.01 * a.base_penalty), 1000 * a.base_penalty)
        a.bursts += 1
        if a.bursts % bursts_per_offer == 0:
            store(p, w, a.solution)
            _offer(judge, archive, a, a.solution, move)
            if p.idling.starts_late and uniform(a.rng) < 0.5:
                load(p, w, a.solution, a.decoded)  # the decoder knows the best times to switch on
    if a.improver >= 0:
        _offer(judge, archive, a, a.best, a.improver)
        a.improver = -1


@compiled
def _burst(p: Problem, a: Annealer, move: int, stop: int, temperature: float) -> float:
    """Tries one kind of move for a fixed amount of work, and gives the sum of the savings."""
    w = a.walk
    saved, allowance, enough = 0.0, np.inf, w.work + BURST_WORK * (p.size + MOVE_WORK)
    sort_by_start(p, w)
    while True:
        cost = settle(p, w, allowance)
        if cost < 0.0 and allowance < np.inf:
            saved -= cost
        if cost < np.inf:
            _keep_if_best(p, a, move)
        if w.work >= enough or a.evaluations >= stop:
            return saved
        # Drawing the acceptance threshold first is what lets a move be given up early.
        allowance = -temperature * math.log(1.0 - uniform(a.rng))
        propose(p, w, a.router, move, allowance, a.rng)
        w.work += MOVE_WORK
        a.evaluations += 1


@compiled
def _keep_if_best(p: Problem, a: Annealer, move: int) -> None:
    w = a.walk
    late = lateness(w) if lateness(w) > TOLERANCE / 2 else 0.0
    if late < a.least_late - TOLERANCE / 2 or (late <= a.least_late and energy(w) < a.least * (1 - 1e-13)):
        a.least, a.least_late, a.improver = energy(w), late, move
        store(p, w, a.best)


@compiled
def _offer(judge: Problem, archive: Archive, a: Annealer, solution: Solution, move: int) -> None:
    decode_into(judge, solution, a.decoded, a.network)
    outcome, slot, _ = offer(judge, archive, solution, a.decoded.figures)
    count_outcome(a.learner, move, outcome, slot == a.slot)
    a.slot = slot
