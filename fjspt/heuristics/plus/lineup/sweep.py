"""A pass through an order of the jobs, window by window, so that a step costs the same in a shop of any size."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fjspt.heuristics.jit.arrays import Indices
from fjspt.heuristics.jit.rng import Rng
from fjspt.heuristics.plus.lineup import tuning
from fjspt.heuristics.plus.lineup.anneal import Style, anneal_window, new_lineup, open_window
from fjspt.heuristics.problem import Solution
from fjspt.heuristics.tasks.codec import TaskCodec, encode_tasks


class Sweep(NamedTuple):
    order: Indices
    style: Style
    window: int  # jobs; each window shares half of them with the next
    hot: float
    cold: float


class Booked(NamedTuple):
    """An order of the jobs, and the plan that it gives in this style. `cost` is that of its lateness and tardiness."""

    cost: float
    order: Indices
    style: Style
    solution: Solution


class Booker:
    def __init__(self, codec: TaskCodec, rng: Rng) -> None:
        self._p, self._k = codec.problem, codec.plant
        self.line = new_lineup(self._p, self._k, rng)

    def book(self, order: Indices, style: Style) -> Booked:
        p, k, line, g = self._p, self._k, self.line, self.line.graph
        line.best[:] = order
        open_window(p, k, line, style, 0, p.jobs)
        carried, starts = g.active[: k.tasks : 2] > 0, g.start[: k.tasks].copy()
        starts[::2] = np.where(carried, starts[::2], starts[1::2])
        vehicles = np.where(carried, g.resource[: k.tasks : 2] - p.machines, 0)
        solution = encode_tasks(p, g.entry[1 : k.tasks : 2], vehicles, np.argsort(starts, kind="stable"))
        return Booked(float(line.lateness.sum()), line.best.copy(), style, solution)

    def sweep(self, task: Sweep, progress: Callable[[int], float]) -> Booked:
        """`progress` tells from the jobs booked so far how much of the pass should be done, from 0 to 1."""
        p, k, line, first = self._p, self._k, self.line, self.line.evaluations
        line.best[:] = task.order
        step = max(1, task.window // 2)
        lows = range(0, max(1, p.jobs - task.window + step), step)
        for number, low in enumerate(lows):
            if progress(line.evaluations - first) >= 1:
                break
            open_window(p, k, line, task.style, low, min(p.jobs, low + task.window))
            while (cooled := progress(line.evaluations - first) * len(lows) - number) < 1 and p.jobs > 1:
                temperature = task.hot * (task.cold / task.hot) ** max(0.0, cooled)
                anneal_window(p, k, line, task.style, temperature, tuning.JOBS_PER_CALL)
        return self.book(line.best.copy(), task.style)
