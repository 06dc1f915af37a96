"""The optimum of a tiny shop by exhaustion. It reads the Instance alone and shares no arithmetic with fjspt.

Every assignment of machines is tried with every order on those machines, and with every way to share the trips among
the vehicles. Up to about 8 operations take moments, or 6 with a fleet.

With restarts, a base load or a tariff, all whole-number start times are tried too: see `starts.py`. Then the shop's
times must be whole numbers, and up to 5 operations take moments.
"""

import math
import random
from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from fjspt import Schedule
from helpers.calendars import SLACK, Calendar
from helpers.delaying import delayed
from helpers.metering import reading, transport_rate
from helpers.starts import Timer


class Optimum(NamedTuple):
    value: float
    energy: float
    makespan: float
    schedule: Schedule
    cost: float | None = None

    @property
    def bill(self):
        return self.energy if self.cost is None else self.cost


class _Task(NamedTuple):
    """An operation on its assigned machine. `trip` is the time of the trip to it, and `energy` includes that trip."""

    job: str
    number: int
    machine: int
    time: float
    trip: float
    energy: float
    release: float
    deadline: float
    origin: int | None  # the machine before, or None for a job's first operation
    family: str | None
    setup: float
    calendar: Calendar
    pin: float | None
    wait: float
    due: float  # infinite unless it is the last of a job that is due
    weight: float
    power: float


class _Timing(NamedTuple):
    """By the task's index: its times, the set-up before it and, if a vehicle brings it, the departure and empty run."""

    queues: dict
    starts: list
    ends: list
    setups: dict
    tours: tuple = ()
    departs: Mapping = {}
    empties: Mapping = {}


def optimum(shop, objective="energy", *, makespan_cap=math.inf):
    """The best schedule, or None if there is none. For makespan and tardiness: the least bill at that value.

    The bill is the cost if there is a tariff, and else the energy. The objective energy sets a tariff aside.
    """
    shop = replace(shop, tariff=None) if objective == "energy" and shop.tariff else shop
    timed = shop.tariff or shop.base_power or any(machine.restart for machine in shop.machines)
    plans, least = _plans(shop, makespan_cap), _least_bill if timed else _least_energy
    if objective in ("energy", "cost"):
        return least(shop, plans, math.inf)
    value = (_shortest_makespan if objective == "makespan" else _least_tardiness)(shop, plans)
    if value == math.inf:
        return None
    best = least(shop, _plans(shop, value), math.inf) if objective == "makespan" else least(shop, plans, value)
    return best._replace(value=value)


known_optimum = cache(optimum)


def any_schedule(shop, seed):
    """A random schedule of a shop with whole-number times and its `Reading`, or None if the draw allows none."""
    rng = random.Random(seed)
    tasks = rng.choice(_plans(shop, math.inf))
    if not (timings := [timing for order in _orders(shop, tasks) for timing in _carried(shop, tasks, order)]):
        return None
    _, timing = Timer(shop).cheapest(tasks, rng.choice(timings), np.random.default_rng(seed))
    return _schedule(shop, tasks, timing), reading(shop, tasks, timing, _transport_energy(shop, tasks, timing))


def _plans(shop, makespan_cap):
    return [sum(routes, ()) for routes in product(*(_routes(shop, job, makespan_cap) for job in shop.jobs))]


def _least_bill(shop, plans, tardiness):
    """As `_least_energy`. A fleet can only add to the bill of an order that has a vehicle always at hand."""
    timer, rate, least, best = Timer(shop), transport_rate(shop), math.inf, None

    def cheapest(tasks, timing):
        bill, timed = timer.cheapest(_no_later(tasks, timing) if tardiness < math.inf else tasks, timing)
        return bill + rate * _transport_energy(shop, tasks, timing), timed

    orders = [(tasks, order) for tasks in plans for order in _orders(shop, tasks, tardiness)]
    floors = [
        (timer.cheapest(tasks, order)[0] + rate * _transport_energy(shop, tasks, order)) for tasks, order in orders
    ]
    for floor, (tasks, order) in sorted(zip(floors, orders, strict=True), key=lambda each: each[0]):
        if floor >= least - SLACK:
            break
        for carried in sorted(_carried(shop, tasks, order, tardiness), key=lambda each: _empty_energy(shop, each)):
            if floor + rate * _empty_energy(shop, carried) >= least - SLACK:
                break
            bill, timing = cheapest(tasks, carried)
            if bill < least:
                least, best = bill, (tasks, timing)
    if not best:
        return None
    energy, cost, _ = reading(shop, *best, _transport_energy(shop, *best))
    found = Optimum(least, energy, max(best[1].ends), _schedule(shop, *best), cost)
    assert math.isclose(found.bill, least, abs_tol=SLACK)
    return found


