"""A shop whose vehicles have time to spare is best planned without them first.

A vehicle's order ties together jobs that have nothing else in common, so that every move on a machine upsets it.
"""

from dataclasses import replace

import numpy as np

from fjspt.heuristics.jit.arrays import indices
from fjspt.heuristics.problem import Solution, choices_on
from fjspt.heuristics.tasks.codec import TaskCodec, encode_tasks
from fjspt.instances.memo import once_per_shop
from fjspt.instances.shop import Instance
from fjspt.schedules.schedule import Schedule, to_starts


@once_per_shop
def without_fleet(shop: Instance) -> Instance:
    return replace(shop, fleet=None)


def with_vehicles(codec: TaskCodec, schedule: Schedule) -> Solution:
    """Keeps the machines and their order. Each trip aims at the middle of its window, with the handiest vehicle."""
    p, k, (machines, starts) = codec.problem, codec.plant, to_starts(codec.shop, schedule)
    choices, vehicles = choices_on(p, machines), indices(p.size)
    g = codec.decode(encode_tasks(p, choices, vehicles, np.arange(k.tasks))).graph
    start, time = np.array(starts), g.time[: k.tasks : 2]
    ends = {(row.job, row.operation): row.end for row in schedule}
    end = [ends[job.name, n] for job in codec.shop.jobs for n in range(1, len(job.operations) + 1)]
    ready = p.delay + np.where(p.previous == p.size, 0.0, np.roll(np.array(end, float), 1))
    departure = np.minimum(start, (ready + start - time) / 2)
    order = np.argsort(np.column_stack([departure, start]).ravel(), kind="stable")
    free, place = np.zeros(k.fleet.vehicles), np.full(k.fleet.vehicles, p.machines)
    for op in (order[(order % 2 == 0) & (g.active[order] > 0)] // 2).tolist():
        empty = k.fleet.empty_time[place, g.entry[2 * op]]
        late = np.maximum(0.0, free + empty - departure[op])
        vehicles[op] = vehicle = int((late + empty).argmin())
        free[vehicle], place[vehicle] = max(ready[op], free[vehicle] + empty[vehicle]) + time[op], g.exit[2 * op]
    return encode_tasks(p, choices, vehicles, order)
