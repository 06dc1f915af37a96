"""The optimum of a tiny shop by exhaustion. It reads the Instance alone and shares no arithmetic with fjspt.

Every assignment of machines is tried with every order on those machines, and with every way to share the trips among
the vehicles. Up to about 8 operations take moments, or 6 with a fleet.

With restarts, a base load or a tariff, and in planning again, all whole-number start times are tried too: see
`starts.py`. Then the shop's times must be whole numbers, and up to 5 operations take moments.
"""

import heapq
import math
import random
from dataclasses import replace
from functools import cache, partial
from itertools import count
from typing import NamedTuple

import numpy as np

from fjspt import Schedule
from helpers.calendars import SLACK
from helpers.delaying import delayed
from helpers.facts import empty_power, setup_power
from helpers.metering import Reading, transport_rate
from helpers.orders import carried, orders, tardiness_of
from helpers.past import NO_PLAN, Past
from helpers.starts import Timer
from helpers.tasks import Timing, assignments, schedule_of


class Optimum(NamedTuple):
    value: float
    energy: float
    makespan: float
    schedule: Schedule
    cost: float | None = None
    moved: int = 0  # in planning again: the fewest operations that move in any schedule with this value and bill

    @property
    def bill(self):
        return self.energy if self.cost is None else self.cost


def optimum(shop, objective="energy", *, makespan_cap=math.inf, plan=NO_PLAN, now=0, kept=(), gone=()):
    """The best schedule, or None if there is none. For makespan and tardiness: the least bill at that value.

    The bill is the cost if there is a tariff, and else the energy. The objective energy sets a tariff aside.

    With a `plan` it is the best whole schedule that planning again at `now` can give, if the steps in `kept` stay as
    planned. For `gone`, see `Reading`.
    """
    shop = replace(shop, tariff=None) if objective == "energy" and shop.tariff else shop
    past = Past(shop, plan, now, gone)
    plans, tardiness = assignments(past, makespan_cap, kept), math.inf
    if plans == [()]:
        return _described(past, objective, (), Timing({}, [], [], {}))
    if objective == "makespan":
        if (shortest := _shortest_makespan(past, plans)) == math.inf:
            return None
        plans = assignments(past, max(shortest, past.end), kept)
    elif objective == "tardiness" and (tardiness := _least_tardiness(past, plans)) == math.inf:
        return None
    best = _least_bill(past, plans, tardiness)
    return best and _described(past, objective, *best)


known_optimum = cache(optimum)


def any_schedule(shop, seed, *, plan=NO_PLAN, now=0, gone=()):
    """A random schedule of a shop with whole-number times and its `Reading`, or None if the draw allows none."""
    rng, past = random.Random(seed), Past(shop, plan, now, gone)
    tasks = rng.choice(assignments(past))
    if not (timings := [timing for order in orders(past, tasks) for timing in carried(past, tasks, order)]):
        return None
    _, timing = Timer(past).cheapest(tasks, rng.choice(timings), np.random.default_rng(seed))
    schedule = schedule_of(past, tasks, timing)
    return schedule, Reading(shop, schedule, gone)


def _described(past, objective, tasks, timing):
    schedule = schedule_of(past, tasks, timing)
    meter = Reading(past.shop, schedule, past.gone)
    moved = sum(task.stays_at not in (None, start) for task, start in zip(tasks, timing.starts, strict=True))
    return Optimum(getattr(meter, objective) or 0, meter.energy, meter.makespan, schedule, meter.cost, moved)


def _least_bill(past, plans, tardiness):
    """The tasks and their timing. `tardiness` is infinite or the least there is, so that no late job can be delayed.

    Each step yields its choices with a floor under their bills. A fleet can only add to the bill of an order that has a
    vehicle always at hand.
    """
    shop, rate = past.shop, transport_rate(past.shop)
    timed = past.planned or shop.tariff or shop.base_power or any(machine.restart for machine in shop.machines)
    best_timing = Timer(past).cheapest if timed else partial(_least_energy, shop)

    def cheapest(tasks, timing, final):
        bill, timed = best_timing(_no_later(tasks, timing) if final and tardiness < math.inf else tasks, timing)
        return bill + rate * _transport_energy(shop, tasks, timing), timed

    def floor(tasks, setups):
        energy = _work_energy(shop, tasks, setups) + sum(task.energy - task.time * task.power for task in tasks)
        return -math.inf if shop.tariff else energy

    def by_order(tasks):
        for order in orders(past, tasks, tardiness):
            yield floor(tasks, order.setups), (at_hand if shop.fleet else by_starts)(tasks, order)

    def at_hand(tasks, order):
        least = cheapest(tasks, order, False)[0]
        yield least, by_tours(tasks, order, least)

    def by_tours(tasks, order, least):
        for timing in carried(past, tasks, order, tardiness):
            yield least + rate * _empty_energy(shop, timing), by_starts(tasks, timing)

    def by_starts(tasks, timing):
        bill, timing = cheapest(tasks, timing, True)
        yield bill, (tasks, timing)

    return _best_first((floor(tasks, {}), by_order(tasks)) for tasks in plans)


def _best_first(choices):
    """The least leaf of a tree. A choice is a floor with further choices, or a bill with a tuple."""
    age = count(-1, -1)
    heap = [(-math.inf, 0, choices)]
    while heap:
        floor, _, node = heap[0]
        if isinstance(node, tuple):
            return node
        if choice := next(node, None):
            heapq.heappush(heap, (max(floor, round(choice[0], 8)), next(age), choice[1]))
        else:
            heapq.heappop(heap)
    return None


def _shortest_makespan(past, plans):
    best = math.inf
    for tasks in plans:
        for order in orders(past, _sooner_than(best, tasks)):
            for timing in carried(past, _sooner_than(best, tasks), order):
                best = min(best, max(timing.ends))
                if best <= max(order.ends):
                    break
    return best


def _least_tardiness(past, plans):
    best = math.inf
    for tasks in plans:
        for order in orders(past, tasks, best - 2 * SLACK):
            for timing in carried(past, tasks, order, best - 2 * SLACK):
                best = min(best, tardiness_of(tasks, enumerate(timing.ends)))
                if best <= tardiness_of(tasks, enumerate(order.ends)):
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


def _least_energy(shop, tasks, timing):
    """As `Timer.cheapest`, where a later start can only save the idling before a machine's first task."""
    if shop.idle_policy == "first_to_last" and _idle_energy(shop, tasks, timing) > 0:
        timing = delayed(shop, tasks, timing)
    return _work_energy(shop, tasks, timing.setups) + _idle_energy(shop, tasks, timing), timing


def _work_energy(shop, tasks, setups):
    setting_up = sum(time * setup_power(shop.machines[tasks[i].machine]) for i, time in setups.items())
    return setting_up + sum(task.time * task.power for task in tasks)


def _transport_energy(shop, tasks, timing):
    return sum(task.energy - task.time * task.power for task in tasks) + _empty_energy(shop, timing)


def _empty_energy(shop, timing):
    return sum(timing.empties.values()) * empty_power(shop) if timing.empties else 0


def _idle_energy(shop, tasks, timing):
    total = 0.0
    for k, queue in timing.queues.items():
        open_before, first = tasks[queue[0]].calendar.open_before, queue[0]
        on = open_before(timing.starts[first]) - timing.setups[first] if shop.idle_policy == "first_to_last" else 0
        off = open_before(max(timing.ends) if shop.idle_policy == "until_makespan" else timing.ends[queue[-1]])
        total += shop.machines[k].idle_power * (off - on - sum(tasks[i].time + timing.setups[i] for i in queue))
    return total