def _least_energy(shop, plans, tardiness):
    """`tardiness` is infinite or the least there is, so that no late job can be delayed."""
    best = Optimum(math.inf, math.inf, math.inf, None)

    def cheapest(tasks, timing):
        if shop.idle_policy == "first_to_last" and _idle_energy(shop, tasks, timing) > 0:
            timing = delayed(shop, tasks, timing)
        return _busy_energy(shop, tasks, timing) + _idle_energy(shop, tasks, timing), timing

    for tasks in sorted(plans, key=_fixed_energy):
        for order in _orders(shop, tasks, tardiness):
            if _fixed_energy(tasks) >= best.energy:
                break
            if _busy_energy(shop, tasks, order) >= best.energy:
                continue
            # A fleet can only add to the energy that this order takes with a vehicle always at hand.
            floor = cheapest(tasks, order)[0] if shop.fleet else 0
            for carried in _carried(shop, tasks, order, tardiness) if floor < best.energy else ():
                if floor >= best.energy:
                    break
                if floor + _empty_energy(shop, carried) >= best.energy:
                    continue
                energy, timing = cheapest(_no_later(tasks, carried) if tardiness < math.inf else tasks, carried)
                if energy < best.energy:
                    best = Optimum(energy, energy, max(timing.ends), _schedule(shop, tasks, timing))
    return best if best.schedule else None


def _shortest_makespan(shop, plans):
    best = math.inf
    for tasks in plans:
        for order in _orders(shop, _sooner_than(best, tasks)):
            for timing in _carried(shop, _sooner_than(best, tasks), order):
                best = min(best, max(timing.ends))
                if best <= max(order.ends):
                    break
    return best


def _least_tardiness(shop, plans):
    best = math.inf
    for tasks in plans:
        for order in _orders(shop, tasks, best - 2 * SLACK):
            for timing in _carried(shop, tasks, order, best - 2 * SLACK):
                best = min(best, _tardiness(tasks, enumerate(timing.ends)))
                if best <= _tardiness(tasks, enumerate(order.ends)):
                    break
    return best


def _sooner_than(end, tasks):
    return [task._replace(deadline=min(task.deadline, end - 2 * SLACK)) for task in tasks]


def _no_later(tasks, timing):
    """The tasks with the deadlines that keep this timing's tardiness."""
    return [
        task._replace(deadline=min(task.deadline, max(task.due, end))) if task.weight else task
        for task, end in zip(tasks, timing.ends, strict=True)
    ]


def _tardiness(tasks, ends):
    return sum(tasks[i].weight * max(0, end - tasks[i].due) for i, end in ends)


def _placed(task, ready, free, setup):
    """The earliest start and end once the job is there and the machine free, or None if that breaks a rule."""
    start = task.calendar.first_start(max(ready, task.calendar.after(free, setup), task.pin or 0), task.time)
    end = task.calendar.after(start, task.time)
    return (start, end) if end <= task.deadline + SLACK and (task.pin is None or start <= task.pin + SLACK) else None


def _schedule(shop, tasks, timing):
    rows = [
        (task.job, task.number, shop.machines[task.machine].name, start, end)
        for task, start, end in zip(tasks, timing.starts, timing.ends, strict=True)
    ]
    trips = [
        (tasks[i].job, tasks[i].number, vehicle, timing.departs[i], timing.departs[i] + tasks[i].trip)
        for vehicle, tour in enumerate(timing.tours, 1)
        for i in tour
    ]
    return Schedule(rows, trips=trips)


def _routes(shop, job, cap):
    index = {machine.name: k for k, machine in enumerate(shop.machines)}
    calendars = [Calendar(shop, machine) for machine in shop.machines]
    deadline = min(limit for limit in (job.deadline, shop.deadline, cap) if limit is not None)
    for names in product(*(operation.times for operation in job.operations)):
        tasks = []
        for number, (operation, name) in enumerate(zip(job.operations, names, strict=True), 1):
            k, time, origin = index[name], operation.times[name], tasks[-1].machine if tasks else None
            trip, power = _trip(shop, job, operation, origin, k)
            draw = operation.powers.get(name, shop.machines[k].processing_power)
            energy = time * draw + trip * power
            setup = operation.setup.get(name) if isinstance(operation.setup, Mapping) else operation.setup
            family = operation.family or job.family
            due = job.due if number == len(names) and job.due is not None else math.inf
            rules = family, setup or 0, calendars[k], operation.start, operation.wait, due, job.weight, draw
            tasks.append(_Task(job.name, number, k, time, trip, energy, job.release, deadline, origin, *rules))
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


