"""How each phase of qqd-plus plans its rounds: from which parents, how long and how hot."""

import math
from functools import partial

import numpy as np

from fjspt.heuristics.archive import elite, ranking
from fjspt.heuristics.plus.team import Phase
from fjspt.heuristics.plus.worker import Heat, Round, Worker
from fjspt.heuristics.problem import Problem, Solution
from fjspt.heuristics.search import Search

FIRST_ROUND = 100  # evaluations for each operation
GROWTH = 4
LONGEST_ROUND = 400  # evaluations for each operation squared


def lower_energy(phase: Phase, p: Problem, rng: np.random.Generator, brief: bool = False) -> None:
    """Coolings of growing length, so that an easy shop is done at once and a hard one gets one long run."""
    search = phase.team.search
    length, longest = FIRST_ROUND * p.size, LONGEST_ROUND * p.size**2
    while not phase.is_over() and not (brief and phase.evaluations > 10 * longest):
        tasks = [partial(_cool, p, _parent(search, i, rng), _heat(search, p)) for i in range(len(phase.team.workers))]
        phase.run(tasks, length if phase.left() > 2 * length else math.inf)
        length = min(GROWTH * length, longest)


def shorten(phase: Phase, rng: np.random.Generator) -> None:
    search = phase.team.search
    p = search.problem
    far = float(p.due[np.isfinite(p.due)].max(initial=0.0)) + search.best().makespan
    while not phase.is_over():
        tasks = [partial(_descend, _parent(search, i, rng), far) for i in range(len(phase.team.workers))]
        phase.run(tasks, 100 * p.size)


def _cool(p: Problem, parent: Solution, heat: Heat, worker: Worker, turn: Round) -> None:
    worker.cool(p, parent, heat, turn)


def _descend(parent: Solution, far: float, worker: Worker, turn: Round) -> None:
    worker.descend(parent, far, turn)


def _parent(search: Search, worker: int, rng: np.random.Generator) -> Solution:
    slots = ranking(search.problem, search.archive)
    return elite(search.archive, slots[0 if worker == 0 else min(len(slots), rng.geometric(0.3)) - 1])


def _heat(search: Search, p: Problem) -> Heat:
    ms = search.archive.ms[search.archive.best]
    scale = float(np.mean(p.time[ms] * p.idle_power[p.machine[ms]]) + 0.02 * p.energy[ms].mean()) or 1.0
    return Heat(0.5 * scale, 0.08 * scale, scale / float(p.time[ms].mean()))
