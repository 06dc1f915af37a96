"""Plans the rounds that lower the tardiness: whole jobs are put in order first, and then single tasks are annealed."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from fjspt.heuristics.plus.chaining import tuning
from fjspt.heuristics.plus.chaining.hurrying import Haste, follow_trail
from fjspt.heuristics.plus.lineup.planning import Planner
from fjspt.heuristics.plus.team import Phase
from fjspt.heuristics.problem import Solution
from fjspt.heuristics.search import Search
from fjspt.heuristics.tasks.codec import TaskCodec


def is_mended(search: Search) -> bool:
    """Whether it starts from a plan in force that holds more work than it could repeat."""
    return search.shop.outset is not None and search.problem.size > tuning.SMALL


def line_up(phase: Phase, planner: Planner, length: float) -> list[Solution]:
    """One pass by each worker, of so many evaluations or else of the whole phase. Gives their outcomes."""
    workers: Sequence[Any] = phase.team.workers
    if phase.is_over():
        return [planner.best.solution] * len(workers)
    phase.run([planner.sweep(min(length, phase.left())) for _ in workers], length)
    return [planner.consider(worker.booked) for worker in workers]


def meet_dates(phase: Phase, codec: TaskCodec, planner: Planner, rng: np.random.Generator) -> None:
    """A short cycle lets an easy shop be done at once. A small shop then gets many, and a large one a single one."""
    search, workers, size = phase.team.search, phase.team.workers, codec.problem.size

    def cool(part: Phase, parents: Sequence[Solution], length: float, heat: float = 1.0) -> None:
        if not part.is_over():
            haste, effort = Haste(codec, parents[0], rng), min(length, part.left()) / size
            part.run([haste.punctual(parent, effort, heat) for parent in parents], length)

    def cycle(part: Phase) -> None:
        share = float(np.interp(math.log(max(1.0, part.left() / size)), *tuning.LINEUP_SHARES))
        parents = line_up(part.part(share * (tuning.MENDED_LINEUP if is_mended(search) else 1.0)), planner, math.inf)
        cool(part, [search.best().solution] * len(workers) if is_mended(search) else parents, math.inf)

    warm = phase.part(tuning.WARM_SHARE)
    cool(warm, line_up(warm.part(0.5), planner, tuning.FIRST_ROUND * codec.problem.jobs), tuning.FIRST_ROUND * size)
    follow_trail(phase.part(float(np.interp(size, (tuning.TINY, tuning.SMALL), (tuning.TRAIL_SHARE, 0.0)))), codec, rng)
    cycles = phase.part(tuning.CYCLES_SHARE)
    while not cycles.is_over():
        count = cycles.left() // (tuning.CYCLE * size * min(size, tuning.CYCLE_SIZE))
        cycle(cycles.part(1 / count if 1 < count < math.inf else 1.0))
    while not phase.is_over():
        cool(phase, [search.best().solution] * len(workers), math.inf, tuning.LAST_HEAT)
