"""For the enumeration: the work that is left, on every choice of machines."""

import math
from collections.abc import Mapping
from itertools import product
from typing import NamedTuple

from fjspt import Schedule
from helpers.calendars import Calendar
from helpers.facts import needs, trip_to


class Task(NamedTuple):
    """An operation on its assigned machine. `trip` is the time of the trip to it, and `energy` includes that trip."""

    job: str
    number: int
    follows: bool  # the task before it in the list; otherwise the job can leave for it at `release`
    machine: int
    origin: int | None  # the machine before, or None for a job's first operation
    carried: bool  # by a vehicle
    time: float
    power: float
    trip: float
    energy: float
    release: float
    deadline: float
    family: str | None
    setup: float
    calendar: Calendar
    pin: float | None
    wait: float
    due: float  # infinite unless it is the last of a job that is due
    weight: float
    barred: frozenset  # the starts that it cannot take as its machine's first task
    stays_at: float | None  # the start at which it has not moved: -1 if there is none, and None if it is new


class Timing(NamedTuple):
    """By the task's index: its times, the set-up before it and, if a vehicle brings it, the departure and empty run."""

    queues: dict
    starts: list
    ends: list
    setups: dict
    tours: tuple = ()
    departs: Mapping = {}
    empties: Mapping = {}


def assignments(past, makespan_cap=math.inf, kept=()):
    """The tasks for each choice of machines. The steps in `kept` stay as planned."""
    return [sum(routes, ()) for routes in product(*(_routes(past, job, makespan_cap, kept) for job in past.shop.jobs))]


def schedule_of(past, tasks, timing):
    rows = [
        (task.job, task.number, past.shop.machines[task.machine].name, start, end)
        for task, start, end in zip(tasks, timing.starts, timing.ends, strict=True)
    ]
    trips = [
        (tasks[i].job, tasks[i].number, vehicle, timing.departs[i], timing.departs[i] + tasks[i].trip)
        for vehicle, tour in enumerate(timing.tours, 1)
        for i in tour
    ]
    return Schedule([*past.rows.values(), *rows], trips=[*past.trips.values(), *trips])


def _routes(past, job, cap, kept):
    left = [n for n in range(1, len(job.operations) + 1) if (job.name, n) not in past.rows]
    deadline = min(limit for limit in (job.deadline, past.shop.deadline, cap) if limit is not None)

    def machines(number):
        step, eligible = (job.name, number), job.operations[number - 1].times
        fixed = step in kept or step in past.trips
        return [past.index[name] for name in eligible if not fixed or name == past.planned[step].machine]

    for route in product(*map(machines, left)):
        origins = (past.meter.place(job.name, left[0] - 1), *route) if left else ()
        yield tuple(
            _task(past, job, number, origin, k, (job.name, number) in kept)._replace(deadline=deadline)
            for number, origin, k in zip(left, origins, route, strict=False)
        )


def _task(past, job, number, origin, k, is_kept):
    shop, step, operation = past.shop, (job.name, number), job.operations[number - 1]
    machine, planned = shop.machines[k], past.planned.get(step)
    time, power = operation.times[machine.name], operation.powers.get(machine.name, machine.processing_power)
    follows, departed = number > 1 and (job.name, number - 1) not in past.rows, past.trips.get(step)
    trip, trip_power = (0, 0) if departed else trip_to(shop, job, number, origin, k)
    release = 0 if follows else past.leaves(job, number, k)
    pin = None if operation.start is None or past.has_passed(operation.start) else operation.start
    if is_kept:
        pin = planned.start if pin in (None, planned.start) else -1
    family, setup = needs(job, number, machine)
    return Task(
        job=job.name,
        number=number,
        follows=follows,
        machine=k,
        origin=origin,
        carried=bool(shop.fleet and not departed and origin != k and (number > 1 or shop.depot)),
        time=time,
        power=power,
        trip=trip,
        energy=time * power + trip * trip_power,
        release=max(release, departed.arrive if departed else 0, past.now - trip),
        deadline=math.inf,
        family=family,
        setup=setup,
        calendar=past.calendars[k],
        pin=pin,
        wait=operation.wait,
        due=job.due if number == len(job.operations) and job.due is not None else math.inf,
        weight=job.weight,
        barred=past.barred(k, job, number),
        stays_at=planned and (planned.start if planned.machine == machine.name else -1),
    )
