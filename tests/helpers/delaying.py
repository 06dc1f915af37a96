"""For the enumeration: the times of a given order that keep its machines on for the least weighted open time."""

from collections import Counter
from itertools import pairwise

from scipy.optimize import milp

from helpers.calendars import SLACK


def delayed(shop, tasks, timing):
    """The timing with the best starts, ends and departures. `timing` has the earliest.

    Once each task has a piece of its calendar, its end and its open time are its start plus a constant, and what is
    left is a linear programme. A task that starts as its machine closes may as well start when that opens again.
    """
    pieces = [
        [piece for piece in task.calendar.pieces(task.time) if _may_lie_in(task, start, *piece)]
        for task, start in zip(tasks, timing.starts, strict=True)
    ]
    if any(len(each) > 1 for each in pieces):
        found = _solved(shop, tasks, timing, pieces)
        pieces = [[each[max(range(len(each)), key=lambda g: found["in", i, g])]] for i, each in enumerate(pieces)]
    found = _solved(shop, tasks, timing, pieces)
    starts = [task.calendar.first_start(found["start", i], task.time) for i, task in enumerate(tasks)]
    ends = [task.calendar.after(start, task.time) for task, start in zip(tasks, starts, strict=True)]
    return timing._replace(starts=starts, ends=ends, departs={i: found["leave", i] for i in timing.departs})


def _may_lie_in(task, earliest, first, last, elapsed, _):
    return earliest <= last + SLACK and max(first, earliest) + elapsed <= task.deadline + 2 * SLACK


def _solved(shop, tasks, timing, pieces):
    inf = float("inf")
    longest = max(timing.ends) + max(task.calendar.spans[-1][0] for task in tasks) + sum(timing.empties.values())
    longest += sum(task.time + task.trip + task.wait + timing.setups[i] for i, task in enumerate(tasks))
    ranges, rows, cost = {}, [], Counter()

    def picked(i, figure, sign=1):
        return {("in", i, g): sign * figure(*piece) for g, piece in enumerate(pieces[i])}

    def end(i, sign=1):
        return {("start", i): sign} | picked(i, lambda first, last, elapsed, closed: elapsed, sign)

    def open_before(i, sign=1):
        return {("start", i): sign} | picked(i, lambda first, last, elapsed, closed: -closed, sign)

    for i, task in enumerate(tasks):
        ranges["start", i] = timing.starts[i], inf if task.pin is None else timing.starts[i]
        ranges["leave", i] = max(task.release, timing.empties.get(i, 0)), inf
        ranges |= {("in", i, g): (len(pieces[i]) == 1, 1) for g in range(len(pieces[i]))}
        rows += [
            (picked(i, lambda *_: 1), 1, 1),
            ({("start", i): 1} | picked(i, lambda first, *_: -first), 0, inf),
            ({("start", i): 1} | picked(i, lambda first, last, *_: -min(last, longest)), -inf, 0),
            (end(i), 0, max(task.deadline, timing.ends[i])),
            ({("start", i): 1, ("leave", i): -1}, task.trip, inf),
        ]
        if task.follows:
            rows.append(({("leave", i): 1} | end(i - 1, -1), tasks[i - 1].wait, inf))
    for k, queue in timing.queues.items():
        rows += [
            (open_before(b) | open_before(a, -1), tasks[a].time + timing.setups[b], inf) for a, b in pairwise(queue)
        ]
        cost.update(open_before(queue[-1], shop.machines[k].idle_power))
        cost.update(open_before(queue[0], -shop.machines[k].idle_power))
    for a, b in (pair for tour in timing.tours for pair in pairwise(tour)):
        rows.append(({("leave", b): 1, ("leave", a): -1}, tasks[a].trip + timing.empties[b], inf))
    terms, least, most = zip(*rows, strict=True)
    found = milp(
        [cost[name] for name in ranges],
        constraints=([[row.get(name, 0) for name in ranges] for row in terms], least, most),
        integrality=[name[0] == "in" and len(pieces[name[1]]) > 1 for name in ranges],
        bounds=tuple(zip(*ranges.values(), strict=True)),
        options={"mip_rel_gap": 0},
    )
    return dict(zip(ranges, found.x.tolist(), strict=True))
