"""Finds which machines are worth switching on.

To close or open a machine moves all its work at once, and pays only when the rest has settled round that. No cooling
makes such a step. So we force it, cool briefly, and let the best sets of machines race in longer coolings.
"""

from collections.abc import Iterator, Sequence
from itertools import cycle, islice
from typing import NamedTuple, TypeVar

import numpy as np

from fjspt.heuristics.plus import tuning
from fjspt.heuristics.plus.annealing.heat import Heat
from fjspt.heuristics.plus.annealing.machine_sets import Estimates, MachineSet
from fjspt.heuristics.plus.team import Phase
from fjspt.heuristics.problem import Problem, Solution

Item = TypeVar("Item")


class _Find(NamedTuple):
    score: tuple[float, float]  # lateness and energy
    solution: Solution


def scout(phase: Phase, p: Problem, heat: Heat, rng: np.random.Generator) -> None:
    """Its finds go to the archive, like those of any round."""
    workers, length = len(phase.team.workers), tuning.SCOUT_ROUND * p.size
    options = int((~_needed(p) & (np.bincount(p.machine, minlength=p.machines) > 0)).sum())
    if not options or phase.left() < 4 * length:
        return
    race = _Race(phase, p, heat)
    race.run([phase.team.search.best().solution] * workers, length)
    trials = phase.part(tuning.TRIALS)
    starts, leader, stale = _starts(trials, p, race, rng), race.ranked()[0], 0
    while not trials.is_over() and stale < tuning.SCOUT_PATIENCE * options:
        race.run(list(islice(starts, workers)), length)
        leader, stale = race.ranked()[0], stale + workers if race.ranked()[0] == leader else 0
    count = tuning.FINALISTS
    while count > 1 and len(race.finds) > 1 and not phase.is_over():
        race.finds = {machines: race.finds[machines] for machines in race.ranked()[:count]}
        rounds = -(-len(race.finds) // workers)
        length = min(length * tuning.FINAL_GROWTH, phase.left() / rounds / (2 if count > 2 else 1))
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
            tasks = [self._heat.usual(start, tuning.SCOUT_HOT) for start in starts[first : first + len(workers)]]
            self._phase.run(tasks, length)
            for a in (worker.annealer for worker in workers):
                find = _Find((a.least_late, a.least), Solution(a.best.os.copy(), a.best.ms.copy()))
                machines = _machines(self._p, find.solution)
                if machines not in self.finds or find.score < self.finds[machines].score:
                    self.finds[machines] = find


def _starts(phase: Phase, p: Problem, race: _Race, rng: np.random.Generator) -> Iterator[Solution]:
    """Solutions near those that lead the race, on sets of machines that have not been tried if possible."""
    estimates = Estimates(phase.part(tuning.ESTIMATING), p) if p.idling.stays_on and tuning.BY_ESTIMATE else None
    tried: set[MachineSet] = set()
    while True:
        ranked = race.ranked()
        tried.update(ranked)
        if estimates and rng.random() < tuning.BY_ESTIMATE:
            (_, energy), leader = race.finds[ranked[0]]
            if new := next((one for one in estimates.promising(ranked[0], energy, rng) if one not in tried), None):
                tried.add(new)
                yield Solution(leader.os, estimates.routes(new))
                continue
        for _ in range(tuning.MOST_REDRAWS):
            child = kicked(p, race.finds[near_first(ranked, rng)].solution, rng)
            if _machines(p, child) not in tried:
                break
        tried.add(_machines(p, child))
        yield child


def near_first(ranked: Sequence[Item], rng: np.random.Generator) -> Item:
    return ranked[min(len(ranked), rng.geometric(1 - tuning.RUNNER_UP)) - 1]


def kicked(p: Problem, solution: Solution, rng: np.random.Generator) -> Solution:
    """The solution with one machine closed, one opened, or both."""
    used, ms = _used(p, solution), solution.ms.copy()
    op_of = np.repeat(np.arange(p.size), np.diff(p.first_choice))
    may_open = np.flatnonzero(~used & (np.bincount(p.machine, minlength=p.machines) > 0))
    way = rng.random()
    if len(may_open) and way < 0.5:
        opened = rng.choice(may_open)
        choices = np.flatnonzero(p.machine == opened)
        choices = choices[np.argsort(p.energy[choices] - p.energy[ms[op_of[choices]]])]
        share = np.cumsum(p.time[choices]) - p.time[choices] < p.time[ms].sum() / (used.sum() + 1)
        ms[op_of[choices[share]]] = choices[share]
        used[opened] = True
        if way < 0.25:
            return Solution(solution.os, ms)
    else:
        opened = -1
    open_choices = np.add.reduceat(used[p.machine].astype(int), p.first_choice[:-1])
    may_close = sorted(set(np.flatnonzero(used).tolist()) - {*p.machine[ms[open_choices == 1]].tolist(), opened})
    if len(may_close):
        used[rng.choice(may_close)] = False
        price = np.where(used[p.machine], p.energy * rng.uniform(1, 1.5, len(p.energy)), np.inf)
        cheapest = np.lexsort((price, op_of))[p.first_choice[:-1]]
        ms = np.where(used[p.machine[ms]], ms, cheapest).astype(np.uint32)
    return Solution(solution.os, ms)


def _used(p: Problem, solution: Solution) -> np.ndarray:
    return np.bincount(p.machine[solution.ms], minlength=p.machines) > 0


def _needed(p: Problem) -> np.ndarray:
    """By machine: whether some operation can run nowhere else."""
    return np.bincount(p.machine[p.first_choice[:-1][np.diff(p.first_choice) == 1]], minlength=p.machines) > 0


def _machines(p: Problem, solution: Solution) -> MachineSet:
    return frozenset(np.flatnonzero(_used(p, solution)).tolist())
