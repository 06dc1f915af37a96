"""Plans the tabu rounds: a small population of their results, and starts that lie between two of its members."""

from typing import NamedTuple

import numpy as np

from fjspt.heuristics.archive import elite, ranking
from fjspt.heuristics.decoder import decode
from fjspt.heuristics.forward import Decoded
from fjspt.heuristics.plus.team import Phase
from fjspt.heuristics.plus.worker import Descent
from fjspt.heuristics.problem import Problem, Solution, encode

POPULATION = 8
ROUNDS = 40  # in a phase, where the shop is small enough
FIRST_ROUND = 5  # steps for each operation; rounds double from there
LONGEST_ROUND = 2  # steps for each operation squared
MOST_DEAD_ENDS = 50
TWINS = 0.1  # members that differ in fewer than this share of their machine neighbours count as one


class _Member(NamedTuple):
    score: tuple[float, float]
    decoded: Decoded
    neighbours: np.ndarray  # by operation: the one before it on its machine


def shorten(phase: Phase, rng: np.random.Generator) -> None:
    """Lowers the largest lateness and then the makespan."""
    search, workers = phase.team.search, phase.team.workers
    p = search.problem
    far = float(p.deadlines.due[np.isfinite(p.deadlines.due)].max(initial=0.0)) + search.best().makespan
    seeds = [elite(search.archive, slot) for slot in ranking(p, search.archive)[:POPULATION]]
    population: list[_Member] = []
    length, dead_ends, runs = FIRST_ROUND * p.size, 0, 0
    while not phase.is_over() and dead_ends < MOST_DEAD_ENDS:
        starts = []
        for _ in workers:
            seeded = len(population) < 2 or runs < POPULATION
            starts.append(seeds[runs % len(seeds)] if seeded and not dead_ends else _offspring(p, population, rng))
            runs += 1
        phase.run([Descent(start, far) for start in starts], length)
        dead_ends = dead_ends + 1 if all(worker.tabu.stuck for worker in workers) else 0
        for worker in workers:
            _admit(population, _member(p, worker.tabu.best, (worker.tabu.overdue, worker.tabu.makespan)))
        # The population shrinks as the budget runs out, so that the last rounds go to the best.
        whole = phase.left() + phase.evaluations / len(workers)
        del population[max(2, round(POPULATION * min(1.0, 1.5 * phase.left() / whole))) :]
        length = round(min(2 * length, max(FIRST_ROUND * p.size, whole / ROUNDS), LONGEST_ROUND * p.size**2 + 200))


def _member(p: Problem, solution: Solution, score: tuple[float, float]) -> _Member:
    d = decode(p, solution)
    queues = np.lexsort(np.array([d.start, d.timing.machine[:-1]]))
    neighbours = np.empty(p.size, int)
    neighbours[queues] = np.roll(queues, 1)
    return _Member(score, d, neighbours)


def _admit(population: list[_Member], newcomer: _Member) -> None:
    """Keeps the population sorted, the newer of equals first, and free of twins."""
    twins = [one for one in population if np.mean(one.neighbours != newcomer.neighbours) < TWINS]
    if all(newcomer.score <= twin.score for twin in twins):
        others = [one for one in population if not any(one is twin for twin in twins)]
        population[:] = sorted([newcomer, *others], key=lambda member: member.score)


def _offspring(p: Problem, population: list[_Member], rng: np.random.Generator) -> Solution:
    """Blending two members' start times keeps every order that they agree on. A lone member is shaken instead."""
    pair = rng.choice(len(population), 2, replace=len(population) < 2)
    one, other = (population[i].decoded for i in pair)
    weight = rng.uniform(0.3, 0.7)
    # Half of the time whole jobs inherit their routes, which keeps their trips short.
    from_one = rng.random(p.jobs)[p.job_of] if rng.random() < 0.5 else rng.random(p.size)
    machines = np.where(from_one < weight, one.timing.machine[:-1], other.timing.machine[:-1])
    starts = weight * one.start + (1 - weight) * other.start
    if one is other:
        starts += rng.uniform(0, 0.3 * one.figures.makespan, p.jobs)[p.job_of]
        drawn = p.machine[rng.integers(p.first_choice[:-1], p.first_choice[1:])]
        machines = np.where(rng.random(p.size) < 3 / p.size, drawn, machines)
    return encode(p, machines, starts)
