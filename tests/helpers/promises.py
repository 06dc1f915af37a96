"""The promises of planning again, which an audit cannot check because it does not see the plan."""

import math
from itertools import pairwise

from helpers.metering import Reading
from helpers.past import EQUAL, Past


def broken_promises(shop, plan, now, freeze, answer, gone=()):
    """A sentence for each promise that the `Result` breaks. For `gone`, see `Reading`."""
    past = Past(shop, plan, now, gone)
    if broken := broken_by_schedule(past, answer.schedule):
        return broken
    meter = Reading(past.shop, answer.schedule, gone)
    return [*_frozen(past, meter, freeze, answer.changes), *_figures(meter, answer), *_changes(past, meter, answer)]


def broken_by_schedule(past, schedule):
    if broken := list(_history(past, schedule)):
        return broken
    meter = Reading(past.shop, schedule, past.gone)
    return [*_jobs(past, meter, schedule), *_machines(past, meter), *_vehicles(past, meter, schedule)]


def frozen_steps(past, freeze):
    """What the plan starts from `now` until `freeze`, of the jobs that the shop still has."""
    names, until = {job.name for job in past.shop.jobs}, -math.inf if freeze is None else freeze - EQUAL
    left = (row for step, row in past.planned.items() if step not in past.rows and row.job in names)
    return {row[:2] for row in left if row.start < until}


def _same(one, other):
    """Of two rows or two trips."""
    return one[:3] == other[:3] and all(abs(a - b) <= EQUAL for a, b in zip(one[3:], other[3:], strict=False))


def _history(past, schedule):
    steps = {(job.name, n + 1) for job in past.shop.jobs for n in range(len(job.operations))}
    if sorted(row[:2] for row in schedule) != sorted({*steps, *past.rows}):
        yield "the operations are not those of the shop and of the history, each once"
    for history, listed in ((past.rows, schedule.operations), (past.trips, schedule.trips)):
        found = {each[:2]: each for each in listed}
        for step, old in history.items():
            if step not in found or not _same(old, found[step]):
                yield f"the past has changed: {old} is now {found.get(step)}"
        for step, new in found.items():
            if step not in history and (past.has_passed(new[3]) or step not in steps):
                yield f"{new} lies in the past, or belongs to a job that has gone"


def _jobs(past, meter, schedule):
    departs = {trip[:2]: trip.depart for trip in schedule.trips}
    for job in past.shop.jobs:
        number = next((n for n in range(1, len(job.operations) + 1) if (job.name, n) not in past.rows), None)
        if not (row := meter.rows.get(step := (job.name, number))):
            continue
        if step in past.trips:
            there = max(past.trips[step].arrive, past.ready(job, number))
            if row.machine != past.planned[step].machine:
                yield f"{row} is not where its trip has gone"
        else:
            there = max(past.leaves(job, number, meter.place(*step)), departs.get(step, 0)) + meter.trip(*step)[0]
        if row.start < there - EQUAL:
            yield f"{row} starts before the job can be there, at {there}"


def _machines(past, meter):
    for k, machine in enumerate(past.shop.machines):
        left = (row for step, row in meter.rows.items() if step not in past.rows and row.machine == machine.name)
        if first := min(left, key=lambda row: row.start, default=None):
            if meter.setups[first[:2]].begin < past.free.get(k, 0) - EQUAL:
                yield f"{first} begins before its machine is free"
            elif what := past.too_soon(k, past.jobs[first.job], first.operation, first.start):
                yield f"before {first}, {what} would begin in the past"


def _vehicles(past, meter, schedule):
    for number, vehicle in enumerate(past.vehicles, 1):
        left = [trip for trip in schedule.trips if trip.vehicle == number and trip[:2] not in past.trips]
        if left := sorted(left, key=lambda trip: round(trip.depart, 6)):
            _, there = past.fetch(vehicle, meter.empty_runs[left[0][:2]].target)
            if left[0].depart < there - EQUAL:
                yield f"{left[0]} leaves before its vehicle can be there, at {there}"
        for before, trip in pairwise(left):
            if meter.empty_runs[trip[:2]].begin < before.arrive - EQUAL:
                yield f"the empty run for {trip} begins before the trip before has ended"


def _frozen(past, meter, freeze, changes):
    frozen, named = frozen_steps(past, freeze), {(each.job, each.operation) for each in changes.released}
    pins = {(job.name, n): each.start for job in past.shop.jobs for n, each in enumerate(job.operations, 1)}
    passed = {step for step, pin in pins.items() if pin is not None and past.has_passed(pin) and step not in past.rows}
    for step in frozen - named:
        if not _same(past.planned[step][:4], meter.rows[step]):
            yield f"{past.planned[step]} was frozen, and has moved unnamed"
    yield from (f"the pin of {step} has passed, and is not named" for step in passed - named)
    yield from (f"{step} is named as released, and was not held" for step in named - frozen - passed)


def _figures(meter, answer):
    stated = {"energy": answer.energy.total} | {key: getattr(answer, key) for key in ("cost", "makespan", "tardiness")}
    for key, value in stated.items():
        read = getattr(meter, key)
        if (None in (value, read) and value != read) or not math.isclose(value or 0, read or 0, abs_tol=1e-4):
            yield f"the {key} is {read}, and not {value}"


def _changes(past, meter, answer):
    left = (step for step in meter.rows if step in past.planned and step not in past.rows)
    today, planned = {job.name for job in past.shop.jobs}, {job for job, _ in past.planned}
    changes = answer.changes
    for what, said, true in (
        ("now", [answer.schedule.now, changes.now], [past.now] * 2),
        ("new jobs", changes.new_jobs, today - planned),
        ("jobs that have gone", changes.gone_jobs, planned - today),
        (
            "moved operations",
            [(move.job, move.operation) for move in changes.moved],
            [step for step in left if not _same(past.planned[step][:4], meter.rows[step])],
        ),
    ):
        if sorted(said) != sorted(true):
            yield f"the {what} should be {sorted(true)}, and not {sorted(said)}"
