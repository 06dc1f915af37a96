"""The compiled loop of QQD, Algorithm 2. It runs a few steps at a time, since a kernel cannot read the clock."""

import numpy as np

from fjspt.heuristics.archive import REJECTED, Archive, offer
from fjspt.heuristics.decoder import decode_into
from fjspt.heuristics.forward import Decoded, new_decoded, unfold
from fjspt.heuristics.jit.arrays import Floats, copy
from fjspt.heuristics.jit.bundle import Bundle
from fjspt.heuristics.jit.kernels import compiled, kernel
from fjspt.heuristics.jit.rng import Rng, below, new_rng
from fjspt.heuristics.learner import Learner, choose, count_choices, count_outcome, learn, new_learner
from fjspt.heuristics.problem import Problem, Solution, new_solution
from fjspt.heuristics.qqd.critical_path import PathScratch, find_path, new_path_scratch
from fjspt.heuristics.qqd.operators import BLIND_MUTATIONS, LOCAL_SEARCHES, SWAP, apply, needs_path, randomise
from fjspt.heuristics.switch_on import Network, new_network
from fjspt.settings import SearchSettings

DONE, NEW_BEST, NEEDS_PATH = range(3)


class Run(Bundle):
    learner: Learner
    child: Solution
    decoded: Decoded
    network: Network
    path_scratch: PathScratch
    loads: Floats
    rng: Rng
    batch: int
    first_operator: int  # the learner's actions count from this operator
    uses_archive: bool
    finds_paths: bool  # otherwise the caller does, on NEEDS_PATH
    evaluations: int = 0
    parent: int = 0
    action: int = -1  # -1 between steps


def new_run(p: Problem, settings: SearchSettings, seed: int, finds_paths: bool) -> Run:
    actions = len(LOCAL_SEARCHES if settings.local_search else BLIND_MUTATIONS)
    return Run(
        new_learner(settings, settings.batch, actions),
        new_solution(p),
        new_decoded(p),
        new_network(p),
        new_path_scratch(p),
        np.zeros(p.machines),
        new_rng(seed),
        int(settings.batch),
        0 if settings.local_search else SWAP,
        settings.archive,
        finds_paths,
    )


@kernel
def advance(p: Problem, archive: Archive, run: Run, stop: int, budget: int, time_spent: float) -> int:
    """Runs until `stop` evaluations are made, a new best is found, or the parent's critical path is needed.

    `budget` is the number of evaluations that Eq. (21) spreads over, and `time_spent` the used fraction of a
    run that has only a time limit, or else -1.
    """
    while run.evaluations < stop:
        if run.evaluations < run.batch:
            randomise(p, run.child, run.rng)
        elif not _breed(p, archive, run):
            return NEEDS_PATH
        decode_into(p, run.child, run.decoded, run.network)
        outcome, slot, reward = offer(p, archive, run.child, run.decoded.figures)
        run.evaluations += 1
        if run.action >= 0:
            spent = min(1.0, run.evaluations / budget)
            place, next_place = (run.evaluations - 1) % run.batch, run.evaluations % run.batch
            learn(run.learner, place, run.action, reward, next_place, spent)
            count_choices(run.learner, run.action, 1, spent if time_spent < 0.0 else time_spent)
            count_outcome(run.learner, run.action, outcome, slot == run.parent)
            run.action = -1
        if outcome != REJECTED and slot == archive.best:
            return NEW_BEST
    return DONE


@compiled
def _breed(p: Problem, archive: Archive, run: Run) -> bool:
    """Makes the child. Gives False, with the parent unfolded, if the caller has to supply its critical path first."""
    if run.action < 0:
        run.parent = below(run.rng, archive.count) if run.uses_archive else archive.best
        run.action = choose(run.learner, run.evaluations % run.batch, run.rng)
    operator = run.first_operator + run.action
    cell, path = archive.cells[run.parent], archive.path[run.parent]
    copy(archive.os[run.parent], run.child.os, 0, p.size)
    copy(archive.ms[run.parent], run.child.ms, 0, p.size)
    if needs_path(operator) and cell.path_length == 0:
        unfold(p, run.child, run.decoded)
        if not run.finds_paths:
            return False
        cell.path_length = find_path(p, run.decoded, run.path_scratch, path)
    apply(p, operator, run.child, path, cell.path_length, run.loads, run.rng)
    return True
