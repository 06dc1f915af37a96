"""The optimum of a tiny shop by exhaustion. It reads the Instance alone and shares no arithmetic with fjspt.

Every assignment of machines is tried with every order on those machines, and with every way to share the trips among
the vehicles. Up to about 8 operations take moments, or 6 with a fleet.
"""

import math
from collections.abc import Mapping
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
    origin: int | None  # the machine before, or None for a job's first operation
    family: str | None
    setup: float


class _Timing(NamedTuple):
    """By the task's index: its start, the set-up before it and, if a vehicle brings it, the departure and empty run."""

    queues: dict
    starts: list
    setups: dict
    tours: tuple = ()
    departs: Mapping = {}
    empties: Mapping = {}


def optimum(shop, objective="energy", *, makespan_cap=math.inf):
    """The best schedule, or None if the deadlines cannot be met. For makespan: the least energy at that makespan."""
    plans = [sum(routes, ()) for routes in product(*(_routes(shop, job, makespan_cap) for job in shop.jobs))]
    if objective == "makespan":
        shortest = _shortest_makespan(shop, plans)
        best = shortest and optimum(shop, makespan_cap=shortest)
        return best and best._replace(value=shortest)
    best = Optimum(math.inf, math.inf, math.inf, None)

    def cheapest(tasks, timing):
        if shop.idle_policy == "first_to_last" and _idle_energy(shop, tasks, timing) > 0:
            timing = _delayed(shop, tasks, timing)
        return _busy_energy(shop, tasks, timing) + _idle_energy(shop, tasks, timing), timing

    for tasks in sorted(plans, key=_fixed_energy):
        for order in _orders(shop, tasks):
            if _fixed_energy(tasks) >= best.energy:
                break
            if _busy_energy(shop, tasks, order) >= best.energy:
                continue
            # A fleet can only add to the energy that this order takes with a vehicle always at hand.
            energy, timing = floor, _ = cheapest(tasks, order)
            for carried in _carried(shop, tasks, order) if floor < best.energy else ():
                if floor >= best.energy:
                    break
                if shop.fleet and floor + _empty_energy(shop, carried) >= best.energy:
                    continue
                if shop.fleet:
                    energy, timing = cheapest(tasks, carried)
                if energy < best.energy:
                    best = Optimum(energy, energy, _makespan(tasks, timing), _schedule(shop, tasks, timing))
    return best if best.schedule else None


known_optimum = cache(optimum)


def _shortest_makespan(shop, plans):
    best = math.inf
    for tasks in plans:
        for order in _orders(shop, _sooner_than(best, tasks)):
            for timing in _carried(shop, _sooner_than(best, tasks), order):
                best = min(best, _makespan(tasks, timing))
                if best <= _makespan(tasks, order):
                    break
    return best if best < math.inf else None


def _sooner_than(end, tasks):
    return [task._replace(due=min(task.due, end - 2 * SLACK)) for task in tasks]


def _schedule(shop, tasks, timing):
    rows = [
        (task.job, task.number, shop.machines[task.machine].name, start, start + task.time)
        for task, start in zip(tasks, timing.starts, strict=True)
    ]
    trips = [
        (tasks[i].job, tasks[i].number, vehicle, timing.departs[i], timing.departs[i] + tasks[i].trip)
        for vehicle, tour in enumerate(timing.tours, 1)
        for i in tour
    ]
    return Schedule(rows, trips=trips)


def _routes(shop, job, cap):
    index = {machine.name: k for k, machine in enumerate(shop.machines)}
    due = min(limit for limit in (job.deadline, shop.deadline, cap) if limit is not None)
    for names in product(*(operation.times for operation in job.operations)):
        tasks = []
        for number, (operation, name) in enumerate(zip(job.operations, names, strict=True), 1):
            k, time, origin = index[name], operation.times[name], tasks[-1].machine if tasks else None
            trip, power = _trip(shop, job, operation, origin, k)
            energy = time * operation.powers.get(name, shop.machines[k].processing_power) + trip * power
            setup = operation.setup.get(name) if isinstance(operation.setup, Mapping) else operation.setup
            family = operation.family or job.family
            tasks.append(_Task(job.name, number, k, time, trip, energy, job.release, due, origin, family, setup or 0))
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


def _setup(machine, before, task):
    family = before.family if before else machine.family
    own = 0 if family is not None and family == task.family else task.setup
    return machine.setups.get(family, {}).get(task.family, own)


def _empty(shop, source, target):
    """The time of an empty run. None is the depot or, without one, wherever a vehicle is first needed."""
    if source == target:
        return 0
    if None not in (source, target):
        return shop.transport.times[source][target] if shop.transport and shop.transport.times else 0
    if not shop.depot:
        return 0
    return shop.depot.times[target] if source is None else (shop.depot.return_times or shop.depot.times)[source]


