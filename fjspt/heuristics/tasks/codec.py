"""Between schedules and the encodings of their graphs of tasks."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fjspt.heuristics.forward import Figures
from fjspt.heuristics.jit.arrays import Floats, Indices
from fjspt.heuristics.problem import Problem, Solution, choices_on
from fjspt.heuristics.tasks.decoder import TaskDecoded, decode_tasks, new_task_decoded
from fjspt.heuristics.tasks.graph import new_plant
from fjspt.heuristics.tasks.timing import latest_free
from fjspt.instances.shop import Instance
from fjspt.schedules.schedule import Ride, Schedule, from_starts, to_rides, to_starts


class TaskCodec:
    def __init__(self, shop: Instance, problem: Problem) -> None:
        self.shop, self.problem, self.plant = shop, problem, new_plant(shop)
        self.width, self.times = self.plant.tasks, self.plant.switches

    def decode(self, solution: Solution, p: Problem | None = None) -> TaskDecoded:
        d = new_task_decoded(self.problem, self.plant)
        decode_tasks(p or self.problem, self.plant, solution, d)
        return d

    def figures(self, solution: Solution, p: Problem | None = None) -> Figures:
        return self.decode(solution, p).figures

    def schedule(self, solution: Solution) -> Schedule:
        d, p = self.decode(solution), self.problem
        g, ops = d.graph, slice(1, self.width, 2)
        order = g.order[: g.count]
        trips = order[order % 2 == 0]
        columns = trips // 2, g.resource[trips] - p.machines, d.start[trips], g.end[trips]
        rides = map(Ride, *(column.tolist() for column in columns))
        return from_starts(self.shop, g.resource[ops].tolist(), d.start[ops].tolist(), rides)

    def encode(self, schedule: Schedule) -> Solution:
        p, (machines, starts) = self.problem, to_starts(self.shop, schedule)
        moments, vehicles = np.repeat(np.array(starts, float), 2), np.zeros(p.size, np.uint32)
        ties = np.full(self.width, self.width)
        so_far: dict[int, float] = {}  # departures that count as equal must not overtake each other
        for number, ride in enumerate(to_rides(self.shop, schedule)):
            so_far[ride.vehicle] = moments[2 * ride.op] = max(ride.depart, so_far.get(ride.vehicle, ride.depart))
            vehicles[ride.op], ties[2 * ride.op] = ride.vehicle, number
        # A fleet may have more vehicles than the shop has operations, and a plan may use any of them.
        if not self.shop.outset:
            vehicles[ties[::2] < self.width] = np.unique(vehicles[ties[::2] < self.width], return_inverse=True)[1]
        solution = encode_tasks(p, choices_on(p, machines), vehicles, np.lexsort((ties, moments)))
        return replace(solution, times=self._times(solution, starts)) if self.times else solution

    def _times(self, solution: Solution, starts: Sequence[float]) -> Floats:
        """When each machine's first set-up begins, if its operations start at these times."""
        g, k = self.decode(solution).graph, self.plant
        firsts = g.after[k.tasks : k.tasks + k.machines].tolist()
        return np.array([latest_free(k, g, task, starts[task >> 1]) if task < k.tasks else 0.0 for task in firsts])


def encode_tasks(p: Problem, choices: Indices, vehicles: Indices, order: np.ndarray) -> Solution:
    """`order` lists all tasks, the trips that need no vehicle too."""
    return Solution(p.job_of[order // 2].astype(np.uint32), np.append(choices, vehicles).astype(np.uint32))