def _orders(shop, tasks, tardiness=math.inf):
    """Each order on the machines that keeps the rules and this tardiness, timed as if no job waited for a vehicle."""
    seen = set()

    def extend(queues, starts, ends, setups):
        if _tardiness(tasks, ends.items()) > tardiness + SLACK:
            return
        if len(starts) == len(tasks):
            yield _Timing(queues, *([times[i] for i in range(len(tasks))] for times in (starts, ends)), setups)
        for i, task in enumerate(tasks):
            if i in starts or (task.number > 1 and i - 1 not in starts):
                continue
            queue = queues[task.machine]
            longer = queues | {task.machine: (*queue, i)}
            if tuple(longer.values()) in seen:
                continue
            seen.add(tuple(longer.values()))
            setup = _setup(shop.machines[task.machine], tasks[queue[-1]] if queue else None, task)
            ready = task.trip + (task.release if task.number == 1 else ends[i - 1] + tasks[i - 1].wait)
            if times := _placed(task, ready, ends[queue[-1]] if queue else 0, setup):
                yield from extend(longer, starts | {i: times[0]}, ends | {i: times[1]}, setups | {i: setup})

    return extend({task.machine: () for task in tasks}, {}, {}, {})


def _carried(shop, tasks, order, tardiness=math.inf):
    """The order with each way to make its trips that keeps the rules and this tardiness, at the earliest times."""
    moved = [i for i, task in enumerate(tasks) if task.origin != task.machine and (task.number > 1 or shop.depot)]
    ahead = {b: a for queue in order.queues.values() for a, b in pairwise(queue)}
    seen = set()

    def extend(tours, departs, empties, starts, ends):
        def ready(i):
            if tasks[i].number == 1:
                return tasks[i].release
            return ends[i - 1] + tasks[i - 1].wait if i - 1 in ends else None

        for i in sorted(range(len(tasks)), key=order.starts.__getitem__):
            left, free = departs.get(i) if i in moved else ready(i), ends.get(ahead[i]) if i in ahead else 0
            if i not in ends and None not in (left, free):
                if not (times := _placed(tasks[i], left + tasks[i].trip, free, order.setups[i])):
                    return
                starts, ends = starts | {i: times[0]}, ends | {i: times[1]}
        if tardiness < math.inf and _tardiness(tasks, ends.items()) > tardiness + SLACK:
            return
        if len(ends) == len(tasks):
            times = ([each[i] for i in range(len(tasks))] for each in (starts, ends))
            yield _Timing(order.queues, *times, order.setups, tours, departs, empties)
        for i in moved:
            if i in departs or ready(i) is None:
                continue
            for v, tour in enumerate((*tours, ())[: shop.fleet.vehicles]):
                longer = (*tours[:v], (*tour, i), *tours[v + 1 :])
                if frozenset(longer) not in seen:
                    seen.add(frozenset(longer))
                    empty = _empty(shop, tasks[tour[-1]].machine if tour else None, tasks[i].origin)
                    depart = max(ready(i), empty + (departs[tour[-1]] + tasks[tour[-1]].trip if tour else 0))
                    yield from extend(longer, departs | {i: depart}, empties | {i: empty}, starts, ends)

    return extend((), {}, {}, {}, {}) if shop.fleet else [order]


def _fixed_energy(tasks):
    return sum(task.energy for task in tasks)


def _busy_energy(shop, tasks, timing):
    machines = [shop.machines[task.machine] for task in tasks]
    powers = [each.idle_power if each.setup_power is None else each.setup_power for each in machines]
    return _fixed_energy(tasks) + sum(powers[i] * t for i, t in timing.setups.items()) + _empty_energy(shop, timing)


def _transport_energy(shop, tasks, timing):
    return sum(task.energy - task.time * task.power for task in tasks) + _empty_energy(shop, timing)


def _empty_energy(shop, timing):
    powers = shop.fleet and shop.fleet.empty_power, shop.transport and shop.transport.power, 1
    return sum(time * next(power for power in powers if power is not None) for time in timing.empties.values())


def _idle_energy(shop, tasks, timing):
    total = 0.0
    for k, queue in timing.queues.items():
        open_before, first = tasks[queue[0]].calendar.open_before, queue[0]
        on = open_before(timing.starts[first]) - timing.setups[first] if shop.idle_policy == "first_to_last" else 0
        off = open_before(max(timing.ends) if shop.idle_policy == "until_makespan" else timing.ends[queue[-1]])
        total += shop.machines[k].idle_power * (off - on - sum(tasks[i].time + timing.setups[i] for i in queue))
    return total
