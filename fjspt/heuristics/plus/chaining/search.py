"""qqd-plus on a graph of tasks. It anneals for the makespan too, where other shops use tabu search."""

import math
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

import numpy as np

from fjspt.clock import Clock
from fjspt.heuristics.archive import Archive, offer
from fjspt.heuristics.codec import has_tasks
from fjspt.heuristics.decoder import decode_into
from fjspt.heuristics.jit.arrays import Indices
from fjspt.heuristics.jit.rng import Rng
from fjspt.heuristics.plus import tuning as shared
from fjspt.heuristics.plus.annealing.heat import Heat
from fjspt.heuristics.plus.chaining import tuning
from fjspt.heuristics.plus.chaining.anneal import MOVES, anneal_tasks, begin, new_task_annealer
from fjspt.heuristics.plus.chaining.construct import Dispatcher
from fjspt.heuristics.plus.chaining.hurrying import Haste, hurry, longest_cooling
from fjspt.heuristics.plus.chaining.punctuality import is_mended, line_up, meet_dates
from fjspt.heuristics.plus.chaining.relaxing import with_vehicles, without_fleet
from fjspt.heuristics.plus.chaining.trail import Trail
from fjspt.heuristics.plus.construct import list_starts
from fjspt.heuristics.plus.course import Course
from fjspt.heuristics.plus.lineup.anneal import anneal_window, open_window
from fjspt.heuristics.plus.lineup.planning import Planner
from fjspt.heuristics.plus.lineup.sweep import Booked, Booker, Sweep
from fjspt.heuristics.plus.search import PlainSearch, QQDPlus
from fjspt.heuristics.plus.team import Phase
from fjspt.heuristics.plus.worker import Cooling, Turn, Worker
from fjspt.heuristics.problem import Problem, Solution
from fjspt.heuristics.tasks.codec import TaskCodec
from fjspt.heuristics.tasks.decoder import decode_tasks
from fjspt.instances.rules import rules_of
from fjspt.instances.shop import Instance
from fjspt.settings import SearchSettings


class TaskWorker(Worker):
    booked: Booked  # the outcome of its last sweep

    def __init__(self, codec: TaskCodec, settings: SearchSettings, archive: Archive, rng: Rng) -> None:
        super().__init__(codec.problem, archive)
        self._plant, self._trail = codec.plant, Trail(np.random.default_rng(rng))
        self.annealer = new_task_annealer(codec.problem, codec.plant, settings, rng)
        self._codec, self._booker, self._bookings = codec, Booker(codec, rng), 0

    @property
    def evaluations(self) -> int:
        return self.annealer.evaluations + self._bookings

    def work(self, task: Cooling | Sweep, turn: Turn) -> None:
        if isinstance(task, Sweep):
            self._sweep(task, turn)
        else:
            super().work(task, turn)

    def _sweep(self, task: Sweep, turn: Turn) -> None:
        """To book a job counts as an evaluation."""
        before = self._bookings

        def progress(booked: int) -> float:
            self._bookings = before + int(min(booked, turn.evaluations))
            if turn.clock.expired() or not turn.evaluations:
                return 1.0
            return max(booked / turn.evaluations, turn.clock.fraction_spent() if turn.by_clock else 0.0)

        self.booked = self._booker.sweep(task, progress)
        offer(self.judge, self.archive, self.booked.solution, self._codec.figures(self.booked.solution))
        self._has_enough(turn)

    def _begin(self, p: Problem, parent: Solution, course: Course, stop: float) -> None:
        if course.departure:
            parent = self._trail.follow(self.annealer) or parent
        begin(p, self._plant, self.annealer, parent, course, stop)

    def _go_on(self, p: Problem, hurried: float, spent: float) -> None:
        anneal_tasks(p, self._plant, self.judge, self.archive, self.annealer, shared.WORK_PER_CALL, hurried, spent)


