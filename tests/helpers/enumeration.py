"""The optimum of a tiny shop by exhaustion. It reads the Instance alone and shares no arithmetic with fjspt.

Every assignment of machines is tried with every order on those machines. Up to about 8 operations take moments.
"""

import math
from functools import cache
from itertools import pairwise, product
from typing import NamedTuple

from scipy.optimize import linprog

from fjspt import Schedule

SLACK = 1e-7


class Optimum(NamedTuple):
    value: float
    energy: float
    makespan: float
    schedule: Schedule


class _Task(NamedTuple):
    """An operation on its assigned machine. `trip` is the time of the trip to it, and `energy` includes that trip."""

    job: str
    number: int
    machine: int
    time: float
    trip: float
    energy: float
    release: float
    due: float


def optimum(shop, objective="energy", *, makespan_cap=math.inf):
    """The best schedule, or None if the deadlines cannot be met. For makespan: the least energy at that makespan."""
    plans = [sum(routes, ()) for routes in product(*(_routes(shop, job, makespan_cap) for job in shop.jobs))]
    if objective == "makespan":
        shortest = _shortest_makespan(plans)
        best = shortest and optimum(shop, makespan_cap=shortest)
        return best and best._replace(value=shortest)
    best = None
    for tasks in sorted(plans, key=_fixed_energy):
        for queues, starts in _orders(tasks):
            if best and _fixed_energy(tasks) >= best.energy:
                return best
            if shop.idle_policy == "first_to_last" and _idle_energy(shop, tasks, queues, starts) > 0:
                starts = _delayed(shop, tasks, queues)
            energy = _fixed_energy(tasks) + _idle_energy(shop, tasks, queues, starts)
            if not best or energy < best.energy:
                rows = [
                    (task.job, task.number, shop.machines[task.machine].name, start, start + task.time)
                    for task, start in zip(tasks, starts, strict=True)
                ]
                best = Optimum(energy, energy, _makespan(tasks, starts), Schedule(rows))
    return best


known_optimum = cache(optimum)


def _shortest_makespan(plans):
    best = math.inf
    for tasks in plans:
        for _, starts in _orders([task._replace(due=min(task.due, best)) for task in tasks]):
            best = min(best, _makespan(tasks, starts))
    return best if best < math.inf else None


def _routes(shop, job, cap):
    index = {machine.name: k for k, machine in enumerate(shop.machines)}
    due = min(limit for limit in (job.deadline, shop.deadline, cap) if limit is not None)
    for names in product(*(operation.times for operation in job.operations)):
        tasks = []
        for number, (operation, name) in enumerate(zip(job.operations, names, strict=True), 1):
            k, time = index[name], operation.times[name]
            trip, power = _trip(shop, job, operation, tasks[-1].machine if tasks else None, k)
            energy = time * operation.powers.get(name, shop.machines[k].processing_power) + trip * power
            tasks.append(_Task(job.name, number, k, time, trip, energy, job.release, due))
        yield tuple(tasks)


def _trip(shop, job, operation, source, target):
    """The time and the power of the trip to an operation."""
    if source is None:
        return (shop.depot.times[target], shop.depot.power) if shop.depot else (0, 0)
    time, power = 0, 1
    for level in (shop.transport, job.transport, operation.transport):
        if level and level.times is not None and source != target:
            time = level.times[source][target]
        if level and level.power is not None:
            power = level.power[source][target] if isinstance(level.power, tuple) else level.power
    return time, power


def _orders(tasks):
    """Each order on the machines that meets the deadlines, with its earliest starts."""
    seen = set()

    def extend(queues, starts):
        if len(starts) == len(tasks):
            yield queues, [starts[i] for i in range(len(tasks))]
        for i, task in enumerate(tasks):
            if i in starts or (task.number > 1 and i - 1 not in starts):
                continue
            queue = queues[task.machine]
            ready = task.trip + (task.release if task.number == 1 else starts[i - 1] + tasks[i - 1].time)
            start = max(ready, starts[queue[-1]] + tasks[queue[-1]].time if queue else 0)
            longer = queues | {task.machine: (*queue, i)}
            if start + task.time <= task.due + SLACK and tuple(longer.values()) not in seen:
                seen.add(tuple(longer.values()))
                yield from extend(longer, starts | {i: start})

    return extend({task.machine: () for task in tasks}, {})


def _delayed(shop, tasks, queues):
    """The starts that keep each machine on for the least weighted time, as a linear programme."""
    arcs = [(i - 1, i, task.trip) for i, task in enumerate(tasks) if task.number > 1]
    arcs += [(a, b, 0) for queue in queues.values() for a, b in pairwise(queue)]
    cost = [0.0] * len(tasks)
    for k, queue in queues.items():
        cost[queue[-1]] += shop.machines[k].idle_power
        cost[queue[0]] -= shop.machines[k].idle_power
    return linprog(
        cost,
        A_ub=[[(i == a) - (i == b) for i in range(len(tasks))] for a, b, _ in arcs],
        b_ub=[-tasks[a].time - lag for a, _, lag in arcs],
        bounds=[(task.release + task.trip * (task.number == 1), task.due - task.time) for task in tasks],
    ).x.tolist()


def _fixed_energy(tasks):
    return sum(task.energy for task in tasks)


def _makespan(tasks, starts):
    return max(start + task.time for task, start in zip(tasks, starts, strict=True))


def _idle_energy(shop, tasks, queues, starts):
    total = 0.0
    for k, queue in queues.items():
        on = starts[queue[0]] if shop.idle_policy == "first_to_last" else 0
        off = starts[queue[-1]] + tasks[queue[-1]].time
        if shop.idle_policy == "until_makespan":
            off = _makespan(tasks, starts)
        total += shop.machines[k].idle_power * (off - on - sum(tasks[i].time for i in queue))
    return total
