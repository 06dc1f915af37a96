"""Plans the tabu rounds: a small population of their results, and starts that lie between two of its members."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fjspt.heuristics.archive import elite, ranking
from fjspt.heuristics.decoder import decode
from fjspt.heuristics.forward import Decoded
from fjspt.heuristics.plus import tuning
from fjspt.heuristics.plus.team import Phase
from fjspt.heuristics.plus.worker import Descent, PlainWorker
from fjspt.heuristics.problem import Problem, Solution, encode


class _Member(NamedTuple):
    score: tuple[float, float]
    decoded: Decoded
    neighbours: np.ndarray  # by operation: the one before it on its machine


def shorten(phase: Phase, workers: Sequence[PlainWorker], rng: np.random.Generator) -> None:
    """Lowers the largest lateness and then the makespan."""
    search = phase.team.search
    p = search.problem
    far = float(p.deadlines.due[np.isfinite(p.deadlines.due)].max(initial=0.0)) + search.best().makespan
    seeds = [elite(search.archive, slot) for slot in ranking(p, search.archive)[: tuning.POPULATION]]
    population: list[_Member] = []
    shortest = tuning.FIRST_TABU_ROUND * p.size
    longest = tuning.LONGEST_TABU_ROUND * p.size**2 + tuning.SPARE_TABU_STEPS
    length, dead_ends, runs = shortest, 0, 0
    while not phase.is_over() and dead_ends < tuning.MOST_DEAD_ENDS:
        starts = []
        for _ in workers:
            seeded = len(population) < 2 or runs < tuning.POPULATION
            starts.append(seeds[runs % len(seeds)] if seeded and not dead_ends else _offspring(p, population, rng))
            runs += 1
        phase.run([Descent(start, far) for start in starts], length)
        dead_ends = dead_ends + 1 if all(worker.tabu.stuck for worker in workers) else 0
        for worker in workers:
            _admit(population, _member(p, worker.tabu.best, (worker.tabu.overdue, worker.tabu.makespan)))
        whole = phase.left() + phase.evaluations / len(workers)
        kept = min(1.0, tuning.POPULATION_KEPT * phase.left() / whole)
        del population[max(2, round(tuning.POPULATION * kept)) :]
        length = round(min(2 * length, max(shortest, whole / tuning.TABU_ROUNDS), longest))


def _member(p: Problem, solution: Solution, score: tuple[float, float]) -> _Member:
    d = decode(p, solution)
    queues = np.lexsort(np.array([d.start, d.timing.machine[:-1]]))
    neighbours = np.empty(p.size, int)
    neighbours[queues] = np.roll(queues, 1)
    return _Member(score, d, neighbours)


def _admit(population: list[_Member], newcomer: _Member) -> None:
    """Keeps the population sorted, the newer of equals first, and free of twins."""
    twins = [one for one in population if np.mean(one.neighbours != newcomer.neighbours) < tuning.TWINS]
    if all(newcomer.score <= twin.score for twin in twins):
        others = [one for one in population if not any(one is twin for twin in twins)]
        population[:] = sorted([newcomer, *others], key=lambda member: member.score)


def _offspring(p: Problem, population: list[_Member], rng: np.random.Generator) -> Solution:
    """Blending two members' start times keeps every order that they agree on. A lone member is shaken instead."""
    pair = rng.choice(len(population), 2, replace=len(population) < 2)
    one, other = (population[i].decoded for i in pair)
    weight = rng.uniform(*tuning.BLEND)
    from_one = rng.random(p.jobs)[p.job_of] if rng.random() < tuning.WHOLE_ROUTES else rng.random(p.size)
    machines = np.where(from_one < weight, one.timing.machine[:-1], other.timing.machine[:-1])
    starts = weight * one.start + (1 - weight) * other.start
    if one is other:
        starts += rng.uniform(0, tuning.SHAKE * one.figures.makespan, p.jobs)[p.job_of]
        drawn = p.machine[rng.integers(p.first_choice[:-1], p.first_choice[1:])]
        machines = np.where(rng.random(p.size) < tuning.SHAKEN_OPERATIONS / p.size, drawn, machines)
    return encode(p, machines, starts)