def _orders(shop, tasks):
    """Each order on the machines that meets the deadlines, with its earliest starts if no job waits for a vehicle."""
    seen = set()

    def extend(queues, starts, setups):
        if len(starts) == len(tasks):
            yield _Timing(queues, [starts[i] for i in range(len(tasks))], setups)
        for i, task in enumerate(tasks):
            if i in starts or (task.number > 1 and i - 1 not in starts):
                continue
            queue = queues[task.machine]
            setup = _setup(shop.machines[task.machine], tasks[queue[-1]] if queue else None, task)
            ready = task.trip + (task.release if task.number == 1 else starts[i - 1] + tasks[i - 1].time)
            start = max(ready, setup + (starts[queue[-1]] + tasks[queue[-1]].time if queue else 0))
            longer = queues | {task.machine: (*queue, i)}
            if start + task.time <= task.due + SLACK and tuple(longer.values()) not in seen:
                seen.add(tuple(longer.values()))
                yield from extend(longer, starts | {i: start}, setups | {i: setup})

    return extend({task.machine: () for task in tasks}, {}, {})


def _carried(shop, tasks, order):
    """The order with each way to make its trips that meets the deadlines, at the earliest times."""
    moved = [i for i, task in enumerate(tasks) if task.origin != task.machine and (task.number > 1 or shop.depot)]
    ahead = {b: a for queue in order.queues.values() for a, b in pairwise(queue)}
    seen = set()

    def extend(tours, departs, empties, ends):
        def ready(i):
            return tasks[i].release if tasks[i].number == 1 else ends.get(i - 1)

        for i in sorted(range(len(tasks)), key=order.starts.__getitem__):
            left, free = departs.get(i) if i in moved else ready(i), ends.get(ahead[i]) if i in ahead else 0
            if i not in ends and None not in (left, free):
                ends = ends | {i: max(left + tasks[i].trip, free + order.setups[i]) + tasks[i].time}
                if ends[i] > tasks[i].due + SLACK:
                    return
        if len(ends) == len(tasks):
            starts = [ends[i] - task.time for i, task in enumerate(tasks)]
            yield order._replace(starts=starts, tours=tours, departs=departs, empties=empties)
        for i in moved:
            if i in departs or ready(i) is None:
                continue
            for v, tour in enumerate((*tours, ())[: shop.fleet.vehicles]):
                longer = (*tours[:v], (*tour, i), *tours[v + 1 :])
                if frozenset(longer) not in seen:
                    seen.add(frozenset(longer))
                    empty = _empty(shop, tasks[tour[-1]].machine if tour else None, tasks[i].origin)
                    depart = max(ready(i), empty + (departs[tour[-1]] + tasks[tour[-1]].trip if tour else 0))
                    yield from extend(longer, departs | {i: depart}, empties | {i: empty}, ends)

    return extend((), {}, {}, {}) if shop.fleet else [order]


def _delayed(shop, tasks, timing):
    """The times that keep each machine on for the least weighted time, as a linear programme.

    Its variables are the starts, and then the departures of the trips to the same tasks.
    """
    n = len(tasks)
    arcs = [(i - 1, n + i, tasks[i - 1].time) for i, task in enumerate(tasks) if task.number > 1]
    arcs += [(n + i, i, task.trip) for i, task in enumerate(tasks)]
    arcs += [(a, b, tasks[a].time + timing.setups[b]) for queue in timing.queues.values() for a, b in pairwise(queue)]
    arcs += [(n + a, n + b, tasks[a].trip + timing.empties[b]) for tour in timing.tours for a, b in pairwise(tour)]
    cost = [0.0] * 2 * n
    for k, queue in timing.queues.items():
        cost[queue[-1]] += shop.machines[k].idle_power
        cost[queue[0]] -= shop.machines[k].idle_power
    times = linprog(
        cost,
        A_ub=[[(i == a) - (i == b) for i in range(2 * n)] for a, b, _ in arcs],
        b_ub=[-lag for _, _, lag in arcs],
        bounds=[(timing.setups[i], task.due - task.time) for i, task in enumerate(tasks)]
        + [(max(task.release, timing.empties.get(i, 0)), None) for i, task in enumerate(tasks)],
    ).x.tolist()
    return timing._replace(starts=times[:n], departs={i: times[n + i] for i in timing.departs})


def _fixed_energy(tasks):
    return sum(task.energy for task in tasks)


def _busy_energy(shop, tasks, timing):
    machines = [shop.machines[task.machine] for task in tasks]
    powers = [each.idle_power if each.setup_power is None else each.setup_power for each in machines]
    return _fixed_energy(tasks) + sum(powers[i] * t for i, t in timing.setups.items()) + _empty_energy(shop, timing)


def _empty_energy(shop, timing):
    powers = shop.fleet and shop.fleet.empty_power, shop.transport and shop.transport.power, 1
    return sum(time * next(power for power in powers if power is not None) for time in timing.empties.values())


def _makespan(tasks, timing):
    return max(start + task.time for task, start in zip(tasks, timing.starts, strict=True))


def _idle_energy(shop, tasks, timing):
    total, starts = 0.0, timing.starts
    for k, queue in timing.queues.items():
        on = starts[queue[0]] - timing.setups[queue[0]] if shop.idle_policy == "first_to_last" else 0
        off = starts[queue[-1]] + tasks[queue[-1]].time
        if shop.idle_policy == "until_makespan":
            off = _makespan(tasks, timing)
        total += shop.machines[k].idle_power * (off - on - sum(tasks[i].time + timing.setups[i] for i in queue))
    return total