class TaskSearch(QQDPlus):
    codec: TaskCodec
    moves = MOVES

    @classmethod
    def kernels(cls, shop: Instance, objective: str) -> list[Any]:
        kernels = [decode_tasks, anneal_tasks, *super().kernels(shop, objective)]
        kernels += [open_window, anneal_window] * _goes_by_dates(shop, objective)
        if objective == "tardiness":
            return kernels
        simpler = without_fleet(shop) if shop.fleet else None
        relaxed = untimed_search(simpler, objective).kernels(simpler, objective) if simpler else []
        return [decode_into, *kernels, *relaxed]

    @cached_property
    def _planner(self) -> Planner:
        return Planner(self.codec, self._kernel_rng, self._rng)

    def _constructed(self, clock: Clock) -> Iterator[Solution]:
        if _goes_by_dates(self.shop, self.objective):
            yield from self._planner.first_solutions()
        if not self.problem.for_tardiness:
            yield from super()._constructed(clock)

    def _new_worker(self, finds: Archive, rng: Rng) -> Worker:
        return TaskWorker(self.codec, self._settings, finds, rng)

    def _first_solutions(self, choices: Indices) -> Iterator[Solution]:
        dispatcher, aims = Dispatcher(self.codec, choices), list_starts(self.problem, choices)
        next(aims)  # only the later ones pull forward the work that machines would wait for
        return map(dispatcher.solution, aims, tuning.URGENCIES)

    def _shorten(self, phase: Phase) -> None:
        def cooling(parent: Solution, polishes: bool) -> Cooling:
            return Haste(self.codec, parent, self._rng).usual(parent, tuning.POLISH if polishes else tuning.HOT)

        if self.problem.for_tardiness:
            meet_dates(phase, self.codec, self._planner, self._rng)
            return
        length, lining = tuning.FIRST_ROUND * self.problem.jobs, phase.part(tuning.DEADLINE_LINEUP_SHARE)
        has_orders = self.problem.jobs > 1 and _goes_by_dates(self.shop, self.objective)
        while has_orders and self.best_value() is None and not lining.is_over():
            line_up(lining, self._planner, length if tuning.GROWTH * length < lining.left() else math.inf)
            length *= tuning.GROWTH
        if self.problem.for_makespan:
            self._plan_without_fleet(phase, cooling)
        hurry(phase, self.codec, self._rng)

    def _save_energy(self, phase: Phase, p: Problem, *, brief: bool) -> None:
        def cooling(parent: Solution, polishes: bool) -> Cooling:
            heat = Heat(self.codec, p, parent, self._floor, self._rng)
            return heat.polish(parent, firm=brief) if polishes else heat.usual(parent, shared.HOT)

        if p.dues.allowed == 0:  # with all jobs on time, the due dates are deadlines like any other
            if not phase.is_over():
                self._construct(phase.part(shared.FIRST_SOLUTIONS), self._planner.frugal_solutions())
        elif not brief and is_mended(self) and not phase.is_over():
            parent = self.best().solution
            heat = Heat(self.codec, p, parent, self._floor, self._rng)
            phase.part(tuning.MENDED_SHARE).run([heat.usual(parent, shared.MILD) for _ in self._workers], math.inf)
        elif not brief:
            self._plan_without_fleet(phase, cooling)
        elif p.size > tuning.SMALL and not phase.is_over():  # a hot walk would never get back to this makespan
            length = min(phase.left(), longest_cooling(p.size))
            phase.run([cooling(self.best().solution, True) for _ in self._workers], length)
            return
        super()._save_energy(phase, p, brief=brief)

    def _plan_without_fleet(self, phase: Phase, cooling: Callable[[Solution, bool], Cooling]) -> None:
        """If a first cooling leaves the vehicles time to spare: searches without them, adds them and polishes.

        A large shop spends the whole phase on that once. A small one repeats it, for longer the more time they spare.
        """
        size, workers = self.problem.size, self._workers
        if not self.shop.fleet or phase.is_over():
            return
        phase.part(tuning.WARM_SHARE).run(
            [cooling(self.best().solution, False) for _ in workers], tuning.FIRST_ROUND * size
        )
        spare = 1 - Haste(self.codec, self.best().solution, self._rng).fleet_use / tuning.AMPLE
        if spare <= 0:
            return
        phase = phase.part(spare * tuning.SMALL_RELAXED_SHARE if size <= tuning.SMALL else 1.0)
        length = tuning.FIRST_CYCLE * size if size <= tuning.SMALL else math.inf
        for _ in range(tuning.MOST_CYCLES):
            if phase.is_over():
                return
            cycle = phase.part(length / phase.left() if 2 * length < phase.left() else 1.0)
            shop, objective, seed = without_fleet(self.codec.shop), self.objective, int(self._rng.integers(2**63))
            relaxed = untimed_search(shop, objective)(shop, objective, seed, self._settings, len(workers))
            cycle.part(tuning.RELAXED_SHARE).lend(relaxed)
            parent = with_vehicles(self.codec, relaxed.codec.schedule(relaxed.best().solution))
            self.add(parent)
            if not cycle.is_over():
                cycle.run([cooling(parent, True) for _ in workers], math.inf)
            length = min(2 * length, longest_cooling(size))


def _goes_by_dates(shop: Instance, objective: str) -> bool:
    """Whether it pays to plan job by job. The other first solutions know nothing of closed time, pins or due dates."""
    return objective == "tardiness" or not rules_of(shop).isdisjoint(("calendar", "pin", "outset"))


def untimed_search(shop: Instance, objective: str) -> type[QQDPlus]:
    """For a simpler shop whose plans a search borrows, and in which starting early is best."""
    return TaskSearch if has_tasks(shop, objective) else PlainSearch
