"""Finds which machines are worth switching on.

To close or open a machine moves all its work at once, and pays only when the rest has settled round that. A cooling
hardly ever takes such a step. So we force it, cool briefly, and let the best sets of machines race in longer coolings.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import cycle, islice
from typing import NamedTuple, TypeVar

import numpy as np

from fjspt.heuristics.plus import tuning
from fjspt.heuristics.plus.annealing.estimates import Estimates, can_estimate
from fjspt.heuristics.plus.annealing.heat import Heat
from fjspt.heuristics.plus.annealing.kicks import MachineSet, kicked, machines_of, optional_machines, with_choices
from fjspt.heuristics.plus.team import Phase
from fjspt.heuristics.problem import Problem, Solution, copied

Item = TypeVar("Item")


class _Find(NamedTuple):
    score: tuple[float, float]  # lateness and energy
    solution: Solution


def scout(phase: Phase, p: Problem, heat: Heat, rng: np.random.Generator) -> None:
    """Its finds go to the archive, like those of any round."""
    workers, length = len(phase.team.workers), tuning.SCOUT_ROUND * p.size
    options = len(optional_machines(p))
    if not options or not (1 + tuning.FEWEST_TRIALS) * length < phase.left() < math.inf:
        return
    race = _Race(phase, p, heat)
    race.run([phase.team.search.best().solution] * workers, length)
    if not race.finds:
        return
    trials = phase.part(tuning.TRIALS)
    starts, leader, stale = _starts(trials, p, race, rng), race.ranked()[0], 0
    while not trials.is_over() and stale < tuning.SCOUT_PATIENCE * options:
        race.run(list(islice(starts, workers)), length)
        leader, stale = race.ranked()[0], stale + workers if race.ranked()[0] == leader else 0
    count = tuning.FINALISTS
    while count > 1 and len(race.finds) > 1 and not phase.is_over():
        race.keep(count)
        rounds = -(-len(race.finds) // workers)
        length = math.ceil(min(length * tuning.GROWTH, phase.left() / rounds / math.log2(count)))
        race.run(list(islice(cycle(find.solution for find in race.finds.values()), rounds * workers)), length)
        count //= 2


class _Race:
    """The best result for each set of machines."""

    def __init__(self, phase: Phase, p: Problem, heat: Heat) -> None:
        self._phase, self._p, self._heat = phase, p, heat
        self.finds: dict[MachineSet, _Find] = {}

    def ranked(self) -> list[MachineSet]:
        return sorted(self.finds, key=lambda machines: self.finds[machines].score)

    def run(self, starts: Sequence[Solution], length: float) -> None:
        workers = self._phase.team.workers
        for first in range(0, len(starts), len(workers)):
            if self._phase.is_over():
                return
            tasks = [self._heat.usual(start, tuning.HOT) for start in starts[first : first + len(workers)]]
            self._phase.run(tasks, length)
            for a in (worker.annealer for worker in workers if worker.annealer.least < math.inf):
                find = _Find((a.least_late, a.least), copied(a.best))
                machines = machines_of(self._p, find.solution.ms[: self._p.size])
                if machines not in self.finds or find.score < self.finds[machines].score:
                    self.finds[machines] = find
            self.keep(self._phase.team.search.archive.limit)  # only the best, if the archive is switched off

    def keep(self, count: int) -> None:
        self.finds = {machines: self.finds[machines] for machines in self.ranked()[:count]}


def _starts(phase: Phase, p: Problem, race: _Race, rng: np.random.Generator) -> Iterator[Solution]:
    """Solutions near those that lead the race, on sets of machines that have not been tried if possible."""
    estimates = Estimates(phase.part(tuning.ESTIMATING), p) if can_estimate(p) else None
    tried: set[MachineSet] = set()
    while True:
        ranked = race.ranked()
        tried.update(ranked)
        if estimates and not phase.is_over() and rng.random() < tuning.BY_ESTIMATE:
            (_, energy), leader = race.finds[ranked[0]]
            if new := next((one for one in estimates.promising(ranked[0], energy, rng) if one not in tried), None):
                tried.add(new)
                yield with_choices(leader, estimates.routes(new))
                continue
        for _ in range(tuning.MOST_REDRAWS):
            child = kicked(p, race.finds[near_first(ranked, rng)].solution, rng)
            if (machines := machines_of(p, child.ms[: p.size])) not in tried:
                break
        tried.add(machines)
        yield child


def near_first(ranked: Sequence[Item], rng: np.random.Generator) -> Item:
    return ranked[min(len(ranked), rng.geometric(1 - tuning.RUNNER_UP)) - 1]
