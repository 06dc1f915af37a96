"""For the enumeration: every order of the tasks on their machines and vehicles, at its earliest times."""

import math
from itertools import pairwise

from helpers.calendars import SLACK
from helpers.facts import empty_time, setup_time
from helpers.tasks import Timing


def tardiness_of(tasks, ends):
    return sum(tasks[i].weight * max(0, end - tasks[i].due) for i, end in ends)


def orders(past, tasks, tardiness=math.inf):
    """Each order on the machines that keeps the rules and this tardiness, timed as if no job waited for a vehicle."""
    seen = set()

    def extend(queues, starts, ends, setups):
        if tardiness_of(tasks, ends.items()) > tardiness + SLACK:
            return
        if len(starts) == len(tasks):
            yield Timing(queues, *([times[i] for i in range(len(tasks))] for times in (starts, ends)), setups)
        for i, task in enumerate(tasks):
            if i in starts or (task.follows and i - 1 not in starts):
                continue
            queue = queues[task.machine]
            longer = queues | {task.machine: (*queue, i)}
            if tuple(longer.values()) in seen:
                continue
            seen.add(tuple(longer.values()))
            before = tasks[queue[-1]].family if queue else past.families[task.machine]
            setup = setup_time(past.shop.machines[task.machine], before, task.family, task.setup)
            ready = task.trip + (ends[i - 1] + tasks[i - 1].wait if task.follows else task.release)
            if times := _placed(past, task, ready, ends[queue[-1]] if queue else None, setup):
                yield from extend(longer, starts | {i: times[0]}, ends | {i: times[1]}, setups | {i: setup})

    return extend({task.machine: () for task in tasks}, {}, {}, {})


def carried(past, tasks, order, tardiness=math.inf):
    """The order with each way to make its trips that keeps the rules and this tardiness, at the earliest times."""
    moved = [i for i, task in enumerate(tasks) if task.carried]
    ahead = {b: a for queue in order.queues.values() for a, b in pairwise(queue)}
    seen = set()

    def extend(tours, departs, empties, starts, ends):
        def ready(i):
            if not tasks[i].follows:
                return tasks[i].release
            return ends[i - 1] + tasks[i - 1].wait if i - 1 in ends else None

        def fetch(vehicle, tour, origin):
            if not tour:
                return past.fetch(vehicle, origin)
            empty = empty_time(past.shop, tasks[tour[-1]].machine, origin)
            return empty, departs[tour[-1]] + tasks[tour[-1]].trip + empty

        for i in sorted(range(len(tasks)), key=order.starts.__getitem__):
            left = departs.get(i) if tasks[i].carried else ready(i)
            if i not in ends and left is not None and (i not in ahead or ahead[i] in ends):
                free = ends[ahead[i]] if i in ahead else None
                if not (times := _placed(past, tasks[i], left + tasks[i].trip, free, order.setups[i])):
                    return
                starts, ends = starts | {i: times[0]}, ends | {i: times[1]}
        if tardiness < math.inf and tardiness_of(tasks, ends.items()) > tardiness + SLACK:
            return
        if len(ends) == len(tasks):
            times = ([each[i] for i in range(len(tasks))] for each in (starts, ends))
            yield Timing(order.queues, *times, order.setups, tours, departs, empties)
        for i in moved:
            if i in departs or ready(i) is None:
                continue
            for v, tour in enumerate(tours):
                longer = (*tours[:v], (*tour, i), *tours[v + 1 :])
                if (key := frozenset(zip(past.vehicles, longer, strict=True))) not in seen:
                    seen.add(key)
                    empty, there = fetch(past.vehicles[v], tour, tasks[i].origin)
                    yield from extend(longer, departs | {i: max(ready(i), there)}, empties | {i: empty}, starts, ends)

    return extend(((),) * len(past.vehicles), {}, {}, {}, {}) if past.vehicles else [order]


def _placed(past, task, ready, free, setup):
    """The earliest start and end once the job is there and the machine free, or None if that breaks a rule.

    `free` is None for the machine's first task.
    """
    set_up = task.calendar.after(past.free.get(task.machine, 0) if free is None else free, setup)
    start = task.calendar.first_start(max(ready, set_up, task.pin or 0), task.time)
    while free is None and start in task.barred:
        start = task.calendar.first_start(start + 1, task.time)
    end = task.calendar.after(start, task.time)
    return (start, end) if end <= task.deadline + SLACK and (task.pin is None or start <= task.pin + SLACK) else None
