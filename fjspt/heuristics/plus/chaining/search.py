"""qqd-plus for a shop with a fleet or set-ups. It anneals for the makespan too, where other shops use tabu search."""

import math
from collections.abc import Iterator
from typing import Any

from fjspt.heuristics.archive import Archive, elite, ranking
from fjspt.heuristics.jit.arrays import Indices
from fjspt.heuristics.jit.rng import Rng
from fjspt.heuristics.plus import tuning as shared
from fjspt.heuristics.plus.annealing.heat import between
from fjspt.heuristics.plus.annealing.scouting import near_first
from fjspt.heuristics.plus.chaining import tuning
from fjspt.heuristics.plus.chaining.anneal import MOVES, anneal_tasks, begin, new_task_annealer
from fjspt.heuristics.plus.chaining.construct import Dispatcher
from fjspt.heuristics.plus.course import Course
from fjspt.heuristics.plus.search import QQDPlus
from fjspt.heuristics.plus.team import Phase
from fjspt.heuristics.plus.worker import Cooling, Worker
from fjspt.heuristics.problem import Problem, Solution
from fjspt.heuristics.tasks.codec import TaskCodec
from fjspt.heuristics.tasks.decoder import decode_tasks
from fjspt.instances.shop import Instance
from fjspt.settings import SearchSettings


class TaskWorker(Worker):
    def __init__(self, codec: TaskCodec, settings: SearchSettings, archive: Archive, rng: Rng) -> None:
        super().__init__(codec.problem, archive)
        self._plant = codec.plant
        self.annealer = new_task_annealer(codec.problem, codec.plant, settings, rng)

    def _begin(self, p: Problem, parent: Solution, course: Course, stop: float) -> None:
        begin(p, self._plant, self.annealer, parent, course, stop)

    def _go_on(self, p: Problem, hurried: float, spent: float) -> None:
        anneal_tasks(p, self._plant, self.judge, self.archive, self.annealer, shared.WORK_PER_CALL, hurried, spent)


class TaskSearch(QQDPlus):
    codec: TaskCodec
    moves = MOVES

    @classmethod
    def kernels(cls, shop: Instance, objective: str) -> list[Any]:
        return [decode_tasks, anneal_tasks, *super().kernels(shop, objective)]

    def _new_worker(self, settings: SearchSettings, finds: Archive, rng: Rng) -> Worker:
        return TaskWorker(self.codec, settings, finds, rng)

    def _first_solutions(self, choices: Indices) -> Iterator[Solution]:
        return map(Dispatcher(self.codec, choices).solution, tuning.URGENCIES)

    def _shorten(self, phase: Phase) -> None:
        """Coolings grow in length, so that an easy shop is done at once, a hard one gets one long run, a small many."""
        size = self.problem.size
        length, longest = tuning.FIRST_ROUND * size, max(tuning.REPEAT, tuning.REPEAT_BY_SIZE * size) * size
        while (
            not phase.is_over()
            and length < longest
            and (not phase.evaluations or length < tuning.WARM_SHARE * phase.left())
        ):
            self._hurry(phase, self.best().solution, tuning.HOT, min(length, phase.left()))
            length *= tuning.GROWTH
        while not phase.is_over() and phase.left() > 2 * longest:
            parent = elite(self.archive, near_first(ranking(self.problem, self.archive), self._rng))
            self._hurry(phase, parent, tuning.ANY, longest)
        while not phase.is_over():
            self._hurry(phase, self.best().solution, tuning.HOT, math.inf)

    def _hurry(self, phase: Phase, parent: Solution, heats: tuple[float, float], length: float) -> None:
        unit = self._unit(self.best().solution)

        def course() -> Course:
            hot, hope = between(self._rng, *heats) * unit, tuning.HOPE * unit
            return Course(hot, tuning.COLD * unit, tuning.THRIFT, tuning.PENALTY, hope, hurries=True)

        phase.run([Cooling(self.problem, parent, [course()]) for _ in self._workers], length)

    def _unit(self, solution: Solution) -> float:
        """What a mean trip costs a hurried walk, or a share of an operation's time if that is more."""
        d, vehicles = self.codec.decode(solution), self.codec.plant.fleet.vehicles
        order = d.graph.order[: d.graph.count]
        trips, operations = order[order % 2 == 0], order[order % 2 == 1]
        unit = tuning.OPERATION_SHARE * float(d.graph.time[operations].mean())
        if len(trips):
            carried = float((d.graph.time[trips] + d.graph.gap[trips]).sum()) / vehicles
            carrying = min(1.0, carried / (tuning.BOTTLENECK * d.figures.makespan)) ** 2
            unit = max(unit, carrying * float(d.graph.time[trips].mean()) / vehicles)
        return unit
